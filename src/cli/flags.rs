//! The flag of each option.

use std::ffi::{OsStr, OsString};
use std::ops::Deref;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::experiment::{Declaration, Group, OPTIONS, Options, TaskKind, unquoted};
use crate::key::Key;

/// The options that a subcommand was given. It declares those that it takes with [`flags`].
#[derive(Debug)]
pub(super) struct Flags(Box<Options>);

/// The flags of the options in `groups`.
pub(super) fn flags(groups: &[Group]) -> Vec<Arg> {
    let taken = OPTIONS.iter().filter(|option| option.is_in(groups));
    taken.map(|option| flag(option, groups)).collect()
}

/// The flags of a task, but for those that every subcommand has.
pub(super) fn task_flags(kind: TaskKind) -> Vec<Arg> {
    let mut groups = kind.groups();
    groups.retain(|&group| group != Group::General);
    flags(&groups)
}

/// An option's name for the parser, apart from any flag of a subcommand's own.
pub(super) fn id(key: &str) -> String {
    format!("option {key}")
}

fn flag(option: &'static Declaration<Options>, groups: &[Group]) -> Arg {
    let group = option.groups.iter().find(|group| groups.contains(group));
    let mut flag = Arg::new(id(option.key))
        .long(option.key.replace('_', "-"))
        .help(help(option))
        .help_heading(group.and_then(|&group| heading(group)))
        .global(group == Some(&Group::General));
    if option.negated {
        return flag
            .long(format!("no-{}", option.key))
            .action(ArgAction::SetFalse);
    }
    flag = flag
        .value_name(
            option
                .placeholder
                .map_or(option.key.to_uppercase(), str::to_owned),
        )
        .allow_negative_numbers(true);
    flag = if option.choices.is_empty() {
        let check = |text: OsString| (option.read)(&mut Options::default(), &[&text]);
        flag.value_parser(OsStringValueParser::new().try_map(check))
    } else {
        flag.value_parser(PossibleValuesParser::new(option.choices.clone()))
            .ignore_case(true)
    };
    if let Some(value) = option.bare {
        flag = flag
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value(value);
    }
    if option.is_list {
        flag = flag.action(ArgAction::Append);
    }
    if option.commas {
        flag = flag.value_delimiter(',').allow_hyphen_values(true);
    }
    // A search validates as a stream unless it is told not to.
    if option.streaming && !groups.contains(&Group::Search) {
        flag = flag.requires(id("stream"));
    }
    flag
}

fn heading(group: Group) -> Option<&'static str> {
    Some(match group {
        Group::General => "General",
        Group::Run | Group::Sharding | Group::Report => "The run",
        Group::Tuning => "Tuning",
        Group::Codebook => "Codebook",
        Group::Channel | Group::Reads | Group::Clusters | Group::Replay => "Channel",
        Group::Frames => "Frames",
        Group::Decoding => "Decoding",
        Group::Stopping | Group::Sweep => "Measuring",
        _ => return None,
    })
}

fn help(option: &Declaration<Options>) -> String {
    let mut help = option.help.trim().to_owned();
    for other in OPTIONS.iter() {
        help = help.replace(&format!("`{}`", other.key), &Key(other.key).to_string());
    }
    match &option.default {
        Some(default) if !default.is_boolean() => {
            format!("{help} [default: {}]", unquoted(default))
        }
        _ => help,
    }
}

impl Deref for Flags {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.0
    }
}

impl clap::FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Box::default());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for option in OPTIONS.iter() {
            let Ok(Some(texts)) = matches.try_get_raw(&id(option.key)) else {
                continue;
            };
            let texts: Vec<&OsStr> = texts.collect();
            // The parser fills in a flag that turns an option off, even if it is not given.
            if !(option.negated && texts == ["true"]) {
                (option.read)(&mut self.0, &texts).map_err(|expected| {
                    clap::Error::raw(clap::error::ErrorKind::InvalidValue, expected)
                })?;
            }
        }
        Ok(())
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

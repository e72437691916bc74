//! What is known of each option, and the macro that declares them.

use std::ffi::OsStr;

use clap::builder::PossibleValue;
use serde_json::Value;

/// Options that are taken together. Each task and subcommand names its groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    /// Those of every subcommand.
    General,
    Run,
    /// Those that a search file cannot hold.
    Sharding,
    Report,
    Search,
    Words,
    Tuning,
    /// How codebooks are read.
    Codebook,
    Channel,
    /// How often a simulated strand is read.
    Reads,
    /// How the reads that are given are grouped.
    Clusters,
    Replay,
    Frames,
    Matrix,
    Decoding,
    Stopping,
    Sweep,
    Largest,
    Threshold,
    Awgn,
    Limit,
    Design,
}

/// What a resumed run, or another shard, may do with an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It must be the same, unless it only spells out its default.
    Problem,
    /// It must come to the same, once the defaults that depend on other options are filled in.
    Resolved,
    /// It may change.
    Budget,
    /// It concerns one process, and is not saved.
    Local,
}

/// One option of `O`.
pub(crate) struct Declaration<O> {
    pub key: &'static str,
    /// Other options stand in it between backticks.
    pub help: &'static str,
    pub groups: &'static [Group],
    pub role: Role,
    pub default: Option<Value>,
    /// What stands for the value in the help.
    pub placeholder: Option<&'static str>,
    /// The value of a flag that is given without one.
    pub bare: Option<&'static str>,
    /// Whether its flag turns it off.
    pub negated: bool,
    pub is_list: bool,
    /// Whether the items of its list can be parted by commas.
    pub commas: bool,
    /// Whether it has an effect only on streams.
    pub streaming: bool,
    pub choices: Vec<PossibleValue>,
    pub read: fn(&mut O, &[&OsStr]) -> Result<(), String>,
    pub value: fn(&O) -> Option<Value>,
    pub copy: fn(&mut O, &O),
}

impl<O> Declaration<O> {
    pub fn is_in(&self, groups: &[Group]) -> bool {
        self.groups.iter().any(|group| groups.contains(group))
    }

    pub fn is_given(&self, options: &O) -> bool {
        (self.value)(options).is_some()
    }
}

/// Declares `Options` and `OPTIONS`. Each row is `key: Type as Notation = default, in Groups`, with
/// `as` and `=` optional, and then the fields in which its [`Declaration`] differs from the usual.
macro_rules! options {
    (
        $(#[$about:meta])*
        pub struct Options;
        $(
            $(#[doc = $help:literal])+
            $key:ident: $plain:ty $(as $notation:ty)? $(= $default:expr)?, in $($group:ident)|*
            $(, $field:ident: $setting:expr)*;
        )*
    ) => {
        $(#[$about])*
        #[derive(Debug, Clone, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[doc = $help])+ pub $key: Option<$plain>,)*
        }

        impl Options {
            $($(
                #[doc = concat!("`", stringify!($key), "`, or its default.")]
                pub fn $key(&self) -> $plain {
                    self.$key.unwrap_or($default)
                }
            )?)*

            /// Takes the value of `key` from a document.
            pub(super) fn read_value<'de, A: serde::de::MapAccess<'de>>(
                &mut self,
                key: &str,
                map: &mut A,
            ) -> Result<(), A::Error> {
                match key {
                    $(stringify!($key) => {
                        let value: Option<options!(@first $($notation,)? $plain)> = map.next_value()?;
                        self.$key = value.map(Into::into);
                    })*
                    _ => _ = map.next_value::<serde::de::IgnoredAny>()?,
                }
                Ok(())
            }
        }

        pub(crate) static OPTIONS: LazyLock<Vec<Declaration<Options>>> = LazyLock::new(|| vec![$({
            type Written = options!(@first $($notation,)? $plain);
            fn written(value: $plain) -> Value {
                serde_json::to_value(Written::from(value)).unwrap_or_default()
            }
            Declaration {
                $($field: $setting.into(),)*
                ..Declaration::<Options> {
                    key: stringify!($key),
                    help: concat!($($help),+),
                    groups: &[$(Group::$group),*],
                    role: Role::Problem,
                    default: None$(.or(Some(written($default))))?,
                    placeholder: None,
                    bare: None,
                    negated: false,
                    is_list: Written::IS_LIST,
                    commas: false,
                    streaming: false,
                    choices: Written::choices(),
                    read: |options, texts| Written::read(texts).map(|value| options.$key = Some(value.into())),
                    value: |options| options.$key.clone().map(written),
                    copy: |to, from| to.$key.clone_from(&from.$key),
                }
            }
        }),*]);
    };
    (@first $first:ty $(, $second:ty)?) => { $first };
}

pub(super) use options;

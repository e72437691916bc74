//! `threshold`: the channel at which a code reaches a given SER, FER or rate.

use serde::Serialize;
use serde_json::json;

use super::Outcome;
use super::args::{Channels, Reading, Stopping, SystemFlags};
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::channel::Channel;
use crate::code::Alphabet;
use crate::deadline::{Deadline, GRACE};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::values::Count;
use crate::measure::{Counts, Crossing, Estimate, Measure, Threshold};
use crate::parallel::Clock;
use crate::report::numbers::{measured, ratio};
use crate::report::{Contender, Table, verdicts};
use crate::run::settings::Settings;
use crate::run::setup::Setup;
use crate::run::{Observer, setup, sweeps};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
pub(super) struct Args {
    /// Files or built-in names; each is set against the first
    #[arg(value_name = "CODEBOOK", required = true)]
    codebooks: Vec<String>,
    /// The symbol error rate to reach
    #[arg(long, group = "target")]
    ser: Option<f64>,
    /// The frame error rate to reach
    #[arg(long, group = "target")]
    fer: Option<f64>,
    /// The rate to reach, in bits per channel bit or per DNA letter
    #[arg(long, group = "target")]
    rate: Option<f64>,
    /// The probability to search over; the channel's flags fix the others
    #[arg(long, default_value = "p")]
    vary: Parameter,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    system: SystemFlags,
    #[command(flatten)]
    stopping: Stopping,
}

#[derive(Debug, Clone, Copy, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Parameter {
    /// Pi = Pd
    P,
    /// The insertion probability
    Pi,
    /// The deletion probability
    Pd,
    /// The substitution probability
    Ps,
}

impl Parameter {
    fn name(self) -> &'static str {
        ["p", "Pi", "Pd", "Ps"][self as usize]
    }

    fn set(self, rest: Channel, x: f64) -> Result<Channel> {
        match self {
            Self::P => Channel::new(x, x, rest.ps()),
            Self::Pi => Channel::new(x, rest.pd(), rest.ps()),
            Self::Pd => Channel::new(rest.pi(), x, rest.ps()),
            Self::Ps => Channel::new(rest.pi(), rest.pd(), x),
        }
    }

    /// The largest value worth trying.
    fn most(self, rest: Channel, alphabet: Alphabet) -> f64 {
        match self {
            Self::P => 0.45,
            Self::Pi | Self::Pd => 0.9 * rest.pt(),
            Self::Ps => 1.0 - 1.0 / alphabet.size() as f64,
        }
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let targets = [
        (Measure::Ser, args.ser),
        (Measure::Fer, args.fer),
        (Measure::Rate, args.rate),
    ];
    let given = targets
        .into_iter()
        .find_map(|(measure, target)| Some((measure, target?)));
    let (measure, target) = given
        .filter(|&(measure, target)| target > 0.0 && (measure.is_rate() || target < 1.0))
        .ok_or_else(|| {
            Error::input(
                "the target is out of range",
                "choose an error rate between 0 and 1, or a rate above 0",
            )
        })?;
    let rest = args
        .channels
        .optional()?
        .unwrap_or(Channel::symmetric(0.0)?);
    let name = args.vary.name();
    if args.vary.set(rest, 0.0)? != rest {
        return Err(Error::input(
            format!("{name} is searched over, so it cannot be given"),
            "leave it out, or change --vary",
        )
        .into());
    }
    let contenders = setup::contenders(&args.reading.load_all(&args.codebooks, console)?);
    let mut settings =
        Settings::of_flags(&args.system)?.under(&Settings::of_flags(&args.stopping)?)?;
    // A target of rare errors must not be cut off at the usual limit on frames.
    settings.errors = settings
        .errors
        .or(settings.frames.is_none().then_some(Count(200)));
    let clock = Clock::start(settings.time.map(|time| time.0));
    let deadline = Deadline::after(settings.time.map(|time| time.0 + GRACE));
    let sweep = sweeps::prepare(
        &contenders,
        &Setup::load(&settings, console)?,
        &settings,
        console,
    )?;
    for Contender { name, code, .. } in contenders.iter().filter(|_| measure.is_rate()) {
        if target >= code.rate() {
            let most = code.rate();
            let cause = format!(
                "{name}: the rate is not seen to pass {target}, since it is only {most:.4} with no noise"
            );
            return Err(Error::new(ErrorKind::NotFound, cause, "choose a lower rate").into());
        }
    }
    verdicts::warnings(&sweep)
        .iter()
        .for_each(|warning| console.note(warning));

    let mut crossings = Vec::new();
    for (index, system) in sweep.systems.iter().enumerate() {
        console.begin(&format!("threshold, {}", sweep.names[index]));
        let threshold = Threshold {
            simulation: settings
                .simulation()
                .redrawn(index as u64)
                .deadline(deadline),
            system,
            measure,
            target,
            channel: &|x| args.vary.set(rest, x),
            most: args.vary.most(rest, system.code().alphabet()),
            clock: clock.share(1.0 / (sweep.systems.len() - index) as f64),
            observe: &|channel, counts| {
                console.update(0.0, &|| format!("{channel:.3}: {} frames", counts.frames()))
            },
        };
        crossings.push(
            threshold
                .find()
                .map_err(|error| error.about(&sweep.names[index]))?,
        );
    }
    console.clear();

    let found = sweep.names.iter().zip(&crossings);
    if args.json {
        let point = |(x, counts): &(f64, Counts)| {
            let Estimate { value, low, high } = counts.measure(measure);
            json!({ "at": x, "frames": counts.frames(), "value": value, "low": low, "high": high })
        };
        let describe = |(code, Crossing { estimate, bracket }): (&String, &Crossing)| {
            let (Estimate { value, low, high }, bracket) =
                (estimate, bracket.each_ref().map(point));
            json!({ "code": code, "value": value, "low": low, "high": high, "bracket": bracket })
        };
        let thresholds: Vec<_> = found.map(describe).collect();
        return print_json(
            &json!({ "measure": measure, "target": target, "parameter": args.vary, "thresholds": thresholds }),
        );
    }
    let mut table = Table::new([
        "code",
        &format!("{name} at {measure} {target}"),
        &format!("{name} / first"),
    ]);
    for (index, (code, crossing)) in found.enumerate() {
        let against = if index > 0 {
            ratio(crossing.estimate.over(crossings[0].estimate))
        } else {
            String::new()
        };
        table.push([
            code.clone(),
            measured(crossing.estimate, Measure::Ser),
            against,
        ]);
    }
    print_blocks([format!(
        "{} (95% intervals)\n{}",
        sweep.title(),
        table.without_empty_columns()
    )])
}

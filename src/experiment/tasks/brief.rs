//! What a design is asked for.

use super::search::required;
use crate::channel::Readout;
use crate::error::{Concerning, Error, ErrorKind, Result, check_range, refuse};
use crate::experiment::job::Job;
use crate::experiment::options::{CHANNEL_KEYS, Options, only};
use crate::key::Key;
use crate::measure::{ChannelAxis, Limit, LimitSampler, Load, Simulation, significant};
use crate::search::{Aim, Brief};

const USUAL_PASSES: usize = 10;
const LONGEST: usize = 20_000;

/// Designs withstand about this share of the last noise at which the limit was seen to allow their rate.
const REACH: f64 = 0.85;

/// Checks what is asked, and sets it against the channel's limit.
pub(super) fn brief(job: &Job) -> Result<Brief> {
    let options = &job.options;
    let length = required(options.design_length(), "length", 2000)?;
    check_range("length", length, 1..=LONGEST).concerning(&["length"])?;
    check_range("strand", options.strand.unwrap_or(1), 1..=length).concerning(&["strand"])?;
    let link = job.link(match job.axis(options)? {
        Some(axis) => within_reach(&axis, options, length)?,
        None => only(job.readouts(options)?).concerning(CHANNEL_KEYS)?,
    });
    let channel = link.readout.mean();
    if channel.pt() == 1.0 && channel.ps() == 0.0 {
        return refuse("a channel without errors needs no code", "give a p above 0");
    }
    let stream = options.stream == Some(true);
    if stream && !(link.readout.is_single() && link.strand.is_none()) {
        let fix = format!("leave out {}", Key("stream"));
        return refuse("a stream is read once, and whole", fix).concerning(&["stream"]);
    }
    let constraints = options.constraints()?;
    constraints
        .check(options.alphabet())
        .concerning(&["gc", "forbid", "across_words"])?;
    let passes = options.passes.unwrap_or(USUAL_PASSES);
    check_range("passes", passes, 1..=1000).concerning(&["passes"])?;
    let aim = match (options.rate, options.checked_fer()?) {
        (Some(rate), None) if rate > 0.0 => Aim::Rate(rate),
        (Some(rate), None) => {
            return refuse(format!("rate is {rate}"), "give a rate above 0").concerning(&["rate"]);
        }
        (None, Some(fer)) => Aim::Fer(fer),
        _ => {
            let fix = format!(
                "give {} for the lowest frame error rate, or {} for the highest rate",
                Key("rate"),
                Key("fer")
            );
            return refuse("a design needs either a rate or a frame error rate", fix)
                .concerning(&["fer"]);
        }
    };
    let limit = Simulation::new(options.seed())
        .frames(LimitSampler::usual_blocks(&link) / 2)
        .limit_of(&link, options.alphabet())?;
    if let Aim::Rate(rate) = aim
        && rate > limit.rate().value
    {
        let cause = format!(
            "rate {rate} is above the limit of {}, whose information rate is {:.3}",
            link.readout,
            limit.rate().value
        );
        let fix = format!(
            "ask for less: at this length, the normal approximation at FER 0.01 is {:.3}",
            limit.finite_rate(length, 0.01)
        );
        return Err(Error::new(ErrorKind::Impossible, cause, fix).concerning(&["rate"]));
    }
    Ok(Brief {
        link,
        alphabet: options.alphabet(),
        constraints,
        length,
        aim,
        passes,
        stream,
        limit,
    })
}

/// The channel of `axis` at which a good system of the rate that is asked for begins to fail.
fn within_reach(axis: &ChannelAxis, options: &Options, length: usize) -> Result<Readout> {
    let alphabet = options.alphabet();
    let Some(code_rate) = options
        .rate
        .filter(|&rate| rate > 0.0 && rate < alphabet.bits() as f64)
    else {
        let fix = format!(
            "give {}, as in {0} 0.01, or a {} that codes can have",
            Key("p"),
            Key("rate")
        );
        return refuse("a design needs a channel, or a rate to find one for", fix)
            .concerning(&["rate"]);
    };
    let load = Load {
        alphabet,
        code_rate,
        length,
    };
    let limits = Simulation::new(options.seed()).trace_limit(axis, options.strand, load)?;
    let allows = |(_, limit): &&(f64, Limit)| limit.finite_rate(length, 0.01) >= code_rate;
    let Some(&(most, _)) = limits.iter().rfind(allows) else {
        let fix = format!("raise {} or lower {}", Key("length"), Key("rate"));
        let cause =
            format!("no channel was found at which frames of {length} can have rate {code_rate}");
        return Err(Error::new(ErrorKind::Impossible, cause, fix).concerning(&["rate"]));
    };
    axis.at(significant(most * REACH, 2))
}

//! Whole simulations, from random message to counted errors, beside SimCommSys's.

use std::path::Path;
use std::time::Duration;

use tvbforge::channel::Channel;
use tvbforge::formats::alist;
use tvbforge::outer::{LdpcCode, Recipe};
use tvbforge::simulate::{Counts, Simulation, System};

use crate::peer::{self, Mode};
use crate::{Outcome, builtin, heading, timed};

/// Two error rates agree within this many standard errors. The peer decodes few frames, whose error
/// counts are skewed, and there are five rows.
const STANDARD_ERRORS: f64 = 4.0;

fn cases() -> Outcome<Vec<(&'static str, System, f64)>> {
    let (table_1, large) = (builtin("briffa-7-8-4")?, builtin("rebuilt-10-256-3")?);
    let matrix = alist::Reader::new()
        .parse(include_bytes!(
            "../../tests/data/reference/gf8-666-333.alist"
        ))?
        .value;
    let gf256 = "ldpc:499,444,field=256".parse::<Recipe>()?.build()?;
    Ok(vec![
        (
            "Table 1, 666 symbols",
            System::new(table_1.clone(), 666)?,
            0.01,
        ),
        (
            "Table 1, 666 symbols",
            System::new(table_1.clone(), 666)?,
            0.1,
        ),
        (
            "Table 1, LDPC (666,333) over GF(8)",
            System::concatenated(table_1, LdpcCode::new(matrix)?)?,
            0.09,
        ),
        (
            "(10,256,3), 499 symbols",
            System::new(large.clone(), 499)?,
            0.01,
        ),
        (
            "(10,256,3), LDPC (499,444) over GF(256)",
            System::concatenated(large, gf256)?,
            0.01,
        ),
    ])
}

/// The counts, and the frames a second.
pub fn measure(system: &System, p: f64, threads: usize, time: Duration) -> Outcome<(Counts, f64)> {
    let (counts, seconds) = timed(threads, || {
        Simulation::new(1)
            .time(time)
            .run(system, Channel::symmetric(p)?)
    })?;
    let speed = counts.frames() as f64 / seconds;
    Ok((counts, speed))
}

/// Whether the peer's error rate could be a sample of ours, going by the spread of our frames.
fn agrees(ours: &Counts, theirs: &peer::Run) -> bool {
    let ser = ours.ser();
    let per_frame = (ser.high - ser.low) / (2.0 * 1.96) * (ours.frames() as f64).sqrt();
    (theirs.ser - ser.value).abs()
        <= STANDARD_ERRORS * per_frame * (1.0 / theirs.frames + 1.0 / ours.frames() as f64).sqrt()
}

pub fn run(peer: Option<&Path>, time: Duration) -> Outcome {
    let columns = [
        "Work",
        "p",
        "Frames/s",
        "SER",
        "Peer frames/s",
        "Peer SER (frames)",
        "Ratio",
        "Ratio to pruned",
    ];
    heading(
        "One core",
        &columns[..if peer.is_some() { columns.len() } else { 4 }],
    );
    let mut agreed = true;
    for (name, system, p) in cases()? {
        let (counts, before) = measure(&system, p, 1, time)?;
        let ser = counts.ser().value;
        let Some(peer) = peer else {
            println!("| {name} | {p} | {before:.0} | {ser:.2e} |");
            continue;
        };
        let exact = peer::run(peer, &system, p, Mode::Exact, 4 * time)?;
        // Ours runs before and after, in case the machine's speed drifts.
        let speed = (before + measure(&system, p, 1, time)?.1) / 2.0;
        let pruned = match peer::run(peer, &system, p, Mode::Pruned, 2 * time) {
            Ok(pruned) if agrees(&counts, &pruned) => format!("{:.0}", speed / pruned.speed),
            Ok(pruned) => format!("wrong (SER {:.2})", pruned.ser),
            Err(_) => "fails".to_owned(),
        };
        let mark = if agrees(&counts, &exact) {
            ""
        } else {
            " DIFFERS"
        };
        agreed &= mark.is_empty();
        println!(
            "| {name} | {p} | {speed:.0} | {ser:.2e} | {:.3} | {:.2e} ({}){mark} | {:.0} | {pruned} |",
            exact.speed,
            exact.ser,
            exact.frames,
            speed / exact.speed
        );
    }
    if agreed {
        Ok(())
    } else {
        Err("the error rates differ, so the ratios mean nothing".into())
    }
}

/// Two separate simulations at once share nothing, so they show what the machine itself allows.
pub fn threads(time: Duration) -> Outcome {
    const ROUNDS: u32 = 25;
    heading(
        "Two threads against one",
        &["Work", "p", "Ratio", "Two separate simulations"],
    );
    for (name, system, p) in &cases()?[..3] {
        let speed =
            |threads: usize| measure(system, *p, threads, time / ROUNDS).map(|(_, speed)| speed);
        let (mut one, mut two, mut separate) = (0.0, 0.0, 0.0);
        for _ in 0..ROUNDS {
            one += speed(1)?;
            two += speed(2)?;
            let (other, own) = std::thread::scope(|scope| {
                let other = scope.spawn(|| speed(1));
                let own = speed(1);
                (other.join(), own)
            });
            separate += own? + other.map_err(|_| "a simulation panicked")??;
        }
        println!(
            "| {name} | {p} | {:.2} | {:.2} |",
            two / one,
            separate / one
        );
    }
    Ok(())
}

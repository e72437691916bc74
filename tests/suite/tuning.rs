//! Tuning with the decoder in the loop, and the codes that it has found.

use std::collections::HashMap;
use std::fs;

use serde_json::json;
use tvbforge::channel::Channel;
use tvbforge::code::{Bits, Sequence, TvbCode};
use tvbforge::distance::{Spectrum, SpectrumKind};
use tvbforge::inner::DecoderKind;
use tvbforge::search::{Goal, Objective, Tuner};
use tvbforge::simulate::{Measure, Simulation, System, Verdict};

use crate::decoder::{likelihood, messages};
use crate::error_rates::assert_agrees;
use crate::support::{
    Run, assert_mentions, builtin, constituent, on_threads, run, symmetric, table_1,
};

fn tuner(start: TvbCode, goal: Goal, p: f64) -> Tuner {
    Tuner::new(
        start,
        Objective::new(goal, &[(symmetric(p), 1.0)], 100).unwrap(),
    )
    .seed(1)
    .frames(8000)
}

/// How `code` stands to `start`, on other events than it was tuned on.
fn verdict(start: &TvbCode, code: &TvbCode, measure: Measure, channel: Channel) -> Verdict {
    let systems = [start, code].map(|code| {
        System::new(code.clone(), 100)
            .unwrap()
            .with_joint_rate()
            .unwrap()
    });
    Simulation::new(5)
        .frames(1000)
        .compare(&systems, channel)
        .unwrap()
        .verdict(1, measure)
}

#[test]
fn the_joint_rate_is_the_mutual_information() {
    let code = TvbCode::new(
        vec![constituent("001 110 011"), constituent("000 111 101")],
        Sequence::Cyclic,
    )
    .unwrap();
    // Without insertions, every output of six bits can be listed.
    let channel = Channel::new(0.0, 0.2, 0.05).unwrap();
    let outputs = (0..=6).flat_map(|length| {
        (0..1 << length).map(move |value| {
            (0..length)
                .map(|bit| value >> bit & 1 == 1)
                .collect::<Bits>()
        })
    });
    let information = |received: Bits| {
        let given: Vec<f64> = messages(3, 2)
            .map(|message| likelihood(channel, &code.encode(&message, 0).unwrap(), &received))
            .collect();
        let mean = given.iter().sum::<f64>() / 9.0;
        given
            .iter()
            .map(|p| p / 9.0 * (p / mean).log2())
            .sum::<f64>()
    };
    let exact = outputs.map(information).sum::<f64>() / 6.0;
    for decoder in [DecoderKind::Fast, DecoderKind::Plain] {
        let system = System::new(code.clone(), 2)
            .unwrap()
            .with_decoder(decoder)
            .with_joint_rate()
            .unwrap();
        assert_agrees(
            Simulation::new(1)
                .frames(40_000)
                .run(&system, channel)
                .unwrap()
                .measure(Measure::JointRate),
            exact,
            0.0,
        );
    }
}

#[test]
fn both_decoders_give_one_joint_rate_on_long_frames() {
    let fast = System::new(table_1(), 200)
        .unwrap()
        .with_joint_rate()
        .unwrap();
    let found = Simulation::new(1)
        .frames(10)
        .compare(
            &[fast.clone(), fast.with_decoder(DecoderKind::Plain)],
            symmetric(0.08),
        )
        .unwrap();
    let [fast, plain] = [0, 1].map(|index| found.counts()[index].measure(Measure::JointRate).value);
    assert!(
        (fast - plain).abs() < 1e-6 && fast > found.counts()[0].rate().high,
        "{fast} {plain}"
    );
}

#[test]
fn every_goal_improves_on_its_start() {
    for (start, goal, p) in [
        (table_1(), Goal::Rate, 0.1),
        (table_1(), Goal::JointRate, 0.15),
        (builtin("marker:2,001/110"), Goal::Ser, 0.02),
    ] {
        let best = &tuner(start.clone(), goal, p).run().unwrap()[0];
        assert_eq!(
            verdict(&start, best, goal.measure(), symmetric(p)),
            Verdict::Better,
            "{goal}"
        );
    }
}

#[test]
fn the_weights_choose_between_channels() {
    let channels = [
        Channel::new(0.0, 0.0, 0.1).unwrap(),
        Channel::new(0.0, 0.15, 0.0).unwrap(),
    ];
    let [flips, deletions] = [[1.0, 0.01], [0.01, 1.0]].map(|[first, second]| {
        let objective = Objective::new(
            Goal::Rate,
            &[(channels[0], first), (channels[1], second)],
            100,
        )
        .unwrap();
        Tuner::new(builtin("marker:2,001/110"), objective)
            .frames(8000)
            .run()
            .unwrap()
            .remove(0)
    });
    assert_eq!(
        channels.map(|channel| verdict(&flips, &deletions, Measure::Rate, channel)),
        [Verdict::Worse, Verdict::Better]
    );
}

#[test]
fn the_floor_and_a_fixed_sequence_are_kept_at_any_thread_count() {
    let tuner = tuner(table_1(), Goal::Rate, 0.1)
        .fixed_sequence()
        .with_min_distance(3)
        .unwrap();
    let finalists = on_threads(1, || tuner.run().unwrap());
    assert_eq!(finalists, on_threads(5, || tuner.run().unwrap()));
    assert_ne!(finalists[0], table_1());
    for code in finalists {
        assert_eq!(code.sequence(), &Sequence::Random);
        assert!(
            code.constituents()
                .iter()
                .all(|words| Spectrum::of(words, SpectrumKind::Pairs).min_distance() >= 3)
        );
    }
    assert!(tuner.with_start(&builtin("sparse:7,8")).is_err());
}

#[test]
fn sizes_at_the_edges_are_tuned() {
    for size in [
        "--n 1 --q 2",
        "--n 3 --q 8",
        "--n 4 --q 3 --order 2 --watermark",
        "--n 13 --q 5 --order 3 --steps 1e3",
        "--n 8 --q 130 --order 2 --steps 1e4",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let line = format!(
            "search {size} --tune ser --pd 0.05 --symbols 8 --tune-frames 1 --population 2 --no-validate --json"
        );
        assert_eq!(
            Run::new(folder.path(), &line, b"").json()["tuning"]["goal"],
            "ser",
            "{size}"
        );
    }
}

#[test]
fn a_tuned_search_shows_the_whole_curve_and_claims_no_proof() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 7 --q 8 --order 4 --tune rate --p 0.1 --tune-frames 8000 --frames 300 --stream=false --compare briffa-7-8-4 --out out --verbose";
    let printed = Run::new(folder.path(), line, b"").text();
    assert_mentions(
        printed.lines().last().unwrap(),
        &[
            "At p 0.1, the rate of tvb-7-8-4",
            ": +",
            "against briffa-7-8-4",
        ],
    );
    assert_mentions(
        &printed,
        &["against briffa-7-8-4, by rate: better at p 0.1 and 0.125; worse at p 0.01"],
    );
    assert_mentions(
        &fs::read_to_string(folder.path().join("out/best.yaml")).unwrap(),
        &["proven: false", "tuned: rate at p 0.1"],
    );
    assert_eq!(
        Run::new(folder.path(), &format!("{line} --json"), b"").json()["proven"],
        false
    );
}

#[test]
fn shards_tune_apart_and_the_merge_ranks_them() {
    let folder = tempfile::tempdir().unwrap();
    let line = "search --n 5 --q 4 --order 3 --tune rate --p 0.1 --tune-frames 1e4 --frames 200 --outer ldpc:60,24 --out out";
    let words = |out: &str| {
        Run::new(
            folder.path(),
            &format!("export {out}/best.yaml --format text"),
            b"",
        )
        .text()
    };
    for shard in ["1/2", "2/2"] {
        Run::new(folder.path(), &format!("{line} --shard {shard}"), b"").bytes();
    }
    assert_ne!(words("out/shard-1-of-2"), words("out/shard-2-of-2"));
    let merged = Run::new(folder.path(), "merge out --out out --json", b"").json();
    assert_eq!(
        (&merged["tuning"]["frames"], &merged["proven"]),
        (&json!(4800), &json!(false))
    );
    assert_mentions(
        &merged["verdicts"][0].to_string(),
        &["against untuned, by rate: better at"],
    );
}

#[test]
fn bad_tuning_requests_are_refused() {
    for (flags, expected) in [
        ("--tune rate", "no channel"),
        ("--tune rate --p 0", "without errors"),
        (
            "--tune rate --p 0.1,0.2 --weights 1",
            "1 value(s), for 2 channel(s)",
        ),
        ("--tune rate --p 0.1,0.2 --weights 1,-1", "positive"),
        (
            "--tune rate --p 0.1 --start sparse:6,8",
            "(6,8) code cannot start",
        ),
        (
            "--tune rate --p 0.1 --start sparse:7,8 --min-distance 2",
            "below the minimum distance",
        ),
        ("--tune rate --p 0.1 --population 1", "population is 1"),
        ("--tune-p 0.1", "no effect without tune"),
    ] {
        run(&format!("search --n 7 --q 8 --dry-run {flags}"), b"").refused(&[expected]);
    }
    run(
        "simulate briffa-7-8-4 --p 0.1 --stream --measure joint-rate",
        b"",
    )
    .refused(&["known frame boundaries"]);
}

#[test]
fn the_found_codes_beat_their_rivals() {
    let mut frames = HashMap::from([("found-10-256-3", 60), ("found-7-8-4-ser", 3000)]);
    for (name, rival, symbols, p, measure) in [
        ("found-7-8-4-rate", "briffa-7-8-4", 666, 0.1, Measure::Rate),
        ("found-7-8-4-ser", "briffa-7-8-4", 666, 0.01, Measure::Ser),
        ("found-7-8-8-rate", "rebuilt-7-8-8", 666, 0.1, Measure::Rate),
        (
            "found-7-8-8-joint",
            "rebuilt-7-8-8",
            666,
            0.12,
            Measure::JointRate,
        ),
        ("found-8-16-6", "sparse:8,16", 500, 0.07, Measure::Rate),
        ("found-6-8-12", "davey-mackay-i", 1000, 0.18, Measure::Rate),
        ("found-7-4-32", "rebuilt-7-4-32", 855, 0.18, Measure::Rate),
        ("found-5-16-8", "davey-mackay-d", 999, 0.007, Measure::Rate),
        (
            "found-10-256-3",
            "rebuilt-10-256-3",
            499,
            0.01,
            Measure::Rate,
        ),
    ] {
        let systems = [rival, name].map(|name| {
            System::new(builtin(name), symbols)
                .unwrap()
                .with_joint_rate()
                .unwrap()
        });
        let found = Simulation::new(7)
            .frames(frames.remove(name).unwrap_or(30))
            .compare(&systems, symmetric(p))
            .unwrap();
        assert_eq!(found.verdict(1, measure), Verdict::Better, "{name}");
        assert!(crate::support::data(&format!("../../searches/{name}.yaml")).is_file());
    }
}

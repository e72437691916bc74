//! Streams that recover by themselves: extension, resynchronisation and soft stopping.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use rand::{RngExt, SeedableRng};
use tvbforge::code::{Bits, BitsRef, Symbol};
use tvbforge::inner::{BoundaryRule, Lookahead};
use tvbforge::simulate::{Delivery, Sender, Simulation, StreamReceiver, Streaming, System};

use crate::support::{assert_mentions, builtin, run, symmetric, table_1};

const FRAMES: usize = 14;

fn random_symbols(count: usize, q: Symbol, seed: u64) -> Vec<Symbol> {
    let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(0..q)).collect()
}

fn noise(bits: usize) -> Bits {
    random_symbols(bits, 2, 9)
        .into_iter()
        .map(|bit| bit == 1)
        .collect()
}

/// A stream of frames of 100 symbols, as it was received.
struct Sent {
    system: System,
    p: f64,
    message: Vec<Symbol>,
    received: Bits,
}

impl Sent {
    fn new(code: &str, p: f64) -> Self {
        let system = System::new(builtin(code), 100).unwrap();
        let mut sender = Sender::new(&system);
        let message = random_symbols(100 * FRAMES, 8, 1);
        let sent: Bits = message
            .chunks(100)
            .flat_map(|frame| sender.encode(frame).unwrap())
            .collect();
        Self {
            system,
            p,
            message,
            received: symmetric(p).transmit(&sent, 1, 0).unwrap(),
        }
    }

    fn decode(&self, streaming: Streaming, received: &BitsRef, piece: usize) -> Vec<Delivery> {
        let mut receiver = StreamReceiver::new(
            &self.system.clone().streamed(streaming).unwrap(),
            symmetric(self.p),
        )
        .unwrap();
        let mut frames = Vec::new();
        for piece in received.chunks(piece).map(Some).chain([None]) {
            match piece {
                Some(bits) => receiver.push(bits),
                None => receiver.close(),
            }
            frames.extend(std::iter::from_fn(|| receiver.receive().unwrap()));
        }
        frames
    }

    /// The frames that are far worse than the channel makes them.
    fn ruined(&self, frames: &[Delivery]) -> Vec<usize> {
        let errors = |index: usize| {
            frames[index]
                .message
                .iter()
                .zip(&self.message[100 * index..])
                .filter(|(a, b)| a != b)
                .count()
        };
        (0..FRAMES)
            .filter(|&index| index >= frames.len() || errors(index) > 40)
            .collect()
    }
}

#[test]
fn decoding_is_normal_within_three_frames_of_a_cut_or_an_addition() {
    for (code, p) in [
        ("briffa-7-8-4", 0.03),
        ("sparse:7,8", 0.03),
        ("briffa-7-8-4", 0.0),
    ] {
        let sent = Sent::new(code, p);
        for at in (2800..3500).step_by(70) {
            let (before, after) = sent.received.split_at(at);
            for parts in [
                [before, &noise(0), &after[300..]],
                [before, &noise(300), after],
            ] {
                let received: Bits = parts
                    .iter()
                    .flat_map(|part| part.iter().by_vals())
                    .collect();
                let frames = sent.decode(Streaming::default(), &received, 500);
                let ruined = sent.ruined(&frames);
                assert!(
                    frames.len() == FRAMES
                        && ruined
                            .iter()
                            .all(|frame| (at / 700 - 1..at / 700 + 3).contains(frame)),
                    "{code} {at} {ruined:?}"
                );
                assert!(
                    frames
                        .iter()
                        .enumerate()
                        .all(|(index, frame)| !frame.failed() || (3..7).contains(&index))
                );
            }
        }
    }
}

#[test]
fn resynchronisation_waits_for_the_number_of_lost_frames_that_is_set() {
    let sent = Sent::new("sparse:7,8", 0.01);
    let received: Bits = sent.received[..2800]
        .iter()
        .by_vals()
        .chain(sent.received[3100..].iter().by_vals())
        .collect();
    for (resync, ruined) in [(1, 4..5), (3, 4..7), (0, 4..9)] {
        let mut streaming = Streaming::default();
        streaming.resync = resync;
        let frames = sent.decode(streaming, &received, 500);
        // Left alone, the decoder may stumble on the boundary again much later.
        assert_eq!(
            sent.ruined(&frames[..])
                .into_iter()
                .take(5)
                .collect::<Vec<_>>(),
            Vec::from_iter(ruined)
        );
        assert_eq!(
            frames.iter().filter(|frame| frame.resynchronised).count(),
            resync.min(1)
        );
    }
}

#[test]
fn a_stream_is_acquired_from_noise_before_it_or_from_its_middle() {
    let sent = Sent::new("briffa-7-8-4", 0.03);
    let mut streaming = Streaming::default();
    streaming.acquire = true;
    streaming.reach = Some(2500);
    let early: Bits = noise(1234)
        .into_iter()
        .chain(sent.received.clone())
        .collect();
    assert_eq!(sent.ruined(&sent.decode(streaming, &early, 500)), [0; 0]);
    let late = sent.decode(streaming, &sent.received[2000..], 500);
    assert_eq!(sent.ruined(&late), [0, 1, 2]);
    assert!(late[..3].iter().all(Delivery::failed) && late.len() == FRAMES);
}

#[test]
fn extension_does_not_depend_on_how_the_bits_arrive() {
    let sent = Sent::new("briffa-7-8-4", 0.11);
    let summary = |piece: usize| {
        let frames = sent.decode(
            Streaming::new(Lookahead::Auto(150), BoundaryRule::Forward),
            &sent.received,
            piece,
        );
        frames
            .into_iter()
            .map(|frame| (frame.lookahead, frame.message))
            .collect::<Vec<_>>()
    };
    let whole = summary(1 << 20);
    assert!(summary(7) == whole && whole.len() == FRAMES);
    assert!(whole.iter().all(|frame| frame.0 <= 150) && whole.iter().any(|frame| frame.0 > 20));
}

#[test]
fn the_automatic_lookahead_does_as_well_as_a_long_one_with_far_less() {
    let system = |lookahead| {
        System::new(table_1(), 30)
            .unwrap()
            .streamed(Streaming::new(lookahead, BoundaryRule::Forward))
            .unwrap()
    };
    let systems = [
        Lookahead::Fixed(200),
        Lookahead::default(),
        Lookahead::Fixed(0),
    ]
    .map(system);
    let compared = Simulation::new(1)
        .frames(600)
        .stream_frames(30)
        .compare(&systems, symmetric(0.08))
        .unwrap();
    let ratio = |index| {
        compared
            .ratio(index, tvbforge::simulate::Measure::Ser)
            .unwrap()
    };
    assert!(
        (ratio(1).value - 1.0).abs() < 0.01 && ratio(2).low > 1.05,
        "{:?} {:?}",
        ratio(1),
        ratio(2)
    );
    assert!(
        compared.counts()[1].mean_lookahead() < 40.0
            && compared.counts()[0].mean_lookahead() == 200.0
    );
}

#[test]
fn a_stream_in_step_is_left_alone_and_its_bursts_add_up() {
    let point = run(
        "simulate briffa-7-8-4 --stream --p 0.02 --frames 3000 --json",
        b"",
    )
    .json()["points"][0]
        .clone();
    let lengths = point["burst_lengths"].as_object().unwrap().iter();
    let wrong: u64 = lengths
        .map(|(length, count)| length.parse::<u64>().unwrap() * count.as_u64().unwrap())
        .sum();
    assert!(
        point["frame_errors"] == wrong
            && point["resynchronisations"] == 0
            && point["lookahead"] == "auto",
        "{point}"
    );
}

#[test]
fn soft_stopping_saves_passes() {
    let passes = |flags: &str| {
        let line = format!(
            "simulate briffa-7-8-4 --outer ldpc:60,30 --p 0.11 --passes 6 --frames 60 --json {flags}"
        );
        run(&line, b"").json()["points"][0]["mean_passes"]
            .as_f64()
            .unwrap()
    };
    let all = passes("");
    assert!(
        passes("--stop-below 0.9") == 1.0
            && passes("--stop-below 0.3") < all
            && passes("--stop-below 1e-12") == all
    );
    run("simulate briffa-7-8-4 --p 0.1 --stop-below 0.1", b"").refused(&["--passes"]);
    run(
        "simulate briffa-7-8-4 --p 0.1 --stream --boundary paper --lookahead auto",
        b"",
    )
    .refused(&["fixed look-ahead"]);
}

#[test]
fn an_open_pipe_gives_frames_as_they_come_and_marks_the_lost_ones() {
    let sent = Sent::new("briffa-7-8-4", 0.01);
    let digits = |bits: &BitsRef| {
        bits.iter()
            .map(|bit| if *bit { '1' } else { '0' })
            .collect::<String>()
    };
    let mut child = Command::new(env!("CARGO_BIN_EXE_tvbforge"))
        .args("decode briffa-7-8-4 --stream --symbols 100 --p 0.01".split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let text =
        digits(&sent.received[..1400]) + &digits(&noise(700)) + &digits(&sent.received[2100..]);
    writeln!(child.stdin.as_ref().unwrap(), "{text}").unwrap();
    // The input stays open while these are read.
    let lines = BufReader::new(child.stdout.as_mut().unwrap())
        .lines()
        .take(6);
    assert_eq!(
        lines
            .map(|line| line.unwrap().ends_with(" # failed"))
            .collect::<Vec<_>>(),
        [false, false, true, false, false, false]
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["frame 3: the stream is lost"],
    );
}

#[test]
fn senders_and_receivers_can_be_cloned_and_shared() {
    fn check<T: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    check::<Sender>();
    check::<tvbforge::simulate::Receiver>();
    check::<StreamReceiver>();
}

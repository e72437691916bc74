//! The channel and its drift distribution.

use proptest::prelude::*;
use tvbforge::channel::{Channel, Drift};
use tvbforge::code::Bits;

use crate::decoder::{likelihood, messages};
use crate::support::{any_channel, bits, seeded};

/// The distribution of the received length, bit by bit.
fn lengths(channel: Channel, sent: usize) -> Vec<f64> {
    let mut distribution = vec![0.0; 3 * sent + 60];
    distribution[0] = 1.0;
    for _ in 0..sent {
        for length in 1..distribution.len() {
            distribution[length] += channel.pi() * distribution[length - 1];
        }
        let shifted = std::iter::once(&0.0).chain(&distribution);
        distribution = distribution
            .iter()
            .zip(shifted)
            .map(|(same, shorter)| channel.pd() * same + channel.pt() * shorter)
            .collect();
    }
    distribution
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn drift_and_its_limits_agree_with_convolution(channel in any_channel(), sent in 1..300usize, exponent in 2..14) {
        let drift = Drift::new(channel, sent).unwrap();
        let expected = lengths(channel, sent);
        let pr = 0.1f64.powi(exponent);
        let drifts = || (-(sent as i64)..).zip(expected.iter().copied());
        for (m, p) in drifts() {
            prop_assert!((drift.probability(m) - p).abs() <= 1e-9 * p + 1e-250, "at {m}");
        }
        let limits = drift.limits(pr).unwrap();
        let outside: f64 = drifts().filter(|(m, _)| !(limits.lower..=limits.upper).contains(m)).map(|(_, p)| p).sum();
        prop_assert!(outside < pr && (limits.outside - outside).abs() < 1e-4 * pr);
        // No narrower range would do, but for states that equations (15) and (16) keep anyway.
        let edge = drift.probability(limits.lower).min(drift.probability(limits.upper));
        prop_assert!(edge >= pr / 2.0 || outside + edge >= 0.9999 * pr);
        let variance: f64 = drifts().map(|(m, p)| (m as f64 - drift.mean()).powi(2) * p).sum();
        prop_assert!((variance.sqrt() - drift.deviation()).abs() < 1e-6);
    }
}

#[test]
fn outputs_occur_as_often_as_the_model_says() {
    const TRIALS: u64 = 100_000;
    for (pi, pd, ps) in [
        (0.1, 0.2, 0.15),
        (0.0, 0.3, 0.0),
        (0.3, 0.0, 0.0),
        (0.0, 0.0, 0.4),
        (0.0, 0.0, 1.0),
        (0.0, 0.0, 0.0),
    ] {
        let channel = Channel::new(pi, pd, ps).unwrap();
        let sent = bits("011");
        let mut counts = std::collections::HashMap::<Bits, f64>::new();
        for frame in 0..TRIALS {
            let output = channel.transmit(&sent, 1, frame).unwrap();
            *counts.entry(output).or_default() += 1.0;
        }
        for output in (0..=5).flat_map(|length| messages(2, length)) {
            let output: Bits = output.iter().map(|&bit| bit == 1).collect();
            let p = likelihood(channel, &sent, &output);
            let seen = counts.get(&output).copied().unwrap_or(0.0);
            let deviation = (TRIALS as f64 * p * (1.0 - p)).sqrt();
            assert!(
                (seen - TRIALS as f64 * p).abs() <= 4.5 * deviation,
                "{output} seen {seen} times at {channel}, for probability {p}"
            );
        }
    }
}

#[test]
fn events_do_not_depend_on_the_bits_sent() {
    let channel = Channel::new(0.1, 0.1, 0.1).unwrap();
    let length = |bit, frame| {
        channel
            .transmit(&Bits::repeat(bit, 5000), 3, frame)
            .unwrap()
            .len()
    };
    assert!((0..20).all(|frame| length(false, frame) == length(true, frame)));
    assert!((0..20).any(|frame| length(false, frame) != length(false, 0)));
}

#[test]
fn invalid_channels_cannot_be_built() {
    for (pi, pd, ps) in [
        (0.5, 0.5, 0.0),
        (-0.1, 0.0, 0.0),
        (0.0, 0.0, 1.1),
        (f64::NAN, 0.0, 0.0),
        (1.0, 0.0, 0.0),
    ] {
        assert!(Channel::new(pi, pd, ps).is_err());
    }
}

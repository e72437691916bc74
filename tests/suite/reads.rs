//! Joint decoding of several reads.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;
use tvbforge::Probabilities;
use tvbforge::channel::{Channel, ChannelModel, Cluster, Depth, Readout};
use tvbforge::code::{Alphabet, Symbol, TvbCode};
use tvbforge::codec::{Receiver, Sender, System};
use tvbforge::inner::{Decoder, DecoderKind, Frame};
use tvbforge::simulate::Simulation;

use crate::joint_oracle;
use crate::support::{builtin, letters_code, nanopore, symmetric, table_1};

fn reading(model: impl Into<ChannelModel>, reads: usize) -> Readout {
    Readout::from(model.into())
        .with_depth(Depth::Fixed(reads))
        .unwrap()
}

/// A random message, and its reads.
fn transmission(system: &System, readout: &Readout, number: u64) -> (Vec<Symbol>, Cluster) {
    let mut rng = Pcg64::seed_from_u64(number);
    let q = system.code().q() as Symbol;
    let message: Vec<Symbol> = (0..system.symbols())
        .map(|_| rng.random_range(0..q))
        .collect();
    let sent = Sender::new(system).encode(&message).unwrap();
    let cluster = readout
        .transmit(system.code().alphabet(), &sent, 1, number)
        .unwrap();
    (message, cluster)
}

fn posteriors(system: &System, model: &ChannelModel, cluster: &Cluster) -> Probabilities {
    let frame = system
        .frame(0, model, std::slice::from_ref(cluster))
        .unwrap();
    Decoder::new(DecoderKind::Fast)
        .decode(&frame)
        .unwrap()
        .posteriors()
        .clone()
}

fn widened(table: &Probabilities) -> Vec<Vec<f64>> {
    table
        .rows()
        .map(|row| row.iter().map(|&p| p.into()).collect())
        .collect()
}

/// Each bit is decided by its own posterior from `rows`. Sums the chance, by `truth`, that it is wrong.
fn bit_errors(rows: &[Vec<f64>], truth: &[Vec<f64>]) -> f64 {
    let mut errors = 0.0;
    for (row, truth) in rows.iter().zip(truth) {
        for bit in 0..row.len().ilog2() {
            let one = |row: &[f64]| {
                (0..row.len())
                    .filter(|symbol| symbol >> bit & 1 == 1)
                    .map(|symbol| row[symbol])
                    .sum::<f64>()
            };
            errors += if one(row) > 0.5 {
                1.0 - one(truth)
            } else {
                one(truth)
            };
        }
    }
    errors
}

fn marker_system(bits: usize, symbols: usize) -> System {
    System::new(
        TvbCode::marker(bits, &["001".parse().unwrap()]).unwrap(),
        symbols,
    )
    .unwrap()
}

#[test]
fn bit_errors_are_within_3_percent_of_the_exact_joint_decoders() {
    for (reads, bits, p, frames) in [(2, 6, 0.05, 60), (2, 6, 0.01, 60), (3, 4, 0.05, 50)] {
        let system = marker_system(bits, 5);
        let channel = Channel::new(p, p, 0.012).unwrap();
        let readout = reading(channel, reads);
        // Errors are counted by the exact posteriors, so no chance comes between the two decoders.
        let errors = |number| {
            let cluster = transmission(&system, &readout, number).1;
            if !joint_oracle::takes(system.frame_length(), cluster.reads()) {
                return (0.0, 0.0);
            }
            let exact = joint_oracle::posteriors(system.code(), channel, 5, cluster.reads());
            let found = widened(&posteriors(&system, readout.model(), &cluster));
            (bit_errors(&found, &exact), bit_errors(&exact, &exact))
        };
        let (found, exact): (Vec<f64>, Vec<f64>) = (0..frames).into_par_iter().map(errors).unzip();
        let ratio = found.iter().sum::<f64>() / exact.iter().sum::<f64>();
        assert!(
            (0.999..1.03).contains(&ratio),
            "{reads} reads at p {p}: {ratio}"
        );
    }
}

/// Streit's table: 96 bits with the marker 001 after every 6, at Ps 0.012. The frames put 10% at three standard errors.
fn assert_published(cases: &[(usize, f64, f64, u64)]) {
    let system = marker_system(6, 16);
    for &(reads, p, published, frames) in cases {
        let readout = reading(Channel::new(p, p, 0.012).unwrap(), reads);
        let errors = |number| {
            let (message, cluster) = transmission(&system, &readout, number);
            let certain =
                |&sent: &Symbol| (0..64).map(|symbol| f64::from(symbol == sent)).collect();
            let truth: Vec<Vec<f64>> = message.iter().map(certain).collect();
            bit_errors(
                &widened(&posteriors(&system, readout.model(), &cluster)),
                &truth,
            )
        };
        let found = (0..frames).into_par_iter().map(errors).sum::<f64>() / (96 * frames) as f64;
        assert!(
            (found / published - 1.0).abs() < 0.1,
            "{reads} reads at p {p}: {found}"
        );
    }
}

#[test]
fn bit_error_rates_are_the_published_ones() {
    assert_published(&[(2, 0.03, 0.0390, 600)]);
}

#[test]
#[ignore = "takes about half a minute"]
fn the_rest_of_the_published_table_holds_too() {
    assert_published(&[
        (2, 0.01, 0.0159, 2000),
        (2, 0.05, 0.0738, 1000),
        (3, 0.01, 0.00204, 12_000),
        (3, 0.03, 0.0110, 3000),
        (3, 0.05, 0.0306, 1500),
    ]);
}

#[test]
fn one_read_as_a_cluster_has_the_posteriors_of_the_plain_decoder() {
    let system = System::new(table_1(), 60).unwrap();
    for channel in [
        symmetric(0.1),
        Channel::new(0.0, 0.05, 0.02).unwrap(),
        Channel::new(0.2, 0.01, 0.0).unwrap(),
    ] {
        let cluster = transmission(&system, &channel.into(), 1).1;
        let read = cluster.reads()[0]
            .iter()
            .map(|&bit| bit == 1)
            .collect::<tvbforge::code::Bits>();
        let frame = Frame::new(system.code(), channel, 60, &read).unwrap();
        let exact = widened(
            Decoder::new(DecoderKind::Plain)
                .decode(&frame)
                .unwrap()
                .posteriors(),
        );
        let found = widened(&posteriors(&system, &channel.into(), &cluster));
        let pairs = found.iter().flatten().zip(exact.iter().flatten());
        let largest = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(largest < 0.01, "{channel}: {largest}");
    }
}

#[test]
fn the_decoder_knows_its_own_error_rate_and_gains_from_each_read() {
    let system = System::new(letters_code(), 110).unwrap();
    let mut before = 1.0;
    for reads in 1..=4 {
        let counts = Simulation::new(1)
            .frames(300)
            .run(&system, reading(nanopore(), reads))
            .unwrap();
        let counted = counts.inner_ser();
        // Twice a 95% interval is four standard errors.
        assert!(
            (counts.expected_ser().value - counted.value).abs() < counted.high - counted.low,
            "{reads}"
        );
        assert!(counted.high < before);
        before = counted.low;
    }
}

#[test]
fn knowing_the_channels_memory_recovers_more_strands() {
    let system = System::new(letters_code(), 110).unwrap();
    let readout = reading(nanopore(), 4);
    let recovered = |model: &ChannelModel| {
        let is_right = |&number: &u64| {
            let (message, cluster) = transmission(&system, &readout, number);
            posteriors(&system, model, &cluster).decisions().eq(message)
        };
        (0..300).filter(is_right).count()
    };
    // Real reads gain 15 in 100, and the two counts differ with a standard error of about 8.
    assert!(recovered(&nanopore()) > recovered(&nanopore().mean().into()) + 16);
}

#[test]
fn a_read_of_another_strand_or_of_any_length_costs_a_group_little() {
    for code in [letters_code(), builtin("found-dna-4-16-4")] {
        let system = System::new(code.clone(), 112 / code.n()).unwrap();
        let model = nanopore();
        let readout = reading(model.clone(), 3);
        let mut receiver = Receiver::new(&system);
        let mut decode = |reads: Vec<Vec<u8>>| {
            let clusters = [Cluster::new(Alphabet::Dna, reads).unwrap()];
            let frame = system.frame(0, &model, &clusters).unwrap();
            receiver.decode(&frame).unwrap().message.to_vec()
        };
        let mut recovered = 0;
        let mut spoilt = 0;
        for number in 0..100 {
            let (message, cluster) = transmission(&system, &readout, number);
            let other = transmission(&system, &readout, number + 1000).1.reads()[0].clone();
            let stray = [
                other.clone(),
                Vec::new(),
                other.repeat(3),
                other[..40].to_vec(),
            ][number as usize % 4]
                .clone();
            if decode(cluster.reads().to_vec()) == message {
                recovered += 1;
                spoilt += usize::from(decode([&[stray], cluster.reads()].concat()) != message);
            }
        }
        assert!(
            recovered > 40 && spoilt * 10 < recovered,
            "{spoilt} of {recovered}"
        );
    }
}

#[test]
fn a_thousand_reads_decode_and_none_give_an_erasure() {
    let system = System::new(letters_code(), 30).unwrap();
    let (message, cluster) = transmission(&system, &reading(nanopore(), 1000), 1);
    assert!(
        posteriors(&system, &nanopore(), &cluster)
            .decisions()
            .eq(message)
    );
    let erased = posteriors(&system, &nanopore(), &Cluster::lost(Alphabet::Dna));
    assert!(erased.rows().flatten().all(|&p| p == 0.25));
    assert!(system.frame(0, &nanopore(), &[]).is_err());
    assert!(
        system
            .frame(0, &nanopore(), &[Cluster::lost(Alphabet::Binary)])
            .is_err()
    );
    assert!(Cluster::new(Alphabet::Binary, vec![vec![2]]).is_err());
}

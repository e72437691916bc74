//! One independent unit of a simulation, from random message to counted errors.

use std::collections::VecDeque;
use std::ops::Range;

use super::counts::Sample;
use super::{Framing, Received, Receiver, System};
use crate::channel::Channel;
use crate::code::{Bits, Symbol, TvbCode};
use crate::error::{ErrorKind, Result};
use crate::inner::{DecoderKind, Frame, Stream, Survey};
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// What was sent in one frame.
struct Sent {
    message: Vec<Symbol>,
    block: Vec<Symbol>,
}

/// One thread's sender, channel and receiver.
pub(crate) struct Trial {
    system: System,
    /// The inner code with a seed drawn from the simulation's, so that results average over
    /// random sequences and watermarks.
    code: TvbCode,
    channel: Channel,
    seed: u64,
    receiver: Receiver,
    sent: Bits,
    received: Bits,
}

impl Trial {
    pub fn new(system: &System, channel: Channel, seed: u64) -> Self {
        let code = system.code().clone();
        let (system, receiver) = (system.clone(), Receiver::new(system));
        Self { system, code, channel, seed, receiver, sent: Bits::new(), received: Bits::new() }
    }

    /// Trades accuracy for speed where errors are common enough for that to be harmless.
    pub fn roughened(mut self) -> Self {
        if self.channel.pi() + self.channel.pd() >= 0.05 {
            self.receiver.inner().roughen();
        }
        self
    }

    /// Replaces the inner code by another of the same n and q.
    pub fn set_code(&mut self, code: &TvbCode) {
        self.code = code.clone();
    }

    /// Sends one frame and fills `survey`. Returns the code as it was seeded for that frame.
    pub fn survey(&mut self, number: u64, survey: &mut Survey) -> Result<Option<&TvbCode>> {
        self.reseed(number);
        self.send(number, 0)?;
        let frame = Frame::new(&self.code, self.channel, self.system.symbols(), &self.received)?;
        Ok(self.receiver.inner().survey(&frame, survey).then_some(&self.code))
    }

    fn reseed(&mut self, frame: u64) {
        self.code = self.code.clone().with_seed(random::hash(self.seed, Purpose::SimulatedCode, frame));
    }

    /// Runs the given frames: one, or all those of a stream.
    pub fn run(&mut self, frames: Range<u64>) -> Result<Sample> {
        self.reseed(frames.start);
        let mut sample = Sample::default();
        let Framing::Stream { lookahead, rule } = self.system.framing() else {
            let sent = self.send(frames.start, 0)?;
            let frame = Frame::new(&self.code, self.channel, self.system.symbols(), &self.received)?;
            if !self.system.has_joint_rate() {
                match receive(&mut self.receiver, &frame, &sent, &mut sample) {
                    // Only the limit on insertions can make a frame that was really sent look impossible.
                    Err(error)
                        if error.kind() == ErrorKind::Undecodable && self.system.decoder() == DecoderKind::BitLevel =>
                    {
                        give_up(&sent, self.code.q(), &mut sample);
                    }
                    outcome => drop(outcome?),
                }
                return Ok(sample);
            }
            let (frame, certain) = (frame.weighed(), Probabilities::certain(&sent.block, self.code.q()));
            let given = self.receiver.inner().decode(&frame.with_priors(&certain)?)?.evidence();
            let alone = receive(&mut self.receiver, &frame, &sent, &mut sample)?.evidence;
            sample.joint = given.zip(alone).map(|(given, alone)| (given - alone) / std::f64::consts::LN_2);
            return Ok(sample);
        };
        let mut stream = Stream::new(&self.code, self.channel, self.system.symbols(), lookahead)?.with_rule(rule)?;
        let mut in_flight = VecDeque::new();
        // The stream runs on past the frames that count. Those are numbered apart from every
        // counted frame, so that no two streams share an event.
        let mut numbers = frames
            .clone()
            .chain((0..).map(|extra| random::hash(frames.start, Purpose::Channel, extra) | 1 << 63))
            .zip(0..);
        while sample.frames < frames.end - frames.start {
            let (Some(frame), Some(sent)) = (stream.frame(), in_flight.front()) else {
                if let Some((number, place)) = numbers.next() {
                    in_flight.push_back(self.send(number, place)?);
                    stream.push(&self.received);
                }
                continue;
            };
            match receive(&mut self.receiver, &frame, sent, &mut sample) {
                Ok(received) => stream.advance(received.inner),
                Err(error) if error.kind() == ErrorKind::Undecodable => {
                    give_up(sent, self.code.q(), &mut sample);
                    stream.skip();
                }
                Err(error) => return Err(error),
            }
            in_flight.pop_front();
        }
        Ok(sample)
    }

    /// Sends frame `number` as frame `place` of its stream.
    fn send(&mut self, number: u64, place: u64) -> Result<Sent> {
        let rng = &mut random::generator(self.seed, Purpose::Message, number);
        let alphabet = self.system.message_alphabet();
        let message: Vec<Symbol> =
            (0..self.system.message_length()).map(|_| random::below(rng, alphabet) as Symbol).collect();
        let block = self.system.block(&message)?;
        self.code.encode_into(&block, self.system.position(place), &mut self.sent)?;
        self.channel.transmit_into(&self.sent, self.seed, number, &mut self.received)?;
        Ok(Sent { message, block })
    }
}

/// Counts a frame that the decoder has no answer to, as a guess of all zeros.
fn give_up(sent: &Sent, q: usize, sample: &mut Sample) {
    sample.frames += 1;
    sample.frame_errors += 1;
    sample.passes += 1;
    sample.symbol_errors += differences(&sent.message, std::iter::repeat(&0));
    sample.inner_errors += differences(&sent.block, std::iter::repeat(&0));
    sample.doubt += sent.block.len() as f64 * (1.0 - 1.0 / q as f64);
}

fn differences<'a>(sent: &[Symbol], decoded: impl IntoIterator<Item = &'a Symbol>) -> u64 {
    sent.iter().zip(decoded).filter(|(a, b)| a != b).count() as u64
}

/// Decodes one frame, and counts it if that succeeds.
fn receive<'r>(receiver: &'r mut Receiver, frame: &Frame, sent: &Sent, sample: &mut Sample) -> Result<Received<'r>> {
    let (mut counted, exact) = (*sample, receiver.system().decoder() != DecoderKind::BitLevel);
    let received = receiver.decode_observed(frame, |posteriors, decisions, doubt| {
        counted.information += decisions.len() as f64 * (posteriors.q() as f64).log2() - posteriors.entropy();
        counted.inner_errors += differences(&sent.block, decisions);
        counted.doubt += doubt;
        if !exact {
            let q = posteriors.q() as f64;
            let gain = |(row, &symbol): (&[f32], &Symbol)| (q * f64::from(row[usize::from(symbol)]).max(1e-12)).log2();
            *counted.achieved.get_or_insert(0.0) += posteriors.rows().zip(&sent.block).map(gain).sum::<f64>();
        }
    })?;
    let errors = differences(&sent.message, received.message);
    counted.frames += 1;
    counted.symbol_errors += errors;
    counted.frame_errors += u64::from(errors > 0);
    counted.undetected += u64::from(errors > 0 && received.converged == Some(true));
    counted.passes += received.passes as u64;
    *sample = counted;
    Ok(received)
}

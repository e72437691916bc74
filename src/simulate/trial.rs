//! One independent unit of a simulation, from random message to counted errors.

use std::collections::VecDeque;
use std::ops::Range;

use super::calibration::Calibration;
use super::counts::Sample;
use super::{Framing, Receiver, Sender, StreamReceiver, Streaming, System};
use crate::channel::Channel;
use crate::code::{Bits, Symbol, TvbCode};
use crate::error::{ErrorKind, Result};
use crate::inner::{Decoded, DecoderKind, Frame, Survey};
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
    sender: Sender,
    receiver: Receiver,
    /// Calibrated for the first stream, and kept for the rest.
    calibration: Option<Calibration>,
    sent: Bits,
    received: Bits,
}

impl Trial {
    pub fn new(system: &System, channel: Channel, seed: u64) -> Self {
        let code = system.code().clone();
        let (system, sender, receiver) = (system.clone(), Sender::new(system), Receiver::new(system));
        Self {
            system,
            code,
            channel,
            seed,
            sender,
            receiver,
            calibration: None,
            sent: Bits::new(),
            received: Bits::new(),
        }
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
        match self.system.framing() {
            Framing::Known => self.run_frame(frames.start),
            Framing::Stream(streaming) => self.run_stream(frames, streaming),
        }
    }

    fn run_frame(&mut self, number: u64) -> Result<Sample> {
        let (sent, mut sample) = (self.send(number, 0)?, Sample::default());
        let mut frame = Frame::new(&self.code, self.channel, self.system.symbols(), &self.received)?;
        let mut given = None;
        if self.system.has_joint_rate() {
            frame = frame.weighed();
            let certain = Probabilities::certain(&sent.block, self.code.q());
            given = self.receiver.inner().decode(&frame.with_priors(&certain)?)?.evidence();
        }
        match self.receiver.inner().decode(&frame) {
            // Only the limit on insertions can make a frame that was really sent look impossible.
            Err(error) if error.kind() == ErrorKind::Undecodable && self.system.decoder() == DecoderKind::BitLevel => {
                let blank = Decoded::blank(self.system.symbols(), self.code.q());
                sent.count_posteriors(blank.posteriors(), &self.system, &mut sample);
                sent.count_message(&vec![0; sent.message.len()], None, 1, &mut sample);
                return Ok(sample);
            }
            outcome => outcome?,
        };
        let observe = |posteriors: &_, decisions: &_, doubt| {
            sent.count_decisions(posteriors, (decisions, doubt), &self.system, &mut sample)
        };
        let received = self.receiver.conclude(&frame, observe)?;
        sent.count_message(received.message, received.converged, received.passes, &mut sample);
        sample.joint = given.zip(received.evidence).map(|(given, alone)| (given - alone) / std::f64::consts::LN_2);
        Ok(sample)
    }

    fn run_stream(&mut self, frames: Range<u64>, streaming: Streaming) -> Result<Sample> {
        let calibration = self.calibration.map_or_else(|| Calibration::new(&self.system, self.channel), Ok)?;
        self.calibration = Some(calibration);
        let mut receiver = StreamReceiver::calibrated(&self.system.with_code(&self.code), self.channel, calibration)?;
        if streaming.acquire {
            // The stream is preceded by noise of any length within the receiver's reach.
            let rng = &mut random::generator(self.seed, Purpose::Offset, frames.start);
            let length = random::below(rng, streaming.reach_for(self.system.frame_length()));
            receiver
                .push(&(0..length * self.code.alphabet().bits()).map(|_| random::below(rng, 2) == 1).collect::<Bits>());
        }
        let (mut sample, mut in_flight, mut place) = (Sample::default(), VecDeque::<Sent>::new(), 0);
        let counted = frames.end - frames.start;
        self.sender.restart();
        while sample.frames < counted {
            let Some((frame, sent)) = receiver.receive()?.and_then(|frame| Some((frame, in_flight.pop_front()?)))
            else {
                // The stream runs on past the frames that count. Those are numbered apart from every
                // counted frame, so that no two streams share an event.
                let extra = |extra: u64| random::hash(frames.start, Purpose::Channel, extra) | 1 << 63;
                let number = u64::checked_sub(place, counted).map_or(frames.start + place, extra);
                in_flight.push_back(self.send(number, place)?);
                receiver.push(&self.received);
                place += 1;
                continue;
            };
            sent.count_posteriors(frame.first_posteriors(), &self.system, &mut sample);
            let wrong = sent.count_message(&frame.message, frame.converged, frame.passes, &mut sample);
            sample.recovery.bursts.record(wrong);
            sample.recovery.lookahead += frame.lookahead as u64;
            sample.recovery.resynchronisations += u64::from(frame.resynchronised) + u64::from(frame.restart);
            if frame.restart {
                self.sender.restart();
                receiver.expect_chain(place);
            }
        }
        Ok(sample)
    }

    /// Sends frame `number` as frame `place` of its stream.
    fn send(&mut self, number: u64, place: u64) -> Result<Sent> {
        let rng = &mut random::generator(self.seed, Purpose::Message, number);
        let alphabet = self.system.message_alphabet();
        let message: Vec<Symbol> =
            (0..self.system.message_length()).map(|_| random::below(rng, alphabet) as Symbol).collect();
        let block = self.sender.block(&message)?;
        self.code.encode_into(&block, self.system.position(place), &mut self.sent)?;
        self.channel.transmit_into(
            (self.code.alphabet(), &self.sent),
            (self.seed, number),
            &mut self.received,
            |_, _| {},
        )?;
        Ok(Sent { message, block })
    }
}

impl Sent {
    /// Counts the inner decoder's first pass.
    fn count_posteriors(&self, posteriors: &Probabilities, system: &System, sample: &mut Sample) {
        let mut decisions = Vec::new();
        let doubt = posteriors.decide(&mut decisions);
        self.count_decisions(posteriors, (&decisions, doubt), system, sample);
    }

    /// The same, given its decisions and the errors to be expected among them.
    fn count_decisions(
        &self,
        posteriors: &Probabilities,
        (decisions, doubt): (&[Symbol], f64),
        system: &System,
        sample: &mut Sample,
    ) {
        let q = posteriors.q() as f64;
        sample.information += decisions.len() as f64 * q.log2() - posteriors.entropy();
        sample.inner_errors += differences(&self.block, decisions);
        sample.doubt += doubt;
        if system.decoder() == DecoderKind::BitLevel {
            let gain = |(row, &symbol): (&[f32], &Symbol)| (q * f64::from(row[usize::from(symbol)]).max(1e-12)).log2();
            *sample.achieved.get_or_insert(0.0) += posteriors.rows().zip(&self.block).map(gain).sum::<f64>();
        }
    }

    /// Counts the frame, and returns whether its message is wrong.
    fn count_message(&self, message: &[Symbol], converged: Option<bool>, passes: usize, sample: &mut Sample) -> bool {
        let errors = differences(&self.message, message);
        sample.frames += 1;
        sample.symbol_errors += errors;
        sample.frame_errors += u64::from(errors > 0);
        sample.undetected += u64::from(errors > 0 && converged == Some(true));
        sample.passes += passes as u64;
        errors > 0
    }
}

fn differences(sent: &[Symbol], decoded: &[Symbol]) -> u64 {
    sent.iter().zip(decoded).filter(|(a, b)| a != b).count() as u64
}

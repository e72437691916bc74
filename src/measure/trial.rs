//! One independent unit of a simulation, from random message to counted errors.

use std::collections::VecDeque;
use std::ops::Range;

use super::counts::Sample;
use crate::channel::{Channel, ChannelModel, Transmission};
use crate::code::{Bits, Symbol, TvbCode};
use crate::codec::calibration::Calibration;
use crate::codec::{Framing, Receiver, Sender, StreamReceiver, Streaming, System};
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result};
use crate::inner::{Alternatives, Decoded, DecoderKind, Frame};
use crate::parallel::Clock;
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// What was sent in one frame.
struct Sent {
    message: Vec<Symbol>,
    block: Vec<Symbol>,
}

/// A stream under way.
struct Streamed {
    receiver: StreamReceiver,
    /// The frames that count, and the position of the first.
    frames: Range<u64>,
    position: u64,
    /// The number of frames sent, and those of them that are not yet delivered.
    sent: u64,
    in_flight: VecDeque<Sent>,
    sample: Sample,
}

impl Streamed {
    /// The number of the next frame to send. The stream runs on past the frames that count. Those are
    /// numbered apart from every counted frame, so that no two streams share an event.
    fn next_number(&self) -> u64 {
        match self.sent.checked_sub(self.frames.end - self.frames.start) {
            Some(extra) => random::hash(self.frames.start, Purpose::Channel, extra) | 1 << 63,
            None => self.frames.start + self.sent,
        }
    }
}

/// Runs one unit for each trial: a frame, or a stream. Streams go side by side, so that all have the
/// same frames if `clock` cuts them short.
pub(super) fn run_unit(
    trials: &mut [Trial],
    frames: Range<u64>,
    clock: Clock,
) -> Result<Vec<Sample>> {
    let mut streams = Vec::new();
    for trial in &mut *trials {
        if let Framing::Stream(streaming) = trial.system.framing() {
            streams.push(trial.start_stream(frames.clone(), streaming)?);
        }
    }
    if streams.is_empty() {
        return trials
            .iter_mut()
            .map(|trial| trial.run_frame(frames.start))
            .collect();
    }
    for _ in frames {
        for (trial, stream) in trials.iter_mut().zip(&mut streams) {
            trial.advance_stream(stream)?;
        }
        if clock.expired() {
            break;
        }
    }
    Ok(streams.into_iter().map(|stream| stream.sample).collect())
}

/// One thread's sender, channel and receiver.
pub(crate) struct Trial {
    system: System,
    /// The inner code with a seed drawn from the simulation's, so that results average over
    /// random sequences and watermarks.
    code: TvbCode,
    channel: Channel,
    seed: u64,
    deadline: Deadline,
    sender: Sender,
    receiver: Receiver,
    /// Calibrated for the first stream, and kept for the rest.
    calibration: Option<Calibration>,
    sent: Bits,
    received: Bits,
}

impl Trial {
    pub fn new(system: &System, channel: Channel, seed: u64, deadline: Deadline) -> Self {
        let code = system.code().clone();
        let (system, sender, receiver) = (
            system.clone(),
            Sender::new(system),
            Receiver::new(system).with_deadline(deadline),
        );
        Self {
            system,
            code,
            channel,
            seed,
            deadline,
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

    /// Sends one frame and fills `alternatives`. Returns the code as it was seeded for that frame.
    pub fn weigh_alternatives(
        &mut self,
        number: u64,
        alternatives: &mut Alternatives,
    ) -> Result<Option<&TvbCode>> {
        self.reseed(number);
        let position = self.position(number);
        self.send(number, position)?;
        let frame = Frame::new(
            &self.code,
            self.channel,
            self.system.symbols(),
            &self.received,
        )?
        .at(position);
        Ok(self
            .receiver
            .inner()
            .weigh_alternatives(&frame, alternatives)
            .then_some(&self.code))
    }

    fn reseed(&mut self, frame: u64) {
        self.code =
            self.code
                .clone()
                .with_seed(random::hash(self.seed, Purpose::SimulatedCode, frame));
    }

    /// Sends and decodes frame `number`, whose boundaries are known.
    pub fn run_frame(&mut self, number: u64) -> Result<Sample> {
        self.reseed(number);
        let position = self.position(number);
        let (sent, mut sample) = (self.send(number, position)?, Sample::default());
        let mut frame = Frame::new(
            &self.code,
            self.channel,
            self.system.symbols(),
            &self.received,
        )?
        .at(position);
        let mut given = None;
        if self.system.has_joint_rate() {
            frame = frame.weighed();
            let certain = Probabilities::certain(&sent.block, self.code.q());
            given = self
                .receiver
                .inner()
                .decode(&frame.with_priors(&certain)?)?
                .evidence();
        }
        match self.receiver.inner().decode(&frame) {
            // Only the limit on insertions can make a frame that was really sent look impossible.
            Err(error)
                if error.kind() == ErrorKind::Undecodable
                    && self.system.decoder() == DecoderKind::BitLevel =>
            {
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
        sent.count_message(
            received.message,
            received.converged,
            received.passes,
            &mut sample,
        );
        sample.joint = given
            .zip(received.evidence)
            .map(|(given, alone)| (given - alone) / std::f64::consts::LN_2);
        Ok(sample)
    }

    /// Starts the stream of the given frames.
    fn start_stream(&mut self, frames: Range<u64>, streaming: Streaming) -> Result<Streamed> {
        self.reseed(frames.start);
        let calibration = match self.calibration {
            Some(calibration) => calibration,
            None => Calibration::measure(&self.system, self.channel, self.deadline)?,
        };
        self.calibration = Some(calibration);
        let position = self.position(frames.start);
        let mut receiver = StreamReceiver::calibrated(
            &self.system.with_code(&self.code),
            self.channel,
            calibration,
        )?
        .starting_at(position)
        .with_deadline(self.deadline);
        if streaming.acquire {
            // The stream is preceded by noise of any length within the receiver's reach.
            let rng = &mut random::generator(self.seed, Purpose::Offset, frames.start);
            let length = random::below(rng, streaming.reach_for(self.system.frame_length()));
            receiver.push(
                &(0..length * self.code.alphabet().bits())
                    .map(|_| random::below(rng, 2) == 1)
                    .collect::<Bits>(),
            );
        }
        self.sender.restart();
        Ok(Streamed {
            receiver,
            frames,
            position,
            sent: 0,
            in_flight: VecDeque::new(),
            sample: Sample::default(),
        })
    }

    /// Sends until the receiver delivers the stream's next frame, and counts that.
    fn advance_stream(&mut self, stream: &mut Streamed) -> Result<()> {
        let (frame, sent) = loop {
            if let Some(frame) = stream.receiver.receive()?
                && let Some(sent) = stream.in_flight.pop_front()
            {
                break (frame, sent);
            }
            let position = stream
                .position
                .wrapping_add(self.system.position(stream.sent));
            stream
                .in_flight
                .push_back(self.send(stream.next_number(), position)?);
            stream.receiver.push(&self.received);
            stream.sent += 1;
        };
        let sample = &mut stream.sample;
        sent.count_posteriors(frame.first_posteriors(), &self.system, sample);
        let wrong = sent.count_message(&frame.message, frame.converged, frame.passes, sample);
        sample.recovery.bursts.record(wrong);
        sample.recovery.lookahead += frame.lookahead as u64;
        sample.recovery.resynchronisations +=
            u64::from(frame.resynchronised) + u64::from(frame.restart);
        if frame.restart {
            self.sender.restart();
            stream.receiver.expect_chain(stream.sent);
        }
        Ok(())
    }

    /// Where frame `number` starts in the code's sequence and watermark, as it does for a [`Sender`].
    pub fn position(&self, number: u64) -> u64 {
        self.code.phase(self.system.position(number))
    }

    /// Sends frame `number` from `position` on.
    fn send(&mut self, number: u64, position: u64) -> Result<Sent> {
        let rng = &mut random::generator(self.seed, Purpose::Message, number);
        let alphabet = self.system.message_alphabet();
        let message: Vec<Symbol> = (0..self.system.message_length())
            .map(|_| random::below(rng, alphabet) as Symbol)
            .collect();
        let block = self.sender.block(&message)?;
        self.code.encode_into(&block, position, &mut self.sent)?;
        let input = Transmission {
            alphabet: self.code.alphabet(),
            sent: &self.sent,
            seed: self.seed,
            frame: number,
        };
        self.channel
            .draw(input, &mut self.received, &mut |_, _| {})?;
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
        // A stream that has slipped is sure of the wrong symbols.
        if system.decoder() == DecoderKind::BitLevel || system.framing() != Framing::Known {
            *sample.achieved.get_or_insert(0.0) += self.information_in(posteriors);
        }
    }

    /// The sum of log2 q and the log2 of the posterior of each symbol that was sent.
    fn information_in(&self, posteriors: &Probabilities) -> f64 {
        let q = posteriors.q();
        let mut sum = 0.0;
        // Sixteen factors cannot underflow, so they share a logarithm.
        for (rows, symbols) in posteriors
            .values()
            .chunks(16 * q)
            .zip(self.block.chunks(16))
        {
            let gain = |(row, &symbol): (&[f32], &Symbol)| {
                q as f64 * f64::from(row[usize::from(symbol)]).max(1e-12)
            };
            sum += rows
                .chunks(q)
                .zip(symbols)
                .map(gain)
                .product::<f64>()
                .log2();
        }
        sum
    }

    /// Counts the frame, and returns whether its message is wrong.
    fn count_message(
        &self,
        message: &[Symbol],
        converged: Option<bool>,
        passes: usize,
        sample: &mut Sample,
    ) -> bool {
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

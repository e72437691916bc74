//! One independent unit of a simulation, from random message to counted errors.

use std::collections::VecDeque;
use std::f64::consts::LN_2;
use std::ops::Range;

use rand::RngExt;

use super::counts::Sample;
use super::reception::{FramePlace, Reception};
use super::scoring::Sent;
use crate::channel::Readout;
use crate::code::{Bits, Symbol, TvbCode};
use crate::codec::calibration::Calibration;
use crate::codec::{Framing, Receiver, Sender, StreamReceiver, Streaming, System};
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result};
use crate::inner::{Alternatives, Decoded, DecoderKind, Frame};
use crate::parallel::Clock;
use crate::probabilities::Probabilities;
use crate::random::{self, Purpose};

/// `code` as one frame sees it. Results thus average over random sequences and watermarks.
pub(super) fn seeded(code: &TvbCode, seed: u64, frame: u64) -> TvbCode {
    code.clone()
        .with_seed(random::hash(seed, Purpose::SimulatedCode, frame))
}

pub(super) fn random_message(length: usize, alphabet: usize, seed: u64, frame: u64) -> Vec<Symbol> {
    let rng = &mut random::generator(seed, Purpose::Message, frame);
    (0..length)
        .map(|_| random::below(rng, alphabet) as Symbol)
        .collect()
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

/// A stream under way.
struct OpenStream {
    receiver: StreamReceiver,
    /// The frames that count, and the position of the first.
    frames: Range<u64>,
    position: u64,
    /// The number of frames sent, and those of them that are not yet delivered.
    sent: u64,
    in_flight: VecDeque<Sent>,
    sample: Sample,
}

impl OpenStream {
    /// The number of the next frame to send. The stream runs on past the frames that count. Those are
    /// numbered apart from every counted frame, so that no two streams share an event.
    fn next_number(&self) -> u64 {
        match self.sent.checked_sub(self.frames.end - self.frames.start) {
            Some(extra) => random::hash(self.frames.start, Purpose::Channel, extra) | 1 << 63,
            None => self.frames.start + self.sent,
        }
    }
}

/// One thread's sender, channel and receiver.
pub(crate) struct Trial {
    system: System,
    /// The inner code, as seeded for the latest frame.
    code: TvbCode,
    reception: Reception,
    seed: u64,
    deadline: Deadline,
    sender: Sender,
    receiver: Receiver,
    /// Measured for the first stream, and kept for the rest.
    calibration: Option<Calibration>,
    /// The share of the inner symbols that the decoder is told.
    known: f64,
}

impl Trial {
    pub fn new(system: &System, readout: Readout, seed: u64, deadline: Deadline) -> Self {
        Self {
            system: system.clone(),
            code: system.code().clone(),
            reception: Reception::new(system.link(readout)),
            seed,
            deadline,
            sender: Sender::new(system),
            receiver: Receiver::new(system).with_deadline(deadline),
            calibration: None,
            known: 0.0,
        }
    }

    /// Lets posteriors be out by a percent, for speed.
    pub fn roughen(&mut self) {
        self.receiver.inner().roughen();
    }

    /// Tells the decoder this share of the inner symbols, as an outer decoder would after some passes.
    pub fn reveal(&mut self, known: f64) {
        self.known = known;
    }

    /// Replaces the inner code by another of the same n and q.
    pub fn set_code(&mut self, code: &TvbCode) {
        self.code = code.clone();
    }

    /// Where frame `number` starts in the code's sequence and watermark, as it does for a [`Sender`].
    pub fn position(&self, number: u64) -> u64 {
        self.code.phase(self.system.position(number))
    }

    /// Sends one read of a whole frame, and fills `alternatives` by the channel's mean. Returns the code as it was seeded for that frame.
    pub fn weigh_alternatives(
        &mut self,
        number: u64,
        alternatives: &mut Alternatives,
    ) -> Result<Option<&TvbCode>> {
        let place = self.start(number);
        let sent = self.compose(number)?;
        let channel = self.reception.link.readout.mean();
        let read = self.reception.read_whole(&self.code, &sent.block, place)?;
        let frame =
            Frame::new(&self.code, channel, self.system.symbols(), read)?.at(place.position);
        let weighed = self
            .receiver
            .inner()
            .weigh_alternatives(&frame, alternatives);
        Ok(weighed.then_some(&self.code))
    }

    /// Sends and decodes frame `number`, whose boundaries are known.
    pub fn run_frame(&mut self, number: u64) -> Result<Sample> {
        let place = self.start(number);
        let sent = self.compose(number)?;
        self.reception.transmit(&self.code, &sent.block, place)?;
        let system = &self.system;
        let mut frame = self
            .reception
            .frame(&self.code, system.symbols())?
            .at(place.position);
        let revealed = (self.known > 0.0).then(|| self.revealed(&sent.block, number));
        if let Some(priors) = &revealed {
            frame = frame.with_priors(priors)?;
        }
        let mut sample = Sample::default();
        let mut evidence_given_message = None;
        if system.has_joint_rate() {
            frame = frame.weighed();
            let certain = Probabilities::certain(&sent.block, self.code.q());
            evidence_given_message = self
                .receiver
                .inner()
                .decode(&frame.with_priors(&certain)?)?
                .evidence();
        }
        if let Err(error) = self
            .receiver
            .inner()
            .decode(&frame.with_paths(system.outer().is_none()))
        {
            // Only the limit on insertions can make a frame that was really sent look impossible.
            if error.kind() != ErrorKind::Undecodable || system.decoder() != DecoderKind::BitLevel {
                return Err(error);
            }
            let blank = Decoded::blank(system.symbols(), self.code.q());
            sent.count_posteriors(blank.posteriors(), system, &mut sample);
            sent.count_message(&vec![0; sent.message.len()], None, 1, &mut sample);
            return Ok(sample);
        }
        let received = self
            .receiver
            .conclude(&frame, |posteriors, decisions, doubt| {
                sent.count_decisions(posteriors, decisions, doubt, system, &mut sample);
            })?;
        sent.count_message(
            received.message,
            received.converged,
            received.passes,
            &mut sample,
        );
        sample.joint = evidence_given_message
            .zip(received.evidence)
            .map(|(given, alone)| (given - alone) / LN_2);
        Ok(sample)
    }

    fn start_stream(&mut self, frames: Range<u64>, streaming: Streaming) -> Result<OpenStream> {
        let position = self.start(frames.start).position;
        let channel = self.reception.link.readout.mean();
        let calibration = match self.calibration {
            Some(calibration) => calibration,
            None => Calibration::measure(&self.system, channel, self.deadline)?,
        };
        self.calibration = Some(calibration);
        let mut receiver =
            StreamReceiver::calibrated(&self.system.with_code(&self.code), channel, calibration)?
                .starting_at(position)
                .with_deadline(self.deadline);
        if streaming.acquire {
            // The stream is preceded by noise of any length within the receiver's reach.
            let rng = &mut random::generator(self.seed, Purpose::Offset, frames.start);
            let letters = random::below(rng, streaming.reach_for(self.system.frame_length()));
            let noise: Bits = (0..letters * self.code.alphabet().bits())
                .map(|_| random::below(rng, 2) == 1)
                .collect();
            receiver.push(&noise);
        }
        self.sender.restart();
        Ok(OpenStream {
            receiver,
            frames,
            position,
            sent: 0,
            in_flight: VecDeque::new(),
            sample: Sample::default(),
        })
    }

    /// Sends until the receiver delivers the stream's next frame, and counts that.
    fn advance_stream(&mut self, stream: &mut OpenStream) -> Result<()> {
        let (frame, sent) = loop {
            if let Some(frame) = stream.receiver.receive()?
                && let Some(sent) = stream.in_flight.pop_front()
            {
                break (frame, sent);
            }
            let place = FramePlace {
                seed: self.seed,
                number: stream.next_number(),
                position: stream
                    .position
                    .wrapping_add(self.system.position(stream.sent)),
            };
            let sent = self.compose(place.number)?;
            stream
                .receiver
                .push(self.reception.read_whole(&self.code, &sent.block, place)?);
            stream.in_flight.push_back(sent);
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

    /// Seeds the code for the unit that starts with frame `number`, and returns that frame's place.
    fn start(&mut self, number: u64) -> FramePlace {
        self.code = seeded(&self.code, self.seed, number);
        FramePlace {
            seed: self.seed,
            number,
            position: self.position(number),
        }
    }

    /// The message of frame `number`, and its inner symbols.
    fn compose(&mut self, number: u64) -> Result<Sent> {
        let message = random_message(
            self.system.message_length(),
            self.system.message_alphabet(),
            self.seed,
            number,
        );
        let block = self.sender.block(&message)?;
        Ok(Sent { message, block })
    }

    /// Priors that are certain of the known share of `block`.
    fn revealed(&self, block: &[Symbol], number: u64) -> Probabilities {
        let rng = &mut random::generator(self.seed, Purpose::Probing, number);
        let mut priors = Probabilities::certain(block, self.code.q());
        for row in priors
            .rows_mut()
            .filter(|_| rng.random::<f64>() >= self.known)
        {
            row.fill(1.0 / row.len() as f32);
        }
        priors
    }
}

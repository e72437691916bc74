//! Decoding a stream that recovers by itself: window extension, and resynchronisation with no feedback.

use std::collections::VecDeque;

use super::bytes::GapSearch;
use super::calibration::Calibration;
use super::sequential_test::{SequentialTest, Synchrony};
use super::{Framing, Receiver, Streaming, System};
use crate::channel::Channel;
use crate::code::{BitsRef, Symbol};
use crate::deadline::Deadline;
use crate::error::{ErrorKind, Result, refuse};
use crate::inner::{BoundaryRule, Decoded, Extension, Letters, Stream};
use crate::outer::ChainDecoder;
use crate::probabilities::Probabilities;

/// One frame of a stream, decoded.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Delivery {
    /// The decoded message, or the best guess at it.
    pub message: Vec<Symbol>,
    /// Whether the outer decoder takes its decision to be right; `None` without an outer code.
    pub converged: Option<bool>,
    /// Whether the decoder was out of step with the stream.
    pub lost: bool,
    /// Whether the boundary is looked for afresh after this frame.
    pub resynchronised: bool,
    /// The look-ahead that it was decoded with.
    pub lookahead: usize,
    /// The passes used.
    pub passes: usize,
    /// The inner decoder's output in the last pass.
    pub inner: Decoded,
    /// Its posteriors in the first pass, if there were more.
    first: Option<Probabilities>,
    /// How well the code explains its bits; `None` if not at all.
    fit: Option<f64>,
    /// Whether a chained code's decoder asks for a new chain.
    pub(crate) restart: bool,
}

impl Delivery {
    fn new(message: Vec<Symbol>, converged: Option<bool>, inner: Decoded) -> Self {
        Self {
            message,
            converged,
            lost: false,
            resynchronised: false,
            lookahead: 0,
            passes: 1,
            inner,
            first: None,
            fit: None,
            restart: false,
        }
    }

    /// Whether the receiver knows that it could not decode the frame.
    pub fn failed(&self) -> bool {
        self.converged.map_or(self.lost, |converged| !converged)
    }

    pub(crate) fn first_posteriors(&self) -> &Probabilities {
        self.first.as_ref().unwrap_or(self.inner.posteriors())
    }
}

/// The receiver of a stream of any length, in constant memory.
///
/// [`push`](Self::push) bits, and take frames from [`receive`](Self::receive) until it has none.
///
/// ```
/// use tvbforge::channel::Channel;
/// use tvbforge::code::TvbCode;
/// use tvbforge::codec::{Sender, StreamReceiver, Streaming, System};
///
/// let code = TvbCode::marker(3, &["0011".parse()?, "1100".parse()?])?;
/// let system = System::new(code, 4)?.streamed(Streaming::default())?;
/// let mut sender = Sender::new(&system);
/// let mut receiver = StreamReceiver::new(&system, Channel::symmetric(0.001)?)?;
/// receiver.push(&sender.encode(&[3, 1, 4, 1])?);
/// receiver.push(&sender.encode(&[5, 2, 6, 5])?);
/// receiver.close();
/// assert_eq!(receiver.receive()?.unwrap().message, [3, 1, 4, 1]);
/// assert_eq!(receiver.receive()?.unwrap().message, [5, 2, 6, 5]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct StreamReceiver {
    system: System,
    streaming: Streaming,
    stream: Stream,
    extension: Extension,
    receiver: Receiver,
    priors: Option<Probabilities>,
    test: SequentialTest,
    /// Only for a file, since nothing else can prove a frame's number.
    gap_search: Option<GapSearch>,
    /// The lost frames in a row.
    lost: usize,
    closed: bool,
    /// A chained code's decoder, and the frames whose blocks it holds.
    chain: Option<Box<dyn ChainDecoder>>,
    waiting: VecDeque<Delivery>,
    /// The number of the inner decoder's next frame, and of the one that will start a new chain.
    number: u64,
    chain_start: u64,
}

impl StreamReceiver {
    /// A receiver for `system`, which must be a stream.
    pub fn new(system: &System, channel: Channel) -> Result<Self> {
        let calibration = Calibration::measure(system, channel, Deadline::NEVER)?;
        Self::calibrated(system, channel, calibration)
    }

    /// As [`StreamReceiver::new`], with a calibration that is already made.
    pub(crate) fn calibrated(
        system: &System,
        channel: Channel,
        calibration: Calibration,
    ) -> Result<Self> {
        let Framing::Stream(mut streaming) = system.framing() else {
            let cause = "the system's frames have known boundaries";
            return refuse(cause, "make it a stream, or use a Receiver");
        };
        let lookahead = streaming.lookahead.limit();
        let mut stream = Stream::new(system.code(), channel, system.symbols(), lookahead)?
            .with_reach(streaming.reach_for(system.frame_length()));
        let mut test = calibration.test;
        if streaming.rule == BoundaryRule::Paper {
            stream = stream.with_rule(streaming.rule)?;
            // This rule starts each frame from a posterior, which spoils the fit.
            streaming.resync = 0;
            test = SequentialTest::default();
        } else {
            stream = stream.with_discount(calibration.discount);
        }
        if streaming.acquire {
            stream = stream.acquiring();
        }
        let mut gap_search = None;
        if system.carries_bytes && streaming.resync > 0 && !system.is_chained() {
            gap_search = Some(GapSearch::new(system, channel)?);
        }
        Ok(Self {
            system: system.clone(),
            streaming,
            stream,
            extension: Extension::new(streaming.lookahead, system.inner_decoder()),
            receiver: Receiver::new(system),
            priors: None,
            test,
            gap_search,
            lost: 0,
            closed: false,
            chain: system
                .outer()
                .and_then(|outer| outer.scheme().chain_decoder()),
            waiting: VecDeque::new(),
            number: 0,
            chain_start: 0,
        })
    }

    /// Gives every frame these priors.
    pub(crate) fn with_priors(self, priors: Option<Probabilities>) -> Self {
        Self { priors, ..self }
    }

    /// Gives up any decoding soon after `deadline`.
    pub(crate) fn with_deadline(mut self, deadline: Deadline) -> Self {
        self.extension = self.extension.with_deadline(deadline);
        self.receiver = self.receiver.with_deadline(deadline);
        self
    }

    /// Sets the position in the stream, in symbols, of the first frame.
    pub(crate) fn starting_at(mut self, position: u64) -> Self {
        self.stream = self.stream.starting_at(position);
        self
    }

    /// Adds received bits.
    pub fn push(&mut self, bits: &BitsRef) {
        self.stream.push(bits);
    }

    /// Adds received letters, some of which may be unknown.
    pub(crate) fn push_letters(&mut self, letters: &Letters) {
        self.stream.push_letters(letters);
    }

    /// Says that the last bit pushed was the last of the last frame.
    pub fn close(&mut self) {
        self.closed = true;
        self.stream.close();
    }

    /// Says that the sender starts a new chain with frame number `frame`.
    pub(crate) fn expect_chain(&mut self, frame: u64) {
        self.chain_start = frame;
    }

    /// The next frame, once enough bits have arrived. A frame that fails is delivered all the same.
    pub fn receive(&mut self) -> Result<Option<Delivery>> {
        loop {
            if let Some(frame) = self.decided(false) {
                return Ok(Some(frame));
            }
            let Some(frame) = self.next_frame()? else {
                return Ok(self.decided(self.closed));
            };
            let Some(chain) = &mut self.chain else {
                return Ok(Some(frame));
            };
            let room = &mut Probabilities::default();
            let input = self
                .system
                .mapping
                .to_outer(frame.inner.extrinsic(), None, room);
            chain.push_block(input, self.number == self.chain_start + 1)?;
            self.waiting.push_back(frame);
        }
    }

    /// The oldest waiting frame, if the chain's decoder can decide it. `closed` says that no more
    /// will join them.
    fn decided(&mut self, closed: bool) -> Option<Delivery> {
        let decision = self.chain.as_mut()?.next_decision(closed)?;
        Some(Delivery {
            message: decision.message.into_iter().map(Symbol::from).collect(),
            converged: Some(decision.reliable),
            restart: decision.resynchronise,
            ..self.waiting.pop_front()?
        })
    }

    /// The next frame of the inner code, through any outer code whose blocks stand alone.
    fn next_frame(&mut self) -> Result<Option<Delivery>> {
        let mut frame = self.decode()?;
        if frame.as_ref().is_some_and(|frame| self.cross_gap(frame)) {
            frame = self.decode()?;
        }
        let Some(mut frame) = frame else {
            return Ok(None);
        };
        match frame.fit {
            Some(_) => self.stream.advance(&frame.inner),
            None => self.stream.skip(),
        }
        self.number += 1;
        frame.lookahead = self.extension.finish();
        let synchrony = self.test.judge(frame.fit, frame.converged == Some(true));
        frame.lost = synchrony == Synchrony::Lost;
        self.lost = if frame.lost { self.lost + 1 } else { 0 };
        frame.resynchronised = (1..=self.lost).contains(&self.streaming.resync);
        if frame.resynchronised {
            self.stream.reacquire();
        } else if synchrony == Synchrony::Trusted {
            self.stream.trust();
        }
        Ok(Some(frame))
    }

    /// If a file's `frame` is out of step and has another number, moves there and returns true.
    fn cross_gap(&mut self, frame: &Delivery) -> bool {
        let Some(search) = &mut self.gap_search else {
            return false;
        };
        search.earn();
        let lookahead = self.streaming.lookahead.limit();
        if frame.converged != Some(true)
            && self.test.log_odds(frame.fit) < 0.0
            && let Some(number) = search.find(&self.stream, lookahead, self.number, &self.test)
        {
            self.number = number;
            self.stream = self
                .stream
                .clone()
                .starting_at(self.system.position(number));
            self.extension.finish();
            return true;
        }
        false
    }

    /// Decodes the next frame. One that the code cannot explain at all comes out blank.
    fn decode(&mut self) -> Result<Option<Delivery>> {
        match self.try_decode() {
            Err(error) if error.kind() == ErrorKind::Undecodable => {
                let system = &self.system;
                let message = vec![0; system.message_length()];
                let converged = system.outer().map(|_| false);
                let blank = Decoded::blank(system.symbols(), system.code().q());
                Ok(Some(Delivery::new(message, converged, blank)))
            }
            outcome => outcome,
        }
    }

    fn try_decode(&mut self) -> Result<Option<Delivery>> {
        let inner = self.receiver.inner();
        let priors = self.priors.as_ref();
        let Some(frame) = self.extension.decode(&self.stream, priors, inner)? else {
            return Ok(None);
        };
        let fit = Some(self.stream.fit(inner.decoded()));
        let first = (self.system.passes() > 1).then(|| inner.decoded().posteriors().clone());
        let received = self.receiver.conclude(&frame, |_, _, _| {})?;
        let message = received.message.to_vec();
        Ok(Some(Delivery {
            passes: received.passes,
            first,
            fit,
            ..Delivery::new(message, received.converged, received.inner.clone())
        }))
    }
}

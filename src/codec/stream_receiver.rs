//! Decoding a stream that recovers by itself: window extension, and resynchronisation with no feedback.

use std::collections::VecDeque;

use super::bytes::GapSearch;
use super::calibration::Calibration;
use super::watchdog::{Step, Watchdog};
use super::{Framing, Receiver, Streaming, System};
use crate::channel::Channel;
use crate::code::{BitsRef, Symbol};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Result};
use crate::inner::{BoundaryRule, Decoded, Extension, Letters, Stream};
use crate::outer::WindowDecoder;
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
    /// Whether a braided code's decoder asks for a new chain.
    pub(crate) restart: bool,
}

impl Delivery {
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
#[derive(Debug, Clone)]
pub struct StreamReceiver {
    system: System,
    streaming: Streaming,
    stream: Stream,
    extension: Extension,
    receiver: Receiver,
    priors: Option<Probabilities>,
    watchdog: Watchdog,
    /// Only for a file, since nothing else can prove a frame's number.
    gap_search: Option<GapSearch>,
    /// The lost frames in a row.
    lost: usize,
    closed: bool,
    /// A braided code's decoder, and the frames whose blocks it holds.
    window: Option<WindowDecoder>,
    waiting: VecDeque<Delivery>,
    /// The frames that the inner decoder has done, and the one that will start a new chain.
    frames: u64,
    chain_start: u64,
}

impl StreamReceiver {
    /// A receiver for `system`, which must be a stream.
    pub fn new(system: &System, channel: Channel) -> Result<Self> {
        Self::calibrated(system, channel, Calibration::new(system, channel)?)
    }

    /// As [`StreamReceiver::new`], with a calibration that is already made.
    pub(crate) fn calibrated(
        system: &System,
        channel: Channel,
        calibration: Calibration,
    ) -> Result<Self> {
        let Calibration {
            discount,
            mut watchdog,
        } = calibration;
        let Framing::Stream(mut streaming) = system.framing() else {
            return Err(Error::input(
                "the system's frames have known boundaries",
                "make it a stream, or use a Receiver",
            ));
        };
        let mut stream = Stream::new(
            system.code(),
            channel,
            system.symbols(),
            streaming.lookahead.limit(),
        )?
        .with_reach(streaming.reach_for(system.frame_length()));
        if streaming.rule == BoundaryRule::Paper {
            // This rule starts each frame from a posterior, which spoils the fit.
            (stream, streaming.resync, watchdog) =
                (stream.with_rule(streaming.rule)?, 0, Watchdog::default());
        } else {
            stream = stream.with_discount(discount);
        }
        let mut gap_search = None;
        if system.carries_bytes() && streaming.resync > 0 && system.braided().is_none() {
            gap_search = Some(GapSearch::new(system, streaming.lookahead.limit())?);
        }
        Ok(Self {
            system: system.clone(),
            streaming,
            stream: if streaming.acquire {
                stream.acquiring()
            } else {
                stream
            },
            extension: Extension::new(streaming.lookahead, system.inner_decoder()),
            receiver: Receiver::new(system),
            priors: None,
            watchdog,
            gap_search,
            lost: 0,
            closed: false,
            window: system.braided().map(WindowDecoder::new),
            waiting: VecDeque::new(),
            frames: 0,
            chain_start: 0,
        })
    }

    /// Gives every frame these priors.
    pub(crate) fn with_priors(self, priors: Option<Probabilities>) -> Self {
        Self { priors, ..self }
    }

    /// Gives up any decoding soon after `deadline`.
    pub(crate) fn with_deadline(self, deadline: Deadline) -> Self {
        let extension = self.extension.with_deadline(deadline);
        Self {
            extension,
            receiver: self.receiver.with_deadline(deadline),
            ..self
        }
    }

    /// Sets the position in the stream, in symbols, of the first frame.
    pub(crate) fn starting_at(self, position: u64) -> Self {
        Self {
            stream: self.stream.starting_at(position),
            ..self
        }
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

    /// Says that the sender starts a new braided chain with frame number `frame`.
    pub(crate) fn expect_chain(&mut self, frame: u64) {
        self.chain_start = frame;
    }

    /// The next frame, once enough bits have arrived. A frame that fails is delivered all the same.
    pub fn receive(&mut self) -> Result<Option<Delivery>> {
        let mut exhausted = false;
        loop {
            if let Some((decision, frame)) = self
                .window
                .as_mut()
                .and_then(WindowDecoder::decide)
                .and_then(|decision| Some((decision, self.waiting.pop_front()?)))
            {
                let message = decision.message.into_iter().map(Symbol::from).collect();
                return Ok(Some(Delivery {
                    message,
                    converged: Some(decision.reliable),
                    restart: decision.resynchronise,
                    ..frame
                }));
            }
            match (
                self.next_frame()?,
                self.window.as_mut().zip(self.system.mapping()),
            ) {
                (Some(frame), Some((window, mapping))) => {
                    let room = &mut Probabilities::default();
                    let bits = mapping
                        .marginalise(frame.inner.extrinsic(), None, room)
                        .rows();
                    window.push(
                        &bits.map(|bit| bit[1] / bit[0]).collect::<Vec<_>>(),
                        self.frames == self.chain_start + 1,
                    )?;
                    self.waiting.push_back(frame);
                }
                (None, Some((window, _)))
                    if self.closed && !std::mem::replace(&mut exhausted, true) =>
                {
                    window.close()
                }
                (frame, _) => return Ok(frame),
            }
        }
    }

    /// The next frame of the inner code, through any outer code whose blocks stand alone.
    fn next_frame(&mut self) -> Result<Option<Delivery>> {
        let (mut frame, fit) = match self.decode_across_gap() {
            Ok(None) => return Ok(None),
            Ok(Some((frame, fit))) => {
                self.stream.advance(&frame.inner);
                (frame, Some(fit))
            }
            Err(error) if error.kind() == ErrorKind::Undecodable => {
                self.stream.skip();
                let blank = Decoded::blank(self.system.symbols(), self.system.code().q());
                (
                    delivery(
                        vec![0; self.system.message_length()],
                        self.system.outer().map(|_| false),
                        1,
                        blank,
                    ),
                    None,
                )
            }
            Err(error) => return Err(error),
        };
        (frame.lookahead, self.frames) = (self.extension.finish(), self.frames + 1);
        let step = self.watchdog.judge(fit, frame.converged == Some(true));
        frame.lost = step == Step::Lost;
        self.lost = if frame.lost { self.lost + 1 } else { 0 };
        frame.resynchronised = (1..=self.lost).contains(&self.streaming.resync);
        if frame.resynchronised {
            self.stream.reacquire();
        } else if step == Step::Trusted {
            self.stream.trust();
        }
        Ok(Some(frame))
    }

    /// As [`Self::decode`], but a file's frame that is out of step is decoded under its true number.
    fn decode_across_gap(&mut self) -> Result<Option<(Delivery, f64)>> {
        let outcome = self.decode();
        let doubted = match &outcome {
            Ok(None) => return outcome,
            Ok(Some((frame, fit))) => frame.converged != Some(true) && self.watchdog.doubts(*fit),
            Err(error) => error.kind() == ErrorKind::Undecodable,
        };
        if let Some(search) = &mut self.gap_search {
            search.earn();
            if doubted && let Some(number) = search.find(&self.stream, self.frames, &self.watchdog)
            {
                self.frames = number;
                self.stream = self
                    .stream
                    .clone()
                    .starting_at(self.system.position(number));
                self.extension.finish();
                return self.decode();
            }
        }
        outcome
    }

    /// Decodes the next frame, and says how well the code explains its bits.
    fn decode(&mut self) -> Result<Option<(Delivery, f64)>> {
        let Some(frame) =
            self.extension
                .decode(&self.stream, self.priors.as_ref(), self.receiver.inner())?
        else {
            return Ok(None);
        };
        let fit = self.stream.fit(self.receiver.inner().decoded());
        let (mut first, several) = (None, self.system.passes() > 1);
        let received = self.receiver.conclude(&frame, |posteriors, _, _| {
            first = several.then(|| posteriors.clone())
        })?;
        let frame = delivery(
            received.message.to_vec(),
            received.converged,
            received.passes,
            received.inner.clone(),
        );
        Ok(Some((Delivery { first, ..frame }, fit)))
    }
}

fn delivery(
    message: Vec<Symbol>,
    converged: Option<bool>,
    passes: usize,
    inner: Decoded,
) -> Delivery {
    Delivery {
        message,
        converged,
        lost: false,
        resynchronised: false,
        lookahead: 0,
        passes,
        inner,
        first: None,
        restart: false,
    }
}

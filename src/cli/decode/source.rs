//! What `decode` reads: lines, or a stream.

use crate::channel::{Channel, ChannelModel, Drift};
use crate::cli::output::CliResult;
use crate::codec::{Delivery, StreamReceiver, System};
use crate::error::{Error, Result};
use crate::formats::bits::{Stop, TextReader};
use crate::inner::Letters;
use crate::probabilities::Probabilities;

/// How many bits of a stream are read at a time.
const PIECE_BITS: usize = 1 << 12;

/// The input, and what is known of how it was sent.
pub(super) struct Source<'a> {
    pub system: &'a System,
    pub model: ChannelModel,
    /// Its mean.
    pub channel: Channel,
    pub priors: Option<Probabilities>,
    pub input: TextReader,
}

impl Source<'_> {
    /// Reads the next line, which may be as long as so many `frames`. Returns false at the end.
    pub fn line(&mut self, letters: &mut Letters, frames: usize) -> Result<bool> {
        let sent = self.system.frame_length();
        let longest = self.longest(sent, frames)?;
        let stop = self.input.letters(letters, longest, false)?;
        if stop == Stop::Limit {
            return Err(self.too_long(longest, sent));
        }
        Ok(stop == Stop::Line)
    }

    /// Far beyond what this channel could make of so many `frames` of `sent` letters, and far short of exhausting memory.
    pub fn longest(&self, sent: usize, frames: usize) -> Result<usize> {
        let drift = Drift::new(self.channel, sent)?;
        Ok(
            frames * (2 * sent + (drift.mean().max(0.0) + 40.0 * drift.deviation()) as usize)
                + 1000,
        )
    }

    /// The refusal of a line that is longer than that.
    pub fn too_long(&self, longest: usize, sent: usize) -> Error {
        let units = self.system.code().alphabet().units();
        let piece = self.system.strand().map_or("frame", |_| "strand");
        let cause = format!("the line has over {longest} {units}, but a {piece} has about {sent}");
        let fix = "check --symbols, or add --stream for frames that run together";
        self.input.locate(Error::input(cause, fix))
    }

    /// A remark on a line whose length is unlikely for a frame.
    pub fn odd_length(&self, letters: &Letters) -> Result<Option<String>> {
        let sent = self.system.frame_length();
        let drift = Drift::new(self.channel, sent)?;
        let alphabet = self.system.code().alphabet();
        let length = letters.count(alphabet);
        let odd =
            (length as f64 - sent as f64 - drift.mean()).abs() > 8.0 * drift.deviation() + 8.0;
        let units = alphabet.units();
        Ok(odd.then(|| {
            format!(
                "its {length} {units} are unlikely for {sent} sent at {}; check the flags",
                self.channel
            )
        }))
    }

    /// Decodes all the input as a stream of `system`, and gives each frame to `take`.
    pub fn stream(
        &mut self,
        system: &System,
        mut take: impl FnMut(Delivery) -> CliResult,
    ) -> CliResult {
        if system
            .braided()
            .is_some_and(|code| code.settings().resync.is_some())
        {
            let cause =
                "a braided code resynchronises through a feedback channel, and a pipe has none";
            return Err(Error::input(cause, "leave resync out of the recipe").into());
        }
        let mut receiver =
            StreamReceiver::new(system, self.channel)?.with_priors(self.priors.take());
        let mut piece = Letters::default();
        let mut stop = Stop::Line;
        while stop != Stop::End {
            stop = self
                .input
                .letters(&mut piece, PIECE_BITS, stop == Stop::Limit)?;
            receiver.push_letters(&piece);
            if stop == Stop::End {
                receiver.close();
            }
            while let Some(frame) = receiver.receive()? {
                take(frame)?;
            }
        }
        Ok(())
    }

    /// The refusal of an input without a frame.
    pub fn empty(&self) -> Error {
        let fix = "give the received bits as 0 and 1, and check --symbols";
        self.input
            .locate(Error::input("the input holds no frame", fix))
    }
}

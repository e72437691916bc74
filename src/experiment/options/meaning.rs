//! What groups of options stand for.

use std::sync::Arc;

use super::Options;
use crate::channel::{AnyChannel, Channel};
use crate::code::{Alphabet, Constraints, Watermark};
use crate::codec::Streaming;
use crate::deadline::{Deadline, GRACE};
use crate::error::{Concerning, Error, Result, refuse};
use crate::formats::alist::Reader;
use crate::formats::watermark::WatermarkSource;
use crate::formats::{Codebook, Import};
use crate::inner::{BoundaryRule, Lookahead};
use crate::key::Key;
use crate::measure::Simulation;
use crate::search::WordSpace;

/// The look-ahead under the paper's rule, which cannot be automatic, when none is given.
const PAPER_LOOKAHEAD: Lookahead = Lookahead::Fixed(50);

impl Options {
    pub(crate) fn has_channel(&self) -> bool {
        [&self.p, &self.pi, &self.pd, &self.ps]
            .iter()
            .any(|list| list.is_some())
    }

    /// The channels of a sweep. Lists run side by side, and a single value goes with every entry.
    pub(crate) fn channels(&self) -> Result<Vec<AnyChannel>> {
        if self.p.is_some() && (self.pi.is_some() || self.pd.is_some()) {
            return refuse(
                "p sets both Pi and Pd, so it cannot stand beside pi or pd",
                "give either p, or pi and pd",
            );
        }
        let p = self.p.as_ref();
        let lists = [
            p.or(self.pi.as_ref()),
            p.or(self.pd.as_ref()),
            self.ps.as_ref(),
        ];
        let mut lengths = lists.iter().flatten().map(|list| list.len());
        let Some(points) = lengths.clone().max() else {
            let fix = format!(
                "give {0}, as in {0} 0.01, or {1} and {2}",
                Key("p"),
                Key("pi"),
                Key("pd")
            );
            return refuse("no channel is given", fix);
        };
        if lengths.any(|length| length != 1 && length != points) {
            return refuse(
                "the channel's lists differ in length",
                "give each of them one value, or the same number of values",
            );
        }
        let mut channels: Vec<AnyChannel> = Vec::new();
        for point in 0..points {
            let [pi, pd, ps] = lists.map(|list| list.map_or(0.0, |list| list[point % list.len()]));
            channels.push(Arc::new(Channel::new(pi, pd, ps)?));
        }
        Ok(channels)
    }

    /// The probabilities of the one channel.
    pub(crate) fn channel(&self) -> Result<Channel> {
        match &self.channels()?[..] {
            [channel] => Ok(channel.weights()),
            _ => refuse(
                "this command takes one channel, not a sweep",
                "give one value for each probability",
            ),
        }
    }

    pub(crate) fn checked_length(&self) -> Result<Option<usize>> {
        if self.length == Some(0) {
            return refuse("length is 0", "give a length above 0").concerning(&["length"]);
        }
        Ok(self.length)
    }

    pub(crate) fn checked_fer(&self) -> Result<Option<f64>> {
        match self.fer {
            Some(fer) if !(fer > 0.0 && fer < 1.0) => {
                let cause = format!("fer is {fer}, which is out of range");
                refuse(cause, "choose a frame error rate between 0 and 1").concerning(&["fer"])
            }
            fer => Ok(fer),
        }
    }

    /// The seed and the limits on frames and errors.
    pub(crate) fn simulation(&self) -> Simulation {
        Simulation::new(self.seed())
            .frames(self.frames)
            .errors(self.errors)
            .stream_frames(self.stream_frames())
    }

    /// How a stream is decoded.
    pub(crate) fn streaming(&self) -> Streaming {
        let rule = self.boundary();
        let usual = if rule == BoundaryRule::Paper {
            PAPER_LOOKAHEAD
        } else {
            Lookahead::default()
        };
        Streaming {
            lookahead: self.lookahead.unwrap_or(usual),
            rule,
            resync: self.resync(),
            reach: self.reach,
            acquire: self.acquire(),
        }
    }

    /// When to give up, for work that starts now.
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::after(self.time.map(|time| time + GRACE))
    }

    pub(crate) fn matrix_reader(&self) -> Reader {
        Reader::new()
            .coefficients(self.coefficients)
            .transposed(self.transpose())
    }

    pub(crate) fn codebook_reader(&self) -> Import {
        Import::new()
            .n(self.n)
            .section(self.section.as_deref())
            .column(self.column.as_deref())
            .one_list(self.one_list == Some(true))
    }

    /// `book` with the sequence and the watermark that are given.
    pub(crate) fn changed(&self, book: Codebook) -> Result<Codebook> {
        let mut code = book.code().clone();
        if let Some(sequence) = &self.sequence {
            code = code.with_sequence(sequence.clone())?;
        }
        if let Some(watermark) = &self.watermark {
            code = code.with_watermark(watermark.load()?);
        }
        Ok(book.with_code(code))
    }

    /// The watermark of a search, once any file that gave it has been read.
    pub(crate) fn known_watermark(&self) -> Watermark {
        match &self.watermark {
            Some(WatermarkSource::Known(watermark)) => watermark.clone(),
            _ => Watermark::None,
        }
    }

    /// What every word must keep to.
    pub(crate) fn constraints(&self) -> Result<Constraints> {
        let mut constraints = Constraints::default();
        if let Some(gc) = &self.gc {
            constraints = constraints.with_gc(*gc.start(), *gc.end())?;
        }
        if let Some(run) = self.max_run {
            constraints = constraints.with_longest_run(run)?;
        }
        for part in self.forbid.iter().flatten() {
            let part = part
                .trim()
                .parse()
                .map_err(|error: Error| error.about("forbid has a fault"))?;
            constraints = constraints.forbidding(part)?;
        }
        Ok(constraints)
    }

    /// The allowed words of `n` letters.
    pub(crate) fn space(&self, n: usize) -> Result<WordSpace> {
        let space = self
            .constraints()
            .and_then(|constraints| WordSpace::new(self.alphabet(), n, constraints));
        space.concerning(&["gc", "max_run", "forbid", "n"])
    }

    /// The name of a design's codebook.
    pub(crate) fn design_name(&self) -> String {
        let by_length = format!("design-{}", self.length.unwrap_or(0));
        self.name.clone().unwrap_or(by_length)
    }

    /// The name of a search's codebook.
    pub(crate) fn codebook_name(&self) -> String {
        let kind = if self.alphabet() == Alphabet::Dna {
            "dna"
        } else {
            "tvb"
        };
        let by_size = format!(
            "{kind}-{}-{}-{}",
            self.n.unwrap_or(1),
            self.q.unwrap_or(1),
            self.order()
        );
        self.name.clone().unwrap_or(by_size)
    }
}

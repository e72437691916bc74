//! What groups of options stand for.

use super::Options;
use crate::code::{Alphabet, Constraints, Watermark};
use crate::codec::Streaming;
use crate::deadline::{Deadline, GRACE};
use crate::error::{Concerning, Error, Result, refuse};
use crate::formats::alist::Reader;
use crate::formats::watermark::WatermarkSource;
use crate::formats::{Codebook, Import};
use crate::inner::{BoundaryRule, Lookahead};
use crate::measure::Simulation;
use crate::search::WordSpace;

/// The look-ahead under the paper's rule, which cannot be automatic, when none is given.
const PAPER_LOOKAHEAD: Lookahead = Lookahead::Fixed(50);

/// The strands in the frame of a design that is given no length.
const USUAL_STRANDS: usize = 20;

impl Options {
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
        Ok(if self.across_words() {
            constraints.across_words()
        } else {
            constraints
        })
    }

    /// The allowed words of `n` letters.
    pub(crate) fn space(&self, n: usize) -> Result<WordSpace> {
        let space = self
            .constraints()
            .and_then(|constraints| WordSpace::new(self.alphabet(), n, constraints));
        space.concerning(&["gc", "max_run", "forbid", "across_words", "n"])
    }

    /// The most letters in a design's frame.
    pub(crate) fn design_length(&self) -> Option<usize> {
        self.length.or(self
            .strand
            .map(|strand| strand.saturating_mul(USUAL_STRANDS)))
    }

    /// The name of a design's codebook.
    pub(crate) fn design_name(&self) -> String {
        let by_length = format!("design-{}", self.design_length().unwrap_or(0));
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

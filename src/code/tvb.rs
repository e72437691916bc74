//! A whole TVB code, and its encoder.

use std::fmt;
use std::sync::Arc;

use super::{Alphabet, Bits, Constituent, Packer, Symbol, Watermark, Word};
use crate::error::{Result, refuse};
use crate::random::{self, Purpose};

/// The rule that picks a constituent for each position of the stream.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Sequence {
    /// Uniform and independent at each position, reproducible from the code's seed.
    #[default]
    Random,
    /// Position i uses constituent i mod M.
    Cyclic,
    /// These constituents, numbered from 0, repeated for as long as the stream lasts.
    Explicit(Arc<[usize]>),
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Random => "random",
            Self::Cyclic => "cyclic",
            Self::Explicit(_) => "explicit",
        })
    }
}

/// What one position of the stream uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub constituent: usize,
    pub watermark: u64,
}

/// An (n, q, M) time-varying block code. Cloning one is cheap.
///
/// ```
/// use tvbforge::code::{Constituent, Sequence, TvbCode};
///
/// let even = Constituent::new(vec!["001".parse()?, "110".parse()?])?;
/// let odd = Constituent::new(vec!["000".parse()?, "111".parse()?])?;
/// let code = TvbCode::new(vec![even, odd], Sequence::Cyclic)?;
/// assert_eq!(code.to_string(), "(3,2,2)");
///
/// // 110 111 001
/// assert_eq!(code.encode(&[1, 1, 0], 0)?.count_ones(), 6);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TvbCode {
    constituents: Arc<[Constituent]>,
    sequence: Sequence,
    watermark: Watermark,
    seed: u64,
}

impl TvbCode {
    /// A code with no watermark and seed 0. All constituents must have one n and one q.
    pub fn new(constituents: Vec<Constituent>, sequence: Sequence) -> Result<Self> {
        let Some(first) = constituents.first() else {
            return refuse("the code has no words", "list at least one constituent");
        };
        first
            .alphabet()
            .check_size(first.n(), first.q(), constituents.len())?;
        for (index, constituent) in constituents.iter().enumerate() {
            Self::check_alike(first, constituent, index)?;
        }
        Self::check_sequence(&sequence, constituents.len())?;
        Ok(Self {
            constituents: constituents.into(),
            sequence,
            watermark: Watermark::None,
            seed: 0,
        })
    }

    /// Refuses a constituent whose size differs from the first one's.
    pub(crate) fn check_alike(
        first: &Constituent,
        other: &Constituent,
        index: usize,
    ) -> Result<()> {
        if other.alphabet() != first.alphabet() {
            let cause = format!(
                "constituent {index} is {}, but constituent 0 is {}",
                other.alphabet(),
                first.alphabet()
            );
            return refuse(cause, "write every word in the same alphabet");
        }
        if other.n() != first.n() {
            return refuse(
                format!(
                    "ragged word lengths: constituent {index} has words of {} {}, but constituent 0 has {}",
                    other.n(),
                    other.alphabet().units(),
                    first.n()
                ),
                "give every word the same length, leading zeros included",
            );
        }
        if other.q() != first.q() {
            return refuse(
                format!(
                    "constituent {index} has {} words, but constituent 0 has {}",
                    other.q(),
                    first.q()
                ),
                "give every constituent the same number of words",
            );
        }
        Ok(())
    }

    /// Replaces the sequence, which may only name constituents that exist.
    pub fn with_sequence(mut self, sequence: Sequence) -> Result<Self> {
        Self::check_sequence(&sequence, self.order())?;
        self.sequence = sequence;
        Ok(self)
    }

    /// Refuses a sequence that a code of this order cannot follow.
    pub(crate) fn check_sequence(sequence: &Sequence, order: usize) -> Result<()> {
        let Sequence::Explicit(list) = sequence else {
            return Ok(());
        };
        let fix = format!("list constituents by number, from 0 to {}", order - 1);
        match list.iter().max() {
            None => refuse("the sequence is empty", fix),
            Some(&last) if last >= order => refuse(
                format!("the sequence names constituent {last}, but the order is {order}"),
                fix,
            ),
            Some(_) => Ok(()),
        }
    }

    /// Replaces the watermark.
    #[must_use]
    pub fn with_watermark(mut self, watermark: Watermark) -> Self {
        self.watermark = watermark;
        self
    }

    /// Replaces the seed of the random sequence and watermark.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The codeword length n.
    pub fn n(&self) -> usize {
        self.constituents[0].n()
    }

    /// The alphabet of the words.
    pub fn alphabet(&self) -> Alphabet {
        self.constituents[0].alphabet()
    }

    /// The bits of a word.
    pub(crate) fn word_bits(&self) -> usize {
        self.n() * self.alphabet().bits()
    }

    /// The number of symbols q.
    pub fn q(&self) -> usize {
        self.constituents[0].q()
    }

    /// The number of constituents M.
    pub fn order(&self) -> usize {
        self.constituents.len()
    }

    /// Message bits per channel bit, or per DNA letter: log2(q) / n.
    pub fn rate(&self) -> f64 {
        (self.q() as f64).log2() / self.n() as f64
    }

    /// The constituents.
    pub fn constituents(&self) -> &[Constituent] {
        &self.constituents
    }

    /// The rule that picks a constituent for each position.
    pub fn sequence(&self) -> &Sequence {
        &self.sequence
    }

    /// The watermark.
    pub fn watermark(&self) -> &Watermark {
        &self.watermark
    }

    /// How the watermark may differ from what its user expects.
    pub(crate) fn watermark_caution(&self) -> Option<String> {
        match (&self.watermark, self.alphabet()) {
            (Watermark::RunLimited(longest), Alphabet::Dna) => Some(format!(
                "the watermark rll:{longest} limits runs of bits, two to a letter; runs:{longest} limits runs of letters"
            )),
            _ => None,
        }
    }

    /// The seed of the random sequence and watermark.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The constituent used at `position`, counted in symbols from the start of the stream.
    pub fn constituent_at(&self, position: u64) -> usize {
        self.slot_finder()(position).constituent
    }

    /// The bits added to the codeword at `position`: all zero without a watermark.
    pub fn watermark_at(&self, position: u64) -> Word {
        Word::masked(
            self.alphabet(),
            self.slot_finder()(position).watermark,
            self.n(),
        )
    }

    /// What each position uses, from `position` on.
    #[inline]
    pub(crate) fn slots(&self, position: u64) -> impl Iterator<Item = Slot> {
        (0..)
            .map(move |offset| position.wrapping_add(offset))
            .map(self.slot_finder())
    }

    #[inline]
    fn slot_finder(&self) -> impl Fn(u64) -> Slot {
        let order = self.order();
        let sequence = random::hasher(self.seed, Purpose::Sequence);
        move |position| Slot {
            constituent: match &self.sequence {
                Sequence::Random => random::scale(sequence(position), order),
                Sequence::Cyclic => (position % order as u64) as usize,
                Sequence::Explicit(list) => list[(position % list.len() as u64) as usize],
            },
            watermark: match self.watermark {
                Watermark::None => 0,
                ref watermark => watermark.at(self.seed, position, self.alphabet(), self.n()),
            },
        }
    }

    /// The word sent in `slot` for a symbol below q.
    #[inline]
    pub(crate) fn word(&self, slot: Slot, symbol: usize) -> Word {
        let word = self.constituents[slot.constituent].words()[symbol];
        word.with_value(word.packed() ^ slot.watermark)
    }

    /// Encodes `message`, whose first symbol stands at `position` in the stream.
    pub fn encode(&self, message: &[Symbol], position: u64) -> Result<Bits> {
        let mut bits = Bits::new();
        self.encode_into(message, position, &mut bits)?;
        Ok(bits)
    }

    /// As [`TvbCode::encode`], reusing the memory of `bits`.
    pub(crate) fn encode_into(
        &self,
        message: &[Symbol],
        position: u64,
        bits: &mut Bits,
    ) -> Result<()> {
        let width = self.word_bits();
        let q = self.q();
        if let Some(symbol) = message.iter().find(|&&symbol| usize::from(symbol) >= q) {
            return refuse(
                format!("symbol {symbol} is out of range for q = {q}"),
                format!("use symbols from 0 to {}", q - 1),
            );
        }
        let mut packer = Packer::reusing(bits);
        for (&symbol, slot) in message.iter().zip(self.slots(position)) {
            let first_lowest =
                self.word(slot, usize::from(symbol)).packed().reverse_bits() >> (64 - width);
            // A machine word may have only 32 bits.
            packer.push(first_lowest as u32 as usize, width.min(32));
            if width > 32 {
                packer.push((first_lowest >> 32) as usize, width - 32);
            }
        }
        *bits = packer.finish();
        Ok(())
    }
}

impl fmt::Display for TvbCode {
    /// The size, as papers write it: `(n,q,M)`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({},{},{})", self.n(), self.q(), self.order())
    }
}

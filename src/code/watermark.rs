//! Watermarks (Davey and MacKay, sections IV and VII-B).

use std::fmt;
use std::num::NonZeroU16;
use std::sync::Arc;

use super::{Alphabet, Bits, BitsRef};
use crate::error::{Result, check_range};
use crate::random::{self, Purpose};

/// The longest watermark that is given bit by bit.
pub const MAX_WATERMARK_BITS: usize = 1_000_000;

/// The bits added to each codeword, modulo 2.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Watermark {
    /// Nothing is added.
    #[default]
    None,
    /// Uniform and independent bits, reproducible from the code's seed.
    Random,
    /// Random bits, except that a run is ended when it reaches this length.
    RunLimited(NonZeroU16),
    /// Bit t is the parity of the number of ones in t.
    ThueMorse,
    /// The given bits, repeated for as long as the stream lasts.
    Repeated(Period),
    /// Random letters, except that a run of one letter is ended when it reaches this length.
    /// [`Watermark::RunLimited`] counts bits, of which a DNA letter has two.
    LetterRuns(NonZeroU16),
}

/// One period of a watermark: from 1 to [`MAX_WATERMARK_BITS`] bits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Period(Arc<Bits>);

impl Period {
    /// The bits, in the order they are added.
    pub fn bits(&self) -> &BitsRef {
        &self.0
    }
}

impl From<bool> for Watermark {
    /// A random watermark, or none.
    fn from(random: bool) -> Self {
        if random { Self::Random } else { Self::None }
    }
}

impl Watermark {
    /// The watermark that repeats `bits`.
    pub fn repeating(bits: Bits) -> Result<Self> {
        check_range(
            "the number of bits in the watermark",
            bits.len(),
            1..=MAX_WATERMARK_BITS,
        )?;
        Ok(Self::Repeated(Period(Arc::new(bits))))
    }

    /// Whether it is neither absent nor plainly random, which is all that some formats can say.
    pub(crate) fn is_patterned(&self) -> bool {
        !matches!(self, Self::None | Self::Random)
    }

    /// The bits for the word of `n` letters at `position`, the first on top.
    pub(super) fn at(&self, seed: u64, position: u64, alphabet: Alphabet, n: usize) -> u64 {
        let width = n * alphabet.bits();
        let first = u128::from(position) * width as u128;
        let gather = |bit: &mut dyn FnMut(u128) -> bool| {
            (first..first + width as u128).fold(0, |value: u64, t| value << 1 | u64::from(bit(t)))
        };
        match self {
            Self::None => 0,
            Self::Random => {
                random::hash(seed, Purpose::Watermark, position) & u64::MAX >> (64 - width)
            }
            Self::LetterRuns(longest) if alphabet == Alphabet::Dna => {
                let letters = (first / 2..)
                    .take(n)
                    .map(|t| limited_letter(seed, longest.get(), t as u64));
                letters.fold(0, |value, letter| value << 2 | letter)
            }
            Self::RunLimited(longest) | Self::LetterRuns(longest) => match longest.get() {
                1 => gather(&mut |t| t % 2 == 1),
                longest => gather(&mut run_limited(seed, longest, first)),
            },
            Self::ThueMorse => gather(&mut |t| t.count_ones() % 2 == 1),
            Self::Repeated(Period(bits)) => {
                gather(&mut |t| bits[(t % bits.len() as u128) as usize])
            }
        }
    }
}

/// Gives bits `first`, `first + 1` and so on of a watermark whose runs stop at `longest`, at least 2.
///
/// Whatever came before, the draws 010 and 101 end in a run of one. So the sequence can be taken up
/// from the last of those, and not from the start of the stream.
fn run_limited(seed: u64, longest: u16, first: u128) -> impl FnMut(u128) -> bool {
    let hash = random::hasher(seed, Purpose::Watermark);
    let drawn = move |t: u128| hash((t / 64) as u64) >> (t % 64) & 1 == 1;
    let alternates = |&t: &u128| drawn(t) != drawn(t - 1) && drawn(t) == drawn(t - 2);
    let from = (2..first).rev().find(alternates).unwrap_or(0);
    let mut last = false;
    let mut run = 0;
    let mut next = move |t: u128| {
        let bit = if run == longest { !last } else { drawn(t) };
        run = if bit == last { run + 1 } else { 1 };
        last = bit;
        bit
    };
    for t in from..first {
        next(t);
    }
    next
}

/// Letter `t` of a DNA watermark whose runs stop at `longest`.
///
/// Within a run of equal draws, every letter that would make the run too long is replaced. Its
/// replacement differs from the draws on both sides, so it depends on nothing before that run.
fn limited_letter(seed: u64, longest: u16, t: u64) -> u64 {
    let hash = random::hasher(seed, Purpose::Watermark);
    let drawn = |t: u64| hash(t) & 3;
    let letter = drawn(t);
    let equal_before = (0..t)
        .rev()
        .take_while(|&earlier| drawn(earlier) == letter)
        .count();
    if (equal_before + 1) % (usize::from(longest) + 1) != 0 {
        return letter;
    }
    let next = drawn(t.wrapping_add(1));
    let mut others = vec![0, 1, 2, 3];
    others.retain(|&other| other != letter && other != next);
    others[random::scale(hash(t), others.len())]
}

impl fmt::Display for Watermark {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::None => f.write_str("no watermark"),
            Self::Random => f.write_str("random watermark"),
            Self::RunLimited(longest) => write!(f, "watermark with runs of up to {longest}"),
            Self::LetterRuns(longest) => {
                write!(f, "watermark with runs of up to {longest} letters")
            }
            Self::ThueMorse => f.write_str("Thue-Morse watermark"),
            Self::Repeated(period) => {
                write!(f, "watermark of {} repeated bits", period.bits().len())
            }
        }
    }
}

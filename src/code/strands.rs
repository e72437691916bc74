//! A frame as strands of one length.

use super::{Bits, Symbol, TvbCode};
use crate::error::Result;
use crate::random::{self, Purpose};

/// Where the symbols of a frame lie in its strands.
///
/// Each strand holds as many whole words as fit. The letters after them, and the rest of the last
/// strand, are the words of known symbols, cut off at the strand's end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StrandLayout {
    n: usize,
    symbols: usize,
    /// Those of one strand, at least n.
    letters: usize,
}

impl StrandLayout {
    /// Without a length for the `strand`, the frame is one.
    pub fn new(n: usize, symbols: usize, strand: Option<usize>) -> Self {
        let letters = strand.unwrap_or(n * symbols).max(n);
        Self {
            n,
            symbols,
            letters,
        }
    }

    pub fn symbols(self) -> usize {
        self.symbols
    }

    /// The letters in each strand.
    pub fn letters(self) -> usize {
        self.letters
    }

    pub fn strands(self) -> usize {
        self.symbols.div_ceil(self.letters / self.n)
    }

    /// The positions of the code's sequence that each strand takes.
    pub fn slots(self) -> usize {
        self.letters.div_ceil(self.n)
    }

    /// Whether the frame is one strand with nothing added.
    pub fn is_whole(self) -> bool {
        self.letters == self.n * self.symbols
    }

    /// Which of the frame's symbols a slot of a strand carries, if any.
    pub fn carried(self, strand: usize, slot: usize) -> Option<usize> {
        let words = self.letters / self.n;
        Some(strand * words + slot).filter(|&index| slot < words && index < self.symbols)
    }

    /// Where a strand starts in the code's sequence, if its frame starts at `position`.
    pub fn start(self, strand: usize, position: u64) -> u64 {
        position.wrapping_add((strand * self.slots()) as u64)
    }

    /// The known symbol at a position that carries none of the frame's.
    pub fn filler(code: &TvbCode, position: u64) -> Symbol {
        random::scale(random::hash(0, Purpose::Filler, position), code.q()) as Symbol
    }

    /// Replaces `bits` with one strand of the frame that sends `block` from `position` on.
    pub fn encode(
        self,
        code: &TvbCode,
        block: &[Symbol],
        strand: usize,
        position: u64,
        bits: &mut Bits,
    ) -> Result<()> {
        if self.is_whole() {
            return code.encode_into(block, position, bits);
        }
        let start = self.start(strand, position);
        let symbol = |slot: usize| match self.carried(strand, slot) {
            Some(index) => block[index],
            None => Self::filler(code, start.wrapping_add(slot as u64)),
        };
        let symbols: Vec<Symbol> = (0..self.slots()).map(symbol).collect();
        code.encode_into(&symbols, start, bits)?;
        bits.truncate(self.letters * code.alphabet().bits());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_symbol_has_one_whole_slot() {
        let layout = StrandLayout::new(4, 5, Some(10));
        assert_eq!((layout.strands(), layout.slots()), (3, 3));
        let carried = |strand| [0, 1, 2].map(|slot| layout.carried(strand, slot));
        assert_eq!(carried(1), [Some(2), Some(3), None]);
        assert_eq!(carried(2), [Some(4), None, None]);
    }
}

//! Appending to [`Bits`] a machine word at a time, which is several times faster than by slices.

use super::Bits;

const WORD: usize = usize::BITS as usize;

/// Bits being written.
pub(crate) struct Packer {
    words: Vec<usize>,
    /// The bits that do not yet fill a word, and their number.
    pending: u128,
    count: usize,
}

impl Packer {
    /// Starts empty, in the memory of `bits`.
    pub fn reusing(bits: &mut Bits) -> Self {
        let mut words = std::mem::take(bits).into_vec();
        words.clear();
        Self {
            words,
            pending: 0,
            count: 0,
        }
    }

    /// Appends the `count` bits of `value`, lowest first. They must fit a word.
    #[inline]
    pub fn push(&mut self, value: usize, count: usize) {
        self.pending |= (value as u128) << (self.count % WORD);
        self.count += count;
        if self.count >= WORD {
            self.words.push(self.pending as usize);
            self.pending >>= WORD;
            self.count -= WORD;
        }
    }

    /// Appends the bits in `range` of `words`.
    #[inline]
    pub fn copy(&mut self, words: &[usize], mut range: std::ops::Range<usize>) {
        while !range.is_empty() {
            let offset = range.start % WORD;
            let count = range.len().min(WORD - offset);
            self.push(
                words[range.start / WORD] >> offset & usize::MAX >> (WORD - count),
                count,
            );
            range.start += count;
        }
    }

    pub fn finish(mut self) -> Bits {
        let len = self.words.len() * WORD + self.count;
        self.words.push(self.pending as usize);
        let mut bits = Bits::from_vec(self.words);
        bits.truncate(len);
        bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_what_slices_do() {
        let source: Bits = (0..300u32)
            .map(|place| place.count_ones() % 2 == 1)
            .collect();
        let mut packer = Packer::reusing(&mut source.clone());
        let mut expected = Bits::new();
        for range in [0..1, 5..5, 3..70, 64..128, 60..299] {
            packer.copy(source.as_raw_slice(), range.clone());
            expected.extend_from_bitslice(&source[range]);
        }
        assert_eq!(packer.finish(), expected);
    }
}

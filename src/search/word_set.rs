//! Sets of numbered words, as one bit for each.

/// Words are handled in blocks of this many, the bits of one mask.
pub(super) const BLOCK: usize = 64;

/// A set that is `W` blocks long. Only innermost loops use it, since they are compiled for each width.
pub(super) type WordSet<const W: usize> = [u64; W];

/// The blocks of a [`WordSet`] for up to 4,096 words.
pub(super) fn width_for(words: usize) -> usize {
    match words.div_ceil(BLOCK).next_power_of_two() {
        width @ ..=16 => width,
        _ => 64,
    }
}

/// Evaluates an expression with a result of [`width_for`] as a constant.
macro_rules! for_width {
    ($width:expr, $name:ident => $body:expr) => {
        for_width!($width, $name => $body, 1 2 4 8 16 64)
    };
    ($width:expr, $name:ident => $body:expr, $($known:literal)*) => {
        match $width {
            $($known => {
                const $name: usize = $known;
                $body
            })*
            _ => unreachable!("width_for gives no other width"),
        }
    };
}
pub(super) use for_width;

#[inline(always)]
pub(super) fn contains(set: &[u64], word: usize) -> bool {
    set[word / BLOCK] >> (word % BLOCK) & 1 == 1
}

#[inline(always)]
pub(super) fn insert(set: &mut [u64], word: usize) {
    set[word / BLOCK] |= 1 << (word % BLOCK);
}

#[inline(always)]
pub(super) fn remove(set: &mut [u64], word: usize) {
    set[word / BLOCK] &= !(1 << (word % BLOCK));
}

/// The set of the first `count` words.
pub(super) fn full(count: usize) -> Vec<u64> {
    let firsts = (0..count).step_by(BLOCK);
    firsts
        .map(|first| u64::MAX >> BLOCK.saturating_sub(count - first))
        .collect()
}

/// The members, in order.
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    let mut blocks = 0;
    let mut left = 0u64;
    std::iter::from_fn(move || {
        while left == 0 {
            left = *set.get(blocks)?;
            blocks += 1;
        }
        let bit = left.trailing_zeros() as usize;
        left &= left - 1;
        Some((blocks - 1) * BLOCK + bit)
    })
}

#[inline(always)]
pub(super) fn both<const W: usize>(a: &WordSet<W>, b: &WordSet<W>) -> WordSet<W> {
    std::array::from_fn(|block| a[block] & b[block])
}

#[inline(always)]
pub(super) fn without<const W: usize>(a: &WordSet<W>, b: &WordSet<W>) -> WordSet<W> {
    std::array::from_fn(|block| a[block] & !b[block])
}

#[inline(always)]
pub(super) fn is_empty<const W: usize>(set: &WordSet<W>) -> bool {
    set.iter().fold(0, |any, block| any | block) == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_what_was_left_in() {
        for count in [0, 1, 63, 64, 65, 200] {
            let mut set = full(count);
            for word in (0..count).filter(|word| word % 70 != 0) {
                remove(&mut set, word);
            }
            assert!(members(&set).eq((0..count).step_by(70)), "{count}");
        }
    }

    #[test]
    fn every_number_of_words_has_a_width_that_holds_it() {
        for words in 1..=crate::search::MAX_EXHAUSTIVE_WORDS {
            assert!(for_width!(width_for(words), W => W * BLOCK) >= words);
        }
    }
}

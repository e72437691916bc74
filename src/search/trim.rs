//! Cutting a larger code down to the size that a search wants.

use crate::code::Word;
use crate::distance::SpectrumKind;

/// `q` of the distinct `words`, left by dropping each time the one that adds most to the spectrum.
pub(super) fn trimmed(words: &[Word], q: usize, kind: SpectrumKind) -> Vec<Word> {
    let share = |&word: &Word| {
        let mut share = vec![0u64; word.n() + 1];
        words.iter().map(|&other| kind.measure(word, other)).for_each(|(distance, count)| share[distance] += count);
        (share, word)
    };
    let mut kept: Vec<(Vec<u64>, Word)> = words.iter().map(share).collect();
    while kept.len() > q {
        let (_, dropped) = kept.swap_remove((0..kept.len()).max_by_key(|&index| &kept[index]).unwrap_or(0));
        for (share, word) in &mut kept {
            let (distance, count) = kind.measure(*word, dropped);
            share[distance] -= count;
        }
    }
    kept.into_iter().map(|(_, word)| word).collect()
}

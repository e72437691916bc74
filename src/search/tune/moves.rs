//! Changes to a code, and codes to start from. Every one keeps the minimum distance and the constraints.

use super::hints::Swap;
use crate::code::{Alphabet, Constituent, Constraints, Sequence, TvbCode, Word};
use crate::distance::levenshtein;
use crate::random::{Generator, below};
use crate::search::symmetry::Symmetry;

/// The most words whose swaps are estimated at a time, and the most estimates in all.
const SURVEYED: usize = 1024;
const ESTIMATES: usize = 1 << 24;

/// About the period of the explicit sequences: long beside any slip that a decoder could make.
const PERIOD: usize = 120;

pub(super) struct Moves<'a> {
    /// The code that gives the size, the watermark and, unless it is free, the sequence.
    pub model: &'a TvbCode,
    pub shortlist: &'a [Constituent],
    pub min_distance: usize,
    pub constraints: &'a Constraints,
    pub free_sequence: bool,
}

impl Moves<'_> {
    fn any_word(&self, rng: &mut Generator) -> Word {
        // A word that is still not allowed after a few tries is refused where it would be used.
        let mut draws = (0..32).map(|_| self.word(rand::Rng::next_u32(rng)));
        draws
            .find(|&word| self.constraints.allows(word))
            .unwrap_or(self.word(0))
    }

    fn word(&self, value: u32) -> Word {
        Word::masked(self.model.alphabet(), value.into(), self.model.n())
    }

    /// What to add to a word to change one of its letters.
    fn any_change(&self, rng: &mut Generator) -> u32 {
        let (alphabet, place) = (self.model.alphabet(), below(rng, self.model.n()));
        (if alphabet == Alphabet::Binary {
            1
        } else {
            1 + below(rng, 3) as u32
        }) << (place * alphabet.bits())
    }

    /// The complement, or for DNA any renaming of the letters.
    fn any_renaming(&self, rng: &mut Generator) -> impl Fn(Word) -> Word + use<> {
        let all: Vec<Symmetry> = Symmetry::all(self.model.alphabet()).step_by(2).collect();
        let chosen = all[if all.len() == 2 {
            1
        } else {
            1 + below(rng, all.len() - 1)
        }];
        move |word| chosen.apply(word)
    }

    /// Whether `word` can stand in the place of `symbol`.
    pub fn allows(&self, words: &[Word], symbol: usize, word: Word) -> bool {
        let apart = |(other, &kept): (usize, &Word)| {
            other == symbol || levenshtein(word, kept) >= self.min_distance
        };
        self.constraints.allows(word)
            && !words.contains(&word)
            && (self.min_distance == 1 || words.iter().enumerate().all(apart))
    }

    /// The words as a constituent, if they keep the minimum distance and the constraints.
    pub fn checked(&self, words: Vec<Word>) -> Option<Constituent> {
        let apart = |(index, &word): (usize, &Word)| {
            words[..index]
                .iter()
                .all(|&other| levenshtein(word, other) >= self.min_distance)
        };
        let allowed = words.iter().all(|&word| self.constraints.allows(word));
        (allowed && (self.min_distance == 1 || words.iter().enumerate().all(apart)))
            .then(|| Constituent::new(words).ok())?
    }

    fn build(&self, constituents: Vec<Constituent>, sequence: &Sequence) -> Option<TvbCode> {
        Some(
            TvbCode::new(constituents, sequence.clone())
                .ok()?
                .with_watermark(self.model.watermark().clone()),
        )
    }

    /// `code` after those of the swaps that are allowed, if any is.
    pub fn swapped(&self, code: &TvbCode, swaps: &[Swap]) -> Option<TvbCode> {
        let mut constituents = code.constituents().to_vec();
        for &Swap {
            constituent,
            symbol,
            word,
        } in swaps
        {
            let mut words = constituents[constituent].words().to_vec();
            if self.allows(&words, symbol, word) {
                words[symbol] = word;
                constituents[constituent] = Constituent::new(words).ok()?;
            }
        }
        (constituents != code.constituents()).then(|| self.build(constituents, code.sequence()))?
    }

    /// The words worth estimating: all of them, or a sample near the code's own and at random.
    pub fn surveyed(&self, code: &TvbCode, rng: &mut Generator) -> Vec<Word> {
        let (width, most) = (
            code.n() * code.alphabet().bits(),
            SURVEYED.min(ESTIMATES / (code.q() * code.order())),
        );
        if width < 32 && 1 << width <= most {
            return (0..1 << width)
                .map(|value| self.word(value))
                .filter(|&word| self.constraints.allows(word))
                .collect();
        }
        (0..most)
            .map(|index| {
                if index % 2 == 0 {
                    self.nudge(code, rng).word
                } else {
                    self.any_word(rng)
                }
            })
            .collect()
    }

    /// A swap of one word for itself with a letter changed.
    pub fn nudge(&self, code: &TvbCode, rng: &mut Generator) -> Swap {
        let (constituent, symbol) = (below(rng, code.order()), below(rng, code.q()));
        let value = code.constituents()[constituent].words()[symbol].value() ^ self.any_change(rng);
        Swap {
            constituent,
            symbol,
            word: self.word(value),
        }
    }

    /// `code` with one constituent mirrored, shifted, moved or replaced, or with another sequence.
    pub fn reshaped(&self, code: &TvbCode, rng: &mut Generator) -> Option<TvbCode> {
        let mut constituents = code.constituents().to_vec();
        let (place, other) = (below(rng, code.order()), below(rng, code.order()));
        let mapped = |from: &Constituent, map: &dyn Fn(Word) -> Word| {
            self.checked(from.words().iter().map(|&word| map(word)).collect())
        };
        match below(rng, 10) {
            0 => constituents[place] = mapped(&constituents[place], &self.any_renaming(rng))?,
            1 => constituents[place] = mapped(&constituents[place], &Word::reversal)?,
            2 => {
                constituents[place] =
                    mapped(&constituents[place], &|word| word.complement().reversal())?
            }
            3 => constituents[place] = mapped(&constituents[other], &self.any_renaming(rng))?,
            4 => constituents[place] = mapped(&constituents[other], &Word::reversal)?,
            5 => {
                let change = self.any_change(rng);
                constituents[place] = mapped(&constituents[place], &|word| {
                    self.word(word.value() ^ change)
                })?;
            }
            6 => {
                constituents[place] = self
                    .shortlist
                    .get(below(rng, self.shortlist.len()))?
                    .clone()
            }
            7 if *code.sequence() != Sequence::Random => constituents.swap(place, other),
            _ => {
                return Some(self.build(constituents, &self.any_sequence(rng))?)
                    .filter(|changed| changed.sequence() != code.sequence());
            }
        }
        (constituents != code.constituents()).then(|| self.build(constituents, code.sequence()))?
    }

    /// Random, cyclic, or between the two: a list in which a constituent does not soon come again,
    /// so that a slip by a few words shows, and which has no short period to slip by.
    pub fn any_sequence(&self, rng: &mut Generator) -> Sequence {
        let order = self.model.order();
        if !self.free_sequence || order == 1 {
            return self.model.sequence().clone();
        }
        let (mut list, length) = (vec![0], PERIOD.max(4 * order));
        match below(rng, 8) {
            0 => return Sequence::Random,
            1 => return Sequence::Cyclic,
            2..=4 if order > 2 => {
                let gap = order - 2 - below(rng, (order - 2).div_ceil(2));
                while list.len() < length {
                    let next = below(rng, order);
                    list.extend(
                        Some(next)
                            .filter(|next| !list[list.len().saturating_sub(gap)..].contains(next)),
                    );
                }
            }
            _ => return self.skipping(2 << below(rng, 3), rng),
        }
        Sequence::Explicit(list.into())
    }

    /// Cyclic with a skip about once in `rarity` symbols, so that neighbours can still adapt to each other.
    pub fn skipping(&self, rarity: usize, rng: &mut Generator) -> Sequence {
        let order = self.model.order();
        let mut list = vec![0];
        while list.len() < PERIOD.max(4 * order) || list[list.len() - 1] != order - 1 {
            list.push((list[list.len() - 1] + 1 + usize::from(below(rng, rarity) == 0)) % order);
        }
        Sequence::Explicit(list.into())
    }

    /// `code` knocked out of its local optimum.
    pub fn kicked(&self, code: &TvbCode, rng: &mut Generator) -> TvbCode {
        (0..=below(rng, 2)).fold(code.clone(), |code, _| {
            let constituent = below(rng, code.order());
            let kicked = if below(rng, 2) == 0 {
                self.reshaped(&code, rng)
            } else {
                let swaps: Vec<_> = (0..code.q().div_ceil(2))
                    .map(|_| Swap {
                        constituent,
                        symbol: below(rng, code.q()),
                        word: self.any_word(rng),
                    })
                    .collect();
                self.swapped(&code, &swaps)
            };
            kicked.unwrap_or(code)
        })
    }

    /// A code from the shortlist, of sparse words under random vectors, or of random words.
    pub fn fresh(&self, kind: usize, rng: &mut Generator) -> TvbCode {
        let (n, q) = (self.model.n(), self.model.q());
        let sparse = TvbCode::sparse_over(self.model.alphabet(), n, q).ok();
        let mut constituent = |index: usize| {
            let made = match kind % 3 {
                1 => sparse.as_ref().and_then(|sparse| {
                    self.checked(
                        sparse.modified(&[self.any_word(rng)]).ok()?.constituents()[0]
                            .words()
                            .to_vec(),
                    )
                }),
                2 => {
                    let drawn = rand::seq::index::sample(
                        rng,
                        1 << (n * self.model.alphabet().bits()).min(24),
                        q,
                    );
                    self.checked(drawn.iter().map(|value| self.word(value as u32)).collect())
                }
                _ => None,
            };
            let listed = || {
                self.shortlist
                    .get(below(rng, self.shortlist.len()))
                    .unwrap_or(&self.model.constituents()[index])
                    .clone()
            };
            made.unwrap_or_else(listed)
        };
        let constituents = (0..self.model.order()).map(&mut constituent).collect();
        self.build(constituents, &self.any_sequence(rng))
            .unwrap_or_else(|| self.model.clone())
    }
}

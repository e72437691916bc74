//! What the bit-level decoder takes to have been sent (Davey and MacKay, section V-A).

use super::frame::UNKNOWN;
use crate::channel::Channel;
use crate::code::{Alphabet, Constituent, Slot, TvbCode, Watermark, Word};

/// The probability of receiving each letter when one is transmitted, and last their mean, for an unknown one.
pub(super) type Emission = [f64; 5];

/// The emissions of a word that is known.
pub(super) fn known(word: Word, channel: &Channel) -> impl Iterator<Item = Emission> + use<> {
    let (right, wrong) = channel.outcomes(word.alphabet());
    let mean = 1.0 / word.alphabet().size() as f64;
    word.letters().map(move |sent| {
        let mut emission = [wrong, wrong, wrong, wrong, mean];
        emission[usize::from(sent)] = right;
        emission
    })
}

/// Each bit of a word as independent of the others, with the density that the code gives it.
pub(super) struct Densities {
    /// For each constituent and bit, the emission before the watermark is added.
    emissions: Vec<Vec<Emission>>,
    alphabet: Alphabet,
}

impl Densities {
    /// Under a watermark all bits share the mean density f, which gives the paper's Pf. Without one,
    /// each has its own (section VIII-B), since a marker code would otherwise have nothing to follow.
    pub fn new(code: &TvbCode, channel: &Channel) -> Self {
        let of = |constituent: &Constituent| {
            let mut emissions = vec![Emission::default(); code.n()];
            for &word in constituent.words() {
                emissions
                    .iter_mut()
                    .zip(known(word, channel))
                    .for_each(|(sum, one)| add(sum, &one, code.q()));
            }
            if *code.watermark() != Watermark::None {
                let mut mean = Emission::default();
                emissions
                    .iter()
                    .for_each(|one| add(&mut mean, one, code.n()));
                emissions.fill(mean);
            }
            emissions
        };
        Self {
            emissions: code.constituents().iter().map(of).collect(),
            alphabet: code.alphabet(),
        }
    }

    /// The emissions of the bits in `slot`.
    pub fn at(&self, slot: Slot) -> impl DoubleEndedIterator<Item = Emission> {
        let emissions = &self.emissions[slot.constituent];
        let marks = Word::masked(self.alphabet, slot.watermark, emissions.len()).letters();
        emissions.iter().zip(marks).map(|(emission, mark)| {
            [mark, 1 ^ mark, 2 ^ mark, 3 ^ mark, UNKNOWN]
                .map(|letter| emission[usize::from(letter)])
        })
    }
}

fn add(mean: &mut Emission, one: &Emission, count: usize) {
    mean.iter_mut()
        .zip(one)
        .for_each(|(mean, one)| *mean += one / count as f64);
}

//! The probability of each received letter, given what was sent (Davey and MacKay, section V-A).

use super::frame::Frame;
use crate::channel::Channel;
use crate::channel::UNKNOWN;
use crate::code::{Alphabet, Slot, Watermark, Word};

/// The probability of receiving each letter when one is transmitted, and last their mean, for an unknown one.
pub(super) type Emission = [f64; 5];

/// The emission of each letter of a word that is known.
pub(super) fn emissions(word: Word, channel: Channel) -> impl DoubleEndedIterator<Item = Emission> {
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
    pub fn new(frame: &Frame) -> Self {
        let code = frame.code;
        let mut all = Vec::new();
        for constituent in code.constituents() {
            let mut means = vec![Emission::default(); code.n()];
            for &word in constituent.words() {
                for (mean, emission) in means.iter_mut().zip(emissions(word, frame.channel)) {
                    add_to_mean(mean, emission, code.q());
                }
            }
            if *code.watermark() != Watermark::None {
                let mut mean = Emission::default();
                for &emission in &means {
                    add_to_mean(&mut mean, emission, code.n());
                }
                means.fill(mean);
            }
            all.push(means);
        }
        Self {
            emissions: all,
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

/// Adds one of `count` emissions to their mean.
fn add_to_mean(mean: &mut Emission, emission: Emission, count: usize) {
    for (mean, probability) in mean.iter_mut().zip(emission) {
        *mean += probability / count as f64;
    }
}

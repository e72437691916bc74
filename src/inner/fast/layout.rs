//! A frame, laid out as the lattices read it.

use std::convert::identity;

use bitvec::field::BitField;

use super::lanes::{LANES, PerWord, grouped};
use super::lattice::{Letter, WordGroups};
use crate::code::{Alphabet, Slot, Word};
use crate::inner::frame::Frame;

/// All that does not depend on the thresholds.
#[derive(Debug, Clone, Default)]
pub(super) struct FrameLayout {
    /// The received letters, one to a byte, between two spare ones.
    pub letters: Vec<Letter>,
    slots: Vec<Slot>,
    /// The number of groups that a constituent's words make.
    pub groups: usize,
    /// The words of each constituent, in groups of eight.
    words: Vec<[u32; LANES]>,
    /// Equal priors for each group, with zeros in the unused lanes.
    pub uniform: Vec<PerWord>,
    /// The priors of each symbol, in groups, if there are any.
    priors: Vec<PerWord>,
}

impl FrameLayout {
    pub fn load(&mut self, frame: &Frame) {
        self.load_letters(frame);
        self.slots.clear();
        self.slots.extend(frame.slots());
        let constituents = frame.code.constituents();
        self.words.clear();
        for constituent in constituents {
            self.words.extend(grouped(constituent.words(), Word::value));
        }
        self.groups = frame.code.q().div_ceil(LANES);
        let equal = 1.0 / frame.code.q() as f32;
        self.uniform.clear();
        self.uniform
            .extend(grouped(constituents[0].words(), |_| equal).map(PerWord));
        self.priors.clear();
        if let Some(priors) = frame.priors {
            for row in priors.rows() {
                self.priors.extend(grouped(row, identity).map(PerWord));
            }
        }
    }

    fn load_letters(&mut self, frame: &Frame) {
        use Letter::{One, Three, Two, Unknown, Zero};
        self.letters.clear();
        self.letters.push(Zero);
        for chunk in frame.received.chunks(32) {
            let bits: u32 = chunk.load_le();
            if frame.code.alphabet() == Alphabet::Binary {
                let letter = |place: usize| if bits >> place & 1 == 1 { One } else { Zero };
                self.letters.extend((0..32).map(letter));
            } else {
                // The high bit of a letter comes first, and so lies lower.
                let letter =
                    |place: usize| [Zero, Two, One, Three][bits as usize >> (2 * place) & 3];
                self.letters.extend((0..16).map(letter));
            }
        }
        self.letters.push(Zero);
        for position in frame.unknown.iter_ones() {
            self.letters[position + 1] = Unknown;
        }
    }

    /// The priors of symbol `step`.
    #[inline(always)]
    pub fn priors(&self, step: usize) -> &[PerWord] {
        let start = step * self.groups;
        if start < self.priors.len() {
            &self.priors[start..][..self.groups]
        } else {
            &self.uniform
        }
    }

    /// The words of symbol `step`.
    #[inline(always)]
    pub fn words(&self, step: usize, gain: f32) -> WordGroups<'_> {
        let slot = self.slots[step];
        WordGroups {
            groups: &self.words[slot.constituent * self.groups..],
            watermark: slot.watermark as u32,
            priors: self.priors(step),
            gain,
        }
    }
}

//! The strands of a frame, one after another.

use std::collections::HashMap;

use fearless_simd::Level;

use super::lengths::LengthModel;
use super::prefixes::PrefixTree;
use super::selection::Breadth;
use super::strand::{StrandDecoder, StrandProblem, StrandWord, WordRole};
use super::transitions::Transitions;
use crate::code::{Slot, StrandLayout, Word};
use crate::inner::budget::Timer;
use crate::inner::decoded::Decoded;
use crate::inner::failure::DecodeFailure;
use crate::inner::frame::{ClusteredReads, Frame};
use crate::probabilities::normalise;

/// A strand's likeliest path is worth taking whole if it is right at least this often.
const LIKELY_PATH: f32 = 0.2;

/// It keeps its memory from frame to frame.
#[derive(Debug, Clone)]
pub(in crate::inner) struct BeamDecoder {
    transitions: Option<Transitions>,
    strand: StrandDecoder,
}

impl BeamDecoder {
    pub fn new(level: Level, breadth: Breadth) -> Self {
        Self {
            transitions: None,
            strand: StrandDecoder::new(level, breadth),
        }
    }

    pub fn roughen(&mut self) {
        self.strand.breadth = Breadth::Rough;
    }

    pub fn decode(
        &mut self,
        frame: &Frame,
        reads: ClusteredReads,
        decoded: &mut Decoded,
    ) -> Result<(), DecodeFailure> {
        let code = frame.code;
        let alphabet = code.alphabet();
        let layout = reads.layout;
        self.transitions
            .take_if(|known| !known.is_for(reads.model, alphabet));
        let transitions = self
            .transitions
            .get_or_insert_with(|| Transitions::new(reads.model, alphabet));
        let slots: Vec<Slot> = code
            .slots(frame.position)
            .take(layout.strands() * layout.slots())
            .collect();
        let mut trees = HashMap::new();
        for slot in &slots {
            let constituent = &code.constituents()[slot.constituent];
            trees
                .entry(slot.constituent)
                .or_insert_with(|| PrefixTree::new(constituent));
        }
        let mut timer = Timer::new(frame.deadline);
        let mut evidence = 0.0;
        // The symbols of a strand that is lost keep these equal likelihoods.
        decoded.posteriors.reset(frame.symbols, code.q());
        for (index, (cluster, slots)) in reads
            .clusters
            .iter()
            .zip(slots.chunks(layout.slots()))
            .enumerate()
        {
            if cluster.reads.is_empty() {
                continue;
            }
            let word = |(place, slot): (usize, &Slot)| StrandWord {
                tree: &trees[&slot.constituent],
                role: role(frame, layout, index, place),
            };
            let watermark =
                |slot: &Slot| Word::masked(alphabet, slot.watermark, code.n()).letters();
            let mut offsets: Vec<u8> = slots
                .iter()
                .flat_map(watermark)
                .take(layout.letters())
                .collect();
            for (offset, added) in offsets.iter_mut().zip(&cluster.offset) {
                *offset ^= added;
            }
            let strand = StrandProblem {
                transitions,
                lengths: LengthModel::new(reads.model.mean(), alphabet, cluster.reads.len()),
                cluster,
                n: code.n(),
                words: slots.iter().enumerate().map(word).collect(),
                offsets,
            };
            evidence += self.strand.forward(&strand, &mut timer)?;
            self.strand.backward(&strand, &mut decoded.posteriors);
            if frame.wants_paths {
                let (symbols, probability) = self.strand.likeliest_path(&strand);
                if probability > LIKELY_PATH {
                    decoded.paths.extend(symbols);
                }
            }
        }
        decoded.evidence = frame.wants_evidence.then_some(evidence);
        apply_priors(frame, decoded);
        Ok(())
    }
}

fn role<'a>(frame: &Frame<'a>, layout: StrandLayout, strand: usize, slot: usize) -> WordRole<'a> {
    match layout.carried(strand, slot) {
        Some(symbol) => WordRole::Carries(symbol, frame.prior(symbol)),
        None => {
            let position = layout
                .start(strand, frame.position)
                .wrapping_add(slot as u64);
            WordRole::Filler(StrandLayout::filler(frame.code, position).into())
        }
    }
}

/// Turns the likelihoods in the place of the posteriors into both outputs.
fn apply_priors(frame: &Frame, decoded: &mut Decoded) {
    decoded.posteriors.rows_mut().for_each(normalise);
    let Some(priors) = frame.priors else {
        return;
    };
    decoded.extrinsic.clone_from(&decoded.posteriors);
    for (posteriors, priors) in decoded.posteriors.rows_mut().zip(priors.rows()) {
        for (posterior, prior) in posteriors.iter_mut().zip(priors) {
            *posterior = posterior.max(1e-30) * prior;
        }
        normalise(posteriors);
    }
}

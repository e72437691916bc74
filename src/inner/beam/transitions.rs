//! A channel as the matrices that the kernels multiply by.

use crate::channel::{ChannelModel, Contexts, LetterEvent, MemoryChannel, UNKNOWN};
use crate::code::Alphabet;

/// One weight for each event: match, substitution, deletion and insertion.
pub(super) type EventWeights = [f32; 4];

/// What stands after the last letter of a read.
pub(super) const END: u8 = UNKNOWN + 1;

/// For each sign of a read, a matrix from the event before to the next one. Unused signs keep indexing
/// free of checks.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(super) struct StepMatrices(pub [[EventWeights; 4]; 8]);

#[derive(Debug, Clone)]
pub(super) struct Transitions {
    model: ChannelModel,
    pub contexts: Contexts,
    /// For each context. A received letter is weighted by the size of the alphabet.
    pub forward: Vec<StepMatrices>,
    /// Their transposes.
    pub backward: Vec<StepMatrices>,
}

impl Transitions {
    pub fn new(model: &ChannelModel, alphabet: Alphabet) -> Self {
        let channel = model.tabulated(alphabet);
        let contexts = channel.contexts();
        let forward: Vec<StepMatrices> = (0..contexts.count())
            .map(|context| matrices(&channel, context))
            .collect();
        let transposed = |matrix: [EventWeights; 4]| {
            std::array::from_fn(|event| matrix.map(|before| before[event]))
        };
        let backward = forward
            .iter()
            .map(|step| StepMatrices(step.0.map(transposed)));
        Self {
            model: model.clone(),
            contexts,
            backward: backward.collect(),
            forward,
        }
    }

    pub fn is_for(&self, model: &ChannelModel, alphabet: Alphabet) -> bool {
        let is_same = match (self.model.memory(), model.memory()) {
            (Some(own), Some(other)) => own.is(other),
            _ => self.model == *model,
        };
        is_same && self.contexts.alphabet == alphabet
    }
}

fn matrices(channel: &MemoryChannel, context: usize) -> StepMatrices {
    let table = &channel.tables()[context];
    let sent = channel.contexts().letters(context).pop().unwrap_or(0);
    let mut step = StepMatrices::default();
    for sign in 0..=END {
        let mut emissions = match sign {
            END => [0.0; 4],
            UNKNOWN => [1.0; 4],
            _ => table
                .emissions(sent, sign)
                .map(|emission| emission * channel.alphabet().size() as f64),
        };
        emissions[LetterEvent::Deletion as usize] = 1.0;
        step.0[usize::from(sign)] = table
            .events
            .map(|events| std::array::from_fn(|event| (events[event] * emissions[event]) as f32));
    }
    step
}

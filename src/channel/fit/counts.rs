//! Expected numbers of events, and the channels that they suggest.

use crate::channel::{Channel, Contexts, ErrorTable, LetterEvent, MemoryChannel};
use crate::error::Result;

/// An estimate is drawn towards that of a shorter context, as if that had been seen for so many errors.
const PRIOR_ERRORS: f64 = 12.0;

/// The same for the estimates of single letters, which are drawn towards the textbook channel.
const FIRST_PRIOR_ERRORS: f64 = 0.5;

/// Laid out as an [`ErrorTable`] is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct EventCounts {
    pub events: [[f64; 4]; 4],
    pub substitutes: [f64; 4],
    pub inserted: [f64; 4],
}

impl EventCounts {
    #[inline]
    pub fn add(&mut self, other: &Self) {
        let add = |own: &mut [f64], other: &[f64]| {
            for (own, other) in own.iter_mut().zip(other) {
                *own += other;
            }
        };
        add(self.events.as_flattened_mut(), other.events.as_flattened());
        add(&mut self.substitutes, &other.substitutes);
        add(&mut self.inserted, &other.inserted);
    }

    pub fn sum(all: &[Self]) -> Self {
        let mut sum = Self::default();
        for counts in all {
            sum.add(counts);
        }
        sum
    }

    /// The number of each event, whatever came before it.
    pub fn totals(&self) -> [f64; 4] {
        std::array::from_fn(|event| self.events.iter().map(|row| row[event]).sum())
    }

    /// The likeliest textbook channel. What was never seen counts as a tenth, so that nothing is impossible.
    pub fn independent(&self) -> Result<Channel> {
        Channel::of_counts(self.totals().map(|count| count.max(0.1)))
    }

    /// The table that these counts suggest, beside a `prior` that weighs as much as so many `errors`.
    fn table(&self, prior: &ErrorTable, errors: f64) -> ErrorTable {
        let blend = |counts: [f64; 4], prior: [f64; 4], weight: f64| {
            let total = counts.iter().sum::<f64>() + weight;
            std::array::from_fn(|index| (counts[index] + weight * prior[index]) / total)
        };
        let events = |before: usize| {
            let error_rate = 1.0 - prior.events[before][LetterEvent::Match as usize];
            blend(
                self.events[before],
                prior.events[before],
                errors / error_rate.max(1e-12),
            )
        };
        ErrorTable {
            events: std::array::from_fn(events),
            substitutes: blend(self.substitutes, prior.substitutes, errors),
            inserted: blend(self.inserted, prior.inserted, errors),
        }
    }
}

/// The channel that the `counts` of each of the `contexts` suggest.
pub(super) fn with_memory(
    name: &str,
    contexts: Contexts,
    counts: &[EventCounts],
) -> Result<MemoryChannel> {
    let mut pooled = counts.to_vec();
    for context in (0..counts.len()).rev() {
        if let Some(shorter) = contexts.shortened(context) {
            let longer = pooled[context];
            pooled[shorter].add(&longer);
        }
    }
    let textbook = EventCounts::sum(counts).independent()?;
    let mut tables: Vec<ErrorTable> = Vec::new();
    for (context, pooled) in pooled.iter().enumerate() {
        tables.push(match contexts.shortened(context) {
            Some(shorter) => pooled.table(&tables[shorter], PRIOR_ERRORS),
            None => {
                let prior = ErrorTable::independent(textbook, contexts.alphabet, context as u8);
                pooled.table(&prior, FIRST_PRIOR_ERRORS)
            }
        });
    }
    // The shorter contexts are met only at the start of a strand, which has errors of its own.
    for context in 0..contexts.first(contexts.length) {
        tables[context] = counts[context].table(&tables[context], PRIOR_ERRORS);
    }
    MemoryChannel::new(name, contexts, tables)
}

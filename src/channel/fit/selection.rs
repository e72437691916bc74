//! Fitting models of growing context, and choosing one on strands that none was fitted to.

use rayon::prelude::*;

use super::alignment::{Alignment, first_guess};
use super::counts::{EventCounts, with_memory};
use super::profile::ErrorProfile;
use crate::channel::{Channel, ChannelModel, Contexts, MemoryChannel, RecordedStrand, Recording};
use crate::code::Alphabet;
use crate::error::{Result, refuse};

/// One strand in so many is held out.
const HELD_OUT: usize = 5;

/// The textbook channel has few parameters, so it first settles on about so many letters.
const FIRST_LETTERS: usize = 200_000;
const FIRST_STEPS: usize = 40;

/// The steps for the first context, and for each that starts from the one before.
const STEPS: [usize; 2] = [5, 2];

/// The steps that the chosen model gets on top.
const LAST_STEPS: usize = 3;

/// A longer context must save so many bits a letter. Those of up to `ALWAYS_TRIED` letters are tried even
/// if a shorter one did not.
const LEAST_GAIN: f64 = 0.002;
const ALWAYS_TRIED: usize = 3;

/// The reads are counted in so many parts, in order, so that no sum depends on the number of threads.
const BATCHES: usize = 16;

/// A read with its reference.
type AlignedPair<'a> = (&'a [u8], &'a [u8]);

/// What was learnt from a recording.
#[derive(Debug, Clone)]
pub(crate) struct Fitted {
    pub independent: Channel,
    /// That of the context which was chosen. With none, it is the independent one.
    pub model: ChannelModel,
    /// Each context that was tried, from 0, with its bits a letter on the held-out strands.
    pub scores: Vec<f64>,
    /// Those of `model`, before a last step that takes in the held-out strands too.
    pub bits_per_letter: f64,
    pub profile: ErrorProfile,
    /// The reads that were fitted to, held out, and left out as far from their reference.
    pub trained: usize,
    pub held_out: usize,
    pub far: usize,
}

impl Fitted {
    /// Unless a `context` is given, it is chosen.
    pub fn new(recording: &Recording, name: &str, context: Option<usize>) -> Result<Self> {
        let alphabet = recording.alphabet;
        let (mut training, mut held_out) = split(recording)?;
        let all = training.len() + held_out.len();
        let rough = rough_fit(&training, alphabet)?;
        training = near(training, &rough);
        held_out = near(held_out, &rough);
        if training.is_empty() || held_out.is_empty() {
            let cause = "too few strands have a read that resembles them";
            return refuse(
                cause,
                "give more strands, or check that the files belong together",
            );
        }
        let independent =
            EventCounts::sum(&expected(&training, &rough, rough.contexts())).independent()?;
        let mut latest = MemoryChannel::independent(independent, alphabet);
        let mut scores = vec![score(&held_out, &latest)];
        let step = |channel: &MemoryChannel, length: usize| {
            let contexts = Contexts { alphabet, length };
            with_memory(name, contexts, &expected(&training, channel, contexts))
        };
        let mut best: Option<MemoryChannel> = None;
        for length in 1..=context.unwrap_or(Contexts::MOST_BITS / alphabet.bits()) {
            for _ in 0..STEPS[usize::from(length > 1)] {
                latest = step(&latest, length)?;
            }
            scores.push(score(&held_out, &latest));
            let to_beat = scores[best.as_ref().map_or(0, MemoryChannel::context)];
            if context.is_some() || scores[length] < to_beat - LEAST_GAIN {
                best = Some(latest.clone());
            } else if length >= ALWAYS_TRIED {
                break;
            }
        }
        if let Some(best) = &mut best {
            for _ in 0..LAST_STEPS {
                *best = step(best, best.context())?;
            }
            scores[best.context()] = score(&held_out, best);
            // Once it is scored, the held-out strands have nothing more to tell but their errors.
            let all = [&training[..], &held_out].concat();
            *best = with_memory(
                name,
                best.contexts(),
                &expected(&all, best, best.contexts()),
            )?;
        }
        let bits_per_letter = scores[best.as_ref().map_or(0, MemoryChannel::context)];
        let model = best.map_or(independent.into(), ChannelModel::Memory);
        Ok(Self {
            independent,
            scores,
            bits_per_letter,
            profile: profile(&training, &model.tabulated(alphabet)),
            model,
            trained: training.len(),
            held_out: held_out.len(),
            far: all - training.len() - held_out.len(),
        })
    }
}

fn pairs(strand: &RecordedStrand) -> impl Iterator<Item = AlignedPair<'_>> {
    let reads = strand.reads.iter();
    reads.map(|read| (&strand.reference[..], &read[..]))
}

/// The reads to fit to, and those to hold out. No strand has both.
fn split(recording: &Recording) -> Result<(Vec<AlignedPair<'_>>, Vec<AlignedPair<'_>>)> {
    let mut strands: Vec<&RecordedStrand> = recording.strands.iter().collect();
    strands.retain(|strand| !strand.reads.is_empty());
    if strands.len() < 2 {
        let cause = "fewer than two strands have reads, so none can be held out";
        return refuse(cause, "give more strands with their reads");
    }
    let mut training = Vec::new();
    let mut held_out = Vec::new();
    for (index, strand) in strands.into_iter().enumerate() {
        if index % HELD_OUT == 1 {
            held_out.extend(pairs(strand));
        } else {
            training.extend(pairs(strand));
        }
    }
    Ok((training, held_out))
}

/// The textbook channel of a sample of `pairs`.
fn rough_fit(pairs: &[AlignedPair], alphabet: Alphabet) -> Result<MemoryChannel> {
    let stride = letters(pairs).div_ceil(FIRST_LETTERS).max(1);
    let sample: Vec<AlignedPair> = pairs.iter().copied().step_by(stride).collect();
    let mut channel = first_guess(alphabet);
    for _ in 0..FIRST_STEPS {
        let before = channel.mean();
        let after =
            EventCounts::sum(&expected(&sample, &channel, channel.contexts())).independent()?;
        channel = MemoryChannel::independent(after, alphabet);
        let moved = |p: fn(&Channel) -> f64| (p(&after) - p(&before)).abs();
        if moved(Channel::pi) + moved(Channel::pd) + moved(Channel::ps) < 2e-5 {
            break;
        }
    }
    Ok(channel)
}

fn letters(pairs: &[AlignedPair]) -> usize {
    pairs.iter().map(|(reference, _)| reference.len()).sum()
}

fn bits_of_each(pairs: &[AlignedPair], channel: &MemoryChannel) -> Vec<Option<f64>> {
    let bits = |alignment: &mut Alignment, &(reference, read): &AlignedPair| {
        alignment.bits(channel, reference, read)
    };
    pairs
        .par_iter()
        .map_init(Alignment::default, bits)
        .collect()
}

/// Those of `pairs` whose read is not far from its reference.
fn near<'a>(pairs: Vec<AlignedPair<'a>>, channel: &MemoryChannel) -> Vec<AlignedPair<'a>> {
    let bits = bits_of_each(&pairs, channel);
    let pairs = pairs.into_iter().zip(bits);
    pairs
        .filter_map(|(pair, bits)| bits.and(Some(pair)))
        .collect()
}

/// The bits that the reads take, for each letter of their references. One that `channel` cannot explain
/// is spelt out.
fn score(pairs: &[AlignedPair], channel: &MemoryChannel) -> f64 {
    let mut total = 0.0;
    for (bits, (_, read)) in bits_of_each(pairs, channel).into_iter().zip(pairs) {
        total += bits.unwrap_or((read.len() * channel.alphabet().bits()) as f64);
    }
    total / letters(pairs) as f64
}

/// The events to be expected under `channel` in each of the `contexts`, which may be longer than its own.
fn expected(
    pairs: &[AlignedPair],
    channel: &MemoryChannel,
    contexts: Contexts,
) -> Vec<EventCounts> {
    let count = |batch: &[AlignedPair]| {
        let mut counts = vec![EventCounts::default(); contexts.count()];
        let mut alignment = Alignment::default();
        for &(reference, read) in batch {
            if alignment.bits(channel, reference, read).is_some() {
                let at: Vec<usize> = contexts.along(reference).collect();
                alignment.expect(channel, reference, read, |place, own| {
                    counts[at[place]].add(own)
                });
            }
        }
        counts
    };
    let batches = pairs.par_chunks(pairs.len().div_ceil(BATCHES).max(1));
    let mut sum = vec![EventCounts::default(); contexts.count()];
    for batch in batches.map(count).collect::<Vec<_>>() {
        for (sum, counts) in sum.iter_mut().zip(&batch) {
            sum.add(counts);
        }
    }
    sum
}

fn profile(pairs: &[AlignedPair], channel: &MemoryChannel) -> ErrorProfile {
    let mut profile = ErrorProfile::default();
    let mut alignment = Alignment::default();
    for &(reference, read) in pairs {
        if alignment.bits(channel, reference, read).is_some() {
            alignment.expect(channel, reference, read, |place, counts| {
                profile.record(reference, place, counts);
            });
        }
    }
    profile
}

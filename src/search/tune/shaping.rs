//! Finding words by deterministic annealing of a soft code.
//!
//! Every word belongs to every constituent to some degree, and is sent that often. One simulation then
//! shows the worth of all words at once: how well the symbols around each are decoded when it is sent.
//! The degrees follow that gradient, and are hardened step by step until q words are left.

use rand::RngExt;

use super::membership::Membership;
use super::probe::SymbolProbe;
use crate::channel::Link;
use crate::code::{Alphabet, Constituent, Constraints, Sequence, Symbol, TvbCode, Word};
use crate::error::Result;
use crate::parallel::Clock;
use crate::random::{self, Generator, Purpose};

/// The longest words, in bits. The decoder weighs every one of them.
pub(in crate::search) const MAX_SHAPED_BITS: usize = 10;

const STEPS: u64 = 80;
const FIRST_SOFTNESS: f64 = 0.9;
const LAST_SOFTNESS: f64 = 0.05;

/// The typical change of the log-odds in one step.
const STRIDE: f64 = 1.5;

/// A word is credited with so many symbols on either side.
const REACH: usize = 2;

/// So many messages meet the same events. What they share says nothing about their words.
const MESSAGES: usize = 6;

/// A word that is sent less than this share as often as a full member has its worth shrunk.
const RARE: f64 = 0.03;

/// What a code is shaped for.
pub(in crate::search) struct Shaping<'a> {
    /// The code that gives the size and the sequence.
    pub model: &'a TvbCode,
    pub constraints: &'a Constraints,
    pub link: &'a Link,
    /// The share of the symbols that the decoder is told.
    pub known: f64,
    pub seed: u64,
}

/// How a word did in one step.
#[derive(Clone, Copy, Default)]
struct Worth {
    sum: f64,
    count: f64,
}

impl Shaping<'_> {
    /// Roughly the seconds that one symbol takes on one core.
    pub fn nominal_seconds(&self) -> f64 {
        if let Some(seconds) = self.link.beam_seconds() {
            return seconds * self.model.n() as f64;
        }
        let per_word = if self.model.alphabet() == Alphabet::Binary {
            6e-9
        } else {
            25e-9
        };
        let channel = self.link.readout.mean();
        let noise = channel.pi() + channel.pd();
        (8e-7 + per_word * f64::from(1 << self.model.word_bits())) * (1.0 + 5.0 * noise)
    }

    /// Decodes about so many `symbols`. Gives `None` if `clock` runs out, or if there are no words to spare.
    pub fn run(&self, symbols: f64, clock: Clock) -> Result<Option<TvbCode>> {
        let model = self.model;
        let word = |value| Word::masked(model.alphabet(), value, model.n());
        let all = (0..1 << model.word_bits()).map(word);
        let words: Vec<Word> = all.filter(|&word| self.constraints.allows(word)).collect();
        if words.len() <= model.q() {
            return Ok(None);
        }
        let rng = &mut random::generator(self.seed, Purpose::Tuning, 0);
        let mut soft = vec![];
        soft.resize_with(model.order(), || {
            Membership::undecided(words.len(), model.q(), rng)
        });
        let pool = TvbCode::new(vec![Constituent::new(words.clone())?], Sequence::Cyclic)?;
        let probe = &mut SymbolProbe::new(self.link, self.known, self.seed);
        let frames =
            (symbols / (STEPS as usize * MESSAGES * SymbolProbe::SYMBOLS) as f64).ceil() as u64;
        for step in 0..STEPS {
            let done = step as f64 / STEPS as f64;
            for membership in &mut soft {
                membership.set_softness(FIRST_SOFTNESS + done * (LAST_SOFTNESS - FIRST_SOFTNESS));
            }
            let sources: Vec<WordSource> = soft.iter().map(WordSource::new).collect();
            let mut worths = vec![vec![Worth::default(); words.len()]; model.order()];
            for frame in step * frames..(step + 1) * frames {
                if clock.expired() {
                    return Ok(None);
                }
                self.weigh_words(&pool, &sources, probe, frame, &mut worths)?;
            }
            ascend(&mut soft, &worths, model.q());
        }
        let mut constituents = Vec::new();
        for membership in &soft {
            let members = membership.members().into_iter().map(|word| words[word]);
            constituents.push(Constituent::new(members.collect())?);
        }
        TvbCode::new(constituents, model.sequence().clone()).map(Some)
    }

    /// Sends several messages on the events of one `frame`, and adds to the worth of their words.
    fn weigh_words(
        &self,
        pool: &TvbCode,
        sources: &[WordSource],
        probe: &mut SymbolProbe,
        frame: u64,
        worths: &mut [Vec<Worth>],
    ) -> Result<()> {
        let rng = &mut random::generator(self.seed, Purpose::Message, frame);
        let slots = self.model.slots(rng.random::<u32>().into());
        let sequence: Vec<usize> = slots
            .take(SymbolProbe::SYMBOLS)
            .map(|slot| slot.constituent)
            .collect();
        let mut messages = Vec::new();
        let mut means = [0.0; SymbolProbe::SYMBOLS];
        for _ in 0..MESSAGES {
            let message: Vec<Symbol> = sequence.iter().map(|&own| sources[own].draw(rng)).collect();
            let scores = probe.scores(pool, &message, frame, &|step| {
                &sources[sequence[step]].shares
            })?;
            for (step, mean) in means.iter_mut().enumerate() {
                let around =
                    &scores[step.saturating_sub(REACH)..scores.len().min(step + REACH + 1)];
                let credit = f64::from(around.iter().flatten().sum::<f32>());
                worths[sequence[step]][usize::from(message[step])].sum += credit;
                *mean += credit / MESSAGES as f64;
            }
            messages.push(message);
        }
        for message in messages {
            for (step, word) in message.into_iter().enumerate() {
                let worth = &mut worths[sequence[step]][usize::from(word)];
                worth.sum -= means[step];
                worth.count += 1.0;
            }
        }
        Ok(())
    }
}

/// Adds each word's mean worth to its log-odds, scaled so that the undecided words move by `STRIDE`.
fn ascend(soft: &mut [Membership], worths: &[Vec<Worth>], q: usize) {
    let sent: f64 = worths.iter().flatten().map(|worth| worth.count).sum();
    let rare = RARE * sent / (soft.len() * q) as f64;
    let mean = |worth: &Worth| worth.sum / (worth.count + rare);
    let mut squares = 0.0;
    let mut undecided = 0.0;
    for (degree, worth) in soft
        .iter()
        .flat_map(Membership::degrees)
        .zip(worths.iter().flatten())
    {
        squares += degree * (1.0 - degree) * mean(worth).powi(2);
        undecided += degree * (1.0 - degree);
    }
    let factor = STRIDE / (squares / undecided).sqrt().max(1e-9);
    for (membership, worths) in soft.iter_mut().zip(worths) {
        for (log_odds, worth) in membership.log_odds.iter_mut().zip(worths) {
            *log_odds += factor * mean(worth);
        }
    }
}

/// The words of a soft constituent, each as likely as it belongs.
struct WordSource {
    shares: Vec<f32>,
    /// Their running sums.
    sums: Vec<f32>,
}

impl WordSource {
    fn new(membership: &Membership) -> Self {
        let total: f64 = membership.degrees().sum();
        let shares: Vec<f32> = membership
            .degrees()
            .map(|degree| (degree / total) as f32)
            .collect();
        let mut sums = shares.clone();
        for word in 1..sums.len() {
            sums[word] += sums[word - 1];
        }
        Self { shares, sums }
    }

    fn draw(&self, rng: &mut Generator) -> Symbol {
        let point = rng.random::<f32>();
        let word = self.sums.partition_point(|&sum| sum < point);
        word.min(self.sums.len() - 1) as Symbol
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::codec::System;
    use crate::measure::Simulation;

    #[test]
    fn a_shaped_code_carries_more_than_a_marker_code() {
        let markers = ["0", "1", "0", "1"].map(|marker| marker.parse().unwrap());
        let model = TvbCode::marker(6, &markers).unwrap();
        let channel = Channel::symmetric(0.016).unwrap();
        let shaping = Shaping {
            model: &model,
            constraints: &Constraints::default(),
            link: &channel.into(),
            known: 0.0,
            seed: 1,
        };
        let shaped = shaping.run(1e6, Clock::start(None)).unwrap().unwrap();
        let rate = |code| {
            let system = System::new(code, 700).unwrap();
            Simulation::new(1)
                .frames(200)
                .run(&system, channel)
                .unwrap()
                .rate()
        };
        assert!(rate(shaped).low > rate(model).high);
    }
}

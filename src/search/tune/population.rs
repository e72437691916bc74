//! The codes of a tuning run, in a form that can be saved at any moment and taken up again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::moves::CodeMoves;
use crate::code::{Constituent, Sequence, TvbCode};
use crate::search::sorting::sorted_by_key;

/// The most codes that go on to the ranking.
const FINALISTS: usize = 6;
const MAX_HISTORY: usize = 200;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Population {
    /// The generations finished, and their frames.
    pub(super) generation: u32,
    pub frames: f64,
    /// The frames so far and the best score, after some of them.
    pub history: Vec<(f64, f64)>,
    /// The last of them, best first.
    pub(super) leaders: Vec<ScoredCode>,
    /// The climbs of the present generation that have ended, by their place.
    pub(super) climbed: BTreeMap<usize, ScoredCode>,
    /// A finalist that does not climb, since the first short races would only spoil it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) shaped: Option<ScoredCode>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct ScoredCode {
    constituents: Vec<Constituent>,
    /// Empty for a random sequence, and `None` for a cyclic one.
    sequence: Option<Vec<usize>>,
    score: Option<f64>,
}

impl ScoredCode {
    pub fn new(code: &TvbCode, score: Option<f64>) -> Self {
        let sequence = match code.sequence() {
            Sequence::Random => Some(Vec::new()),
            Sequence::Cyclic => None,
            Sequence::Explicit(list) => Some(list.to_vec()),
        };
        Self {
            constituents: code.constituents().to_vec(),
            sequence,
            score,
        }
    }

    /// The code, unless a file gave one that is not of the size that `moves` are for.
    pub fn code(&self, moves: &CodeMoves) -> Option<TvbCode> {
        let sequence = match self.sequence.as_deref() {
            None => Sequence::Cyclic,
            Some([]) => Sequence::Random,
            Some(list) => Sequence::Explicit(list.into()),
        };
        let code = moves.build(self.constituents.clone(), &sequence).ok()?;
        let size = |code: &TvbCode| (code.alphabet(), code.n(), code.q(), code.order());
        (size(&code) == size(&moves.model)).then_some(code)
    }

    fn same_code(&self, other: &Self) -> bool {
        self.constituents == other.constituents && self.sequence == other.sequence
    }

    /// Lower for a better code, and highest for one without a score.
    fn loss(&self) -> f64 {
        -self.score.unwrap_or(f64::MIN)
    }
}

/// The distinct codes, best first.
fn ranked(members: &[ScoredCode]) -> Vec<ScoredCode> {
    let mut members = sorted_by_key(members, ScoredCode::loss);
    members.dedup_by(|a, b| a.same_code(b));
    members
}

impl Population {
    pub(super) fn has_started(&self) -> bool {
        self.generation > 0 || !self.climbed.is_empty() || self.shaped.is_some()
    }

    /// Ends a generation, after which `frames` have been used in all.
    pub(super) fn advance(&mut self, frames: f64) {
        self.leaders = self.climbed.values().cloned().collect();
        self.climbed.clear();
        // If time cut some climbs short, there is no telling that they are the worse ones.
        if self.leaders.iter().all(|member| member.score.is_some()) {
            self.leaders = ranked(&self.leaders);
        }
        self.generation = self.generation.saturating_add(1);
        self.frames = frames;
        if self.history.len() >= MAX_HISTORY {
            self.history = self.history.iter().step_by(2).copied().collect();
        }
        if let Some(score) = self.best_score() {
            self.history.push((frames, score));
        }
    }

    /// The best score of the last generation that was finished.
    pub fn best_score(&self) -> Option<f64> {
        self.leaders.first()?.score
    }

    /// Any shaped code, the best of the present generation, and then the leaders of the last.
    pub(super) fn finalists(&self) -> Vec<ScoredCode> {
        let mut finalists = ranked(&self.climbed.values().cloned().collect::<Vec<_>>());
        finalists.truncate(FINALISTS / 2 + 1);
        finalists.splice(..0, self.shaped.clone());
        for leader in &self.leaders {
            if !finalists.iter().any(|other| other.same_code(leader)) {
                finalists.push(leader.clone());
            }
        }
        finalists.truncate(FINALISTS);
        finalists
    }

    /// The finalists of several shards, taken from each in turn. The result cannot go on.
    pub fn merged(shards: &[Self]) -> Self {
        let lists: Vec<_> = shards.iter().map(Self::finalists).collect();
        let lists = sorted_by_key(&lists, |list| {
            list.iter().map(ScoredCode::loss).fold(f64::MAX, f64::min)
        });
        let leaders = (0..FINALISTS)
            .flat_map(|rank| lists.iter().filter_map(move |list| list.get(rank).cloned()));
        let frames = shards.iter().map(|shard| shard.frames).sum();
        Self {
            leaders: leaders.collect(),
            frames,
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A finished generation of distinct codes with these scores.
    fn generation(scores: &[Option<f64>]) -> Population {
        let mut population = Population::default();
        for (place, &score) in scores.iter().enumerate() {
            let code = TvbCode::sparse(4 + place, 2).unwrap();
            population
                .climbed
                .insert(place, ScoredCode::new(&code, score));
        }
        population.advance(100.0);
        population
    }

    #[test]
    fn a_generation_is_ranked_only_if_all_have_a_score() {
        assert_eq!(generation(&[Some(0.1), Some(0.3)]).history, [(100.0, 0.3)]);
        assert_eq!(
            generation(&[Some(0.1), Some(0.3), None]).best_score(),
            Some(0.1)
        );
    }

    #[test]
    fn shards_take_turns_from_the_best_one_on() {
        let shards = [
            generation(&[Some(0.3), Some(0.2)]),
            generation(&[Some(0.1), Some(0.4)]),
        ];
        let leaders = Population::merged(&shards).leaders;
        let scores: Vec<f64> = leaders.iter().filter_map(|leader| leader.score).collect();
        assert_eq!(scores, [0.4, 0.3, 0.1, 0.2]);
    }
}

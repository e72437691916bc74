//! The codes of a tuning run, in a form that can be saved at any moment and taken up again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::code::{Constituent, Sequence, TvbCode};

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
    pub(super) leaders: Vec<Member>,
    /// The climbs of the present generation that have ended, by their place.
    pub(super) climbed: BTreeMap<usize, Member>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Member {
    constituents: Vec<Constituent>,
    /// Empty for a random sequence, and `None` for a cyclic one.
    sequence: Option<Vec<usize>>,
    score: Option<f64>,
}

impl Member {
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

    /// The code, unless a file gave one that is not of `model`'s size.
    pub fn code(&self, model: &TvbCode) -> Option<TvbCode> {
        let sequence = match self.sequence.as_deref() {
            None => Sequence::Cyclic,
            Some([]) => Sequence::Random,
            Some(list) => Sequence::Explicit(list.into()),
        };
        let code = TvbCode::new(self.constituents.clone(), sequence)
            .ok()?
            .with_watermark(model.watermark().clone());
        let size = |code: &TvbCode| (code.alphabet(), code.n(), code.q(), code.order());
        (size(&code) == size(model)).then_some(code)
    }

    fn same_code(&self, other: &Self) -> bool {
        (&self.constituents, &self.sequence) == (&other.constituents, &other.sequence)
    }
}

/// The distinct codes, best first, and those without a score last.
fn ranked(members: impl IntoIterator<Item = Member>) -> Vec<Member> {
    let mut members: Vec<Member> = members.into_iter().collect();
    members.sort_by(|a, b| {
        b.score
            .unwrap_or(f64::MIN)
            .total_cmp(&a.score.unwrap_or(f64::MIN))
    });
    members.dedup_by(|a, b| a.same_code(b));
    members
}

impl Population {
    /// Ends a generation, after which `frames` have been used in all.
    pub(super) fn advance(&mut self, frames: f64) {
        let climbed = std::mem::take(&mut self.climbed);
        // If time cut some climbs short, there is no telling that they are the worse ones.
        let scored = climbed.values().all(|member| member.score.is_some());
        self.leaders = if scored {
            ranked(climbed.into_values())
        } else {
            climbed.into_values().collect()
        };
        (self.generation, self.frames) = (self.generation.saturating_add(1), frames);
        if self.history.len() >= MAX_HISTORY {
            self.history = self.history.iter().step_by(2).copied().collect();
        }
        self.history
            .extend(self.best_score().map(|score| (frames, score)));
    }

    /// The best score of the last generation that was finished.
    pub fn best_score(&self) -> Option<f64> {
        self.leaders.first()?.score
    }

    /// The best of the present generation, and then the leaders of the last.
    pub(super) fn finalists(&self) -> impl Iterator<Item = Member> {
        let mut finalists = ranked(self.climbed.values().cloned());
        finalists.truncate(FINALISTS / 2 + 1);
        for leader in &self.leaders {
            finalists.extend(
                Some(leader.clone())
                    .filter(|leader| finalists.iter().all(|other| !other.same_code(leader))),
            );
        }
        finalists.into_iter().take(FINALISTS)
    }

    /// The finalists of several shards, taken from each in turn. The result cannot go on.
    pub fn merged(shards: &[Self]) -> Self {
        let mut lists: Vec<Vec<Member>> = shards
            .iter()
            .map(|shard| shard.finalists().collect())
            .collect();
        let best = |list: &[Member]| {
            list.iter()
                .filter_map(|member| member.score)
                .fold(f64::MIN, f64::max)
        };
        lists.sort_by(|a, b| best(b).total_cmp(&best(a)));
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

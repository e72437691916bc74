//! What a design saves between its steps.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::brief::Handicap;
use super::entrant::Entrant;
use super::fitting::Proposal;
use super::sizes::Size;

/// The systems that meet after a merge, unless there are more shards than that.
const MERGED: usize = 10;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DesignState {
    /// The rounds that are finished.
    pub round: u32,
    /// That of the latest race.
    pub(super) handicap: Option<Handicap>,
    /// The effort of the latest round, and the seconds that it took.
    pub(super) effort: f64,
    pub(super) seconds: f64,
    /// The finished steps of the round under way, by their place.
    pub(super) proposals: BTreeMap<usize, Proposal>,
    /// Best first.
    pub leaders: Vec<Entrant>,
    /// The result, once there is one for these leaders.
    pub(super) winner: Option<Entrant>,
}

impl DesignState {
    /// The leaders of several shards, which have yet to meet.
    pub fn merged(shards: &[Self]) -> Self {
        let Some(longest) = shards.iter().max_by_key(|shard| shard.round) else {
            return Self::default();
        };
        let mut leaders = Vec::new();
        for rank in 0..MERGED {
            leaders.extend(
                shards
                    .iter()
                    .filter_map(|shard| shard.leaders.get(rank).cloned()),
            );
        }
        leaders.truncate(shards.len().max(MERGED));
        Self {
            leaders,
            winner: None,
            ..longest.clone()
        }
    }

    /// The best system with an inner code of `size`.
    pub(super) fn leader_of(&self, size: Size) -> Option<&Entrant> {
        self.leaders.iter().find(|leader| leader.size() == Ok(size))
    }

    /// The factor on the channel's probabilities in the latest race.
    pub fn noise(&self) -> f64 {
        self.handicap.map_or(1.0, |handicap| handicap.noise)
    }
}

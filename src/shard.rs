//! One of several processes that share a run.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const MAX_SHARDS: u64 = 100_000;

/// Shard K of N, which takes items K - 1, K - 1 + N, K - 1 + 2N and so on. It is parsed from `K/N`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// The only shard of a run that is not split.
    pub(crate) const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// K, from 1.
    pub(crate) fn number(self) -> u64 {
        self.number
    }

    /// N.
    pub(crate) fn count(self) -> u64 {
        self.count
    }

    /// Such as `shard-2-of-4`.
    pub(crate) fn folder_name(self) -> String {
        format!("shard-{}-of-{}", self.number, self.count)
    }

    /// The item that this shard takes in its turn number `turn`.
    pub(crate) fn item(self, turn: u64) -> u64 {
        turn.saturating_mul(self.count)
            .saturating_add(self.number - 1)
    }

    /// How many of the first `items` this shard takes.
    pub(crate) fn share(self, items: u64) -> u64 {
        items.saturating_sub(self.number - 1).div_ceil(self.count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (number, count) = text.split_once('/')?;
            Some(Self {
                number: number.trim().parse().ok()?,
                count: count.trim().parse().ok()?,
            })
        };
        parse()
            .filter(|shard| (1..=shard.count).contains(&shard.number) && shard.count <= MAX_SHARDS)
            .ok_or_else(|| {
                format!("expected K/N, such as 2/4, with K from 1 to N and N up to {MAX_SHARDS}")
            })
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

//! The column weights of an irregular code.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, quoted, refuse};

/// The heaviest column.
const MAX_WEIGHT: usize = 32;

/// How many columns have each weight, in any unit. As text, `2:80/3:15/8:5` is 80 parts of weight 2,
/// 15 of weight 3 and 5 of weight 8.
///
/// ```
/// let profile: tvbforge::outer::Profile = "2:3/6:1".parse()?;
/// assert_eq!(profile.mean_weight(), 3.0);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Profile {
    /// Indexed by the weight.
    parts: [u16; MAX_WEIGHT + 1],
}

impl Profile {
    /// From each weight, from 1 to 32 and named once, with its parts.
    pub fn new(weights: &[(usize, u16)]) -> Result<Self> {
        let mut parts = [0; MAX_WEIGHT + 1];
        for &(weight, count) in weights {
            if !(1..=MAX_WEIGHT).contains(&weight) || parts[weight] > 0 {
                return refuse(
                    format!("the column weight {weight} is out of range, or is given twice"),
                    format!("name each weight once, from 1 to {MAX_WEIGHT}"),
                );
            }
            parts[weight] = count;
        }
        if parts.iter().all(|&count| count == 0) {
            return refuse(
                "the profile has no columns",
                "give some weight a share above 0",
            );
        }
        Ok(Self { parts })
    }

    /// Each weight that occurs, from the lightest, with its share of the columns.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let total = self.total() as f64;
        self.present()
            .map(move |(weight, parts)| (weight, parts as f64 / total))
    }

    /// The mean column weight.
    pub fn mean_weight(&self) -> f64 {
        self.shares()
            .map(|(weight, share)| weight as f64 * share)
            .sum()
    }

    pub(crate) fn heaviest(&self) -> usize {
        self.present().last().map_or(0, |(weight, _)| weight)
    }

    fn present(&self) -> impl Iterator<Item = (usize, usize)> {
        let parts = self.parts.into_iter().map(usize::from);
        parts.enumerate().filter(|&(_, parts)| parts > 0)
    }

    fn total(&self) -> usize {
        self.present().map(|(_, parts)| parts).sum()
    }

    /// The weight of each of `length` columns. Each weight is spread evenly, so that every stretch of
    /// a frame has some well protected symbols to keep the inner decoder in step.
    pub(super) fn column_weights(&self, length: usize) -> Vec<usize> {
        let total = self.total() as i64;
        let mut owed = [0i64; MAX_WEIGHT + 1];
        let mut weights = Vec::with_capacity(length);
        for _ in 0..length {
            let mut due = self.heaviest();
            for (weight, parts) in self.present() {
                owed[weight] += parts as i64;
            }
            for (weight, _) in self.present() {
                if owed[weight] > owed[due] {
                    due = weight;
                }
            }
            owed[due] -= total;
            weights.push(due);
        }
        weights
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut weights = Vec::new();
        for item in text.split('/') {
            let (weight, parts) = item.split_once(':').unwrap_or((item, "1"));
            let (Ok(weight), Ok(parts)) = (weight.trim().parse(), parts.trim().parse()) else {
                return refuse(
                    format!("cannot read {} in the profile", quoted(item)),
                    "write each weight with a whole number of parts, as in 2:80/3:15/8:5",
                );
            };
            weights.push((weight, parts));
        }
        Self::new(&weights)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, (weight, parts)) in self.present().enumerate() {
            let separator = if index == 0 { "" } else { "/" };
            write!(f, "{separator}{weight}:{parts}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_spread_in_their_shares() {
        let profile: Profile = "8:1/2:6/3:3".parse().unwrap();
        assert_eq!(profile.to_string(), "2:6/3:3/8:1");
        for stretch in profile.column_weights(100).chunks(10) {
            let count = |weight| stretch.iter().filter(|&&own| own == weight).count();
            assert_eq!([2, 3, 8].map(count), [6, 3, 1]);
        }
    }

    #[test]
    fn faulty_profiles_are_refused() {
        for text in ["", "2:0", "0:5", "33:1", "2:1/2:1", "2:0.8/3:0.2", "2:-1"] {
            assert!(text.parse::<Profile>().is_err(), "{text}");
        }
    }
}

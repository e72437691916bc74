//! The words of a constituent as a tree of their beginnings.

use crate::code::Constituent;

pub(super) const ROOT: usize = 0;

/// Prefixes are numbered so that each comes after its parent.
#[derive(Debug, Clone, Default)]
pub(super) struct PrefixTree {
    /// The prefix that each letter leads to, or the root if no word goes on so.
    pub children: Vec<[u32; 4]>,
    parents: Vec<u32>,
    /// The whole word of each symbol.
    pub leaves: Vec<u32>,
    /// The share of all words that start with each prefix.
    pub shares: Vec<f32>,
}

impl PrefixTree {
    pub fn new(constituent: &Constituent) -> Self {
        let mut tree = Self {
            children: vec![[0; 4]],
            parents: vec![0],
            ..Self::default()
        };
        for word in constituent.words() {
            let mut prefix = ROOT;
            for letter in word.letters().map(usize::from) {
                if tree.children[prefix][letter] == 0 {
                    tree.children[prefix][letter] = tree.parents.len() as u32;
                    tree.children.push([0; 4]);
                    tree.parents.push(prefix as u32);
                }
                prefix = tree.children[prefix][letter] as usize;
            }
            tree.leaves.push(prefix as u32);
        }
        let mut shares = Vec::new();
        tree.sum_up(|_| 1.0 / constituent.q() as f32, &mut shares);
        Self { shares, ..tree }
    }

    /// Replaces `sums` with the `prior` of the symbols whose words start with each prefix.
    pub fn sum_up(&self, prior: impl Fn(usize) -> f32, sums: &mut Vec<f32>) {
        sums.clear();
        sums.resize(self.parents.len(), 0.0);
        for (symbol, &leaf) in self.leaves.iter().enumerate() {
            sums[leaf as usize] = prior(symbol);
        }
        for prefix in (1..sums.len()).rev() {
            sums[self.parents[prefix] as usize] += sums[prefix];
        }
    }

    /// Adds the value of each prefix to those of all that start with it.
    pub fn hand_down(&self, values: &mut [f32]) {
        for prefix in 1..values.len() {
            values[prefix] += values[self.parents[prefix] as usize];
        }
    }
}

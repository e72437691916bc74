//! Construction by progressive edge growth: each new edge goes to a check as far away as possible.
//!
//! A recipe names one matrix for good, so that files encoded with it stay readable. A test pins it.

use std::str::FromStr;

use super::growth::CheckGraph;
use super::ldpc::BUILDING;
use super::matrix::MAX_DENSE;
use super::recipe::Parts;
use super::{Entry, Field, LdpcCode, ParityCheck, transpose};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::random::{self, Generator, Purpose};

/// Growth takes time in proportion to the square of this.
const MAX_GROWN_EDGES: usize = 100_000;

/// How often a matrix with dependent rows is drawn again before it is accepted.
const ATTEMPTS: u64 = 4;

/// How to build an LDPC code. As text: `ldpc:666,333` or `ldpc:666,333,weight=2.6,field=8,seed=1`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Recipe {
    length: usize,
    dimension: usize,
    weight: Option<f64>,
    field: Option<Field>,
    seed: u64,
}

impl Recipe {
    /// A code of `length` symbols, `dimension` of them message, with seed 0.
    pub fn new(length: usize, dimension: usize) -> Result<Self> {
        if dimension == 0 || dimension >= length {
            return Err(Error::input(
                format!("an LDPC code of length {length} cannot carry {dimension} message symbols"),
                "give the length first, then a smaller dimension, as in ldpc:666,333",
            ));
        }
        let checks = length - dimension;
        ParityCheck::check_size(length, checks)?;
        // A grown matrix has no structure, so most of it fills in.
        let most_checks = MAX_DENSE / length as u64;
        if checks as u64 > most_checks {
            let cause = format!(
                "{checks} checks on {length} symbols are out of range: the limit on rows times columns of a recipe \
                 is {MAX_DENSE}"
            );
            let fix = format!(
                "use a shorter code, a dimension of at least {}, or a matrix file with a staircase parity part",
                length as u64 - most_checks
            );
            return Err(Error::input(cause, fix));
        }
        Ok(Self {
            length,
            dimension,
            weight: None,
            field: None,
            seed: 0,
        })
    }

    /// Sets the mean column weight, which mixes the two nearest whole weights.
    ///
    /// The default is 2.6, or 3 for binary codes and for rates above 2/3.
    pub fn with_weight(mut self, weight: f64) -> Result<Self> {
        let most = (self.length - self.dimension).min(32);
        if !(1.0..=most as f64).contains(&weight) {
            return Err(Error::input(
                format!("a mean column weight of {weight} is out of range"),
                format!("choose one from 1 to {most}"),
            ));
        }
        self.weight = Some(weight);
        Ok(self)
    }

    /// Sets the field.
    #[must_use]
    pub fn with_field(mut self, field: Field) -> Self {
        self.field = Some(field);
        self
    }

    /// Sets the seed, which breaks ties and draws the non-zero values.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The field, if one was set.
    pub fn field(&self) -> Option<Field> {
        self.field
    }

    /// Builds the code, over GF(2) unless a field was set.
    ///
    /// Where dependent rows cannot be avoided (a binary code whose columns all have even weight),
    /// the true dimension is larger than the one asked for.
    pub fn build(&self) -> Result<LdpcCode> {
        self.build_by(Deadline::NEVER)
    }

    /// As [`Recipe::build`], but gives up at `deadline`.
    pub(super) fn build_by(&self, deadline: Deadline) -> Result<LdpcCode> {
        let field = self.field.map_or_else(|| Field::new(2), Ok)?;
        let usual: f64 = if field.size() == 2 || 3 * self.dimension > 2 * self.length {
            3.0
        } else {
            2.6
        };
        let weight = self
            .weight
            .unwrap_or(usual.min((self.length - self.dimension) as f64));
        let edges = (weight * self.length as f64).round() as usize;
        if edges > MAX_GROWN_EDGES {
            let cause = format!(
                "length times column weight is {edges}, which is out of range: the limit on the non-zero entries of \
                 a recipe is {MAX_GROWN_EDGES}"
            );
            let longest = (MAX_GROWN_EDGES as f64 / weight) as usize;
            return Err(Error::input(
                cause,
                format!("use a length of at most {longest}, a lower weight, or a matrix file"),
            ));
        }
        let mut attempt = 0;
        loop {
            let rng = &mut random::generator(self.seed, Purpose::Matrix, attempt);
            let code = LdpcCode::new_by(self.grow(field, edges, rng, deadline)?, deadline)?;
            attempt += 1;
            if code.dependent_rows() == 0 || attempt == ATTEMPTS {
                return Ok(code);
            }
        }
    }

    fn grow(
        &self,
        field: Field,
        edges: usize,
        rng: &mut Generator,
        deadline: Deadline,
    ) -> Result<ParityCheck> {
        let checks = self.length - self.dimension;
        let mut columns: Vec<Vec<Entry>> = vec![Vec::new(); self.length];
        let mut graph = CheckGraph::new(checks);
        let mut chosen = Vec::new();
        // Light columns are placed first, and stand last, where the encoder puts the parity.
        for column in (0..self.length).rev() {
            deadline.check(BUILDING)?;
            chosen.clear();
            for _ in 0..edges / self.length + usize::from(column < edges % self.length) {
                let candidates = graph.candidates(&chosen);
                let check = candidates[random::below(rng, candidates.len())];
                let value = 1 + random::below(rng, field.size() - 1) as u8;
                chosen.push(check);
                columns[column].push(Entry {
                    index: usize::from(check),
                    value,
                });
            }
            graph.add_column(&chosen);
        }
        ParityCheck::new(field, self.length, transpose(&columns, checks))
    }
}

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = "ldpc:LENGTH,DIMENSION and then any of ,weight=2.6 ,field=8 ,seed=1";
        let mut parts = Parts::new(text, "ldpc:", usage)?;
        let mut recipe = Self::new(parts.leading()?, parts.leading()?)?
            .with_seed(parts.named("seed")?.unwrap_or(0));
        recipe.field = parts.named("field")?.map(Field::new).transpose()?;
        if let Some(weight) = parts.named("weight")? {
            recipe = recipe.with_weight(weight)?;
        }
        parts.finish().map(|()| recipe)
    }
}

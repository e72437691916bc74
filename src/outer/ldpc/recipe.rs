//! Construction by progressive edge growth: each new edge goes to a check as far away as possible.
//!
//! A recipe names one matrix for good, so that files encoded with it stay readable. A test pins it.

use std::fmt;
use std::str::FromStr;

use super::check_graph::CheckGraph;
use super::cycles::CycleGuard;
use super::matrix::{BUILDING, MAX_DENSE};
use super::{Entry, LdpcCode, ParityCheck, Profile};
use crate::deadline::Deadline;
use crate::error::{Error, Result, refuse};
use crate::outer::Field;
use crate::outer::parameters::RecipeList;
use crate::random::{self, Generator, Purpose};

/// Growth takes time in proportion to the square of this.
const MAX_GROWN_EDGES: usize = 100_000;

/// How often a matrix with dependent rows is drawn again before it is accepted.
const ATTEMPTS: u64 = 4;

/// How to build an LDPC code. As text: `ldpc:666,333`, `ldpc:666,333,weight=2.6,field=8,seed=1` or
/// `ldpc:666,333,profile=2:85/5:15`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LdpcRecipe {
    length: usize,
    dimension: usize,
    weights: ColumnWeights,
    field: Option<Field>,
    seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum ColumnWeights {
    Usual,
    Mean(f64),
    Profile(Profile),
}

impl LdpcRecipe {
    /// A code of `length` symbols, `dimension` of them message, with seed 0.
    pub fn new(length: usize, dimension: usize) -> Result<Self> {
        if dimension == 0 || dimension >= length {
            let cause =
                format!("an LDPC code of length {length} cannot carry {dimension} message symbols");
            let fix = "give the length first, then a smaller dimension, as in ldpc:666,333";
            return refuse(cause, fix);
        }
        let checks = length - dimension;
        ParityCheck::check_size(length, checks)?;
        // A grown matrix has no structure, so most of it fills in.
        let most_checks = MAX_DENSE / length;
        if checks > most_checks {
            let cause = format!(
                "{checks} checks on {length} symbols are out of range: the limit on rows times columns of a recipe \
                 is {MAX_DENSE}"
            );
            let fix = format!(
                "use a shorter code, a dimension of at least {}, or a matrix file with a staircase parity part",
                length - most_checks
            );
            return refuse(cause, fix);
        }
        Ok(Self {
            length,
            dimension,
            weights: ColumnWeights::Usual,
            field: None,
            seed: 0,
        })
    }

    /// Sets the mean column weight, which mixes the two nearest whole weights.
    ///
    /// The default is 2.6, or 3 for binary codes and for rates above 2/3.
    pub fn with_weight(mut self, weight: f64) -> Result<Self> {
        let most = self.checks().min(32);
        if !(1.0..=most as f64).contains(&weight) {
            let cause = format!("a mean column weight of {weight} is out of range");
            return refuse(cause, format!("choose one from 1 to {most}"));
        }
        self.weights = ColumnWeights::Mean(weight);
        Ok(self)
    }

    /// Sets the weight of every column, in place of a mean.
    ///
    /// The entries of weight-2 columns are then chosen so that their short cycles hold no codeword.
    pub fn with_profile(mut self, profile: Profile) -> Result<Self> {
        let checks = self.checks();
        if profile.heaviest() > checks {
            let cause = format!(
                "a column of weight {} does not fit {checks} checks",
                profile.heaviest()
            );
            return refuse(cause, format!("use weights of at most {checks}"));
        }
        self.weights = ColumnWeights::Profile(profile);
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

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// The dimension that was asked for.
    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The dimension over the length, as they were asked for.
    pub(crate) fn rate(&self) -> f64 {
        self.dimension as f64 / self.length as f64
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
        self.build_by(2, Deadline::NEVER)
    }

    /// As [`Self::build`], but over GF(`q`) unless a field was set. It gives up at `deadline`.
    pub(crate) fn build_by(&self, q: usize, deadline: Deadline) -> Result<LdpcCode> {
        let Some(field) = self.field.or(Field::new(q).ok()) else {
            let cause = format!("no field from GF(2) to GF(256) fits q = {q}");
            let fix = if q.is_power_of_two() {
                "name a smaller field in the recipe, such as ,field=2"
            } else {
                "use a q that is a power of two, or no outer code"
            };
            return refuse(cause, fix);
        };
        let weights = self.column_weights(field)?;
        let mut attempt = 0;
        loop {
            let rng = &mut random::generator(self.seed, Purpose::Matrix, attempt);
            let code = LdpcCode::new_by(self.grow(field, &weights, rng, deadline)?, deadline)?;
            attempt += 1;
            if code.dependent_rows() == 0 || attempt == ATTEMPTS {
                return Ok(code);
            }
        }
    }

    fn checks(&self) -> usize {
        self.length - self.dimension
    }

    fn column_weights(&self, field: Field) -> Result<Vec<usize>> {
        let high_rate = 3 * self.dimension > 2 * self.length;
        let usual: f64 = if field.size() == 2 || high_rate {
            3.0
        } else {
            2.6
        };
        let weight = match self.weights {
            ColumnWeights::Usual => usual.min(self.checks() as f64),
            ColumnWeights::Mean(weight) => weight,
            ColumnWeights::Profile(profile) => profile.mean_weight(),
        };
        let edges = (weight * self.length as f64).round() as usize;
        if edges > MAX_GROWN_EDGES {
            let cause = format!(
                "length times column weight is {edges}, which is out of range: the limit on the \
                 non-zero entries of a recipe is {MAX_GROWN_EDGES}"
            );
            let longest = (MAX_GROWN_EDGES as f64 / weight) as usize;
            let fix =
                format!("use a length of at most {longest}, a lower weight, or a matrix file");
            return refuse(cause, fix);
        }
        if let ColumnWeights::Profile(profile) = self.weights {
            return Ok(profile.column_weights(self.length));
        }
        // Light columns stand last, where the encoder puts the parity.
        let weight_of = |index: usize| (edges - index).div_ceil(self.length);
        Ok((0..self.length).map(weight_of).collect())
    }

    fn grow(
        &self,
        field: Field,
        weights: &[usize],
        rng: &mut Generator,
        deadline: Deadline,
    ) -> Result<ParityCheck> {
        let mut rows = vec![Vec::new(); self.checks()];
        let mut graph = CheckGraph::new(self.checks());
        let mut guard = matches!(self.weights, ColumnWeights::Profile(_))
            .then(|| CycleGuard::new(field, self.checks()));
        // Light columns are placed first, while there is room to keep their cycles long.
        let mut order: Vec<usize> = (0..self.length).rev().collect();
        order.sort_by_key(|&index| weights[index]);
        for index in order {
            deadline.check(BUILDING)?;
            let mut column = Vec::new();
            let mut values = Vec::new();
            for _ in 0..weights[index] {
                let candidates = graph.candidates(&column);
                column.push(candidates[random::below(rng, candidates.len())]);
                values.push(1 + random::below(rng, field.size() - 1) as u8);
            }
            if let (Some(guard), &[first, second]) = (&mut guard, &column[..]) {
                values = guard.add(index, [first, second], rng).into();
            }
            for (&check, value) in column.iter().zip(values) {
                rows[usize::from(check)].push(Entry { index, value });
            }
            graph.add_column(&column);
        }
        ParityCheck::new(field, self.length, rows)
    }
}

impl FromStr for LdpcRecipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let usage = "ldpc:LENGTH,DIMENSION and then any of ,weight=2.6 or ,profile=2:85/5:15 ,field=8 ,seed=1";
        let mut list = RecipeList::new(text, "ldpc:", usage)?;
        let mut recipe = Self::new(list.leading()?, list.leading()?)?;
        recipe.seed = list.named("seed")?.unwrap_or(0);
        if let Some(size) = list.named("field")? {
            recipe.field = Some(Field::new(size)?);
        }
        if let Some(weight) = list.named("weight")? {
            recipe = recipe.with_weight(weight)?;
        } else if let Some(profile) = list.named::<String>("profile")? {
            recipe = recipe.with_profile(profile.parse()?)?;
        }
        list.finish()?;
        Ok(recipe)
    }
}

impl fmt::Display for LdpcRecipe {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ldpc:{},{}", self.length, self.dimension)?;
        if let Some(field) = self.field {
            write!(f, ",field={}", field.size())?;
        }
        match self.weights {
            ColumnWeights::Usual => {}
            ColumnWeights::Mean(weight) => write!(f, ",weight={weight}")?,
            ColumnWeights::Profile(profile) => write!(f, ",profile={profile}")?,
        }
        if self.seed != 0 {
            write!(f, ",seed={}", self.seed)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(recipe: &str) -> LdpcCode {
        recipe.parse::<LdpcRecipe>().unwrap().build().unwrap()
    }

    #[test]
    fn growth_gives_the_weights_asked_for_and_no_short_cycles() {
        let code = build("ldpc:666,333,field=8,weight=2.6");
        assert_eq!(code.dimension(), 333);
        let columns = code.matrix().columns();
        assert!(columns[..400].iter().all(|column| column.len() == 3));
        assert!(columns[400..].iter().all(|column| column.len() == 2));
        for row in code.matrix().rows() {
            assert!((4..=7).contains(&row.len()));
        }
        for (index, a) in columns.iter().enumerate() {
            for b in &columns[..index] {
                let shared = a.iter().filter(|x| b.iter().any(|y| x.index == y.index));
                assert!(shared.count() < 2);
            }
        }
    }

    #[test]
    fn even_binary_columns_give_the_true_dimension() {
        let code = build("ldpc:40,20,weight=2");
        assert_eq!(code.dimension(), 21);
        assert_eq!(code.dependent_rows(), 1);
    }
}

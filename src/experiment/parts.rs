//! Codebooks, outer codes and systems from options, for front ends that do not run an experiment.

use super::options::{Group, Options};
use super::systems::{SystemBuilder, build_outer, read_outer};
use crate::codec::System;
use crate::deadline::Deadline;
use crate::error::Result;
use crate::formats::{Codebook, Noted};
use crate::outer::OuterCode;

impl Options {
    /// Loads a codebook as `n`, `section`, `column` and `one_list` say, under any `sequence` and `watermark`.
    pub fn load_codebook(&self, source: &str) -> Result<Noted<Codebook>> {
        self.check_within(&[Group::Codebook], "a codebook")?;
        let Noted { value, notes } = self.codebook_reader().load(source)?;
        Ok(Noted {
            value: self.changed(value)?,
            notes,
        })
    }

    /// Builds a recipe or a matrix file, as `coefficients` and `transpose` say. A recipe's field is
    /// GF(`q`) unless it names one.
    pub fn load_outer(&self, source: &str, q: usize) -> Result<Noted<OuterCode>> {
        self.check_within(&[Group::Matrix], "an outer code")?;
        let recipe = read_outer(source, self.matrix_reader())?;
        Ok(build_outer(&recipe.value, q, Deadline::NEVER)?.after(recipe.notes))
    }

    /// The system of `book` under `outer`, `passes`, `strand` and the like. What they leave open is as the
    /// codebook has it.
    pub fn system_of(&self, book: &Codebook) -> Result<Noted<System>> {
        self.check_within(&[Group::Frames, Group::Decoding], "a system")?;
        let outer = self
            .outer
            .as_ref()
            .map(|source| read_outer(source, self.matrix_reader()))
            .transpose()?;
        let (outer, notes) = outer.map(|outer| (outer.value, outer.notes)).unzip();
        Ok(SystemBuilder::new(self.clone(), outer)
            .build(book)?
            .after(notes.unwrap_or_default()))
    }
}

//! From options to systems.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::Options;
use crate::codec::{DEFAULT_SYMBOLS, System};
use crate::deadline::Deadline;
use crate::error::{Concerning, Result, refuse};
use crate::formats::alist::Reader;
use crate::formats::{Codebook, Noted, Preset};
use crate::key::Key;
use crate::outer::{LdpcCode, OuterCode, OuterRecipe, ParityCheck};
use crate::parallel::lock;

/// Reads a recipe, or a matrix file.
pub(crate) fn read_outer(source: &str, reader: Reader) -> Result<Noted<OuterRecipe>> {
    if OuterRecipe::is_meant_by(source) {
        return source.parse().map(Noted::plain);
    }
    let Noted {
        value: matrix,
        notes,
    } = reader.load(source.as_ref())?;
    Ok(Noted {
        value: of_matrix(matrix, source, Deadline::NEVER)?,
        notes,
    })
}

pub(super) fn of_matrix(
    matrix: ParityCheck,
    file: &str,
    deadline: Deadline,
) -> Result<OuterRecipe> {
    let code = LdpcCode::new_by(matrix, deadline).map_err(|error| error.in_file(file))?;
    Ok(OuterRecipe::Built(code.into()))
}

/// The outer code to go with an inner code of `q` symbols.
pub(crate) fn build_outer(
    recipe: &OuterRecipe,
    q: usize,
    deadline: Deadline,
) -> Result<Noted<OuterCode>> {
    let mut built = Noted::plain(recipe.build_by(q, deadline)?);
    if let Some(code) = built
        .value
        .as_ldpc()
        .filter(|code| code.dependent_rows() > 0)
    {
        built.notes.push(format!(
            "the outer code has {} dependent row(s), so its true dimension is {}",
            code.dependent_rows(),
            code.dimension()
        ));
    }
    Ok(built)
}

/// The outer codes built so far, by q and by the recipe of the codebook that brought one.
type BuiltCodes = HashMap<(usize, Option<String>), Noted<OuterCode>>;

/// All that makes a system, but for its inner code.
#[derive(Debug, Clone)]
pub(crate) struct SystemBuilder {
    pub options: Options,
    outer: Option<OuterRecipe>,
    deadline: Deadline,
    built: Arc<Mutex<BuiltCodes>>,
}

impl SystemBuilder {
    /// `outer` stands for the option of that name.
    pub fn new(options: Options, outer: Option<OuterRecipe>) -> Self {
        Self {
            deadline: options.deadline(),
            options,
            outer,
            built: Arc::default(),
        }
    }

    pub fn has_outer(&self) -> bool {
        self.outer.is_some()
    }

    pub fn is_stream(&self) -> bool {
        self.options.stream == Some(true)
            || self.outer.as_ref().is_some_and(OuterRecipe::is_braided)
    }

    /// The system of `book`, whose preset fills in what the options leave open.
    pub fn build(&self, book: &Codebook) -> Result<Noted<System>> {
        let options = &self.options;
        let code = book.code().clone();
        let preset = book.preset().cloned().unwrap_or_default();
        let strand = options.strand.or(preset.strand);
        let usual = strand.map_or(DEFAULT_SYMBOLS, |strand| (strand / code.n()).max(1));
        let mut notes = Vec::new();
        let mut system = match self.outer_code(code.q(), &preset)? {
            Some(outer) => {
                notes = outer.notes;
                System::concatenated(code, outer.value)?
            }
            None => System::new(code, options.symbols.unwrap_or(usual))?,
        };
        if let Some(symbols) = options
            .symbols
            .filter(|&symbols| symbols != system.symbols())
        {
            let cause = format!(
                "symbols is {symbols}, but the outer code sets the block length to {}",
                system.symbols()
            );
            return refuse(cause, format!("leave out {}", Key("symbols")));
        }
        system = system
            .with_decoder(options.decoder.or(preset.decoder).unwrap_or_default())
            .with_passes(options.passes.or(preset.passes).unwrap_or(1))?
            .with_insertions(options.insertions())?;
        if let Some(iterations) = options.iterations.or(preset.iterations) {
            system = system.with_iterations(iterations)?;
        }
        if let Some(rate) = options.stop_below {
            system = system.with_soft_stop(rate)?;
        }
        if let Some(length) = strand {
            system = system.with_strand(length).concerning(&["strand"])?;
        }
        if self.is_stream() {
            system = system.streamed(options.streaming())?;
        }
        notes.extend(
            system
                .cautions()
                .iter()
                .map(|caution| format!("warning: {caution}")),
        );
        Ok(Noted {
            value: system,
            notes,
        })
    }

    /// The outer code for `q` symbols, which is built only once.
    fn outer_code(&self, q: usize, preset: &Preset) -> Result<Option<Noted<OuterCode>>> {
        let (recipe, own) = match (&self.outer, &preset.outer) {
            (Some(recipe), _) => (recipe.clone(), None),
            (None, Some(text)) => (text.0.parse()?, Some(text.0.clone())),
            (None, None) => return Ok(None),
        };
        let key = (q, own);
        let mut built = lock(&self.built);
        if !built.contains_key(&key) {
            built.insert(key.clone(), build_outer(&recipe, q, self.deadline)?);
        }
        Ok(built.get(&key).cloned())
    }
}

//! Writing a codebook to a file.

use std::path::Path;

use clap::ValueEnum;

use super::{Codebook, Export, Format};
use crate::error::{Result, refuse};
use crate::formats::Noted;
use crate::formats::save::save;

impl Format {
    /// The format that the extension of `path` names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }
}

impl Codebook {
    /// Writes the file whole or not at all, in the format of its extension. The notes say what that cannot hold.
    pub fn save(&self, path: &Path) -> Result<Noted<()>> {
        let Some(format) = Format::of_path(path) else {
            return refuse(
                "the extension names no format",
                "end the name in .yaml, .json, .csv or another format's",
            );
        };
        let Noted { value, notes } = Export::new(self).write(format)?;
        save(path, value).map(|value| Noted { value, notes })
    }
}

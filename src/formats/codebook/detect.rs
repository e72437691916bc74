//! Telling the format of a codebook from its content.

use clap::ValueEnum;

use super::{Choices, Codebook, Format, Import, Incoming, native};
use crate::code::MAX_N;
use crate::error::{Result, check_range};
use crate::formats::file::decode;
use crate::formats::{MAX_FILE_BYTES, Noted, text};

/// The codebooks of one source. There is at least one.
pub(crate) struct Loaded {
    pub choices: Choices,
    pub books: Vec<Codebook>,
}

impl Import {
    /// Reads the content of a file. The codebook is called `name` unless it names itself.
    pub fn parse(&self, bytes: &[u8], name: &str) -> Result<Noted<Codebook>> {
        let loaded = self.read(bytes, name, false)?;
        self.check_choices(&[loaded.value.choices])?;
        Ok(loaded.map(|mut loaded| loaded.books.remove(0)))
    }

    /// The codebooks of the sources. A choice applies to those that it suits, and must suit one.
    pub(crate) fn checked(&self, sources: Vec<Loaded>) -> Result<Vec<Codebook>> {
        if let Some(first) = sources.first() {
            self.check_choices(&Vec::from_iter(sources.iter().map(|source| source.choices)))?;
            // A file has been held to the word length already, and a built-in code has not.
            if sources
                .iter()
                .all(|source| self.check_n(&source.books).is_err())
            {
                self.check_n(&first.books)?;
            }
        }
        Ok(sources
            .into_iter()
            .flat_map(|source| source.books)
            .collect())
    }

    /// Reads a file's one codebook, or `several` if it has sections.
    pub(crate) fn read(&self, bytes: &[u8], name: &str, several: bool) -> Result<Noted<Loaded>> {
        check_range("n", self.n.unwrap_or(1), 1..=MAX_N)?;
        let bytes = &text::unzipped(bytes.into(), MAX_FILE_BYTES)?;
        let text;
        let mut file = Incoming {
            bytes,
            text: "",
            name,
            import: self,
            several,
            notes: Vec::new(),
        };
        if claimant(&file).is_none() {
            text = decode(bytes, &mut file.notes)?;
            file.text = &text;
        }
        let mut format = claimant(&file).unwrap_or(Format::Csv);
        // A title such as `Version: 2` does not make a list of words YAML.
        if format == Format::Yaml && !native::lists_words(file.text) {
            let table = (Format::Csv.driver().read)(&mut Incoming {
                notes: Vec::new(),
                ..file
            });
            if table.is_ok_and(|books| books[0].code().n() > 2) {
                format = Format::Csv;
            }
        }
        let driver = format.driver();
        let books = (driver.read)(&mut file)?;
        self.check_n(&books)?;
        Ok(Noted {
            value: Loaded {
                choices: driver.choices,
                books,
            },
            notes: file.notes,
        })
    }

    /// Whether `text` can only be a codebook. A table with a letter in each cell may be a matrix.
    pub(crate) fn is_codebook(text: &str) -> bool {
        Self::new()
            .read(text.as_bytes(), "", false)
            .is_ok_and(|loaded| {
                let word = loaded.value.books[0].code().constituents()[0].words()[0].to_string();
                loaded.value.choices != Choices::Column
                    || word.len() > 1 && text.to_uppercase().contains(&word)
            })
    }
}

/// The format that claims a file. Tables are asked first, as some start like other formats. The
/// rest are asked from the last one back, as YAML claims the most.
fn claimant(file: &Incoming) -> Option<Format> {
    let formats = Format::value_variants().iter().chain(&[Format::Csv]);
    formats
        .copied()
        .rfind(|format| (format.driver().claims)(file))
}

//! Finding a codebook, and telling its format from its content.

use std::path::Path;

use super::document::Document;
use super::keyed::Keyed;
use super::{Codebook, Noted, catalogue, npy, plain, simcommsys, source, systems, text};
use crate::code::MAX_N;
use crate::error::{Error, Result, check_range, closest, quoted};

/// How to read a codebook.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Import {
    n: Option<usize>,
}

impl Import {
    /// Reads files as they are.
    pub fn new() -> Self {
        Self::default()
    }

    /// States the word length, which restores the leading zeros that a spreadsheet has dropped.
    #[must_use]
    pub fn n(mut self, n: impl Into<Option<usize>>) -> Self {
        self.n = n.into();
        self
    }

    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(&self, source: &str) -> Result<Noted<Codebook>> {
        if let Some(book) = catalogue::find(source) {
            return book;
        }
        let path = Path::new(source);
        if source != "-" && !path.exists() {
            let fix = match closest(source, catalogue::names().chain(systems::names())) {
                Some(likely) => format!("did you mean `{likely}`?"),
                None => "check the path, or see the built-in names with `tvbforge list`".to_owned(),
            };
            let source = if source.len() < 300 { format!("`{}`", text::one_line(source)) } else { quoted(source) };
            return Err(Error::input(format!("{source} is neither a file nor a built-in codebook"), fix));
        }
        let file = text::display_name(path);
        let name = path.file_stem().filter(|_| source != "-").unwrap_or_default().to_string_lossy();
        self.parse(&text::read(path)?, &name).map(|book| book.in_file(&file)).map_err(|error| error.in_file(&file))
    }

    /// Reads the content of a file. The codebook is called `name` unless it names itself.
    pub fn parse(&self, bytes: &[u8], name: &str) -> Result<Noted<Codebook>> {
        check_range("n", self.n.unwrap_or(1), 1..=MAX_N)?;
        let book = if bytes.starts_with(npy::MAGIC) {
            Noted::plain(Codebook::new(name, npy::read(bytes)?))
        } else {
            text::parse_bytes(bytes, |text| self.parse_text(text, name))?
        };
        match self.n {
            Some(n) if n != book.value.code().n() => Err(Error::input(
                format!("the words have {} bits, but --n is {n}", book.value.code().n()),
                "correct --n, or leave it out",
            )),
            _ => Ok(book),
        }
    }

    fn parse_text(&self, text: &str, name: &str) -> Result<Noted<Codebook>> {
        if text.trim_start().starts_with('{') {
            return Document::read(Keyed::Json(text), name).map(Noted::plain);
        }
        if let Some(book) = source::read(text, name).or_else(|| simcommsys::read(text, name)) {
            return book.map(Noted::plain);
        }
        if text.lines().any(has_codebook_key) {
            return Document::read(Keyed::Yaml(text), name).map(Noted::plain);
        }
        let Noted { value, notes } = plain::read(text, self.n)?;
        Ok(Noted { value: Codebook::new(name, value), notes })
    }
}

/// Whether a line starts with one of the keys that mark a YAML codebook.
fn has_codebook_key(line: &str) -> bool {
    let Some((key, _)) = line.split_once(':') else { return false };
    let key = key.trim().trim_matches(['"', '\'', '{']).to_lowercase();
    ["constituents", "version", "sequence", "watermark", "n", "q"].contains(&key.as_str())
}

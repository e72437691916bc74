//! Finding a codebook, and telling its format from its content.

use std::path::Path;

use super::document::Document;
use super::keyed::Keyed;
use super::values::joined;
use super::{Codebook, Noted, catalogue, npy, plain, simcommsys, source, systems, tags, text};
use crate::code::{Alphabet, MAX_N};
use crate::error::{Error, Result, check_range, closest, quoted};

/// How to read a codebook.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Import {
    n: Option<usize>,
    section: Option<String>,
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

    /// Names the section to take from a tag list that has several, such as `6nt ed3`.
    #[must_use]
    pub fn section(mut self, section: Option<&str>) -> Self {
        self.section = section.map(str::to_owned);
        self
    }

    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(&self, source: &str) -> Result<Noted<Codebook>> {
        only(self.load_all(source)?).map_err(|error| error.in_file(text::display_name(Path::new(source))))
    }

    /// As [`Import::load`], with every section of a tag list unless one is named. There is at least one.
    pub fn load_all(&self, source: &str) -> Result<Noted<Vec<Codebook>>> {
        if let Some(book) = catalogue::find(source) {
            return book.map(listed);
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
        self.parse_all(&text::read(path)?, &name).map(|book| book.in_file(&file)).map_err(|error| error.in_file(&file))
    }

    /// Reads the content of a file. The codebook is called `name` unless it names itself.
    pub fn parse(&self, bytes: &[u8], name: &str) -> Result<Noted<Codebook>> {
        only(self.parse_all(bytes, name)?)
    }

    fn parse_all(&self, bytes: &[u8], name: &str) -> Result<Noted<Vec<Codebook>>> {
        check_range("n", self.n.unwrap_or(1), 1..=MAX_N)?;
        let bytes = &*text::unzipped(bytes)?;
        let books = if bytes.starts_with(npy::MAGIC) {
            let code = npy::read(bytes)?;
            let note = "the array has entries above 1, so 0 to 3 are taken as the letters A, C, G and T";
            let notes = Vec::from_iter((code.alphabet() == Alphabet::Dna).then(|| note.to_owned()));
            Noted { value: vec![Codebook::new(name, code)], notes }
        } else {
            text::parse_bytes(bytes, |text| match tags::read(text, name) {
                Some(sections) => self.chosen(sections?),
                None => self.parse_text(text, name).map(listed),
            })?
        };
        match books.value.iter().map(Codebook::code).find(|code| self.n.is_some_and(|n| n != code.n())).zip(self.n) {
            Some((code, n)) => Err(Error::input(
                format!("the words have {} {}, but --n is {n}", code.n(), code.alphabet().units()),
                "correct --n, or leave it out",
            )),
            None => Ok(books),
        }
    }

    /// The section that is named, or all of them.
    fn chosen(&self, Noted { value: sections, notes }: Noted<Vec<Codebook>>) -> Result<Noted<Vec<Codebook>>> {
        let Some(wanted) = &self.section else { return Ok(Noted { value: sections, notes }) };
        let plain = |title: &str| title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let found = sections.iter().find(|book| plain(book.name()) == plain(wanted));
        let book =
            found.ok_or_else(|| Error::input(format!("there is no section {}", quoted(wanted)), choose(&sections)))?;
        Ok(Noted { value: vec![book.clone()], notes })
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

fn listed(Noted { value, notes }: Noted<Codebook>) -> Noted<Vec<Codebook>> {
    Noted { value: vec![value], notes }
}

fn only(Noted { value: books, notes }: Noted<Vec<Codebook>>) -> Result<Noted<Codebook>> {
    let several = |books: Vec<Codebook>| Error::input(format!("the file has {} sections", books.len()), choose(&books));
    <[Codebook; 1]>::try_from(books).map(|[value]| Noted { value, notes }).map_err(several)
}

fn choose(sections: &[Codebook]) -> String {
    format!("choose one with --section: {}", joined(sections.iter().take(40).map(|book| quoted(book.name())), ", "))
}

/// Whether a line starts with one of the keys that mark a YAML codebook.
fn has_codebook_key(line: &str) -> bool {
    let Some((key, _)) = line.split_once(':') else { return false };
    let key = key.trim().trim_matches(['"', '\'', '{']).to_lowercase();
    ["constituents", "version", "sequence", "watermark", "n", "q"].contains(&key.as_str())
}

//! Finding a codebook, and telling its format from its content.

use std::path::Path;

use super::document::Document;
use super::keyed::Keyed;
use super::tags::Sections;
use super::{Codebook, Noted, npy, simcommsys, source, table, tags, text};
use crate::catalogue;
use crate::catalogue::systems;
use crate::code::{Alphabet, Constituent, MAX_N, Sequence, TvbCode};
use crate::error::{Error, Result, check_range, closest, quoted};

/// How to read a codebook.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Import {
    n: Option<usize>,
    section: Option<String>,
    column: Option<String>,
    one_list: bool,
}

/// The kinds of source, by the choices that they leave to the reader.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Table,
    TagList,
    /// FASTA or a NumPy array.
    Words,
    /// A file that says how its constituents are used.
    Whole,
    BuiltIn,
}

/// The codebooks of one source. There is at least one.
struct Found {
    kind: Kind,
    books: Vec<Codebook>,
}

/// Whether the caller can take several sections of a tag list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Take {
    One,
    All,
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

    /// Names the column of a table that holds the words, by its heading or by its number from 1.
    ///
    /// ```
    /// use tvbforge::formats::Import;
    ///
    /// let sheet = b"name,i7,i5\ns1,ACGT,AAGC\ns2,CATG,CTAG\n";
    /// let book = Import::new().column(Some("i5")).parse(sheet, "indexes")?.value;
    /// assert_eq!(book.code().constituents()[0].words()[0].to_string(), "AAGC");
    /// # Ok::<(), tvbforge::Error>(())
    /// ```
    #[must_use]
    pub fn column(mut self, column: Option<&str>) -> Self {
        self.column = column.map(str::to_owned);
        self
    }

    /// Takes all the words of a file as one constituent, in the order they are written, whatever blank
    /// lines, columns or sections part them.
    ///
    /// ```
    /// use tvbforge::formats::Import;
    ///
    /// let book = Import::new().one_list(true).parse(b"ACGT\nCATG\n\nGGAT\n", "tags")?.value;
    /// assert_eq!((book.code().q(), book.code().order()), (3, 1));
    /// # Ok::<(), tvbforge::Error>(())
    /// ```
    #[must_use]
    pub fn one_list(mut self, one_list: bool) -> Self {
        self.one_list = one_list;
        self
    }

    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(&self, source: &str) -> Result<Noted<Codebook>> {
        self.load_checked(source, Take::One).map(first)
    }

    /// As [`Import::load`], with every section of a tag list unless one is named. There is at least one.
    pub fn load_all(&self, source: &str) -> Result<Noted<Vec<Codebook>>> {
        self.load_checked(source, Take::All)
    }

    /// Loads one codebook from each source. A choice applies to those that it suits, and must suit one.
    pub(crate) fn load_each(&self, sources: &[String]) -> Result<Noted<Vec<Codebook>>> {
        let mut notes = Vec::new();
        let mut all = Vec::new();
        for source in sources {
            let found = self.find(source, Take::One)?;
            notes.extend(found.notes);
            all.push(found.value);
        }
        if !all.is_empty() {
            self.check_choices(&all)?;
        }
        Ok(Noted {
            value: all.into_iter().flat_map(|found| found.books).collect(),
            notes,
        })
    }

    /// Reads the content of a file. The codebook is called `name` unless it names itself.
    pub fn parse(&self, bytes: &[u8], name: &str) -> Result<Noted<Codebook>> {
        self.checked(self.parse_bytes(bytes, name, Take::One)?)
            .map(first)
    }

    /// Whether `text` can only be a codebook. A table with a letter in each cell may be a matrix.
    pub(super) fn is_codebook(text: &str) -> bool {
        let Ok(Noted { value: found, .. }) = Self::new().parse_text(text, "", Take::One) else {
            return false;
        };
        let word = found.books[0].code().constituents()[0].words()[0].to_string();
        found.kind != Kind::Table || word.len() > 1 && text.to_uppercase().contains(&word)
    }

    fn load_checked(&self, source: &str, take: Take) -> Result<Noted<Vec<Codebook>>> {
        self.checked(self.find(source, take)?)
            .map_err(|error| error.in_file(text::display_name(Path::new(source))))
    }

    fn checked(&self, found: Noted<Found>) -> Result<Noted<Vec<Codebook>>> {
        self.check_choices(std::slice::from_ref(&found.value))?;
        Ok(found.map(|found| found.books))
    }

    /// Refuses a choice that means nothing for any of the sources.
    fn check_choices(&self, all: &[Found]) -> Result<()> {
        let none_is = |kinds: &[Kind]| !all.iter().any(|found| kinds.contains(&found.kind));
        let cause = if self.section.is_some() && none_is(&[Kind::TagList]) {
            "--section is for tag lists, and no codebook given is one"
        } else if self.column.is_some() && none_is(&[Kind::Table]) {
            "--column is for tables of words, and no codebook given is one"
        } else if self.one_list && none_is(&[Kind::Table, Kind::TagList, Kind::Words]) {
            "--one-list is for files that hold only words, and no codebook given is one"
        } else {
            // A file has been held to --n already.
            let agrees = |found: &Found| self.check_n(&found.books).is_ok();
            return if all.iter().any(agrees) {
                Ok(())
            } else {
                self.check_n(&all[0].books)
            };
        };
        Err(Error::input(cause, "leave it out"))
    }

    fn check_n(&self, books: &[Codebook]) -> Result<()> {
        let Some(n) = self.n else { return Ok(()) };
        let Some(code) = books.iter().map(Codebook::code).find(|code| code.n() != n) else {
            return Ok(());
        };
        let cause = format!(
            "the words have {} {}, but --n is {n}",
            code.n(),
            code.alphabet().units()
        );
        Err(Error::input(cause, "correct --n, or leave it out"))
    }

    fn find(&self, source: &str, take: Take) -> Result<Noted<Found>> {
        if let Some(book) = catalogue::find(source) {
            return Ok(book?.map(|book| Found {
                kind: Kind::BuiltIn,
                books: vec![book],
            }));
        }
        let path = Path::new(source);
        if source != "-" && !path.exists() {
            let fix = match closest(source, catalogue::names().chain(systems::names())) {
                Some(likely) => format!("did you mean `{likely}`?"),
                None => "check the path, or see the built-in names with `tvbforge list`".to_owned(),
            };
            let source = if source.len() < 300 {
                format!("`{}`", text::one_line(source))
            } else {
                quoted(source)
            };
            return Err(Error::input(
                format!("{source} is neither a file nor a built-in codebook"),
                fix,
            ));
        }
        let file = text::display_name(path);
        let name = path
            .file_stem()
            .filter(|_| source != "-")
            .unwrap_or_default()
            .to_string_lossy();
        let found = self.parse_bytes(&text::read(path)?, &name, take);
        found
            .map(|found| found.in_file(&file))
            .map_err(|error| error.in_file(&file))
    }

    fn parse_bytes(&self, bytes: &[u8], name: &str, take: Take) -> Result<Noted<Found>> {
        check_range("n", self.n.unwrap_or(1), 1..=MAX_N)?;
        let bytes = &*text::unzipped(bytes)?;
        let found = if bytes.starts_with(npy::MAGIC) {
            self.parse_array(bytes)?.map(|code| Found {
                kind: Kind::Words,
                books: vec![Codebook::new(name, code)],
            })
        } else {
            text::parse_bytes(bytes, |text| self.parse_text(text, name, take))?
        };
        self.check_n(&found.value.books)?;
        Ok(found)
    }

    fn parse_array(&self, bytes: &[u8]) -> Result<Noted<TvbCode>> {
        let mut code = npy::read(bytes)?;
        if self.one_list {
            let words = code
                .constituents()
                .iter()
                .flat_map(Constituent::words)
                .copied()
                .collect();
            code = TvbCode::new(vec![Constituent::new(words)?], Sequence::Random)?;
        }
        let note =
            "the array has entries above 1, so 0 to 3 are taken as the letters A, C, G and T";
        let notes = Vec::from_iter((code.alphabet() == Alphabet::Dna).then(|| note.to_owned()));
        Ok(Noted { value: code, notes })
    }

    fn parse_text(&self, text: &str, name: &str, take: Take) -> Result<Noted<Found>> {
        let whole = |book| {
            Noted::plain(Found {
                kind: Kind::Whole,
                books: vec![book],
            })
        };
        let words = |kind, code: Noted<TvbCode>| {
            code.map(|code| Found {
                kind,
                books: vec![Codebook::new(name, code)],
            })
        };
        let choice = table::Choice {
            n: self.n,
            column: self.column.as_deref(),
            one_list: self.one_list,
        };
        let table = || table::read(text, choice).map(|code| words(Kind::Table, code));
        if table::claims(text) {
            return table();
        }
        if tags::is_fasta(text) {
            return Ok(words(Kind::Words, tags::read_fasta(text, self.one_list)?));
        }
        if tags::is_edittag(text) {
            let unnamed = if take == Take::All {
                Sections::All
            } else {
                Sections::Only
            };
            let which = self.section.as_deref().map_or(unnamed, Sections::Named);
            let books = tags::read_edittag(text, name, which, self.one_list)?;
            return Ok(books.map(|books| Found {
                kind: Kind::TagList,
                books,
            }));
        }
        if text.trim_start().starts_with('{') {
            return Document::read(Keyed::Json(text), name).map(whole);
        }
        if let Some(book) = source::read(text, name).or_else(|| simcommsys::read(text, name)) {
            return book.map(whole);
        }
        if !text
            .lines()
            .filter_map(key)
            .any(|key| KEYS.contains(&key.as_str()))
        {
            return table();
        }
        Document::read(Keyed::Yaml(text), name)
            .map(whole)
            .or_else(|error| {
                // A title such as `Version: 2` does not make a list of words YAML.
                let lists_words = |line: &str| {
                    line.contains('[')
                        || line.trim_start().starts_with("- ")
                        || key(line).is_some_and(|key| key == KEYS[0])
                };
                let is_list = |found: &Noted<Found>| found.value.books[0].code().n() > 2;
                if text.lines().any(lists_words) {
                    Err(error)
                } else {
                    table().ok().filter(is_list).ok_or(error)
                }
            })
    }
}

fn first(books: Noted<Vec<Codebook>>) -> Noted<Codebook> {
    books.map(|mut books| books.swap_remove(0))
}

/// The keys that mark a YAML codebook.
const KEYS: [&str; 6] = ["constituents", "version", "sequence", "watermark", "n", "q"];

/// What a line has before its first colon, in lower case, unless it is part of a name such as `n:1`.
fn key(line: &str) -> Option<String> {
    let (key, value) = line.split_once(':')?;
    let is_key = value.chars().next().is_none_or(char::is_whitespace) || value.contains('[');
    is_key.then(|| key.trim().trim_matches(['"', '\'', '{']).to_lowercase())
}

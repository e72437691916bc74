//! What the user may state about a codebook file.

use super::Codebook;
use crate::error::{Result, refuse};
use crate::key::Key;

/// How to read a codebook.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Import {
    pub(super) n: Option<usize>,
    pub(super) section: Option<String>,
    pub(super) column: Option<String>,
    pub(super) one_list: bool,
}

/// What a format leaves to the user.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choices {
    None,
    /// Whether its words are one list. So do the two that follow.
    OneList,
    Column,
    Section,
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

    /// Refuses a choice that means nothing for any of the sources, which leave these `choices`.
    pub(super) fn check_choices(&self, choices: &[Choices]) -> Result<()> {
        let (key, files) = if self.section.is_some() && !choices.contains(&Choices::Section) {
            ("section", "tag lists")
        } else if self.column.is_some() && !choices.contains(&Choices::Column) {
            ("column", "tables of words")
        } else if self.one_list && choices.iter().all(|&left| left == Choices::None) {
            ("one_list", "files that hold only words")
        } else {
            return Ok(());
        };
        refuse(
            format!("{} is for {files}, and no codebook given is one", Key(key)),
            "leave it out",
        )
    }

    pub(super) fn check_n(&self, books: &[Codebook]) -> Result<()> {
        for code in books.iter().map(Codebook::code) {
            if let Some(n) = self.n
                && n != code.n()
            {
                let key = Key("n");
                return refuse(
                    format!(
                        "the words have {} {}, but {key} is {n}",
                        code.n(),
                        code.alphabet().units()
                    ),
                    format!("correct {key}, or leave it out"),
                );
            }
        }
        Ok(())
    }
}

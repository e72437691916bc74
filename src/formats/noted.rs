//! A result with its remarks.

/// A result, with remarks for the user: what was assumed in reading, or lost in writing.
///
/// ```
/// let read = tvbforge::formats::Import::new().parse(b"ACGU\nCAUG\n", "tags")?;
/// assert_eq!(read.notes, ["U was read as T, first on line 1"]);
/// let book = read.tell(|note| eprintln!("note: {note}"));
/// assert_eq!(book.code().q(), 2);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Noted<T> {
    /// The result.
    pub value: T,
    /// The remarks, each a sentence.
    pub notes: Vec<String>,
}

impl<T> Noted<T> {
    pub(crate) fn plain(value: T) -> Self {
        Self {
            value,
            notes: Vec::new(),
        }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Noted<U> {
        Noted {
            value: change(self.value),
            notes: self.notes,
        }
    }

    /// Hands each remark to `tell`, and returns the result.
    pub fn tell(self, tell: impl Fn(&str)) -> T {
        for note in &self.notes {
            tell(note);
        }
        self.value
    }

    /// Puts the remarks of an earlier step first.
    pub(crate) fn after(mut self, earlier: Vec<String>) -> Self {
        self.notes.splice(0..0, earlier);
        self
    }

    /// Says which file the remarks are about.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        for note in &mut self.notes {
            *note = format!("{file}: {note}");
        }
        self
    }
}

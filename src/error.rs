//! The one error type of the library.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value or file is missing, malformed or past a size limit.
    Input,
    /// The request is well formed, but no code can satisfy it.
    Impossible,
    /// The received bits cannot have come from this code over this channel.
    Undecodable,
    /// A search or a decoder ended without a result, though one may exist.
    NotFound,
    /// The operating system refused something, such as a write.
    System,
    /// The time limit came before there was any result.
    OutOfTime,
    /// The caller asked for the work to stop.
    Interrupted,
}

/// What went wrong, where, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<ErrorParts>);

/// Boxed, so that a `Result` is small and every `?` is little code.
#[derive(Debug, Clone, PartialEq, Eq)]
struct ErrorParts {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    cause: String,
    fix: String,
    /// The options that may be at fault, likeliest first.
    keys: &'static [&'static str],
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self(Box::new(ErrorParts {
            kind,
            file: None,
            line: None,
            cause: cause.into(),
            fix: fix.into(),
            keys: &[],
        }))
    }

    pub(crate) fn input(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause, fix)
    }

    pub(crate) fn writing(path: &Path, error: &std::io::Error) -> Self {
        let fix = "check that the folder is writable and the disk is not full";
        Self::new(ErrorKind::System, format!("cannot write: {error}"), fix).in_file(path.display())
    }

    /// Names the file, unless a more specific place is already known.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line, unless a more specific place is already known.
    pub(crate) fn at_line(mut self, line: impl Into<Option<usize>>) -> Self {
        if self.0.file.is_none() {
            self.0.line = self.0.line.or(line.into());
        }
        self
    }

    /// Says what the cause is about, such as "constituent 2".
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.cause = format!("{subject}: {}", self.0.cause);
        self
    }

    /// Names the options that may be at fault, unless they are known already.
    pub(crate) fn concerning(mut self, keys: &'static [&'static str]) -> Self {
        if self.0.keys.is_empty() {
            self.0.keys = keys;
        }
        self
    }

    pub(crate) fn keys(&self) -> &'static [&'static str] {
        self.0.keys
    }

    /// The broad class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the input at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What the user can do about it.
    pub fn fix(&self) -> &str {
        &self.0.fix
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.0.file, self.0.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}\n  fix: {}", self.0.cause, self.0.fix)
    }
}

/// [`Error::concerning`], for a result.
pub(crate) trait Concerning {
    fn concerning(self, keys: &'static [&'static str]) -> Self;
}

impl<T> Concerning for Result<T> {
    fn concerning(self, keys: &'static [&'static str]) -> Self {
        self.map_err(|error| error.concerning(keys))
    }
}

/// Refuses the input for a `cause`, and says how to `fix` it.
pub(crate) fn refuse<T>(cause: impl Into<String>, fix: impl Into<String>) -> Result<T> {
    Err(Error::input(cause, fix))
}

/// Refuses a count outside `range`.
pub(crate) fn check_range(
    name: &str,
    value: usize,
    range: std::ops::RangeInclusive<usize>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let fix = format!("choose {name} from {} to {}", range.start(), range.end());
    refuse(format!("{name} is {value}, which is out of range"), fix)
}

/// Quotes a piece of the user's input for a message: short, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String = text
        .chars()
        .take(SHOWN)
        .map(|c| if c.is_control() { '\u{fffd}' } else { c })
        .collect();
    let more = if text.chars().nth(SHOWN).is_some() {
        "..."
    } else {
        ""
    };
    format!("`{shown}{more}`")
}

/// The candidate that `given` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    given: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given: String = given
        .chars()
        .take(64)
        .flat_map(char::to_lowercase)
        .collect();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&given, candidate), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// A serialiser or template failed.
pub(crate) fn unwritable(error: &dyn fmt::Display) -> Error {
    Error::new(
        ErrorKind::System,
        format!("cannot format the output: {error}"),
        "use paths and names that are valid UTF-8",
    )
}

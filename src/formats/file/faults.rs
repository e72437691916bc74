//! Errors that several readers give.

use crate::error::{Error, Result};

/// A file that ends too soon, as `cause` shows.
pub(crate) fn truncated(cause: &str) -> Error {
    Error::input(
        format!("{cause}, so it is truncated"),
        "get a complete copy of the file",
    )
}

/// `error`, with `advice` at the end of its fix.
pub(crate) fn with_advice(error: &Error, advice: &str) -> Error {
    Error::new(error.kind(), error.cause(), error.fix().to_owned() + advice).at_line(error.line())
}

/// Refuses the input for a fault on a known line.
pub(crate) fn refuse_at<T>(
    line: usize,
    cause: impl Into<String>,
    fix: impl Into<String>,
) -> Result<T> {
    Err(Error::input(cause, fix).at_line(line))
}

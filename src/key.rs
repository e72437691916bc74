//! How a message refers to an option.

use std::fmt;

/// An option, by its key in a search file. Every front end shows it as the flag of that name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Key<'a>(pub &'a str);

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "--{}", self.0.replace('_', "-"))
    }
}

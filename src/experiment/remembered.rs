//! Short pieces of work that are saved once they are done.

use std::collections::BTreeMap;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::error::{ErrorKind, Result};
use crate::parallel::lock;

/// Results, each under a text that says what it is of.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Remembered<T>(Mutex<BTreeMap<String, T>>);

impl<T> Default for Remembered<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone + PartialEq> Remembered<T> {
    /// The result for `subject`, which is found now unless it is known. None if the time runs out first.
    pub fn or_find(&self, subject: &str, find: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        if let Some(known) = lock(&self.0).get(subject) {
            return Ok(Some(known.clone()));
        }
        match find() {
            Ok(found) => {
                lock(&self.0).insert(subject.to_owned(), found.clone());
                Ok(Some(found))
            }
            Err(error) if error.kind() == ErrorKind::OutOfTime => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Takes over the results of `other`, and says whether they agree with its own.
    pub fn adopt(&self, other: &Self) -> bool {
        let own = &mut *lock(&self.0);
        let mut others = lock(&other.0).clone().into_iter();
        others.all(|(subject, found)| *own.entry(subject).or_insert(found.clone()) == found)
    }
}

//! The moment at which work that is under way is given up.

use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::interrupt::Interrupt;
use crate::key::Key;

/// How long past a time limit the units under way may take.
pub(crate) const GRACE: Duration = Duration::from_secs(1);

/// A time limit ends a run between two units of work. This ends a unit that would overrun it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    /// No limit.
    pub const NEVER: Self = Self(None);

    /// This long from now.
    pub fn after(time: Option<Duration>) -> Self {
        Self(time.and_then(|time| Instant::now().checked_add(time)))
    }

    /// Whether the moment or an interrupt has come. Without a limit, this does not look at the clock.
    pub fn passed(self) -> bool {
        self.0.is_some_and(|moment| Instant::now() >= moment) || Interrupt::is_raised()
    }

    /// Fails once the moment has come. `work` completes "the time ran out while".
    pub fn check(self, work: &str) -> Result<()> {
        if self.passed() {
            Err(Self::error(work))
        } else {
            Ok(())
        }
    }

    /// The error of [`Deadline::check`].
    pub fn error(work: &str) -> Error {
        Error::new(
            ErrorKind::OutOfTime,
            format!("the time ran out while {work}"),
            format!("raise {}, or leave it out", Key("time")),
        )
    }
}

//! The working time of each piece of work, over every process that has run the job.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Timesheet {
    spent: HashMap<String, Duration>,
    #[serde(skip)]
    current: Option<(String, Instant)>,
}

impl Timesheet {
    /// Charges time to `work` from now on, or to nothing.
    pub fn switch(&mut self, work: Option<&str>) {
        if let Some((work, since)) = self.current.take() {
            let spent = self.spent.entry(work).or_default();
            *spent = spent.saturating_add(since.elapsed());
        }
        self.current = work.map(|work| (work.to_owned(), Instant::now()));
    }

    /// The sums as of now.
    pub fn settled(&self) -> Self {
        let mut settled = self.clone();
        settled.switch(None);
        settled
    }

    /// The time charged to all work whose name starts with `prefix`.
    pub fn spent(&self, prefix: &str) -> Duration {
        let settled = self.settled().spent.into_iter();
        settled
            .filter(|(work, _)| work.starts_with(prefix))
            .fold(Duration::ZERO, |sum, (_, spent)| sum.saturating_add(spent))
    }

    /// Takes over the times of `other`, for the work that it names.
    pub fn adopt(&mut self, other: &Self) {
        self.spent.extend(other.spent.clone());
    }

    /// Takes back the time of work that is to be done again.
    pub fn forget(&mut self, prefix: &str) {
        self.spent.retain(|work, _| !work.starts_with(prefix));
    }
}

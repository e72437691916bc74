//! Progress and remarks on standard error: a bar on a terminal, and otherwise an occasional line.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::error::Error;
use crate::parallel::lock;
use crate::run::folder::Folder;
use crate::run::{Observer, Pace};

const BAR_INTERVAL: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(30);
const BAR_STEPS: u64 = 1000;

pub(super) struct Console {
    quiet: bool,
    work: Mutex<Option<Work>>,
    noted: Mutex<HashSet<String>>,
}

struct Work {
    label: String,
    bar: Option<ProgressBar>,
    pace: Pace,
    shown: Instant,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            work: Mutex::default(),
            noted: Mutex::default(),
        }
    }

    /// Takes the bar off the screen, before results are printed.
    pub fn clear(&self) {
        if let Some(Work { bar: Some(bar), .. }) = lock(&self.work).take() {
            bar.finish_and_clear();
        }
    }

    /// Writes a line. There is nowhere to report that standard error is closed.
    pub fn say(&self, line: &str) {
        self.clear();
        let _ = writeln!(io::stderr(), "{line}");
    }
}

impl Observer for Console {
    fn begin(&self, label: &str) {
        self.clear();
        if self.quiet {
            return;
        }
        let bar = io::stderr().is_terminal().then(|| {
            let style =
                ProgressStyle::with_template("{prefix} [{bar:20}] {percent:>3}% {wide_msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(BAR_STEPS)
                .with_style(style.progress_chars("=> "))
                .with_prefix(label.to_owned())
        });
        *lock(&self.work) = Some(Work {
            label: label.to_owned(),
            bar,
            pace: Pace::default(),
            shown: Instant::now(),
        });
    }

    fn update(&self, fraction: f64, status: &dyn Fn() -> String) {
        let Some(work) = &mut *lock(&self.work) else {
            return;
        };
        let left = work.pace.left(fraction);
        if work.shown.elapsed()
            < if work.bar.is_some() {
                BAR_INTERVAL
            } else {
                LOG_INTERVAL
            }
        {
            return;
        }
        work.shown = Instant::now();
        let left = left.map_or_else(
            || "time left unknown".to_owned(),
            |left| format!("{} left", indicatif::HumanDuration(left)),
        );
        let message = format!("{left}, {}", status());
        if let Some(bar) = &work.bar {
            bar.set_position((fraction * BAR_STEPS as f64) as u64);
            bar.set_message(message);
        } else {
            let _ = writeln!(
                io::stderr(),
                "{}: {:.0}%, {message}",
                work.label,
                100.0 * fraction
            );
        }
    }

    fn note(&self, note: &str) {
        if lock(&self.noted).insert(note.to_owned()) {
            self.say(&if note.starts_with("warning: ") {
                note.to_owned()
            } else {
                format!("note: {note}")
            });
        }
    }

    fn guard(&self, folder: Option<Arc<Folder>>) {
        interrupt::guard(folder);
    }

    fn abort(&self, error: Error) -> ! {
        interrupt::exit(
            &format!(
                "error: {error}\nThe last checkpoint stands; run the same command again to resume"
            ),
            1,
        )
    }
}

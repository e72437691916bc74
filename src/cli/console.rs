//! Progress and remarks on standard error: a bar on a terminal, and otherwise an occasional line.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::signals;
use crate::error::{Error, ErrorKind};
use crate::experiment::{Observer, Pace, Runner};
use crate::formats::Noted;
use crate::parallel::lock;
use crate::report::{labelled, wrapped};

const BAR_INTERVAL: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(30);
const BAR_STEPS: u64 = 1000;

pub(super) struct Console {
    quiet: bool,
    meter: Mutex<Option<Meter>>,
    noted: Mutex<HashSet<String>>,
}

/// The progress of one piece of work.
struct Meter {
    label: String,
    bar: Option<ProgressBar>,
    pace: Pace,
    shown: Instant,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            meter: Mutex::default(),
            noted: Mutex::default(),
        }
    }

    pub fn runner(&self) -> Runner<'_> {
        Runner::new(self)
    }

    /// Does `work` with the runner, to which any signal is left meanwhile.
    pub fn saving_on_signal<T>(&self, work: impl FnOnce(Runner) -> T) -> T {
        signals::defer(|| work(self.runner()))
    }

    /// Takes the bar off the screen, before results are printed.
    pub fn clear(&self) {
        if let Some(Meter { bar: Some(bar), .. }) = lock(&self.meter).take() {
            bar.finish_and_clear();
        }
    }

    /// Writes a line. There is nowhere to report that standard error is closed.
    pub fn say(&self, line: &str) {
        self.clear();
        let _ = writeln!(io::stderr(), "{line}");
    }

    /// Makes a remark, unless it has been made.
    pub fn note(&self, note: &str) {
        if lock(&self.noted).insert(note.to_owned()) {
            self.say(&labelled(note));
        }
    }

    /// Says what could mislead a reader of the results that follow, in lines as short as theirs.
    pub fn warn(&self, warnings: &[String]) {
        self.clear();
        for warning in warnings {
            if lock(&self.noted).insert(warning.clone()) {
                self.say(&wrapped(&labelled(warning)));
            }
        }
    }

    /// Makes the remarks on a result, and returns it.
    pub fn noted<T>(&self, noted: Noted<T>) -> T {
        noted.tell(|note| self.note(note))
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
        *lock(&self.meter) = Some(Meter {
            label: label.to_owned(),
            bar,
            pace: Pace::default(),
            shown: Instant::now(),
        });
    }

    fn update(&self, fraction: f64, detail: &dyn Fn() -> String) {
        let Some(meter) = &mut *lock(&self.meter) else {
            return;
        };
        let left = meter.pace.left(fraction);
        let interval = if meter.bar.is_some() {
            BAR_INTERVAL
        } else {
            LOG_INTERVAL
        };
        if meter.shown.elapsed() < interval {
            return;
        }
        meter.shown = Instant::now();
        let message = match left {
            Some(left) => format!("{} left, {}", HumanDuration(left), detail()),
            None => format!("time left unknown, {}", detail()),
        };
        if let Some(bar) = &meter.bar {
            bar.set_position((fraction * BAR_STEPS as f64) as u64);
            bar.set_message(message);
        } else {
            let _ = writeln!(
                io::stderr(),
                "{}: {:.0}%, {message}",
                meter.label,
                100.0 * fraction
            );
        }
    }

    fn note(&self, note: &str) {
        Console::note(self, note);
    }

    fn interrupted(&self) -> bool {
        signals::caught()
    }

    fn stopping(&self, error: &Error) {
        signals::exit(&match error.kind() {
            ErrorKind::Interrupted => format!("interrupted: {}; {}", error.cause(), error.fix()),
            _ => format!("error: {error}\n{}", signals::LAST_CHECKPOINT),
        })
    }
}

//! Ending early: on a signal, or when the work cannot be saved.

use std::io::{self, Write};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};

use crate::formats::save::discard_partial_files;

pub(super) const LAST_CHECKPOINT: &str =
    "The last checkpoint stands; run the same command again to resume";

/// How long a signal waits for a slow disk.
const PATIENCE: Duration = Duration::from_millis(1800);
const POLL: Duration = Duration::from_millis(20);

/// The signal that has come, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);
static DEFERRED: AtomicBool = AtomicBool::new(false);

pub(super) fn caught() -> bool {
    CAUGHT.load(SeqCst) != 0
}

/// Does `work`, which is to save itself and exit once a signal is [`caught`].
pub(super) fn defer<T>(work: impl FnOnce() -> T) -> T {
    DEFERRED.store(true, SeqCst);
    let result = work();
    DEFERRED.store(false, SeqCst);
    result
}

/// Says `message` and ends the process, leaving no file half written.
pub(super) fn exit(message: &str) -> ! {
    let _no_more_files = discard_partial_files();
    let _ = writeln!(io::stderr(), "\n{message}");
    std::process::exit(if caught() {
        128 + CAUGHT.load(SeqCst)
    } else {
        1
    })
}

fn handle(signal: i32) -> ! {
    CAUGHT.store(signal, SeqCst);
    let start = Instant::now();
    while DEFERRED.load(SeqCst) {
        if start.elapsed() > PATIENCE {
            exit(&format!(
                "interrupted, and saving took too long\n{LAST_CHECKPOINT}"
            ));
        }
        sleep(POLL);
    }
    exit("interrupted")
}

/// From now on, SIGINT, SIGTERM and SIGHUP save the run and end the process.
#[cfg(unix)]
pub(super) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // A file size limit is caught so that it makes a write fail, as a full disk does.
    let mut wanted = vec![SIGINT, SIGTERM, SIGXFSZ];
    if !ignores_hangup() {
        wanted.push(SIGHUP);
    }
    // Without handlers a signal still ends the process, and the last checkpoint stands.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else {
        return;
    };
    spawn(move || {
        signals
            .forever()
            .find(|&signal| signal != SIGXFSZ)
            .map(handle)
    });
}

/// From now on, Ctrl-C and Ctrl-Break save the run and end the process.
#[cfg(windows)]
pub(super) fn watch() {
    use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};

    let caught = std::sync::Arc::default();
    for signal in [SIGINT, SIGTERM, SIGBREAK] {
        // Without a handler the signal still ends the process, and the last checkpoint stands.
        let _ = signal_hook::flag::register_usize(signal, Clone::clone(&caught), signal as usize);
    }
    // Windows has no way to wait for a signal.
    spawn(move || {
        while caught.load(SeqCst) == 0 {
            sleep(POLL);
        }
        handle(caught.load(SeqCst) as i32)
    });
}

#[cfg(not(any(unix, windows)))]
pub(super) fn watch() {}

/// Whether the process was started by `nohup`, which a handler would undo. Where the system does not
/// say, an output that is not a terminal is taken as the sign.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask & 1 == 1,
        None => !io::IsTerminal::is_terminal(&io::stdout()),
    }
}

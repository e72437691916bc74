//! Ending early: on a signal, or when the work cannot be saved.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use crate::formats::save::discard_partial_files;
use crate::parallel::lock;
use crate::run::folder::Folder;

/// How long a signal waits for a slow disk.
const PATIENCE: Duration = Duration::from_millis(1800);

/// The folder of the run under way.
static GUARDED: Mutex<Option<Arc<Folder>>> = Mutex::new(None);

pub(super) fn guard(folder: Option<Arc<Folder>>) {
    *lock(&GUARDED) = folder;
}

/// Says `message` and ends the process, leaving no file half written.
pub(super) fn exit(message: &str, status: i32) -> ! {
    let _no_more_files = discard_partial_files();
    let _ = writeln!(io::stderr(), "\n{message}");
    std::process::exit(status)
}

fn save_and_exit(signal: i32) -> ! {
    let guarded = lock(&GUARDED);
    let Some(folder) = guarded.clone() else {
        exit("interrupted", 128 + signal)
    };
    let path = folder.path.display().to_string();
    let (done, outcome) = mpsc::channel();
    std::thread::spawn(move || done.send(folder.save_as_stopped()));
    let again = "run the same command again to resume";
    let message = match outcome.recv_timeout(PATIENCE) {
        Ok(Ok(())) => format!("interrupted: the work is saved in {path}; {again}"),
        Ok(Err(error)) => format!(
            "interrupted, and could not save: {error}\nThe checkpoint before stands; {again}"
        ),
        Err(_) => {
            format!("interrupted, and saving took too long\nThe checkpoint before stands; {again}")
        }
    };
    exit(&message, 128 + signal)
}

/// From now on, SIGINT, SIGTERM and SIGHUP save the run and end the process.
#[cfg(unix)]
pub(super) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // A file size limit is caught so that it makes a write fail, as a full disk does.
    let wanted = [SIGINT, SIGTERM, SIGXFSZ]
        .into_iter()
        .chain((!ignores_hangup()).then_some(SIGHUP));
    // Without handlers a signal still ends the process, and the last checkpoint stands.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else {
        return;
    };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            save_and_exit(signal);
        }
    });
}

/// From now on, Ctrl-C and Ctrl-Break save the run and end the process.
#[cfg(windows)]
pub(super) fn watch() {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};

    let caught = Arc::new(AtomicUsize::new(0));
    for signal in [SIGINT, SIGTERM, SIGBREAK] {
        // Without a handler the signal still ends the process, and the last checkpoint stands.
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize);
    }
    // Windows has no way to wait for a signal.
    std::thread::spawn(move || {
        while caught.load(Ordering::SeqCst) == 0 {
            std::thread::sleep(Duration::from_millis(50));
        }
        save_and_exit(caught.load(Ordering::SeqCst) as i32)
    });
}

#[cfg(not(any(unix, windows)))]
pub(super) fn watch() {}

/// Whether the process was started by `nohup`, which a handler would undo. Where the system does not
/// say, an output that is not a terminal is taken as the sign.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    let mask = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.split_once("SigIgn:")?.1.split_whitespace().next()?;
        mask.chars().next_back()?.to_digit(16)
    };
    mask().map_or_else(
        || !io::IsTerminal::is_terminal(&io::stdout()),
        |mask| mask & 1 == 1,
    )
}

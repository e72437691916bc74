//! Ending early: on a signal, or when the work cannot be saved.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use crate::formats::save::discard_partial_files;
use crate::parallel::lock;
use crate::run::folder::Folder;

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

/// From now on, SIGINT, SIGTERM and SIGHUP save the run and end the process.
#[cfg(unix)]
pub(super) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // A file size limit is caught so that it makes a write fail, as a full disk does.
    let wanted = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain((!ignores_hangup()).then_some(SIGHUP));
    // Without handlers a signal still ends the process, and the last checkpoint stands.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) else { return };
        let again = "run the same command again to resume";
        let message = match lock(&GUARDED).as_ref().map(|folder| (folder.path.display(), folder.save())) {
            Some((path, Ok(()))) => format!("interrupted: the work is saved in {path}; {again}"),
            Some((_, Err(error))) => {
                format!("interrupted, and could not save: {error}\nThe checkpoint before stands; {again}")
            }
            None => "interrupted".to_owned(),
        };
        exit(&message, 128 + signal)
    });
}

#[cfg(not(unix))]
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
    mask().map_or_else(|| !io::IsTerminal::is_terminal(&io::stdout()), |mask| mask & 1 == 1)
}

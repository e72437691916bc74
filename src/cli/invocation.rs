//! How this process was called, which differs from its own arguments where an interpreter runs it.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

/// The script that stands for the program, and then its arguments.
static SCRIPT: OnceLock<Vec<OsString>> = OnceLock::new();

pub(super) fn set_script(words: Vec<OsString>) {
    let _ = SCRIPT.set(words);
}

/// The name of the program, and then its arguments.
pub(super) fn words() -> Vec<OsString> {
    SCRIPT
        .get()
        .cloned()
        .unwrap_or_else(|| std::env::args_os().collect())
}

/// The file that runs the program again.
pub(super) fn program() -> io::Result<PathBuf> {
    match SCRIPT.get().and_then(|words| words.first()) {
        Some(script) => std::path::absolute(script),
        None => std::env::current_exe(),
    }
}

//! A results folder: its lock, its two checkpoints, and its best codebook.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Observer;
use super::artifacts::{self, BEST};
use super::checkpoint::{Checkpoint, Worker, now};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::formats::save::{self, AtomicFile};
use crate::formats::text::{self, display_name};
use crate::formats::{Codebook, Noted};
use crate::key::Key;

const CURRENT: &str = "checkpoint.json";
const PREVIOUS: &str = "checkpoint.previous.json";
const LOCK: &str = ".lock";
const MAX_CHECKPOINT_BYTES: u64 = 1 << 30;

/// A process that has not saved for this many seconds is taken to be gone.
const LONGEST_SILENCE: u64 = 90;

pub(super) const OUT: Key = Key("out");

/// A folder that this process alone may write.
pub(super) struct Folder {
    pub path: PathBuf,
    pub worker: Worker,
    /// Whether the current checkpoint is good, and so worth keeping as the previous one.
    pub sound: bool,
    /// What `best.yaml` holds, and whether that is the run's result.
    best: Option<Codebook>,
    settled: bool,
    _lock: File,
}

impl Folder {
    pub fn take(path: &Path, observer: &dyn Observer) -> Result<Self> {
        // Windows cannot lock a file that is open only for appending.
        let open = |()| {
            File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(path.join(LOCK))
        };
        let file = fs::create_dir_all(path)
            .and_then(open)
            .map_err(|error| Error::writing(path, &error))?;
        let worker = Worker {
            host: this_host(),
            locked: lock(&file, observer).map_err(|error| error.in_file(display_name(path)))?,
        };
        for below in ["", "export", "plots"] {
            save::sweep_partial_files(&path.join(below));
        }
        Ok(Self {
            path: path.to_owned(),
            worker,
            sound: false,
            best: None,
            settled: false,
            _lock: file,
        })
    }

    /// A failure leaves the earlier checkpoints as they were.
    pub fn save(&mut self, checkpoint: &Checkpoint) -> Result<()> {
        let current = self.path.join(CURRENT);
        let mut file = AtomicFile::create(&current)?;
        file.write_all(checkpoint.encode()?.as_bytes())
            .map_err(|error| Error::writing(&current, &error))?;
        file.commit_keeping(self.sound.then(|| self.path.join(PREVIOUS)).as_deref())?;
        self.sound = true;
        Ok(())
    }

    /// Writes the best codebook so far, unless the result is there already.
    pub fn save_interim(&mut self, book: Codebook) -> Result<()> {
        if !self.settled && self.best.as_ref() != Some(&book) {
            artifacts::save_yaml(&self.path.join(BEST), &book)?;
            self.best = Some(book);
        }
        Ok(())
    }

    pub fn save_best(&mut self, book: &Codebook) -> Result<()> {
        self.settled = true;
        artifacts::save_yaml(&self.path.join(BEST), book)
    }
}

/// Returns false on a file system without locks.
fn lock(file: &File, observer: &dyn Observer) -> Result<bool> {
    // `status` holds the lock for an instant.
    for _ in 0..10 {
        match file.try_lock() {
            Ok(()) => return Ok(true),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
            Err(TryLockError::Error(error)) => {
                observer.note(&format!(
                    "this file system has no locks ({error}), so start no second run in the folder"
                ));
                return Ok(false);
            }
        }
    }
    let fix = format!(
        "wait for it or stop it, or choose another {OUT}; `tvbforge status` shows how far it is"
    );
    refuse("another process is running in this folder", fix)
}

/// A number that tells this machine from others, and does not give its name away.
fn this_host() -> u32 {
    crc32fast::hash(gethostname::gethostname().as_encoded_bytes())
}

/// Whether a process is at work in the folder, which holds `checkpoint`.
pub(super) fn is_busy(path: &Path, checkpoint: &Checkpoint) -> bool {
    let attempt = File::open(path.join(LOCK)).map(|file| file.try_lock_shared());
    if matches!(attempt, Ok(Err(TryLockError::WouldBlock))) {
        return true;
    }
    let Some(worker) = checkpoint.worker else {
        return false;
    };
    // A free lock says nothing if it was never taken, or was taken on a machine that does not share it.
    let conclusive = worker.locked && worker.host == this_host() && !matches!(attempt, Ok(Err(_)));
    !conclusive && now().saturating_sub(checkpoint.status.saved) < LONGEST_SILENCE
}

pub(super) fn has_checkpoint(path: &Path) -> bool {
    path.join(CURRENT).is_file() || path.join(PREVIOUS).is_file()
}

/// The folders with a run in or below `path`: runs of a search file, and their shards.
pub(super) fn find_runs(path: &Path) -> Vec<PathBuf> {
    let mut runs = Vec::new();
    let mut level = vec![path.to_owned()];
    for _ in 0..3 {
        let entries = level.iter().flat_map(fs::read_dir).flatten().flatten();
        let below = entries
            .map(|entry| entry.path())
            .filter(|path| path.is_dir())
            .collect();
        runs.extend(level.into_iter().filter(|path| has_checkpoint(path)));
        level = below;
    }
    // Shard 10 goes after shard 9.
    runs.sort_by_key(|run| {
        (
            run.parent().map(Path::to_owned),
            run.as_os_str().len(),
            run.clone(),
        )
    });
    runs
}

/// The latest good checkpoint of a folder that has one, with a remark if it is not the newest.
pub(super) fn load(path: &Path) -> Result<Noted<Checkpoint>> {
    let mut notes = Vec::new();
    for file in [path.join(CURRENT), path.join(PREVIOUS)]
        .iter()
        .filter(|file| file.exists())
    {
        let name = display_name(file);
        let damage = match text::read_up_to(file, MAX_CHECKPOINT_BYTES)
            .map(|bytes| Checkpoint::decode(&bytes))
        {
            Ok(Ok(value)) => return Ok(Noted { value, notes }),
            Ok(Err(newer)) if newer.kind() == ErrorKind::Input => return Err(newer.in_file(name)),
            Ok(Err(damage)) | Err(damage) => damage,
        };
        notes.push(format!(
            "warning: {name} is damaged ({}), so the previous checkpoint is used",
            damage.cause()
        ));
    }
    let fix = "restore a copy, or start again in another folder; any best.yaml here is still good";
    Err(Error::input("every checkpoint here is damaged", fix).in_file(display_name(path)))
}

//! A results folder: its lock, its two checkpoints, and the thread that keeps them fresh.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::checkpoint::{Checkpoint, Unusable, Worker, now};
use super::job::Job;
use super::sweeps::VALIDATION;
use super::{Observer, artifacts, sameness};
use crate::error::{Error, Result};
use crate::formats::save::{self, AtomicFile};
use crate::formats::{Codebook, Noted, text};
use crate::parallel::lock;

const CURRENT: &str = "checkpoint.json";
const PREVIOUS: &str = "checkpoint.previous.json";
const LOCK: &str = ".lock";
const MAX_CHECKPOINT_BYTES: u64 = 1 << 30;

/// Saves come a quarter of the running time apart, within these bounds.
const SHORTEST_GAP: Duration = Duration::from_millis(100);
const LONGEST_GAP: Duration = Duration::from_secs(30);

/// A process that has not saved for this long is taken to be gone.
const LONGEST_SILENCE: Duration = Duration::from_secs(90);

/// Makes the best codebook of a search that is still going on.
pub(crate) type Interim = Box<dyn Fn(&Checkpoint) -> Option<Codebook> + Send>;

/// A folder that this process alone may write.
pub(crate) struct Folder {
    pub path: PathBuf,
    pub checkpoint: Checkpoint,
    writer: Mutex<Writer>,
    held: Lock,
}

/// The open lock file.
struct Lock {
    _file: File,
    /// False on a file system without locks.
    locked: bool,
}

struct Writer {
    /// Whether the current checkpoint is good, and so worth keeping as the previous one.
    sound: bool,
    interim: Option<Interim>,
    written: Option<Codebook>,
}

/// Whether `path` holds a run.
pub(crate) fn has_checkpoint(path: &Path) -> bool {
    [CURRENT, PREVIOUS]
        .iter()
        .any(|name| path.join(name).is_file())
}

/// The folders with a run in or below `path`: runs of a search file, and their shards.
pub(crate) fn find_runs(path: &Path) -> Result<Vec<PathBuf>> {
    let (mut folders, mut level) = (Vec::new(), vec![path.to_owned()]);
    for _ in 0..3 {
        let entries = level.iter().flat_map(fs::read_dir).flatten().flatten();
        let below = entries
            .map(|entry| entry.path())
            .filter(|path| path.is_dir())
            .collect();
        folders.extend(
            std::mem::replace(&mut level, below)
                .into_iter()
                .filter(|path| has_checkpoint(path)),
        );
    }
    // Shard 10 goes after shard 9.
    folders.sort_by_key(|folder| {
        (
            folder.parent().map(Path::to_owned),
            folder.as_os_str().len(),
            folder.clone(),
        )
    });
    if folders.is_empty() {
        let fix = "give the folder that a search, or a sweep with --out, wrote to";
        return Err(Error::input("there is no run here", fix).in_file(text::display_name(path)));
    }
    Ok(folders)
}

/// The latest good checkpoint of a folder that has one, with a remark if it is not the newest.
pub(crate) fn load(path: &Path) -> Result<Noted<Checkpoint>> {
    let mut notes = Vec::new();
    for file in [CURRENT, PREVIOUS]
        .map(|name| path.join(name))
        .iter()
        .filter(|file| file.exists())
    {
        let read = text::read_up_to(file, MAX_CHECKPOINT_BYTES)
            .map_err(|error| Unusable::Damaged(error.cause().to_owned()));
        match read.and_then(|bytes| Checkpoint::decode(&bytes)) {
            Ok(value) => return Ok(Noted { value, notes }),
            Err(Unusable::Newer(error)) => return Err(error.in_file(text::display_name(file))),
            Err(Unusable::Damaged(why)) => {
                notes.push(format!(
                    "warning: {} is damaged ({why}), so the previous checkpoint is used",
                    text::display_name(file)
                ));
            }
        }
    }
    let fix = "restore a copy, or start again in another folder; any best.yaml here is still good";
    Err(Error::input("every checkpoint here is damaged", fix).in_file(text::display_name(path)))
}

/// Whether a process is at work in the folder, which holds `checkpoint`.
pub(crate) fn is_busy(path: &Path, checkpoint: &Checkpoint) -> bool {
    let attempt = File::open(path.join(LOCK)).map(|file| file.try_lock_shared());
    if matches!(attempt, Ok(Err(TryLockError::WouldBlock))) {
        return true;
    }
    let Some(worker) = *lock(&checkpoint.worker) else {
        return false;
    };
    // A free lock says nothing if it was never taken, or was taken on a machine that does not share it.
    let conclusive = worker.locked && worker.host == this_host() && !matches!(attempt, Ok(Err(_)));
    !conclusive && now().saturating_sub(lock(&checkpoint.status).saved) < LONGEST_SILENCE.as_secs()
}

/// A number that tells this machine from others, and does not give its name away.
fn this_host() -> u32 {
    crc32fast::hash(gethostname::gethostname().as_encoded_bytes())
}

/// The checkpoint that `job` goes on from in `path`, and whether that is the current one. It refuses
/// a folder that holds anything else.
pub(crate) fn examine(
    path: &Path,
    job: &Job,
    observer: &dyn Observer,
) -> Result<Option<(Checkpoint, bool)>> {
    let refuse =
        |cause: String, fix: &str| Err(Error::input(cause, fix).in_file(text::display_name(path)));
    if !has_checkpoint(path) {
        return match artifacts::in_the_way(path) {
            Some(name) => refuse(
                format!(
                    "{} is already here, and not from a run that can be resumed",
                    name.display()
                ),
                "choose another --out",
            ),
            None => Ok(None),
        };
    }
    let loaded = load(path)?;
    let sound = loaded.notes.is_empty();
    let saved = loaded.tell(|note| observer.note(note));
    let mut differences = sameness::differences(&saved.job, job)?;
    if saved.job.part != job.part {
        differences.push(format!("shard ({}, now {})", saved.job.part, job.part));
    }
    // Validation can be added later, but leaving it out would wipe its results.
    if job.settings.validate == Some(false) && lock(&saved.rounds).contains_key(VALIDATION) {
        differences.push("validate (true, now false)".to_owned());
    }
    if !differences.is_empty() {
        let cause = format!(
            "this folder holds a different run, which differs in {}",
            differences.join("; ")
        );
        return refuse(
            cause,
            "choose another --out, or restore those keys to resume",
        );
    }
    Ok(Some((
        Checkpoint {
            job: job.clone(),
            ..saved
        },
        sound,
    )))
}

impl Folder {
    /// Takes the folder for `job`, and picks up what was done of it.
    pub fn open(path: &Path, job: &Job, observer: &dyn Observer) -> Result<Arc<Self>> {
        let held = take_lock(path, observer)?;
        let saved = examine(path, job, observer)?;
        let sound = saved.as_ref().is_some_and(|&(_, sound)| sound);
        let checkpoint = saved.map_or_else(
            || Checkpoint::new(job.clone()),
            |(checkpoint, _)| checkpoint,
        );
        let spent = lock(&checkpoint.timesheet).spent("");
        if !spent.is_zero() {
            observer.note(&format!(
                "resuming {} after {} of work",
                text::display_name(path),
                indicatif::HumanDuration(spent)
            ));
        }
        ["", "export", "plots"]
            .iter()
            .for_each(|below| save::sweep_partial_files(&path.join(below)));
        let writer = Mutex::new(Writer {
            sound,
            interim: None,
            written: None,
        });
        Ok(Arc::new(Self {
            path: path.to_owned(),
            checkpoint,
            writer,
            held,
        }))
    }

    /// Sets what keeps `best.yaml` fresh, or with `None` hands that file back.
    pub fn set_interim(&self, interim: Option<Interim>) {
        lock(&self.writer).interim = interim;
    }

    /// Saves the checkpoint. A failure leaves the earlier ones as they were.
    pub fn save(&self) -> Result<()> {
        let writer = &mut *lock(&self.writer);
        let current = self.path.join(CURRENT);
        let mut file = AtomicFile::create(&current)?;
        file.write_all(self.checkpoint.encode()?.as_bytes())
            .map_err(|error| Error::writing(&current, &error))?;
        file.commit_keeping(writer.sound.then(|| self.path.join(PREVIOUS)).as_deref())?;
        writer.sound = true;
        let best = writer
            .interim
            .as_ref()
            .and_then(|interim| interim(&self.checkpoint));
        if let Some(book) = best.filter(|book| Some(book) != writer.written.as_ref()) {
            artifacts::save_best(&self.path, &book)?;
            writer.written = Some(book);
        }
        Ok(())
    }

    /// Saves the checkpoint for the last time.
    pub fn save_as_stopped(&self) -> Result<()> {
        *lock(&self.checkpoint.worker) = None;
        self.save()
    }

    /// Does `work`, saving before it, all along, and after it.
    pub fn keep<T>(
        self: &Arc<Self>,
        observer: &dyn Observer,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        lock(&self.checkpoint.status).finished = false;
        *lock(&self.checkpoint.worker) = Some(Worker {
            host: this_host(),
            locked: self.held.locked,
        });
        self.save()?;
        observer.guard(Some(Arc::clone(self)));
        let (working, ended) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                let started = Instant::now();
                while ended.recv_timeout((started.elapsed() / 4).clamp(SHORTEST_GAP, LONGEST_GAP))
                    == Err(RecvTimeoutError::Timeout)
                {
                    self.save().unwrap_or_else(|error| observer.abort(error));
                }
            });
            let _working = working;
            work()
        });
        lock(&self.checkpoint.timesheet).switch(None);
        lock(&self.checkpoint.status).finished = result.is_ok();
        let saved = self.save_as_stopped();
        observer.guard(None);
        result.and_then(|value| saved.map(|()| value))
    }
}

fn take_lock(path: &Path, observer: &dyn Observer) -> Result<Lock> {
    // Windows cannot lock a file that is open only for appending.
    let open = || {
        File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path.join(LOCK))
    };
    let file = fs::create_dir_all(path)
        .and_then(|()| open())
        .map_err(|error| Error::writing(path, &error))?;
    // `status` holds the lock for an instant.
    for _ in 0..10 {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
            Err(TryLockError::Error(error)) => {
                observer.note(&format!(
                    "this file system has no locks ({error}), so start no second run in the folder"
                ));
                return Ok(Lock {
                    _file: file,
                    locked: false,
                });
            }
            Ok(()) => {
                return Ok(Lock {
                    _file: file,
                    locked: true,
                });
            }
        }
    }
    let fix =
        "wait for it or stop it, or choose another --out; `tvbforge status` shows how far it is";
    Err(
        Error::input("another process is running in this folder", fix)
            .in_file(text::display_name(path)),
    )
}

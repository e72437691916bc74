//! Doing a task on its own threads, while the caller's thread saves it and listens for an interrupt.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::checkpoint::{Checkpoint, Status, now};
use super::folder::OUT;
use super::job::{Job, Part};
use super::results::Findings;
use super::run::Run;
use super::task::Task;
use crate::error::{Error, ErrorKind, Result, check_range};
use crate::interrupt::Interrupt;
use crate::parallel::lock;

pub(crate) const MAX_THREADS: usize = 4096;

const POLL: Duration = Duration::from_millis(50);

/// Saves come a quarter of the running time apart, within these bounds.
const SHORTEST_GAP: Duration = Duration::from_millis(100);
const LONGEST_GAP: Duration = Duration::from_secs(30);

/// A pool that heeds `interrupt`, of so many threads or as many as the current pool has.
pub(crate) fn thread_pool(threads: Option<usize>, interrupt: Interrupt) -> Result<ThreadPool> {
    let threads = threads.unwrap_or_else(rayon::current_num_threads);
    check_range("threads", threads, 1..=MAX_THREADS)?;
    let builder = ThreadPoolBuilder::new()
        .num_threads(threads)
        .start_handler(move |_| interrupt.heed());
    builder.build().map_err(|error| {
        Error::new(
            ErrorKind::System,
            format!("cannot start {threads} threads: {error}"),
            "ask for fewer",
        )
    })
}

/// The moments at which a run is saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Moment {
    Starting,
    Working,
    Stopped,
    Finished,
}

pub(super) struct Supervisor<'a> {
    pub job: &'a Job,
    pub task: &'a dyn Task,
    pub run: &'a Run<'a>,
}

impl Supervisor<'_> {
    pub fn run(&self) -> Result<Findings> {
        self.save(Moment::Starting)?;
        let interrupt = Interrupt::default();
        let (sender, receiver) = mpsc::channel();
        thread_pool(self.job.options.threads, interrupt.clone())?.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(self.task.run(self.run))));
            let findings = self.watch(&receiver);
            interrupt.raise();
            findings
        })
    }

    fn watch(&self, findings: &Receiver<Result<Findings>>) -> Result<Findings> {
        let started = Instant::now();
        let mut due = SHORTEST_GAP;
        let error = loop {
            match findings.recv_timeout(POLL) {
                Ok(findings) => {
                    let saved = self.save(if findings.is_ok() {
                        Moment::Finished
                    } else {
                        Moment::Stopped
                    });
                    return findings.and_then(|findings| saved.map(|()| findings));
                }
                // The task has panicked, and its scope passes that on.
                Err(RecvTimeoutError::Disconnected) => return Err(self.interruption()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // The state is saved before the task hears of an interrupt, and so before it cuts anything short.
            if self.run.observer.interrupted() {
                break self
                    .save(Moment::Stopped)
                    .err()
                    .unwrap_or(self.interruption());
            }
            if started.elapsed() >= due {
                if let Err(error) = self.save(Moment::Working) {
                    break error;
                }
                due = started.elapsed() + (started.elapsed() / 4).clamp(SHORTEST_GAP, LONGEST_GAP);
            }
        };
        self.run.observer.stopping(&error);
        Err(error)
    }

    fn save(&self, moment: Moment) -> Result<()> {
        let Some(folder) = &self.run.folder else {
            return Ok(());
        };
        let status = lock(&self.run.status).clone();
        let timesheet = lock(&self.run.timesheet).settled();
        let state = self.task.save()?;
        let mut folder = lock(folder);
        let at_work = matches!(moment, Moment::Starting | Moment::Working);
        let worker = at_work.then_some(folder.worker);
        let status = Status {
            saved: now(),
            finished: moment == Moment::Finished,
            ..status
        };
        folder.save(&Checkpoint {
            job: self.job.clone(),
            status,
            worker,
            timesheet,
            state,
        })?;
        // A run that goes over finished work again must not replace its result by a draft.
        if moment != Moment::Starting
            && self.job.part != Part::Merged
            && let Some(book) = self.task.best_so_far()
        {
            folder.save_interim(book)?;
        }
        Ok(())
    }

    fn interruption(&self) -> Error {
        let Some(folder) = self.job.folder() else {
            return Error::new(
                ErrorKind::Interrupted,
                "nothing is saved",
                format!("with {OUT}, a run can be resumed"),
            );
        };
        let cause = format!("the work is saved in {}", folder.display());
        Error::new(
            ErrorKind::Interrupted,
            cause,
            "run the same command again to resume",
        )
    }
}

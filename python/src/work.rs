//! Doing the library's work while Python goes on: threads, progress, remarks, Ctrl-C and errors.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{
    PyKeyboardInterrupt, PyOSError, PyRuntimeError, PyTimeoutError, PyValueError,
};
use pyo3::prelude::*;
use rayon::prelude::*;
use tvbforge::ErrorKind;
use tvbforge::experiment::{Observer, Options};
use tvbforge::formats::Noted;

const POLL: Duration = Duration::from_millis(50);

/// The most numbers in an array that is returned.
const MOST_ENTRIES: usize = 1 << 30;

/// Any reason to stop, on its way to becoming an exception.
pub struct Failure(PyErr);

pub type Fallible<T> = Result<T, Failure>;

impl From<tvbforge::Error> for Failure {
    fn from(error: tvbforge::Error) -> Self {
        let message = error.to_string();
        Self(match error.kind() {
            ErrorKind::Input | ErrorKind::Impossible | ErrorKind::Undecodable => {
                PyValueError::new_err(message)
            }
            ErrorKind::System => PyOSError::new_err(message),
            ErrorKind::OutOfTime => PyTimeoutError::new_err(message),
            ErrorKind::Interrupted => {
                PyKeyboardInterrupt::new_err(format!("{}; {}", error.cause(), error.fix()))
            }
            _ => PyRuntimeError::new_err(message),
        })
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// Refuses bad input in the library's manner.
pub fn refuse<T>(cause: &str, fix: &str) -> Fallible<T> {
    Err(PyValueError::new_err(format!("{cause}\n  fix: {fix}")).into())
}

/// Room for the results of a batch.
pub fn zeros<T: Clone + Default>(frames: usize, each: usize) -> Fallible<Vec<T>> {
    match frames.checked_mul(each) {
        Some(entries @ ..=MOST_ENTRIES) => Ok(vec![T::default(); entries]),
        _ => refuse(
            "the result would have more than 2^30 entries",
            "give fewer frames at a time",
        ),
    }
}

/// Each key with its value in JSON.
pub type Keys = Vec<(String, String)>;

pub fn options_of(keys: &Keys) -> Fallible<Options> {
    let mut options = Options::default();
    for (key, value) in keys {
        options.set(key, value)?;
    }
    Ok(options)
}

/// The stage, the share of it that is done, and a detail.
type Progress = (String, f64, String);

/// What passes between the work and the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    progress: Mutex<Progress>,
    wants_detail: AtomicBool,
    notes: Mutex<Vec<String>>,
    is_stopped: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Observer for Watch {
    fn begin(&self, label: &str) {
        *lock(&self.progress) = (label.to_owned(), 0.0, String::new());
    }

    fn update(&self, fraction: f64, detail: &dyn Fn() -> String) {
        if self.wants_detail.swap(false, Ordering::Relaxed) {
            let progress = &mut *lock(&self.progress);
            (progress.1, progress.2) = (fraction, detail());
        }
    }

    fn note(&self, note: &str) {
        lock(&self.notes).push(note.to_owned());
    }

    fn interrupted(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

impl Watch {
    pub fn noted<T>(&self, noted: Noted<T>) -> T {
        noted.tell(|note| self.note(note))
    }

    /// Lets Python handle its signals, and passes on the remarks and the progress.
    fn report(&self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let notes = std::mem::take(&mut *lock(&self.notes));
        for note in notes {
            py.import("tvbforge._notes")?
                .call_method1("tell", (note,))?;
        }
        let latest = lock(&self.progress).clone();
        if let Some(progress) = progress.filter(|_| !latest.0.is_empty()) {
            self.wants_detail.store(true, Ordering::Relaxed);
            progress.call1(py, latest)?;
        }
        Ok(())
    }
}

/// Does `work` without the interpreter's lock. An exception meanwhile, such as that of Ctrl-C, stops it.
///
/// The threads are new for each call, since a process that is forked inherits a pool without its threads.
pub fn attend<T: Send>(
    py: Python<'_>,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce(&Watch) -> Fallible<T> + Send,
) -> Fallible<T> {
    let watch = &Watch::default();
    let pool = rayon::ThreadPoolBuilder::new()
        .build()
        .map_err(|error| PyOSError::new_err(error.to_string()))?;
    let mut raised = None;
    let outcome = py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(watch))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Timeout) if raised.is_some() => {}
                    Err(RecvTimeoutError::Timeout) => {
                        raised = Python::attach(|py| watch.report(py, progress)).err();
                        watch.is_stopped.store(raised.is_some(), Ordering::Relaxed);
                    }
                    // If the work has panicked, the scope passes that on.
                    ended => return ended.ok(),
                }
            }
        })
    });
    match (raised, outcome) {
        // The library's own says where the work is saved.
        (Some(raised), Some(Err(own)))
            if [&raised, &own.0]
                .iter()
                .all(|error| error.is_instance_of::<PyKeyboardInterrupt>(py)) =>
        {
            Err(own)
        }
        (Some(raised), _) => Err(raised.into()),
        (None, outcome) => {
            watch.report(py, None)?;
            outcome.unwrap_or_else(|| {
                Err(PyRuntimeError::new_err("the work ended without a result").into())
            })
        }
    }
}

/// Does `each` for every one of `items` on all cores, with the tools that `prepare` gives a thread.
pub fn for_each<I: Send, S, T: Send>(
    py: Python<'_>,
    items: Vec<I>,
    prepare: impl Fn() -> S + Send + Sync,
    each: impl Fn(&mut S, usize, I) -> tvbforge::Result<T> + Send + Sync,
) -> Fallible<Vec<T>> {
    if items.len() == 1 {
        let alone = || {
            items
                .into_iter()
                .map(|item| each(&mut prepare(), 0, item))
                .collect()
        };
        return Ok(py.detach::<tvbforge::Result<_>, _>(alone)?);
    }
    attend(py, None, |watch| {
        let one = |tools: &mut S, (index, item)| {
            if watch.interrupted() {
                return Err(PyKeyboardInterrupt::new_err(()).into());
            }
            each(tools, index, item)
                .or_else(|error| refuse(&format!("frame {index}: {}", error.cause()), error.fix()))
        };
        items
            .into_par_iter()
            .enumerate()
            .map_init(&prepare, one)
            .collect()
    })
}

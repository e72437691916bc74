//! Parallel work whose result does not depend on the number of threads.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::interrupt::Interrupt;

/// Locks a mutex. A poisoned one is taken as it is, since the panic is on its way to the caller.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A time limit that runs from the moment it is made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    start: Instant,
    /// The time used before `start`.
    spent: Duration,
    limit: Option<Duration>,
}

impl Clock {
    pub fn start(limit: Option<Duration>) -> Self {
        Self::resume(limit, Duration::ZERO)
    }

    /// A clock that has already run for `spent`.
    pub fn resume(limit: Option<Duration>, spent: Duration) -> Self {
        Self {
            start: Instant::now(),
            spent,
            limit,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.spent + self.start.elapsed()
    }

    /// The time left, if there is a limit.
    pub fn left(&self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// Whether the time is up, or the work is interrupted.
    pub fn expired(&self) -> bool {
        self.left().is_some_and(|left| left.is_zero()) || Interrupt::is_raised()
    }

    /// The share of the limit that is used: 0 without one.
    pub fn fraction(&self) -> f64 {
        self.limit
            .map_or(0.0, |limit| self.elapsed().div_duration_f64(limit).min(1.0))
    }
}

/// Says when long work should next publish its state, which is what an interruption falls back to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pulse(Instant);

impl Pulse {
    const INTERVAL: Duration = Duration::from_millis(100);

    pub fn start() -> Self {
        Self(Instant::now())
    }

    pub fn due(&mut self) -> bool {
        let due = self.0.elapsed() >= Self::INTERVAL;
        if due {
            *self = Self::start();
        }
        due
    }
}

/// Results that wait for their turn to be folded.
struct Backlog<T, B, F> {
    due: u64,
    waiting: HashMap<u64, T>,
    fold: F,
    broken: Option<B>,
}

/// Runs items 0, 1, 2... on every thread of the pool, and folds their results in that order.
///
/// `worker` makes each thread's function, which returns `None` when there is no such item. The run
/// also ends when `fold` breaks, and returns what that gave; results past that point are dropped.
pub(crate) fn fold_in_order<T: Send, B: Send, W: FnMut(u64) -> Option<T>>(
    worker: impl Fn() -> W + Sync,
    fold: impl FnMut(T) -> ControlFlow<B> + Send,
) -> Option<B> {
    let next = AtomicU64::new(0);
    let backlog = Mutex::new(Backlog {
        due: 0,
        waiting: HashMap::new(),
        fold,
        broken: None,
    });
    rayon::broadcast(|_| {
        let mut work = worker();
        loop {
            let item = next.fetch_add(1, Ordering::Relaxed);
            let Some(result) = work(item) else { return };
            let backlog = &mut *lock(&backlog);
            backlog.waiting.insert(item, result);
            while backlog.broken.is_none()
                && let Some(result) = backlog.waiting.remove(&backlog.due)
            {
                backlog.due += 1;
                backlog.broken = (backlog.fold)(result).break_value();
            }
            if backlog.broken.is_some() {
                return;
            }
        }
    });
    lock(&backlog).broken.take()
}

//! Stopping all the work of a thread pool.
//!
//! Every clock and deadline on the pool's threads runs out at once, so work that keeps to a time
//! limit can be interrupted without knowing of it.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static HEEDED: OnceCell<Interrupt> = const { OnceCell::new() };
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Makes the current thread heed this interrupt for the rest of its life.
    pub fn heed(&self) {
        HEEDED.with(|heeded| _ = heeded.set(self.clone()));
    }

    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the current thread is to stop.
    pub fn is_raised() -> bool {
        HEEDED.with(|heeded| {
            heeded
                .get()
                .is_some_and(|interrupt| interrupt.0.load(Ordering::Relaxed))
        })
    }
}

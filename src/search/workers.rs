//! Sharing a search out among the threads of the current rayon pool.

use std::sync::Mutex;

use crate::parallel::lock;
use crate::shard::Shard;

/// Runs `work` once for each thread, side by side.
pub(super) fn on_every_thread(work: &(dyn Fn() + Sync)) {
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads() {
            scope.spawn(|_| work());
        }
    });
}

/// Runs `work` for each place below `count`, starting them in order.
pub(super) fn for_each_place(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let places = Mutex::new(0..count);
    let claim = || lock(&places).next();
    on_every_thread(&|| {
        while let Some(place) = claim() {
            work(place);
        }
    });
}

/// The cores that a run can count on. Shards count one each, so that all of them reckon alike.
pub(super) fn cores(shard: Shard) -> f64 {
    if shard == Shard::WHOLE {
        rayon::current_num_threads() as f64
    } else {
        shard.count() as f64
    }
}

//! Search files, and the pipeline from a request to a finished folder.

pub(crate) mod artifacts;
pub(crate) mod command;
pub(crate) mod pipeline;
pub(crate) mod plan;
pub(crate) mod search_file;
pub(crate) mod setup;
pub(crate) mod sweeps;

/// Where a run reports what it is doing.
pub(crate) trait Observer: Sync {
    /// Starts a new piece of work.
    fn begin(&self, label: &str);
    /// Reports the share of that work done. This is called often, so `status` is built on demand.
    fn update(&self, fraction: f64, status: &dyn Fn() -> String);
    /// Passes on a remark, such as an assumption made about a file.
    fn note(&self, note: &str);
}

//! `slurm`: a run as a job array, with a merge after it.

mod command;
mod scripts;

pub(super) use command::{Args, run};

//! The command line. It is the only code that prints or names a flag.

mod console;
mod decode;
mod drift;
mod dry_run;
mod encode;
mod experiments;
mod export;
mod fit;
mod flags;
mod inputs;
mod inspect;
mod invocation;
mod ldpc;
mod list;
mod merge;
mod output;
mod overview;
mod program;
mod signals;
mod slurm;
mod status;
mod transmit;

pub use program::{main, main_of_script};

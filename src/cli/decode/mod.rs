//! `decode`: received bits in, symbols or bytes out.

mod clusters;
mod command;
mod file;
mod sink;
mod source;
mod spool;

pub(super) use command::{Args, run};

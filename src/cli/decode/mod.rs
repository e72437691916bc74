//! `decode`: received bits in, symbols or bytes out.

mod command;
mod file;
mod sink;
mod source;

pub(super) use command::{Args, run};

//! The files of SimCommSys, the simulator by the authors of Briffa 2014.
//!
//! A file is a run of values separated by white space, in which `#` starts a comment line. Each
//! component is a class name, a format version, and that version's fields.

mod read;
mod write;

pub(super) use read::DRIVER;

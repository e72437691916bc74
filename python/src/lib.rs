//! `tvbforge._core`: the public library behind plain Python types. The package beside it takes what users give.

mod channel;
mod codebook;
mod experiment;
mod letters;
mod outer;
mod system;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::channel::Channel;
    #[pymodule_export]
    use crate::codebook::{Codebook, names};
    #[pymodule_export]
    use crate::experiment::{Outcome, fit, run};
    #[pymodule_export]
    use crate::letters::parse_read;
    #[pymodule_export]
    use crate::outer::OuterCode;
    #[pymodule_export]
    use crate::system::System;

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| tvbforge::cli::main_of_script(words))
    }
}

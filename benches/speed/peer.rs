//! Running SimCommSys on a system of ours.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use tvbforge::formats::{Codebook, Export, Format};
use tvbforge::simulate::System;

use crate::Outcome;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The lattice corridor receiver with no thresholds, as exported.
    Exact,
    /// Lazy computation, and thresholds of 1e-6.
    Pruned,
}

pub struct Run {
    pub frames: f64,
    /// Frames a second, by its own clock.
    pub speed: f64,
    pub ser: f64,
}

pub fn run(binary: &Path, system: &System, p: f64, mode: Mode, time: Duration) -> Outcome<Run> {
    let book = Codebook::new("benchmark", system.code().clone());
    let mut text = String::from_utf8(
        Export::new(&book)
            .system(system)
            .write(Format::Simcommsys)?
            .value,
    )?;
    if mode == Mode::Pruned {
        for (exact, pruned) in [
            ("threshold\n0 0\n", "threshold\n1e-6 1e-6\n"),
            ("lazy\n0\n", "lazy\n1\n"),
        ] {
            text = text
                .contains(exact)
                .then(|| text.replace(exact, pruned))
                .ok_or("the export has changed")?;
        }
    }
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    let mut command = Command::new(binary);
    command.arg("-i").arg(file.path()).args([
        "-r",
        &p.to_string(),
        "-t",
        &time.as_secs().to_string(),
        "-s",
        "1",
    ]);
    // No accuracy is ever enough, so it runs for the whole time.
    let output = command.args(["--relative-error", "1e-6"]).output()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let after = |label: &str, skip: usize| {
        let number = || {
            printed
                .rsplit_once(label)?
                .1
                .split_whitespace()
                .nth(skip)?
                .parse::<f64>()
                .ok()
        };
        number().ok_or_else(|| {
            format!(
                "no `{label}` in the output: {}",
                String::from_utf8_lossy(&output.stderr)
            )
        })
    };
    // It prints `SER_k` for each outer iteration k, and the last one counts.
    Ok(Run {
        frames: after("Statistics:", 0)?,
        speed: after("Simulation Speed:", 0)?,
        ser: after("SER_", 1)?,
    })
}

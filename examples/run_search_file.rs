//! Does what `tvbforge search FILE --out DIR` does, through the library.
//!
//! `cargo run --release --example run_search_file -- searches/quickstart.yaml results/example`

use std::io::Write;

use tvbforge::experiment::{Experiment, Observer, Options, Runner};
use tvbforge::report;

/// Names each stage as it begins.
struct Log;

impl Observer for Log {
    fn begin(&self, label: &str) {
        self.note(label);
    }

    fn note(&self, note: &str) {
        let _ = writeln!(std::io::stderr(), "{note}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let file = arguments
        .next()
        .unwrap_or("searches/quickstart.yaml".into());
    let mut overrides = Options::default();
    overrides.out = arguments.next().map(Into::into);

    let mut runs = Vec::new();
    for experiment in Experiment::from_file(file, &overrides)? {
        let results = Runner::new(&Log).run(experiment)?;
        report::save(&results)?;
        runs.push(results);
    }
    Ok(write!(std::io::stdout(), "{}", report::summary(&runs))?)
}

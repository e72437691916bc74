//! Printing what a run found.

use serde_json::json;

use super::Outcome;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::report::{Study, Sweep, records, tables, verdicts};
use crate::run::Observer;

/// The result of `simulate` or `compare`.
pub(super) fn print_measured(study: &Study, json: bool, console: &Console) -> Outcome {
    console.clear();
    study.warnings().iter().for_each(|warning| console.note(warning));
    if json {
        let mut document = json!({
            "version": records::VERSION,
            "points": study.sweeps.iter().flat_map(records::records).collect::<Vec<_>>(),
        });
        if study.contenders.len() > 1 {
            document["codes"] = study.contenders.iter().map(records::contender).collect();
            document["crossovers"] = study.sweeps.iter().flat_map(records::crossovers).collect();
            document["verdicts"] = study.sweeps.iter().flat_map(verdicts::sweep).collect();
            document["warnings"] = study.warnings().into();
        }
        return print_json(&document);
    }
    print_blocks(describe_contenders(study).into_iter().chain(study.sweeps.iter().map(describe_sweep)))
}

/// The setting, the table and the verdicts.
pub(super) fn describe_sweep(sweep: &Sweep) -> String {
    let mut lines = vec![format!("{} (95% intervals)", sweep.title()), tables::sweep(sweep).to_string()];
    lines.extend(verdicts::sweep(sweep));
    lines.join("\n")
}

/// What each code is, and if there are several, their spectra side by side.
pub(super) fn describe_contenders(study: &Study) -> [String; 2] {
    let lines: Vec<String> =
        study.contenders.iter().map(|contender| format!("{}: {}", contender.name, contender.description())).collect();
    [lines.join("\n"), if lines.len() > 1 { tables::spectra(&study.contenders).to_string() } else { String::new() }]
}

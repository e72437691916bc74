//! `search`: from a request to a finished folder.

use std::path::PathBuf;

use serde_json::json;

use super::console::Console;
use super::output::{print_blocks, print_json};
use super::{Outcome, results, use_threads};
use crate::code::Word;
use crate::report::{records, tables, verdicts};
use crate::run::plan::Plan;
use crate::run::search_file::{Request, Settings};
use crate::run::{Observer, artifacts, pipeline};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A search file; flags override its keys, and are enough without it
    #[arg(value_name = "FILE.yaml")]
    file: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Search and export, but measure no error rates
    #[arg(long)]
    no_validate: bool,
    #[command(flatten)]
    settings: Settings,
}

pub(super) fn run(args: Args, threads: Option<usize>, console: &Console) -> Outcome {
    let flags = Settings { threads, validate: args.no_validate.then_some(false), ..args.settings };
    let request = Request::new(args.file.as_deref(), flags)?.tell(|note| console.note(note));
    use_threads(request.settings.threads).map_err(request.at(&["threads"]))?;
    let plan = Plan::new(&request, console)?;
    let study = pipeline::run(&plan, console)?;
    console.clear();
    study.warnings().iter().for_each(|warning| console.note(warning));
    let Some(summary) = &study.search else { return Ok(()) };

    let outcome = &summary.outcome;
    if args.json {
        let shortlist = outcome.shortlist.iter().map(|candidate| {
            let words: Vec<String> = candidate.constituent.words().iter().map(Word::to_string).collect();
            json!({ "spectrum": candidate.spectrum, "words": words })
        });
        return print_json(&json!({
            "best": artifacts::best(&plan.out).display().to_string(),
            "proven": outcome.proven(),
            "optima": outcome.optima,
            "method": outcome.method,
            "spectrum": outcome.shortlist[0].spectrum,
            "min_distance": outcome.shortlist[0].spectrum.min_distance(),
            "nodes": outcome.nodes,
            "seconds": summary.seconds,
            "shortlist": shortlist.collect::<Vec<_>>(),
            "points": study.sweeps.iter().flat_map(records::records).collect::<Vec<_>>(),
        }));
    }
    let mut blocks =
        vec![format!("{}\n{}", study.title, verdicts::search(summary)), tables::shortlist(summary).to_string()];
    if study.contenders.len() > 1 {
        blocks.extend(results::describe_contenders(&study));
    }
    blocks.extend(study.sweeps.iter().map(results::describe_sweep));
    blocks.push(format!("Wrote best.yaml, report.html, results.csv and export/ to {}", plan.out.display()));
    print_blocks(blocks)
}

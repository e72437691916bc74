//! `list`: the built-in codebooks and systems.

use serde_json::{Value, json};

use super::output::{CliResult, print_blocks, print_json};
use crate::catalogue::{self, constructions, systems};
use crate::error::Result;
use crate::formats::Codebook;
use crate::report::{Table, codes};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> CliResult {
    let books = catalogue::all()?;
    let systems = systems::names()
        .filter_map(systems::find)
        .collect::<Result<Vec<_>>>()?;
    if args.json {
        let constructions = constructions()
            .into_iter()
            .map(|(example, meaning)| json!({ "example": example, "meaning": meaning }));
        return print_json(json!({
            "codebooks": Value::from_iter(books.iter().map(entry)),
            "systems": Value::from_iter(systems.iter().map(entry)),
            "constructions": Value::from_iter(constructions),
        }));
    }
    let mut named = Table::new(&["name", "(n,q,M)", "origin"]);
    for book in &books {
        named.push(&[&book.name(), book.code(), &book.provenance()]);
    }
    let mut built = Table::new(&["construction", "meaning"]);
    for (example, meaning) in constructions() {
        built.push(&[&example, &meaning]);
    }
    let mut whole = Table::new(&["system", "(n,q,M)", "outer code", "decoder", "origin"]);
    for book in &systems {
        let preset = book.preset().cloned().unwrap_or_default();
        let outer = preset.outer.map(|outer| outer.0).unwrap_or_default();
        whole.push(&[
            &book.name(),
            book.code(),
            &outer,
            &preset.decoder.unwrap_or_default(),
            &book.provenance(),
        ]);
    }
    print_blocks(&[named, built, whole])
}

fn entry(book: &Codebook) -> Value {
    let mut entry = codes::heading(book);
    entry["origin"] = json!(book.origin());
    entry["system"] = json!(book.preset());
    entry
}

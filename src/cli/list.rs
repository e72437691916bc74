//! `list`: the built-in codebooks, systems and channels.

use serde_json::{Value, json};

use super::output::{CliResult, print_blocks, print_json};
use crate::catalogue::{self, channels, constructions, systems};
use crate::error::Result;
use crate::formats::Codebook;
use crate::formats::channel::ChannelFile;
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
    let mut models = Vec::new();
    for name in channels::names() {
        models.push(channels::load(name)?.value.file);
    }
    if args.json {
        let channel = |file: &ChannelFile| json!({ "name": file.name, "alphabet": file.alphabet, "note": file.note });
        let constructions = constructions()
            .into_iter()
            .map(|(example, meaning)| json!({ "example": example, "meaning": meaning }));
        return print_json(json!({
            "codebooks": Value::from_iter(books.iter().map(entry)),
            "systems": Value::from_iter(systems.iter().map(entry)),
            "constructions": Value::from_iter(constructions),
            "channels": Value::from_iter(models.iter().map(channel)),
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
    let mut fitted = Table::new(&["channel", "mean", "origin"]);
    for file in &models {
        let note = file.note.as_deref().unwrap_or_default();
        let origin = note.split_once(". ").map_or(note, |(first, _)| first);
        fitted.push(&[&file.name, &format!("{:.2}", file.model.mean()), &origin]);
    }
    print_blocks(&[named, built, whole, fitted])
}

fn entry(book: &Codebook) -> Value {
    let mut entry = codes::heading(book);
    entry["origin"] = json!(book.origin());
    entry["system"] = json!(book.preset());
    entry
}

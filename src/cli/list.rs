//! `list`: the built-in codebooks and systems.

use serde_json::json;

use super::Outcome;
use super::output::{print_blocks, print_json};
use crate::catalogue;
use crate::catalogue::systems;
use crate::error::Result;
use crate::formats::{Codebook, Preset};
use crate::report::Table;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    let books = catalogue::all()?;
    let systems = systems::names()
        .filter_map(systems::find)
        .collect::<Result<Vec<_>>>()?;
    if args.json {
        let book = |book: &Codebook| {
            let code = book.code();
            json!({ "name": book.name(), "n": code.n(), "q": code.q(), "order": code.order(), "origin": book.origin(), "system": book.preset() })
        };
        let construction =
            |(example, meaning): &(&str, &str)| json!({ "example": example, "meaning": meaning });
        return print_json(&json!({
            "codebooks": books.iter().map(book).collect::<Vec<_>>(),
            "systems": systems.iter().map(book).collect::<Vec<_>>(),
            "constructions": catalogue::CONSTRUCTIONS.iter().map(construction).collect::<Vec<_>>(),
        }));
    }
    let mut named = Table::new(["name", "(n,q,M)", "origin"]);
    books.iter().for_each(|book| {
        named.push([
            book.name().to_owned(),
            book.code().to_string(),
            book.provenance(),
        ])
    });
    let mut built = Table::new(["construction", "meaning"]);
    catalogue::CONSTRUCTIONS
        .iter()
        .for_each(|&(example, meaning)| built.push([example.to_owned(), meaning.to_owned()]));
    let mut whole = Table::new(["system", "(n,q,M)", "outer code", "decoder", "origin"]);
    for book in &systems {
        let Preset { outer, decoder, .. } = book.preset().cloned().unwrap_or_default();
        let (outer, decoder) = (
            outer.map(|outer| outer.0).unwrap_or_default(),
            decoder.unwrap_or_default().to_string(),
        );
        whole.push([
            book.name().to_owned(),
            book.code().to_string(),
            outer,
            decoder,
            book.provenance(),
        ]);
    }
    print_blocks([named, built, whole])
}

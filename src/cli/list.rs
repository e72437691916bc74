//! `list`: the built-in codebooks.

use serde_json::json;

use super::Outcome;
use super::output::{print_blocks, print_json};
use crate::formats::{Codebook, catalogue};
use crate::report::Table;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    let books = catalogue::all()?;
    if args.json {
        let book = |book: &Codebook| {
            let code = book.code();
            json!({ "name": book.name(), "n": code.n(), "q": code.q(), "order": code.order(), "origin": book.origin() })
        };
        let construction = |(example, meaning): &(&str, &str)| json!({ "example": example, "meaning": meaning });
        return print_json(&json!({
            "codebooks": books.iter().map(book).collect::<Vec<_>>(),
            "constructions": catalogue::CONSTRUCTIONS.iter().map(construction).collect::<Vec<_>>(),
        }));
    }
    let mut named = Table::new(["name", "(n,q,M)", "origin"]);
    books.iter().for_each(|book| named.push([book.name().to_owned(), book.code().to_string(), book.provenance()]));
    let mut built = Table::new(["construction", "meaning"]);
    catalogue::CONSTRUCTIONS
        .iter()
        .for_each(|&(example, meaning)| built.push([example.to_owned(), meaning.to_owned()]));
    print_blocks([named, built])
}

//! `inspect`: a codebook's words and spectra.

use serde_json::json;

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::code::Watermark;
use crate::formats::values::SequenceText;
use crate::formats::watermark;
use crate::report::{records, tables};
use crate::run::setup;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    book: Book,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let book = args.book.load(console)?;
    let code = book.code();
    if !args.json {
        let contenders = setup::contenders([&book]);
        let heading = format!("{}: {}", book.name(), contenders[0].description());
        return print_blocks([
            heading,
            book.note(),
            tables::words(code).to_string(),
            tables::spectra(&contenders).to_string(),
        ]);
    }
    print_json(&json!({
        "name": book.name(),
        "n": code.n(),
        "q": code.q(),
        "order": code.order(),
        "sequence": SequenceText(code.sequence().clone()),
        "watermark": *code.watermark() != Watermark::None,
        "watermark_pattern": watermark::pattern(code.watermark()),
        "system": book.preset(),
        "origin": book.origin(),
        "constituents": code.constituents().iter().map(records::constituent).collect::<Vec<_>>(),
    }))
}

//! `inspect`: a codebook's words and spectra.

use serde_json::{Value, json};

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::code::Watermark;
use crate::distance::deletions_corrected;
use crate::formats::values::SequenceText;
use crate::formats::{Codebook, watermark};
use crate::report::{letters, records, tables};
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
    let books = args.book.load_sections(console)?;
    if !args.json {
        return print_blocks(books.iter().flat_map(describe));
    }
    let mut first = books.first().map(document).unwrap_or_default();
    if books.len() > 1 {
        first["sections"] = books.iter().map(document).collect();
    }
    print_json(&first)
}

fn describe(book: &Codebook) -> [String; 5] {
    let (code, contenders) = (book.code(), setup::contenders([book]));
    let deletions = code
        .constituents()
        .iter()
        .map(deletions_corrected)
        .min()
        .unwrap_or(0);
    [
        format!("{}: {}", book.name(), contenders[0].description()),
        book.note(),
        tables::words(code).to_string(),
        tables::spectra(&contenders).to_string(),
        format!(
            "It corrects {deletions} deletion(s) in a word. {}",
            letters::sentence(code)
        ),
    ]
}

fn document(book: &Codebook) -> Value {
    let code = book.code();
    json!({
        "name": book.name(),
        "alphabet": code.alphabet(),
        "n": code.n(),
        "q": code.q(),
        "order": code.order(),
        "sequence": SequenceText(code.sequence().clone()),
        "watermark": *code.watermark() != Watermark::None,
        "watermark_pattern": watermark::pattern(code.watermark()),
        "system": book.preset(),
        "origin": book.origin(),
        "letters": letters::json(code),
        "constituents": code.constituents().iter().map(records::constituent).collect::<Vec<_>>(),
    })
}

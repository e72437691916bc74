//! `inspect`: a codebook's words and spectra.

use serde_json::json;

use super::Outcome;
use super::args::Book;
use super::console::Console;
use super::output::{print_blocks, print_json};
use crate::code::{Constituent, Watermark, Word};
use crate::distance::{Spectrum, SpectrumKind};
use crate::formats::values::SequenceText;
use crate::report::tables;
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
        return print_blocks([heading, tables::words(code).to_string(), tables::spectra(&contenders).to_string()]);
    }
    let describe = |constituent: &Constituent| {
        let pairs = Spectrum::of(constituent, SpectrumKind::Pairs);
        json!({
            "words": constituent.words().iter().map(Word::to_string).collect::<Vec<_>>(),
            "min_distance": pairs.min_distance(),
            "pairs": pairs,
            "paths": Spectrum::of(constituent, SpectrumKind::Paths),
        })
    };
    print_json(&json!({
        "name": book.name(),
        "n": code.n(),
        "q": code.q(),
        "order": code.order(),
        "sequence": SequenceText(code.sequence().clone()),
        "watermark": *code.watermark() != Watermark::None,
        "origin": book.origin(),
        "constituents": code.constituents().iter().map(describe).collect::<Vec<_>>(),
    }))
}

//! What a code's words look like letter by letter: runs and GC content.

use serde_json::{Value, json};

use crate::code::{Alphabet, Constituent, TvbCode};

/// The least and the most GC content of a DNA code's words, in percent.
fn gc(code: &TvbCode) -> Option<[f64; 2]> {
    let counts = || {
        code.constituents()
            .iter()
            .flat_map(Constituent::words)
            .map(|word| word.gc())
    };
    (code.alphabet() == Alphabet::Dna).then(|| {
        [counts().min(), counts().max()]
            .map(|count| 100.0 * count.unwrap_or(0) as f64 / code.n() as f64)
    })
}

pub(crate) fn json(code: &TvbCode) -> Value {
    json!({ "gc": gc(code), "longest_run": code.longest_run(), "longest_run_across_words": code.longest_run_across_words() })
}

pub(crate) fn sentence(code: &TvbCode) -> String {
    let gc = gc(code)
        .map(|[least, most]| format!("GC content is {least:.0}% to {most:.0}%. "))
        .unwrap_or_default();
    let across = code
        .longest_run_across_words()
        .map_or("unbounded".to_owned(), |run| run.to_string());
    format!(
        "{gc}The longest run is {} within a word, and {across} across word boundaries.",
        code.longest_run()
    )
}

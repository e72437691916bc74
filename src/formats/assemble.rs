//! From words as a file wrote them to a code, with errors that name the line.

use crate::code::{Constituent, MAX_WORDS, Sequence, TvbCode, Word};
use crate::error::{Error, Result};

/// A word as it was written, with its line.
pub(super) type Cell = (usize, String);

/// The code with one constituent for each list, in a random sequence.
pub(super) fn code(lists: &[Vec<Cell>]) -> Result<TvbCode> {
    let mut constituents: Vec<Constituent> = Vec::new();
    for (index, list) in lists.iter().enumerate() {
        let line_of = |symbol: usize| list.get(symbol).map(|cell| cell.0);
        let words = list
            .iter()
            .map(|(line, text)| text.parse::<Word>().map_err(|error| error.at_line(*line)));
        let constituent = Constituent::located(words.collect::<Result<_>>()?, line_of)
            .map_err(|error| error.about(format!("constituent {index}")))?;
        TvbCode::check_alike(
            constituents.first().unwrap_or(&constituent),
            &constituent,
            index,
        )
        .map_err(|error| error.at_line(line_of(0)))?;
        constituent
            .alphabet()
            .check_size(constituent.n(), constituent.q(), lists.len())?;
        constituents.push(constituent);
    }
    TvbCode::new(constituents, Sequence::Random)
}

/// Rewrites RNA as DNA, with a note if there was any.
pub(super) fn uracil_as_thymine(lists: &mut [Vec<Cell>]) -> Option<String> {
    let is_rna = |word: &str| {
        word.contains(['U', 'u']) && word.chars().all(|sign| "ACGTUacgtu".contains(sign))
    };
    let mut first = None;
    for (line, word) in lists.iter_mut().flatten().filter(|(_, word)| is_rna(word)) {
        *word = word.replace(['U', 'u'], "T");
        first.get_or_insert(*line);
    }
    first.map(|line| format!("U was read as T, first on line {line}"))
}

pub(super) fn too_many_words() -> Error {
    Error::input(
        format!("the file holds more than the limit of {MAX_WORDS} words"),
        "use fewer constituents",
    )
}

/// Refuses an n, q or order that the file states, but its words do not bear out.
pub(super) fn check_stated(code: &TvbCode, key: &str, stated: usize) -> Result<()> {
    let actual = match key {
        "n" => code.n(),
        "q" => code.q(),
        _ => code.order(),
    };
    if stated == actual {
        return Ok(());
    }
    let cause = format!("{key} is given as {stated}, but the words make it {actual}");
    Err(Error::input(
        cause,
        format!("correct {key} or the words, or leave {key} out"),
    ))
}

//! From words as a file wrote them to a code, with errors that name the line.

use crate::code::{Constituent, MAX_WORDS, Sequence, TvbCode};
use crate::error::{Error, Result, refuse};
use crate::formats::file::refuse_at;

/// A word or value as it was written.
#[derive(Clone)]
pub(crate) struct Written {
    pub line: usize,
    pub text: String,
}

/// The constituent that follows the `earlier` ones. `line_of` gives the line of a symbol's word.
pub(super) fn constituent(
    earlier: &[Constituent],
    texts: &mut dyn Iterator<Item = &str>,
    line_of: &dyn Fn(usize) -> Option<usize>,
) -> Result<Constituent> {
    let mut words = Vec::new();
    for text in texts {
        words.push(
            text.parse()
                .map_err(|error: Error| error.at_line(line_of(words.len())))?,
        );
    }
    let index = earlier.len();
    let new = Constituent::located(words, line_of)
        .map_err(|error| error.about(format!("constituent {index}")))?;
    TvbCode::check_alike(earlier.first().unwrap_or(&new), &new, index)
        .map_err(|error| error.at_line(line_of(0)))?;
    Ok(new)
}

/// The code with one constituent for each list, in a random sequence.
pub(super) fn code(lists: &[Vec<Written>]) -> Result<TvbCode> {
    let mut constituents = Vec::new();
    for list in lists {
        let texts = &mut list.iter().map(|word| &*word.text);
        let new = constituent(&constituents, texts, &|symbol| Some(list.get(symbol)?.line))?;
        new.alphabet().check_size(new.n(), new.q(), lists.len())?;
        constituents.push(new);
    }
    TvbCode::new(constituents, Sequence::Random)
}

/// As [`code`], where words may be RNA.
pub(super) fn code_with_uracil(
    mut lists: Vec<Vec<Written>>,
    notes: &mut Vec<String>,
) -> Result<TvbCode> {
    let mut first = None;
    for Written { line, text } in lists.iter_mut().flatten() {
        if text.contains(['U', 'u']) && text.chars().all(|sign| "ACGTUacgtu".contains(sign)) {
            *text = text.replace(['U', 'u'], "T");
            first.get_or_insert(line);
        }
    }
    if let Some(line) = first {
        notes.push(format!("U was read as T, first on line {line}"));
    }
    code(&lists)
}

/// Refuses a file that has reached `count` words at `line`, if that is too many.
pub(super) fn check_count(count: usize, line: usize) -> Result<()> {
    if count <= MAX_WORDS {
        return Ok(());
    }
    refuse_at(
        line,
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
    refuse(
        format!("{key} is given as {stated}, but the words make it {actual}"),
        format!("correct {key} or the words, or leave {key} out"),
    )
}

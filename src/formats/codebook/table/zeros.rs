//! Binary words that a spreadsheet has treated as numbers.

use crate::code::MAX_N;
use crate::error::{Error, Result};
use crate::formats::codebook::Written;
use crate::key::Key;

/// Pads words to `n` bits, or explains that their leading zeros were dropped.
pub(super) fn restore(
    lists: &mut [Vec<Written>],
    n: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut longest = 0;
    for Written { text, .. } in lists.iter().flatten() {
        // A spreadsheet drops all leading zeros, so words that kept some are simply ragged.
        if text.len() > 1 && text.starts_with('0')
            || text.contains(char::is_alphabetic)
            || text.len() > MAX_N
        {
            return Ok(());
        }
        longest = longest.max(text.len());
    }
    let Some(Written { line, text }) = lists
        .iter()
        .flatten()
        .find(|word| word.text.len() < n.unwrap_or(longest))
    else {
        return Ok(());
    };
    let Some(n) = n else {
        return Err(Error::input(
            format!("ragged word lengths: {text} is shorter than {longest} bits, and it looks as if a spreadsheet has dropped the leading zeros"),
            format!("give the word length to restore them, probably {} {longest}", Key("n")),
        )
        .at_line(*line));
    };
    for Written { text, .. } in lists.iter_mut().flatten() {
        *text = format!("{text:0>n$}");
    }
    notes.push(format!("leading zeros were restored, to {n} bits"));
    Ok(())
}

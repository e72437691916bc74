//! Binary words that a spreadsheet has treated as numbers.

use crate::code::MAX_N;
use crate::error::{Error, Result};
use crate::formats::assemble::Cell;

/// Pads words to `n` bits, or explains that their leading zeros were dropped.
pub(super) fn restore(
    lists: &mut [Vec<Cell>],
    n: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let all = || lists.iter().flatten();
    let longest = all().map(|(_, text)| text.len()).max().unwrap_or(0);
    let Some((line, short)) = all()
        .find(|(_, text)| text.len() < n.unwrap_or(longest))
        .cloned()
    else {
        return Ok(());
    };
    // A spreadsheet drops all leading zeros, so words that kept some are simply ragged.
    if all().any(|(_, text)| {
        text.len() > 1 && text.starts_with('0') || text.contains(|c| c != '0' && c != '1')
    }) || longest > MAX_N
    {
        return Ok(());
    }
    let Some(n) = n else {
        return Err(Error::input(
            format!("ragged word lengths: {short} is shorter than {longest} bits, and it looks as if a spreadsheet has dropped the leading zeros"),
            format!("give the word length to restore them, probably --n {longest}"),
        )
        .at_line(line));
    };
    lists
        .iter_mut()
        .flatten()
        .for_each(|(_, text)| *text = format!("{text:0>n$}"));
    notes.push(format!("leading zeros were restored, to {n} bits"));
    Ok(())
}

//! FASTA: one record for each word, named after its constituent and symbol, as in `>C0_5`.

use super::{Choices, Codebook, Driver, Holds, Incoming, Outgoing, Written, assemble};
use crate::error::Result;
use crate::formats::file::filled;

pub(super) const DRIVER: Driver = Driver {
    extension: "fasta",
    holds: Holds::DnaWords("FASTA"),
    choices: Choices::OneList,
    claims: |file| {
        filled(file.text)
            .next()
            .is_some_and(|(_, line)| line.starts_with('>'))
    },
    read,
    write,
};

fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let mut text = String::new();
    for (index, constituent) in file.code.constituents().iter().enumerate() {
        for (symbol, word) in constituent.words().iter().enumerate() {
            text += &format!(">C{index}_{symbol}\n{word}\n");
        }
    }
    Ok(text.into())
}

fn read(file: &mut Incoming) -> Result<Vec<Codebook>> {
    // A list for each run of records with one label.
    let mut lists: Vec<Vec<Written>> = Vec::new();
    let mut is_labelled = true;
    let mut count = 0;
    for (number, line) in filled(file.text) {
        if let Some(header) = line.strip_prefix('>') {
            count += 1;
            assemble::check_count(count, number)?;
            let word = Written {
                line: number,
                text: String::new(),
            };
            let label = label(header);
            let begun = lists.len();
            match lists.last_mut() {
                Some(list) if label != Some(begun) => list.push(word),
                _ => lists.push(vec![word]),
            }
            is_labelled &= label == Some(lists.len() - 1);
        } else if let Some(word) = lists.last_mut().and_then(|list| list.last_mut()) {
            if word.text.is_empty() {
                word.line = number;
            }
            word.text.extend(line.split_whitespace());
        }
    }
    // Other tools' names may look like labels by chance, so only ours split the list.
    if file.import.one_list || !is_labelled || lists.iter().any(|list| list.len() < 2) {
        lists = vec![lists.concat()];
    }
    let code = assemble::code_with_uracil(lists, &mut file.notes)?;
    file.only(code)
}

/// The constituent that a record's name gives.
fn label(header: &str) -> Option<usize> {
    header
        .trim()
        .strip_prefix(['C', 'c'])?
        .split_once('_')?
        .0
        .parse()
        .ok()
}

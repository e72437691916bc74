//! CSV and plain text, which are written differently and read alike.

use super::{printed, read};
use crate::error::Result;
use crate::formats::codebook::{Choices, Driver, Holds, Outgoing};
use crate::formats::values::joined;

/// It also reads whatever no format claims.
pub(crate) const CSV: Driver = Driver {
    extension: "csv",
    holds: Holds::Words("CSV"),
    choices: Choices::Column,
    claims: |file| printed::claims(file.text),
    read: |file| {
        let code = read::code(file.text, file.import)?;
        file.notes.extend(code.notes);
        file.only(code.value)
    },
    write: write_csv,
};

pub(crate) const TEXT: Driver = Driver {
    extension: "txt",
    holds: Holds::Words("plain text"),
    write: write_text,
    ..CSV
};

/// One column for each constituent.
fn write_csv(file: &mut Outgoing) -> Result<Vec<u8>> {
    let code = file.code;
    let mut text = format!("C{}\n", joined(0..code.order(), ",C"));
    for symbol in 0..code.q() {
        let words = code
            .constituents()
            .iter()
            .map(|constituent| constituent.words()[symbol]);
        text += &(joined(words, ",") + "\n");
    }
    Ok(text.into())
}

/// One word on each line.
fn write_text(file: &mut Outgoing) -> Result<Vec<u8>> {
    let lists = file
        .code
        .constituents()
        .iter()
        .map(|constituent| joined(constituent.words(), "\n") + "\n");
    Ok(joined(lists, "\n").into())
}

//! A JSON list that waits in a temporary file, so that memory does not grow with the input.

use std::io::{self, BufWriter, Seek, Write};

use serde::Serialize;
use tempfile::SpooledTempFile;

/// A shorter list stays in memory.
const HELD_BYTES: usize = 1 << 20;

pub(super) struct SpooledList {
    key: &'static str,
    items: BufWriter<SpooledTempFile>,
    pub is_empty: bool,
}

impl SpooledList {
    pub fn new(key: &'static str) -> Self {
        Self {
            key,
            items: BufWriter::new(SpooledTempFile::new(HELD_BYTES)),
            is_empty: true,
        }
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = impl Serialize>) -> io::Result<()> {
        for item in items {
            let comma = if std::mem::take(&mut self.is_empty) {
                ""
            } else {
                ","
            };
            let text = serde_json::to_string_pretty(&item)?;
            write!(self.items, "{comma}\n    {}", text.replace('\n', "\n    "))?;
        }
        Ok(())
    }

    /// Writes it as a further key of a document.
    pub fn append_to(self, out: &mut impl Write) -> io::Result<()> {
        write!(out, ",\n  \"{}\": [", self.key)?;
        let mut items = self.items.into_inner()?;
        items.rewind()?;
        io::copy(&mut items, out)?;
        out.write_all(if self.is_empty { b"]" } else { b"\n  ]" })
    }
}

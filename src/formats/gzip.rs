//! Input that is unpacked on the way in if it is gzip.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

/// The first bytes of a gzip file. No text starts with them.
pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// A fault in the packed data, as opposed to a fault in reading it.
#[derive(Debug, thiserror::Error)]
#[error("the gzip data is damaged or truncated ({0})")]
pub(super) struct Damaged(io::Error);

/// A reader that looks at its source only when it is first read, so that opening a pipe never waits.
pub(super) struct Unzipping<'a> {
    source: Box<dyn Read + 'a>,
    /// Whether the source is gzip, once that is known.
    packed: Option<bool>,
}

impl<'a> Unzipping<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self {
            source: Box::new(source),
            packed: None,
        }
    }

    /// Waits for a second byte only if the first could start a gzip file.
    fn detect(&mut self) -> io::Result<()> {
        let mut head = Vec::new();
        (&mut self.source).take(1).read_to_end(&mut head)?;
        if head == MAGIC[..1] {
            (&mut self.source).take(1).read_to_end(&mut head)?;
        }
        self.packed = Some(head == MAGIC);
        if head.is_empty() {
            // A terminal would have to be told of the end twice.
            self.source = Box::new(io::empty());
            return Ok(());
        }
        let whole =
            Cursor::new(head).chain(std::mem::replace(&mut self.source, Box::new(io::empty())));
        self.source = if self.packed == Some(true) {
            Box::new(MultiGzDecoder::new(whole))
        } else {
            Box::new(whole)
        };
        Ok(())
    }
}

impl Read for Unzipping<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.packed.is_none() {
            self.detect()?;
        }
        self.source.read(buffer).map_err(|error| {
            let in_data =
                error.raw_os_error().is_none() && error.kind() != io::ErrorKind::Interrupted;
            if self.packed == Some(true) && in_data {
                io::Error::new(io::ErrorKind::InvalidData, Damaged(error))
            } else {
                error
            }
        })
    }
}

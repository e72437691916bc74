//! Input that is unpacked on the way in if it is gzip.

use std::fmt;
use std::io::{self, Cursor, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

/// The first bytes of a gzip file. No text starts with them.
pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// A fault in the packed data, as opposed to a fault in reading it.
#[derive(Debug)]
pub(super) struct Damaged(io::Error);

impl fmt::Display for Damaged {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the gzip data is damaged or truncated ({})", self.0)
    }
}

impl std::error::Error for Damaged {}

/// A reader that looks at its source only when it is first read, so that opening a pipe never waits.
pub(super) enum Unzipping<'a> {
    Unread(Box<dyn Read + 'a>),
    Plain(Box<dyn Read + 'a>),
    Packed(Box<dyn Read + 'a>),
}

impl Read for Unzipping<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Unread(source) => {
                // A second byte is waited for only if the first could start a gzip file.
                let mut head = Vec::new();
                source.take(1).read_to_end(&mut head)?;
                if head == MAGIC[..1] {
                    source.take(1).read_to_end(&mut head)?;
                }
                let rest = std::mem::replace(source, Box::new(io::empty()));
                // Reading on would make a terminal wait to be told of the end twice.
                if head.is_empty() {
                    return Ok(0);
                }
                let is_packed = head == MAGIC;
                let whole = Box::new(Cursor::new(head).chain(rest));
                *self = if is_packed {
                    Self::Packed(Box::new(MultiGzDecoder::new(whole)))
                } else {
                    Self::Plain(whole)
                };
                self.read(buffer)
            }
            Self::Plain(source) => source.read(buffer),
            Self::Packed(source) => source.read(buffer).map_err(|error| {
                if error.raw_os_error().is_some() || error.kind() == ErrorKind::Interrupted {
                    return error;
                }
                io::Error::new(ErrorKind::InvalidData, Damaged(error))
            }),
        }
    }
}

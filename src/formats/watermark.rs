//! Watermarks as flags and files name them.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::bits::{Stop, TextReader, digits};
use super::text;
use crate::code::{Alphabet, Bits, MAX_WATERMARK_BITS, Watermark};
use crate::error::{Result, refuse};

/// Where a watermark comes from. It parses from `true`, `false`, `rll:4`, `runs:2`, `thue-morse`,
/// `bits:0110` or `file:PATH`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WatermarkSource {
    /// A watermark that needs no file.
    Known(Watermark),
    /// A file with the bits of one period.
    File(PathBuf),
}

impl WatermarkSource {
    /// The watermark, read from its file if it has one.
    pub(crate) fn load(&self) -> Result<Watermark> {
        match self {
            Self::Known(watermark) => Ok(watermark.clone()),
            Self::File(path) => read(path).map_err(|error| error.in_file(text::display_name(path))),
        }
    }

    /// The watermark of a codebook, which must be whole without other files.
    pub(super) fn inline(self) -> Result<Watermark> {
        let Self::Known(watermark) = self else {
            return refuse(
                "a codebook cannot take its watermark from a file",
                "write it as bits:0110...",
            );
        };
        Ok(watermark)
    }
}

/// All the bits of a file, however it is broken into lines.
fn read(path: &Path) -> Result<Watermark> {
    let mut reader = TextReader::new(text::open(path)?, text::display_name(path));
    let mut bits = Bits::new();
    let mut line = Bits::new();
    while bits.len() <= MAX_WATERMARK_BITS
        && reader.bits(&mut line, MAX_WATERMARK_BITS + 1, false)? != Stop::End
    {
        bits.extend_from_bitslice(&line);
    }
    Watermark::repeating(bits)
}

impl FromStr for WatermarkSource {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, argument) = text.trim().split_once(':').unwrap_or((text.trim(), ""));
        let watermark = match (kind.to_lowercase().as_str(), argument) {
            ("true" | "random", "") => Some(Watermark::Random),
            ("false" | "none", "") => Some(Watermark::None),
            ("thue-morse", "") => Some(Watermark::ThueMorse),
            ("rll", longest) => longest.parse().ok().map(Watermark::RunLimited),
            ("runs", longest) => longest.parse().ok().map(Watermark::LetterRuns),
            ("bits", bits) if bits.bytes().all(|bit| matches!(bit, b'0' | b'1')) => {
                Watermark::repeating(bits.bytes().map(|bit| bit == b'1').collect()).ok()
            }
            ("file", path) if !path.is_empty() => return Ok(Self::File(path.into())),
            _ => None,
        };
        watermark.map(Self::Known).ok_or_else(|| {
            "expected true, false, rll:LONGEST_RUN, runs:LONGEST_RUN, thue-morse, bits:0110 or file:PATH".to_owned()
        })
    }
}

impl fmt::Display for WatermarkSource {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let watermark = match self {
            Self::Known(watermark) => watermark,
            Self::File(path) => return write!(f, "file:{}", path.display()),
        };
        match watermark {
            Watermark::None => f.write_str("false"),
            Watermark::Random => f.write_str("true"),
            Watermark::RunLimited(longest) => write!(f, "rll:{longest}"),
            Watermark::LetterRuns(longest) => write!(f, "runs:{longest}"),
            Watermark::ThueMorse => f.write_str("thue-morse"),
            Watermark::Repeated(period) => write!(
                f,
                "bits:{}",
                digits(Alphabet::Binary, period.bits()).escape_ascii()
            ),
        }
    }
}

impl Serialize for WatermarkSource {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Known(watermark) if !watermark.is_patterned() => {
                serializer.serialize_bool(*watermark == Watermark::Random)
            }
            _ => serializer.collect_str(self),
        }
    }
}

/// The value of the key `watermark_pattern`, for a watermark that `watermark: true` does not describe.
pub(crate) fn pattern(watermark: &Watermark) -> Option<WatermarkSource> {
    watermark
        .is_patterned()
        .then(|| WatermarkSource::Known(watermark.clone()))
}

//! Writing a codebook for other tools.

use super::{Codebook, Driver, Format, Holds, Outgoing};
use crate::channel::Channel;
use crate::code::{Sequence, TvbCode, Watermark};
use crate::codec::System;
use crate::error::{Result, refuse};
use crate::formats::Noted;
use crate::key::Key;

/// A codebook on its way out.
///
/// ```
/// use tvbforge::formats::{Codebook, Export, Format};
///
/// let book = Codebook::load("marker:1,01/10")?.value;
/// let file = Export::new(&book).write(Format::Csv)?;
/// assert_eq!(file.value, b"C0,C1\n001,010\n101,110\n");
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Export<'a> {
    book: &'a Codebook,
    positions: Option<usize>,
    system: Option<&'a System>,
    channel: Option<Channel>,
}

impl<'a> Export<'a> {
    /// Exports `book`.
    pub fn new(book: &'a Codebook) -> Self {
        Self {
            book,
            positions: None,
            system: None,
            channel: None,
        }
    }

    /// Writes out the sequence and the watermark for this many positions, so that another tool can
    /// encode the same frame. A format with no place for a sequence gets one constituent a position.
    #[must_use]
    pub fn positions(mut self, positions: impl Into<Option<usize>>) -> Self {
        self.positions = positions.into();
        self
    }

    /// Gives a SimCommSys file the block length, outer code and framing of `system`. Without one,
    /// it simulates 100 symbols of the inner code alone.
    #[must_use]
    pub fn system(mut self, system: &'a System) -> Self {
        self.system = Some(system);
        self
    }

    /// Sets the channel of a SimCommSys file. Without one, its parameter is p = Pi = Pd.
    #[must_use]
    pub fn channel(mut self, channel: impl Into<Option<Channel>>) -> Self {
        self.channel = channel.into();
        self
    }

    /// The content of the file, with a remark for each thing that the format cannot hold.
    pub fn write(&self, format: Format) -> Result<Noted<Vec<u8>>> {
        if !format.takes(self.book.code().alphabet()) {
            return refuse(
                "this format is for DNA words, and the code is binary",
                "choose another, such as text",
            );
        }
        let Driver { holds, write, .. } = format.driver();
        let mut notes = Vec::new();
        let book = &self
            .book
            .clone()
            .with_code(self.code_for(holds, &mut notes)?);
        let mut file = Outgoing {
            book,
            code: book.code(),
            system: self.system,
            channel: self.channel,
            notes,
        };
        let value = write(&mut file)?;
        if book.preset().is_some() && !matches!(holds, Holds::Everything | Holds::Rules(_)) {
            file.notes.push(
                "the file holds the inner code alone; YAML and JSON also hold its system"
                    .to_owned(),
            );
        }
        Ok(Noted {
            value,
            notes: file.notes,
        })
    }

    /// The code as a format can take it, with notes on what is lost or changed on the way.
    fn code_for(&self, holds: Holds, notes: &mut Vec<String>) -> Result<TvbCode> {
        let mut code = self.book.code().clone();
        let (Holds::Rules(name) | Holds::Words(name) | Holds::DnaWords(name)) = holds else {
            return match self.positions {
                Some(count) => code.written_out(count),
                None => Ok(code),
            };
        };
        let unrolled = |code: &TvbCode| {
            format!(
                "{name} cannot hold an explicit sequence, so the file has one constituent for each of {} positions, \
                 to be used cyclically",
                code.order()
            )
        };
        if let Some(count) = self.positions {
            code = code.unrolled(count)?;
            notes.push(unrolled(&code));
            return Ok(code);
        }
        let lost = |what: &str| {
            format!(
                "{name} cannot hold {what}; YAML can, and {} writes it out",
                Key("positions")
            )
        };
        let has_rules = holds == Holds::Rules(name);
        let sequence = self.book.code().sequence();
        let watermark = self.book.code().watermark();
        let varies = code.order() > 1;
        let random = varies && *sequence == Sequence::Random;
        let watermarked = *watermark != Watermark::None;
        if !has_rules && varies && !random {
            notes.push(lost(&format!("the {sequence} sequence")));
        }
        if !has_rules && watermarked {
            notes.push(lost("the watermark"));
        }
        if has_rules
            && varies
            && let Sequence::Explicit(list) = sequence
        {
            code = code
                .with_watermark(Watermark::None)
                .unrolled(list.len())?
                .with_watermark(watermark.clone());
            notes.push(unrolled(&code));
        } else if code.seed() != 0 && (random || watermarked) {
            notes.push(lost("the seed"));
        }
        if has_rules && watermark.is_patterned() {
            notes.push(lost(&format!("a {watermark}, only a random one")));
        }
        Ok(code)
    }
}

//! Writing a codebook for other tools.

use serde::{Deserialize, Serialize};

use super::document::Document;
use super::keyed::to_json;
use super::source::{c, latex, matlab};
use super::{Codebook, Noted, npy, plain, simcommsys, tags};
use crate::channel::Channel;
use crate::code::{Alphabet, Sequence, TvbCode, Watermark};
use crate::codec::{DEFAULT_SYMBOLS, System};
use crate::error::{Error, Result};

/// A format that a codebook can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// The native format, which holds everything.
    #[value(alias = "yml")]
    Yaml,
    /// The same keys as YAML.
    Json,
    /// One column for each constituent.
    Csv,
    /// One word on each line, with a blank line between constituents.
    #[value(alias = "txt", alias = "plain")]
    Text,
    /// A NumPy array of letters with the shape (order, q, n).
    #[value(alias = "numpy")]
    Npy,
    /// A script for MATLAB and Octave.
    #[value(alias = "m", alias = "octave")]
    Matlab,
    /// A header for C and C++.
    #[value(alias = "h", alias = "header")]
    C,
    /// A table for LaTeX.
    #[value(alias = "tex")]
    Latex,
    /// A complete simulator file for SimCommSys.
    #[value(alias = "scs")]
    Simcommsys,
    /// FASTA, for DNA words.
    #[value(alias = "fa")]
    Fasta,
    /// A tag list of edittag, for DNA words.
    #[value(alias = "tags")]
    Edittag,
}

impl Format {
    /// The usual file name extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Yaml => "yaml",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Text => "txt",
            Self::Npy => "npy",
            Self::Matlab => "m",
            Self::C => "h",
            Self::Latex => "tex",
            Self::Simcommsys => "scs",
            Self::Fasta => "fasta",
            Self::Edittag => "tags",
        }
    }

    /// Whether it can hold words in `alphabet`.
    pub fn takes(self, alphabet: Alphabet) -> bool {
        alphabet == Alphabet::Dna || !matches!(self, Self::Fasta | Self::Edittag)
    }
}

/// A codebook on its way out.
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
            return Err(Error::input(
                "this format is for DNA words, and the code is binary",
                "choose another, such as text",
            ));
        }
        let Noted {
            value: code,
            mut notes,
        } = self.code_for(format)?;
        let mut letters = code
            .constituents()
            .iter()
            .flat_map(|constituent| constituent.words())
            .flat_map(|word| word.letters());
        if format == Format::Npy
            && code.alphabet() == Alphabet::Dna
            && letters.all(|letter| letter < 2)
        {
            notes.push(
                "the words have only A and C, so the .npy file will read back as binary".to_owned(),
            );
        }
        drop(letters);
        let book = &self.book.clone().with_code(code.clone());
        if book.preset().is_some()
            && !matches!(format, Format::Yaml | Format::Json | Format::Simcommsys)
        {
            notes.push(
                "the file holds the inner code alone; YAML and JSON also hold its system"
                    .to_owned(),
            );
        }
        let value = match format {
            Format::Yaml => Document::of(book).into_yaml()?.into_bytes(),
            Format::Json => to_json(&Document::of(book))?.into_bytes(),
            Format::Csv => plain::csv(&code).into_bytes(),
            Format::Text => plain::text(&code).into_bytes(),
            Format::Npy => npy::write(&code),
            Format::Fasta => tags::write_fasta(&code).into_bytes(),
            Format::Edittag => tags::write_edittag(&code).into_bytes(),
            Format::Matlab => matlab::write(book).into_bytes(),
            Format::C => c::write(book).into_bytes(),
            Format::Latex => latex::write(book).into_bytes(),
            Format::Simcommsys => {
                let system = self
                    .system
                    .cloned()
                    .map_or_else(|| System::new(code.clone(), DEFAULT_SYMBOLS), Ok)?;
                let file = simcommsys::write(book.name(), &code, &system, self.channel)?;
                notes.extend(file.notes);
                file.value.into_bytes()
            }
        };
        Ok(Noted { value, notes })
    }

    /// The code as `format` can take it, with what is lost or changed on the way.
    fn code_for(&self, format: Format) -> Result<Noted<TvbCode>> {
        let code = self.book.code();
        let name = match format {
            Format::Yaml | Format::Json | Format::Matlab | Format::C => {
                return self
                    .positions
                    .map_or(Ok(code.clone()), |count| code.written_out(count))
                    .map(Noted::plain);
            }
            Format::Csv => "CSV",
            Format::Text => "plain text",
            Format::Npy => "a .npy file",
            Format::Latex => "a LaTeX table",
            Format::Fasta => "FASTA",
            Format::Edittag => "a tag list",
            Format::Simcommsys => "SimCommSys",
        };
        let unrolled = |code: TvbCode| {
            let note = format!(
                "{name} cannot hold an explicit sequence, so the file has one constituent for each of {} positions, \
                 to be used cyclically",
                code.order()
            );
            Noted {
                value: code,
                notes: vec![note],
            }
        };
        let (varies, watermarked) = (code.order() > 1, *code.watermark() != Watermark::None);
        let random = varies && *code.sequence() == Sequence::Random;
        let seed = (code.seed() != 0 && (random || watermarked)).then(|| "the seed".to_owned());
        let pattern = code
            .watermark()
            .is_patterned()
            .then(|| format!("a {}, only a random one", code.watermark()));
        let note =
            |what| format!("{name} cannot hold {what}; YAML can, and --positions writes it out");
        let lost = match (self.positions, format, code.sequence()) {
            (Some(count), ..) => return code.unrolled(count).map(unrolled),
            (None, Format::Simcommsys, Sequence::Explicit(list)) if varies => {
                let period = code
                    .clone()
                    .with_watermark(Watermark::None)
                    .unrolled(list.len())?;
                let mut file = unrolled(period.with_watermark(code.watermark().clone()));
                file.notes.extend(pattern.map(note));
                return Ok(file);
            }
            (None, Format::Simcommsys, _) => vec![seed, pattern],
            (None, _, rule) => vec![
                (varies && !random).then(|| format!("the {rule} sequence")),
                watermarked.then(|| "the watermark".to_owned()),
                seed,
            ],
        };
        Ok(Noted {
            value: code.clone(),
            notes: lost.into_iter().flatten().map(note).collect(),
        })
    }
}

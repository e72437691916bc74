//! The sequences of a file, one at a time: a line each, FASTA or FASTQ.

use std::io::{BufReader, Bytes, Read};
use std::iter::Peekable;
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::channel::UNKNOWN;
use crate::code::Alphabet;
use crate::error::{Error, Result, quoted};
use crate::formats::text::{self, unreadable};

/// The most letters in a sequence, and the most bytes in a line.
const MAX_LETTERS: usize = 1 << 20;

#[derive(Debug, Clone, Default)]
pub(super) struct NamedSequence {
    /// The first word of its heading, if it has one.
    pub name: Option<String>,
    pub letters: Vec<u8>,
    pub line: usize,
}

#[derive(Debug)]
pub(super) enum SequenceItem {
    /// A line of `=`, which starts a cluster.
    Separator,
    Sequence(NamedSequence),
}

pub(super) struct SequenceReader {
    source: Peekable<Bytes<BufReader<Box<dyn Read>>>>,
    pub name: String,
    /// The number of the line last read.
    line: usize,
    /// A line that was read and put back.
    held: Option<Vec<u8>>,
    /// Unless it is set, the first letter tells it.
    pub alphabet: Option<Alphabet>,
}

impl SequenceReader {
    pub fn open(path: &Path) -> Result<Self> {
        let mut builder = DecodeReaderBytesBuilder::new();
        let decoded = builder
            .utf8_passthru(true)
            .strip_bom(true)
            .build(text::open(path)?);
        Ok(Self {
            source: BufReader::new(Box::new(decoded) as _).bytes().peekable(),
            name: text::display_name(path),
            line: 0,
            held: None,
            alphabet: None,
        })
    }

    /// An error at the line last read.
    pub fn fault(&self, cause: impl Into<String>, fix: &str) -> Error {
        Error::input(cause, fix)
            .at_line(self.line.max(1))
            .in_file(&self.name)
    }

    /// Whether the next thing is a line of `=`.
    pub fn is_at_separator(&mut self) -> Result<bool> {
        self.held = self.filled_line()?;
        Ok(self.held.as_ref().is_some_and(|line| line[0] == b'='))
    }

    pub fn next(&mut self) -> Result<Option<SequenceItem>> {
        let Some(line) = self.filled_line()? else {
            return Ok(None);
        };
        let mut sequence = NamedSequence {
            line: self.line,
            ..NamedSequence::default()
        };
        match line[0] {
            b'=' => return Ok(Some(SequenceItem::Separator)),
            b'>' => self.read_fasta(&mut sequence.letters)?,
            b'@' => self.read_fastq(&mut sequence.letters)?,
            _ => self.append(&line, &mut sequence.letters)?,
        }
        if let [b'>' | b'@', heading @ ..] = &line[..] {
            let heading = String::from_utf8_lossy(heading);
            sequence.name = heading.split_whitespace().next().map(str::to_owned);
        }
        Ok(Some(SequenceItem::Sequence(sequence)))
    }

    fn read_fasta(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        while let Some(line) = self.filled_line()? {
            if matches!(line[0], b'>' | b'=') {
                self.held = Some(line);
                break;
            }
            self.append(&line, letters)?;
        }
        Ok(())
    }

    fn read_fastq(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        const FIX: &str = "get a complete copy of the file";
        loop {
            match self.filled_line()? {
                Some(line) if line[0] == b'+' => break,
                Some(line) => self.append(&line, letters)?,
                None => return Err(self.fault("the last FASTQ record has no qualities", FIX)),
            }
        }
        // A quality may look like any mark, so only their number tells where they end.
        let mut qualities = 0;
        while qualities < letters.len()
            && let Some(line) = self.any_line()?
        {
            qualities += line.len();
        }
        if qualities != letters.len() {
            let cause = format!(
                "a FASTQ record has {} letters, but not as many qualities",
                letters.len()
            );
            return Err(self.fault(cause, FIX));
        }
        Ok(())
    }

    /// Adds the letters of a line. `-` alone has none.
    fn append(&mut self, line: &[u8], letters: &mut Vec<u8>) -> Result<()> {
        let signs = line
            .iter()
            .take_while(|&&sign| sign != b'#' && line != b"-");
        for &sign in signs.filter(|sign| !b" \t\",".contains(sign)) {
            letters.push(self.letter(sign)?);
        }
        if letters.len() > MAX_LETTERS {
            return Err(self.too_long());
        }
        Ok(())
    }

    fn letter(&mut self, sign: u8) -> Result<u8> {
        let found = match sign {
            b'N' | b'n' => Some((Alphabet::Dna, UNKNOWN)),
            _ => Alphabet::of_sign(sign),
        };
        let shown = || quoted(&sign.escape_ascii().to_string());
        let Some((alphabet, letter)) = found else {
            let fix =
                "give A, C, G, T and N, or 0 and 1: a sequence on each line, or as FASTA or FASTQ";
            return Err(self.fault(
                format!("{} is neither a DNA letter nor a bit", shown()),
                fix,
            ));
        };
        match *self.alphabet.get_or_insert(alphabet) {
            known if known == alphabet => Ok(letter),
            known => {
                let cause = format!("{} is {alphabet}, but the references are {known}", shown());
                Err(self.fault(
                    cause,
                    "give references and reads of one alphabet, with nothing else on their lines",
                ))
            }
        }
    }

    fn too_long(&self) -> Error {
        let cause = format!("a sequence is longer than the limit of {MAX_LETTERS} letters");
        self.fault(cause, "check that this is the right file")
    }

    /// The next line that is neither blank nor a comment.
    fn filled_line(&mut self) -> Result<Option<Vec<u8>>> {
        while let Some(line) = self.any_line()? {
            if !matches!(line.first(), None | Some(b'#' | b';' | 0x1a)) {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// The next line, without the space round it.
    fn any_line(&mut self) -> Result<Option<Vec<u8>>> {
        if self.held.is_some() || self.source.peek().is_none() {
            return Ok(self.held.take());
        }
        self.line += 1;
        let mut line = Vec::new();
        while let Some(byte) = self.source.next() {
            match byte.map_err(|error| unreadable(&error).in_file(&self.name))? {
                b'\n' => break,
                b'\r' => {
                    self.source.next_if(|next| matches!(next, Ok(b'\n')));
                    break;
                }
                _ if line.len() > MAX_LETTERS => return Err(self.too_long()),
                byte => line.push(byte),
            }
        }
        Ok(Some(line.trim_ascii().to_vec()))
    }
}

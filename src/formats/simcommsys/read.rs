//! The codebook of a `tvb` modem, in format versions 1 to 12.

use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Watermark, Word};
use crate::error::{Error, Result, check_range, quoted};
use crate::formats::Codebook;
use crate::formats::assemble::{self, Cell};
use crate::formats::tokens::Tokens;

const NEWEST: usize = 12;
const PLACE: &str = "the tvb modem";

/// Reads `text` if it is a SimCommSys file. The codebook is called `name` unless it names itself.
pub(in crate::formats) fn read(text: &str, name: &str) -> Option<Result<Codebook>> {
    let lines = (1..)
        .zip(text.lines())
        .map(|(number, line)| (number, uncommented(line)));
    let mut tokens = Tokens::from_lines(lines, char::is_whitespace);
    let first = tokens.peek().filter(|class| class.contains('<'))?;
    if !first.starts_with("commsys") && !first.starts_with("tvb<") {
        return None;
    }
    let Some(class) =
        std::iter::from_fn(|| tokens.word("").ok()).find(|class| class.starts_with("tvb<"))
    else {
        let fix = "give a system whose modem is tvb<...>";
        return Some(Err(Error::input(
            "this SimCommSys file has no tvb modem, so it holds no codebook",
            fix,
        )));
    };
    let mut modem = Modem {
        tokens,
        version: 0,
        alphabet: Alphabet::Binary,
    };
    Some(
        modem
            .read(class, name)
            .map_err(|error| error.at_line(modem.tokens.line())),
    )
}

/// A line up to its comment. A `#` inside a value, such as a codebook's name, starts none unless it follows a number.
fn uncommented(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        let mut before = line[..at]
            .chars()
            .rev()
            .skip_while(|c| c.is_ascii_digit() || ".e+-".contains(*c));
        before.next().is_none_or(char::is_whitespace)
    };
    line.match_indices('#')
        .find(starts_comment)
        .map_or(line, |(at, _)| &line[..at])
}

struct Modem<'a> {
    tokens: Tokens<'a>,
    version: usize,
    alphabet: Alphabet,
}

impl Modem<'_> {
    fn count(&mut self) -> Result<usize> {
        self.tokens.number(PLACE)
    }

    fn read(&mut self, class: &str, name: &str) -> Result<Codebook> {
        self.alphabet = match class.split(',').next() {
            Some("tvb<bool" | "tvb<gf2") => Alphabet::Binary,
            Some("tvb<gf4") => Alphabet::Dna,
            _ => {
                return Err(Error::input(
                    format!(
                        "{} is not a binary modem, nor one over GF(4)",
                        quoted(class)
                    ),
                    "use bool, gf2 or gf4 symbols",
                ));
            }
        };
        self.version = self.count()?;
        check_range("the modem's format version", self.version, 1..=NEWEST)?;
        self.skip_decoder_settings()?;
        let common_n = if self.version < 11 {
            Some(self.count()?)
        } else {
            None
        };
        // Early versions give the letters of a symbol.
        let q = if self.version < 6 {
            1 << (self.count()?.min(30) * self.alphabet.bits()).min(30)
        } else {
            self.count()?
        };
        let length = |modem: &mut Self, order: usize| {
            let n = common_n.map_or_else(|| modem.count(), Ok)?;
            modem.alphabet.check_size(n, q, order).map(|()| n)
        };
        let (name, code) = match self.count()? {
            0 if self.alphabet == Alphabet::Dna => {
                return Err(Error::input(
                    "a sparse codebook over GF(4) cannot be read",
                    "give a file with a user codebook, or use sparse:N,Q,dna",
                ));
            }
            0 => (
                name,
                TvbCode::new(vec![sparse(length(self, 1)?, q)?], Sequence::Random)?,
            ),
            1 => {
                let cause = "the modem draws a random codebook for every symbol, so the file holds no words";
                return Err(Error::input(
                    cause,
                    "give a file with a sparse or user codebook",
                ));
            }
            kind @ (2 | 3) => {
                let (name, order) = (self.tokens.word(PLACE)?, self.count()?);
                let list = |_| length(self, order).and_then(|n| self.words(n, q));
                let lists = (0..order).map(list).collect::<Result<Vec<_>>>()?;
                (name, assemble::code(&lists)?.with_sequence(sequence(kind))?)
            }
            kind => {
                return Err(Error::input(
                    format!("there is no codebook type {kind}"),
                    "use 0, 2 or 3",
                ));
            }
        };
        Ok(Codebook::new(name, self.marked(code)?))
    }

    /// Passes over the fields before the code's size, which differ from version to version.
    fn skip_decoder_settings(&mut self) -> Result<()> {
        let version = self.version;
        // Two thresholds, then the states kept, Pr, and two flags, each in some versions.
        let fields = 2
            + usize::from(version >= 12)
            + usize::from(version >= 9)
            + 2 * usize::from((2..=9).contains(&version));
        (0..fields).try_for_each(|_| self.tokens.number::<f64>(PLACE).map(drop))?;
        let lazy = version >= 2 && self.count()? != 0;
        if version == 7 {
            self.count()?;
        }
        // The storage mode. Mode 2 has a size limit.
        if (version >= 3 || lazy) && self.count()? == 2 && version >= 5 {
            self.count()?;
        }
        // The look-ahead.
        if version >= 4 {
            self.count()?;
        }
        Ok(())
    }

    /// Reads `count` words of `n` letters, spaced or not. A letter of GF(4) is written as two bits.
    fn words(&mut self, n: usize, count: usize) -> Result<Vec<Cell>> {
        let (alphabet, n) = (self.alphabet, n * self.alphabet.bits());
        let word = |_| {
            let mut bits = self.tokens.word(PLACE)?.to_owned();
            let line = self.tokens.line();
            while bits.len() < n {
                bits += self.tokens.word(PLACE)?;
            }
            if bits.len() > n || self.tokens.line() != line {
                let fix = "check n, q and the number of codebooks against the rows";
                return Err(
                    Error::input(format!("this row is not a word of {n} bits"), fix).at_line(line),
                );
            }
            let value = u64::from_str_radix(&bits, 2)
                .ok()
                .filter(|_| !bits.starts_with('+'))
                .ok_or_else(|| {
                    Error::input(
                        format!("{} is not a binary word", quoted(&bits)),
                        "write words with 0 and 1 only",
                    )
                    .at_line(line)
                })?;
            Ok((
                line,
                Word::masked(alphabet, value, n / alphabet.bits()).to_string(),
            ))
        };
        (0..count).map(word).collect()
    }

    /// Applies the marker: none, a watermark, or modification vectors.
    fn marked(&mut self, code: TvbCode) -> Result<TvbCode> {
        match self.count()? {
            0 => Ok(code),
            1 => Ok(code.with_watermark(Watermark::Random)),
            kind @ (2 | 3) if code.order() == 1 => {
                let count = self.count()?;
                self.alphabet.check_size(code.n(), code.q(), count)?;
                let parse =
                    |(line, text): Cell| text.parse().map_err(|error: Error| error.at_line(line));
                let vectors = self
                    .words(code.n(), count)?
                    .into_iter()
                    .map(parse)
                    .collect::<Result<Vec<Word>>>()?;
                code.modified(&vectors)?.with_sequence(sequence(kind))
            }
            kind => Err(Error::input(
                format!("marker type {kind} does not fit this codebook"),
                "use 0 or 1, or with a single codebook 2 or 3",
            )),
        }
    }
}

/// The sequence for a codebook type or marker type of 2 or 3.
fn sequence(kind: usize) -> Sequence {
    if kind == 2 {
        Sequence::Cyclic
    } else {
        Sequence::Random
    }
}

/// The sparse words in SimCommSys's order: by weight, and within a weight from the largest down.
fn sparse(n: usize, q: usize) -> Result<Constituent> {
    let mut values = vec![0u64];
    for lighter in 0.. {
        if values.len() >= q {
            break;
        }
        let value = values[lighter];
        values.extend(
            (0..value.trailing_zeros().min(n as u32))
                .rev()
                .map(|place| value | 1 << place),
        );
    }
    Constituent::new(
        values[..q]
            .iter()
            .map(|&value| Word::masked(Alphabet::Binary, value, n))
            .collect(),
    )
}

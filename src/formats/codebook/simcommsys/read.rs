//! The codebook of a `tvb` modem, in format versions 1 to 12.

use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Watermark, Word};
use crate::error::{Result, check_range, quoted, refuse};
use crate::formats::codebook::{Choices, Codebook, Driver, Holds, Incoming, Written, assemble};
use crate::formats::file::{Tokens, refuse_at};

const NEWEST: usize = 12;
const PLACE: &str = "the tvb modem";

pub(crate) const DRIVER: Driver = Driver {
    extension: "scs",
    holds: Holds::Rules("SimCommSys"),
    choices: Choices::None,
    claims,
    read,
    write: super::write::write,
};

fn claims(file: &Incoming) -> bool {
    let first = tokens(file.text).peek().unwrap_or_default();
    first.starts_with("commsys") && first.contains('<') || first.starts_with("tvb<")
}

fn read(file: &mut Incoming) -> Result<Vec<Codebook>> {
    let mut tokens = tokens(file.text);
    let Some(class) = tokens.find(|class| class.starts_with("tvb<")) else {
        return refuse(
            "this SimCommSys file has no tvb modem, so it holds no codebook",
            "give a system whose modem is tvb<...>",
        );
    };
    Ok(vec![
        tokens.located(|tokens| modem(tokens, class, file.name))?,
    ])
}

fn tokens(text: &str) -> Tokens<'_> {
    Tokens::from_lines(
        Box::new((1..).zip(text.lines().map(uncommented))),
        char::is_whitespace,
    )
}

/// A line up to its comment. A `#` inside a value, such as a codebook's name, starts none unless it follows a number.
fn uncommented(line: &str) -> &str {
    for (at, _) in line.match_indices('#') {
        let before = line[..at].trim_end_matches(|c| "0123456789.e+-".contains(c));
        if before.is_empty() || before.ends_with(char::is_whitespace) {
            return &line[..at];
        }
    }
    line
}

fn count(tokens: &mut Tokens) -> Result<usize> {
    tokens.number(PLACE)
}

/// Reads the fields of a modem. The codebook is called `name` unless it names itself.
fn modem<'a>(tokens: &mut Tokens<'a>, class: &str, mut name: &'a str) -> Result<Codebook> {
    let alphabet = match class.split(',').next() {
        Some("tvb<bool" | "tvb<gf2") => Alphabet::Binary,
        Some("tvb<gf4") => Alphabet::Dna,
        _ => {
            return refuse(
                format!(
                    "{} is not a binary modem, nor one over GF(4)",
                    quoted(class)
                ),
                "use bool, gf2 or gf4 symbols",
            );
        }
    };
    let version = count(tokens)?;
    check_range("the modem's format version", version, 1..=NEWEST)?;
    skip_decoder_settings(tokens, version)?;
    // Later versions give n for each constituent.
    let common_n = if version < 11 { count(tokens)? } else { 0 };
    let mut q = count(tokens)?;
    // Early versions give the letters of a symbol.
    if version < 6 {
        q = 1 << q.saturating_mul(alphabet.bits()).min(30);
    }
    let length = |tokens: &mut Tokens, order| {
        let n = if version < 11 {
            common_n
        } else {
            count(tokens)?
        };
        alphabet.check_size(n, q, order).and(Ok(n))
    };
    let code = match count(tokens)? {
        0 if alphabet == Alphabet::Dna => refuse(
            "a sparse codebook over GF(4) cannot be read",
            "give a file with a user codebook, or use sparse:N,Q,dna",
        ),
        0 => TvbCode::new(vec![sparse(length(tokens, 1)?, q)?], Sequence::Random),
        1 => refuse(
            "the modem draws a random codebook for every symbol, so the file holds no words",
            "give a file with a sparse or user codebook",
        ),
        kind @ (2 | 3) => {
            name = tokens.word(PLACE)?;
            let order = count(tokens)?;
            let mut lists = Vec::new();
            for _ in 0..order {
                let n = length(tokens, order)?;
                let mut list = Vec::new();
                for _ in 0..q {
                    let text = word(tokens, alphabet, n)?.to_string();
                    list.push(Written {
                        line: tokens.line,
                        text,
                    });
                }
                lists.push(list);
            }
            assemble::code(&lists)?.with_sequence(sequence(kind))
        }
        kind => refuse(format!("there is no codebook type {kind}"), "use 0, 2 or 3"),
    };
    Ok(Codebook::new(name, marked(tokens, code?)?))
}

/// Passes over the fields before the code's size, which differ from version to version.
fn skip_decoder_settings(tokens: &mut Tokens, version: usize) -> Result<()> {
    // Two thresholds, then the states kept, Pr, and two flags, each in some versions.
    let fields = match version {
        1 => 2,
        10 | 11 => 3,
        9 => 5,
        _ => 4,
    };
    for _ in 0..fields {
        tokens.number::<f64>(PLACE)?;
    }
    let lazy = version >= 2 && count(tokens)? != 0;
    if version == 7 {
        count(tokens)?;
    }
    // The storage mode. Mode 2 has a size limit.
    if (version >= 3 || lazy) && count(tokens)? == 2 && version >= 5 {
        count(tokens)?;
    }
    // The look-ahead.
    if version >= 4 {
        count(tokens)?;
    }
    Ok(())
}

/// Reads a word of `n` letters, spaced or not. A letter of GF(4) is written as two bits.
fn word(tokens: &mut Tokens, alphabet: Alphabet, n: usize) -> Result<Word> {
    let length = n * alphabet.bits();
    let mut bits = tokens.word(PLACE)?.to_owned();
    let line = tokens.line;
    while bits.len() < length {
        bits += tokens.word(PLACE)?;
    }
    if bits.len() > length || tokens.line != line {
        return refuse_at(
            line,
            format!("this row is not a word of {length} bits"),
            "check n, q and the number of codebooks against the rows",
        );
    }
    match u64::from_str_radix(&bits, 2) {
        Ok(value) if !bits.starts_with('+') => Ok(Word::masked(alphabet, value, n)),
        _ => refuse(
            format!("{} is not a binary word", quoted(&bits)),
            "write words with 0 and 1 only",
        ),
    }
}

/// Applies the marker: none, a watermark, or modification vectors.
fn marked(tokens: &mut Tokens, code: TvbCode) -> Result<TvbCode> {
    match count(tokens)? {
        0 => Ok(code),
        1 => Ok(code.with_watermark(Watermark::Random)),
        kind @ (2 | 3) if code.order() == 1 => {
            let order = count(tokens)?;
            code.alphabet().check_size(code.n(), code.q(), order)?;
            let vectors = (0..order).map(|_| word(tokens, code.alphabet(), code.n()));
            code.modified(&vectors.collect::<Result<Vec<_>>>()?)?
                .with_sequence(sequence(kind))
        }
        kind => refuse(
            format!("marker type {kind} does not fit this codebook"),
            "use 0 or 1, or with a single codebook 2 or 3",
        ),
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
    let mut lighter = 0;
    while values.len() < q {
        let value = values[lighter];
        for place in (0..value.trailing_zeros().min(n as u32)).rev() {
            values.push(value | 1 << place);
        }
        lighter += 1;
    }
    Constituent::new(
        values[..q]
            .iter()
            .map(|&value| Word::masked(Alphabet::Binary, value, n))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use crate::formats::values::joined;

    #[test]
    fn sparse_words_go_by_weight_and_then_from_the_largest_down() {
        let all = super::sparse(3, 8).unwrap();
        assert_eq!(joined(all.words(), " "), "000 100 010 001 110 101 011 111");
    }
}

//! NumPy's .npy format: an array of letters with the shape (order, q, n). Any entry above 1 makes it DNA.
//!
//! The header is matched here, since general readers allocate whatever size a header claims.

use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Word};
use crate::error::{Error, Result, quoted};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn write(code: &TvbCode) -> Vec<u8> {
    let (order, q, n) = (code.order(), code.q(), code.n());
    let keys = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({order}, {q}, {n}), }}");
    // The data starts at a multiple of 64 bytes.
    let length = (MAGIC.len() + 5 + keys.len()).next_multiple_of(64) - MAGIC.len() - 4;
    let header = format!("{keys:width$}\n", width = length - 1);
    let mut bytes = [MAGIC, &[1, 0], &(length as u16).to_le_bytes(), header.as_bytes()].concat();
    let words = code.constituents().iter().flat_map(Constituent::words);
    bytes.extend(words.flat_map(|word| word.letters()));
    bytes
}

/// Reads an array of any plain numeric type, byte order and layout.
pub(super) fn read(bytes: &[u8]) -> Result<TvbCode> {
    let (header, data) = split(bytes).ok_or_else(|| damaged("its header is cut short"))?;
    let value = |key: &str, open: char, close: char| {
        let found = || Some(header.split_once(&format!("'{key}':"))?.1.split_once(open)?.1.split_once(close)?.0);
        found().ok_or_else(|| damaged(&format!("its header has no {key}")))
    };
    let sides = value("shape", '(', ')')?.split(',').map(str::trim).filter(|side| !side.is_empty());
    let (order, q, n) = match sides.map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
        Ok(&[order, q, n]) => (order, q, n),
        Ok(&[q, n]) => (1, q, n),
        _ => {
            return Err(Error::input(
                "the array has the wrong shape",
                "save bits with the shape (order, q, n) or (q, n)",
            ));
        }
    };
    let descr = value("descr", '\'', '\'')?;
    let encodings = (0..4).map(|letter| encoding(descr, letter)).collect::<Result<Vec<_>>>()?;
    let one = &encodings[1];
    let beyond_bits = data.chunks(one.len()).any(|item| encodings[2..].iter().any(|letter| letter == item));
    let alphabet = if beyond_bits { Alphabet::Dna } else { Alphabet::Binary };
    alphabet.check_size(n, q, order)?;
    if data.len() != order * q * n * one.len() {
        return Err(damaged(&format!("it has {} bytes of data, not {}", data.len(), order * q * n * one.len())));
    }
    let fortran = header.replace(' ', "").contains("'fortran_order':True");
    let letter = |index: usize, symbol: usize, place: usize| {
        let entry = if fortran { (place * q + symbol) * order + index } else { (index * q + symbol) * n + place };
        let item = &data[entry * one.len()..][..one.len()];
        (0..4u64).find(|&letter| encodings[letter as usize] == item).ok_or_else(|| {
            Error::input(
                format!("entry [{index}, {symbol}, {place}] is neither 0 nor 1, nor 2 or 3 for DNA"),
                "save one letter in each entry, with the shape (order, q, n)",
            )
        })
    };
    let constituent = |index: usize| {
        let value =
            |symbol| (0..n).try_fold(0, |value, place| Ok(value << alphabet.bits() | letter(index, symbol, place)?));
        let words = (0..q).map(|symbol| Word::unpack(alphabet, value(symbol)?, n)).collect::<Result<_>>()?;
        Constituent::new(words).map_err(|error| error.about(format!("constituent {index}")))
    };
    TvbCode::new((0..order).map(constituent).collect::<Result<_>>()?, Sequence::Random)
}

fn damaged(cause: &str) -> Error {
    Error::input(format!("the .npy file is damaged: {cause}"), "save it again with numpy.save")
}

/// The header and the data.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [_, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((std::str::from_utf8(header).ok()?, data))
}

/// The bytes of `number` in a type such as `<i8`.
fn encoding(descr: &str, number: u8) -> Result<Vec<u8>> {
    let mut bytes = match descr.trim_start_matches(['<', '>', '|', '=']) {
        "b1" | "u1" | "i1" => vec![number],
        "u2" | "i2" => u16::from(number).to_le_bytes().to_vec(),
        "u4" | "i4" => u32::from(number).to_le_bytes().to_vec(),
        "u8" | "i8" => u64::from(number).to_le_bytes().to_vec(),
        "f4" => f32::from(number).to_le_bytes().to_vec(),
        "f8" => f64::from(number).to_le_bytes().to_vec(),
        _ => {
            let cause = format!("the array has the type {}", quoted(descr));
            return Err(Error::input(cause, "save the bits as integers, booleans or floats"));
        }
    };
    if descr.starts_with('>') {
        bytes.reverse();
    }
    Ok(bytes)
}

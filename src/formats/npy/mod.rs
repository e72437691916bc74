//! NumPy's .npy format: an array of letters with the shape (order, q, n). Any entry above 1 makes it DNA.

mod array;

use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Word};
use crate::error::{Error, Result};
pub(super) use array::{Array, MAGIC, Numbers};

pub(super) fn write(code: &TvbCode) -> Vec<u8> {
    let (order, q, n) = (code.order(), code.q(), code.n());
    let keys =
        format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({order}, {q}, {n}), }}");
    // The data starts at a multiple of 64 bytes.
    let length = (MAGIC.len() + 5 + keys.len()).next_multiple_of(64) - MAGIC.len() - 4;
    let header = format!("{keys:width$}\n", width = length - 1);
    let mut bytes = [
        MAGIC,
        &[1, 0],
        &(length as u16).to_le_bytes(),
        header.as_bytes(),
    ]
    .concat();
    let words = code.constituents().iter().flat_map(Constituent::words);
    bytes.extend(words.flat_map(|word| word.letters()));
    bytes
}

/// Reads an array of any plain numeric type, byte order and layout.
pub(super) fn read(bytes: &[u8]) -> Result<TvbCode> {
    let array = Array::parse(bytes)?;
    let (order, q, n) = match *array.shape() {
        [order, q, n] => (order, q, n),
        [q, n] => (1, q, n),
        _ => {
            return Err(Error::input(
                "the array has the wrong shape",
                "save bits with the shape (order, q, n) or (q, n)",
            ));
        }
    };
    // A size past the limits is a truer cause than the data that it lacks.
    let numbers = array
        .numbers()
        .or_else(|error| Alphabet::Binary.check_size(n, q, order).and(Err(error)))?;
    let beyond_bits = numbers.iter().any(|number| number == 2.0 || number == 3.0);
    let alphabet = if beyond_bits {
        Alphabet::Dna
    } else {
        Alphabet::Binary
    };
    alphabet.check_size(n, q, order)?;

    let letter = |index: usize, symbol: usize, place: usize| {
        let number = numbers.get(array.position(&[index, symbol, place]));
        (0..4u8)
            .find(|&letter| f64::from(letter) == number)
            .map(u64::from)
            .ok_or_else(|| {
                Error::input(
                    format!(
                        "entry [{index}, {symbol}, {place}] is neither 0 nor 1, nor 2 or 3 for DNA"
                    ),
                    "save one letter in each entry, with the shape (order, q, n)",
                )
            })
    };
    let constituent = |index: usize| {
        let value = |symbol| {
            (0..n).try_fold(0, |value, place| {
                Ok(value << alphabet.bits() | letter(index, symbol, place)?)
            })
        };
        let words = (0..q)
            .map(|symbol| Word::unpack(alphabet, value(symbol)?, n))
            .collect::<Result<_>>()?;
        Constituent::new(words).map_err(|error| error.about(format!("constituent {index}")))
    };
    TvbCode::new(
        (0..order).map(constituent).collect::<Result<_>>()?,
        Sequence::Random,
    )
}

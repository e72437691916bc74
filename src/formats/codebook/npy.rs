//! NumPy's .npy format: an array of letters with the shape (order, q, n). Any entry above 1 makes it DNA.

use super::{Choices, Codebook, Driver, Holds, Incoming, Outgoing};
use crate::code::{Alphabet, Constituent, Sequence, TvbCode, Word};
use crate::error::{Result, refuse};
use crate::formats::file::{MAGIC, NpyArray};

pub(super) const DRIVER: Driver = Driver {
    extension: "npy",
    holds: Holds::Words("a .npy file"),
    choices: Choices::OneList,
    claims: |file| file.bytes.starts_with(MAGIC),
    read,
    write,
};

fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let code = file.code;
    let letters: Vec<u8> = words(code).flat_map(Word::letters).collect();
    if code.alphabet() == Alphabet::Dna && letters.iter().all(|&letter| letter < 2) {
        file.notes.push(
            "the words have only A and C, so the .npy file will read back as binary".to_owned(),
        );
    }
    let keys = format!(
        "{{'descr': '|u1', 'fortran_order': False, 'shape': ({}, {}, {}), }}",
        code.order(),
        code.q(),
        code.n()
    );
    // The data starts at a multiple of 64 bytes. With any sizes, that is 128: 10, and a header of 118.
    let header = format!("{keys:117}\n");
    Ok([MAGIC, &[1, 0, 118, 0], header.as_bytes(), &letters].concat())
}

fn words(code: &TvbCode) -> impl Iterator<Item = Word> {
    code.constituents()
        .iter()
        .flat_map(Constituent::words)
        .copied()
}

/// Reads an array of any plain numeric type, byte order and layout.
fn read(file: &mut Incoming) -> Result<Vec<Codebook>> {
    let array = NpyArray::parse(file.bytes)?;
    let (order, q, n) = match array.shape[..] {
        [order, q, n] => (order, q, n),
        [q, n] => (1, q, n),
        _ => {
            return refuse(
                "the array has the wrong shape",
                "save bits with the shape (order, q, n) or (q, n)",
            );
        }
    };
    let mut alphabet = Alphabet::Binary;
    // A size past the limits is a truer cause than the data that it lacks.
    let count = array
        .count()
        .or_else(|error| alphabet.check_size(n, q, order).and(Err(error)))?;
    if (0..count).any(|position| matches!(array.stored(position), 2.0 | 3.0)) {
        alphabet = Alphabet::Dna;
        file.notes.push(
            "the array has entries above 1, so 0 to 3 are taken as the letters A, C, G and T"
                .to_owned(),
        );
    }
    alphabet.check_size(n, q, order)?;

    let mut constituents = Vec::new();
    for index in 0..order {
        let mut words = Vec::new();
        for symbol in 0..q {
            let mut value = 0;
            for place in 0..n {
                let letter = array.at(&[index, symbol, place]);
                if !matches!(letter, 0.0 | 1.0 | 2.0 | 3.0) {
                    return refuse(
                        format!(
                            "entry [{index}, {symbol}, {place}] is neither 0 nor 1, nor 2 or 3 for DNA"
                        ),
                        "save one letter in each entry, with the shape (order, q, n)",
                    );
                }
                value = value << alphabet.bits() | letter as u64;
            }
            words.push(Word::unpack(alphabet, value, n)?);
        }
        constituents.push(
            Constituent::new(words).map_err(|error| error.about(format!("constituent {index}")))?,
        );
    }
    let mut code = TvbCode::new(constituents, Sequence::Random)?;
    if file.import.one_list {
        code = TvbCode::new(
            vec![Constituent::new(words(&code).collect())?],
            Sequence::Random,
        )?;
    }
    file.only(code)
}

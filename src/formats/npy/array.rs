//! One array in NumPy's .npy format, read where it lies.
//!
//! The header is matched here, since general readers allocate whatever size a header claims.

use crate::error::{Error, Result, quoted};

pub(in crate::formats) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit.
const MAX_DIMENSIONS: usize = 64;

/// An array whose header is read, and whose data is not yet checked against it.
pub(in crate::formats) struct Array<'a> {
    /// The type, such as `<i8`.
    descr: &'a str,
    shape: Vec<usize>,
    fortran_order: bool,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(MAGIC) {
            return Err(damaged("it does not start as an array does"));
        }
        let (header, data) = split(bytes).ok_or_else(|| damaged("its header is cut short"))?;
        let after = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1);
        let value = |key: &str, open: char, close: char| {
            let found = || Some(after(key)?.split_once(open)?.1.split_once(close)?.0);
            found().ok_or_else(|| damaged(&format!("its header has no {key}")))
        };
        let mut shape = Vec::new();
        for side in value("shape", '(', ')')?
            .split(',')
            .map(str::trim)
            .filter(|side| !side.is_empty())
        {
            // Python 2 wrote long integers as `7L`.
            match side.trim_end_matches('L').parse() {
                Ok(side) if shape.len() < MAX_DIMENSIONS => shape.push(side),
                _ => return Err(damaged(&format!("its shape holds {}", quoted(side)))),
            }
        }
        let fortran_order =
            after("fortran_order").is_some_and(|rest| rest.trim_start().starts_with("True"));
        Ok(Self {
            descr: value("descr", '\'', '\'')?,
            shape,
            fortran_order,
            data,
        })
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// Where an entry is stored, in an array whose [`numbers`](Self::numbers) could be read.
    /// Indices for leading axes that the array lacks are ignored.
    pub fn position(&self, index: &[usize]) -> usize {
        let axes = index[index.len() - self.shape.len()..]
            .iter()
            .zip(&self.shape);
        let step = |position: usize, (place, side): (&usize, &usize)| position * side + place;
        if self.fortran_order {
            axes.rev().fold(0, step)
        } else {
            axes.fold(0, step)
        }
    }

    /// The entries in the order they are stored, if they are numbers and as many as the shape says.
    pub fn numbers(&self) -> Result<Numbers<'a>> {
        let (kind, width) = self.number_type()?;
        let expected = self
            .shape
            .iter()
            .fold(width, |bytes, &side| bytes.saturating_mul(side));
        if self.data.len() != expected {
            return Err(damaged(&format!(
                "it has {} bytes of data, not {expected}",
                self.data.len()
            )));
        }
        Ok(Numbers {
            kind,
            width,
            big_endian: self.descr.starts_with('>'),
            data: self.data,
        })
    }

    /// The start of the ASCII string that the array holds, whether as bytes or as UTF-32.
    pub fn name(&self) -> String {
        self.data
            .iter()
            .filter(|&&byte| byte != 0)
            .take(40)
            .map(|&byte| char::from(byte))
            .collect()
    }

    /// The kind of an entry, and its width in bytes.
    fn number_type(&self) -> Result<(Kind, usize)> {
        Ok(match self.descr.trim_start_matches(['<', '>', '|', '=']) {
            "b1" | "u1" => (Kind::Unsigned, 1),
            "u2" => (Kind::Unsigned, 2),
            "u4" => (Kind::Unsigned, 4),
            "u8" => (Kind::Unsigned, 8),
            "i1" => (Kind::Signed, 1),
            "i2" => (Kind::Signed, 2),
            "i4" => (Kind::Signed, 4),
            "i8" => (Kind::Signed, 8),
            "f2" => (Kind::Half, 2),
            "f4" => (Kind::Single, 4),
            "f8" => (Kind::Double, 8),
            "O" => {
                return Err(Error::input(
                    "the array holds pickled Python objects",
                    "save an array of numbers, or a sparse matrix with scipy.sparse.save_npz",
                ));
            }
            _ => {
                let cause = format!("the array has the type {}", quoted(self.descr));
                return Err(Error::input(
                    cause,
                    "save integers, booleans or floats of up to 64 bits",
                ));
            }
        })
    }
}

#[derive(Debug, Clone, Copy)]
enum Kind {
    Unsigned,
    Signed,
    Half,
    Single,
    Double,
}

/// The entries of an array. Integers are exact up to 2^53, which is far past any letter or index.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Numbers<'a> {
    kind: Kind,
    width: usize,
    big_endian: bool,
    data: &'a [u8],
}

impl Numbers<'_> {
    pub fn len(self) -> usize {
        self.data.len() / self.width
    }

    /// The entry at a position below [`len`](Self::len).
    pub fn get(self, position: usize) -> f64 {
        let bytes = self.data[position * self.width..][..self.width].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.big_endian {
            bytes.fold(0, append)
        } else {
            bytes.rev().fold(0, append)
        };
        let unused = 64 - 8 * self.width;
        match self.kind {
            Kind::Unsigned => bits as f64,
            Kind::Signed => ((bits << unused) as i64 >> unused) as f64,
            Kind::Half => half(bits as u16),
            Kind::Single => f64::from(f32::from_bits(bits as u32)),
            Kind::Double => f64::from_bits(bits),
        }
    }

    pub fn iter(self) -> impl Iterator<Item = f64> {
        (0..self.len()).map(move |position| self.get(position))
    }
}

/// The value of an IEEE 754 binary16 number.
fn half(bits: u16) -> f64 {
    let exponent = bits >> 10 & 0x1f;
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match exponent {
        0 => fraction / f64::from(1 << 24),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 25),
    };
    if bits >> 15 == 1 {
        -magnitude
    } else {
        magnitude
    }
}

fn damaged(cause: &str) -> Error {
    Error::input(
        format!("the .npy file is damaged: {cause}"),
        "save it again with numpy.save",
    )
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

#[cfg(test)]
mod tests {
    use super::half;

    #[test]
    fn halves_have_the_values_of_the_standard() {
        for (bits, value) in [
            (0x0001, 1.0 / 16_777_216.0),
            (0x3555, 0.333_251_953_125),
            (0x3c00, 1.0),
            (0x7bff, 65504.0),
            (0xc000, -2.0),
            (0xfc00, f64::NEG_INFINITY),
        ] {
            assert_eq!(half(bits), value);
        }
        assert!(half(0x7e00).is_nan());
    }
}

//! One array in NumPy's .npy format, read where it lies.
//!
//! The header is matched here, since general readers allocate whatever size a header claims.

use crate::error::{Error, Result, quoted, refuse};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit.
const MAX_DIMENSIONS: usize = 64;

/// An array whose header is read. Its entries can be had once [`count`](Self::count) has succeeded.
pub(crate) struct NpyArray<'a> {
    /// The type, such as `<i8`.
    descr: &'a str,
    /// The same without its byte order.
    kind: &'a str,
    pub shape: Vec<usize>,
    fortran_order: bool,
    pub data: &'a [u8],
}

impl<'a> NpyArray<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let Some(bytes) = bytes.strip_prefix(MAGIC) else {
            return Err(damaged("it does not start as an array does"));
        };
        let (header, data) = split(bytes).ok_or_else(|| damaged("its header is cut short"))?;
        let after = |key| {
            header
                .split_once(&format!("'{key}':"))
                .map_or("", |(_, after)| after)
        };
        let value = |key, open: char, close: char| {
            let found = after(key)
                .split_once(open)
                .and_then(|(_, rest)| rest.split_once(close));
            found
                .map(|(value, _)| value)
                .ok_or_else(|| damaged(&format!("its header has no {key}")))
        };
        let mut shape = Vec::new();
        for side in value("shape", '(', ')')?.split(',').map(str::trim) {
            // Python 2 wrote long integers as `7L`.
            match side.trim_end_matches('L').parse() {
                Ok(side) if shape.len() < MAX_DIMENSIONS => shape.push(side),
                _ if side.is_empty() => {}
                _ => return Err(damaged(&format!("its shape holds {}", quoted(side)))),
            }
        }
        let descr = value("descr", '\'', '\'')?;
        Ok(Self {
            descr,
            kind: descr.trim_start_matches(['<', '>', '|', '=']),
            shape,
            fortran_order: after("fortran_order").trim_start().starts_with("True"),
            data,
        })
    }

    /// How many entries there are, if they are numbers and as many as the shape says.
    pub fn count(&self) -> Result<usize> {
        if self.kind == "O" {
            return refuse(
                "the array holds pickled Python objects",
                "save an array of numbers, or a sparse matrix with scipy.sparse.save_npz",
            );
        }
        if !"b1 u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8"
            .split(' ')
            .any(|kind| kind == self.kind)
        {
            return refuse(
                format!("the array has the type {}", quoted(self.descr)),
                "save integers, booleans or floats of up to 64 bits",
            );
        }
        let expected = self
            .shape
            .iter()
            .copied()
            .fold(self.width(), usize::saturating_mul);
        let found = self.data.len();
        if found != expected {
            return Err(damaged(&format!(
                "it has {found} bytes of data, not {expected}"
            )));
        }
        Ok(found / self.width())
    }

    /// The bytes of an entry.
    fn width(&self) -> usize {
        usize::from(self.kind.as_bytes()[1] - b'0')
    }

    /// The entry at `index`. Indices for leading axes that the array lacks are ignored.
    pub fn at(&self, index: &[usize]) -> f64 {
        let axes = index.iter().rev().zip(self.shape.iter().rev());
        let step = |position, (place, side)| position * side + place;
        self.stored(if self.fortran_order {
            axes.fold(0, step)
        } else {
            axes.rfold(0, step)
        })
    }

    /// The entry that is stored at `position`. Integers are exact up to 2^53, far past any letter or index.
    pub fn stored(&self, position: usize) -> f64 {
        let width = self.width();
        let mut bytes = [0; 8];
        bytes[..width].copy_from_slice(&self.data[position * width..][..width]);
        if self.descr.starts_with('>') {
            bytes[..width].reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        let unused = 64 - 8 * width;
        match self.kind {
            "f2" => half(bits as u16),
            "f4" => f32::from_bits(bits as u32).into(),
            "f8" => f64::from_bits(bits),
            signed if signed.starts_with('i') => ((bits << unused) as i64 >> unused) as f64,
            _ => bits as f64,
        }
    }
}

/// The value of an IEEE 754 binary16 number.
fn half(bits: u16) -> f64 {
    let exponent = bits >> 10 & 0x1f;
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match exponent {
        0 => 2.0 * fraction,
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << exponent),
    };
    magnitude / f64::from(1 << 25) * if bits >> 15 == 1 { -1.0 } else { 1.0 }
}

fn damaged(cause: &str) -> Error {
    Error::input(
        format!("the .npy file is damaged: {cause}"),
        "save it again with numpy.save",
    )
}

/// The header and the data, from what follows the magic string.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match *bytes {
        [1, _, a, b, ref rest @ ..] => ([a, b, 0, 0], rest),
        [_, _, a, b, c, d, ref rest @ ..] => ([a, b, c, d], rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
    Some((str::from_utf8(header).ok()?, data))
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

//! How the value of an option is written after its flag.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::code::Alphabet;
use crate::distance::SpectrumKind;
use crate::formats::alist::Coefficients;
use crate::formats::values::{
    Count, LookaheadText, Numbers, OrAuto, Percentages, SequenceText, Time, Weights, Wholes,
};
use crate::formats::watermark::WatermarkSource;
use crate::inner::{BoundaryRule, DecoderKind};
use crate::measure::{Measure, Parameter};
use crate::search::{Goal, Method};
use crate::shard::Shard;

pub(crate) trait Notation: Sized {
    /// Whether the flag may be given several times.
    const IS_LIST: bool = false;

    /// Reads the flag's texts, of which only a list has more than one. The error says what was expected.
    fn read(texts: &[&OsStr]) -> Result<Self, String>;

    /// All the values, if they have names.
    fn choices() -> Vec<PossibleValue> {
        Vec::new()
    }
}

fn unicode<'a>(texts: &[&'a OsStr]) -> Result<&'a str, String> {
    Ok(texts
        .first()
        .and_then(|text| text.to_str())
        .ok_or("expected text in UTF-8")?)
}

macro_rules! parsed {
    ($($name:ty),*) => {$(
        impl Notation for $name {
            fn read(texts: &[&OsStr]) -> Result<Self, String> {
                unicode(texts)?.parse::<Self>().map_err(|error| error.to_string())
            }
        }
    )*};
}

macro_rules! named {
    ($($name:ty),*) => {$(
        impl Notation for $name {
            fn read(texts: &[&OsStr]) -> Result<Self, String> {
                ValueEnum::from_str(unicode(texts)?, true)
            }

            fn choices() -> Vec<PossibleValue> {
                Self::value_variants().iter().filter_map(Self::to_possible_value).collect()
            }
        }
    )*};
}

parsed!(bool, u32, u64, usize, f64, String, Shard, WatermarkSource);
parsed!(
    Count,
    LookaheadText,
    Numbers,
    OrAuto<Numbers>,
    OrAuto<Weights>,
    Percentages,
    SequenceText,
    Time,
    Weights,
    Wholes
);
named!(
    Alphabet,
    BoundaryRule,
    Coefficients,
    DecoderKind,
    Goal,
    Measure,
    Method,
    Parameter,
    SpectrumKind
);

impl Notation for PathBuf {
    fn read(texts: &[&OsStr]) -> Result<Self, String> {
        Ok(texts.iter().collect())
    }
}

impl<T: Notation> Notation for Vec<T> {
    const IS_LIST: bool = true;

    fn read(texts: &[&OsStr]) -> Result<Self, String> {
        texts.chunks(1).map(T::read).collect()
    }
}

//! Values that are written the same way in files and in flags.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::text::one_line;
use super::watermark::WatermarkSource;
use crate::code::Sequence;
use crate::error::{Error, quoted};
use crate::inner::Lookahead;
use crate::outer::OuterRecipe;

/// Reads any scalar, or list of scalars, as the text of the matching flag.
struct AsText<T>(PhantomData<T>);

impl<'de, T: FromStr<Err = String>> Visitor<'de> for AsText<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, a word or a list")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(|expected: String| {
            E::custom(format!("invalid value {}: {expected}", quoted(text)))
        })
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<T, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<T, A::Error> {
        let mut items = Vec::new();
        while let Some(number) = list.next_element::<f64>()? {
            items.push(number.to_string());
        }
        self.visit_str(&items.join(", "))
    }
}

macro_rules! deserialize_as_text {
    ($($name:ty),*) => {$(
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(AsText(PhantomData))
            }
        }
    )*};
}

deserialize_as_text!(
    Count,
    Time,
    Numbers,
    Weights,
    OrAuto<Numbers>,
    OrAuto<Weights>,
    Wholes,
    SequenceText,
    WatermarkSource,
    RecipeText,
    LookaheadText,
    Percentages
);

/// Converts each notation to and from the value that it holds.
macro_rules! notation_of {
    ($($name:ty: $plain:ty),*) => {$(
        impl From<$plain> for $name {
            fn from(plain: $plain) -> Self {
                Self(plain)
            }
        }

        impl From<$name> for $plain {
            fn from(written: $name) -> Self {
                written.0
            }
        }
    )*};
}

notation_of!(
    Count: u64,
    Time: Duration,
    Numbers: Vec<f64>,
    Weights: Vec<f64>,
    Wholes: Vec<usize>,
    SequenceText: Sequence,
    LookaheadText: Lookahead,
    Percentages: RangeInclusive<usize>
);

/// A positive whole number, which may be written `1e6` or `1_000_000`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub(crate) struct Count(pub u64);

impl FromStr for Count {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().replace('_', "");
        let whole = |number: &f64| number.fract() == 0.0 && (1.0..1.8e19).contains(number);
        let count = text.parse().ok().or_else(|| {
            text.parse::<f64>()
                .ok()
                .filter(whole)
                .map(|number| number as u64)
        });
        count
            .filter(|&count| count > 0)
            .map(Self)
            .ok_or_else(|| "expected a positive whole number, such as 5000 or 1e6".to_owned())
    }
}

/// A length of time, such as `90s` or `8h`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Time(pub Duration);

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const CENTURY: Duration = Duration::from_secs(100 * 366 * 86_400);
        // `M` means months to the parser, and surely minutes to the user.
        let time = humantime::parse_duration(&text.trim().to_lowercase())
            .ok()
            .filter(|time| !time.is_zero() && *time <= CENTURY);
        time.map(Self)
            .ok_or_else(|| "expected a time with its unit, such as 90s, 30m or 8h".to_owned())
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&humantime::format_duration(self.0))
    }
}

/// One number, or several separated by commas.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Numbers(pub Vec<f64>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Read as a list, a decimal comma would silently become a sweep.
        let decimal_comma = |item: &str| {
            item.len() > 1
                && !item.contains(['.', 'e', 'E'])
                && item.starts_with(|c: char| c.is_ascii_digit())
        };
        let numbers: Option<Vec<f64>> = text
            .split(',')
            .map(|item| {
                item.trim()
                    .parse()
                    .ok()
                    .filter(|number: &f64| number.is_finite() && !decimal_comma(item))
            })
            .collect();
        numbers.map(Self).ok_or_else(|| {
            "expected numbers with a decimal point, such as 0.01 or 0.01,0.1".to_owned()
        })
    }
}

/// Numbers separated by commas, of any size.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Weights(pub Vec<f64>);

impl FromStr for Weights {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split(',').map(|item| {
            item.trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
        });
        numbers
            .collect::<Option<_>>()
            .map(Self)
            .ok_or_else(|| "expected numbers, such as 10,1".to_owned())
    }
}

/// A list of numbers as `T` writes it, or `auto`, which is the empty list.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OrAuto<T>(Vec<f64>, PhantomData<T>);

impl<T> From<Vec<f64>> for OrAuto<T> {
    fn from(list: Vec<f64>) -> Self {
        Self(list, PhantomData)
    }
}

impl<T> From<OrAuto<T>> for Vec<f64> {
    fn from(written: OrAuto<T>) -> Self {
        written.0
    }
}

impl<T: FromStr<Err = String> + Into<Vec<f64>>> FromStr for OrAuto<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Vec::new().into());
        }
        let list: T = text
            .parse()
            .map_err(|expected| format!("{expected}, or auto"))?;
        Ok(Self::from(list.into()))
    }
}

impl<T> Serialize for OrAuto<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_empty() {
            serializer.serialize_str("auto")
        } else {
            self.0.serialize(serializer)
        }
    }
}

/// Whole numbers separated by commas.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Wholes(pub Vec<usize>);

impl FromStr for Wholes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Option<_> = text
            .split(',')
            .map(|item| item.trim().parse().ok())
            .collect();
        numbers
            .map(Self)
            .ok_or_else(|| "expected whole numbers, such as 4 or 1,2,3".to_owned())
    }
}

/// `random`, `cyclic`, or a list of constituents.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SequenceText(pub Sequence);

impl FromStr for SequenceText {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "random" => Ok(Self(Sequence::Random)),
            "cyclic" => Ok(Self(Sequence::Cyclic)),
            list => {
                let list: Result<_, _> = list.split(',').map(|item| item.trim().parse()).collect();
                list.map(|list| Self(Sequence::Explicit(list)))
                    .map_err(|_| {
                        "expected random, cyclic or a list of constituents numbered from 0"
                            .to_owned()
                    })
            }
        }
    }
}

impl Serialize for SequenceText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Sequence::Explicit(list) => serializer.collect_seq(list.iter()),
            rule => serializer.collect_str(rule),
        }
    }
}

/// A range such as `40-60`, or one value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Percentages(pub RangeInclusive<usize>);

impl FromStr for Percentages {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (least, most) = text.split_once(['-', ',']).unwrap_or((text, text));
        let number = |text: &str| text.trim().trim_end_matches('%').parse().ok();
        let range = number(least)
            .zip(number(most))
            .map(|(least, most)| Self(least..=most));
        range.ok_or_else(|| "expected whole percentages, such as 50 or 40-60".to_owned())
    }
}

impl Serialize for Percentages {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}-{}", self.0.start(), self.0.end()))
    }
}

/// A number of symbols, `auto`, or `auto:LIMIT`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LookaheadText(pub Lookahead);

impl FromStr for LookaheadText {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lookahead = match text.trim().to_lowercase().as_str() {
            "auto" => Ok(Lookahead::default()),
            text => text.strip_prefix("auto:").map_or_else(
                || text.parse().map(Lookahead::Fixed),
                |limit| limit.parse().map(Lookahead::Auto),
            ),
        };
        lookahead
            .map(Self)
            .map_err(|_| "expected a number of symbols, auto, or auto:LIMIT".to_owned())
    }
}

impl Serialize for LookaheadText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Lookahead::Fixed(symbols) => symbols.serialize(serializer),
            automatic => serializer.collect_str(&automatic),
        }
    }
}

/// The text of a valid recipe for an outer code.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct RecipeText(pub String);

impl FromStr for RecipeText {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let expected = |error: Error| {
            format!(
                "expected a recipe such as ldpc:666,333, but {}",
                error.cause()
            )
        };
        text.parse::<OuterRecipe>()
            .map(|_| Self(one_line(text)))
            .map_err(expected)
    }
}

/// The items as text, with `separator` between them.
pub(crate) fn joined<T: fmt::Display>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// The items joined as in a sentence.
pub(crate) fn listed<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Three significant digits, in scientific notation when far from 1.
pub(crate) fn short(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "-".to_owned(),
        size if size == 0.0 || size.is_infinite() => value.to_string(),
        size if (0.01..1000.0).contains(&size) => {
            format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
        }
        _ => format!("{value:.2e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_comma_is_not_a_sweep() {
        assert_eq!("0,0.5".parse(), Ok(Numbers(vec![0.0, 0.5])));
        assert!("0,05".parse::<Numbers>().is_err());
    }

    #[test]
    fn short_numbers_have_three_digits() {
        let shown = [0.012_345, 123.45, 1234.5, 0.001, f64::NAN].map(short);
        assert_eq!(shown, ["0.0123", "123", "1.23e3", "1.00e-3", "-"]);
    }
}

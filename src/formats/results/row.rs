//! One line of results, whose cells are taken by the name of their column.

use std::str::FromStr;

use serde::de::DeserializeOwned;

use crate::channel::{Channel, Coordinates, Depth};
use crate::error::{Error, Result, quoted};
use crate::formats::text::one_line;
use crate::measure::Estimate;

pub(super) const RESTORE: &str =
    "give results as tvbforge wrote them; the run's own command writes them again";

pub(super) struct ResultRow<'a> {
    pub header: &'a csv::StringRecord,
    pub cells: &'a csv::StringRecord,
}

impl ResultRow<'_> {
    /// The cell, unless it is empty or its column is of a later release than the file.
    pub fn text(&self, column: &str) -> Option<String> {
        let place = self
            .header
            .iter()
            .position(|name| name.eq_ignore_ascii_case(column))?;
        let cell = self.cells.get(place).filter(|cell| !cell.is_empty())?;
        // The apostrophe only keeps a spreadsheet from running the name.
        let guarded = cell
            .strip_prefix('\'')
            .filter(|name| name.starts_with(['=', '+', '-', '@']));
        Some(one_line(guarded.unwrap_or(cell)))
    }

    fn parsed<T>(&self, column: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        let fault =
            |text: &str| Error::input(format!("{column} cannot be {}", quoted(text)), RESTORE);
        self.text(column)
            .map(|text| parse(&text).ok_or_else(|| fault(&text)))
            .transpose()
    }

    pub fn optional<T: FromStr>(&self, column: &str) -> Result<Option<T>> {
        // Spreadsheets and pandas write `TRUE` for true, and `3.0` for a count in a column with gaps.
        let plain = |text: &str| text.strip_suffix(".0").unwrap_or(text).to_lowercase();
        self.parsed(column, |text| {
            text.parse().or_else(|_| plain(text).parse()).ok()
        })
    }

    pub fn required<T: FromStr>(&self, column: &str) -> Result<T> {
        present(self.optional(column)?, column)
    }

    /// One of the names that JSON has for the values of `T`.
    pub fn named<T: DeserializeOwned>(&self, column: &str) -> Result<Option<T>> {
        self.parsed(column, |text| {
            serde_json::from_value(text.to_lowercase().into()).ok()
        })
    }

    /// A finite number that is not negative.
    pub fn size(&self, column: &str) -> Result<Option<f64>> {
        self.parsed(column, |text| {
            text.parse()
                .ok()
                .filter(|size| (0.0..=f64::MAX).contains(size))
        })
    }

    /// `column` with its `_low` and `_high`.
    pub fn estimate(&self, column: &str) -> Result<Option<Estimate>> {
        let [low, high] = ["low", "high"].map(|end| format!("{column}_{end}"));
        // A rate that is measured can fall below zero.
        let number = |column: &str| {
            self.parsed(column, |text| {
                text.parse().ok().filter(|value: &f64| value.abs() < 1e3)
            })
        };
        let Some(value) = number(column)? else {
            return Ok(None);
        };
        Ok(Some(Estimate {
            value,
            low: present(number(&low)?, &low)?,
            high: present(number(&high)?, &high)?,
        }))
    }

    pub fn error_rate(&self, column: &str) -> Result<Estimate> {
        let rate = present(self.estimate(column)?, column)?;
        if [0.0, rate.low, rate.value, rate.high, 1.0].is_sorted() && rate.high > 0.0 {
            return Ok(rate);
        }
        Err(Error::input(
            format!("{column} is not within its interval, or that not within 0 and 1"),
            RESTORE,
        ))
    }

    pub fn channel(&self) -> Result<Coordinates> {
        let reads = Depth::Fixed(self.optional("reads")?.unwrap_or(1));
        Ok(Coordinates {
            mean: Channel::new(
                self.required("pi")?,
                self.required("pd")?,
                self.required("ps")?,
            )?,
            model: self.text("channel"),
            noise: self.size("noise")?.unwrap_or(1.0),
            depth: self.size("coverage")?.map_or(reads, Depth::Poisson),
            loss: self.size("loss")?.unwrap_or(0.0),
            replayed: self.optional("replayed")?.unwrap_or(false),
        })
    }
}

pub(super) fn present<T>(value: Option<T>, column: &str) -> Result<T> {
    value.ok_or_else(|| Error::input(format!("{column} is missing"), RESTORE))
}

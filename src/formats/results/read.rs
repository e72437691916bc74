//! The four kinds of results, told apart by their columns.

use std::path::Path;

use super::row::{RESTORE, ResultRow, present};
use crate::code::Alphabet;
use crate::error::{Error, Result, refuse};
use crate::formats::{Noted, OriginKind, text};
use crate::measure::{Anchor, Curve, Estimate, Load, Measure, Reading, Stage};

/// The version of the results format.
pub(crate) const VERSION: u32 = 1;

/// A page of more rows than this could not be read.
const MOST_ROWS: usize = 5000;

/// What one CSV holds. All but one of the lists are empty.
#[derive(Debug, Default)]
pub(crate) struct SavedResults {
    pub sweeps: Vec<SavedSweep>,
    pub limits: Vec<Anchor>,
    /// Each code, what it was to reach, and where it did.
    pub thresholds: Vec<(String, String, Estimate)>,
    /// Each code, the Eb/N0, and the bit error rate.
    pub awgn: Vec<(String, f64, Estimate)>,
}

/// The curves of one stage.
#[derive(Debug)]
pub(crate) struct SavedSweep {
    pub stage: Stage,
    pub measure: Measure,
    pub curves: Vec<Curve>,
}

pub(crate) fn load(path: &Path) -> Result<Noted<SavedResults>> {
    text::parse_file(path, |text| parse(text).map(Noted::plain))
}

fn parse(text: &str) -> Result<SavedResults> {
    // A spreadsheet may have saved the file with another separator.
    let separator = text
        .bytes()
        .find(|sign| b",;\t".contains(sign))
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let damaged = |error: csv::Error| Error::input(error.to_string(), RESTORE);
    let header = reader.headers().map_err(damaged)?.clone();
    let has = |column: &str| header.iter().any(|name| name.eq_ignore_ascii_case(column));
    let add = if has("stage") || has("version") && header.len() == 1 {
        SavedResults::add_reading
    } else if has("information_rate") {
        SavedResults::add_limit
    } else if has("target") {
        SavedResults::add_threshold
    } else if has("ebn0") {
        SavedResults::add_awgn
    } else {
        return Err(Error::input("these are not the columns of results", RESTORE).at_line(1));
    };
    let mut results = SavedResults::default();
    for (number, cells) in reader.records().enumerate() {
        let cells = &cells.map_err(damaged)?;
        if number == MOST_ROWS {
            return refuse(
                format!("there are more than {MOST_ROWS} rows"),
                "draw them with another tool",
            );
        }
        if cells.iter().any(|cell| !cell.is_empty()) {
            let row = ResultRow {
                header: &header,
                cells,
            };
            check(&row)
                .and_then(|()| add(&mut results, &row))
                .map_err(|error| error.at_line(cells.position().map(|at| at.line() as usize)))?;
        }
    }
    Ok(results)
}

fn check(row: &ResultRow) -> Result<()> {
    if row.cells.len() != row.header.len() {
        return refuse("this line has more or fewer cells than the first", RESTORE);
    }
    match row.required("version")? {
        VERSION => Ok(()),
        version => refuse(
            format!("these results are of version {version}"),
            "read them with the release that wrote them",
        ),
    }
}

impl SavedResults {
    pub fn is_empty(&self) -> bool {
        self.sweeps.is_empty()
            && self.limits.is_empty()
            && self.thresholds.is_empty()
            && self.awgn.is_empty()
    }

    fn add_reading(&mut self, row: &ResultRow) -> Result<()> {
        let stage = present(row.named("stage")?, "stage")?;
        let measure = present(row.named("measure")?, "measure")?;
        let place = self
            .sweeps
            .iter()
            .position(|sweep| sweep.stage == stage)
            .unwrap_or(self.sweeps.len());
        if place == self.sweeps.len() {
            self.sweeps.push(SavedSweep {
                stage,
                measure,
                curves: Vec::new(),
            });
        }
        let curves = &mut self.sweeps[place].curves;
        let name = row.text("code").unwrap_or_default();
        let place = curves
            .iter()
            .position(|curve| curve.name == name)
            .unwrap_or(curves.len());
        if place == curves.len() {
            let remark = row.named("origin")?.and_then(OriginKind::remark);
            curves.push(Curve {
                name,
                remark,
                load: load_of(row)?,
                readings: Vec::new(),
            });
        }
        curves[place].add(reading(row, measure)?);
        Ok(())
    }

    fn add_limit(&mut self, row: &ResultRow) -> Result<()> {
        self.limits.push(Anchor {
            channel: row.channel()?,
            alphabet: present(row.named("alphabet")?, "alphabet")?,
            rate: present(row.estimate("information_rate")?, "information_rate")?,
            dispersion: row.size("dispersion")?,
        });
        Ok(())
    }

    fn add_threshold(&mut self, row: &ResultRow) -> Result<()> {
        let measure: Measure = present(row.named("measure")?, "measure")?;
        let target = format!(
            "{} at {measure} {}",
            row.required::<String>("parameter")?,
            row.required::<f64>("target")?
        );
        let [value, low, high] =
            ["value", "low", "high"].map(|column| present(row.size(column)?, column));
        let found = Estimate {
            value: value?,
            low: low?,
            high: high?,
        };
        self.thresholds
            .push((row.text("code").unwrap_or_default(), target, found));
        Ok(())
    }

    fn add_awgn(&mut self, row: &ResultRow) -> Result<()> {
        let decibels = Some(row.required::<f64>("ebn0")?).filter(|decibels| decibels.abs() < 1e3);
        self.awgn.push((
            row.required("code")?,
            present(decibels, "ebn0")?,
            row.error_rate("ber")?,
        ));
        Ok(())
    }
}

fn load_of(row: &ResultRow) -> Result<Load> {
    let unbroken = row
        .required::<usize>("n")?
        .saturating_mul(row.required("symbols")?);
    Ok(Load {
        alphabet: row.named("alphabet")?.unwrap_or(Alphabet::Binary),
        code_rate: present(row.size("code_rate")?, "code_rate")?,
        length: row.optional("length")?.unwrap_or(unbroken),
    })
}

fn reading(row: &ResultRow, measure: Measure) -> Result<Reading> {
    let signed = |column| row.optional::<f64>(column);
    let paired = match (
        signed("ratio")?,
        signed("ratio_low")?,
        signed("ratio_high")?,
    ) {
        (Some(value), Some(low), Some(high)) => Some((measure, Estimate { value, low, high })),
        _ => None,
    };
    Ok(Reading {
        channel: row.channel()?,
        frames: row.required("frames")?,
        ser: row.error_rate("ser")?,
        fer: row.error_rate("fer")?,
        rate: present(row.estimate("rate")?, "rate")?,
        joint_rate: row.estimate("joint_rate")?,
        paired,
    })
}

//! Results for other programs: JSON and CSV share their records.

use serde_json::{Value, json};

use crate::error::{Result, unwritable};
use crate::formats::results::VERSION;
use crate::measure::Estimate;

/// How a CSV starts: that of a sweep, of thresholds, of a Gaussian channel, of limits, and one without records.
pub(super) const SIGNATURES: [&str; 5] = [
    "version,stage,code,n,q,order,symbols,outer,",
    "version,code,measure,target,parameter,",
    "version,code,ebn0,blocks,streams,",
    "version,pi,pd,ps,alphabet,blocks,",
    "version\n",
];

/// One row of results. Its keys keep their order, since they are the columns.
#[derive(Debug, Clone, serde::Serialize)]
pub(super) struct Record(pub Value);

impl Record {
    /// Adds the keys of an object.
    pub fn with(mut self, keys: Value) -> Self {
        if let (Value::Object(own), Value::Object(keys)) = (&mut self.0, keys) {
            own.extend(keys);
        }
        self
    }

    /// Adds `key`, and the ends of its interval as `key_low` and `key_high`.
    pub fn with_interval(self, key: &str, estimate: impl Into<Option<Estimate>>) -> Self {
        let estimate = estimate.into();
        self.with(json!({
            key: estimate.map(|estimate| estimate.value),
            format!("{key}_low"): estimate.map(|estimate| estimate.low),
            format!("{key}_high"): estimate.map(|estimate| estimate.high),
        }))
    }
}

/// The keys `value`, `low` and `high`.
pub(super) fn interval(estimate: Estimate) -> Value {
    json!({ "value": estimate.value, "low": estimate.low, "high": estimate.high })
}

/// Every record, after the version and under a header line.
pub(super) fn csv(records: &[Record]) -> Result<Vec<u8>> {
    let keys = records
        .first()
        .and_then(|record| record.0.as_object())
        .into_iter()
        .flat_map(|record| record.keys());
    // The lengths of bursts are a table of their own.
    let keys: Vec<&str> = keys
        .map(String::as_str)
        .filter(|key| !["version", "burst_lengths"].contains(key))
        .collect();
    let mut rows = vec![
        ["version"]
            .iter()
            .chain(&keys)
            .map(ToString::to_string)
            .collect::<Vec<_>>(),
    ];
    for record in records {
        rows.push(
            [VERSION.to_string()]
                .into_iter()
                .chain(keys.iter().map(|&key| cell(&record.0[key])))
                .collect(),
        );
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(row)
            .map_err(|error| unwritable(&error))?;
    }
    writer.into_inner().map_err(|error| unwritable(&error))
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run a name that starts like a formula.
        Value::String(text) if text.starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_an_unbounded_end_is_left_empty() {
        let ratio = Estimate {
            value: 2.0,
            low: 0.5,
            high: f64::INFINITY,
        };
        let record = Record(json!({ "code": "=1,2", "ebn0": -0.5 })).with_interval("ratio", ratio);
        let expected = "version,code,ebn0,ratio,ratio_low,ratio_high\n1,\"'=1,2\",-0.5,2.0,0.5,\n";
        assert_eq!(csv(&[record]).unwrap(), expected.as_bytes());
        assert_eq!(csv(&[]).unwrap(), b"version\n");
    }
}

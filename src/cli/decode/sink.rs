//! Writing decoded frames, and keeping count of those that failed.

use std::io::Write;

use serde::Serialize;

use crate::cli::console::Console;
use crate::cli::output::{CliResult, Output};
use crate::code::Symbol;
use crate::error::{Error, ErrorKind};
use crate::formats::keyed::to_json;
use crate::formats::values::joined;
use crate::inner::Decoded;

/// The most remarks on single frames, so that a hopeless run does not flood the terminal.
pub(super) const MAX_REMARKS: usize = 20;

pub(super) const UNDECODED: &str = "could not be decoded, so it is written as the best guess";
pub(super) const UNDECODED_FIX: &str =
    "check that the flags match those of `encode`, raise --passes, or use a stronger outer code";
pub(super) const RESYNCHRONISED: &str =
    "the stream is lost, so the next boundary is looked for afresh";

/// What is written of each frame, and how.
pub(super) struct Style {
    pub json: bool,
    pub posteriors: bool,
    pub extrinsic: bool,
}

#[derive(Debug, Default, Serialize)]
struct Document {
    frames: u64,
    /// Numbered from 1.
    failed_frames: Vec<u64>,
    symbols: Vec<Symbol>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    posteriors: Vec<Vec<f32>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    extrinsic: Vec<Vec<f32>>,
}

pub(super) struct Sink<'a> {
    style: Style,
    out: Output,
    console: &'a Console,
    document: Document,
    failed: u64,
    remarks: usize,
}

impl<'a> Sink<'a> {
    pub fn new(style: Style, out: Output, console: &'a Console) -> Self {
        Self {
            style,
            out,
            console,
            document: Document::default(),
            failed: 0,
            remarks: 0,
        }
    }

    /// The frames taken so far.
    pub fn frames(&self) -> u64 {
        self.document.frames
    }

    /// Says something about the frame that is being decoded.
    pub fn remark(&mut self, remark: &str) {
        self.remarks += 1;
        if self.remarks <= MAX_REMARKS {
            self.console
                .say(&format!("note: frame {}: {remark}", self.frames() + 1));
        }
    }

    /// Writes a frame, and marks it unless it is `decoded`.
    pub fn take(&mut self, message: &[Symbol], inner: &Decoded, decoded: bool) -> CliResult {
        let posteriors = inner.posteriors().rows().filter(|_| self.style.posteriors);
        if self.style.json {
            let extrinsic = inner.extrinsic().rows().filter(|_| self.style.extrinsic);
            self.document.symbols.extend(message);
            self.document
                .posteriors
                .extend(posteriors.map(<[f32]>::to_vec));
            self.document
                .extrinsic
                .extend(extrinsic.map(<[f32]>::to_vec));
            if !decoded {
                self.document.failed_frames.push(self.document.frames + 1);
            }
        } else {
            let mark = if decoded { "" } else { " # failed" };
            writeln!(self.out, "{}{mark}", joined(message, " "))?;
            for row in posteriors {
                writeln!(
                    self.out,
                    "{}",
                    joined(row.iter().map(|value| format!("{value:.6e}")), " ")
                )?;
            }
        }
        if !decoded {
            self.failed += 1;
            self.remark(UNDECODED);
        }
        self.document.frames += 1;
        Ok(self.out.flush()?)
    }

    pub fn finish(mut self) -> CliResult {
        if self.style.json {
            self.out.write_all(to_json(&self.document)?.as_bytes())?;
        }
        self.out.finish()?;
        if self.failed == 0 {
            return Ok(());
        }
        let cause = format!(
            "{} of {} frames could not be decoded, so the output is damaged",
            self.failed, self.document.frames
        );
        Err(Error::new(ErrorKind::NotFound, cause, UNDECODED_FIX).into())
    }
}

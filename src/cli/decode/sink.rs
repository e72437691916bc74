//! Writing decoded frames, and keeping count of those that failed.

use std::io::Write;

use super::spool::SpooledList;
use crate::cli::console::Console;
use crate::cli::output::{CliResult, Output};
use crate::code::Symbol;
use crate::error::{Error, ErrorKind};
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

struct Document {
    frames: u64,
    /// Numbered from 1.
    failed_frames: SpooledList,
    symbols: SpooledList,
    posteriors: SpooledList,
    extrinsic: SpooledList,
}

impl Document {
    fn new() -> Self {
        Self {
            frames: 0,
            failed_frames: SpooledList::new("failed_frames"),
            symbols: SpooledList::new("symbols"),
            posteriors: SpooledList::new("posteriors"),
            extrinsic: SpooledList::new("extrinsic"),
        }
    }

    fn write(self, out: &mut Output) -> CliResult {
        write!(out, "{{\n  \"frames\": {}", self.frames)?;
        self.failed_frames.append_to(out)?;
        self.symbols.append_to(out)?;
        for optional in [self.posteriors, self.extrinsic] {
            if !optional.is_empty {
                optional.append_to(out)?;
            }
        }
        Ok(out.write_all(b"\n}\n")?)
    }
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
            document: Document::new(),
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
            self.document.symbols.extend(message)?;
            self.document.posteriors.extend(posteriors)?;
            self.document.extrinsic.extend(extrinsic)?;
            if !decoded {
                self.document
                    .failed_frames
                    .extend([self.document.frames + 1])?;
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
        let frames = self.frames();
        if self.style.json {
            self.document.write(&mut self.out)?;
        }
        self.out.finish()?;
        if self.failed == 0 {
            return Ok(());
        }
        let cause = format!(
            "{} of {} frames could not be decoded, so the output is damaged",
            self.failed, frames
        );
        Err(Error::new(ErrorKind::NotFound, cause, UNDECODED_FIX).into())
    }
}

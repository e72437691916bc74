//! Writing decoded frames, and keeping count of those that failed.

use std::io::Write;

use serde::Serialize;

use crate::cli::Outcome;
use crate::cli::console::Console;
use crate::cli::output::Output;
use crate::code::Symbol;
use crate::error::{Error, ErrorKind};
use crate::formats::keyed::to_json;
use crate::inner::Decoded;
use crate::simulate::ByteFrames;

/// The most remarks on single frames, so that a hopeless run does not flood the terminal.
const MAX_REMARKS: usize = 20;

pub(super) enum Form {
    Text { posteriors: bool },
    Json { posteriors: bool, extrinsic: bool },
    Bytes(ByteFrames),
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
    form: Form,
    out: Output,
    console: &'a Console,
    document: Document,
    failed: u64,
    remarks: usize,
    /// Whether the latest frame of bytes said that it is the last.
    ended: bool,
}

impl<'a> Sink<'a> {
    pub fn new(form: Form, out: Output, console: &'a Console) -> Self {
        Self { form, out, console, document: Document::default(), failed: 0, remarks: 0, ended: false }
    }

    /// The frames taken so far.
    pub fn frames(&self) -> u64 {
        self.document.frames
    }

    /// Says something about the frame that is being decoded.
    pub fn remark(&mut self, remark: &str) {
        self.remarks += 1;
        if self.remarks <= MAX_REMARKS {
            self.console.say(&format!("note: frame {}: {remark}", self.frames() + 1));
        }
    }

    /// Writes a frame, and marks it unless it is `decoded`.
    pub fn take(&mut self, message: &[Symbol], inner: &Decoded, mut decoded: bool) -> Outcome {
        let soft = (inner.posteriors(), inner.extrinsic());
        match &self.form {
            Form::Text { posteriors } => {
                let mark = if decoded { "" } else { " # failed" };
                writeln!(self.out, "{}{mark}", spaced(message.iter().map(Symbol::to_string)))?;
                for row in soft.0.rows().filter(|_| *posteriors) {
                    writeln!(self.out, "{}", spaced(row.iter().map(|value| format!("{value:.6e}"))))?;
                }
            }
            Form::Json { posteriors, extrinsic } => {
                self.document.symbols.extend(message);
                self.document.posteriors.extend(soft.0.rows().filter(|_| *posteriors).map(<[f32]>::to_vec));
                self.document.extrinsic.extend(soft.1.rows().filter(|_| *extrinsic).map(<[f32]>::to_vec));
                self.document.failed_frames.extend((!decoded).then_some(self.document.frames + 1));
            }
            Form::Bytes(frames) => {
                // The checksum has the last word: the message can be right though the parity is not.
                let payload = frames.unpack(message, self.frames())?;
                (decoded, self.ended) = (payload.intact, payload.last);
                self.out.write_all(&payload.data)?;
            }
        }
        if !decoded {
            self.failed += 1;
            self.remark("could not be decoded, so it is written as the best guess");
        }
        self.document.frames += 1;
        Ok(self.out.flush()?)
    }

    pub fn finish(mut self) -> Outcome {
        if matches!(self.form, Form::Json { .. }) {
            self.out.write_all(to_json(&self.document)?.as_bytes())?;
        }
        self.out.finish()?;
        let fault = if self.failed > 0 {
            let cause = format!(
                "{} of {} frames could not be decoded, so the output is damaged",
                self.failed, self.document.frames
            );
            Error::new(
                ErrorKind::NotFound,
                cause,
                "check that the flags match those of `encode`, raise --passes, or use a stronger outer code",
            )
        } else if matches!(self.form, Form::Bytes(_)) && !self.ended {
            Error::new(
                ErrorKind::NotFound,
                "the input ends before the file's last frame, so the output is cut short",
                "decode the whole transmission",
            )
        } else {
            return Ok(());
        };
        Err(fault.into())
    }
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(" ")
}

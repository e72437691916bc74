//! `decode --bytes`: writing the file, and saying what is wrong with it.

use std::io::Write;

use super::clusters::ClusterReader;
use super::sink::{MAX_REMARKS, RESYNCHRONISED, UNDECODED, UNDECODED_FIX};
use super::source::Source;
use crate::cli::console::Console;
use crate::cli::output::{CliResult, Output};
use crate::codec::{
    ByteFrames, Damage, Event, Framing, Leftover, Piece, Reassembler, Runs, Streaming,
};
use crate::error::{Error, ErrorKind};
use crate::inner::Letters;

/// A line is read if it is no longer than this many frames can be, since lines may have been joined.
const JOINED_FRAMES: usize = 8;

/// An input is refused if it begins with this many lines that cannot be read, or has no other.
const UNREADABLE_LINES: usize = 8;

/// The most bytes that are passed over in search of the end of such a line.
const SKIPPED_BYTES: usize = 1 << 26;

struct Writer<'a> {
    file: Reassembler,
    out: Output,
    console: &'a Console,
    /// What the pieces of the input are called.
    unit: &'static str,
    pieces: usize,
    remarks: usize,
}

pub(super) fn decode(
    source: &mut Source,
    clusters: Option<ClusterReader>,
    out: Output,
    console: &Console,
) -> CliResult {
    let capacity = ByteFrames::new(source.system)?.capacity() as u64;
    let file = Reassembler::new(source.system, &source.model, source.priors.clone())?;
    let mut writer = Writer {
        file,
        out,
        console,
        unit: "line",
        pieces: 0,
        remarks: 0,
    };
    match (source.system.framing(), clusters) {
        (Framing::Known, None) => writer.lines(source)?,
        (Framing::Known, Some(clusters)) => writer.groups(source, clusters)?,
        (Framing::Stream(streaming), _) => writer.stream(source, streaming)?,
    }
    if writer.pieces == 0 {
        return Err(source.empty().into());
    }
    writer.file.close()?;
    writer.write()?;
    writer.out.finish()?;
    let damage = writer.file.damage();
    for (runs, state) in [
        (&damage.missing, "missing, and written as zeros"),
        (&damage.damaged, "damaged"),
    ] {
        if runs.frames > 0 {
            console.say(&format!("note: {state}: {}", listed(runs, capacity)));
        }
    }
    fault(damage, writer.unit).map_or(Ok(()), |fault| Err(fault.into()))
}

impl Writer<'_> {
    fn lines(&mut self, source: &mut Source) -> CliResult {
        let mut unreadable = Vec::new();
        loop {
            let mut letters = Letters::default();
            match source.line(&mut letters, JOINED_FRAMES) {
                Ok(true) => {
                    for error in unreadable.drain(..) {
                        self.pass_over(&error);
                    }
                    let line = source.input.line();
                    if let Some(remark) = source.odd_length(&letters)? {
                        self.remark(&format!("line {line}: {remark}"));
                    }
                    self.file
                        .push(Piece::Read(letters), line)
                        .map_err(|error| source.input.locate(error))?;
                    self.pieces += 1;
                    self.write()?;
                }
                Ok(false) => {
                    return unreadable
                        .into_iter()
                        .next()
                        .map_or(Ok(()), |error| Err(error.into()));
                }
                Err(error)
                    if error.line().is_none() || !source.input.skip_line(SKIPPED_BYTES)? =>
                {
                    return Err(error.into());
                }
                Err(error) if self.pieces > 0 => self.pass_over(&error),
                Err(_) if unreadable.len() + 1 == UNREADABLE_LINES => {
                    return Err(unreadable.remove(0).into());
                }
                Err(error) => unreadable.push(error),
            }
        }
    }

    fn pass_over(&mut self, error: &Error) {
        self.remark(&format!(
            "line {}: {}, so the line is left out",
            error.line().unwrap_or(1),
            error.cause()
        ));
        self.file.pass_over();
    }

    fn groups(&mut self, source: &mut Source, mut reader: ClusterReader) -> CliResult {
        self.unit = "received frame";
        while let Some(clusters) = reader.frame(source)? {
            self.pieces += 1;
            self.file.push(Piece::Clusters(clusters), self.pieces)?;
            self.write()?;
        }
        for remark in reader.remarks() {
            self.console.note(&remark);
        }
        Ok(())
    }

    fn stream(&mut self, source: &mut Source, streaming: Streaming) -> CliResult {
        self.unit = "received frame";
        let system = source.system.clone().streamed(streaming)?.carrying_bytes();
        source.stream(&system, |frame| {
            self.pieces += 1;
            if frame.resynchronised {
                self.remark(&format!("frame {}: {RESYNCHRONISED}", self.pieces));
            }
            self.file.push(Piece::Message(frame.message), self.pieces)?;
            self.write()
        })
    }

    /// Writes all that is settled.
    fn write(&mut self) -> CliResult {
        while let Some(event) = self.file.next_event() {
            match event {
                Event::Data(data) => self.out.write_all(&data)?,
                Event::Guess { frame, data } => {
                    self.out.write_all(&data)?;
                    self.remark(&format!("frame {}: {UNDECODED}", frame + 1));
                }
                Event::Leftover { line, why } => {
                    self.remark(&format!("{} {line}: {}", self.unit, explained(why)))
                }
            }
        }
        Ok(self.out.flush()?)
    }

    fn remark(&mut self, remark: &str) {
        self.remarks += 1;
        if self.remarks <= MAX_REMARKS {
            self.console.say(&format!("note: {remark}"));
        } else if self.remarks == MAX_REMARKS + 1 {
            self.console
                .say("note: further notes on single lines and frames are left out");
        }
    }
}

fn explained(why: Leftover) -> String {
    let reason = match why {
        Leftover::Repeat(frame) => format!("it repeats frame {}", frame + 1),
        Leftover::Conflict(frame) => {
            format!("it is a second frame {}, with other bytes", frame + 1)
        }
        Leftover::Late(frame) => {
            format!("it is frame {}, whose place is already written", frame + 1)
        }
        Leftover::Unplaced => "it could not be decoded, and no frame is wanting there".to_owned(),
        Leftover::Surplus => "it comes after the file's last frame".to_owned(),
    };
    format!("{reason}, so it is dropped")
}

/// Frames are counted from 1, and bytes from 0.
fn listed(runs: &Runs, capacity: u64) -> String {
    let mut parts = Vec::new();
    let mut unlisted = runs.frames;
    for run in &runs.first {
        let frames = match run.end - run.start {
            1 => format!("frame {}", run.end),
            _ => format!("frames {}-{}", run.start + 1, run.end),
        };
        parts.push(format!(
            "{frames} (bytes {}-{})",
            run.start * capacity,
            run.end * capacity - 1
        ));
        unlisted -= run.end - run.start;
    }
    if unlisted > 0 {
        parts.push(format!("and {unlisted} later frames"));
    }
    parts.join(", ")
}

fn fault(damage: &Damage, unit: &str) -> Option<Error> {
    let mut causes = Vec::new();
    let mut fixes = Vec::new();
    if damage.damaged.frames > 0 {
        causes.push(format!(
            "{} of {} frames could not be decoded",
            damage.damaged.frames, damage.frames
        ));
        fixes.push(UNDECODED_FIX);
    }
    if damage.missing.frames > 0 {
        let verb = if damage.missing.frames == 1 {
            "is"
        } else {
            "are"
        };
        causes.push(format!(
            "{} of {} frames {verb} missing",
            damage.missing.frames, damage.frames
        ));
    }
    if !causes.is_empty() {
        causes = vec![format!(
            "{}, so the output is damaged",
            causes.join(" and ")
        )];
    }
    if damage.cut_short {
        causes.push(
            "the input ends before the file's last frame, so the output is cut short".to_owned(),
        );
    }
    if damage.cut_short || damage.missing.frames > 0 {
        fixes.push("decode the whole transmission");
    }
    if damage.foreign > 0 {
        let plural = if damage.foreign == 1 { "" } else { "s" };
        causes.push(format!(
            "the input holds {} {unit}{plural} that the file has no place for",
            damage.foreign
        ));
        fixes.push("decode one transmission at a time");
    }
    (!causes.is_empty())
        .then(|| Error::new(ErrorKind::NotFound, causes.join("; "), fixes.join("; ")))
}

//! `decode --bytes` on transmissions whose lines were lost, repeated, swapped, joined or spoilt.

use std::io::{Read, Write};
use std::ops::Range;
use std::process::{Command, Stdio};

use crate::support::{Run, assert_mentions, run};

/// Frames of 32 bytes, under a random sequence, which differs for every frame.
const RANDOM: &str = "briffa-7-8-4 --bytes";
/// The same under a code that is alike in every frame.
const CYCLIC: &str = "briffa-7-8-4 --bytes --sequence cyclic";
const CAPACITY: usize = 32;

struct Transmission {
    system: &'static str,
    file: Vec<u8>,
    lines: Vec<String>,
}

impl Transmission {
    /// A file of so many frames, with no zero in it.
    fn new(system: &'static str, frames: usize) -> Self {
        let file: Vec<u8> = (0..frames * CAPACITY - 9)
            .map(|i| (i * i / 7 % 255 + 1) as u8)
            .collect();
        let lines: Vec<String> = run(&format!("encode {system}"), &file)
            .text()
            .lines()
            .map(str::to_owned)
            .collect();
        assert_eq!(lines.len(), frames);
        Self {
            system,
            file,
            lines,
        }
    }

    fn decode(&self, edit: impl FnOnce(&mut Vec<String>)) -> Run {
        let mut lines = self.lines.clone();
        edit(&mut lines);
        run(
            &format!("decode {} --p 0.01", self.system),
            lines.join("\n").as_bytes(),
        )
    }

    /// The file with zeros for these frames, counted from 0.
    fn without(&self, frames: impl IntoIterator<Item = usize>) -> Vec<u8> {
        let mut file = self.file.clone();
        for frame in frames {
            file[frame * CAPACITY..][..CAPACITY].fill(0);
        }
        file
    }

    /// The frames of `output` that differ from the file's.
    fn wrong(&self, output: &[u8]) -> Vec<usize> {
        assert_eq!(output.len(), self.file.len());
        let frames = self
            .file
            .chunks(CAPACITY)
            .zip(output.chunks(CAPACITY))
            .enumerate();
        frames
            .filter(|(_, (sent, found))| sent != found)
            .map(|(frame, _)| frame)
            .collect()
    }
}

/// Overwrites the end of a line, beyond repair: six bytes of data, the flags and the checksum.
fn spoil(line: &mut String) {
    line.replace_range(500.., &"01".repeat(100));
}

#[track_caller]
fn assert_fails(decoded: &Run, output: &[u8], mentions: &[&str]) {
    assert_eq!(decoded.status, 1, "{}", decoded.stderr);
    assert!(decoded.stdout == output, "{}", decoded.stderr);
    assert_mentions(&decoded.stderr, mentions);
}

#[test]
fn a_lost_blank_or_unreadable_line_costs_one_frame() {
    for system in [RANDOM, CYCLIC] {
        let sent = Transmission::new(system, 40);
        let named = [
            "missing, and written as zeros: frame 5 (bytes 128-159)\n",
            "1 of 40 frames is missing",
        ];
        assert_fails(
            &sent.decode(|lines| drop(lines.remove(4))),
            &sent.without([4]),
            &named,
        );
        assert_fails(
            &sent.decode(|lines| lines[4].clear()),
            &sent.without([4]),
            &named,
        );
        let unreadable = sent.decode(|lines| {
            lines[0].insert(9, 'x');
            lines[4].insert(9, 'x');
        });
        assert_fails(
            &unreadable,
            &sent.without([0, 4]),
            &["line 1: `x`", "line 5: `x`"],
        );
    }
}

#[test]
fn repeated_swapped_and_joined_lines_cost_nothing() {
    for system in [RANDOM, CYCLIC] {
        let sent = Transmission::new(system, 40);
        let decoded = sent.decode(|lines| {
            lines.swap(38, 39);
            lines.push(lines[20].clone());
            let joined = lines.drain(30..34).collect();
            lines.insert(30, joined);
            lines.swap(10, 14);
            lines.insert(5, lines[4].clone());
            lines.swap(0, 1);
        });
        assert_mentions(
            &decoded.stderr,
            &["line 6: it repeats frame 5", "line 39: it repeats frame 21"],
        );
        assert_eq!(decoded.bytes(), sent.file);
    }
}

#[test]
fn long_gaps_are_found_anywhere() {
    for system in [RANDOM, CYCLIC] {
        let sent = Transmission::new(system, 500);
        for Range { start, end } in [0..400, 20..420, 3..499, 0..498] {
            let named = format!(
                "frames {}-{end} (bytes {}-{})\n",
                start + 1,
                start * CAPACITY,
                end * CAPACITY - 1
            );
            assert_fails(
                &sent.decode(|lines| drop(lines.drain(start..end))),
                &sent.without(start..end),
                &[&named],
            );
        }
    }
}

#[test]
fn damaged_lines_beside_a_gap_keep_their_places() {
    let sent = Transmission::new(RANDOM, 100);
    let decoded = sent.decode(|lines| {
        for line in [9, 60, 61] {
            spoil(&mut lines[line]);
        }
        lines.drain(10..60);
    });
    assert_eq!(sent.wrong(&decoded.stdout), (9..62).collect::<Vec<_>>());
    for frame in [9, 60, 61] {
        assert_eq!(
            decoded.stdout[frame * CAPACITY..][..20],
            sent.file[frame * CAPACITY..][..20]
        );
    }
    assert_eq!(decoded.status, 1);
    assert_mentions(
        &decoded.stderr,
        &[
            "frames 11-60 (",
            "damaged: frame 10 (bytes 288-319), frames 61-62 (",
        ],
    );
}

#[test]
fn lines_that_are_not_of_the_file_are_reported() {
    let sent = Transmission::new(RANDOM, 12);
    let other = run(&format!("encode {RANDOM}"), b"another file").text();
    let second = sent.decode(|lines| lines.push(other));
    assert_fails(
        &second,
        &sent.file,
        &["line 13: it is a second frame 1", "no place"],
    );
    assert_fails(
        &sent.decode(|lines| lines.push("01".repeat(350))),
        &sent.file,
        &["line 13: it comes after"],
    );
    assert_fails(
        &sent.decode(|lines| lines.push("done".into())),
        &sent.file,
        &["line 13: `d`"],
    );

    let junk = sent.decode(|lines| lines.insert(3, "01".repeat(350)));
    assert_mentions(&junk.stderr, &["line 4: it could not be decoded"]);
    assert_eq!(junk.bytes(), sent.file);
    run(&format!("decode {RANDOM} --p 0.01"), b"some\nwords\n")
        .refused(&["line 1", "`s` is not a bit"]);
    run(&format!("decode {RANDOM} --p 0.01"), &[b'0'; 50_000]).refused(&["--stream"]);
}

#[test]
fn a_stream_keeps_its_offsets_when_whole_frames_are_cut() {
    for system in [RANDOM, CYCLIC] {
        let sent = Transmission::new(system, 30);
        for cut in [1, 3] {
            let stream = [&sent.lines[..10], &sent.lines[10 + cut..]]
                .concat()
                .concat();
            let decoded = run(
                &format!("decode {system} --stream --p 0.01"),
                stream.as_bytes(),
            );
            let wrong = sent.wrong(&decoded.stdout);
            assert!(
                wrong.contains(&10) && wrong.iter().all(|frame| (9..12 + cut).contains(frame)),
                "{wrong:?}"
            );
            assert_eq!(decoded.status, 1);
        }
    }
}

/// Decodes these lines of `sent` as one stream, after a noisy channel.
fn decode_stream(sent: &Transmission, lines: &[&[String]], p: f64) -> Run {
    let stream = lines.concat().concat();
    let received = run(&format!("transmit --p {p}"), stream.as_bytes()).bytes();
    let line = format!("decode {} --stream --p {}", sent.system, p.max(0.01));
    run(&line, &received)
}

#[test]
fn a_gap_in_a_stream_costs_only_its_own_frames() {
    // Each of these has frames of 32 bytes.
    let coded = "briffa-7-8-4 --bytes --outer ldpc:200,100";
    for (system, p) in [(RANDOM, 0.0), (CYCLIC, 0.0), (coded, 0.03)] {
        let sent = Transmission::new(system, 330);
        for Range { start, end } in [0..2, 10..11, 10..13, 10..310, 5..329] {
            let decoded = decode_stream(&sent, &[&sent.lines[..start], &sent.lines[end..]], p);
            let named = format!("(bytes {}-{})\n", start * CAPACITY, end * CAPACITY - 1);
            assert_fails(&decoded, &sent.without(start..end), &["missing", &named]);
        }
        let repeated = decode_stream(&sent, &[&sent.lines[..20], &sent.lines[15..]], p);
        assert_mentions(&repeated.stderr, &["it repeats frame 16"]);
        assert_eq!(repeated.bytes(), sent.file);
    }
}

#[test]
fn a_stream_finds_its_place_though_the_frame_after_a_gap_is_damaged() {
    let mut sent = Transmission::new(RANDOM, 80);
    sent.lines[60].replace_range(300..360, &"01".repeat(30));
    let decoded = decode_stream(&sent, &[&sent.lines[..10], &sent.lines[60..]], 0.0);
    assert_eq!(sent.wrong(&decoded.stdout), Vec::from_iter(10..61));
    assert_eq!(decoded.status, 1);
}

#[test]
fn frames_are_written_while_the_input_is_open() {
    let sent = Transmission::new(RANDOM, 30);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tvbforge"));
    command.args(format!("decode {RANDOM} --p 0.01").split(' '));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let expected = sent.without([1]);
    for (lines, frames) in [(0..1, 0..1), (2..19, 1..19), (19..20, 19..20)] {
        writeln!(
            child.stdin.as_ref().unwrap(),
            "{}",
            sent.lines[lines].join("\n")
        )
        .unwrap();
        let mut output = vec![0; frames.len() * CAPACITY];
        child
            .stdout
            .as_mut()
            .unwrap()
            .read_exact(&mut output)
            .unwrap();
        assert_eq!(
            output,
            expected[frames.start * CAPACITY..frames.end * CAPACITY]
        );
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

//! `encode | transmit | decode`.

use serde_json::json;

use crate::support::{Run, assert_mentions, run};

fn file(length: usize) -> Vec<u8> {
    // Long runs of one byte are the hardest to keep in step with.
    (0..length)
        .map(|i| if i % 1000 < 500 { 0 } else { (i * i / 7) as u8 })
        .collect()
}

fn pipe(system: &str, channel: &str, decoding: &str, input: &[u8]) -> Run {
    let sent = run(&format!("encode {system}"), input).bytes();
    let received = run(&format!("transmit {channel} --seed 3"), &sent).bytes();
    assert!(received != sent || channel == "--p 0");
    run(&format!("decode {system} {channel} {decoding}"), &received)
}

#[test]
fn a_file_survives_as_a_stream_under_an_ldpc_code() {
    for length in [0, 1, 118, 119, 120, 20_000] {
        let system = "briffa-7-8-4 --bytes --stream --outer ldpc:666,333";
        assert_eq!(
            pipe(system, "--p 0.05", "", &file(length)).bytes(),
            file(length)
        );
    }
}

#[test]
fn a_file_survives_other_systems() {
    for (system, channel, decoding) in [
        (
            "briffa-7-8-4 --bytes --outer ldpc:900,450,field=2 --seed 8",
            "--p 0.04",
            "--passes 3",
        ),
        (
            "sparse:5,16 --bytes --stream --outer reference/gf16-999-888.alist",
            "--pd 0.003 --ps 0.001",
            "--lookahead 2000",
        ),
        ("sparse:6,11 --bytes --stream", "--p 0", ""),
    ] {
        assert_eq!(
            pipe(system, channel, decoding, &file(3000)).bytes(),
            file(3000),
            "{system}"
        );
    }
}

#[test]
fn version_1_of_the_byte_format_still_decodes() {
    let decoded = run(
        "decode formats/codebook-v1.yaml --bytes --stream --outer ldpc:120,60 --p 0.01 --input formats/bytes-v1.txt",
        b"",
    );
    assert_eq!(decoded.text(), "A sample of the byte format.\n");
}

#[test]
fn damage_and_truncation_are_reported() {
    let damaged = pipe("briffa-7-8-4 --bytes", "--p 0.05", "", &file(300));
    assert_eq!(damaged.status, 1);
    assert_mentions(
        &damaged.stderr,
        &["frame 1: could not be decoded", "output is damaged"],
    );

    let sent = run("encode briffa-7-8-4 --bytes", &file(300)).bytes();
    let cut = run("decode briffa-7-8-4 --bytes --p 0.01", &sent[..2 * 701]);
    assert_eq!((cut.status, &cut.stdout[..]), (1, &file(300)[..64]));
    assert_mentions(&cut.stderr, &["cut short"]);
}

#[test]
fn symbols_pass_through_in_frames_and_streams() {
    assert_eq!(
        run("encode briffa-7-8-4 --sequence cyclic", b"2 1,4\n").text(),
        "001100100001111011001\n"
    );
    let message = "0 1 2 3 4 5 6 7 7 6 5 4\n3 2 1 0 1 3 5 7 0 2 4 6\n".repeat(5);
    for system in [
        "briffa-7-8-4 --symbols 12",
        "briffa-7-8-4 --symbols 12 --stream",
        "sparse:7,8 --outer ldpc:40,12",
    ] {
        assert_eq!(
            pipe(system, "--p 0.005", "", message.as_bytes()).text(),
            message,
            "{system}"
        );
    }
}

#[test]
fn a_frame_that_loses_every_bit_keeps_its_place() {
    let received = run("transmit --pd 0.999", b"01\n10\n").text();
    assert_eq!(received, "-\n-\n");
    let decoded = run(
        "decode sparse:2,2 --symbols 1 --pd 0.999 --posteriors --json",
        received.as_bytes(),
    )
    .json();
    assert_eq!(decoded["posteriors"], json!([[0.5, 0.5], [0.5, 0.5]]));
}

#[test]
fn priors_give_posteriors_and_extrinsic_output() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("code.txt"), "0\n1\n").unwrap();
    std::fs::write(folder.path().join("priors.json"), "[[0.1, 0.9]]").unwrap();
    let decoded = Run::new(
        folder.path(),
        "decode code.txt --symbols 1 --ps 0.25 --priors priors.json --posteriors --json",
        b"0",
    )
    .json();
    let first = |key: &str| decoded[key][0][0].as_f64().unwrap();
    assert!(
        (first("posteriors") - 0.25).abs() < 1e-6
            && (first("extrinsic") - 0.75).abs() < 1e-6
            && decoded["symbols"] == json!([1])
    );
}

#[test]
fn bad_input_is_refused() {
    run("encode briffa-7-8-4", b"1 2\n3 8").refused(&["line 2", "`8`"]);
    run("encode briffa-7-8-4 --symbols 4", b"1 2 3").refused(&["3 of its 4"]);
    run("encode -", b"").refused(&["standard input"]);
    run("transmit --p 0.1", b"\r\n01x").refused(&["line 2", "`x`"]);
    run("decode briffa-7-8-4 --p 0.1", b"0").refused(&["--symbols"]);
    run("decode briffa-7-8-4 --p 0.1 --symbols 2", b"").refused(&["no frame"]);
    run("decode briffa-7-8-4 --pd 0.1 --symbols 1", b"00000000").refused(&["cannot have come"]);
    run("decode briffa-7-8-4 --p 0.1 --symbols 2", &[b'0'; 5000]).refused(&["--stream"]);
}

#[test]
fn an_unknown_letter_is_transmitted_on_the_same_events() {
    let through = |text: &str| {
        run(
            "transmit --p 0.1 --ps 0.1 --seed 5",
            text.repeat(3).as_bytes(),
        )
        .bytes()
    };
    let line = "nACGTNNGATTACANTGCA".repeat(20) + "N\n";
    let with_a = through(&line.replace(['N', 'n'], "A"));
    let with_c = through(&line.replace(['N', 'n'], "C"));
    // The two differ exactly where such a letter arrived, substituted or not.
    let expected: Vec<u8> = with_a
        .iter()
        .zip(with_c)
        .map(|(&a, c)| if a == c { a } else { b'N' })
        .collect();
    assert!(expected.contains(&b'N'));
    assert_eq!(through(&line), expected);
    run("transmit --p 0.1", b"01N").refused(&["`N` is not a bit"]);
}

#[test]
fn reads_with_unknown_letters_decode_in_frames_and_streams() {
    for system in
        ["", "--stream"].map(|flag| format!("found-dna-4-16-4 --bytes --outer ldpc:120,60 {flag}"))
    {
        let mut sent = run(&format!("encode {system}"), &file(600)).bytes();
        // Too many to be put right if they were taken for any one letter.
        for sign in sent.iter_mut().skip(700).step_by(4) {
            if *sign != b'\n' {
                *sign = b'N';
            }
        }
        for decoder in ["fast", "plain"] {
            assert_eq!(
                run(
                    &format!("decode {system} --p 0.001 --decoder {decoder}"),
                    &sent
                )
                .bytes(),
                file(600)
            );
        }
    }
}

#[test]
fn words_of_24_and_32_letters_pass_through() {
    let folder = tempfile::tempdir().unwrap();
    let words = [
        "ACGTTGCAAGCTTCGAGATCCTAGGTACCATG",
        "ACGTTGCATTAGGCCATACGCTAGGTACCATG",
        "GGATCATCAGCTTCGAGATCCTAGGTACCATG",
        "CTCAAGTGCAATGTCTCGGAACTTAGCGTGAC",
    ];
    let message = "0 1 2 3 3 2 1 0 2 0\n".repeat(3);
    for n in [24, 32] {
        std::fs::write(
            folder.path().join("code.txt"),
            words.map(|word| &word[..n]).join("\n"),
        )
        .unwrap();
        let tool = |line: &str, input: &[u8]| Run::new(folder.path(), line, input).text();
        assert_eq!(
            tool("encode code.txt", b"2 1"),
            format!("{}{}\n", &words[2][..n], &words[1][..n])
        );
        for flags in ["", "--watermark", "--watermark --stream --lookahead 4"] {
            let encoding = flags.trim_end_matches("--lookahead 4");
            let sent = tool(
                &format!("encode code.txt --symbols 10 {encoding}"),
                message.as_bytes(),
            );
            let received = tool("transmit --p 0.02 --ps 0.02", sent.as_bytes());
            assert_ne!(received, sent);
            let decoding = format!("decode code.txt --symbols 10 --p 0.02 --ps 0.02 {flags}");
            assert_eq!(tool(&decoding, received.as_bytes()), message, "{n} {flags}");
        }
    }
}

//! Lists of words as sheets, consoles and other tools give them.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use tvbforge::code::Word;
use tvbforge::formats::{Codebook, Export, Format, Import};

use crate::support::{assert_mentions, builtin, data, run};

const FOUR: &str = "ACGTTGCA CATGGTAC GGATCCTA TTCAAGGC";
const THREE: &str = "ACGTTGCA CATGGTAC GGATCCTA";
const I5: &str = "AAGCTCGT CTAGAACG GCTTAGCC TGCCGTAA";
const BITS: &str = "00000 00111 11100 11011";

/// The words, with ` | ` between constituents.
pub fn words(book: &Codebook) -> String {
    let list = |words: &[Word]| {
        words
            .iter()
            .map(Word::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    book.code()
        .constituents()
        .iter()
        .map(|constituent| list(constituent.words()))
        .collect::<Vec<_>>()
        .join(" | ")
}

#[track_caller]
fn assert_reads(import: &Import, text: &[u8], expected: &str, notes: &[&str]) {
    let shown = String::from_utf8_lossy(text);
    let read = import
        .parse(text, "")
        .unwrap_or_else(|error| panic!("{shown}\n{error}"));
    assert_eq!(words(&read.value), expected, "{shown}");
    assert_mentions(&read.notes.join("\n"), notes);
}

#[track_caller]
fn assert_refused(import: &Import, text: &str, expected: &[&str]) {
    match import.parse(text.as_bytes(), "") {
        Ok(read) => panic!("{text}\nwas read as {}", words(&read.value)),
        Err(error) => assert_mentions(&error.to_string(), expected),
    }
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(data(&format!("words/{name}"))).unwrap()
}

fn column(name: &str) -> Import {
    Import::new().column(Some(name))
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn each_sample_gives_its_size_and_distance() {
    for (arguments, n, q, distance) in [
        ("wells-abc.csv", 8, 6, 1),
        ("wells-column.csv", 8, 5, 1),
        ("first-name-spaced.csv", 6, 4, 4),
        ("r-print.txt", 8, 4, 1),
        ("revcomp.csv", 8, 4, 5),
        ("dual.csv --column i5", 8, 4, 5),
        ("blank-line.txt --one-list", 8, 4, 1),
        ("well-after.txt", 8, 4, 5),
        ("counts.tsv", 8, 4, 5),
        ("two-labels.csv", 8, 4, 5),
        ("spaced-names.tsv", 8, 3, 5),
        ("with-gc.csv", 8, 3, 5),
        ("sheet.csv --column index", 8, 4, 5),
        ("size-header.txt", 10, 4, 5),
        ("digits4.txt", 4, 4, 3),
        ("rna.txt", 8, 4, 5),
        ("suffix.tsv", 8, 4, 5),
        ("words.txt.gz", 8, 4, 5),
        ("savetxt.txt", 5, 4, 3),
        ("bit-rows.json", 5, 4, 3),
        ("long24.fasta", 24, 4, 11),
    ] {
        let text = run(&format!("export words/{arguments} --format text"), b"").text();
        let list: Vec<&str> = text.lines().collect();
        let pairs =
            (0..list.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let least = pairs
            .map(|(first, second)| strsim::levenshtein(list[first], list[second]))
            .min()
            .unwrap();
        assert_eq!(
            (list[0].len(), list.len(), least),
            (n, q, distance),
            "{arguments}"
        );
    }
}

#[test]
fn what_is_skipped_or_assumed_is_noted() {
    let both = format!("{FOUR} | {I5}");
    for (name, expected, notes) in [
        (
            "revcomp.csv",
            FOUR,
            &["column 3 (`Reverse complement`) holds the words' reverse complements"][..],
        ),
        (
            "dual.csv",
            &both,
            &[
                "2 (`i7`), 3 (`i5`) were read as 2 constituents",
                "--column",
                "--one-list",
            ],
        ),
        ("sheet.csv", &both, &["`[Data]`", "--column"]),
        (
            "blank-line.txt",
            "ACGTTGCA CATGGTAC | ACGTTGCT TTCAAGGC",
            &["line 4", "--one-list"],
        ),
        (
            "with-gc.csv",
            THREE,
            &["from column 2 (`seq`), skipping columns 1 (`name`), 3 (`gc`)"],
        ),
        (
            "size-header.txt",
            "0000000000 0000011111 1111100000 1111111111",
            &["line 1", "`10 4`"],
        ),
        ("digits4.txt", "ACGT CATG GTAC TGCA", &["0 to 3"]),
        ("rna.txt", FOUR, &["U was read as T"]),
        ("suffix.tsv", FOUR, &["`ACGTTGCA-1` is `ACGTTGCA`"]),
    ] {
        assert_reads(&Import::new(), &sample(name), expected, notes);
    }
    run("inspect words/first-all-n.csv", b"").refused(&["line 1", "`NNNNNNNN`", "`N`"]);
}

#[test]
fn labels_of_any_look_are_told_from_words() {
    for (text, expected) in [
        ("CAT,ACGTTGCA\nTAG,CATGGTAC\nGAG,GGATCCTA\n", THREE),
        ("10,ACGTTGCA,1\n11,CATGGTAC,0\n100,GGATCCTA,1\n", THREE),
        ("10,00000\n11,00111\n100,11100\n101,11011\n", BITS),
        ("00000,1\n00111,0\n11100,1\n11011,1\n", BITS),
        ("C1,00000\nC2,00111\nC3,11100\nC4,11011\n", BITS),
        (
            "name,GC %,tag\nSample #1,50%,ACGTTGCA\nSample #2,50%,CATGGTAC\nSample #3,50%,GGATCCTA\n",
            THREE,
        ),
        (
            "Sample #1 ACGTTGCA\nSample #2 CATGGTAC\nSample #3 GGATCCTA # the last\n",
            THREE,
        ),
        (
            "Negative control ACGTTGCA 1\nS2 CATGGTAC 7\nS3 GGATCCTA 9\n",
            THREE,
        ),
        (
            "\"Smith, J\",ACGTTGCA,\"two\nlines\"\n\"a \"\"b\"\"\",CATGGTAC,\n,GGATCCTA,x\n",
            THREE,
        ),
        ("\",ACGTTGCA\n\",CATGGTAC\n\",GGATCCTA\n", THREE),
        (
            "a\t\tACGTTGCA\nlonger_name\tCATGGTAC\nb\t\tGGATCCTA\n",
            THREE,
        ),
        ("n:1,ACGTTGCA\nq:2,CATGGTAC\nx:3,GGATCCTA\n", THREE),
        ("Version: 2\nACGTTGCA\nCATGGTAC\nGGATCCTA\n", THREE),
        ("Tag0:ACGTTGCA\nTag1:CATGGTAC\nTag2:GGATCCTA\n", THREE),
        ("tag\nacgttgca\ncatggtac\nggatccta\n", THREE),
        ("TARGET\nACGTTG\nCATGGT\n", "ACGTTG CATGGT"),
        ("tag\nACG\nCAT\n", "ACG CAT"),
        ("TAG\nACG\nCAT\n", "TAG ACG CAT"),
        (",0\n0,ACGTTGCA\n1,CATGGTAC\n2,GGATCCTA\n", THREE),
        (
            "AATGATACGG,5'-ACGTTGCA-3'\nAATGATACGG,5'-CATGGTAC-3'\nAATGATACGG,5'-GGATCCTA-3'\n",
            THREE,
        ),
        (">a\nACGUUGCA\n>b #2\ncaugguac\n>c\nGGAUCCUA\n", THREE),
        (
            "0,1,2,3,4\n0,0,0,0,0\n0,0,1,1,1\n1,1,1,0,0\n1,1,0,1,1\n",
            BITS,
        ),
        (
            "[[0. 0. 0. 0. 0.]\n [0. 0. 1. 1. 1.]\n [1. 1. 1. 0. 0.]\n [1. 1. 0. 1. 1.]]\n",
            BITS,
        ),
        ("[[[0,0],[1,1]],[[0,1],[1,0]]]", "00 11 | 01 10"),
        (
            "0 1 2 3\n1 0 3 2\n2 3 0 1\n3 2 1 0\n",
            "ACGT CATG GTAC TGCA",
        ),
        ("0 0 0 1\n1 0 1 0\n2 1 1 0\n3 1 1 1\n", "001 010 110 111"),
        ("[1] \"ACGTTGCA\" \"CATGGTAC\"\n[3] \"GGATCCTA\"\n", THREE),
        ("#N/A,ACGTTGCA\nb,CATGGTAC\n#REF!,GGATCCTA\n", THREE),
        ("A1,ACGTTGCA\nA2,CATGGTAC\n,\nB1,GGATCCTA\n", THREE),
        ("Gata,ACGTTGCA\ncontrol,CATGGTAC\nTaga,GGATCCTA\n", THREE),
        ("Gata,00000\nTaga,00111\nGata,11100\nctrl,11011\n", BITS),
        ("a | ACGTTGCA\n  | CATGGTAC\nc | GGATCCTA\n", THREE),
        ("// saved today\n[[0,0],[1,1]]", "00 11"),
        (
            "```json\n{\"constituents\": [[\"00\", \"11\"]]}\n```\n",
            "00 11",
        ),
        ("C0: 000 111\nC1: 001 110\n", "000 111 | 001 110"),
    ] {
        assert_reads(&Import::new(), text.as_bytes(), expected, &[]);
    }
    assert_reads(
        &Import::new(),
        b"1,ACGT\n#2,CATG\n3,GGAT\n",
        "ACGT GGAT",
        &["comments", "line 2"],
    );
}

#[test]
fn a_faulty_row_is_refused_wherever_it_is() {
    for (text, expected) in [
        (
            "t1,\nt2,CATGGTAC\nt3,GGATCCTA\n",
            &["line 1", "no word in column 2"][..],
        ),
        (
            "A1,empty\nB1,CATGGTAC\nC1,GGATCCTA\n",
            &["line 1", "`empty`"],
        ),
        (
            "name,seq\ncontrol,ACGTXGCA\nt2,CATGGTAC\nt3,GGATCCTA\n",
            &["line 2", "`X`"],
        ),
        ("ACGTTGCA\nt2,CATGGTAC\nt3,GGATCCTA\n", &["line 1"]),
        ("ACG\nCATGGTAC\nGGATCCTA\n", &["ragged"]),
        (
            "A1,ACGTTGCA\nB1,CATGGTAC\nC1,\nD1,GGATCCTA\nE1,TTCAAGGC\n",
            &["line 3", "no word"],
        ),
        (
            "s1,ACGTTGCA,AAGCTCGT\ns2,CATGGTAC,CTAGNACG\n",
            &["line 2", "`N`"],
        ),
        (
            "s1,ACGTTGCA,AAGCTCGT\ns2,CATGGTAC,AAGCTCGT\ns3,GGATCCTA,GCTTAGCC\n",
            &["repeated", "--column"],
        ),
        (
            "ACGTTGCA\nCATGGTAC TTCAAGGC\nGGATCCTA\n",
            &["line 2", "--one-list"],
        ),
        (
            "ACGTTGCA\nCATGGTAC\n\nGGATCCTA\n",
            &["line 4", "--one-list"],
        ),
        ("0011\n0120\n1100\n1111\n", &["line 2", "`2`"]),
        ("0 0 1\n0 1 1 0\n1 0 1\n", &["line 2", "4 cell"]),
        (
            "[1] \"ACGT\" \"CATG\"\n[5] \"GGAT\"\n",
            &["line 2", "missing"],
        ),
        ("[[0,0,1],[1,1,0]", &["truncated"]),
        (
            "ACXTTGCA,C0\nCATGGTAC,C1\nGGATCCTA,C2\n",
            &["line 1", "`X`"],
        ),
        (
            "ACXTTGCA s#1 1323\nCATGGTAC s#2 6425\nGGATCCTA s#3 8710\n",
            &["line 1", "`X`"],
        ),
        ("ACGTTGCA,C1\n,C2\nGGATCCTA,C3\n", &["line 2", "no word"]),
        (
            "n:0,ACGTTGCA\nn:1,CAXGGTAC\nn:2,GGATCCTA\n",
            &["line 2", "`X`"],
        ),
        (
            "# saved\n[[0,0,1],\n[1,null,0],\n[1,1,1]]",
            &["line 3", "`null`"],
        ),
        (
            "ACGTTGCA\n#VALUE!\nCATGGTAC\nGGATCCTA\n",
            &["line 2", "`#VALUE!`"],
        ),
        (
            "s#1 01X11101\ns#2 00111100\ns#3 11010011\n",
            &["line 1", "`X`"],
        ),
        (
            "s1,not made,AAGCTCGT\ns2,CATGGTAC,CTAGAACG\ns3,GGATCCTA,GCTTAGCC\n",
            &["line 1", "`not made`"],
        ),
    ] {
        assert_refused(&Import::new(), text, expected);
    }
}

#[test]
fn a_choice_is_honoured_or_refused() {
    for name in ["i5", "I5", "3"] {
        assert_reads(&column(name), &sample("dual.csv"), I5, &["from column 3"]);
    }
    assert_reads(
        &column("b"),
        b"#name\ta\tb\nx\tAC\tGG\ny\tCA\tTT\n",
        "GG TT",
        &[],
    );
    assert_reads(
        &column("b"),
        b"\"a\" \"b\"\n\"1\" \"AC\" \"GG\"\n\"2\" \"CA\" \"TT\"\n",
        "GG TT",
        &[],
    );
    assert_reads(&column("C1"), b"C0,C1\n00,01\n11,10\n", "01 10", &[]);
    let table = "name,i7,i7\ns1,ACGT,AAGC\ns2,CATG,CTAG\n";
    assert_refused(&column("i5"), table, &["no column `i5`", "`name`, `i7`"]);
    assert_refused(&column("i7"), table, &["2 columns are named"]);
    assert_refused(&column("0"), table, &["from 1 to 3"]);
    assert_refused(&column("name"), table, &["column 1 holds no words"]);
    let one_list = Import::new().one_list(true);
    for text in [
        "AA CC GG\nTT\n",
        "s1,AA,CC\ns2,GG,TT\n",
        ">C0_0\nAA\n>C0_1\nCC\n>C1_0\nGG\n>C1_1\nTT\n",
        "[first]\na:AA\nb:CC\n[second]\na:GG\nb:TT\n",
    ] {
        assert_reads(&one_list, text.as_bytes(), "AA CC GG TT", &[]);
    }
    assert_refused(
        &one_list,
        "constituents: [[AC, GT]]",
        &["--one-list is for"],
    );
    assert_refused(&column("1"), ">a\nAC\n>b\nGT\n", &["--column is for"]);
    assert_refused(
        &Import::new().section(Some("4nt")),
        "AC\nGT\n",
        &["--section is for"],
    );
    run("inspect briffa-7-8-4 --n 6", b"").refused(&["--n is 6"]);
    run("compare briffa-7-8-4 marker-7-8-2 --p 0.01 --column 2", b"").refused(&["--column is for"]);
    run(
        "compare words/dual.csv sparse:8,4,dna --p 0.01 --frames 2 --symbols 2 --column i5",
        b"",
    )
    .text();
}

#[test]
fn other_sections_of_a_tag_list_are_not_looked_into() {
    let tag = |value: usize| {
        (0..8)
            .map(|place| ['A', 'C', 'G', 'T'][value >> (2 * place) & 3])
            .collect::<String>()
    };
    let long: String = (0..40_000)
        .map(|value| format!("Tag{value}:{}\n", tag(value)))
        .collect();
    let text = format!(
        "[4nt ed3]\nTag0:AACC\nTag1:CCGA\nTag2:GTTG\n\n[8nt ed1]\n{long}[5nt ed3]\nno tag\n"
    );
    assert_reads(
        &Import::new().section(Some("4nt ed3")),
        text.as_bytes(),
        "AACC CCGA GTTG",
        &[],
    );
    assert_refused(&Import::new(), &text, &["3 sections", "`4nt ed3`"]);
}

#[test]
fn gzip_is_unpacked_except_as_bytes_to_send() {
    let packed = [gzip(b"ACGTTGCA\nCATG"), gzip(b"GTAC\nGGATCCTA\n")].concat();
    assert_reads(&Import::new(), &packed, THREE, &[]);
    run("inspect -", &packed[..packed.len() - 5]).refused(&["gzip", "truncated"]);
    let huge = gzip(&[b'\n'; 1 << 20]).repeat(65);
    assert_mentions(
        Import::new().parse(&huge, "").unwrap_err().cause(),
        &["64 MiB", "unpacked"],
    );
    assert_eq!(
        run("encode briffa-7-8-4", &gzip(b"1 2 3\n")).text(),
        run("encode briffa-7-8-4", b"1 2 3\n").text()
    );
    let sent = run("encode briffa-7-8-4 --bytes", &packed).bytes();
    assert_eq!(
        run("decode briffa-7-8-4 --bytes --p 0.001", &gzip(&sent)).bytes(),
        packed
    );
}

#[test]
fn simcommsys_files_may_have_comments_after_values_and_count_letters_of_gf4() {
    let file = "tvb<gf4,double,float> # modem\n5 # version\n0\n0# threshold\n1 1 1 0 7\n2 # n\n1 # k\n2\nset#1 # name\n1\n\
                00 00 # first\n01 01\n10 10\n11 11\n0 # marker\n";
    let book = Import::new().parse(file.as_bytes(), "").unwrap().value;
    assert_eq!(
        (book.name(), words(&book).as_str()),
        ("set#1", "AA CC GG TT")
    );
}

#[test]
fn names_that_yaml_1_1_would_take_for_other_types_are_quoted() {
    let yaml = |name: &str| {
        let file = Export::new(&Codebook::new(name, builtin("sparse:3,2")))
            .write(Format::Yaml)
            .unwrap()
            .value;
        assert_eq!(Import::new().parse(&file, "").unwrap().value.name(), name);
        String::from_utf8(file).unwrap()
    };
    for name in [
        "no",
        "On",
        "y",
        "N",
        "1:30",
        "0o7",
        "017",
        "1_000",
        "2026-01-01",
        "2026-01-01 10:00:00",
        "~",
        "=",
        "<<",
    ] {
        assert_mentions(&yaml(name), &[&format!("\nname: '{name}'\nn: 3\n")]);
    }
    assert_mentions(&yaml("quoted0x"), &["\nname: quoted0x\n"]);
}

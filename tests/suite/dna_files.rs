//! DNA codebooks in every format, and lists as other tools write them.

use clap::ValueEnum;
use proptest::prelude::*;
use tvbforge::code::{Constituent, TvbCode};
use tvbforge::formats::{Codebook, Export, Format, Import};

use crate::support::{any_dna_code, assert_mentions, constituent, data, run, seeded};

fn read(text: &str) -> Vec<Constituent> {
    Import::new()
        .parse(text.as_bytes(), "")
        .unwrap()
        .value
        .code()
        .constituents()
        .to_vec()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn export_then_import_keeps_all_that_the_format_does_not_disown(code in any_dna_code(16, 20)) {
        let book = Codebook::new("letters", code.clone());
        for &format in Format::value_variants() {
            let file = Export::new(&book).write(format).unwrap();
            let back: TvbCode = Import::new().parse(&file.value, "").unwrap().value.code().clone();
            let remarks = file.notes.concat();
            if !remarks.contains("only A and C") && !remarks.contains("for each of") {
                prop_assert_eq!(back.constituents(), code.constituents(), "{:?}", format);
            }
            if matches!(format, Format::Yaml | Format::Json | Format::Matlab | Format::C) {
                prop_assert_eq!(&back, &code);
            }
        }
    }
}

#[test]
fn version_1_of_the_dna_formats_still_opens() {
    let load = |extension: &str| {
        Codebook::load(
            data(&format!("formats/dna-v1.{extension}"))
                .to_str()
                .unwrap(),
        )
        .unwrap()
        .value
    };
    let expected = [constituent("ACGT TTAG GGCA"), constituent("CATG AGTC TCCA")];
    for &format in Format::value_variants() {
        assert_eq!(
            load(format.extension()).code().constituents(),
            expected,
            "{format:?}"
        );
    }
}

#[test]
fn lists_as_people_write_them_give_the_same_words() {
    for text in [
        ">one first\nAC\nGT\n; a remark\n>C7_x\nttag\r\n\n>three\nGGCA",
        "[4nt ed3]\nTag0:acgt\nTag1 = TTAG\n# a remark\nTag2:GGCA\n",
        "acgt\nTTAG\nggca\n",
        "Tag\nACGT\nTTAG\nGGCA\n",
        "name,sequence\nBarcode01,ACGT\nBarcode02,TTAG\nBarcode03,GGCA\n",
        "1\tA C G T\n2\tT T A G\n3\tG G C A\n",
    ] {
        assert_eq!(read(text), [constituent("ACGT TTAG GGCA")], "{text}");
    }
}

#[test]
fn sections_are_all_inspected_and_one_is_chosen_for_anything_else() {
    let list = b"[2nt ed2]\nTag0:AA\nTag1:CC\n\n[3nt ed3]\nTag0:AAA\nTag1:CCC\nTag2:CCG\n";
    let inspected = run("inspect - --json", list);
    assert_mentions(
        &inspected.stderr,
        &["`3nt ed3` has minimum distance 1, less than it states"],
    );
    assert_eq!(inspected.json()["sections"][1]["q"], 3);
    run("export - --format text", list).refused(&["2 sections", "--section", "`2nt ed2`"]);
    run("export - --format text --section 4nt", list).refused(&["no section `4nt`"]);
    assert_eq!(
        run("export - --format fasta --section 2NT-ed2", list).text(),
        ">C0_0\nAA\n>C0_1\nCC\n"
    );
}

#[test]
fn faults_name_their_line() {
    run("inspect -", b">a\nACGT\n>b\nACNT\n").refused(&["line 4", "`ACNT` is not a DNA word"]);
    run("inspect -", b">a\nACGT\n>b\nacgt\n").refused(&["line 4", "repeated"]);
    run("inspect -", b">a\nACGT\n>b\n").refused(&["line 3"]);
    run("inspect -", b"[2nt ed1]\nTag0:AC\nGT\n").refused(&["line 3", "not a tag"]);
    run("inspect -", b"ACGT\nACG\nTTTT\n").refused(&["line 2", "3 letters"]);
    run("inspect -", b"alphabet: binary\nconstituents: [[AC, GT]]")
        .refused(&["line 1", "words are dna"]);
    run("export briffa-7-8-4 --format fasta", b"").refused(&["for DNA words"]);
}

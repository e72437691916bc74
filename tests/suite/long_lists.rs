//! Spectra and deletions of long lists of long words, against one pair at a time.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::json;
use tvbforge::code::{Alphabet, Constituent, Word};
use tvbforge::distance::{Spectrum, SpectrumKind, alignments};

use crate::support::{constituent, on_threads, run};

/// Distinct words in no order.
fn random_words(alphabet: Alphabet, n: usize, count: usize) -> Vec<Word> {
    let mut rng = Pcg64Mcg::seed_from_u64(n as u64);
    let mut seen = BTreeSet::new();
    let values =
        std::iter::repeat_with(|| rng.next_u64() >> (64 - n * alphabet.size().ilog2() as usize));
    let distinct = values.filter(|&value| seen.insert(value)).take(count);
    distinct
        .map(|value| Word::unpack(alphabet, value, n).unwrap())
        .collect()
}

fn pairs_of(words: &[Word]) -> impl Iterator<Item = (Word, Word)> {
    words
        .iter()
        .enumerate()
        .flat_map(|(index, &a)| words[..index].iter().map(move |&b| (a, b)))
}

/// The least cost of edits and the number of ways to it, by the whole table.
fn plain_table(a: Word, b: Word, substitution: usize) -> (usize, u64) {
    let n = a.n();
    let mut table: Vec<Vec<(usize, u64)>> = (0..=n)
        .map(|i| (0..=n).map(|j| (i + j, 1)).collect())
        .collect();
    for (i, x) in a.letters().enumerate() {
        for (j, y) in b.letters().enumerate() {
            let across = if x == y { 0 } else { substitution };
            let ways = [
                (table[i][j], across),
                (table[i][j + 1], 1),
                (table[i + 1][j], 1),
            ];
            let ways = ways.map(|((cost, count), step)| (cost + step, count));
            let least = ways.iter().map(|way| way.0).min().unwrap();
            let cheapest = ways.iter().filter(|way| way.0 == least);
            table[i + 1][j + 1] = (least, cheapest.map(|way| way.1).sum());
        }
    }
    table[n][n]
}

#[test]
fn inspect_agrees_with_a_plain_table() {
    for (alphabet, n, count) in [
        (Alphabet::Dna, 32, 67),
        (Alphabet::Dna, 17, 33),
        (Alphabet::Binary, 32, 64),
    ] {
        let words = random_words(alphabet, n, count);
        let mut pairs = vec![0; n];
        let mut paths = vec![0; n];
        for (a, b) in pairs_of(&words) {
            let (distance, ways) = plain_table(a, b, 1);
            pairs[distance - 1] += 1;
            paths[distance - 1] += ways;
        }
        let deletions = pairs_of(&words)
            .map(|(a, b)| plain_table(a, b, 2).0 / 2 - 1)
            .min()
            .unwrap();
        let list: String = words.iter().map(|word| format!("{word}\n")).collect();
        let found = &run("inspect - --json", list.as_bytes()).json()["constituents"][0];
        assert_eq!(
            json!([found["pairs"], found["paths"], found["deletions"]]),
            json!([pairs, paths, deletions])
        );
        assert_eq!(
            Spectrum::of(&Constituent::new(words).unwrap(), SpectrumKind::Pairs).counts(),
            pairs
        );
    }
}

#[test]
fn path_counts_go_past_16_bits() {
    let code = constituent("ATTCCCGTAATGTTCGGTTAAATCAAAAACAA GCCATGGATTACTTTCTGCCCTGGAATCAGGG");
    let (distance, ways) = plain_table(code.words()[0], code.words()[1], 1);
    assert_eq!(ways, 307_917);
    assert_eq!(
        Spectrum::of(&code, SpectrumKind::Paths).counts()[distance - 1],
        ways
    );
}

#[test]
fn a_list_shared_among_threads_adds_up_its_pairs() {
    let code = Constituent::new(random_words(Alphabet::Dna, 6, 601)).unwrap();
    let mut pairs = [0; 6];
    let mut paths = [0; 6];
    for found in pairs_of(code.words()).map(|(a, b)| alignments(a, b)) {
        pairs[found.distance - 1] += 1;
        paths[found.distance - 1] += found.count;
    }
    assert_eq!(
        on_threads(3, || Spectrum::of(&code, SpectrumKind::Pairs)).counts(),
        pairs
    );
    assert_eq!(
        on_threads(3, || Spectrum::of(&code, SpectrumKind::Paths)).counts(),
        paths
    );
}

//! Distances and spectra against independent computations.

use proptest::prelude::*;
use tvbforge::code::Word;
use tvbforge::distance::{Spectrum, SpectrumKind, alignments, levenshtein};

use crate::support::{any_code, seeded, table_1};

fn any_word(longest: usize) -> impl Strategy<Value = Word> {
    (1..=longest, any::<u32>()).prop_map(|(n, value)| Word::new(value >> (32 - n), n).unwrap())
}

/// The cost of every alignment, one by one.
fn costs(a: &[u8], b: &[u8]) -> Vec<usize> {
    let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) else {
        return vec![a.len() + b.len()];
    };
    let ways = [
        (a_rest, b_rest, usize::from(x != y)),
        (a_rest, b, 1),
        (a, b_rest, 1),
    ];
    ways.into_iter()
        .flat_map(|(a, b, step)| costs(a, b).into_iter().map(move |cost| cost + step))
        .collect()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn distances_agree_with_strsim(a in any_word(32), b in any_word(32)) {
        let expected = strsim::levenshtein(&a.to_string(), &b.to_string());
        prop_assert_eq!((levenshtein(a, b), alignments(a, b).distance), (expected, expected));
    }

    #[test]
    fn alignments_agree_with_enumeration(a in any_word(6), b in any_word(6)) {
        let (all, found) = (costs(a.to_string().as_bytes(), b.to_string().as_bytes()), alignments(a, b));
        prop_assert_eq!(found.count, all.iter().filter(|&&cost| cost == found.distance).count() as u64);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn spectra_of_large_codes_add_up_their_pairs(code in any_code(9..=13, 200)) {
        let (constituent, mut expected) = (&code.constituents()[0], vec![0; code.n()]);
        for (index, &a) in constituent.words().iter().enumerate() {
            constituent.words()[..index].iter().map(|&b| alignments(a, b)).for_each(|found| expected[found.distance - 1] += found.count);
        }
        let spectrum = Spectrum::of(constituent, SpectrumKind::Paths);
        prop_assert_eq!(spectrum.counts(), expected);
    }
}

#[test]
fn table_1_has_its_reference_spectra() {
    let spectra = |kind| {
        table_1()
            .constituents()
            .iter()
            .map(|c| Spectrum::of(c, kind).to_string())
            .collect::<Vec<_>>()
    };
    let (usual, odd) = ("0 0 13 13 0 0 2", "0 0 12 14 0 1 1");
    assert_eq!(spectra(SpectrumKind::Pairs), [usual, usual, odd, usual]);
    let (usual, odd) = ("0 0 21 109 0 0 70", "0 0 22 157 0 6 41");
    assert_eq!(spectra(SpectrumKind::Paths), [usual, usual, odd, usual]);
}

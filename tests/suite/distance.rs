//! Spectra against independent computations.

use proptest::prelude::*;

use tvbforge::distance::{Spectrum, SpectrumKind, alignments};

use crate::support::{any_code, seeded, table_1};

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn spectra_of_large_codes_add_up_their_pairs(code in any_code(9..=13, 200)) {
        let constituent = &code.constituents()[0];
        let mut expected = vec![0; code.n()];
        for (index, &a) in constituent.words().iter().enumerate() {
            for &b in &constituent.words()[..index] {
                let found = alignments(a, b);
                expected[found.distance - 1] += found.count;
            }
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
    let usual = "0 0 13 13 0 0 2";
    let odd = "0 0 12 14 0 1 1";
    assert_eq!(spectra(SpectrumKind::Pairs), [usual, usual, odd, usual]);
    let usual = "0 0 21 109 0 0 70";
    let odd = "0 0 22 157 0 6 41";
    assert_eq!(spectra(SpectrumKind::Paths), [usual, usual, odd, usual]);
}

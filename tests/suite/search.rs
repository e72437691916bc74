//! Both searches against brute force and the reference spectra.

use std::collections::BTreeSet;
use std::time::Duration;

use tvbforge::ErrorKind;
use tvbforge::code::{Constituent, Word};
use tvbforge::distance::Spectrum;
use tvbforge::distance::SpectrumKind::{self, Pairs, Paths};
use tvbforge::search::{Method, Outcome, Problem, Search};

use crate::support::{assert_mentions, on_threads, table_1};

fn search(n: usize, q: usize, order: usize, kind: SpectrumKind, method: Method) -> Search {
    Search::new(Problem::new(n, q, order).unwrap().with_spectrum(kind))
        .method(method)
        .unwrap()
}

fn assert_proves(n: usize, q: usize, kind: SpectrumKind, spectrum: &str, optima: u64) {
    let outcome = search(n, q, 1, kind, Method::Exhaustive).run().unwrap();
    assert_eq!(
        outcome.shortlist[0].spectrum.to_string(),
        spectrum,
        "({n},{q}) {kind}"
    );
    assert_eq!(outcome.optima, Some(optima), "({n},{q}) {kind}");
}

#[test]
fn exhaustive_search_gives_the_reference_optima() {
    for (n, q, pairs, pair_codes, paths, path_codes) in [
        (5, 4, "0 0 4 2 0", 10, "0 0 12 16 0", 4),
        (6, 8, "0 2 18 7 0 1", 2, "0 2 81 32 1 0", 4),
        (7, 4, "0 0 0 2 4 0 0", 14, "0 0 0 7 62 0 0", 2),
        (7, 8, "0 0 9 14 5 0 0", 4, "0 0 21 109 0 0 70", 4),
        (8, 12, "0 0 11 51 0 2 0 2", 2, "0 0 29 348 67 46 69 0", 4),
    ] {
        assert_proves(n, q, Pairs, pairs, pair_codes);
        assert_proves(n, q, Paths, paths, path_codes);
    }
}

#[test]
fn the_paths_optima_include_three_of_table_1() {
    let found = search(7, 8, 4, Paths, Method::Auto).run().unwrap();
    assert!(found.proven());
    let among: Vec<bool> = table_1()
        .constituents()
        .iter()
        .map(|published| found.code.constituents().contains(published))
        .collect();
    assert_eq!(among, [true, true, false, true]);
}

/// Every code of one size, best first.
fn all_codes(n: usize, q: usize, kind: SpectrumKind) -> Vec<(Spectrum, Constituent)> {
    let mut sets: Vec<Vec<Word>> = vec![Vec::new()];
    for _ in 0..q {
        for set in std::mem::take(&mut sets) {
            let first = set.last().map_or(0, |last| last.value() + 1);
            for value in first..1 << n {
                sets.push([&set[..], &[Word::new(value, n).unwrap()]].concat());
            }
        }
    }
    let mut codes = Vec::new();
    for set in sets {
        let code = Constituent::new(set).unwrap();
        codes.push((Spectrum::of(&code, kind), code));
    }
    codes.sort();
    codes
}

#[test]
fn the_best_k_codes_are_those_of_brute_force() {
    for (n, q) in [
        (1, 2),
        (2, 3),
        (3, 2),
        (3, 5),
        (3, 8),
        (4, 3),
        (4, 6),
        (4, 13),
        (5, 4),
        (6, 3),
        (8, 2),
    ] {
        for kind in [Pairs, Paths] {
            let all = all_codes(n, q, kind);
            for keep in [1, 7, 60] {
                let problem = Problem::new(n, q, 1)
                    .unwrap()
                    .with_spectrum(kind)
                    .with_shortlist(keep)
                    .unwrap();
                let outcome = Search::new(problem)
                    .method(Method::Exhaustive)
                    .unwrap()
                    .run()
                    .unwrap();
                let found: Vec<_> = outcome
                    .shortlist
                    .into_iter()
                    .map(|candidate| (candidate.spectrum, candidate.constituent))
                    .collect();
                assert_eq!(
                    found,
                    all[..keep.min(all.len())],
                    "({n},{q}) {kind}, best {keep}"
                );
                assert_eq!(
                    outcome.optima,
                    Some(all.iter().filter(|code| code.0 == all[0].0).count() as u64)
                );
            }
        }
    }
}

#[test]
fn an_unfinished_search_proves_nothing() {
    let outcome = search(10, 32, 2, Paths, Method::Exhaustive)
        .time(Duration::from_millis(200))
        .run()
        .unwrap();
    assert!(!outcome.proven() && outcome.covered < 1.0 && outcome.code.order() == 2);
}

#[test]
fn annealing_reaches_the_proven_and_the_reference_spectra() {
    for (n, q, kind, steps, reference) in [
        (7, 8, Paths, 2e6, &[0, 0, 21, 109][..]),
        (8, 12, Pairs, 8e6, &[0, 0, 11, 51]),
        (8, 16, Paths, 8e6, &[0, 0, 154]),
        (10, 32, Paths, 2e6, &[0, 0, 135, 2682]),
        (12, 64, Paths, 4e5, &[0, 0, 91, 7400]),
    ] {
        let outcome = search(n, q, 1, kind, Method::Anneal)
            .steps(steps as u64)
            .run()
            .unwrap();
        let best = &outcome.shortlist[0].spectrum;
        assert!(
            best.counts()[..reference.len()] <= *reference && !outcome.proven(),
            "({n},{q}) {kind}: {best}"
        );
    }
}

fn assert_distinct_and_ranked(outcome: &Outcome, order: usize, kind: SpectrumKind) {
    let distinct: BTreeSet<_> = outcome.code.constituents().iter().collect();
    assert_eq!(distinct.len(), order);
    assert!(outcome.shortlist.is_sorted());
    for found in &outcome.shortlist {
        assert_eq!(found.spectrum, Spectrum::of(&found.constituent, kind));
    }
}

#[test]
fn annealing_yields_distinct_constituents_at_any_size() {
    for (n, q, order) in [
        (7, 4, 32),
        (3, 4, 70),
        (2, 4, 1),
        (1, 2, 1),
        (6, 11, 9),
        (14, 5, 6),
        (16, 40, 5),
    ] {
        let search = search(n, q, order, Paths, Method::Anneal).steps(2000);
        assert_distinct_and_ranked(&search.run().unwrap(), order, Paths);
    }
}

#[test]
fn auto_anneals_when_the_tree_is_too_large() {
    assert_eq!(
        search(10, 32, 1, Paths, Method::Auto)
            .steps(10_000)
            .run()
            .unwrap()
            .method,
        Method::Anneal
    );
}

#[test]
fn the_number_of_threads_does_not_change_the_outcome() {
    for search in [
        search(9, 20, 6, Pairs, Method::Anneal)
            .steps(300_000)
            .seed(4),
        search(7, 8, 30, Paths, Method::Exhaustive),
    ] {
        assert_eq!(
            on_threads(1, || search.run().unwrap().shortlist),
            on_threads(5, || search.run().unwrap().shortlist)
        );
    }
}

#[test]
fn impossible_requests_say_why() {
    let at_distance = |n, q, order, distance, method| {
        Search::new(Problem::new(n, q, order)?.with_min_distance(distance)?)
            .method(method)?
            .steps(10_000)
            .run()
    };
    for (result, expected) in [
        (at_distance(3, 9, 1, 1, Method::Auto), "only 2^3 = 8 words"),
        (at_distance(2, 3, 5, 1, Method::Auto), "only 4 way"),
        (at_distance(5, 2, 1, 6, Method::Auto), "more than n edits"),
        (at_distance(7, 30, 1, 3, Method::Anneal), "at most 28"),
        (
            at_distance(7, 13, 1, 3, Method::Auto),
            "proved that no code has 13 words",
        ),
        (at_distance(4, 2, 50, 4, Method::Auto), "too few codes"),
    ] {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Impossible);
        assert_mentions(error.cause(), &[expected]);
    }
    // The largest (7, d 3) code has 12 words. Annealing cannot know that, and must not claim it.
    assert_eq!(
        at_distance(7, 12, 1, 3, Method::Auto).unwrap().shortlist[0]
            .spectrum
            .min_distance(),
        3
    );
    assert_eq!(
        at_distance(7, 13, 1, 3, Method::Anneal).unwrap_err().kind(),
        ErrorKind::NotFound
    );
}

#[test]
fn a_list_that_is_filled_by_swaps_has_true_spectra_with_or_without_time() {
    for (kind, time) in [(Paths, None), (Pairs, None), (Paths, Some(Duration::ZERO))] {
        let outcome = search(9, 40, 60, kind, Method::Anneal)
            .steps(1)
            .time(time)
            .run()
            .unwrap();
        assert_eq!(outcome.shortlist.len(), 60);
        assert_distinct_and_ranked(&outcome, 60, kind);
    }
}

#[test]
fn a_large_start_gives_a_code_even_with_no_time() {
    let start = Constituent::new(
        (0..4096)
            .map(|value| Word::new(16 * value + 5, 16).unwrap())
            .collect(),
    )
    .unwrap();
    let search = search(16, 20, 1, Paths, Method::Anneal)
        .starting_from(&start)
        .unwrap();
    let outcome = search.time(Duration::ZERO).run().unwrap();
    assert_eq!(outcome.code.q(), 20);
}

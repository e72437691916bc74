//! What one cell of a table looks like: a word, a word with a fault, or a label.

use Signs::{Bases, Bits, Digits};

/// The signs that a table writes its words in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Signs {
    Bits,
    /// A, C, G and T or U, in either case.
    Bases,
    /// 0 to 3, for A, C, G and T.
    Digits,
}

impl Signs {
    pub fn has(self, sign: char) -> bool {
        match self {
            Bits => matches!(sign, '0' | '1'),
            Bases => matches!(sign.to_ascii_uppercase(), 'A' | 'C' | 'G' | 'T' | 'U'),
            Digits => matches!(sign, '0'..='3'),
        }
    }

    /// What messages call such words.
    pub fn adjective(self) -> &'static str {
        if self == Bits { "binary" } else { "DNA" }
    }

    /// The part of `cell` that would be the word: `ACGT` of `ACGT-1` or `5'-ACGT-3'`, and `1` of `1.000e+00`.
    pub fn core(self, cell: &str) -> &str {
        if self != Bases {
            return match cell.split_once('.') {
                Some((digit, fraction))
                    if digit.len() == 1
                        && matches!(fraction.trim_start_matches('0'), "" | "e+00" | "E+00") =>
                {
                    digit
                }
                _ => cell,
            };
        }
        let cell = cell.strip_prefix("5'-").unwrap_or(cell);
        match cell.rsplit_once('-') {
            // A short stem is a name, such as `A-1` or `tag-2`.
            Some((word, suffix)) if word.len() > 3 && is_number(suffix) => word,
            _ => cell,
        }
    }

    /// The length of the word in `cell`, or 0 if it is none. Its letters may be spaced.
    pub fn length(self, cell: &str) -> usize {
        let core = self.core(cell);
        if core.chars().all(|sign| self.has(sign)) {
            return core.len();
        }
        let is_letter = |part: &str| part.len() == 1 && part.starts_with(|sign| self.has(sign));
        if core.split_whitespace().all(is_letter) {
            core.split_whitespace().count()
        } else {
            0
        }
    }

    pub fn spell(self, cell: &str) -> bool {
        self.length(cell) > 0
    }

    /// Whether most letters and digits of `text` are these signs.
    pub fn fill(self, text: &str) -> bool {
        let counted = text.matches(|c: char| c.is_alphabetic() || self != Bases && c.is_numeric());
        let own = text
            .matches(|c| self.has(c) || self == Bases && matches!(c, 'N' | 'n'))
            .count();
        own > 0 && 10 * own >= 6 * counted.count()
    }

    /// Whether `cell`, which is no word, is probably meant as one of `n` letters.
    pub fn is_faulty(self, cell: &str, n: usize) -> bool {
        let core = self.core(cell);
        let length = core.chars().count();
        let all_of = |signs: &str| length > 0 && core.chars().all(|sign| signs.contains(sign));
        let is_close = length + 1 >= n && self.fill(core);
        if self != Bases {
            return is_close || is_scientific(core) || length == n && all_of("0123xX?");
        }
        let is_placeholder = length == n && (all_of("ACGTUNRYSWKMBDHV") || all_of("Xx?.-*"));
        let is_misspelt = is_close && (length <= n + 1 || !core.contains(char::is_lowercase));
        let has_unknowns = length > 3 && (all_of("ACGTUN") || all_of("acgtun"));
        (is_placeholder || is_misspelt || has_unknowns) && !is_heading(core)
    }
}

/// Whether `cell` is a usual heading that is written mostly in the letters of DNA.
pub(super) fn is_heading(cell: &str) -> bool {
    const HEADINGS: &str = "tag tags tagseq target targets dna rna cdna grna sgrna dnatag";
    let letters = cell.trim_end_matches(|c: char| !c.is_alphabetic());
    let first = letters
        .split([' ', '_', '-', '.'])
        .next()
        .unwrap_or(letters);
    first.len() < 8
        && HEADINGS
            .split(' ')
            .any(|heading| heading.eq_ignore_ascii_case(first))
}

/// The length of the word in `cell` in whichever signs it has, or 0.
pub(super) fn any_length(cell: &str) -> usize {
    Bases.length(cell).max(Digits.length(cell))
}

/// As [`any_length`], where one sign of a longer word may be wrong.
pub(super) fn rough_length(cell: &str) -> usize {
    let has_one_fault = |signs: Signs| cell.matches(|sign| !signs.has(sign)).count() == 1;
    if cell.len() > 4
        && cell.starts_with(char::is_alphanumeric)
        && (has_one_fault(Bits) || has_one_fault(Bases))
    {
        cell.len()
    } else {
        any_length(cell)
    }
}

pub(super) fn is_digit(sign: char) -> bool {
    sign.is_ascii_digit()
}

pub(super) fn is_number(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(is_digit)
}

/// Whether `cell` is what a spreadsheet makes of a long binary word, such as `1.11E+11`.
pub(super) fn is_scientific(cell: &str) -> bool {
    let exponent = cell
        .trim_start_matches(['0', '1', '.', ','])
        .strip_prefix(['E', 'e']);
    cell.starts_with('1')
        && exponent.is_some_and(|exponent| matches!(exponent.parse(), Ok(1..=u8::MAX)))
}

/// The number of the constituent that a cell names, as `C0`, `c_1` and `C_{12}:` do.
pub(super) fn label(cell: &str) -> Option<usize> {
    cell.strip_prefix(['C', 'c'])?
        .trim_matches(['_', '{', '}', ':'])
        .parse()
        .ok()
}

/// Whether two names differ only in their numbers, as `t1` and `t12` or the wells `A1` and `B1` do.
pub(super) fn are_alike(first: &str, second: &str) -> bool {
    let is_well = |name: &str| {
        name.strip_prefix(|c| matches!(c, 'A'..='P'))
            .is_some_and(is_number)
    };
    first.contains(is_digit) && first.replace(is_digit, "") == second.replace(is_digit, "")
        || is_well(first) && is_well(second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_may_be_spaced_or_marked() {
        for (cell, length) in [
            ("ACGU", 4),
            ("a c g", 3),
            ("5'-ACGT-3", 4),
            ("AC GT", 0),
            ("A-1", 0),
            ("1.000e+00", 1),
            ("1.5", 0),
        ] {
            assert_eq!(any_length(cell), length, "{cell}");
        }
    }

    #[test]
    fn faulty_words_are_told_from_headings_and_names() {
        for cell in ["NNNNNN", "ACXTTG", "??????", "ACGN"] {
            assert!(Bases.is_faulty(cell, 6), "{cell}");
        }
        for cell in ["TARGET", "tag_01", "Sample", ""] {
            assert!(!Bases.is_faulty(cell, 6), "{cell}");
        }
        assert!(is_scientific("1.11E+11") && !is_scientific("1.000e+00") && !is_scientific("2E5"));
    }
}

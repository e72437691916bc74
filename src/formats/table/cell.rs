//! What one cell of a table looks like: a word, a word with a fault, or a label.

/// The signs that a table writes its words in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
            Self::Bits => matches!(sign, '0' | '1'),
            Self::Bases => matches!(sign.to_ascii_uppercase(), 'A' | 'C' | 'G' | 'T' | 'U'),
            Self::Digits => matches!(sign, '0'..='3'),
        }
    }

    /// What messages call such words.
    pub fn adjective(self) -> &'static str {
        if self == Self::Bits { "binary" } else { "DNA" }
    }

    /// The part of `cell` that would be the word: `ACGT` of `ACGT-1` or `5'-ACGT-3'`, and `1` of `1.000e+00`.
    pub fn core(self, cell: &str) -> &str {
        if self != Self::Bases {
            return whole_digit(cell).unwrap_or(cell);
        }
        let cell = cell.strip_prefix("5'-").unwrap_or(cell);
        match cell.rsplit_once('-') {
            // A short stem is a name, such as `A-1` or `tag-2`.
            Some((word, suffix)) if word.len() > 3 && is_number(suffix) => word,
            _ => cell,
        }
    }

    /// The length of the word in `cell`, if it is one. Its letters may be spaced.
    pub fn length(self, cell: &str) -> Option<usize> {
        let core = self.core(cell);
        if core.chars().all(|sign| self.has(sign)) {
            return Some(core.len()).filter(|&length| length > 0);
        }
        let is_letter = |part: &str| part.len() == 1 && part.chars().all(|sign| self.has(sign));
        core.split_whitespace()
            .try_fold(0, |length, part| is_letter(part).then_some(length + 1))
    }

    /// Whether most letters and digits of `text` are these signs.
    pub fn fill(self, text: &str) -> bool {
        let counted = || {
            text.chars()
                .filter(|c| c.is_alphabetic() || self != Self::Bases && c.is_numeric())
        };
        let own = counted()
            .filter(|&sign| self.has(sign) || self == Self::Bases && matches!(sign, 'N' | 'n'))
            .count();
        own > 0 && 10 * own >= 6 * counted().count()
    }

    /// Whether `cell`, which is no word, is probably meant as one of `n` letters.
    pub fn is_faulty(self, cell: &str, n: usize) -> bool {
        let core = self.core(cell);
        let length = core.chars().count();
        let all_of =
            |signs: &str| !core.is_empty() && core.chars().all(|sign| signs.contains(sign));
        if self != Self::Bases {
            return is_scientific(core)
                || length == n && all_of("0123xX?")
                || length + 1 >= n && self.fill(core);
        }
        let is_placeholder = length == n && (all_of("ACGTUNRYSWKMBDHV") || all_of("Xx?.-*"));
        let is_close = length + 1 >= n
            && self.fill(core)
            && (length <= n + 1 || !core.contains(char::is_lowercase));
        !is_heading(core)
            && (is_placeholder || is_close || length > 3 && (all_of("ACGTUN") || all_of("acgtun")))
    }
}

/// Whether `cell` is a usual heading that is written mostly in the letters of DNA.
pub(super) fn is_heading(cell: &str) -> bool {
    let letters = cell
        .trim_end_matches(|c: char| !c.is_alphabetic())
        .to_lowercase();
    let first = letters
        .split([' ', '_', '-', '.'])
        .next()
        .unwrap_or_default();
    [
        "tag", "tags", "tagseq", "target", "targets", "dna", "rna", "cdna", "grna", "sgrna",
        "dnatag",
    ]
    .contains(&first)
}

/// The length of the word in `cell` in whichever signs it has, or 0.
pub(super) fn any_length(cell: &str) -> usize {
    Signs::Bases
        .length(cell)
        .or_else(|| Signs::Digits.length(cell))
        .unwrap_or(0)
}

/// Whether one wrong sign keeps `cell` from being a word.
pub(super) fn is_nearly_word(cell: &str) -> bool {
    let has_one_fault = |signs: Signs| cell.matches(|sign| !signs.has(sign)).count() == 1;
    cell.len() > 4
        && cell.starts_with(char::is_alphanumeric)
        && (has_one_fault(Signs::Bits) || has_one_fault(Signs::Bases))
}

pub(super) fn is_number(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|sign| sign.is_ascii_digit())
}

/// Whether `cell` is what a spreadsheet makes of a long binary word, such as `1.11E+11`.
pub(super) fn is_scientific(cell: &str) -> bool {
    let Some((mantissa, exponent)) = cell.split_once(['E', 'e']) else {
        return false;
    };
    mantissa.starts_with('1')
        && mantissa.chars().all(|sign| "01.,".contains(sign))
        && exponent.parse::<u8>().is_ok_and(|exponent| exponent > 0)
}

/// The digit of `1.`, `1.0` or `1.000e+00`.
fn whole_digit(cell: &str) -> Option<&str> {
    let (digit, fraction) = cell.split_once('.')?;
    let is_whole = matches!(fraction.trim_start_matches('0'), "" | "e+00" | "E+00");
    (digit.len() == 1 && is_whole).then_some(digit)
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
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_well = |name: &str| {
        name.strip_prefix(|c| matches!(c, 'A'..='P'))
            .is_some_and(is_number)
    };
    let numbered = first.contains(|c: char| c.is_ascii_digit());
    numbered && (stem(first) == stem(second) || is_well(first) && is_well(second))
}

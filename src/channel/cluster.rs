//! The reads of one strand.

use crate::code::Alphabet;
use crate::error::{Result, check_range, quoted, refuse};

/// What stands for an unknown letter among those received.
pub(crate) const UNKNOWN: u8 = 4;

/// The reads of one strand. With none, the strand is lost.
///
/// ```
/// use tvbforge::channel::Cluster;
/// use tvbforge::code::Alphabet;
///
/// // ACGT and ANT
/// let reads = vec![vec![0, 1, 2, 3], vec![0, Cluster::UNKNOWN, 3]];
/// assert_eq!(Cluster::new(Alphabet::Dna, reads)?.reads().len(), 2);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cluster {
    pub(crate) alphabet: Alphabet,
    pub(crate) reads: Vec<Vec<u8>>,
    /// The letters that were added to the strand's before it was read. Those beyond its end are 0.
    pub(crate) offset: Vec<u8>,
}

impl Cluster {
    /// The number of a letter that was received but not recognised, like an `N` in a DNA read.
    pub const UNKNOWN: u8 = UNKNOWN;

    /// The most reads of one strand.
    pub const MAX_READS: usize = 1000;

    /// Each read is the numbers of its letters.
    pub fn new(alphabet: Alphabet, reads: Vec<Vec<u8>>) -> Result<Self> {
        check_range("the number of reads", reads.len(), 0..=Self::MAX_READS)?;
        let is_foreign =
            |&&letter: &&u8| letter != UNKNOWN && usize::from(letter) >= alphabet.size();
        if let Some(letter) = reads.iter().flatten().find(is_foreign) {
            let last = alphabet.size() - 1;
            return refuse(
                format!("{letter} is no {alphabet} letter"),
                format!("number the letters from 0 to {last}, and an unknown one {UNKNOWN}"),
            );
        }
        Ok(Self {
            reads,
            ..Self::lost(alphabet)
        })
    }

    /// The numbers of the letters of a read such as `0110` or `ACNGT`, and their alphabet unless there is no letter.
    pub fn parse_read(text: &str) -> Result<(Option<Alphabet>, Vec<u8>)> {
        let mut alphabet = None;
        let mut letters = Vec::new();
        for sign in text.chars().filter(|sign| !sign.is_whitespace()) {
            let found = match sign {
                'N' | 'n' => Some((Alphabet::Dna, UNKNOWN)),
                _ => u8::try_from(sign).ok().and_then(Alphabet::of_sign),
            };
            match found {
                Some((own, letter)) if *alphabet.get_or_insert(own) == own => letters.push(letter),
                _ => {
                    let cause = format!(
                        "{} cannot be letter {} of this read",
                        quoted(&sign.to_string()),
                        letters.len() + 1
                    );
                    return refuse(cause, "give either 0 and 1, or A, C, G, T and N");
                }
            }
        }
        Ok((alphabet, letters))
    }

    /// That of a strand of which nothing was read.
    pub fn lost(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            reads: Vec::new(),
            offset: Vec::new(),
        }
    }

    /// The numbers of each read's letters.
    pub fn reads(&self) -> &[Vec<u8>] {
        &self.reads
    }
}

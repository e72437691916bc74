//! The mapping that the sizes of the two alphabets call for.

use super::packing::Packing;
use super::spreading::Spreading;
use crate::code::Symbol;
use crate::error::{Result, refuse};
use crate::outer::OuterCode;
use crate::probabilities::Probabilities;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Mapping {
    /// An inner symbol carries one or more outer symbols.
    Packed(Packing),
    /// An outer symbol takes several inner symbols.
    Spread(Spreading),
}

impl Mapping {
    /// For a system with no outer code.
    pub const WHOLE: Self = Self::Packed(Packing { bits: 0, parts: 1 });

    pub fn new(q: usize, outer: &OuterCode) -> Result<Self> {
        let field = outer.field();
        if !q.is_power_of_two() || q == 1 {
            return Self::misfit(
                q,
                outer,
                "use an inner code whose q is a power of two, or no outer code",
            );
        }
        let inner_bits = q.ilog2() as usize;
        let outer_bits = field.bits();
        if inner_bits.is_multiple_of(outer_bits) {
            return Packing::new(outer_bits, inner_bits / outer_bits, outer.length())
                .map(Self::Packed);
        }
        if outer_bits.is_multiple_of(inner_bits) {
            return Ok(Self::Spread(Spreading {
                bits: inner_bits,
                digits: outer_bits / inner_bits,
            }));
        }
        let fix = "use an outer code over GF(q), over a power of it, or over a field that q is a power of, such as GF(2)";
        Self::misfit(q, outer, fix)
    }

    fn misfit(q: usize, outer: &OuterCode, fix: &str) -> Result<Self> {
        let field = outer.field();
        refuse(
            format!("the outer code's field {field} does not fit the inner code's q = {q}"),
            fix,
        )
    }

    /// The inner symbols that carry a codeword of `length`.
    pub fn symbols(self, length: usize) -> usize {
        match self {
            Self::Packed(packing) => length / packing.parts,
            Self::Spread(spreading) => length * spreading.digits,
        }
    }

    /// Whether the outer decoder's input can gain from its feedback, other than through the inner decoder.
    pub fn uses_feedback(self) -> bool {
        matches!(self, Self::Packed(packing) if packing.parts > 1)
    }

    /// The inner symbols of a codeword.
    pub fn map(self, codeword: &[u8]) -> Vec<Symbol> {
        match self {
            Self::Packed(packing) => packing.join(codeword),
            Self::Spread(spreading) => spreading.split(codeword),
        }
    }

    /// The outer decoder's input, from the inner one's extrinsic output and its own last `feedback`.
    pub fn to_outer<'a>(
        self,
        inner: &'a Probabilities,
        feedback: Option<&Probabilities>,
        room: &'a mut Probabilities,
    ) -> &'a Probabilities {
        match self {
            Self::Packed(packing) => packing.marginalise(inner, feedback, room),
            Self::Spread(spreading) => spreading.combine(inner, room),
        }
    }

    /// The inner decoder's next priors, from the same two.
    pub fn to_inner(
        self,
        inner: &Probabilities,
        feedback: &Probabilities,
        priors: &mut Probabilities,
    ) {
        match self {
            Self::Packed(packing) => packing.combine(feedback, priors),
            Self::Spread(spreading) => spreading.marginalise(inner, feedback, priors),
        }
    }
}

//! Any outer code.

use std::fmt;

use super::scheme::Scheme;
use super::{BraidedCode, Field, LdpcCode, TurboCode};
use crate::error::Result;

/// An outer code of any kind. Cloning one is cheap.
///
/// ```
/// use tvbforge::outer::{OuterCode, TurboCode};
///
/// let code = OuterCode::from("turbo:8".parse::<TurboCode>()?);
/// assert_eq!(code.length(), 5 * code.dimension());
/// assert_eq!(code.to_string(), "turbo (855,171) over GF(8)");
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum OuterCode {
    /// A low-density parity-check code.
    Ldpc(LdpcCode),
    /// A non-binary turbo code.
    Turbo(TurboCode),
    /// A braided convolutional code, whose blocks depend on those before them.
    Braided(BraidedCode),
}

impl OuterCode {
    /// All that a system asks of a code goes through this.
    pub(crate) fn scheme(&self) -> &dyn Scheme {
        match self {
            Self::Ldpc(code) => code,
            Self::Turbo(code) => code,
            Self::Braided(code) => code,
        }
    }

    /// The field of the symbols.
    pub fn field(&self) -> Field {
        self.scheme().format().field
    }

    /// The symbols sent for each block.
    pub fn length(&self) -> usize {
        self.scheme().format().length
    }

    /// The message symbols in each block.
    pub fn dimension(&self) -> usize {
        self.scheme().format().dimension
    }

    /// The codeword of `message`. For a braided code it is the first block of a chain.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>> {
        self.scheme().encode_next(message, &mut Vec::new())
    }

    /// The code, if it is an LDPC code.
    pub fn as_ldpc(&self) -> Option<&LdpcCode> {
        match self {
            Self::Ldpc(code) => Some(code),
            _ => None,
        }
    }
}

impl From<LdpcCode> for OuterCode {
    fn from(code: LdpcCode) -> Self {
        Self::Ldpc(code)
    }
}

impl From<TurboCode> for OuterCode {
    fn from(code: TurboCode) -> Self {
        Self::Turbo(code)
    }
}

impl From<BraidedCode> for OuterCode {
    fn from(code: BraidedCode) -> Self {
        Self::Braided(code)
    }
}

impl fmt::Display for OuterCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.scheme().fmt(f)
    }
}

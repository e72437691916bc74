//! How a codebook came to be.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::distance::SpectrumKind;
use crate::search::Method;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Origin {
    pub kind: OriginKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<String>,
    /// What a reader should know, such as how a rebuilt code may differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The program and version that made it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tool: Option<String>,
    /// A command that makes it again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<SearchRecord>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OriginKind {
    /// A source prints its words, or defines them exactly.
    Published,
    /// Made by a source's recipe, so its words may differ from the authors'.
    Rebuilt,
    /// Found by a search with this tool.
    Search,
}

impl OriginKind {
    /// What goes with the name of such a code in a comparison.
    pub fn remark(self) -> Option<String> {
        (self != Self::Search).then(|| self.to_string())
    }
}

impl fmt::Display for OriginKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Published => "published",
            Self::Rebuilt => "rebuilt",
            Self::Search => "found by search",
        })
    }
}

/// The search that chose the constituents.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SearchRecord {
    pub method: Method,
    pub spectrum: SpectrumKind,
    pub seed: u64,
    pub proven: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optima: Option<u64>,
    /// What the code was then tuned for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuned: Option<String>,
}

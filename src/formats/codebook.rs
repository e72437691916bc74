//! A code with its name and its history.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::text::one_line;
use super::values::RecipeText;
use super::{Import, Noted};
use crate::code::TvbCode;
use crate::distance::SpectrumKind;
use crate::error::Result;
use crate::inner::DecoderKind;
use crate::search::Method;

const MAX_NAME_CHARS: usize = 200;

/// A named code, as files hold it.
#[derive(Debug, Clone, PartialEq)]
pub struct Codebook {
    name: String,
    code: TvbCode,
    origin: Option<Origin>,
    preset: Option<Preset>,
}

/// The rest of the system that a codebook belongs to. Flags replace its parts.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Preset {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outer: Option<RecipeText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decoder: Option<DecoderKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passes: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterations: Option<usize>,
}

impl Preset {
    /// The keys that have a default of their own without a system.
    pub const KEYS: [&str; 3] = ["decoder", "passes", "iterations"];
}

/// How a codebook came to be.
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

impl fmt::Display for OriginKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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

impl Codebook {
    /// Names a code. Control characters become spaces, and the name is cut at 200 characters.
    pub fn new(name: &str, code: TvbCode) -> Self {
        let name: String = one_line(name).trim().chars().take(MAX_NAME_CHARS).collect();
        let name = if name.is_empty() {
            code.to_string()
        } else {
            name.trim_end().to_owned()
        };
        Self {
            name,
            code,
            origin: None,
            preset: None,
        }
    }

    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(source: &str) -> Result<Noted<Self>> {
        Import::new().load(source)
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The code.
    pub fn code(&self) -> &TvbCode {
        &self.code
    }

    /// The source that printed the code, or whose recipe it follows.
    pub fn citation(&self) -> Option<&str> {
        self.origin.as_ref()?.citation.as_deref()
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    pub(crate) fn with_origin(self, origin: Option<Origin>) -> Self {
        Self { origin, ..self }
    }

    pub(crate) fn preset(&self) -> Option<&Preset> {
        self.preset.as_ref()
    }

    pub(crate) fn with_preset(self, preset: Option<Preset>) -> Self {
        Self { preset, ..self }
    }

    /// The same codebook with a changed code, such as another sequence.
    pub(crate) fn with_code(self, code: TvbCode) -> Self {
        Self { code, ..self }
    }

    /// What a reader should know of the origin, or an empty string.
    pub(crate) fn note(&self) -> String {
        self.origin
            .as_ref()
            .and_then(|origin| origin.note.as_deref())
            .map(one_line)
            .unwrap_or_default()
    }

    /// The origin in a few words, or an empty string.
    pub(crate) fn provenance(&self) -> String {
        let Some(origin) = &self.origin else {
            return String::new();
        };
        one_line(&match (&origin.citation, &origin.tool) {
            (Some(citation), _) => format!("{}: {citation}", origin.kind),
            (None, Some(tool)) => format!("{} with {tool}", origin.kind),
            (None, None) => origin.kind.to_string(),
        })
    }
}

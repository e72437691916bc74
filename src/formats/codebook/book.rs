//! A code with its name and its history.

use serde::{Deserialize, Serialize};

use super::Origin;
use crate::code::TvbCode;
use crate::formats::text::one_line;
use crate::formats::values::RecipeText;
use crate::inner::DecoderKind;

const MAX_NAME_CHARS: usize = 200;

/// A named code, as files hold it.
///
/// ```
/// let book = tvbforge::formats::Codebook::load("briffa-7-8-4")?.value;
/// assert_eq!(book.code().to_string(), "(7,8,4)");
/// assert!(book.citation().unwrap().starts_with("Briffa"));
/// # Ok::<(), tvbforge::Error>(())
/// ```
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strand: Option<usize>,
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
        let note = self.origin().and_then(|origin| origin.note.as_deref());
        one_line(note.unwrap_or_default())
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

//! Outer codes by recipe: a kind, a colon, and a list such as `666,333,seed=1`.

use std::path::Path;
use std::str::FromStr;

use super::{BraidedCode, Field, OuterCode, Recipe, TurboCode};
use crate::deadline::Deadline;
use crate::error::{Error, Result, quoted};

/// Any recipe.
#[derive(Debug, Clone)]
pub(crate) enum OuterRecipe {
    /// It takes its field from the inner code unless it names one, so it is built later.
    Ldpc(Recipe),
    Built(OuterCode),
}

impl OuterRecipe {
    /// Whether `text` starts as a recipe does, or is the bare name of a kind of code and of no file.
    pub fn is_meant_by(text: &str) -> bool {
        match text.split_once(':') {
            Some((kind, _)) => sizes_of(kind).is_some(),
            None => {
                sizes_of(text).is_some()
                    && !Path::new(text)
                        .metadata()
                        .is_ok_and(|found| !found.is_dir())
            }
        }
    }

    /// The code to go with an inner code of `q` symbols. It gives up at `deadline`.
    pub fn build_by(&self, q: usize, deadline: Deadline) -> Result<OuterCode> {
        match self {
            Self::Built(code) => Ok(code.clone()),
            Self::Ldpc(recipe) if recipe.field().is_some() => {
                recipe.build_by(deadline).map(Into::into)
            }
            Self::Ldpc(recipe) => {
                let fix = if q.is_power_of_two() {
                    "name a smaller field in the recipe, such as ,field=2"
                } else {
                    "use a q that is a power of two, or no outer code"
                };
                let unfit =
                    |_| Error::input(format!("no field from GF(2) to GF(256) fits q = {q}"), fix);
                recipe
                    .with_field(Field::new(q).map_err(unfit)?)
                    .build_by(deadline)
                    .map(Into::into)
            }
        }
    }
}

/// What a kind of recipe needs after its colon, with an example.
fn sizes_of(kind: &str) -> Option<&'static str> {
    match kind {
        "ldpc" => Some("the length and the dimension, as in ldpc:666,333"),
        "turbo" => Some("the size of the field, as in turbo:8 or turbo:16,length=150"),
        "braided" => Some("the message bits in a block, as in braided:8000"),
        _ => None,
    }
}

impl FromStr for OuterRecipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let kind = text.strip_suffix(':').unwrap_or(text);
        if let Some(sizes) = sizes_of(kind) {
            return Err(Error::input(
                format!("the recipe `{kind}` needs its sizes"),
                format!("give {sizes}"),
            ));
        }
        match text.split_once(':') {
            Some(("turbo", _)) => text
                .parse::<TurboCode>()
                .map(|code| Self::Built(code.into())),
            Some(("braided", _)) => text
                .parse::<BraidedCode>()
                .map(|code| Self::Built(code.into())),
            _ => text.parse().map(Self::Ldpc),
        }
    }
}

/// The list of one recipe, from which each value is taken once.
pub(super) struct Parts<'a> {
    parts: Vec<&'a str>,
    /// How such a recipe is written.
    usage: &'static str,
}

impl<'a> Parts<'a> {
    pub fn new(text: &'a str, prefix: &str, usage: &'static str) -> Result<Self> {
        let parts = text
            .strip_prefix(prefix)
            .ok_or_else(|| malformed(text, usage))?;
        Ok(Self {
            parts: parts.split(',').map(str::trim).collect(),
            usage,
        })
    }

    /// The next of the values that have no name.
    pub fn leading<T: FromStr>(&mut self) -> Result<T> {
        let part = if self.parts.is_empty() {
            ""
        } else {
            self.parts.remove(0)
        };
        part.parse().map_err(|_| malformed(part, self.usage))
    }

    /// The value of `key=value`, if it is there.
    pub fn named<T: FromStr>(&mut self, key: &str) -> Result<Option<T>> {
        let Some(place) = self
            .parts
            .iter()
            .position(|part| part.split('=').next() == Some(key))
        else {
            return Ok(None);
        };
        let part = self.parts.remove(place);
        let value = part
            .split_once('=')
            .and_then(|(_, value)| value.trim().parse().ok());
        value.map(Some).ok_or_else(|| malformed(part, self.usage))
    }

    /// Refuses what was not taken.
    pub fn finish(self) -> Result<()> {
        self.parts
            .first()
            .map_or(Ok(()), |part| Err(malformed(part, self.usage)))
    }
}

fn malformed(part: &str, usage: &str) -> Error {
    Error::input(
        format!("cannot read {} in the recipe", quoted(part)),
        format!("write {usage}"),
    )
}

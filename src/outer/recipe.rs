//! Outer codes by recipe: a kind, a colon, and a list such as `666,333,seed=1`.

use std::path::Path;
use std::str::FromStr;

use super::ldpc::LdpcRecipe;
use super::{BraidedCode, OuterCode, TurboCode};
use crate::deadline::Deadline;
use crate::error::{Error, Result, refuse};

/// Any recipe.
#[derive(Debug, Clone)]
pub(crate) enum OuterRecipe {
    /// It takes its field from the inner code unless it names one, so it is built later.
    Ldpc(LdpcRecipe),
    Built(OuterCode),
}

type RecipeParser = fn(&str) -> Result<OuterRecipe>;

/// How a kind of recipe is read, and what it needs after its colon.
fn kind(name: &str) -> Option<(RecipeParser, &str)> {
    Some(match name {
        "ldpc" => (ldpc, "the length and the dimension, as in ldpc:666,333"),
        "turbo" => (
            built::<TurboCode>,
            "the size of the field, as in turbo:8 or turbo:16,length=150",
        ),
        "braided" => (
            built::<BraidedCode>,
            "the message bits in a block, as in braided:8000",
        ),
        _ => return None,
    })
}

fn ldpc(text: &str) -> Result<OuterRecipe> {
    text.parse().map(OuterRecipe::Ldpc)
}

fn built<C: FromStr<Err = Error> + Into<OuterCode>>(text: &str) -> Result<OuterRecipe> {
    Ok(OuterRecipe::Built(C::from_str(text)?.into()))
}

impl OuterRecipe {
    /// Whether `text` starts as a recipe does, or is the bare name of a kind of code and of no file.
    pub fn is_meant_by(text: &str) -> bool {
        let path = Path::new(text);
        match text.split_once(':') {
            Some((name, _)) => kind(name).is_some(),
            None => kind(text).is_some() && (!path.exists() || path.is_dir()),
        }
    }

    /// Whether it names a braided code, which makes a system a stream.
    pub fn is_braided(&self) -> bool {
        matches!(self, Self::Built(OuterCode::Braided(_)))
    }

    /// The code to go with an inner code of `q` symbols. It gives up at `deadline`.
    pub fn build_by(&self, q: usize, deadline: Deadline) -> Result<OuterCode> {
        Ok(match self {
            Self::Built(code) => code.clone(),
            Self::Ldpc(recipe) => recipe.build_by(q, deadline)?.into(),
        })
    }
}

impl FromStr for OuterRecipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, list) = text.split_once(':').unwrap_or((text, ""));
        match kind(name) {
            Some((_, sizes)) if list.is_empty() => {
                let cause = format!("the recipe `{name}` needs its sizes");
                refuse(cause, format!("give {sizes}"))
            }
            Some((parse, _)) => parse(text),
            None => ldpc(text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_is_built_by_its_name() {
        for (text, shown) in [
            ("ldpc:24,12", "LDPC (24,12) over GF(8)"),
            ("ldpc:24,12,field=4", "LDPC (24,12) over GF(4)"),
            ("turbo:16,length=10", "turbo (50,10) over GF(16)"),
            ("braided:16", "braided (48,16)"),
        ] {
            let recipe: OuterRecipe = text.parse().unwrap();
            let code = recipe.build_by(8, Deadline::NEVER).unwrap();
            assert_eq!(code.to_string(), shown);
            assert_eq!(recipe.is_braided(), text == "braided:16");
            let scheme = code.scheme();
            assert_eq!(scheme.is_chained(), scheme.chain_decoder().is_some());
            assert_eq!(scheme.is_chained(), scheme.block_decoder().is_none());
        }
    }
}

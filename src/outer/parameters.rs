//! The list after the colon of a recipe, such as `666,333,seed=1`.

use std::str::FromStr;

use crate::error::{Error, Result, quoted};

/// The list of one recipe, from which each value is taken once.
pub(super) struct RecipeList<'a> {
    parts: Vec<&'a str>,
    /// How such a recipe is written.
    usage: &'a str,
}

impl<'a> RecipeList<'a> {
    pub fn new(text: &'a str, prefix: &str, usage: &'a str) -> Result<Self> {
        let Some(list) = text.strip_prefix(prefix) else {
            return Err(malformed(text, usage));
        };
        let parts = list.split(',').map(str::trim).collect();
        Ok(Self { parts, usage })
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
        for (place, &part) in self.parts.iter().enumerate() {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            if name == key {
                self.parts.remove(place);
                let value = value.trim().parse();
                return value.map(Some).map_err(|_| malformed(part, self.usage));
            }
        }
        Ok(None)
    }

    /// Refuses what was not taken.
    pub fn finish(self) -> Result<()> {
        match self.parts.first() {
            Some(part) => Err(malformed(part, self.usage)),
            None => Ok(()),
        }
    }
}

fn malformed(part: &str, usage: &str) -> Error {
    let cause = format!("cannot read {} in the recipe", quoted(part));
    Error::input(cause, format!("write {usage}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_is_taken_once() {
        let mut list = RecipeList::new("x:7, seed= 2,seed=3,bare", "x:", "x:SIZE").unwrap();
        assert_eq!(list.leading(), Ok(7));
        assert_eq!(list.named("seed"), Ok(Some(2)));
        assert_eq!(list.named::<u8>("see"), Ok(None));
        assert!(list.named::<u8>("bare").is_err());
        let error = list.finish().unwrap_err();
        assert_eq!(error.cause(), "cannot read `seed=3` in the recipe");
    }
}

//! YAML and JSON, with errors that name their line. Only this module knows the YAML crate.

use std::fmt;

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess,
    Visitor,
};
use serde::{Deserialize, Serialize};
use serde_yaml::Value;

use crate::error::{Error, Result, closest, quoted, unwritable};

/// The YAML parser takes time in proportion to the square of the nesting.
const MAX_NESTING: usize = 500;

/// One step of the way to a value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

/// The text of a YAML or JSON document.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Keyed<'a> {
    Yaml(&'a str),
    Json(&'a str),
}

impl Keyed<'_> {
    pub fn parse<T: DeserializeOwned>(self) -> Result<T> {
        match self {
            Self::Yaml(text) => {
                check_nesting(text)?;
                serde_yaml::from_str(text).map_err(|error| explain(&error, yaml_line(&error)))
            }
            Self::Json(text) => {
                serde_json::from_str(text).map_err(|error| explain(&error, Some(error.line())))
            }
        }
    }

    /// Refuses a `version` other than 1 to `newest`, before keys that it may have added are met.
    pub fn check_version(self, newest: u32) -> Result<()> {
        #[derive(Deserialize)]
        #[serde(expecting = "keys with values")]
        struct Versioned {
            version: Option<u32>,
        }
        match self.parse::<Versioned>()?.version {
            Some(version) if !(1..=newest).contains(&version) => Err(Error::input(
                format!("the file has format version {version}, and this tvbforge reads up to version {newest}"),
                "use a newer tvbforge",
            )
            .at_line(self.line_of(&[Step::Key("version")]))),
            _ => Ok(()),
        }
    }

    /// The line of the value at `path`: the parser is sent there, and made to fail.
    pub fn line_of(self, path: &[Step]) -> Option<usize> {
        let probe = PathFollower(path);
        match self {
            Self::Yaml(text) => yaml_line(
                &probe
                    .deserialize(serde_yaml::Deserializer::from_str(text))
                    .err()?,
            ),
            Self::Json(text) => {
                let parser = &mut serde_json::Deserializer::from_str(text);
                Some(probe.deserialize(parser).err()?.line())
            }
        }
    }
}

fn yaml_line(error: &serde_yaml::Error) -> Option<usize> {
    Some(error.location()?.line())
}

/// YAML whose strings are strings to readers of YAML 1.1 as well as 1.2.
pub(crate) fn to_yaml(value: &impl Serialize) -> Result<String> {
    serde_yaml::to_value(value)
        .and_then(with_quotes)
        .map_err(|error| unwritable(&error))
}

fn with_quotes(mut tree: Value) -> serde_yaml::Result<String> {
    // The serialiser cannot be told to quote, but does so after a leading `@`. This run of them occurs nowhere else.
    let mark = "@".repeat(serde_yaml::to_string(&tree)?.matches('@').count() + 1);
    mark_typed_strings(&mut tree, &mark);
    Ok(serde_yaml::to_string(&tree)?.replace(&mark, ""))
}

fn mark_typed_strings(value: &mut Value, mark: &str) {
    let children = match value {
        Value::String(text) if is_typed_in_yaml_1_1(text) => return text.insert_str(0, mark),
        Value::Sequence(items) => items.iter_mut().collect(),
        Value::Mapping(keys) => keys.values_mut().collect(),
        Value::Tagged(tagged) => vec![&mut tagged.value],
        _ => return,
    };
    for child in children {
        mark_typed_strings(child, mark);
    }
}

/// Whether YAML 1.1 may take `text` without quotes for a boolean, number, date or special key.
fn is_typed_in_yaml_1_1(text: &str) -> bool {
    const WORDS: &str = "y n yes no on off true false null ~ = << .nan";
    let lower = text.to_ascii_lowercase();
    let unsigned = lower.strip_prefix(['+', '-']).unwrap_or(&lower);
    let is_numeric = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && unsigned
            .chars()
            .all(|c| c.is_ascii_hexdigit() || "_.:+- \txotz".contains(c));
    WORDS.split(' ').any(|word| word == lower) || unsigned == ".inf" || is_numeric
}

pub(crate) fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string_pretty(value)
        .map(|text| text + "\n")
        .map_err(|error| unwritable(&error))
}

fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for sign in line.chars() {
            match sign {
                '[' | '{' if depth == MAX_NESTING => {
                    return Err(Error::input(
                        "brackets are nested too deeply",
                        "close each list that is opened",
                    )
                    .at_line(number));
                }
                '[' | '{' => depth += 1,
                ']' | '}' if depth > 0 => depth -= 1,
                _ => {}
            }
        }
    }
    Ok(())
}

/// Rewrites a parser's message as a cause and a fix.
fn explain(error: &dyn fmt::Display, line: Option<usize>) -> Error {
    let message = error.to_string();
    let message = message.split(" at line ").next().unwrap_or_default();
    for (marker, thing) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        let Some((place, rest)) = message.split_once(marker) else {
            continue;
        };
        let (given, expected) = rest.rsplit_once("`, expected").unwrap_or((rest, ""));
        let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
        let fix = match closest(given, known.iter().copied()) {
            Some(likely) => format!("did you mean `{likely}`?"),
            None => format!("use one of {}", known.join(", ")),
        };
        return Error::input(format!("{place}unknown {thing} {}", quoted(given)), fix)
            .at_line(line);
    }
    let fix = if message.contains("missing field") {
        "add that key"
    } else if message.contains("duplicate") {
        "give each key once"
    } else if message.contains("invalid") && message.contains("expected") {
        "write a value of the expected kind"
    } else {
        "check the syntax on this line and the one before: indent with spaces, and close every quote and bracket"
    };
    let cause: String = super::text::one_line(message).chars().take(300).collect();
    Error::input(cause.replace(" field `", " key `"), fix).at_line(line)
}

/// Follows a path, and fails at its end.
struct PathFollower<'a>(&'a [Step<'a>]);

impl<'de> DeserializeSeed<'de> for PathFollower<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for PathFollower<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or keys")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let [Step::Index(index), rest @ ..] = self.0 else {
            return Err(de::Error::custom("here"));
        };
        for _ in 0..*index {
            list.next_element::<IgnoredAny>()?;
        }
        list.next_element_seed(PathFollower(rest)).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let [Step::Key(wanted), rest @ ..] = self.0 else {
            return Err(de::Error::custom("here"));
        };
        while let Some(key) = map.next_key::<String>()? {
            if key == *wanted {
                map.next_value_seed(PathFollower(rest))?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_leads_to_its_line() {
        let path = [Step::Key("b"), Step::Index(1)];
        assert_eq!(Keyed::Yaml("a: 1\nb:\n- 2\n- 3\n").line_of(&path), Some(4));
        assert_eq!(
            Keyed::Json("{\"a\": 1,\n\"b\": [2,\n3]}").line_of(&path),
            Some(3)
        );
        assert_eq!(Keyed::Yaml("a: 1").line_of(&path), None);
    }

    #[test]
    fn only_strings_that_look_like_other_types_gain_quotes() {
        let written = to_yaml(&["no", "a@@b", "1:30", "@", "nobody"]).unwrap();
        assert_eq!(written, "- 'no'\n- a@@b\n- '1:30'\n- '@'\n- nobody\n");
    }
}

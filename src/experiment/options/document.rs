//! Options as the keys of a search file or a checkpoint.

use std::fmt;
use std::sync::LazyLock;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serializer};

use super::{Group, OPTIONS, Options};
use crate::error::{Error, closest, quoted, refuse};

impl Group {
    /// The groups of a search. Its file holds all but the first.
    pub const SEARCH: [Self; 12] = [
        Self::Sharding,
        Self::General,
        Self::Run,
        Self::Search,
        Self::Words,
        Self::Tuning,
        Self::Channel,
        Self::Reads,
        Self::Frames,
        Self::Decoding,
        Self::Stopping,
        Self::Sweep,
    ];

    /// The same for a design.
    pub const DESIGN: [Self; 6] = [
        Self::Sharding,
        Self::General,
        Self::Run,
        Self::Channel,
        Self::Reads,
        Self::Design,
    ];
}

static SEARCH_KEYS: LazyLock<Vec<&str>> =
    LazyLock::new(|| keys(&Group::SEARCH[1..]).chain(["runs"]).collect());
static DESIGN_KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| keys(&Group::DESIGN[1..]).collect());

fn keys(groups: &[Group]) -> impl Iterator<Item = &'static str> {
    let options = OPTIONS.iter().filter(|option| option.is_in(groups));
    ["version"]
        .into_iter()
        .chain(options.map(|option| option.key))
}

impl Options {
    /// Sets the option `key` to a value in JSON, which is read as in a search file.
    ///
    /// ```
    /// let mut options = tvbforge::experiment::Options::default();
    /// options.set("p", "[0.01, 0.1]")?;
    /// options.set("time", r#""90s""#)?;
    /// assert_eq!(options.p, Some(vec![0.01, 0.1]));
    /// assert_eq!(options.set("framez", "5").unwrap_err().fix(), "did you mean `frames`?");
    /// # Ok::<(), tvbforge::Error>(())
    /// ```
    pub fn set(&mut self, key: &str, value: &str) -> crate::error::Result<()> {
        let Some(option) = OPTIONS.iter().find(|option| option.key == key) else {
            let likely = closest(key, OPTIONS.iter().map(|option| option.key));
            let fix = likely.map_or("leave it out".to_owned(), |likely| {
                format!("did you mean `{likely}`?")
            });
            return refuse(format!("unknown key {}", quoted(key)), fix);
        };
        let document = format!(r#"{{"{key}": {value}}}"#);
        let read = SavedOptions::deserialize(&mut serde_json::Deserializer::from_str(&document))
            .map_err(|error| {
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                Error::input(cause, "give a value of the expected kind").about(key)
            })?;
        (option.copy)(self, &read);
        Ok(())
    }
}

/// The contents of a design file, version 1.
pub(crate) struct DesignFile(pub Options);

impl<'de> Deserialize<'de> for DesignFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let file = deserializer.deserialize_map(KeyReader(Some(&DESIGN_KEYS)))?;
        Ok(Self(file.options))
    }
}

/// The contents of a search file, version 1.
#[derive(Debug, Default)]
pub(crate) struct SearchFile {
    pub options: Options,
    /// Several searches, each these options with some replaced.
    pub runs: Option<Vec<SearchFile>>,
}

/// Reads the keys in a list, or any keys. It refuses another while the parser is still on its line.
#[derive(Clone, Copy)]
struct KeyReader(Option<&'static [&'static str]>);

impl<'de> Visitor<'de> for KeyReader {
    type Value = SearchFile;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("keys with values, such as `n: 7`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<SearchFile, A::Error> {
        let mut file = SearchFile::default();
        let mut seen = Vec::new();
        while let Some(key) = map.next_key_seed(KnownKey(self))? {
            if seen.contains(&key) {
                return Err(de::Error::custom(format!("duplicate field `{key}`")));
            }
            if key == "runs" {
                file.runs = map.next_value()?;
            } else {
                file.options.read_value(&key, &mut map)?;
            }
            seen.push(key);
        }
        Ok(file)
    }
}

struct KnownKey(KeyReader);

impl<'de> DeserializeSeed<'de> for KnownKey {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for KnownKey {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<String, E> {
        match self.0 {
            KeyReader(Some(known)) if !known.contains(&key) => Err(E::unknown_field(key, known)),
            _ => Ok(key.to_owned()),
        }
    }
}

impl<'de> Deserialize<'de> for SearchFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(KeyReader(Some(&SEARCH_KEYS)))
    }
}

/// How a checkpoint holds options: those that are not local to one process.
pub(crate) struct SavedOptions;

impl SavedOptions {
    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Options, D::Error> {
        Ok(deserializer.deserialize_map(KeyReader(None))?.options)
    }

    pub fn serialize<S: Serializer>(options: &Options, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            options
                .saved()
                .into_iter()
                .map(|(option, value)| (option.key, value)),
        )
    }
}

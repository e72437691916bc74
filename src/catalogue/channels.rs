//! Loading a channel from a source: a built-in name, or a file.

use std::path::Path;

use crate::channel::ChannelModel;
use crate::error::{Result, closest, quoted, refuse};
use crate::formats::channel::ChannelFile;
use crate::formats::{Noted, text};

/// The name and the text of each built-in channel.
const CHANNELS: &[(&str, &str)] = &[("nanopore", include_str!("../../channels/nanopore.yaml"))];

impl ChannelModel {
    /// Loads a built-in name, or a file that `tvbforge fit` wrote.
    pub fn load(source: &str) -> Result<Noted<Self>> {
        Ok(load(source)?.map(|loaded| loaded.file.model))
    }

    /// The text of that file, once it is known to be valid.
    pub fn load_text(source: &str) -> Result<Noted<String>> {
        Ok(load(source)?.map(|loaded| loaded.text))
    }

    /// The model in the `text` of a channel file, which is named after its `source` unless it has a name.
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        Ok(parse(text, source)?.model)
    }
}

/// A channel file with its text.
pub(crate) struct ChannelSource {
    pub file: ChannelFile,
    pub text: String,
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    CHANNELS.iter().map(|&(name, _)| name)
}

fn built_in(source: &str) -> Option<&'static str> {
    let found = CHANNELS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(source));
    found.map(|&(_, text)| text)
}

/// The channel of `text`, which came from `source`.
pub(crate) fn parse(text: &str, source: &str) -> Result<ChannelFile> {
    let stem = Path::new(source).file_stem().unwrap_or_default();
    ChannelFile::parse(text, &stem.to_string_lossy())
}

pub(crate) fn load(source: &str) -> Result<Noted<ChannelSource>> {
    let read = |text: &str| {
        Ok(Noted::plain(ChannelSource {
            file: parse(text, source)?,
            text: text.to_owned(),
        }))
    };
    if let Some(text) = built_in(source) {
        return read(text);
    }
    if !Path::new(source).exists() {
        let fix = match closest(source, names()) {
            Some(likely) => format!("did you mean `{likely}`?"),
            None => "check the path, or see the built-in names with `tvbforge list`".to_owned(),
        };
        return refuse(
            format!(
                "{} is neither a file nor a built-in channel",
                quoted(source)
            ),
            fix,
        );
    }
    text::parse_file(source.as_ref(), read)
}

/// `source`, taken as relative to `folder` if it is a path.
pub(crate) fn anchored(source: &str, folder: &Path) -> String {
    match built_in(source) {
        Some(_) => source.to_owned(),
        None => folder.join(source).display().to_string(),
    }
}

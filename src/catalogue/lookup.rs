//! Loading a codebook from a source: a built-in name, a construction, or a file.

use std::path::Path;

use super::constructions::{self, derived};
use super::{files, systems};
use crate::error::{Result, closest, quoted, refuse};
use crate::formats::{Choices, Codebook, Import, Loaded, Noted, text};

impl Codebook {
    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(source: &str) -> Result<Noted<Self>> {
        Import::new().load(source)
    }
}

impl Import {
    /// Loads a built-in name, a file in any readable format, or `-` for standard input.
    pub fn load(&self, source: &str) -> Result<Noted<Codebook>> {
        Ok(self
            .load_checked(source, false)?
            .map(|mut books| books.remove(0)))
    }

    /// As [`Import::load`], with every section of a tag list unless one is named. There is at least one.
    pub fn load_all(&self, source: &str) -> Result<Noted<Vec<Codebook>>> {
        self.load_checked(source, true)
    }

    /// Loads one codebook from each source. A choice applies to those that it suits, and must suit one.
    pub(crate) fn load_each(&self, sources: &[String]) -> Result<Noted<Vec<Codebook>>> {
        let mut notes = Vec::new();
        let mut all = Vec::new();
        for source in sources {
            let loaded = self.find(source, false)?;
            notes.extend(loaded.notes);
            all.push(loaded.value);
        }
        Ok(Noted {
            value: self.checked(all)?,
            notes,
        })
    }

    fn load_checked(&self, source: &str, several: bool) -> Result<Noted<Vec<Codebook>>> {
        let Noted { value, notes } = self.find(source, several)?;
        let value = self
            .checked(vec![value])
            .map_err(|error| error.in_file(text::display_name(source.as_ref())))?;
        Ok(Noted { value, notes })
    }

    fn find(&self, source: &str, several: bool) -> Result<Noted<Loaded>> {
        if let Some(book) = built_in(source) {
            return Ok(book?.map(|book| Loaded {
                choices: Choices::None,
                books: vec![book],
            }));
        }
        let path = Path::new(source);
        if source != "-" && !path.exists() {
            let fix = match closest(source, files::names().chain(systems::names())) {
                Some(likely) => format!("did you mean `{likely}`?"),
                None => "check the path, or see the built-in names with `tvbforge list`".to_owned(),
            };
            let shown = if source.len() < 300 {
                format!("`{}`", text::one_line(source))
            } else {
                quoted(source)
            };
            return refuse(
                format!("{shown} is neither a file nor a built-in codebook"),
                fix,
            );
        }
        let name = path
            .file_stem()
            .filter(|_| source != "-")
            .unwrap_or_default()
            .to_string_lossy();
        text::about_file(path, self.read(&text::read(path)?, &name, several))
    }
}

/// The codebook, system or construction of this name, if there is one.
fn built_in(name: &str) -> Option<Result<Noted<Codebook>>> {
    Some(match files::find(name).or_else(|| systems::find(name)) {
        Some(book) => book.map(Noted::plain),
        None => constructions::build(name, constructions::example(name)?, Codebook::load),
    })
}

/// `source`, with the path in it, if there is one, taken as relative to `folder`.
pub(crate) fn anchored(source: &str, folder: &Path) -> String {
    match derived(source) {
        Some((base, last)) if derived(base).is_none() => {
            let (kind, _) = source.split_once(':').unwrap_or_default();
            let base = anchored(base, folder);
            match last.strip_prefix("file:") {
                Some(path) => format!("{kind}:{base},file:{}", folder.join(path).display()),
                None => format!("{kind}:{base},{last}"),
            }
        }
        None if built_in(source).is_none() => folder.join(source).display().to_string(),
        _ => source.to_owned(),
    }
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    #[test]
    fn only_paths_are_anchored() {
        for (source, expected) in [
            ("N4", "N4"),
            ("sparse:7,8", "sparse:7,8"),
            ("a.csv", "runs/a.csv"),
            ("modified:a.csv,00/11", "modified:runs/a.csv,00/11"),
            ("watermarked:n4,file:w", "watermarked:n4,file:runs/w"),
        ] {
            assert_eq!(super::anchored(source, "runs".as_ref()), expected);
        }
    }
}

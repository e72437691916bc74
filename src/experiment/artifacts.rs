//! The files that a run leaves.

use std::path::Path;

use clap::ValueEnum;

use crate::error::Result;
use crate::formats::save::save;
use crate::formats::{Codebook, Export, Format};

pub(crate) const BEST: &str = "best.yaml";
pub(crate) const CSV: &str = "results.csv";
pub(crate) const LIMIT_CSV: &str = "limit.csv";
pub(crate) const PAGE: &str = "report.html";
pub(super) const SHORTLIST: &str = "shortlist.yaml";
pub(crate) const WORDS: &str = "words.txt";
const NOTES: &str = "export/NOTES";

fn export_name(format: Format) -> String {
    format!("export/best.{}", format.extension())
}

/// The first file in `folder` that a run there would replace.
pub(super) fn in_the_way(folder: &Path) -> Option<String> {
    let named = [BEST, WORDS, SHORTLIST, CSV, PAGE, NOTES].map(str::to_owned);
    let exports = Format::value_variants().iter().copied().map(export_name);
    named
        .into_iter()
        .chain(exports)
        .find(|name| folder.join(name).symlink_metadata().is_ok())
}

pub(super) fn save_yaml(path: &Path, book: &Codebook) -> Result<()> {
    save(path, Export::new(book).write(Format::Yaml)?.value)
}

/// Writes `book` in every format that takes its alphabet, with a file that says what each has lost.
pub(super) fn save_exports(folder: &Path, book: &Codebook) -> Result<()> {
    let mut notes = String::new();
    for &format in Format::value_variants() {
        if !format.takes(book.code().alphabet()) {
            continue;
        }
        let extension = format.extension();
        match Export::new(book).write(format) {
            Ok(file) => {
                save(&folder.join(export_name(format)), file.value)?;
                notes.extend(
                    file.notes
                        .iter()
                        .map(|note| format!("best.{extension}: {note}\n")),
                );
            }
            Err(error) => notes += &format!("best.{extension} is not written: {}\n", error.cause()),
        }
    }
    if notes.is_empty() {
        Ok(())
    } else {
        save(&folder.join(NOTES), notes)
    }
}

/// A name as one harmless component of a path.
pub(super) fn folder_name(name: &str) -> String {
    let harmless = |c: char| {
        if c.is_alphanumeric() || c == '_' {
            c
        } else {
            '-'
        }
    };
    let kept: String = name.chars().take(60).map(harmless).collect();
    let kept = kept.trim_matches('-');
    if kept.is_empty() { "search" } else { kept }.to_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_cannot_leave_its_folder() {
        assert_eq!(
            ["../../x y", "//", "né_1"].map(super::folder_name),
            ["x-y", "search", "né_1"]
        );
    }
}

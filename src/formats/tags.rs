//! Lists of DNA words as sequencing tools keep them: FASTA, and the tag lists of edittag.

use std::fmt::Write;

use super::assemble::{self, Cell, too_many_words};
use super::text::uncommented;
use super::values::joined;
use super::{Codebook, Noted};
use crate::code::{Constituent, MAX_ORDER, MAX_Q, MAX_WORDS, TvbCode};
use crate::distance::{Spectrum, SpectrumKind};
use crate::error::{Error, Result, check_range, quoted};

fn min_distance(constituent: &Constituent) -> usize {
    Spectrum::of(constituent, SpectrumKind::Pairs).min_distance()
}

/// One record for each word, named after its constituent and symbol, as in `>C0_5`.
pub(super) fn write_fasta(code: &TvbCode) -> String {
    let mut text = String::new();
    for (index, constituent) in code.constituents().iter().enumerate() {
        constituent
            .words()
            .iter()
            .enumerate()
            .for_each(|(symbol, word)| _ = writeln!(text, ">C{index}_{symbol}\n{word}"));
    }
    text
}

/// One section for each constituent, as in `[6nt ed3]`, or `[6nt ed3 C0]` if there are several.
pub(super) fn write_edittag(code: &TvbCode) -> String {
    let section = |(index, constituent): (usize, &Constituent)| {
        let label = if code.order() > 1 {
            format!(" C{index}")
        } else {
            String::new()
        };
        let tags = constituent
            .words()
            .iter()
            .enumerate()
            .map(|(symbol, word)| format!("Tag{symbol}:{word}\n"));
        format!(
            "[{}nt ed{}{label}]\n{}",
            code.n(),
            min_distance(constituent),
            tags.collect::<String>()
        )
    };
    code.constituents()
        .iter()
        .enumerate()
        .map(section)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The lines that hold something, without the quotes and empty cells that a spreadsheet adds.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let trimmed = uncommented(text).map(|(number, line)| {
        (
            number,
            line.trim_end_matches([',', ';']).trim_matches('"').trim(),
        )
    });
    trimmed.filter(|(_, line)| !line.is_empty() && !line.starts_with(';'))
}

pub(super) fn is_fasta(text: &str) -> bool {
    lines(text)
        .next()
        .is_some_and(|(_, line)| line.starts_with('>'))
}

pub(super) fn is_edittag(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line);
    lines.next().and_then(section_name).is_some()
        && lines.next().is_some_and(|tag| tag.contains([':', '=']))
}

/// Reads FASTA. With `one_list`, names such as `C1_0` do not part the words into constituents.
pub(super) fn read_fasta(text: &str, one_list: bool) -> Result<Noted<TvbCode>> {
    let mut records: Vec<(Option<usize>, Cell)> = Vec::new();
    for (number, line) in lines(text) {
        if let Some(header) = line.strip_prefix('>') {
            let label = || {
                header
                    .trim()
                    .strip_prefix(['C', 'c'])?
                    .split_once('_')?
                    .0
                    .parse()
                    .ok()
            };
            records.push((label(), (number, String::new())));
        } else if let Some((_, (first, word))) = records.last_mut() {
            *first = if word.is_empty() { number } else { *first };
            word.extend(line.split_whitespace());
        }
        if records.len() > MAX_WORDS {
            return Err(too_many_words().at_line(number));
        }
    }
    // Other tools' names may look like labels by chance, so only ours split the list.
    let lists = records.chunk_by(|a, b| a.0 == b.0);
    let labelled = lists
        .clone()
        .enumerate()
        .all(|(index, list)| list[0].0 == Some(index) && list.len() > 1);
    let cells = |list: &[(Option<usize>, Cell)]| {
        list.iter()
            .map(|(_, cell)| cell.clone())
            .collect::<Vec<_>>()
    };
    code(if labelled && !one_list {
        lists.map(cells).collect()
    } else {
        vec![cells(&records)]
    })
}

fn code(mut lists: Vec<Vec<Cell>>) -> Result<Noted<TvbCode>> {
    let notes = Vec::from_iter(assemble::uracil_as_thymine(&mut lists));
    Ok(Noted {
        value: assemble::code(&lists)?,
        notes,
    })
}

fn section_name(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.strip_suffix(']')?.trim())
}

/// A section of a tag list.
struct Section<'a> {
    line: usize,
    title: &'a str,
    tags: Vec<Cell>,
}

/// Which sections of a tag list to read.
#[derive(Debug, Clone, Copy)]
pub(super) enum Sections<'a> {
    /// The one with this title. The others are not looked into.
    Named(&'a str),
    /// Each as a codebook, unless they are labelled as constituents.
    All,
    /// As `All`, but several codebooks are refused before they are read.
    Only,
}

/// Reads a tag list. With `one_list`, the sections that are read make one constituent.
pub(super) fn read_edittag(
    text: &str,
    name: &str,
    which: Sections,
    one_list: bool,
) -> Result<Noted<Vec<Codebook>>> {
    let titles: Vec<&str> = lines(text)
        .filter_map(|(_, line)| section_name(line))
        .take(MAX_ORDER + 1)
        .collect();
    check_range("the number of sections", titles.len(), 1..=MAX_ORDER)?;
    let labelled = titles
        .iter()
        .enumerate()
        .all(|(index, title)| title.to_uppercase().ends_with(&format!(" C{index}")));
    let choose = || {
        format!(
            "choose one with --section: {}",
            joined(titles.iter().take(40).map(|title| quoted(title)), ", ")
        )
    };
    let plain = |title: &str| {
        title
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let wanted = match which {
        Sections::Named(wanted) => {
            let found = titles
                .iter()
                .position(|title| plain(title) == plain(wanted));
            Some(found.ok_or_else(|| {
                Error::input(format!("there is no section {}", quoted(wanted)), choose())
            })?)
        }
        Sections::Only if titles.len() > 1 && !labelled && !one_list => {
            return Err(Error::input(
                format!("the file has {} sections", titles.len()),
                choose(),
            ));
        }
        _ => None,
    };
    let sections = sections(text, wanted)?;
    let mut books = Noted::plain(Vec::new());
    if wanted.is_none() && (labelled || one_list && titles.len() > 1) {
        let lists: Vec<_> = sections
            .iter()
            .map(|section| section.tags.clone())
            .collect();
        let Noted { value, notes } = code(if one_list {
            vec![lists.concat()]
        } else {
            lists
        })?;
        books.notes = notes;
        if !one_list {
            books.notes.extend(
                sections
                    .iter()
                    .zip(value.constituents())
                    .filter_map(overstated),
            );
        }
        books.value.push(Codebook::new(name, value));
        return Ok(books);
    }
    for section in &sections {
        let Noted { value, notes } = code(vec![section.tags.clone()]).map_err(|error| {
            let others = if sections.len() > 1 {
                format!("; or {}", choose())
            } else {
                String::new()
            };
            let whole = Error::new(
                error.kind(),
                error.cause(),
                format!("{}{others}", error.fix()),
            );
            whole
                .at_line(error.line().unwrap_or(section.line))
                .about(quoted(section.title))
        })?;
        books.notes.extend(notes);
        books.value.push(Codebook::new(section.title, value));
    }
    // Distances come last, as they take time that a later refusal would waste.
    let constituents = books
        .value
        .iter()
        .flat_map(|book| book.code().constituents());
    books
        .notes
        .extend(sections.iter().zip(constituents).filter_map(overstated));
    Ok(books)
}

/// The sections with their tags, or only the one at the place `wanted`.
fn sections(text: &str, wanted: Option<usize>) -> Result<Vec<Section<'_>>> {
    let mut sections = Vec::new();
    let mut met = 0;
    let mut is_wanted = false;
    let mut words = 0;
    for (number, line) in lines(text) {
        if let Some(title) = section_name(line) {
            is_wanted = wanted.is_none_or(|wanted| wanted == met);
            met += 1;
            if is_wanted {
                sections.push(Section {
                    line: number,
                    title,
                    tags: Vec::new(),
                });
            }
        } else if let Some(section) = sections.last_mut().filter(|_| is_wanted) {
            let Some((_, word)) = line.rsplit_once([':', '=']) else {
                return Err(Error::input(
                    format!("{} is not a tag", quoted(line)),
                    "write it as Tag0:ACGT",
                )
                .at_line(number));
            };
            words += 1;
            if words > MAX_WORDS {
                return Err(too_many_words().at_line(number));
            }
            section.tags.push((number, word.trim().to_owned()));
        }
    }
    Ok(sections)
}

/// A note if the words are closer than the section's title says, as `ed3` does.
fn overstated((section, constituent): (&Section, &Constituent)) -> Option<String> {
    let stated = |part: &str| {
        part.to_lowercase()
            .strip_prefix("ed")?
            .parse::<usize>()
            .ok()
    };
    // Distinct words are always 1 apart. Comparing all pairs of a long list is left to the commands that report it.
    let stated = section
        .title
        .split_whitespace()
        .find_map(stated)
        .filter(|&stated| stated > 1)?;
    let actual = (constituent.q() <= MAX_Q).then(|| min_distance(constituent))?;
    (actual < stated).then(|| {
        format!(
            "section {} has minimum distance {actual}, less than it states",
            quoted(section.title)
        )
    })
}

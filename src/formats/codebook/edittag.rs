//! The tag lists of edittag: sections such as `[6nt ed3]`, with a line such as `Tag0:ACGTAC` for each word.

use std::ops::Range;

use super::{Choices, Codebook, Driver, Holds, Incoming, Outgoing, Written, assemble};
use crate::code::{Constituent, MAX_ORDER, MAX_Q};
use crate::distance::{Spectrum, SpectrumKind};
use crate::error::{Result, check_range, quoted, refuse};
use crate::formats::file::{filled, refuse_at, with_advice};
use crate::formats::values::joined;
use crate::key::Key;

pub(super) const DRIVER: Driver = Driver {
    extension: "tags",
    holds: Holds::DnaWords("a tag list"),
    choices: Choices::Section,
    claims,
    read,
    write,
};

/// One section for each constituent, labelled as in `[6nt ed3 C0]` if there are several.
fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let mut sections = Vec::new();
    for (index, constituent) in file.code.constituents().iter().enumerate() {
        let mut text = format!("[{}nt ed{}", constituent.n(), min_distance(constituent));
        if file.code.order() > 1 {
            text += &format!(" C{index}");
        }
        text += "]\n";
        for (symbol, word) in constituent.words().iter().enumerate() {
            text += &format!("Tag{symbol}:{word}\n");
        }
        sections.push(text);
    }
    Ok(sections.join("\n").into())
}

fn claims(file: &Incoming) -> bool {
    let mut lines = filled(file.text).map(|(_, line)| line);
    lines.next().and_then(title).is_some()
        && lines.next().is_some_and(|tag| tag.contains([':', '=']))
}

fn title(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.strip_suffix(']')?.trim())
}

/// Reads the section that is named, or else all: as one code if they are labelled as its
/// constituents or are to be one list, and otherwise as a codebook each.
fn read(file: &mut Incoming) -> Result<Vec<Codebook>> {
    let titles: Vec<&str> = filled(file.text)
        .filter_map(|(_, line)| title(line))
        .take(MAX_ORDER + 1)
        .collect();
    check_range("the number of sections", titles.len(), 1..=MAX_ORDER)?;
    let shown = joined(titles.iter().take(40).map(|title| quoted(title)), ", ");
    let choose = format!("choose one with {}: {shown}", Key("section"));
    let one_list = file.import.one_list;
    let is_labelled = (0..titles.len()).all(|index| {
        titles[index]
            .to_uppercase()
            .ends_with(&format!(" C{index}"))
    });
    let is_one_code =
        file.import.section.is_none() && (is_labelled || one_list && titles.len() > 1);
    let mut wanted = 0..titles.len();
    if let Some(name) = &file.import.section {
        let plain = |title: &str| {
            title
                .to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let Some(index) = titles.iter().position(|title| plain(title) == plain(name)) else {
            return refuse(format!("there is no section {}", quoted(name)), choose);
        };
        wanted = index..index + 1;
    } else if titles.len() > 1 && !is_one_code && !file.several {
        return refuse(format!("the file has {} sections", titles.len()), choose);
    }

    let (title_lines, lists) = sections(file.text, &wanted)?;
    let mut books = Vec::new();
    if is_one_code {
        let lists = if one_list {
            vec![lists.concat()]
        } else {
            lists
        };
        books.push(Codebook::new(
            file.name,
            assemble::code_with_uracil(lists, &mut file.notes)?,
        ));
    } else {
        let advice = if wanted.len() > 1 {
            format!("; or {choose}")
        } else {
            String::new()
        };
        for (index, list) in wanted.clone().zip(lists) {
            let code =
                assemble::code_with_uracil(vec![list], &mut file.notes).map_err(|error| {
                    with_advice(&error, &advice)
                        .at_line(title_lines[index])
                        .about(quoted(titles[index]))
                })?;
            books.push(Codebook::new(titles[index], code));
        }
    }
    // Distances come last, as they take time that a later refusal would waste.
    if !(is_one_code && one_list) {
        let constituents = books.iter().flat_map(|book| book.code().constituents());
        file.notes.extend(
            titles[wanted]
                .iter()
                .zip(constituents)
                .filter_map(|(title, words)| overstated(title, words)),
        );
    }
    Ok(books)
}

/// The line of every title, and the tags of the `wanted` sections. The others are not looked into.
fn sections(text: &str, wanted: &Range<usize>) -> Result<(Vec<usize>, Vec<Vec<Written>>)> {
    let mut title_lines = Vec::new();
    let mut lists = vec![Vec::new(); wanted.len()];
    let mut count = 0;
    for (line, text) in filled(text) {
        if title(text).is_some() {
            title_lines.push(line);
        } else if let Some(list) = lists.get_mut(title_lines.len().wrapping_sub(wanted.start + 1)) {
            let Some((_, word)) = text.rsplit_once([':', '=']) else {
                return refuse_at(
                    line,
                    format!("{} is not a tag", quoted(text)),
                    "write it as Tag0:ACGT",
                );
            };
            count += 1;
            assemble::check_count(count, line)?;
            list.push(Written {
                line,
                text: word.trim().to_owned(),
            });
        }
    }
    Ok((title_lines, lists))
}

fn min_distance(constituent: &Constituent) -> usize {
    Spectrum::of(constituent, SpectrumKind::Pairs).min_distance()
}

/// A note if the words are closer than the section's title says, as `ed3` does.
fn overstated(title: &str, constituent: &Constituent) -> Option<String> {
    let stated: usize = title
        .to_lowercase()
        .split_whitespace()
        .find_map(|part| part.strip_prefix("ed")?.parse().ok())?;
    // Distinct words are always 1 apart. Comparing all pairs of a long list is left to the commands that report it.
    if stated < 2 || constituent.q() > MAX_Q {
        return None;
    }
    let actual = min_distance(constituent);
    (actual < stated).then(|| {
        format!(
            "section {} has minimum distance {actual}, less than it states",
            quoted(title)
        )
    })
}

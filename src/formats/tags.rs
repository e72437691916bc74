//! Lists of DNA words as sequencing tools keep them: FASTA, and the tag lists of edittag.

use std::fmt::Write;

use super::assemble::{self, Cell, too_many_words};
use super::text::uncommented;
use super::{Codebook, Noted};
use crate::code::{Constituent, MAX_ORDER, MAX_WORDS, TvbCode};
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
        let label = if code.order() > 1 { format!(" C{index}") } else { String::new() };
        let tags = constituent.words().iter().enumerate().map(|(symbol, word)| format!("Tag{symbol}:{word}\n"));
        format!("[{}nt ed{}{label}]\n{}", code.n(), min_distance(constituent), tags.collect::<String>())
    };
    code.constituents().iter().enumerate().map(section).collect::<Vec<_>>().join("\n")
}

/// The lines that hold something, without the quotes and empty cells that a spreadsheet adds.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let trimmed =
        uncommented(text).map(|(number, line)| (number, line.trim_end_matches([',', ';']).trim_matches('"').trim()));
    trimmed.filter(|(_, line)| !line.is_empty() && !line.starts_with(';'))
}

/// Reads `text` if it is in either format. Each section of a tag list is a codebook, unless the
/// sections are labelled as constituents.
pub(super) fn read(text: &str, name: &str) -> Option<Result<Noted<Vec<Codebook>>>> {
    let mut first = lines(text).map(|(_, line)| line);
    match (first.next()?, first.next().unwrap_or_default()) {
        (header, _) if header.starts_with('>') => {
            Some(read_fasta(text).map(|code| Noted::plain(vec![Codebook::new(name, code)])))
        }
        (header, tag) if section_name(header).is_some() && tag.contains([':', '=']) => Some(read_edittag(text, name)),
        _ => None,
    }
}

fn read_fasta(text: &str) -> Result<TvbCode> {
    let mut records: Vec<(Option<usize>, Cell)> = Vec::new();
    for (number, line) in lines(text) {
        if let Some(header) = line.strip_prefix('>') {
            let label = || header.trim().strip_prefix(['C', 'c'])?.split_once('_')?.0.parse().ok();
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
    let labelled = lists.clone().enumerate().all(|(index, list)| list[0].0 == Some(index) && list.len() > 1);
    let cells = |list: &[(Option<usize>, Cell)]| list.iter().map(|(_, cell)| cell.clone()).collect::<Vec<_>>();
    assemble::code(&if labelled { lists.map(cells).collect() } else { vec![cells(&records)] })
}

fn section_name(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.strip_suffix(']')?.trim())
}

fn read_edittag(text: &str, name: &str) -> Result<Noted<Vec<Codebook>>> {
    let (mut titles, mut lists, mut words) = (Vec::new(), Vec::<Vec<Cell>>::new(), 0);
    for (number, line) in lines(text) {
        match (section_name(line), line.rsplit_once([':', '=']), lists.last_mut()) {
            (Some(title), ..) => {
                titles.push((number, title));
                lists.push(Vec::new());
                check_range("the number of sections", lists.len(), 1..=MAX_ORDER)
                    .map_err(|error| error.at_line(number))?;
            }
            (_, Some((_, word)), Some(list)) if words < MAX_WORDS => {
                list.push((number, word.trim().to_owned()));
                words += 1;
            }
            (_, Some(_), _) => return Err(too_many_words().at_line(number)),
            _ => {
                return Err(
                    Error::input(format!("{} is not a tag", quoted(line)), "write it as Tag0:ACGT").at_line(number)
                );
            }
        }
    }
    let labelled =
        titles.iter().enumerate().all(|(index, (_, title))| title.to_uppercase().ends_with(&format!(" C{index}")));
    let books = if labelled {
        vec![Codebook::new(name, assemble::code(&lists)?)]
    } else {
        let book = |(&(number, title), list): (&(usize, &str), &[Vec<Cell>])| {
            let code = assemble::code(list).map_err(|error| error.at_line(number).about(quoted(title)))?;
            Ok(Codebook::new(title, code))
        };
        titles.iter().zip(lists.chunks(1)).map(book).collect::<Result<_>>()?
    };
    let overstated = |(&(_, title), constituent): (&(usize, &str), &Constituent)| {
        let stated: usize =
            title.split_whitespace().find_map(|part| part.to_lowercase().strip_prefix("ed")?.parse().ok())?;
        let actual = min_distance(constituent);
        (actual < stated)
            .then(|| format!("section {} has minimum distance {actual}, less than it states", quoted(title)))
    };
    let notes =
        titles.iter().zip(books.iter().flat_map(|book| book.code().constituents())).filter_map(overstated).collect();
    Ok(Noted { value: books, notes })
}

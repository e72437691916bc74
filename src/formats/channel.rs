//! The channel file, version 1: YAML with the textbook model, and the tables of one with memory.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::keyed::{Keyed, Step, to_yaml};
use super::text::one_line;
use super::values::joined;
use crate::channel::{Channel, ChannelModel, Contexts, ErrorTable, LetterEvent, MemoryChannel};
use crate::code::Alphabet;
use crate::error::{Error, Result, check_range, quoted, refuse};

const VERSION: u32 = 1;

const HEADING: &str = "\
# tvbforge channel. pi, pd and ps are the textbook model, which holds if there are no tables.
";

const TABLES_HEADING: &str = "\
# Each table has the latest letters sent, of which the last meets the channel; the probabilities of
# [substitution, deletion, insertion] after a match, a substitution, a deletion and an insertion; that
# of each letter as the substitute; and that of each as an inserted one. Tables of fewer letters than
# the context are for the start of a strand.
tables:
";

/// A distribution is scaled to sum to 1 if it is no farther off than this.
const ROUNDING: f64 = 0.01;

/// No run of insertions may be all but endless.
const MOST_INSERTION: f64 = 0.999;

const MAX_NAME_CHARS: usize = 200;

/// What a channel file holds.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ChannelFile {
    pub name: String,
    pub note: Option<String>,
    /// A textbook channel may leave it open.
    pub alphabet: Option<Alphabet>,
    pub independent: Channel,
    pub model: ChannelModel,
}

type Errors = [f64; 3];
type TableRow = (String, Errors, Errors, Errors, Errors, Vec<f64>, Vec<f64>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a channel's keys")]
struct ChannelKeys {
    version: Option<u32>,
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    alphabet: Option<Alphabet>,
    pi: Option<f64>,
    pd: Option<f64>,
    ps: Option<f64>,
    context: Option<usize>,
    #[serde(default, skip_serializing)]
    tables: Vec<TableRow>,
}

impl ChannelFile {
    /// `name` is for a file that has none.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let yaml = Keyed::Yaml(text);
        let at_key = |key| move |error: Error| error.at_line(yaml.line_of(&[Step::Key(key)]));
        yaml.check_version(VERSION)?;
        let keys: ChannelKeys = yaml.parse()?;
        let name = shown_name(keys.name.as_deref().unwrap_or(name));
        let context = keys.context.unwrap_or(0);
        let given = [keys.pi, keys.pd, keys.ps];
        if context == 0 && given == [None; 3] {
            return refuse(
                "the file gives no channel",
                "add pi, pd and ps, or write one with `tvbforge fit`",
            );
        }
        let [pi, pd, ps] = given.map(|p| p.unwrap_or(0.0));
        Channel::new(pi, 0.0, 0.0).map_err(at_key("pi"))?;
        Channel::new(pi, pd, 0.0).map_err(at_key("pd"))?;
        let independent = Channel::new(pi, pd, ps).map_err(at_key("ps"))?;
        let model = match (keys.alphabet, context) {
            (_, 0) if keys.tables.is_empty() => independent.into(),
            (Some(alphabet), length) => {
                check_range("context", length, 1..=Contexts::MOST_BITS / alphabet.bits())
                    .map_err(at_key("context"))?;
                let contexts = Contexts { alphabet, length };
                let tables =
                    read_tables(&keys.tables, contexts, yaml).map_err(at_key("context"))?;
                ChannelModel::Memory(MemoryChannel::new(&name, contexts, tables)?)
            }
            (None, _) => {
                return refuse(
                    "the file has tables but no alphabet",
                    "add `alphabet: dna` or `alphabet: binary`",
                );
            }
        };
        Ok(Self {
            name,
            note: keys.note,
            alphabet: keys.alphabet,
            independent,
            model,
        })
    }

    pub fn write(&self) -> Result<String> {
        let memory = self.model.memory();
        let keys = ChannelKeys {
            version: Some(VERSION),
            name: Some(self.name.clone()),
            note: self.note.clone(),
            alphabet: self.alphabet,
            pi: Some(rounded(self.independent.pi())),
            pd: Some(rounded(self.independent.pd())),
            ps: Some(rounded(self.independent.ps())),
            context: Some(memory.map_or(0, MemoryChannel::context)),
            tables: Vec::new(),
        };
        let mut text = format!("{HEADING}{}", to_yaml(&keys)?);
        if let Some(channel) = memory {
            text += TABLES_HEADING;
            for (context, table) in channel.tables().iter().enumerate() {
                let size = channel.alphabet().size();
                let errors = table.events.iter().map(|events| &events[1..]);
                let lists = errors.chain([&table.substitutes[..size], &table.inserted[..size]]);
                let list =
                    |list: &[f64]| format!("[{}]", joined(list.iter().map(|&p| decimal(p)), ", "));
                let letters = spelt(channel.contexts(), context);
                _ = writeln!(
                    text,
                    "  - [\"{letters}\", {}]",
                    joined(lists.map(list), ", ")
                );
            }
        }
        Ok(text)
    }
}

/// A name as tables can show it.
pub(crate) fn shown_name(name: &str) -> String {
    let name: String = one_line(name).trim().chars().take(MAX_NAME_CHARS).collect();
    if name.is_empty() {
        "channel".to_owned()
    } else {
        name
    }
}

/// To four digits.
fn rounded(p: f64) -> f64 {
    format!("{p:.3e}").parse().unwrap_or(p)
}

/// As readers of YAML 1.1 take a number too.
fn decimal(p: f64) -> String {
    if p > 0.0 && p < 1e-5 {
        format!("{p:.3e}")
    } else {
        rounded(p).to_string()
    }
}

fn spelt(contexts: Contexts, context: usize) -> String {
    let sign = |letter: u8| char::from(contexts.alphabet.signs()[usize::from(letter)]);
    contexts.letters(context).into_iter().map(sign).collect()
}

fn read_tables(rows: &[TableRow], contexts: Contexts, yaml: Keyed) -> Result<Vec<ErrorTable>> {
    let mut tables = vec![None; contexts.count()];
    for (index, row) in rows.iter().enumerate() {
        let at_row = |error: Error| {
            let line = yaml.line_of(&[Step::Key("tables"), Step::Index(index)]);
            error
                .about(format!("table {}", quoted(&row.0)))
                .at_line(line)
        };
        let (context, table) = read_table(row, contexts).map_err(at_row)?;
        if tables[context].replace(table).is_some() {
            return Err(at_row(Error::input(
                "it is given twice",
                "give each table once",
            )));
        }
    }
    let table = |(context, table): (usize, Option<ErrorTable>)| {
        table.ok_or_else(|| {
            let fix = format!(
                "give one for every run of 1 to {} letters, or get a complete copy of the file",
                contexts.length
            );
            Error::input(
                format!("there is no table for {}", spelt(contexts, context)),
                fix,
            )
        })
    };
    tables.into_iter().enumerate().map(table).collect()
}

fn read_table(row: &TableRow, contexts: Contexts) -> Result<(usize, ErrorTable)> {
    let (
        signs,
        after_match,
        after_substitution,
        after_deletion,
        after_insertion,
        substitutes,
        inserted,
    ) = row;
    let alphabet = contexts.alphabet;
    let letter = |sign| {
        Alphabet::of_sign(sign)
            .filter(|own| own.0 == alphabet)
            .map(|own| own.1)
    };
    let letters: Option<Vec<u8>> = signs.bytes().map(letter).collect();
    let letters = letters
        .filter(|letters| letters.len() <= contexts.length)
        .unwrap_or_default();
    let Some((context, &sent)) = contexts.along(&letters).zip(&letters).last() else {
        return refuse(
            "this is no context",
            format!("give 1 to {} {alphabet} letters", contexts.length),
        );
    };
    let mut table = ErrorTable {
        substitutes: distribution(substitutes, alphabet)?,
        inserted: distribution(inserted, alphabet)?,
        ..ErrorTable::default()
    };
    if table.substitutes[usize::from(sent)] > 0.0 {
        return refuse(
            "a letter is its own substitute",
            "give it a probability of 0",
        );
    }
    let errors = [
        after_match,
        after_substitution,
        after_deletion,
        after_insertion,
    ];
    for (before, &[substitution, deletion, insertion]) in LetterEvent::ALL.into_iter().zip(errors) {
        let events = [
            1.0 - (substitution + deletion + insertion),
            substitution,
            deletion,
            insertion,
        ];
        let are_probabilities = events[1..].iter().all(|&p| p >= 0.0) && events[0] >= -ROUNDING;
        if !are_probabilities || insertion > MOST_INSERTION {
            let fix = format!(
                "give probabilities that sum to at most 1, with an insertion at most {MOST_INSERTION}"
            );
            return refuse("its errors are out of range", fix);
        }
        let total = 1.0 - events[0].min(0.0);
        table.events[before as usize] = events.map(|p| p.max(0.0) / total);
    }
    Ok((context, table))
}

fn distribution(weights: &[f64], alphabet: Alphabet) -> Result<[f64; 4]> {
    let total: f64 = weights.iter().sum();
    let is_whole = (total - 1.0).abs() <= ROUNDING;
    if weights.len() != alphabet.size() || !is_whole || weights.iter().any(|&weight| weight < 0.0) {
        let fix = format!("give {} probabilities that sum to 1", alphabet.size());
        return refuse("a list is no distribution over the letters", fix);
    }
    Ok(std::array::from_fn(|letter| {
        weights.get(letter).map_or(0.0, |weight| weight / total)
    }))
}

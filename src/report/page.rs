//! Pages that need no network and run no script. Each opens with one sentence and one figure.

use askama::Template;

use super::Table;
use super::answer::Answer;
use super::plot::{Plot, svg};
use crate::error::{Result, unwritable};

/// How a page starts.
pub(super) const SIGNATURE: &str = "<!DOCTYPE html>\n<!-- A report of tvbforge -->";

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Template)]
#[template(path = "page.html")]
pub(super) struct Page {
    pub title: String,
    pub answer: Answer,
    /// The SVG of the one figure.
    pub figure: Option<String>,
    pub warnings: Vec<String>,
    /// How to read the figure.
    pub notes: Vec<String>,
    /// All the rest, folded away.
    pub sections: Vec<Section>,
}

impl Page {
    pub fn new(title: impl ToString, answer: Answer, figure: Option<&Plot>) -> Result<Self> {
        Ok(Self {
            title: title.to_string(),
            answer,
            figure: figure.map(svg::draw).transpose()?,
            warnings: Vec::new(),
            notes: Vec::new(),
            sections: Vec::new(),
        })
    }

    pub fn add(&mut self, title: impl ToString, blocks: Vec<Block>) {
        self.sections.push(Section {
            title: title.to_string(),
            blocks,
        });
    }

    /// The page, which ends with the `command` that made it.
    pub fn html(mut self, command: &str) -> Result<String> {
        self.add("To reproduce", vec![Block::Command(command.to_owned())]);
        self.render().map_err(|error| unwritable(&error))
    }
}

pub(super) struct Section {
    title: String,
    blocks: Vec<Block>,
}

pub(super) enum Block {
    Heading(String),
    Text(String),
    Note(String),
    Command(String),
    /// The SVG of each.
    Pictures(Vec<String>),
    Numbers(Table),
    Words(Table),
}

impl Block {
    pub fn plots<'a>(plots: impl IntoIterator<Item = &'a Plot>) -> Result<Self> {
        plots
            .into_iter()
            .map(svg::draw)
            .collect::<Result<_>>()
            .map(Self::Pictures)
    }
}

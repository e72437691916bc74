//! Tables to `\input` into a paper. They need no package.

use super::listing::{SourceListing, banner, has_banner, parse, read};
use crate::code::Watermark;
use crate::error::Result;
use crate::formats::codebook::{Choices, Driver, Holds, Outgoing};
use crate::formats::tex::tex_of;

const LANGUAGE: &str = "LaTeX";

pub(crate) const LATEX: Driver = Driver {
    extension: "tex",
    holds: Holds::Words("a LaTeX table"),
    choices: Choices::None,
    claims: |file| has_banner(file, LANGUAGE),
    read: |file| read(file, take_line),
    write,
};

/// What fits on a page of the `article` class, in rows and in characters.
const ROWS: usize = 40;
const WIDTH: usize = 56;

const END: &str = "% End of the codebook.";

fn write(file: &mut Outgoing) -> Result<Vec<u8>> {
    let code = file.code;
    let mut blocks = Vec::new();
    let across = WIDTH / (code.n().max(4) + 3);
    for (page, columns) in code.constituents().chunks(across).enumerate() {
        for top in (0..code.q()).step_by(ROWS) {
            let mut block = format!(
                "\\begin{{tabular}}{{r{}}}\n\\hline\nSymbol",
                "c".repeat(columns.len())
            );
            for column in 0..columns.len() {
                block += &format!(" & $C_{{{}}}$", page * across + column);
            }
            block += " \\\\\n\\hline\n";
            for symbol in (top..code.q()).take(ROWS) {
                block += &symbol.to_string();
                for constituent in columns {
                    block += &format!(" & {}", constituent.words()[symbol]);
                }
                block += " \\\\\n";
            }
            blocks.push(block + "\\hline\n\\end{tabular}\n");
        }
    }
    let name = tex_of(file.book.name());
    let mut caption = format!("{name}: a ${code}$ TVB code");
    if code.order() > 1 {
        caption += &format!(", {} sequence", code.sequence());
    }
    if *code.watermark() != Watermark::None {
        caption += ", with a watermark";
    }
    let body = match &blocks[..] {
        [block] => format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{caption}}}\n{block}\\end{{table}}\n"
        ),
        // LaTeX can hold back only so many floats.
        _ => format!(
            "\\noindent {caption}\\nopagebreak\n\\begin{{center}}\n{}\\end{{center}}\n",
            blocks.join("\\end{center}\n\\begin{center}\n")
        ),
    };
    Ok(format!("% {}\n{body}{END}\n", banner(LANGUAGE)).into())
}

fn take_line(listing: &mut SourceListing, line: &str) -> Result<()> {
    listing.complete |= line == END;
    let row = line.strip_suffix("\\\\").unwrap_or_default();
    if let Some(headings) = row.strip_prefix("Symbol & $C_{")
        && let Some((first, _)) = headings.split_once('}')
    {
        listing.current = parse(first)?;
    } else {
        for (column, word) in row.split('&').skip(1).enumerate() {
            listing.push(
                listing.current.saturating_add(column),
                word.trim().to_owned(),
            )?;
        }
    }
    Ok(())
}

//! Tables to `\input` into a paper. They need no package.

use std::fmt::Write;

use super::{Parts, banner, parse};
use crate::code::Watermark;
use crate::error::Result;
use crate::formats::Codebook;
use crate::formats::values::joined;

/// What fits on a page of the `article` class, in rows and in characters.
const ROWS: usize = 40;
const WIDTH: usize = 56;

const END: &str = "% End of the codebook.";

pub(in crate::formats) fn write(book: &Codebook) -> String {
    let code = book.code();
    let numbers = |count: usize| (0..count).collect::<Vec<_>>();
    let mut blocks = Vec::new();
    for columns in numbers(code.order()).chunks(WIDTH / (code.n().max(4) + 3)) {
        for symbols in numbers(code.q()).chunks(ROWS) {
            let header = joined(
                columns.iter().map(|index| format!("$C_{{{index}}}$")),
                " & ",
            );
            let layout = "c".repeat(columns.len());
            let mut block = format!(
                "\\begin{{tabular}}{{r{layout}}}\n\\hline\nSymbol & {header} \\\\\n\\hline\n"
            );
            for &symbol in symbols {
                let words = columns
                    .iter()
                    .map(|&index| code.constituents()[index].words()[symbol]);
                let _ = writeln!(block, "{symbol} & {} \\\\", joined(words, " & "));
            }
            blocks.push(block + "\\hline\n\\end{tabular}\n");
        }
    }
    let sequence = if code.order() > 1 {
        format!(", {} sequence", code.sequence())
    } else {
        String::new()
    };
    let watermark = if *code.watermark() == Watermark::None {
        ""
    } else {
        ", with a watermark"
    };
    let caption = format!(
        "{}: a ${code}$ TVB code{sequence}{watermark}",
        escaped(book.name())
    );
    let body = match &blocks[..] {
        [block] => format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{caption}}}\n{block}\\end{{table}}\n"
        ),
        // LaTeX can hold back only so many floats.
        _ => {
            let centred = blocks
                .iter()
                .map(|block| format!("\\begin{{center}}\n{block}\\end{{center}}\n"));
            format!(
                "\\noindent {caption}\\nopagebreak\n{}",
                centred.collect::<String>()
            )
        }
    };
    format!("% {}\n{body}{END}\n", banner("LaTeX"))
}

/// Text that prints as it is. A character that LaTeX may have no glyph for shows as its code point.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '^' | '~' | '"' | '`' => format!("\\texttt{{\\symbol{{{}}}}}", u32::from(c)),
        '-' | '\'' => format!("{c}{{}}"),
        ' '..='~' | 'À'..='ÿ' if !"×÷ÐÞðþ".contains(c) => c.to_string(),
        _ => format!("[U+{:04X}]", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

pub(super) fn take_line(parts: &mut Parts, line: &str) -> Result<()> {
    parts.complete |= line == END;
    let Some(row) = line.strip_suffix("\\\\") else {
        return Ok(());
    };
    if let Some((first, _)) = row
        .strip_prefix("Symbol & $C_{")
        .and_then(|rest| rest.split_once('}'))
    {
        parts.current = parse(first)?;
        return Ok(());
    }
    let mut words = row.split('&').skip(1).enumerate();
    words.try_for_each(|(column, word)| {
        parts.push(parts.current.saturating_add(column), word.trim().to_owned())
    })
}

//! Text as LaTeX source.

/// What prints `text` as it is.
pub(crate) fn tex_of(text: &str) -> String {
    text.chars().map(escaped).collect()
}

/// What prints a character as it is. One that LaTeX may have no glyph for shows as its code point.
fn escaped(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '^' | '~' | '"' | '`' => format!("\\texttt{{\\symbol{{{}}}}}", u32::from(c)),
        '-' | '\'' => format!("{c}{{}}"),
        ' '..='~' | 'À'..='ÿ' if !"×÷ÐÞðþ".contains(c) => c.to_string(),
        _ => format!("[U+{:04X}]", u32::from(c)),
    }
}

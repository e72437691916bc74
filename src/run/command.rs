//! Command lines that can be pasted into a shell.

use crate::formats::text::one_line;

/// `tvbforge` and its arguments on one line, to be shown.
pub(crate) fn line<T: AsRef<str>>(arguments: impl IntoIterator<Item = T>) -> String {
    one_line(&format!("tvbforge {}", quoted_line(arguments)))
}

/// Words quoted so that a POSIX shell takes each one as it is.
pub(crate) fn quoted_line<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words
        .into_iter()
        .map(|word| quote(word.as_ref()))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The arguments of this process, without the given flags and their values.
pub(crate) fn own_arguments(without: &[&str]) -> Vec<String> {
    let mut arguments = std::env::args_os()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned());
    let mut kept = Vec::new();
    while let Some(argument) = arguments.next() {
        match argument.split_once('=') {
            None if argument == "--" => {
                kept.extend(std::iter::once(argument).chain(&mut arguments))
            }
            None if without.contains(&argument.as_str()) => drop(arguments.next()),
            Some((flag, _)) if without.contains(&flag) => {}
            _ => kept.push(argument),
        }
    }
    kept
}

fn quote(argument: &str) -> String {
    if !argument.is_empty()
        && argument
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_.,:/=+@".contains(c))
    {
        return argument.to_owned();
    }
    format!("'{}'", argument.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn shell_syntax_stays_text() {
        assert_eq!(
            super::line(["--p", "0.1,0.2", "it's $(x)", ""]),
            r"tvbforge --p 0.1,0.2 'it'\''s $(x)' ''"
        );
    }
}

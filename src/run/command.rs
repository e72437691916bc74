//! Command lines that can be pasted into a shell.

use crate::formats::text::one_line;

/// `tvbforge` and its arguments, quoted so that a POSIX shell takes each one as it is.
pub(crate) fn line<T: AsRef<str>>(arguments: impl IntoIterator<Item = T>) -> String {
    let words = arguments.into_iter().map(|argument| quote(&one_line(argument.as_ref())));
    std::iter::once("tvbforge".to_owned()).chain(words).collect::<Vec<_>>().join(" ")
}

/// The command line of this process.
pub(crate) fn own() -> String {
    line(std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()))
}

fn quote(argument: &str) -> String {
    if !argument.is_empty() && argument.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,:/=+@".contains(c)) {
        return argument.to_owned();
    }
    format!("'{}'", argument.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn shell_syntax_stays_text() {
        assert_eq!(super::line(["--p", "0.1,0.2", "it's $(x)", ""]), r"tvbforge --p 0.1,0.2 'it'\''s $(x)' ''");
    }
}

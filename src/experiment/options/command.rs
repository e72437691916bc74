//! Command lines that can be pasted into a shell.

use serde_json::Value;

use super::Options;
use crate::formats::text::one_line;
use crate::formats::values::joined;
use crate::key::Key;

impl Options {
    /// The flags that give these options.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        for (option, value) in self.saved() {
            if option.negated {
                if value == false {
                    arguments.push(Key(&format!("no_{}", option.key)).to_string());
                }
                continue;
            }
            let items = value
                .as_array()
                .map_or(std::slice::from_ref(&value), Vec::as_slice);
            let mut texts: Vec<String> = items.iter().map(unquoted).collect();
            if option.commas || !option.is_list {
                texts = vec![texts.join(",")];
            }
            let flag = Key(option.key);
            for text in texts {
                if option.bare.is_some() || text.starts_with('-') {
                    arguments.push(format!("{flag}={text}"));
                } else {
                    arguments.extend([flag.to_string(), text]);
                }
            }
        }
        arguments
    }
}

/// A value as a flag takes it.
pub(crate) fn unquoted(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// `tvbforge` and its arguments on one line, to be shown.
pub(crate) fn command_line(arguments: &[String]) -> String {
    one_line(&format!("tvbforge {}", quoted_line(arguments)))
}

/// Words quoted so that a POSIX shell takes each one as it is.
pub(crate) fn quoted_line(words: &[impl AsRef<str>]) -> String {
    joined(words.iter().map(|word| quote(word.as_ref())), " ")
}

/// Unlike `shlex`, this leaves `0.1,0.2` and `a=b` bare, as the commands in saved codebooks have them.
fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.,:/=+@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shell_syntax_stays_text() {
        assert_eq!(
            quoted_line(&["0.1,0.2", "it's $(x)", ""]),
            r"0.1,0.2 'it'\''s $(x)' ''"
        );
    }

    #[test]
    fn options_are_written_as_their_flags_take_them() {
        let options = Options {
            forbid: Some(vec!["GG".into(), "CC".into()]),
            start: Some(vec!["a".into(), "b".into()]),
            threads: Some(2),
            validate: Some(false),
            stream: Some(false),
            ebn0: Some(vec![-0.5, 1.0]),
            ..Options::default()
        };
        assert_eq!(
            options.arguments().join(" "),
            "--forbid GG,CC --start a --start b --no-validate --stream=false --ebn0=-0.5,1.0"
        );
    }
}

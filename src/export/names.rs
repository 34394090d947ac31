//! File names made from song text: safe on every system, and never the same twice.

use std::collections::HashSet;

use crate::input::plain_text;

/// Leaves room for a number and an extension within the usual limit of 255.
const MAX_NAME_BYTES: usize = 200;

/// One component of a path, whatever `text` holds.
pub fn safe_name(text: &str) -> String {
    let mut name = plain_text(text).replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "_");
    name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
    // A leading dot hides a file, and Windows drops trailing dots and spaces.
    match name.trim_matches(|character: char| character == '.' || character.is_whitespace()) {
        "" => "untitled".into(),
        name if is_windows_device(name) => format!("_{name}"),
        name => name.into(),
    }
}

/// A name that sorts by its number, which is the index plus one: "01 FM1".
pub fn numbered(index: usize, count: usize, text: &str) -> String {
    let digits = count.to_string().len().max(2);
    format!("{:0digits$} {}", index + 1, safe_name(text))
}

fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str())
        || port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}

/// The names given out in one folder. Letter case does not tell two apart, as on Windows and macOS.
#[derive(Default)]
pub struct UniqueNames(HashSet<String>);

impl UniqueNames {
    /// `stem` and `suffix`, with a number between them if that name is taken.
    pub fn claim(&mut self, stem: &str, suffix: &str) -> String {
        let mut name = format!("{stem}{suffix}");
        let mut number = 1;
        while !self.0.insert(name.to_uppercase()) {
            number += 1;
            name = format!("{stem} ({number}){suffix}");
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_path_or_a_device() {
        for (text, name) in [
            ("../../etc/passwd", "_.._etc_passwd"),
            ("C:\\a?", "C__a_"),
            ("..", "untitled"),
            ("nul", "_nul"),
            ("Com1 .txt", "_Com1 .txt"),
            ("console", "console"),
            ("\x1b[31m 曲. ", "曲"),
        ] {
            assert_eq!(safe_name(text), name);
        }
        assert_eq!(safe_name(&"曲".repeat(100)), "曲".repeat(66));
    }

    #[test]
    fn names_differ_in_more_than_case() {
        let mut names = UniqueNames::default();
        let claimed = ["a", "A", "a (2)"].map(|stem| names.claim(stem, ".wav"));
        assert_eq!(claimed, ["a.wav", "A (2).wav", "a (2) (2).wav"]);
    }
}

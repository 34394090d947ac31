//! Makes text from a file safe to show.

/// The most characters kept of one text, so that a hostile title cannot flood a terminal or a window.
const MAX_CHARACTERS: usize = 4096;

const ESCAPE: char = '\u{1b}';
const BELL: char = '\u{7}';
/// The one-character form of `ESC [`.
const CONTROL_SEQUENCE: char = '\u{9b}';

/// One line of plain text: no terminal escapes, control characters or changes of writing direction.
pub fn plain_text(text: &str) -> String {
    let mut plain = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(character) = rest.next().filter(|_| plain.len() < MAX_CHARACTERS) {
        if character == CONTROL_SEQUENCE || (character == ESCAPE && rest.next_if_eq(&'[').is_some()) {
            while rest.next_if(|parameter| (' '..='?').contains(parameter)).is_some() {}
            rest.next_if(|command| ('@'..='~').contains(command));
        } else if character == ESCAPE && rest.next_if_eq(&']').is_some() {
            while rest.next_if(|&inside| inside != BELL && inside != ESCAPE).is_some() {}
        } else if character == ESCAPE {
            rest.next_if_eq(&'\\');
        } else if matches!(character, '\t' | '\n' | '\u{2028}' | '\u{2029}') {
            plain.push(' ');
        } else if !character.is_control() && !matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            plain.push(character);
        }
    }
    plain.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::plain_text;

    #[test]
    fn escapes_go_and_words_stay() {
        assert_eq!(plain_text("\x1b[1;31mRed\x1b[0m alert"), "Red alert");
        assert_eq!(plain_text("a\x1b]0;window title\x07b\x1b]8;;link\x1b\\c"), "abc");
        assert_eq!(plain_text("a\u{9b}2Jb\0\x7f\u{202e}c\r\nd\x1b"), "abc d");
        assert_eq!(plain_text("東方　ﾃｽﾄ ../\"x\""), "東方　ﾃｽﾄ ../\"x\"");
    }
}

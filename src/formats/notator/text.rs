//! The Atari ST's character set.

/// Codes 0x80 to 0xFF. The right-to-left Hebrew letters are escaped, to keep the table in order on screen.
const UPPER_HALF: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥ßƒáíóúñÑªº¿⌐¬½¼¡«»ãõØøœŒÀÃÕ¨´†¶©®™ĳĲ\
    \u{5d0}\u{5d1}\u{5d2}\u{5d3}\u{5d4}\u{5d5}\u{5d6}\u{5d7}\u{5d8}\u{5d9}\u{5db}\u{5dc}\u{5de}\u{5e0}\
    \u{5e1}\u{5e2}\u{5e4}\u{5e6}\u{5e7}\u{5e8}\u{5e9}\u{5ea}\u{5df}\u{5da}\u{5dd}\u{5e3}\u{5e5}\
    §∧∞αβΓπΣσµτΦΘΩδ∮φ∈∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²³¯";

/// A field that ends at its first NUL, without trailing spaces. The result holds no control characters.
pub fn line(bytes: &[u8]) -> String {
    let text: String = bytes.iter().take_while(|&&byte| byte != 0).map(|&byte| character(byte)).collect();
    text.trim_end().to_owned()
}

/// Like [`line`], without leading spaces either.
pub fn name(bytes: &[u8]) -> String {
    line(bytes).trim_start().to_owned()
}

fn character(byte: u8) -> char {
    match byte {
        0x01 => '↑',
        0x02 => '↓',
        0x03 => '→',
        0x04 => '←',
        0x08 => '✓',
        0x0B => '♪',
        // The digits of a seven-segment display.
        0x10..=0x19 => char::from(b'0' + byte - 0x10),
        0x20..=0x7E => char::from(byte),
        0x80.. => UPPER_HALF.chars().nth(usize::from(byte - 0x80)).unwrap_or(' '),
        _ => ' ',
    }
}

/// Patterns and arrange entries are called "pattern:" until their author names them.
pub fn if_given(name: &str) -> Option<&str> {
    Some(name).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("pattern:"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_and_arrows_are_decoded_and_escapes_are_not() {
        assert_eq!(name(b" \x9abung \x03 \x9e\xbd\xdd\xff \0junk"), "Übung → ß©§¯");
        assert_eq!(line(b"a\x1b[2J\r\n"), "a [2J");
    }
}

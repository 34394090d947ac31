//! A module's texts: Shift-JIS as the PC-98 shows it, or UTF-8 from a modern editor.

use encoding_rs::SHIFT_JIS;

use crate::input::fields::until_zero;
use crate::input::plain_text;

/// Far more than the screen line that a text was written for.
const MAX_TEXT_BYTES: usize = 1024;

const HALF_WIDTH_KANA: std::ops::RangeInclusive<u8> = 0xa1..=0xdf;
/// The first byte of NEC's two-byte codes for half-width characters, which standard Shift-JIS leaves unassigned.
const NEC_ROW: u8 = 0x85;
/// That row from `85DE` on, after the plain kana. Unicode has its first five at full width only.
const FURTHER_KANA: &str = "ヰ ヱ ヮ ヵ ヶ ｳﾞ ｶﾞ ｷﾞ ｸﾞ ｹﾞ ｺﾞ ｻﾞ ｼﾞ ｽﾞ ｾﾞ ｿﾞ ﾀﾞ ﾁﾞ ﾂﾞ ﾃﾞ ﾄﾞ ﾊﾞ ﾊﾟ ﾋﾞ ﾋﾟ ﾌﾞ ﾌﾟ ﾍﾞ ﾍﾟ ﾎﾞ ﾎﾟ";

/// Zero-terminated text, which may colour itself with terminal escapes.
pub fn decode(bytes: &[u8]) -> String {
    let bytes = until_zero(&bytes[..bytes.len().min(MAX_TEXT_BYTES)]);
    match str::from_utf8(bytes) {
        Ok(text) if !is_half_width_kana(bytes) => plain_text(text),
        _ => plain_text(&shift_jis(bytes)),
    }
}

/// Two such kana can be valid UTF-8 by chance. They then stand for an accented letter, which belongs in a word.
fn is_half_width_kana(bytes: &[u8]) -> bool {
    let touches_a_letter = |pair: &[u8]| !pair.is_ascii() && pair.iter().any(u8::is_ascii_alphabetic);
    bytes.iter().all(|byte| byte.is_ascii() || HALF_WIDTH_KANA.contains(byte))
        && !bytes.windows(2).any(touches_a_letter)
}

fn shift_jis(mut bytes: &[u8]) -> String {
    let mut text = String::new();
    while let Some(&first) = bytes.first() {
        let is_pair = matches!((first, bytes.get(1)), (0x81..=0x9f | 0xe0..=0xfc, Some(0x40..=0x7e | 0x80..=0xfc)));
        let (code, rest) = bytes.split_at(1 + usize::from(is_pair));
        let standard = |code: &[u8]| SHIFT_JIS.decode_without_bom_handling(code).0.into_owned();
        text += &match *code {
            [NEC_ROW, second @ ..=0x7e] => standard(&[second - 0x1f]),
            [NEC_ROW, second @ ..=0x9e] => standard(&[second - 0x20]),
            [NEC_ROW, second @ ..=0xdd] => standard(&[second + 2]),
            [NEC_ROW, second] => FURTHER_KANA.split(' ').nth(usize::from(second - 0xde)).unwrap_or_default().into(),
            _ => standard(code),
        };
        bytes = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn the_pc98s_half_width_row_is_read() {
        assert_eq!(decode(b"\x85\x40\x85\x60\x85\x7e\x85\x80\x85\x81\x85\x9e"), "!A_`a~");
        assert_eq!(decode(b"\x85\x9f\x85\xc3\x85\xdd\x85\xe4\x85\xfc"), "｡ﾅﾟｶﾞﾎﾟ");
        // The second byte of the first kanji is the row's first.
        assert_eq!(decode(b"\x8f\x85\x41\x96\xe9\0rest"), "遵A夜");
    }

    #[test]
    fn utf_8_is_told_from_half_width_kana() {
        for text in ["夜の港", "Zoë", "Été", "Музыка", "plain"] {
            assert_eq!(decode(text.as_bytes()), text);
        }
        assert_eq!([&b"\xc3\xb7 1"[..], b"\xc3\xbd\xc4"].map(decode), ["ﾃｷ 1", "ﾃｽﾄ"]);
    }
}

//! File names as old systems wrote them, and as Chipdeck compares them.

use std::borrow::Cow;
use std::ffi::OsStr;

use oem_cp::code_table::DECODING_TABLE_CP437;
use unicode_normalization::UnicodeNormalization;

/// UTF-8 if it is valid, else Shift-JIS, else the PC's code page. Paths are split afterwards, since the second byte of
/// a Japanese character may be a backslash.
pub fn decode(raw: &[u8]) -> Cow<'_, str> {
    let shift_jis = || encoding_rs::SHIFT_JIS.decode_without_bom_handling_and_without_replacement(raw);
    str::from_utf8(raw).ok().map(Cow::from).or_else(shift_jis).unwrap_or_else(|| decode_western(raw).into())
}

/// Code page 437, whose accented letters are the Atari's too.
pub fn decode_western(raw: &[u8]) -> String {
    oem_cp::decode_string_complete_table(raw, &DECODING_TABLE_CP437)
}

/// Files unpacked from Japanese archives often keep their Shift-JIS bytes.
pub fn decode_on_disk(name: &OsStr) -> Cow<'_, str> {
    decode(name.as_encoded_bytes())
}

/// macOS writes ド as ト and a separate mark.
pub fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}

/// Equal for names that differ only in letter case or composition.
pub fn comparable(name: &str) -> String {
    composed(name).to_lowercase()
}

/// In lower case; empty if there is none.
pub fn extension(name: &str) -> String {
    name.rsplit_once('.').map_or_else(String::new, |(_, extension)| extension.to_lowercase())
}

pub fn with_extension(name: &str, extension: &str) -> String {
    format!("{}.{extension}", name.rsplit_once('.').map_or(name, |parts| parts.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_told_by_its_bytes() {
        assert_eq!(decode("表/曲.M".as_bytes()), "表/曲.M");
        assert_eq!(decode(b"\x95\x5c\\\x8b\xc8.M"), "表\\曲.M");
        assert_eq!(decode(b"CAF\x90.PSM"), "CAFÉ.PSM");
        assert_eq!(comparable("ト\u{3099}ラム.PPC"), "ドラム.ppc");
    }
}

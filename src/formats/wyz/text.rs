//! Decodes tables and projects, in whatever encoding an editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text without its byte-order mark. Only names can be other than ASCII, so a wrong guess changes no sound.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if is_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    };
    Encoding::decode(encoding, bytes).0
}

/// The first character beyond ASCII decides, since junk may follow the text.
fn is_utf8(bytes: &[u8]) -> bool {
    let beyond_ascii = &bytes[Encoding::ascii_valid_up_to(bytes)..];
    beyond_ascii.is_empty() || Encoding::utf8_valid_up_to(&beyond_ascii[..beyond_ascii.len().min(4)]) > 0
}

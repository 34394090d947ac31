//! Files that hold a sound for an instrument: a WAV, or FM voices as OPM, TFI or PMD's MML. Told apart by content.

#[cfg(test)]
mod tests;
mod voices;
mod wav;

pub use voices::{Patch, Voice};
pub use wav::Wave;

/// A bank of 256 voices inside a long song is a tenth of this.
const MAX_TEXT_BYTES: usize = 1 << 20;

#[derive(Debug, PartialEq)]
pub enum SoundFile {
    Wave(Wave),
    /// At least one.
    Voices(Vec<Voice>),
}

impl SoundFile {
    /// Fails with what is wrong, and what to do.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        if bytes.starts_with(b"RIFF") {
            return wav::read(bytes).map(Self::Wave);
        }
        // A TFI has no mark, but text never begins with the number of an algorithm.
        if bytes.len() == voices::TFI_BYTES && bytes[0] < b'\t' {
            return voices::tfi(bytes).map(|voice| Self::Voices(vec![voice]));
        }
        if bytes.len() > MAX_TEXT_BYTES {
            return Err(format!(
                "it is no WAV, and with {} bytes it is over the limit of 1 MB for FM voices",
                bytes.len()
            ));
        }
        // Old programs write Shift JIS, and end with the mark of DOS.
        let text = str::from_utf8(bytes).map_or_else(|_| encoding_rs::SHIFT_JIS.decode(bytes).0, Into::into);
        let text = text.trim_start_matches('\u{feff}').split('\u{1a}').next().unwrap_or_default();
        let is_opm = text.lines().any(|line| line.trim_start().starts_with("@:"));
        match if is_opm { voices::opm(text)? } else { voices::mml(text)? } {
            voices if !voices.is_empty() => Ok(Self::Voices(voices)),
            _ if text.contains("<region>") => Err("it is an SFZ; give the WAV that it names".into()),
            _ => Err("it is not a WAV, a TFI of 42 bytes, or an OPM or MML file that defines a voice".into()),
        }
    }
}

//! A song as a project or a preset stores it, and the identifiers that presets share with the plugin.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use crate::input::{File, Guesses, SettingValues, plain_text};
use crate::music::Analysis;
use crate::song::{Arrangements, Sources};

pub const VST3_CLASS_ID: [u8; 16] = *b"ChipdeckPlayer01";

/// The plugin's persisted field that holds [`SavedSong::to_json`].
pub const SONG_FIELD: &str = "song";

/// The IDs of the parameters that a preset sets. The plugin gives all others their defaults.
pub mod parameter {
    /// `grid` or `original`.
    pub const SYNC: &str = "sync";
    /// `stereo`, `stems` or `both`.
    pub const ROUTING: &str = "routing";
    /// `channel` or `instrument`.
    pub const STEMS_BY: &str = "stems_by";
    /// An integer, from 1.
    pub const SUBSONG: &str = "subsong";
}

/// Raised only when an older release would misread the state. Unknown keys are ignored.
///
/// Version 2 adds the guesses, the analysis, the arrangements, and swaps and edits of sounds. A state is written in the
/// lowest version that holds it, so an old project stays as it was.
const VERSION: u64 = 2;

/// Everything needed to play a song on a computer that has none of its files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedSong {
    pub sources: Sources,
    /// Where the song was loaded from: a place for the file browser to start, and never read by itself.
    pub path: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    #[error("the saved song is damaged ({}); load the song's file again", plain_text(.0))]
    Damaged(String),
    #[error("the song was saved by a newer Chipdeck (state version {0}, and this one reads {VERSION}); please update")]
    Newer(u64),
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    path: Option<String>,
    settings: SettingValues,
    /// Present from version 2 on.
    #[serde(skip_serializing_if = "Option::is_none")]
    guesses: Option<Guesses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    analysis: Option<Analysis>,
    #[serde(default, skip_serializing_if = "Arrangements::is_empty")]
    arrangements: Arrangements,
    song: StoredFile,
    supplied: Vec<StoredFile>,
    found: Vec<StoredFile>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    instrument_files: Vec<StoredFile>,
}

#[derive(Serialize, Deserialize)]
struct StoredFile {
    name: String,
    /// Most damage to base64 still decodes, and would play as wrong notes.
    crc32: u32,
    base64: String,
}

impl SavedSong {
    pub fn to_json(&self) -> String {
        let Sources { song, supplied, found, instrument_files, settings, guesses, analysis, arrangements } =
            &self.sources;
        let is_new = analysis.is_some() || !arrangements.is_empty() || self.sources.has_sound_changes();
        let guesses = Some(guesses.clone()).filter(|guesses| *guesses != Guesses::OF_VERSION_1 || is_new);
        let stored = Stored {
            version: if guesses.is_some() { VERSION } else { 1 },
            path: self.path.as_ref().map(|path| path.display().to_string()),
            settings: settings.clone(),
            guesses,
            analysis: analysis.clone(),
            arrangements: arrangements.clone(),
            song: song.into(),
            supplied: supplied.iter().map(StoredFile::from).collect(),
            found: found.iter().map(StoredFile::from).collect(),
            instrument_files: instrument_files.iter().map(StoredFile::from).collect(),
        };
        serde_json::to_string(&stored).expect("strings and integers always serialise")
    }

    pub fn from_json(text: &str) -> Result<Self, StateError> {
        let damaged = |error: serde_json::Error| StateError::Damaged(error.to_string());
        // Read by itself first, since a later version may lay out the rest differently.
        match serde_json::from_str::<Versioned>(text).map_err(damaged)?.version {
            0 => return Err(StateError::Damaged("there is no version 0".into())),
            1..=VERSION => {}
            newer => return Err(StateError::Newer(newer)),
        }
        let stored: Stored = serde_json::from_str(text).map_err(damaged)?;
        let guesses = match stored.version {
            1 => Guesses::OF_VERSION_1,
            _ => stored.guesses.ok_or_else(|| StateError::Damaged("its guesses are missing".into()))?,
        };
        let decode_all = |files: &[StoredFile]| files.iter().map(StoredFile::decode).collect::<Result<_, _>>();
        let sources = Sources {
            song: stored.song.decode()?,
            supplied: decode_all(&stored.supplied)?,
            found: decode_all(&stored.found)?,
            instrument_files: decode_all(&stored.instrument_files)?,
            settings: stored.settings,
            guesses,
            analysis: stored.analysis,
            arrangements: stored.arrangements,
        };
        Ok(Self { sources, path: stored.path.map(PathBuf::from) })
    }
}

impl From<&File> for StoredFile {
    fn from(file: &File) -> Self {
        Self { name: file.name.clone(), crc32: checksum(&file.bytes), base64: BASE64.encode(&file.bytes) }
    }
}

impl StoredFile {
    fn decode(&self) -> Result<File, StateError> {
        let damaged = |cause: &dyn std::fmt::Display| StateError::Damaged(format!("{}: {cause}", self.name));
        let bytes = BASE64.decode(&self.base64).map_err(|error| damaged(&error))?;
        File::check_size(bytes.len() as u64).map_err(|fault| damaged(&fault))?;
        if checksum(&bytes) != self.crc32 {
            return Err(damaged(&"its checksum is wrong"));
        }
        Ok(File::new(&self.name, bytes))
    }
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Rules;

    /// CBF43926 is the standard check value of CRC-32, for "123456789".
    const FIRST_RELEASE: &str = concat!(
        r#"{"version":1,"path":"music/曲.M","settings":{"ssg-level":"-3"},"#,
        r#""song":{"name":"曲.M","crc32":3421780262,"base64":"MTIzNDU2Nzg5"},"#,
        r#""supplied":[{"name":"A.PPC","crc32":0,"base64":""}],"found":[{"name":"B.PPS","crc32":0,"base64":""}]}"#
    );

    fn second_version() -> String {
        let guesses = r#""guesses":{"rules":"v2","values":{"board":"ym2203"}},"song""#;
        FIRST_RELEASE.replace(r#""version":1"#, r#""version":2"#).replace(r#""song""#, guesses)
    }

    #[test]
    fn each_version_is_read_and_written() {
        let guessed = Guesses { rules: Rules::V2, values: [("board".into(), "ym2203".into())].into() };
        for (text, guesses) in [(FIRST_RELEASE.to_owned(), Guesses::OF_VERSION_1), (second_version(), guessed)] {
            let sources = Sources {
                song: File::new("曲.M", *b"123456789"),
                supplied: vec![File::new("A.PPC", [])],
                found: vec![File::new("B.PPS", [])],
                instrument_files: Vec::new(),
                settings: [("ssg-level".into(), "-3".into())].into(),
                guesses,
                analysis: None,
                arrangements: Arrangements::new(),
            };
            let saved = SavedSong { sources, path: Some("music/曲.M".into()) };
            assert_eq!(saved.to_json(), text);
            assert_eq!(SavedSong::from_json(&text), Ok(saved));
        }
    }

    #[test]
    fn a_newer_version_is_told_from_damage() {
        assert_eq!(SavedSong::from_json(r#"{"version":999,"songs":[]}"#), Err(StateError::Newer(999)));
        let without_guesses = second_version().replace("guesses", "guises");
        let deep = "[".repeat(100_000);
        for damaged in ["", "{}", &deep, &without_guesses, &FIRST_RELEASE[..90], &FIRST_RELEASE.replace("MTIz", "MTIy")]
        {
            assert!(matches!(SavedSong::from_json(damaged), Err(StateError::Damaged(_))), "{damaged}");
        }
    }
}

//! What the user can ask of the deck.

use std::path::PathBuf;

use crate::input::LoadError;
use crate::music::Align;
use crate::playback::InstrumentId;
use crate::song::{Clip, LoadOptions, Song, Sources, search_folders};

#[expect(clippy::large_enum_variant, reason = "requests are few and short-lived")]
pub enum Request {
    Open(PathBuf),
    /// Loads a song from memory, such as a demo.
    Load(Sources),
    /// Gives a setting a value, or with `None` its default.
    Set {
        key: String,
        value: Option<String>,
    },
    /// Gives a subsong these clips. With none it plays straight through.
    Arrange {
        subsong: usize,
        clips: Vec<Clip>,
    },
    /// Adds a companion file. Others that are missing are looked for beside it.
    Supply(PathBuf),
    /// Has an instrument played by another, by a file that the song holds, or with `None` by itself, without any edits.
    Swap(InstrumentId, Option<String>),
    /// The same with a file from disk.
    SwapIn(InstrumentId, PathBuf),
}

/// A change by the user that the host has not been told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edit {
    SameSong,
    OtherSong,
}

impl Request {
    /// Whether serving `earlier` first would be wasted work, as while a slider is dragged.
    pub(super) fn supersedes(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Set { key, .. }, Self::Set { key: earlier, .. }) if key == earlier)
    }

    /// What kind of change this is, and the song's path afterwards.
    pub(super) fn effect(&self, path_before: Option<PathBuf>) -> (Edit, Option<PathBuf>) {
        match self {
            Self::Open(path) => (Edit::OtherSong, Some(path.clone())),
            Self::Load(_) => (Edit::OtherSong, None),
            Self::Set { .. } | Self::Arrange { .. } | Self::Supply(_) | Self::Swap(..) | Self::SwapIn(..) => {
                (Edit::SameSong, path_before)
            }
        }
    }

    /// The song that takes the place of `current`.
    pub(super) fn load(self, current: Option<&Song>) -> Result<Option<Song>, LoadError> {
        let song = match (self, current.map(|song| (song, song.sources().clone()))) {
            (Self::Open(path), _) => {
                Song::open(path, &carried_over(current).guess(Align::IN_THE_EDITOR)).and_then(as_suggested)
            }
            (Self::Load(sources), _) => Song::load(sources, Vec::new()),
            (Self::Set { key, value }, Some((song, mut sources))) => {
                match value {
                    Some(value) => sources.settings.insert(key, value),
                    None => sources.settings.remove(&key),
                };
                song.reload(sources, Vec::new())
            }
            (Self::Arrange { subsong, clips }, Some((song, sources))) => {
                song.with_clips(subsong, &clips).map_err(|error| error.of_file(&sources.song.name))
            }
            (Self::Supply(path), Some((song, mut sources))) => {
                sources.supply(&path)?;
                song.reload(sources, search_folders(&path))
            }
            (Self::Swap(instrument, value), Some((song, mut sources))) => {
                sources.swap(instrument, value);
                song.reload(sources, Vec::new())
            }
            (Self::SwapIn(instrument, path), Some((song, mut sources))) => {
                sources.swap_in(instrument, &path)?;
                song.reload(sources, Vec::new())
            }
            (_, None) => return Ok(None),
        };
        song.map(Some)
    }
}

/// Suggestions become guesses only here, as a file is opened, so a project or a preset never gains one.
pub fn as_suggested(song: Song) -> Result<Song, LoadError> {
    let suggestions = &song.metadata().suggestions;
    if suggestions.is_empty() {
        return Ok(song);
    }
    let mut sources = Sources { analysis: None, ..song.sources().clone() };
    sources.guesses.values.extend(suggestions.iter().map(|each| (each.key.to_owned(), each.value.to_owned())));
    Song::load(sources, Vec::new())
}

/// A SoundFont serves the next song too. All other settings describe the song that they were made for.
fn carried_over(song: Option<&Song>) -> LoadOptions {
    let settings = song.into_iter().flat_map(|song| &song.metadata().settings);
    let paths = settings.filter(|setting| setting.is_chosen_path());
    paths.fold(LoadOptions::default(), |options, setting| options.set(&setting.key, &setting.value))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::input::Guesses;
    use crate::playback::InstrumentData;
    use crate::state::SavedSong;

    fn own(path: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
    }

    fn open(path: PathBuf) -> Song {
        Request::Open(path).load(None).unwrap().unwrap()
    }

    fn set(song: &Song, key: &str, value: Option<&str>) -> Song {
        Request::Set { key: key.into(), value: value.map(Into::into) }.load(Some(song)).unwrap().unwrap()
    }

    fn reopened(song: &Song) -> Song {
        let saved = SavedSong { sources: song.sources().clone(), path: None }.to_json();
        Request::Load(SavedSong::from_json(&saved).unwrap().sources).load(None).unwrap().unwrap()
    }

    #[test]
    fn an_opened_song_gets_the_suggested_board_and_says_so_until_the_user_chooses() {
        let board = |song: &Song| (song.metadata().chip.clone(), song.warnings().len());
        let opened = open(own("tests/songs/tone.m"));
        assert!(opened.warnings()[0].message.contains("YM2203"));
        let chosen = set(&reopened(&opened), "board", Some("ym2608"));
        let found = [&opened, &reopened(&opened), &chosen, &set(&reopened(&chosen), "board", None)].map(board);
        assert_eq!(found, [("YM2203", 1), ("YM2203", 1), ("YM2608", 0), ("YM2203", 1)].map(|it| (it.0.into(), it.1)));

        let from_command_line = Song::open(own("tests/songs/tone.m"), &LoadOptions::default()).unwrap();
        assert_eq!(
            [&reopened(&from_command_line), &open(own("tests/songs/held.m"))].map(board),
            [(); 2].map(|()| ("YM2608".into(), 0))
        );
    }

    #[test]
    fn a_project_of_the_first_release_keeps_its_ways_through_edits_until_the_user_changes_them() {
        let of_first_release = |path: &str| {
            let sources = Sources { guesses: Guesses::OF_VERSION_1, ..open(own(path)).sources().clone() };
            Request::Load(sources).load(None).unwrap().unwrap()
        };
        let edited = reopened(&set(&of_first_release("tests/faults/notator-ports/PORTS.SON"), "program-1", Some("5")));
        let separate = reopened(&set(&edited, "ports", Some("separate")));
        let stems = [&edited, &separate, &set(&separate, "ports", None)].map(|song| song.metadata().channels.len());
        assert_eq!(stems, [16, 17, 16]);

        assert_eq!(set(&of_first_release("tests/songs/tone.m"), "ssg-trim", Some("1")).metadata().chip, "YM2608");
        assert_eq!(
            of_first_release("tests/faults/wyz-project-beside-module/tune.mus").metadata().settings[0].value,
            "spectrum"
        );
    }

    #[test]
    fn no_setting_loses_a_companion_even_across_a_save() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::copy(own("tests/songs/held.m"), folder.path().join("held.m")).unwrap();
        std::fs::write(folder.path().join("ym2608_adpcm_rom.bin"), [0; 0x2000]).unwrap();
        let song = open(folder.path().join("held.m"));
        folder.close().unwrap();

        let back = set(&reopened(&set(&song, "board", Some("ym2203"))), "board", None);
        let drum = back.metadata().instruments.iter().position(|instrument| instrument.name == "Bass drum").unwrap();
        let InstrumentData::Sample(sample) = back.instrument_data(drum as u16) else { panic!("no sample") };
        // A ROM of zeros climbs by an eighth of its smallest step.
        assert_eq!(sample.frames[..3], [2 << 4, 4 << 4, 6 << 4]);
        assert!(back.sources() == song.sources());
    }
}

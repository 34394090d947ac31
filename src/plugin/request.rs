//! What the user can ask of the deck.

use std::path::PathBuf;

use crate::input::LoadError;
use crate::playback::SettingKind;
use crate::song::{LoadOptions, Song, Sources, search_folders};

pub enum Request {
    Open(PathBuf),
    /// Loads a song from memory, such as a demo.
    Load(Sources),
    /// Gives a setting a value, or with `None` its default.
    Set {
        key: String,
        value: Option<String>,
    },
    /// Adds a companion file. Others that are missing are looked for beside it.
    Supply(PathBuf),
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
            Self::Set { .. } | Self::Supply(_) => (Edit::SameSong, path_before),
        }
    }

    /// The song that takes the place of `current`.
    pub(super) fn load(self, current: Option<&Song>) -> Result<Option<Song>, LoadError> {
        let song = match (self, current.map(|song| song.sources().clone())) {
            (Self::Open(path), _) => Song::open(path, &carried_over(current)).and_then(as_suggested),
            (Self::Load(sources), _) => Song::load(sources, Vec::new()),
            (Self::Set { key, value }, Some(mut sources)) => {
                match value {
                    Some(value) => sources.settings.insert(key, value),
                    None => sources.settings.remove(&key),
                };
                Song::load(sources, Vec::new())
            }
            (Self::Supply(path), Some(mut sources)) => {
                sources.supply(&path)?;
                Song::load(sources, search_folders(&path))
            }
            (_, None) => return Ok(None),
        };
        song.map(Some)
    }
}

/// Suggestions become guesses only here, as a file is opened, so a project or a preset never gains one.
fn as_suggested(song: Song) -> Result<Song, LoadError> {
    let suggestions = &song.metadata().suggestions;
    if suggestions.is_empty() {
        return Ok(song);
    }
    let mut sources = song.sources().clone();
    sources.guesses.values.extend(suggestions.iter().map(|each| (each.key.to_owned(), each.value.to_owned())));
    Song::load(sources, Vec::new())
}

/// A SoundFont serves the next song too. All other settings describe the song that they were made for.
fn carried_over(song: Option<&Song>) -> LoadOptions {
    let settings = song.into_iter().flat_map(|song| &song.metadata().settings);
    let paths = settings.filter(|setting| setting.kind == SettingKind::Path && setting.is_set);
    paths.fold(LoadOptions::default(), |options, setting| options.set(&setting.key, &setting.value))
}

//! What a song is loaded from.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::arrangement::Arrangements;
use super::foreign;
use crate::input::{Entry, Fault, File, Folders, Guesses, LoadError, SettingValues, Warning};
use crate::music::Analysis;

/// The setting that holds a SoundFont's path. The file is too large for the saved state.
const SOUNDFONT: &str = "soundfont";
const MAX_SOUNDFONT_BYTES: u64 = 2 << 30;

/// The files and settings from which a song can be loaded again on any computer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sources {
    pub song: File,
    /// Companions that the user picked, the latest first.
    pub supplied: Vec<File>,
    /// Companions that the loader found by itself.
    pub found: Vec<File>,
    /// The files that instruments are swapped for, each under a name of its own.
    pub instrument_files: Vec<File>,
    pub settings: SettingValues,
    pub guesses: Guesses,
    /// As it was guessed, before any correction. `None` until the first load, and in a project of the first release.
    pub analysis: Option<Analysis>,
    pub arrangements: Arrangements,
}

/// Companion files and format settings for loading a song.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    companions: Vec<PathBuf>,
    settings: SettingValues,
    guesses: SettingValues,
}

impl LoadOptions {
    /// Names a companion: a bank, an instrument table, a rhythm ROM or a SoundFont.
    #[must_use]
    pub fn with(mut self, companion: impl Into<PathBuf>) -> Self {
        self.companions.push(companion.into());
        self
    }

    /// Chooses a setting, such as `interpolation` or `bars`. A song that does not have it gets a warning.
    ///
    /// `instrument-3` takes the number of another instrument or the path of a sound file, and `instrument-edit-3` a list
    /// such as `feedback:3,level-1:40`.
    #[must_use]
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.settings.insert(key.to_owned(), value.to_owned());
        self
    }

    /// Gives a setting another default.
    #[must_use]
    pub(crate) fn guess(mut self, (key, value): (&str, &str)) -> Self {
        self.guesses.insert(key.to_owned(), value.to_owned());
        self
    }

    pub(super) fn sources(&self, song: File, folders: &Folders) -> Result<Sources, LoadError> {
        let mut sources = Sources { settings: self.settings.clone(), ..Sources::alone(song) };
        sources.guesses.values.clone_from(&self.guesses);
        if let Some(path) = sources.settings.get_mut(SOUNDFONT)
            && let Ok(absolute) = std::path::absolute(&path)
        {
            *path = absolute.display().to_string();
        }
        self.companions.iter().try_for_each(|path| sources.supply_from(folders, path))?;
        sources.read_instrument_files(folders)?;
        Ok(sources)
    }
}

impl Sources {
    /// A song that has not been loaded before, with no companions or settings.
    pub fn alone(song: File) -> Self {
        Self {
            song,
            supplied: Vec::new(),
            found: Vec::new(),
            instrument_files: Vec::new(),
            settings: SettingValues::new(),
            guesses: Guesses::default(),
            analysis: None,
            arrangements: Arrangements::new(),
        }
    }

    /// Adds a companion that the user picked. Of a SoundFont only the path is kept.
    pub fn supply(&mut self, path: &Path) -> Result<(), LoadError> {
        self.supply_from(&Folders::default(), path)
    }

    fn supply_from(&mut self, folders: &Folders, path: &Path) -> Result<(), LoadError> {
        let named = |fault| LoadError::at(path, fault);
        let entry = folders.entry(path).map_err(named)?;
        if foreign::is_soundfont(&entry.start(foreign::TELLING_BYTES).map_err(named)?) {
            self.settings.insert(SOUNDFONT.into(), soundfont_path(&entry).map_err(named)?);
            return Ok(());
        }
        let file = entry.read().map_err(named)?;
        self.supplied.retain(|earlier| earlier.name != file.name);
        self.found.retain(|earlier| earlier.name != file.name);
        self.supplied.insert(0, file);
        Ok(())
    }

    /// A warning for each chosen setting that the song does not have.
    pub(super) fn unused_settings(&self, known: &BTreeSet<String>) -> Vec<Warning> {
        let unused = self.settings.iter().filter(|(key, _)| !known.contains(*key));
        let warn = |(key, value): (&String, &String)| match key.as_str() {
            SOUNDFONT => Warning::new(format!("{value} is not used: this song has no need of a SoundFont")),
            _ => Warning::new(format!("the setting {key} is not used: this song does not have it")),
        };
        unused.map(warn).collect()
    }
}

/// Absolute, so that a preset finds the file from any working folder.
fn soundfont_path(font: &Entry) -> Result<String, Fault> {
    let packed = || Fault::Unopened("a SoundFont is read from disk whenever the song loads; unpack it first".into());
    let (path, bytes) = (font.on_disk().ok_or_else(packed)?, font.size());
    let unreadable = |error: std::io::Error| Fault::Unreadable(error.to_string());
    if bytes > MAX_SOUNDFONT_BYTES {
        return Err(Fault::OverLimit(format!("it holds {bytes} bytes, and the limit for a SoundFont is 2 GB")));
    }
    let absolute = std::path::absolute(path).map_err(unreadable)?.into_os_string();
    absolute.into_string().map_err(|_| Fault::Unreadable("its path is not valid Unicode; rename it".into()))
}

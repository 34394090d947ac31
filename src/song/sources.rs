//! What a song is loaded from.

use std::path::{Path, PathBuf};

use crate::input::{File, LoadError, SettingValues};

/// The files and settings from which a song can be loaded again on any computer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sources {
    pub song: File,
    /// Companions that the user picked, the latest first.
    pub supplied: Vec<File>,
    /// Companions that the loader found by itself.
    pub found: Vec<File>,
    pub settings: SettingValues,
}

/// Companion files and format settings for loading a song.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    companions: Vec<PathBuf>,
    settings: SettingValues,
}

impl LoadOptions {
    /// Names a companion: a bank, an instrument table, a rhythm ROM or a SoundFont.
    #[must_use]
    pub fn with(mut self, companion: impl Into<PathBuf>) -> Self {
        self.companions.push(companion.into());
        self
    }

    /// Chooses a format's setting, such as `interpolation`. Songs of other formats ignore it.
    #[must_use]
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.settings.insert(key.to_owned(), value.to_owned());
        self
    }

    pub(super) fn sources(&self, song: File) -> Result<Sources, LoadError> {
        let mut sources = Sources { song, supplied: Vec::new(), found: Vec::new(), settings: self.settings.clone() };
        self.companions.iter().try_for_each(|path| sources.supply(path))?;
        Ok(sources)
    }

    pub(super) fn folders(&self, beside_song: &Path) -> Vec<PathBuf> {
        vec![beside_song.to_owned()]
    }
}

impl Sources {
    /// Adds a companion that the user picked.
    pub fn supply(&mut self, path: &Path) -> Result<(), LoadError> {
        let file = File::read(path).map_err(|fault| LoadError { file: path.display().to_string(), fault })?;
        self.supplied.retain(|earlier| earlier.name != file.name);
        self.supplied.insert(0, file);
        Ok(())
    }
}

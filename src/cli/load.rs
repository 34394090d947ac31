//! The options that say how songs are loaded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::arrange::Arrangement;
use super::player::{self, PlayerSettings};
use super::{Failure, Outcome, console, values};
use crate::input::{Fault, Folders, LoadError};
use crate::music::corrections;
use crate::song::{LoadOptions, Song, sounds};

#[derive(clap::Args)]
#[command(next_help_heading = "Loading")]
pub struct LoadArguments {
    /// A companion file: a bank, an instrument table, a rhythm ROM or a SoundFont
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// A setting of the song (`chipdeck info` lists them) or of the player
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::key_and_value)]
    set: Vec<(String, String)>,
    /// The player's keys that the command takes.
    #[arg(skip)]
    player_keys: &'static [&'static str],
    /// For each subsong that is exported.
    #[arg(skip)]
    pub arrangement: Option<Arrangement>,
    /// The key and value of a setting whose default the command changes.
    #[arg(skip)]
    pub guess: Option<(&'static str, &'static str)>,
    /// Shared by all loads of the command.
    #[arg(skip)]
    pub folders: Folders,
}

impl LoadArguments {
    /// Takes the settings with these keys for the player, and leaves the rest to the song's format.
    pub fn take_player_settings(&mut self, keys: &'static [&'static str]) -> Result<PlayerSettings, Failure> {
        self.player_keys = keys;
        let mut settings = PlayerSettings::default();
        for (key, value) in self.set.extract_if(.., |(key, _)| keys.contains(&player::pattern(key).0.as_str())) {
            settings
                .set(&key, &value)
                .map_err(|expected| Failure::Usage(format!("--set {key}={value}: {expected}")))?;
        }
        Ok(settings)
    }

    pub fn options(&self) -> LoadOptions {
        let options = self.with.iter().fold(LoadOptions::default(), LoadOptions::with);
        let options = self.guess.into_iter().fold(options, LoadOptions::guess);
        self.set.iter().fold(options, |options, (key, value)| options.set(key, value))
    }

    pub fn open(&self, path: &Path) -> Result<Song, LoadError> {
        Song::open_in(&self.folders, path, &self.options())
    }

    /// Loads the only song of a command, and shows its warnings.
    pub fn open_one(&self, path: &Path) -> Result<Song, Failure> {
        let song = self.open(path).map_err(refusal)?;
        self.check_keys(&song.setting_keys())?;
        console::warn(path, song.warnings());
        Ok(song)
    }

    /// A key that none of the songs has is most likely a typing mistake.
    pub fn check_keys(&self, known: &BTreeSet<String>) -> Outcome {
        let Some((key, _)) = self.set.iter().find(|(key, _)| !known.contains(key)) else { return Ok(()) };
        let mut seen = BTreeSet::new();
        let known = known
            .iter()
            .map(|key| sounds::pattern(key).unwrap_or_else(|| corrections::pattern(key)))
            .chain(self.player_keys.iter().map(|&key| key.into()));
        let known = known.filter(|key| seen.insert(key.clone())).collect::<Vec<_>>().join(", ");
        Err(Failure::Usage(format!("--set {key}: no such setting for this music and command; there are: {known}")))
    }
}

pub fn check_subsong(path: &Path, song: &Song, index: usize) -> Outcome {
    let count = song.timelines().len();
    if index < count {
        return Ok(());
    }
    let has = console::count(count, "subsong");
    Err(Failure::Error(format!("{}: there is no subsong {}; the file has {has}", path.display(), index + 1)))
}

pub fn refusal(error: LoadError) -> Failure {
    match error.fault {
        Fault::BadSetting(_) => Failure::Usage(error.to_string()),
        _ => error.into(),
    }
}

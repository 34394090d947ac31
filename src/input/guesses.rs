//! What Chipdeck decides about a song by itself. A project saves it, so that a better guess never changes the project.
//!
//! A loader passes each guess through [`Guesses::keep`]. Projects that were saved before that guess was kept hold no
//! value for it, so whoever adds or improves one also adds [`Rules`], and leaves the old way in place for older rules.

use serde::{Deserialize, Serialize};

use super::SettingValues;

/// How a song is interpreted where nothing saved says. Each is named after the state version that brought it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rules {
    /// Notator's ports share 16 channels, and a WYZ module takes nothing from a project. Each format has its own idea of
    /// the beat, no FM voice is a drum, and every instrument is taken to sound as written.
    V1,
    #[default]
    V2,
}

/// The default is that of a song loaded for the first time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Guesses {
    /// Those under which the song was first loaded. They stay with it.
    pub rules: Rules,
    /// A value under a setting's key stands in for that setting's default.
    pub values: SettingValues,
}

impl Guesses {
    /// What a state of version 1 implies.
    pub const OF_VERSION_1: Self = Self { rules: Rules::V1, values: SettingValues::new() };

    /// The value saved under `key`, or else `guess`, which is saved from now on. The first rules save nothing: they
    /// determine every guess, and a project that has them still opens in the release that made it.
    pub fn keep(&mut self, key: &str, guess: String) -> String {
        if self.rules == Rules::V1 {
            return guess;
        }
        self.values.entry(key.to_owned()).or_insert(guess).clone()
    }
}

//! What a loader knows about a song without playing it.

use super::Instrument;

#[derive(Clone, Debug, Default)]
pub struct Metadata {
    /// The family, in lower case: `psm`, `mod`, `s3m`, `xm`, `it`, `mtm`, `pmd`, `wyz` or `notator`.
    pub format: &'static str,
    /// The kind within the family, for people: "Epic MASI PSM16".
    pub variant: String,
    /// What makes the sound: "YM2608".
    pub chip: String,
    /// Text from the file is empty where it has none.
    pub title: String,
    pub composer: String,
    pub arranger: String,
    pub memo: Vec<String>,
    /// At least one.
    pub subsongs: Vec<Subsong>,
    /// Channel n plays on stem n. Channels that only share another's stem come after all those.
    pub channels: Vec<Channel>,
    pub instruments: Vec<Instrument>,
    /// Names of the parts of the song: patterns, arrange entries.
    pub sections: Vec<String>,
    /// The settings that this song has, with the values in force.
    pub settings: Vec<Setting>,
    pub suggestions: Vec<Suggestion>,
    /// Names of the tracks that the author worked in, where those are not the channels.
    pub tracks: Vec<String>,
    /// Each channel's MIDI port and channel, both from 0, in a song that is MIDI already.
    pub midi_channels: Vec<(u8, u8)>,
    /// Whether the user has said which General MIDI sound plays any of those channels.
    pub has_chosen_sounds: bool,
}

/// A value that probably suits the song better than its setting's default. The editor takes it; `info` shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub key: &'static str,
    pub value: &'static str,
    pub reason: &'static str,
}

#[derive(Clone, Debug)]
pub struct Subsong {
    pub name: String,
    /// Ticks in a quarter note, at least 1. Unless `is_beat_stated`, it is only the format's custom.
    pub ticks_per_beat: u32,
    /// Whether the file or one of its settings says what a beat is.
    pub is_beat_stated: bool,
    /// The opening time signature: numerator and denominator.
    pub metre: (u8, u8),
    /// The tempo that the file states. Without one, the tempo that lasts longest counts as the song's.
    pub stated_bpm: Option<f64>,
}

impl Default for Subsong {
    fn default() -> Self {
        Self { name: String::new(), ticks_per_beat: 24, is_beat_stated: false, metre: (4, 4), stated_bpm: None }
    }
}

#[derive(Clone, Debug)]
pub struct Channel {
    /// Short, and safe in a file name: "FM1".
    pub name: String,
    pub stem: u8,
    /// Everything on this channel is exempt from transposition.
    pub is_drums: bool,
}

/// Something about a song that its file does not say, or a choice of sound. Keys and values are permanent.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// Lower case with hyphens: `ssg-level`.
    pub key: String,
    pub label: String,
    pub help: String,
    pub kind: SettingKind,
    pub value: String,
    /// False while `value` is the default or a guess.
    pub is_set: bool,
}

impl Setting {
    /// Whether the user has pointed it at a file.
    pub fn is_chosen_path(&self) -> bool {
        self.kind == SettingKind::Path && self.is_set
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum SettingKind {
    /// Pairs of a value and its label.
    Choice(Vec<(String, String)>),
    Number {
        min: f64,
        max: f64,
        unit: &'static str,
    },
    /// A file that stays outside the saved state; empty for none.
    Path,
}

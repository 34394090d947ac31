//! What a loader knows about a song without playing it.

use super::{Instrument, InstrumentId, PanLaw};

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
    /// Whether those are the author's own plan of the song, and not just its building blocks.
    pub has_named_sections: bool,
    /// The settings that this song has, with the values in force.
    pub settings: Vec<Setting>,
    pub suggestions: Vec<Suggestion>,
    /// Names of the tracks that the author worked in, where those are not the channels.
    pub tracks: Vec<String>,
    /// Each channel's MIDI port and channel, both from 0, in a song that is MIDI already.
    pub midi_channels: Vec<(u8, u8)>,
    /// Whether the user has said which General MIDI sound plays any of those channels.
    pub has_chosen_sounds: bool,
    pub pan_law: PanLaw,
    /// Whether the events' pitch and level hold the envelopes and ornaments that a [`Voice`](super::Voice) plays too.
    pub reports_envelopes: bool,
}

impl Metadata {
    /// The channels that have a stem of their own, in its order.
    pub fn own_stems(&self) -> impl Iterator<Item = &Channel> {
        self.channels.iter().enumerate().filter(|(index, it)| usize::from(it.stem) == *index).map(|(_, it)| it)
    }

    /// From the pitch that a driver reports, or a voice is given, to the one that is heard. Drums have none.
    pub fn pitch_offset(&self, instrument: InstrumentId) -> f32 {
        self.instruments.get(usize::from(instrument)).filter(|it| !it.is_drum).map_or(0.0, |it| it.pitch_offset)
    }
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
    /// Ticks in a quarter note, at least 1.
    pub ticks_per_beat: u32,
    pub beat_source: BeatSource,
    /// The opening time signature: numerator and denominator.
    pub metre: (u8, u8),
    /// The tempo that the file states. Without one, the tempo that lasts longest counts as the song's.
    pub stated_bpm: Option<f64>,
}

/// How far the musical analysis may overrule a format's beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BeatSource {
    /// Authors often count otherwise, so the notes decide.
    Custom,
    /// The author wrote in it. It stands unless nobody could count it.
    Notation,
    /// The file, a setting or an old project says so.
    Stated,
}

impl Default for Subsong {
    fn default() -> Self {
        Self {
            name: String::new(),
            ticks_per_beat: 24,
            beat_source: BeatSource::Custom,
            metre: (4, 4),
            stated_bpm: None,
        }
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

//! What a note is played with. Each different sound that a song uses becomes one of its instruments.

use super::channels::{IBM_DRUM_VOICES, RHYTHM_VOICES};
use super::envelope::Shape;

/// Names and General MIDI keys of part K's drums, whether the SSG or a PPS bank plays them.
const PATTERN_DRUMS: [(&str, u8); 11] = [
    ("bass drum", 36),
    ("snare", 38),
    ("low tom", 43),
    ("middle tom", 47),
    ("high tom", 50),
    ("rim shot", 37),
    ("snare 2", 40),
    ("closed hi-hat", 42),
    ("open hi-hat", 46),
    ("crash", 49),
    ("ride", 51),
];

/// Instruments are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    /// A four-operator voice.
    Fm(u8),
    /// A two-operator voice.
    IbmFm(u8),
    Ssg(SsgSound),
    /// A built-in SSG drum or effect.
    Effect(u8),
    Rhythm(u8),
    IbmDrum(u8),
    Sample(Sample),
    /// A note in a PCM part of the FM Towns.
    Unplayed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SsgSound {
    /// The noise period, if noise is on.
    pub noise: Option<u8>,
    pub tone: bool,
    pub envelope: Shape,
    pub on_timer_a: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mixer {
    Pps,
    Adpcm,
    Pcm86,
    Ppz,
    /// Its samples are instruments, but the song does not play them: their rates and volumes are unknown.
    X68000,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sample {
    pub mixer: Mixer,
    pub number: u8,
    /// In frames. A song can loop one sample in several ways.
    pub looped: Option<(u32, u32)>,
}

impl Sound {
    /// Whether the song's notes with it are heard.
    pub fn is_played(self) -> bool {
        !matches!(self, Self::Unplayed | Self::Sample(Sample { mixer: Mixer::X68000, .. }))
    }

    /// The name and General MIDI key of a drum whose kind is known.
    pub fn known_drum(self) -> Option<(&'static str, u8)> {
        let (table, number): (&[_], u8) = match self {
            Self::Effect(number) | Self::Sample(Sample { mixer: Mixer::Pps, number, .. }) => (&PATTERN_DRUMS, number),
            Self::Rhythm(number) => (&RHYTHM_VOICES, number),
            Self::IbmDrum(number) => (&IBM_DRUM_VOICES, number),
            _ => return None,
        };
        table.get(usize::from(number)).copied()
    }

    /// The MIDI key that stands for a sample or drum at its own rate. Banks do not say what pitch they hold, so this
    /// is the note that MML gives for that rate.
    pub fn root_key(self) -> f32 {
        match self {
            Self::Sample(Sample { mixer: Mixer::Adpcm | Mixer::Pcm86, .. }) => 67.0,
            _ => self.known_drum().map_or(60.0, |drum| drum.1.into()),
        }
    }
}

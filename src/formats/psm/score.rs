//! A song as the sequencer reads it. All three file layouts load into this, in the units of MASI.

use std::ops::Range;

use crate::formats::common;
use crate::sound::sampler::Loop;

/// Volumes run from 0 to this.
pub const MAX_VOLUME: u8 = 127;

/// The rate of a sample that states none: an Amiga's C-2, as MASI rounds it.
pub const DEFAULT_RATE: u32 = 8448;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// The chunked format of Jazz Jackrabbit, Epic Pinball, One Must Fall and Extreme Pinball.
    Masi,
    /// The same chunks with longer pattern names, linear notes and coarser slides.
    Sinaria,
    /// The older format of Silverball, modelled on S3M.
    Psm16,
}

pub struct Score {
    pub variant: Variant,
    pub title: String,
    /// The most that any subsong has.
    pub channels: usize,
    /// At least one. They share the patterns and samples.
    pub subsongs: Vec<Playlist>,
    pub patterns: Vec<Pattern>,
    /// One for each of the 256 numbers that a pattern can name.
    pub samples: Vec<Sample>,
    /// PSM16's master volume; 1 elsewhere.
    pub gain: f32,
}

/// A subsong: a small program that sets the mixer up and plays patterns. It ends after its last step.
#[derive(Default)]
pub struct Playlist {
    pub name: String,
    pub channels: usize,
    /// What holds before the first step. The sequencer has defaults for missing pans and for zeros.
    pub pans: Vec<Pan>,
    pub speed: u8,
    pub tempo: u8,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// An index into [`Score::patterns`], and rows that it has.
    Play {
        pattern: u16,
        rows: Range<u16>,
    },
    /// The song's loop.
    Restart {
        step: u16,
    },
    Speed(u8),
    Tempo(u8),
    Pan {
        channel: u8,
        pan: Pan,
    },
    ChannelVolume {
        channel: u8,
        volume: u8,
    },
    /// While frozen, a channel's notes keep the volume that they start with.
    FreezeVolume {
        channel: u8,
        frozen: bool,
    },
    /// Kept so that later steps keep their numbers.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pan {
    /// From -128 (left) to 127 (right).
    At(i8),
    /// In the middle, with the right side inverted.
    Surround,
}

impl Pan {
    pub const CENTRE: Self = Self::At(0);

    /// From the 16 positions of a Gravis Ultrasound.
    pub fn from_nibble(position: u8) -> Self {
        Self::At((i16::from(position.min(15)) * 17 - 128) as i8)
    }
}

pub type Pattern = common::Pattern<Entry>;

/// What a row tells one channel. A row may hold several for the same channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub channel: u8,
    pub note: Option<Note>,
    pub sample: Option<u8>,
    pub volume: Option<u8>,
    pub effect: Option<Effect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// Semitones; 48 plays a sample at its own rate.
    Key(u8),
    Cut,
}

/// Slides are signed steps of volume or period, and a step of 0 repeats the last where the effect has a memory.
/// "Fine" effects act once, on a row's first tick; other slides act on each of its later ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    FineVolumeSlide(i16),
    VolumeSlide(i16),
    /// A step of 0 has no sign, so the direction is kept apart.
    Portamento {
        up: bool,
        step: u16,
        fine: bool,
    },
    TonePortamento(u16),
    TonePortamentoAndVolumeSlide(i16),
    Vibrato {
        speed: u8,
        depth: u8,
    },
    VibratoShape(u8),
    VibratoAndVolumeSlide(i16),
    Tremolo {
        speed: u8,
        depth: u8,
    },
    TremoloShape(u8),
    Offset(u32),
    LastOffset,
    Retrigger {
        every: u8,
    },
    Cut {
        tick: u8,
    },
    Delay {
        tick: u8,
    },
    Arpeggio([u8; 2]),
    Finetune(u8),
    Pan(Pan),
    /// PSM16 only, where a playlist's steps are its orders.
    Jump {
        step: u8,
    },
    Break {
        row: u8,
    },
    MarkLoop,
    Loop {
        times: u8,
    },
    Stretch {
        rows: u16,
    },
    Speed(u8),
    Tempo(u8),
    /// Does nothing, but still replaces an effect that the row gave the channel before.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub name: String,
    /// Often empty: such samples carry text in their names, or silence a channel.
    pub frames: Vec<i16>,
    /// Never empty, and within `frames`.
    pub looped: Option<Loop>,
    pub volume: u8,
    /// Never 0.
    pub rate: u32,
}

impl Default for Sample {
    fn default() -> Self {
        Self { name: String::new(), frames: Vec::new(), looped: None, volume: 0, rate: DEFAULT_RATE }
    }
}

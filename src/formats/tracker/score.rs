//! The part of a module that is alike in every tracker. What a cell means is up to the tracker's own sequencer.

use crate::formats::common;
use crate::playback::PanLaw;
use crate::sound::sampler::{Linger, Loop};

/// Volumes of samples and channels run from 0 to this.
pub const MAX_VOLUME: u8 = 64;

/// The rate at which a sample plays middle C, unless it states another.
pub const BASE_RATE: u32 = 8363;

/// The rows of a pattern in the trackers that have only one length, and of one that a file leaves out.
pub const USUAL_ROWS: u16 = 64;

#[derive(Clone, Default)]
pub struct Score {
    /// See [`Metadata::format`](crate::playback::Metadata::format).
    pub format: &'static str,
    pub variant: String,
    pub title: String,
    pub message: Vec<String>,
    /// At least one. No cell names a channel beyond them.
    pub channels: Vec<ChannelSetup>,
    pub orders: Vec<Order>,
    /// Where the first subsong goes after the last order.
    pub restart: u16,
    /// Every one that an order names, each with at least one row.
    pub patterns: Vec<Pattern>,
    pub samples: Vec<Sample>,
    pub speed: u8,
    pub tempo: u8,
    /// The rows of a beat and the beats of a bar, where the file states them.
    pub beat: Option<(u8, u8)>,
    /// The level of one voice at full volume, before it is panned.
    pub gain: f32,
    pub pan_law: PanLaw,
    pub linger: Linger,
    /// Whether it was written for the Amiga's own four channels, behind that machine's filters.
    pub is_for_amiga: bool,
}

impl Score {
    /// A number that the file has no sample for gives an empty one.
    pub fn sample(&self, number: u16) -> &Sample {
        static MISSING: Sample = Sample::EMPTY;
        self.samples.get(usize::from(number)).unwrap_or(&MISSING)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.patterns.iter().flat_map(Pattern::entries)
    }

    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.patterns.iter_mut().flat_map(Pattern::entries_mut)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ChannelSetup {
    pub pan: Pan,
    /// The channel of the YM3812 that it plays on, in place of samples.
    pub fm_channel: Option<u8>,
}

impl ChannelSetup {
    pub fn at(pan: Pan) -> Self {
        Self { pan, fm_channel: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pan {
    /// From 0 (left) to 256 (right).
    At(u16),
    /// In the middle, with the right side inverted.
    Surround,
}

impl Default for Pan {
    fn default() -> Self {
        Self::At(128)
    }
}

impl Pan {
    /// From the 16 positions of a Gravis Ultrasound.
    pub fn from_nibble(position: u8) -> Self {
        Self::At((256 * u16::from(position & 15) + 8) / 15)
    }

    /// From the 0 to 128 of the Dual Module Player, which has a code for surround.
    pub fn from_seven_bits(position: u8) -> Option<Self> {
        match position {
            0..=0x80 => Some(Self::At(2 * u16::from(position))),
            0xA4 => Some(Self::Surround),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Pattern(u8),
    Skip,
    End,
}

impl Order {
    /// In the lists of Scream Tracker and Impulse Tracker, the two highest numbers are marks.
    pub fn with_marks(number: u8) -> Self {
        match number {
            254 => Self::Skip,
            255 => Self::End,
            _ => Self::Pattern(number),
        }
    }
}

pub type Pattern = common::Pattern<Cell>;

/// What a row tells one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    pub channel: u8,
    pub note: Option<Note>,
    /// From 1; 0 for none.
    pub instrument: u8,
    /// The volume column, as the file has it.
    pub volume: Option<u8>,
    /// The letter or digit by which its tracker shows the effect; 0 for none.
    pub effect: u8,
    pub parameter: u8,
}

impl Cell {
    pub fn is_empty(&self) -> bool {
        *self == Self { channel: self.channel, ..Self::default() }
    }

    pub fn key(&self) -> Option<u8> {
        if let Some(Note::Key(key)) = self.note { Some(key) } else { None }
    }

    /// The argument, if the cell holds this one of the sixteen commands that share a letter.
    pub fn extended(&self, effect: u8, command: u8) -> Option<u8> {
        (self.effect == effect && self.parameter >> 4 == command).then_some(self.parameter & 15)
    }

    /// From the numbering of ProTracker and FastTracker, where an arpeggio of 00 is no effect.
    pub fn set_numbered_effect(&mut self, number: u8, parameter: u8) {
        let digit = char::from_digit(number.into(), 36).filter(|_| (number, parameter) != (0, 0));
        (self.effect, self.parameter) = digit.map_or((0, 0), |digit| (digit.to_ascii_uppercase() as u8, parameter));
    }

    /// From the numbering of Scream Tracker and Impulse Tracker, where 1 is A.
    pub fn set_lettered_effect(&mut self, number: u8, parameter: u8) {
        (self.effect, self.parameter) = (if (1..=26).contains(&number) { b'@' + number } else { 0 }, parameter);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// Semitones from the tracker's lowest C.
    Key(u8),
    Off,
    Cut,
    Fade,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub name: String,
    /// The left side, if there is a right one. Often empty: such samples carry text in their names.
    pub frames: Vec<i16>,
    /// Empty, or as long as `frames`.
    pub right: Vec<i16>,
    /// Never empty, and within `frames`.
    pub looped: Option<Loop>,
    /// The same. It takes the place of `looped` until the note is released.
    pub sustain: Option<Loop>,
    /// Whether `looped` is a copy of the sample's beginning that has been put after its end.
    pub loop_is_appended: bool,
    pub volume: u8,
    /// Frames a second at middle C.
    pub rate: u32,
    /// An AdLib instrument, which has no frames: the modulator's and the carrier's value of the registers 20, 40, 60,
    /// 80 and E0 in turn, then that of C0.
    pub fm: Option<[u8; 11]>,
}

impl Sample {
    pub const EMPTY: Self = Self {
        name: String::new(),
        frames: Vec::new(),
        right: Vec::new(),
        looped: None,
        sustain: None,
        loop_is_appended: false,
        volume: 0,
        rate: BASE_RATE,
        fm: None,
    };

    /// What a cut file lacks of the right side is silence.
    pub fn set_right(&mut self, mut right: Vec<i16>) {
        right.resize(self.frames.len(), 0);
        self.right = right;
    }

    pub fn loop_while(&self, is_held: bool) -> Option<&Loop> {
        self.sustain.as_ref().filter(|_| is_held).or(self.looped.as_ref())
    }

    /// The end of the loop, or of the sample if it has none.
    pub fn end_while(&self, is_held: bool) -> u32 {
        self.loop_while(is_held).map_or(self.frames.len(), |looped| looped.frames.end) as u32
    }

    /// The part of a stated loop that the frames hold.
    pub fn loop_within(&self, [start, end]: [u32; 2], ping_pong: bool) -> Option<Loop> {
        let frames = start as usize..self.frames.len().min(end as usize);
        (!frames.is_empty()).then_some(Loop { frames, ping_pong })
    }
}

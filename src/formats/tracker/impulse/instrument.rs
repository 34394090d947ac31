//! Instruments and samples as Impulse Tracker describes them, and its walk along an envelope.

use super::super::envelope::Envelope;
use super::super::score::MAX_VOLUME;
use super::pitch::KEYS;

pub const VOLUME: usize = 0;
pub const PAN: usize = 1;
pub const PITCH: usize = 2;

pub const FRACTION_BITS: u32 = 16;

pub struct Instrument {
    /// For each key, the key that sounds and the number of its sample.
    pub map: [[u8; 2]; KEYS],
    pub new_note_action: Action,
    pub duplicates: Option<(Duplicate, Action)>,
    pub fade_rate: u16,
    /// From 0 to 128.
    pub volume: u8,
    pub pan: Option<u8>,
    /// Eighths of a step of pan for each semitone above `pan_centre`.
    pub pan_separation: i8,
    pub pan_centre: u8,
    /// In percent, and in steps of pan.
    pub random_volume: u8,
    pub random_pan: u8,
    pub cutoff: Option<u8>,
    pub resonance: Option<u8>,
    pub envelopes: [Envelope; 3],
    /// Whether a new note takes each envelope over from the last.
    pub carries: [bool; 3],
    /// The third envelope moves the filter, not the pitch.
    pub has_filter_envelope: bool,
}

impl Instrument {
    pub const EMPTY: Self = Self {
        map: [[0; 2]; KEYS],
        new_note_action: Action::Cut,
        duplicates: None,
        fade_rate: 0,
        volume: 128,
        pan: None,
        pan_separation: 0,
        pan_centre: 0,
        random_volume: 0,
        random_pan: 0,
        cutoff: None,
        resonance: None,
        envelopes: [Envelope::OFF; 3],
        carries: [false; 3],
        has_filter_envelope: false,
    };
}

/// What becomes of a voice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Action {
    #[default]
    Cut,
    Continue,
    Release,
    Fade,
}

impl Action {
    pub fn on_new_note(number: u8) -> Self {
        [Self::Cut, Self::Continue, Self::Release, Self::Fade].get(usize::from(number)).copied().unwrap_or_default()
    }

    pub fn on_past_note(number: u8) -> Self {
        [Self::Cut, Self::Release, Self::Fade].get(usize::from(number)).copied().unwrap_or_default()
    }
}

/// What an earlier note of the instrument must share with a new one to count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duplicate {
    Key,
    Sample,
    Instrument,
}

#[derive(Clone, Copy)]
pub struct SampleSetup {
    pub volume: u8,
    pub pan: Option<u8>,
    pub vibrato: AutoVibrato,
}

impl SampleSetup {
    pub const PLAIN: Self =
        Self { volume: MAX_VOLUME, pan: None, vibrato: AutoVibrato { speed: 0, depth: 0, rate: 0, shape: 0 } };
}

#[derive(Clone, Copy)]
pub struct AutoVibrato {
    pub speed: u8,
    pub depth: u8,
    pub rate: u8,
    pub shape: u8,
}

/// A place in an envelope.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    /// With [`FRACTION_BITS`].
    pub value: i32,
    slope: i32,
    /// Until the next point is reached.
    ticks_left: u16,
    next_point: u8,
}

impl Cursor {
    pub fn at_start(value: u8) -> Self {
        Self { value: i32::from(value) << FRACTION_BITS, ..Self::default() }
    }

    /// True on each tick from the last point on, unless that loops.
    pub fn step(&mut self, envelope: &Envelope, is_released: bool) -> bool {
        if self.ticks_left > 0 {
            (self.ticks_left, self.value) = (self.ticks_left - 1, self.value + self.slope);
            return false;
        }
        let point = self.next_point;
        self.value = i32::from(envelope.point(point).value) << FRACTION_BITS;
        match envelope.sustain.filter(|_| !is_released).or(envelope.looped) {
            Some([start, end]) if point >= end => self.next_point = start,
            _ if !envelope.has_point(point + 1) => return true,
            _ => {
                self.next_point += 1;
                self.slope = envelope.slope_after(point, FRACTION_BITS).unwrap_or(0);
                self.ticks_left = envelope.point(point + 1).tick.saturating_sub(envelope.point(point).tick).max(1) - 1;
            }
        }
        false
    }
}

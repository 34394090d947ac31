//! The six sounds of the rhythm section, from one of three sources.

use std::array::from_fn;
use std::iter::repeat_n;

use super::{DRUMS, PERIODS, synthesis};
use crate::sound::adpcm::{difference, nibbles};
use crate::sound::ym2608::Ym2608;

/// Where each sound starts in the ROM, and where the last one ends.
const ROM_OFFSETS: [usize; DRUMS + 1] = [0x0000, 0x01c0, 0x0440, 0x1b80, 0x1d00, 0x1f80, Kit::ROM_BYTES];

/// A recording is cut off after this time. The longest sound of the ROM lasts 0.65 s.
const MAX_SECONDS: f64 = 10.0;

/// A drum as mono 16-bit audio, where full scale is that of the chip's decoder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recording {
    pub frames: Vec<i16>,
    pub rate: u32,
}

#[derive(Clone, Debug)]
pub struct Kit {
    /// At the chip's rate, each after the silence that a drum may have to wait until its first value is due.
    sounds: [Vec<i16>; DRUMS],
    recordings: [Recording; DRUMS],
}

impl Kit {
    pub const ROM_BYTES: usize = 0x2000;

    /// Our own sounds, which stand in for the ROM's.
    pub fn synthesised() -> Self {
        Self::from_values(from_fn(synthesis::drum))
    }

    pub fn from_rom(rom: &[u8; Self::ROM_BYTES]) -> Self {
        Self::from_values(from_fn(|drum| decode(&rom[ROM_OFFSETS[drum]..ROM_OFFSETS[drum + 1]])))
    }

    /// Replaces one drum's sound.
    pub fn set_recording(&mut self, drum: usize, recording: Recording) {
        self.sounds[drum] = resampled(drum, &recording);
        self.recordings[drum] = recording;
    }

    /// Plays another sound for a drum, whose `recording` stays. One at the drum's own rate is played as the ROM is.
    pub fn play_instead(&mut self, drum: usize, recording: &Recording) {
        let is_at_own_rate = recording.rate == rate(drum).round() as u32;
        self.sounds[drum] = if is_at_own_rate { held(drum, &recording.frames) } else { resampled(drum, recording) };
    }

    /// A drum's sound at its own rate.
    pub fn recording(&self, drum: usize) -> &Recording {
        &self.recordings[drum]
    }

    pub(super) fn sound(&self, drum: usize) -> &[i16] {
        &self.sounds[drum]
    }

    fn from_values(values: [Vec<i16>; DRUMS]) -> Self {
        let sounds = from_fn(|drum| held(drum, &values[drum]));
        let recordings = from_fn(|drum| Recording { frames: values[drum].clone(), rate: rate(drum).round() as u32 });
        Self { sounds, recordings }
    }
}

/// Values a second.
pub(super) fn rate(drum: usize) -> f64 {
    Ym2608::RATE.hz() / PERIODS[drum] as f64
}

/// Values in the ROM.
pub(super) fn length(drum: usize) -> usize {
    2 * (ROM_OFFSETS[drum + 1] - ROM_OFFSETS[drum])
}

/// The chip holds each value without interpolating, and the images that this leaves are part of its sound.
fn held(drum: usize, values: &[i16]) -> Vec<i16> {
    after_wait(drum, values.iter().flat_map(|&value| repeat_n(value, PERIODS[drum])))
}

fn resampled(drum: usize, recording: &Recording) -> Vec<i16> {
    let step = f64::from(recording.rate.max(1)) / Ym2608::RATE.hz();
    let length = (recording.frames.len() as f64 / step).min(MAX_SECONDS * Ym2608::RATE.hz()) as usize;
    after_wait(drum, (0..length).map(|n| interpolate(&recording.frames, n as f64 * step)))
}

fn after_wait(drum: usize, sound: impl Iterator<Item = i16>) -> Vec<i16> {
    repeat_n(0, PERIODS[drum] - 1).chain(sound).collect()
}

/// A Catmull-Rom spline through the frames.
fn interpolate(frames: &[i16], position: f64) -> i16 {
    let frame =
        |offset: usize| frames.get((position as usize + offset).wrapping_sub(1)).map_or(0.0, |&value| f64::from(value));
    let ([before, from, to, after], part) = (from_fn(frame), position.fract());
    let curve = 2.0 * before - 5.0 * from + 4.0 * to - after + part * (3.0 * (from - to) + after - before);
    (from + 0.5 * part * (to - before + part * curve)).round() as i16
}

/// Decodes ADPCM-A. Its 12-bit values wrap around, and are returned at the top of 16 bits.
fn decode(bytes: &[u8]) -> Vec<i16> {
    const INDEX_CHANGES: [i32; 8] = [-1, -1, -1, -1, 2, 5, 7, 9];
    let (mut value, mut index) = (0i16, 0);
    let decode_nibble = |nibble: u8| {
        let step = (16.0 * 1.1f64.powi(index)) as i32;
        value = value.wrapping_add((difference(nibble, step) << 4) as i16);
        index = (index + INDEX_CHANGES[usize::from(nibble & 7)]).clamp(0, 48);
        value
    };
    nibbles(bytes).map(decode_nibble).collect()
}

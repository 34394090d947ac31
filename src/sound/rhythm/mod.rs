//! The YM2608's rhythm section (ADPCM-A): six drums that play fixed sounds at fixed rates.
//!
//! ```text
//! 10       S-DDDDDD  starts the selected drums, or stops them
//! 11       --LLLLLL  total level
//! 18+drum  LR-LLLLL  left, right, level
//! ```

mod kit;
mod synthesis;
#[cfg(test)]
mod tests;

pub use kit::{Kit, Recording};

use super::fm::{Sides, sides_of};
use super::simd::vectorised;

/// Bass drum, snare, top cymbal, hi-hat, tom and rim shot.
pub const DRUMS: usize = 6;

/// For how many of the chip's samples each drum holds a value.
const PERIODS: [usize; DRUMS] = [3, 3, 3, 3, 6, 6];

/// The attenuation, in steps of 0.75 dB, that silences a drum.
const SILENT: u8 = 63;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Drum {
    /// In the chip's samples.
    position: usize,
    /// Where a stop cuts the sound off.
    end: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rhythm {
    drums: [Drum; DRUMS],
    controls: [u8; DRUMS],
    total_level: u8,
    /// Samples since reset, modulo the longest period.
    clock: usize,
}

impl Default for Rhythm {
    fn default() -> Self {
        Self { drums: Default::default(), controls: [0xdf; DRUMS], total_level: 0, clock: 0 }
    }
}

impl Rhythm {
    pub fn write(&mut self, register: u8, value: u8) {
        match register {
            0x10 => {
                for (index, drum) in self.drums.iter_mut().enumerate().filter(|(index, _)| value >> index & 1 == 1) {
                    let into_period = self.clock % PERIODS[index];
                    if value & 0x80 == 0 {
                        *drum = Drum { position: into_period, end: usize::MAX };
                    } else {
                        drum.end = drum.end.min(drum.position.saturating_add(PERIODS[index] - 1 - into_period));
                    }
                }
            }
            0x11 => self.total_level = value & 63,
            0x18..=0x1d => self.controls[usize::from(register - 0x18)] = value,
            _ => {}
        }
    }

    /// Gives `sink` each sounding drum's index, its next samples (as many as `buffer` holds) and its sides.
    pub fn render(&mut self, kit: &Kit, buffer: &mut [f32], mut sink: impl FnMut(usize, &[f32], Sides)) {
        for (index, control) in self.controls.into_iter().enumerate() {
            let attenuation = (31 - (control & 31)) + (63 - self.total_level);
            let rest = self.rest(kit, index);
            if !rest.is_empty() && attenuation < SILENT && control & 0xc0 != 0 {
                attenuate(rest, attenuation, buffer);
                sink(index, buffer, sides_of(control));
            }
        }
        self.advance(buffer.len());
    }

    pub fn advance(&mut self, frames: usize) {
        self.drums.iter_mut().for_each(|drum| drum.position = drum.position.saturating_add(frames));
        self.clock = (self.clock + frames) % PERIODS[DRUMS - 1];
    }

    /// What a drum has still to play.
    fn rest<'a>(&self, kit: &'a Kit, index: usize) -> &'a [i16] {
        let (sound, drum) = (kit.sound(index), self.drums[index]);
        sound.get(drum.position..drum.end.min(sound.len())).unwrap_or_default()
    }
}

vectorised! {
    /// The chip halves the level every eight steps and goes in a straight line in between.
    fn attenuate(sound: &[i16], attenuation: u8, out: &mut [f32]) {
        let (factor, shift) = (i32::from(15 - attenuation % 8), 5 + attenuation / 8);
        let (sounding, after) = out.split_at_mut(sound.len().min(out.len()));
        for (out, &value) in sounding.iter_mut().zip(sound) {
            *out = ((i32::from(value) * factor) >> shift & !3) as f32;
        }
        after.fill(0.0);
    }
}

//! Part J on the PC-9801-86 board's PCM converter, which takes ADPCM's place when the bank is a `.P86`.
//!
//! The driver queues up to 62 ms of sound, so on the real board changes of pan, loop and release come that late.

use super::adpcm::{NO_RELEASE, shaped_volume};
use super::mixers::PCM86_SLOT;
use super::ppz::UNITY_PITCH;
use super::{PCM_PART, Run};
use crate::formats::pmd::arithmetic::{Note, scale};
use crate::formats::pmd::banks::PCM86_RATE;
use crate::formats::pmd::command::*;
use crate::formats::pmd::sound::Mixer;

/// The G of octave 4, counted in semitones from the lowest C, plays at the bank's own rate.
const ROOT_KEY: u32 = 55;
/// The highest note that ADPCM reaches: the E of octave 6.
const HIGHEST_ADPCM_KEY: u32 = 76;
/// The converter's rates, each with the highest key that it serves. Detune is a fraction of that rate.
const CONVERTER_RATES: [(u32, f64); 7] =
    [(31, 4134.0), (35, 5513.0), (43, 8269.0), (47, 11025.0), (55, 16538.0), (59, 22050.0), (67, 33075.0)];
const HIGHEST_CONVERTER_RATE: f64 = 44100.0;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// The song was written for ADPCM, and wants that channel's units, volume curve and range.
    pub imitates_adpcm: bool,
    release: Option<u32>,
}

/// The key plus one, since 0 stands for no pitch.
pub fn base_pitch(note: Note, folds_high_notes: bool) -> u32 {
    let key = 12 * u32::from(note.octave()) + note.semitone() as u32;
    let octaves_over = if folds_high_notes { key.saturating_sub(HIGHEST_ADPCM_KEY).div_ceil(12) } else { 0 };
    key - 12 * octaves_over + 1
}

impl Run<'_> {
    pub(super) fn execute_pcm86(&mut self, command: Command) {
        let far_side = f32::from(command.signed(0) ^ (command.signed(0) >> 7) ^ 127) / 128.0;
        let phase = if command.byte(1) & 1 == 0 { 1.0 } else { -1.0 };
        let sides = &mut self.slots[PCM86_SLOT].sides;
        match command.code {
            PAN => *sides = [[1.0, -1.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]][usize::from(command.byte(0) & 3)],
            FINE_PAN if command.signed(0) == 0 => *sides = [1.0, phase],
            FINE_PAN if command.signed(0) > 0 => *sides = [far_side, phase],
            FINE_PAN => *sides = [1.0, far_side * phase],
            VOICE => {
                (self.parts[PCM_PART].voice, self.pcm86.release) = (command.byte(0), None);
                (self.slots[PCM86_SLOT].number, self.slots[PCM86_SLOT].looped) = (command.byte(0), None);
            }
            SAMPLE_LOOP => self.set_pcm86_loop(command),
            START_PPZ_PARTS => self.start_ppz_parts(command),
            _ => {}
        }
    }

    fn set_pcm86_loop(&mut self, command: Command) {
        let length = self.score.banks.pcm86().map_or(0, |bank| bank.length(self.parts[PCM_PART].voice));
        let unit = if self.pcm86.imitates_adpcm { 32 } else { 1 };
        let [from, to, release] = [0, 2, 4].map(|at| command.word(at) as i16);
        let place = |offset: i16, from_end: bool| {
            if from_end { length } else { 0 }.saturating_add_signed(unit * i32::from(offset))
        };
        self.slots[PCM86_SLOT].looped = Some((place(from, from < 0), place(to, to <= 0)));
        self.pcm86.release = (release != NO_RELEASE).then(|| place(release, release < 0));
    }

    pub(super) fn write_pcm86_pitch(&mut self) {
        let key = self.parts[PCM_PART].base_pitch - 1;
        let converter =
            CONVERTER_RATES.iter().find(|range| key <= range.0).map_or(HIGHEST_CONVERTER_RATE, |range| range.1);
        let detune =
            if self.pcm86.imitates_adpcm { 0.0 } else { f64::from(self.parts[PCM_PART].detune) * 32.0 / 65536.0 };
        let speed = ((f64::from(key) - f64::from(ROOT_KEY)) / 12.0).exp2() + detune * converter / f64::from(PCM86_RATE);
        let slot = &mut self.slots[PCM86_SLOT];
        (slot.rate, slot.pitch) = (PCM86_RATE, (speed * f64::from(UNITY_PITCH)).round() as u32);
    }

    pub(super) fn write_pcm86_volume(&mut self) {
        let volume = scale(scale(self.parts[PCM_PART].note_volume(), self.volume_down.pcm), self.fade.depth);
        let level = shaped_volume(&mut self.parts[PCM_PART], volume);
        self.slots[PCM86_SLOT].volume = if self.pcm86.imitates_adpcm { level.isqrt() } else { level >> 4 };
    }

    pub(super) fn start_pcm86(&mut self) {
        let voice = self.parts[PCM_PART].voice;
        self.slots[PCM86_SLOT].play(Mixer::Pcm86, voice);
    }

    /// Every key-off does this, that at the end of a rest too.
    pub(super) fn release_pcm86(&mut self) {
        if let Some(release) = self.pcm86.release {
            self.slots[PCM86_SLOT].started_at = Some(release.max(1));
        }
    }

    pub(super) fn stop_pcm86(&mut self) {
        self.slots[PCM86_SLOT].sound = None;
    }
}

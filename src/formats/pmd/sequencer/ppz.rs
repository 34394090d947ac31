//! The eight parts that play through the PPZ8 software mixer.

use super::adpcm::shaped_volume;
use super::part::{Kind, Part};
use super::{FIRST_PPZ_PART, PCM86_SLOT, Run, Slot};
use crate::formats::pmd::arithmetic::{Note, scale};
use crate::formats::pmd::command::*;
use crate::formats::pmd::sound::Mixer;

/// The pitch at which a sample plays at its own rate: the C of octave 4.
pub const UNITY_PITCH: u32 = 0x8000;
const PITCHES: [u32; 12] =
    [0x8000, 0x87a6, 0x8fb3, 0x9838, 0xa146, 0xaade, 0xb4ff, 0xbfcc, 0xcb34, 0xd747, 0xe418, 0xf1a5];
const NO_LOOP: u32 = u32::MAX;
const CENTRE: u8 = 5;

pub fn base_pitch(note: Note) -> u32 {
    (PITCHES[note.semitone()] << note.octave()) >> 4
}

impl Run<'_> {
    pub(super) fn start_ppz_parts(&mut self, command: Command) {
        for channel in 0..8 {
            let address = command.word(2 * channel);
            if address != 0 {
                self.parts[FIRST_PPZ_PART + channel] = Part::new(Kind::Ppz, channel as u8, Some(address));
            }
        }
    }

    pub(super) fn execute_ppz(&mut self, index: usize, command: Command) {
        match command.code {
            VOICE => {
                self.parts[index].voice = command.byte(0);
                let Some(sample) = self.score.banks.ppz_sample(command.byte(0)) else { return };
                self.set_ppz_loop(index, sample.loop_points);
                self.call_ppz(index, format_args!("rate {}", sample.rate)).next_rate = sample.rate;
            }
            SAMPLE_LOOP => {
                let length = self.score.banks.ppz_sample(self.parts[index].voice).map_or(0, |sample| sample.length);
                let offsets = [0, 2].map(|at| i32::from(command.word(at) as i16));
                self.set_ppz_loop(
                    index,
                    offsets.map(|at| if at < 0 { length.wrapping_add_signed(at) } else { at as u32 }),
                );
            }
            PAN => self.set_ppz_pan(index, [0, 9, 1, CENTRE][usize::from(command.byte(0) & 3)]),
            FINE_PAN => self.set_ppz_pan(index, CENTRE.wrapping_add_signed(command.signed(0).clamp(-4, 4))),
            _ => {}
        }
    }

    /// Notes a call to the mixer in the trace, and gives the voice that it is for.
    fn call_ppz(&mut self, index: usize, call: std::fmt::Arguments) -> &mut Slot {
        let channel = index - FIRST_PPZ_PART;
        self.bus.remark(format_args!("ppz8 {channel} {call}"));
        &mut self.slots[channel]
    }

    fn set_ppz_loop(&mut self, index: usize, [start, end]: [u32; 2]) {
        let looped = (start != NO_LOOP && end > start).then_some((start, end));
        self.call_ppz(index, format_args!("loop {start:x} {end:x}")).looped = looped;
    }

    /// From 1 (left) to 9 (right); 0 is silent, and stops the channel.
    fn set_ppz_pan(&mut self, index: usize, pan: u8) {
        let side = |steps: u8| if pan == 0 { 0.0 } else { f32::from(steps.min(4)) / 4.0 };
        self.call_ppz(index, format_args!("pan {pan}")).sides = [side(9 - pan), side(pan.saturating_sub(1))];
    }

    /// The mixer stops a channel that it finds at pan 0, so a later pan does not bring the sample back.
    pub(super) fn stop_unpanned_ppz(&mut self) {
        self.slots[..PCM86_SLOT].iter_mut().filter(|slot| slot.sides == [0.0; 2]).for_each(|slot| slot.sound = None);
    }

    pub(super) fn write_ppz_pitch(&mut self, index: usize) {
        let part = &self.parts[index];
        let pitch = part.base_pitch.wrapping_add_signed(16 * i32::from(part.glide.offset));
        let detune = i64::from(pitch >> 8) * i64::from(part.detune.wrapping_add(part.pitch_lfo()));
        let pitch = (i64::from(pitch) + detune).clamp(0, u32::MAX.into()) as u32;
        let slot = self.call_ppz(index, format_args!("pitch {pitch:x}"));
        (slot.pitch, slot.rate) = (pitch, slot.next_rate);
    }

    pub(super) fn write_ppz_volume(&mut self, index: usize) {
        let volume = scale(scale(self.parts[index].note_volume(), self.volume_down.ppz), self.fade.depth);
        match shaped_volume(&mut self.parts[index], volume) {
            0 => self.stop_ppz(index),
            level => self.call_ppz(index, format_args!("volume {}", level >> 4)).volume = level >> 4,
        }
    }

    pub(super) fn start_ppz(&mut self, index: usize) {
        let voice = self.parts[index].voice;
        self.call_ppz(index, format_args!("play bank={} voice={}", voice >> 7, voice & 0x7f)).play(Mixer::Ppz, voice);
    }

    pub(super) fn stop_ppz(&mut self, index: usize) {
        self.call_ppz(index, format_args!("stop")).sound = None;
    }
}

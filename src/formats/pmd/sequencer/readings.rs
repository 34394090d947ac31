//! Tells what each channel is sounding, from the parts and the registers.

use super::fm_registers::TOTAL_LEVEL;
use super::mixers::PCM86_SLOT;
use super::part::{Key, Kind, Part};
use super::registers::{RHYTHM_LEVEL, RHYTHM_TOTAL};
use super::{PART_C, PART_I, PPS_SLOTS, Sequencer, Slot, adpcm};
use crate::formats::pmd::arithmetic::bits;
use crate::formats::pmd::banks::{ADPCM_RATE, pps_level};
use crate::formats::pmd::channels;
use crate::formats::pmd::score::{Board, SSG_TONE_CLOCK, Score};
use crate::formats::pmd::sequence::{Onset, Reading, amplitude, hz_of, pan_between};
use crate::formats::pmd::sound::{Mixer, Sample, Sound};

/// Both the SSG's and PPZ8's 16 volumes are 3 dB apart.
fn stepped_level(volume: u8) -> f32 {
    if volume == 0 { 0.0 } else { amplitude(4 * (15 - volume.min(15))) }
}

fn slot_hz(slot: &Slot) -> Option<f32> {
    Some(hz_of(slot.sound?.root_key()) * slot.speed() as f32)
}

fn slot_pan(slot: &Slot) -> f32 {
    slot.sides[1].abs() - slot.sides[0].abs()
}

impl Sequencer {
    pub(super) fn forget_onsets(&mut self) {
        self.parts.iter_mut().for_each(|part| part.struck = false);
        self.slots.iter_mut().for_each(|slot| slot.started_at = None);
        (self.registers.newly_keyed, self.registers.rhythm_hits, self.effect.hit) = ([0; 8], 0, None);
    }

    pub(super) fn read_parts(&self, score: &Score, visit: &mut dyn FnMut(Reading)) {
        for (index, part) in self.parts.iter().enumerate() {
            let is_held = part.has_note && part.key != Key::Released && !part.is_masked() && !self.is_stopped;
            let reading = match part.kind {
                Kind::Fm => self.read_fm(index, score.board),
                Kind::Unplayed if index <= PART_I => None,
                _ if is_held => self.read_held(part, score.board),
                _ => None,
            };
            reading.into_iter().for_each(&mut *visit);
        }
    }

    fn read_fm(&self, index: usize, board: Board) -> Option<Reading> {
        let Part { channel, fm, voice, .. } = &self.parts[index];
        let keyed = self.registers.keyed[usize::from(*channel)] & fm.operators;
        let highest = keyed.checked_ilog2()?;
        // Operators that join a note late do not make a new one.
        let onset = Onset::struck_if(keyed & !self.registers.newly_keyed[usize::from(*channel)] == 0);
        let heard = if fm.carriers & fm.operators == 0 { 1 << highest } else { fm.carriers & fm.operators };
        let level = |operator| self.registers.get(board.operator_register(*channel, TOTAL_LEVEL, operator)) & 127;
        Some(Reading {
            channel: if index > PART_C { channels::EXTRA_FM3 + (index - PART_C - 1) as u8 } else { *channel },
            sound: Sound::Fm(*voice),
            onset,
            hz: self.registers.fm_hz(board, *channel, fm.operators.ilog2() as usize),
            level: amplitude(bits(heard).map(level).min()?),
            pan: self.registers.fm_pan(board, *channel),
        })
    }

    fn read_held(&self, part: &Part, board: Board) -> Option<Reading> {
        let linear = f32::from(part.loudness) / 255.0;
        let (channel, sound, hz, level, pan) = match part.kind {
            Kind::Ssg => {
                let register = 2 * u16::from(part.channel);
                let period = (self.registers.pair(register, register + 1) & 0xfff).max(1);
                let sound = self.written_ssg(part);
                let hz = SSG_TONE_CLOCK / f32::from(period);
                (channels::SSG + part.channel, Sound::Ssg(sound), hz, stepped_level(part.loudness), 0.0)
            }
            Kind::Adpcm => {
                let rate =
                    f32::from(self.registers.pair(adpcm::DELTA, adpcm::DELTA + 1)) / 65536.0 * board.rate().hz() as f32;
                let outputs = self.registers.get(adpcm::OUTPUTS);
                let pan = pan_between(outputs & 0x80 != 0, outputs & 0x40 != 0);
                let sound =
                    Sound::Sample(Sample { mixer: Mixer::Adpcm, number: part.voice, looped: self.adpcm.loop_frames() });
                (channels::PCM, sound, hz_of(sound.root_key()) * rate / f32::from(ADPCM_RATE), linear, pan)
            }
            Kind::Pcm86 => {
                let slot = &self.slots[PCM86_SLOT];
                (channels::PCM, slot.sound?, slot_hz(slot)?, linear, slot_pan(slot))
            }
            Kind::Ppz => {
                let slot = &self.slots[usize::from(part.channel)];
                (
                    channels::PPZ + part.channel,
                    slot.sound?,
                    slot_hz(slot)?,
                    stepped_level(part.loudness >> 4),
                    slot_pan(slot),
                )
            }
            Kind::Unplayed if board == Board::X68000 => {
                let sample = Sample { mixer: Mixer::X68000, number: part.voice, looped: None };
                (channels::PCM, Sound::Sample(sample), 0.0, 0.0, 0.0)
            }
            Kind::Unplayed => (channels::PCM, Sound::Unplayed, 0.0, 0.0, 0.0),
            Kind::Fm | Kind::Drums => return None,
        };
        Some(Reading { channel, sound, onset: Onset::struck_if(part.struck), hz, level, pan })
    }

    pub(super) fn read_drums(&self, visit: &mut dyn FnMut(Reading)) {
        let mut hit = |channel: u8, sound: Sound, speed: f64, level: f32, pan: f32| {
            visit(Reading {
                channel,
                sound,
                onset: Onset::Hit,
                hz: hz_of(sound.root_key()) * speed as f32,
                level,
                pan,
            });
        };
        if let Some(sound) = self.effect.hit {
            hit(channels::SSG_DRUMS, sound, 1.0, 1.0, 0.0);
        }
        for slot in PPS_SLOTS.map(|slot| &self.slots[slot]) {
            if let (Some(sound), Some(_)) = (slot.sound, slot.started_at) {
                hit(channels::SSG_DRUMS, sound, slot.speed(), pps_level(slot.volume), 0.0);
            }
        }
        for voice in bits(self.registers.rhythm_hits) {
            let outputs = self.registers.get(RHYTHM_LEVEL + voice as u16);
            let level = amplitude((!outputs & 31) + (!self.registers.get(RHYTHM_TOTAL) & 63));
            let pan = pan_between(outputs & 0x80 != 0, outputs & 0x40 != 0);
            hit(channels::RHYTHM + voice as u8, Sound::Rhythm(voice as u8), 1.0, level, pan);
        }
    }
}

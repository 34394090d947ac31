//! The voices of the three software mixers: PPZ8, the 86 board's PCM and PPS.
//!
//! The sequencer leaves each voice's settings in a [`Slot`], from which the machine plays.

use super::ppz::UNITY_PITCH;
use super::{FIRST_PPZ_PART, PARTS, Run};
use crate::formats::pmd::sound::{Mixer, Sample, Sound};

/// The eight of PPZ8 come first.
pub const SLOTS: usize = 12;
pub const PCM86_SLOT: usize = 8;
pub const PPS_SLOTS: [usize; 2] = [9, 10];
/// Follows the chip's ADPCM channel, for the samples that the user has swapped in.
pub const ADPCM_SLOT: usize = 11;

/// The pitch at which a PPS sample plays at its own rate.
const PPS_UNITY_PITCH: i32 = 225;

#[derive(Clone, Copy)]
pub struct Slot {
    /// `None` while stopped.
    pub sound: Option<Sound>,
    /// The frame from which this tick set the sample playing: 0, or a release point, from which it no longer loops.
    pub started_at: Option<u32>,
    /// The sample that the part has selected since, and its loop.
    pub(super) number: u8,
    pub looped: Option<(u32, u32)>,
    /// Frames a second at unity pitch.
    pub rate: u16,
    /// PPZ8 takes up a sample's rate only with the next pitch.
    pub(super) next_rate: u16,
    /// As PPZ8 takes it.
    pub pitch: u32,
    /// From 0 to 15, or for ADPCM to 255. It means something else to each mixer.
    pub volume: u8,
    pub sides: [f32; 2],
}

impl Default for Slot {
    fn default() -> Self {
        Self {
            sound: None,
            started_at: None,
            number: 0,
            looped: None,
            rate: 16_000,
            next_rate: 16_000,
            pitch: UNITY_PITCH,
            volume: 0,
            sides: [1.0; 2],
        }
    }
}

impl Slot {
    pub fn speed(&self) -> f64 {
        f64::from(self.pitch) / f64::from(UNITY_PITCH)
    }

    /// What a key-on would play now.
    pub fn selected(&self, mixer: Mixer) -> Sound {
        Sound::Sample(Sample { mixer, number: self.number, looped: self.looped })
    }

    pub(super) fn play(&mut self, mixer: Mixer, number: u8) {
        self.number = number;
        (self.sound, self.started_at) = (Some(self.selected(mixer)), Some(0));
    }
}

impl Run<'_> {
    /// There are two voices, and a new sample displaces the older one.
    pub(super) fn play_pps(&mut self, number: u8, pitch: i8, attenuation: u8, one_voice: bool) {
        self.bus.remark(format_args!("pps play {number} pitch={pitch} attenuation={attenuation}"));
        let Some(sample) = self.score.banks.pps.as_ref().and_then(|bank| bank.sample(number)) else { return };
        let [first, second] = PPS_SLOTS;
        self.newest_pps_slot = if one_voice || self.newest_pps_slot == second { first } else { second };
        let pitch = (PPS_UNITY_PITCH + i32::from(sample.pitch) + i32::from(pitch)).clamp(1, 255);
        let slot = &mut self.state.slots[self.state.newest_pps_slot];
        slot.pitch = (UNITY_PITCH as i32 * pitch / PPS_UNITY_PITCH) as u32;
        slot.volume = 15 - attenuation;
        slot.play(Mixer::Pps, number);
    }

    pub(super) fn stop_pps(&mut self) {
        if self.score.banks.pps.is_some() {
            self.bus.remark(format_args!("pps stop"));
            PPS_SLOTS.into_iter().for_each(|slot| self.slots[slot].sound = None);
        }
    }

    pub(super) fn stop_mixers(&mut self) {
        self.stop_pps();
        self.stop_pcm86();
        self.slots[ADPCM_SLOT].sound = None;
        (FIRST_PPZ_PART..PARTS).for_each(|index| self.stop_ppz(index));
    }
}

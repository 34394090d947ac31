//! SSG drums and effects, and the PPS samples that can replace the drums. They take channel C from part I.

use super::effect_table::{BOTH, EFFECTS, Step};
use super::registers::{MIXER, NOISE_PERIOD, SSG_LEVEL};
use super::{DRUM_PART, PART_I, Run, Sequencer};
use crate::formats::pmd::arithmetic::{Note, scale};
use crate::formats::pmd::command::{self, Command};
use crate::formats::pmd::sound::Sound;

const TONE_PERIOD_C: u16 = 0x04;
const LEVEL_C: u16 = SSG_LEVEL + 2;
const DRUM_COUNT: u8 = 11;
/// Set in an effect's number, it asks for a PPS sample.
const PPS_SAMPLE: u8 = 0x80;

/// Steps through one of the built-in sounds on SSG channel C.
#[derive(Clone, Copy)]
pub struct EffectPlayer {
    number: u8,
    next_step: u8,
    /// The present step, with its duration counting down and its periods swept.
    step: Step,
    until_noise_sweep: u8,
}

impl EffectPlayer {
    /// `mixer` is what the mixer register holds; only channel C's bits are changed.
    pub fn start(number: u8, mixer: u8, write: &mut dyn FnMut(u16, u8)) -> Option<Self> {
        Self::load(number, 0, mixer, write)
    }

    /// One Timer A event. `None` when the sound is over.
    pub fn advance(mut self, mixer: u8, write: &mut dyn FnMut(u16, u8)) -> Option<Self> {
        let step = &mut self.step;
        step.duration -= 1;
        if step.duration == 0 {
            return Self::load(self.number, self.next_step, mixer, write);
        }
        step.tone_period = step.tone_period.wrapping_add_signed(step.tone_sweep.into());
        let [low, high] = step.tone_period.to_le_bytes();
        [(TONE_PERIOD_C, low), (TONE_PERIOD_C + 1, high), (MIXER, mixer)]
            .into_iter()
            .for_each(|(at, value)| write(at, value));
        if self.until_noise_sweep == 1 {
            step.noise_period = step.noise_period.wrapping_add_signed(step.noise_sweep.0);
            write(NOISE_PERIOD, step.noise_period);
            self.until_noise_sweep = step.noise_sweep.1;
        } else {
            self.until_noise_sweep = self.until_noise_sweep.saturating_sub(1);
        }
        Some(self)
    }

    fn load(number: u8, index: u8, mixer: u8, write: &mut dyn FnMut(u16, u8)) -> Option<Self> {
        let step = *EFFECTS.get(usize::from(number))?.get(usize::from(index))?;
        let ([tone_low, tone_high], [low, high]) = (step.tone_period.to_le_bytes(), step.envelope_period.to_le_bytes());
        let values = [tone_low, tone_high, step.noise_period, (mixer | BOTH) & !step.sources];
        (TONE_PERIOD_C..).zip(values).for_each(|(register, value)| write(register, value));
        (LEVEL_C..)
            .zip([step.level, low, high, step.envelope_shape])
            .for_each(|(register, value)| write(register, value));
        Some(Self { number, next_step: index + 1, step, until_noise_sweep: step.noise_sweep.1 })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    #[default]
    Idle,
    Drum,
    Effect,
}

#[derive(Clone, Copy, Default)]
pub struct Effect {
    priority: Priority,
    player: Option<EffectPlayer>,
    last_pps_sample: Option<u8>,
    pps_has_one_voice: bool,
    /// The built-in sound that this tick started.
    pub hit: Option<Sound>,
}

impl Effect {
    pub fn is_playing(&self) -> bool {
        self.priority != Priority::Idle
    }
}

impl Sequencer {
    /// Whether SSG channel C belongs to the drums at present.
    pub fn drums_have_ssg(&self) -> bool {
        self.parts[PART_I].masked_by_drum
    }
}

impl Run<'_> {
    pub(super) fn request_effect(&mut self, number: u8) {
        match number {
            _ if !self.score.board.has_ssg() => {}
            0 => self.end_effect(),
            PPS_SAMPLE.. if self.score.banks.pps.is_some() => self.start_pps(number - PPS_SAMPLE, 15),
            _ => self.start_effect(number),
        }
    }

    pub(super) fn start_effect(&mut self, number: u8) {
        let priority = if number < DRUM_COUNT { Priority::Drum } else { Priority::Effect };
        if priority < self.effect.priority || usize::from(number) >= EFFECTS.len() {
            return;
        }
        self.stop_pps();
        self.parts[PART_I].masked_by_drum = true;
        (self.effect.priority, self.effect.hit) = (priority, Some(Sound::Effect(number)));
        let (heard, mixer) = (self.score.heard_effect(number), self.registers.get(MIXER));
        self.effect.player = EffectPlayer::start(heard, mixer, &mut |at, value| self.write_for_effect(at, value));
    }

    pub(super) fn step_effect(&mut self) {
        let Some(player) = self.effect.player else { return };
        let mixer = self.registers.get(MIXER);
        self.effect.player = player.advance(mixer, &mut |at, value| self.write_for_effect(at, value));
        if self.effect.player.is_none() {
            self.end_effect();
        }
    }

    fn write_for_effect(&mut self, register: u16, value: u8) {
        if register == NOISE_PERIOD {
            self.noise.written = value;
        }
        self.write(register, value);
    }

    fn end_effect(&mut self) {
        self.stop_pps();
        self.write_all(&[(LEVEL_C, 0), (MIXER, self.registers.get(MIXER) | BOTH)]);
        (self.effect.priority, self.effect.player) = (Priority::Idle, None);
    }

    /// A note in part I cuts a drum short, but not an effect. True if the part may now play.
    pub(super) fn reclaim_from_drum(&mut self, index: usize, note: Note) -> bool {
        if !self.parts[index].masked_by_drum || note.is_rest() || self.effect.priority == Priority::Effect {
            return false;
        }
        if self.effect.is_playing() {
            self.end_effect();
        }
        self.parts[index].masked_by_drum = false;
        !self.parts[index].is_masked()
    }

    /// In part K the LFO switch sets the sample player's options. The other, half rate, only saved processor time.
    pub(super) fn execute_pps(&mut self, command: Command) {
        if command.code == command::LFO_SWITCH && command.byte(0) >> 1 == 0 {
            self.effect.pps_has_one_voice = command.byte(0) & 1 != 0;
        }
    }

    pub(super) fn hit_pps(&mut self, sample: u8) {
        if self.effect.last_pps_sample.replace(sample) == Some(sample) {
            self.stop_pps();
        }
        self.start_pps(sample, self.parts[DRUM_PART].volume.min(15));
    }

    fn start_pps(&mut self, sample: u8, volume: u8) {
        if self.effect.priority == Priority::Effect {
            return;
        }
        self.parts[PART_I].masked_by_drum = true;
        (self.effect.priority, self.effect.player) = (Priority::Drum, None);
        let volume = scale(volume, self.fade.depth);
        if volume != 0 {
            self.play_pps(sample, self.parts[DRUM_PART].detune as i8, 15 - volume, self.effect.pps_has_one_voice);
        }
    }
}

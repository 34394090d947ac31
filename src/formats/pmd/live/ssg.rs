//! Live notes of SSG sounds, on channel C as the built-in effects need.

use crate::formats::pmd::envelope::Envelope;
use crate::formats::pmd::score::{SSG_TICK_RATE, SSG_TONE_CLOCK};
use crate::formats::pmd::sequencer::EffectPlayer;
use crate::formats::pmd::sound::SsgSound;
use crate::sound::psg::{self, Model, Psg};
use crate::sound::ym2608::Ym2608;

const TIMER_A_SAMPLES: usize = 1024;
const TONE_PERIOD_C: u8 = 4;
/// Any will do: pitch is set by tuning it, which is finer than the register.
const TONE_PERIOD: u8 = 255;
const VOLUME_C: u8 = psg::VOLUME_A + 2;
const ALL_OFF: u8 = 0x3f;

enum Program {
    Tone(Envelope),
    Effect(EffectPlayer),
    Over,
}

pub struct SsgNote {
    chip: Psg<()>,
    program: Program,
    mixer: u8,
    /// Samples from one step of the program to the next, and those left until the next.
    period: usize,
    until_step: usize,
}

impl SsgNote {
    fn new(period: usize) -> Self {
        let chip = Psg::new(Model::Ssg, SSG_TICK_RATE, Ym2608::RATE);
        Self { chip, program: Program::Over, mixer: ALL_OFF, period, until_step: period }
    }

    pub fn tone(sound: SsgSound, tick_seconds: f64) -> Self {
        let tick = ((tick_seconds * Ym2608::RATE.hz()) as usize).max(1);
        let mut note = Self::new(if sound.on_timer_a { TIMER_A_SAMPLES } else { tick });
        let mut envelope = Envelope::FOR_SSG;
        envelope.set_shape(sound.envelope);
        envelope.restart();
        note.chip.write(psg::NOISE_PERIOD, sound.noise.unwrap_or(0));
        note.chip.write(psg::MIXER, ALL_OFF & !(u8::from(sound.tone) << 2 | u8::from(sound.noise.is_some()) << 5));
        note.chip.write(TONE_PERIOD_C, TONE_PERIOD);
        note.follow(envelope);
        note
    }

    pub fn effect(number: u8) -> Self {
        let mut note = Self::new(TIMER_A_SAMPLES);
        let player = EffectPlayer::start(number, ALL_OFF, &mut |register, value| note.write(register, value));
        note.program = player.map_or(Program::Over, Program::Effect);
        note
    }

    fn write(&mut self, register: u16, value: u8) {
        if register == u16::from(psg::MIXER) {
            self.mixer = value;
        }
        self.chip.write(register as u8, value);
    }

    pub fn set_hz(&mut self, hz: f64) {
        if matches!(self.program, Program::Tone(_)) {
            self.chip.tune_tone(2, hz * f64::from(TONE_PERIOD) / f64::from(SSG_TONE_CLOCK));
        }
    }

    pub fn release(&mut self) {
        if let Program::Tone(envelope) = &mut self.program {
            envelope.release();
        }
    }

    fn follow(&mut self, envelope: Envelope) {
        let volume = envelope.shape_ssg(15);
        self.chip.write(VOLUME_C, volume.unwrap_or(0));
        self.program = if volume.is_none() && envelope.is_released() { Program::Over } else { Program::Tone(envelope) };
    }

    fn step(&mut self) {
        match self.program {
            Program::Tone(mut envelope) => {
                envelope.step(1);
                self.follow(envelope);
            }
            Program::Effect(player) => {
                let player = player.advance(self.mixer, &mut |register, value| self.write(register, value));
                self.program = player.map_or(Program::Over, Program::Effect);
            }
            Program::Over => {}
        }
        if matches!(self.program, Program::Over) {
            self.chip.write(VOLUME_C, 0);
        }
    }

    /// `out` starts silent.
    pub fn render(&mut self, mut out: &mut [f32]) -> bool {
        let mut sounded = false;
        while !out.is_empty() {
            if self.until_step == 0 {
                self.until_step = self.period;
                self.step();
            }
            let (piece, rest) = out.split_at_mut(self.until_step.min(out.len()));
            self.until_step -= piece.len();
            self.chip.render(piece.len(), |(), samples| {
                piece.copy_from_slice(samples);
                sounded = true;
            });
            out = rest;
        }
        sounded || !matches!(self.program, Program::Over)
    }
}

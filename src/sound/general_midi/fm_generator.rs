//! Sounds notes with the built-in patches. Each has a channel and a clock of its own on the FM core.

use std::f32::consts::TAU;

use super::patch::{Patch, Touch};
use super::{Fidelity, Generator, Note, Sink, Sound, amplitude, drums, pan_gains, programs};
use crate::sound::Rate;
use crate::sound::fm::{CARRIER_PEAK, Channel, Engine, Frequency, PHASE_CYCLE, Timing, Workspace};

/// The amplitude of a plain note at full velocity, volume and expression. A chord of sixteen must not clip.
const NOTE_LEVEL: f32 = 0.128;

/// Samples between updates of the pitch: during a slide, and under vibrato or tremolo.
const SLIDE_STEP: usize = 32;
const WOBBLE_STEP: usize = 256;

/// Samples in a cycle of vibrato and tremolo: 5.4 Hz.
const WOBBLE_PERIOD: usize = 40 * WOBBLE_STEP;

/// A patch's own vibrato grows to its depth over this many samples.
const VIBRATO_ONSET: f32 = 32_768.0;
const WHEEL_CENTS: f32 = 50.0;

/// A note is held for at least as long as a MIDI cable takes to carry two messages.
const SHORTEST_NOTE: usize = 128;

/// Samples between looks at whether a note has died away.
const LIFE_CHECK: usize = 4096;

/// The core's steps of attenuation in a decibel.
const STEPS_PER_DECIBEL: f32 = 10.63;

pub struct FmGenerator(Box<Workspace>);

impl FmGenerator {
    /// The YM2608's.
    pub const RATE: Rate = Rate::new(7_987_200, 144);

    pub fn new() -> Self {
        Self(Workspace::new())
    }
}

#[derive(Clone, Copy)]
pub struct FmTone {
    patch: &'static Patch,
    engine: Engine,
    channel: [Channel; 1],
    /// In samples.
    age: usize,
    /// The attenuation that the channel now has from tremolo.
    attenuation: i16,
    gains: [f32; 2],
    is_finished: bool,
}

impl Generator for FmGenerator {
    type Tone = Option<FmTone>;

    fn render(&mut self, _voice: usize, tone: &mut Self::Tone, note: &Note, frames: usize, sink: Sink) {
        tone.get_or_insert_with(|| FmTone::new(note)).run(note, frames, Fidelity::Exact, |tone, at, frames| {
            let gains = tone.gains;
            tone.engine.render(&mut tone.channel, frames, &mut self.0, |_, samples| sink(samples, at, gains));
        });
    }

    /// Skimming loses only the core's feedback and modulation delays, and neither is in use.
    fn pass(tone: &mut Self::Tone, note: &Note, frames: usize, fidelity: Fidelity) {
        let tone = tone.get_or_insert_with(|| FmTone::new(note));
        tone.run(note, frames, fidelity, |tone, _, frames| tone.engine.skim(&mut tone.channel, frames));
    }

    fn is_finished(tone: &Self::Tone) -> bool {
        tone.as_ref().is_some_and(|tone| tone.is_finished)
    }
}

impl FmTone {
    fn new(note: &Note) -> Self {
        let (patch, touch, level, pan) = match note.sound {
            Sound::Program(program) => {
                let patch = programs::patch(program);
                let (touch, level) = melodic_touch(patch, note);
                (patch, touch, level, 0.0)
            }
            Sound::Drum(key) => {
                let drum = drums::drum(key);
                (&drum.patch, Touch { hz: drum.hz, brightness: None, length: 1.0 }, drum.level, drum.pan)
            }
        };
        let gain = NOTE_LEVEL * level * amplitude(note.velocity) / (CARRIER_PEAK * patch.strength());
        let mut channel = Channel::default();
        channel.set_patch(&patch.fields(touch), Frequency::from_hz(touch.hz.into(), FmGenerator::RATE.hz()), 0);
        channel.set_keys(Channel::ALL_KEYS);
        Self {
            patch,
            engine: Engine::new(Timing::IDEAL),
            channel: [channel],
            age: 0,
            attenuation: 0,
            gains: pan_gains(pan).map(|side| side * gain),
            is_finished: false,
        }
    }

    /// Cuts the frames where the pitch or the key changes, and calls `play` with each piece's start and length.
    fn run(&mut self, note: &Note, frames: usize, fidelity: Fidelity, mut play: impl FnMut(&mut Self, usize, usize)) {
        let (mut at, is_exact) = (0, fidelity == Fidelity::Exact);
        while at < frames && !self.is_finished {
            let until_check = if is_exact { LIFE_CHECK - self.age % LIFE_CHECK } else { frames - at };
            let length = self.update(note, fidelity).min(frames - at).min(until_check);
            play(self, at, length);
            (at, self.age) = (at + length, self.age + length);
            self.is_finished = length == until_check && self.has_died_away();
        }
    }

    /// Sets the channel for the present moment, and returns for how many samples that holds.
    fn update(&mut self, note: &Note, fidelity: Fidelity) -> usize {
        let until_next = |step: usize| step - self.age % step;
        let mut holds = if self.age < SHORTEST_NOTE { SHORTEST_NOTE - self.age } else { usize::MAX };
        let (mut semitones, mut attenuation) = (0.0, 0);

        let (distance, seconds) = self.patch.slide;
        let (slid, slide_samples) =
            ((self.age - self.age % SLIDE_STEP) as f32, seconds * FmGenerator::RATE.hz() as f32);
        if fidelity == Fidelity::Exact && slid < slide_samples {
            semitones = distance * (1.0 - slid / slide_samples).powi(3);
            holds = holds.min(until_next(SLIDE_STEP));
        }

        let wheel_cents = if note.sound.is_drum() { 0.0 } else { WHEEL_CENTS * f32::from(note.modulation) / 127.0 };
        let Patch { vibrato_cents, tremolo_decibels, .. } = *self.patch;
        if fidelity == Fidelity::Exact && wheel_cents + vibrato_cents + tremolo_decibels > 0.0 {
            let age = self.age - self.age % WOBBLE_STEP;
            let (sine, cosine) = (TAU * (age % WOBBLE_PERIOD) as f32 / WOBBLE_PERIOD as f32).sin_cos();
            semitones += sine * (wheel_cents + vibrato_cents * (age as f32 / VIBRATO_ONSET).min(1.0)) / 100.0;
            attenuation = (STEPS_PER_DECIBEL * tremolo_decibels * (1.0 - cosine) / 2.0) as i16;
            holds = holds.min(until_next(WOBBLE_STEP));
        }

        let hz = match note.sound {
            Sound::Program(_) => hz_of(note.pitch + semitones),
            Sound::Drum(key) => drums::drum(key).hz * (semitones / 12.0).exp2(),
        };
        self.channel[0].set_steps(self.patch.steps(hz * (PHASE_CYCLE as f32 / FmGenerator::RATE.hz() as f32)));
        self.channel[0].attenuate(attenuation - std::mem::replace(&mut self.attenuation, attenuation));
        if note.is_released && self.age >= SHORTEST_NOTE && !note.sound.is_drum() {
            self.channel[0].set_keys(0);
        }
        holds
    }

    /// Asks a skimmed copy: a rendered channel also counts its last samples, and the two must agree.
    fn has_died_away(&self) -> bool {
        let mut tone = *self;
        tone.engine.skim(&mut tone.channel, 1);
        tone.channel[0].is_silent()
    }
}

/// A note's touch and level. As on acoustic instruments, notes are brighter when struck harder, and duller, shorter
/// and weaker as they rise.
fn melodic_touch(patch: &Patch, note: &Note) -> (Touch, f32) {
    let octaves_up = (f32::from(note.key) - 60.0) / 12.0;
    let brightness = (0.6 + 0.5 * f32::from(note.velocity) / 127.0) * (-0.3 * octaves_up.max(-0.5)).exp2();
    let touch = Touch {
        hz: hz_of(note.key.into()),
        brightness: (!patch.is_noisy()).then_some(brightness),
        length: (-0.4 * octaves_up).exp2(),
    };
    (touch, (-octaves_up.max(0.0) / 3.0).exp2())
}

fn hz_of(pitch: f32) -> f32 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

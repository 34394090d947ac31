//! Sounds notes with the user's SoundFont, through rustysynth.
//!
//! Each note has a small synthesizer to itself. That starts it on its exact sample, where a shared one would wait for
//! its next block, and keeps it apart for the stems.

mod font;

pub use font::Font;
use rustysynth::{Synthesizer, SynthesizerSettings};

use super::controller::{BEND_CENTRE, CENTRE, COARSE_TUNING, DATA_ENTRY, MODULATION, RPN, RPN_FINE, VOLUME};
use super::{Fidelity, Generator, Note, Sink, Sound};
use crate::sound::MAX_FRAMES;

/// With this, Debian's TimGM6mb is about as loud as the built-in patches.
const MASTER_VOLUME: f32 = 0.5;

/// The most samples of a preset that one note can layer.
const LAYERS: usize = 16;

/// A released note is over after this many samples of silence.
const SILENCE_TO_FINISH: u16 = 512;

const CONTROLLER: i32 = 0xB0;
const PROGRAM: i32 = 0xC0;
const BEND: i32 = 0xE0;

pub struct FontGenerator {
    font: Font,
    rate: u32,
    synthesizers: Vec<Synthesizer>,
    sides: Box<[[f32; MAX_FRAMES]; 2]>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum FontTone {
    /// Starts from its beginning when it is next rendered.
    #[default]
    Waiting,
    Sounding {
        /// How far above its key the note can be bent.
        headroom: f32,
        silent_samples: u16,
    },
    Finished,
}

impl FontGenerator {
    /// The nearest rate that rustysynth accepts.
    pub fn rate(output_rate: u32) -> u32 {
        output_rate.clamp(16_000, 192_000)
    }

    pub fn new(font: &Font, output_rate: u32, voices: usize) -> Self {
        let rate = Self::rate(output_rate);
        let mut settings = SynthesizerSettings::new(rate.cast_signed());
        settings.maximum_polyphony = LAYERS;
        // An effect's tail could be neither chased nor split into stems.
        settings.enable_reverb_and_chorus = false;
        let synthesizers = (0..voices).flat_map(|_| Synthesizer::new(font.shared(), &settings)).collect();
        Self { font: font.clone(), rate, synthesizers, sides: Box::new([[0.0; MAX_FRAMES]; 2]) }
    }
}

impl Generator for FontGenerator {
    type Tone = FontTone;

    fn render(&mut self, voice: usize, tone: &mut FontTone, note: &Note, frames: usize, sink: Sink) {
        let Some(synthesizer) = self.synthesizers.get_mut(voice).filter(|_| frames > 0) else { return };
        if *tone == FontTone::Waiting {
            let preset = self.font.preset(note.sound);
            start(synthesizer, (preset.get_bank_number(), preset.get_patch_number()), note);
            let headroom = self.font.headroom(preset, key_of(note), note.velocity, self.rate);
            *tone = FontTone::Sounding { headroom, silent_samples: 0 };
        }
        let semitones = if note.sound.is_drum() { 0.0 } else { (note.pitch - f32::from(note.key)).clamp(-63.0, 63.0) };
        let silent_samples = match tone {
            FontTone::Sounding { headroom, silent_samples } if semitones < *headroom => silent_samples,
            _ => return *tone = FontTone::Finished,
        };
        inflect(synthesizer, semitones, note);

        let [left, right] = self.sides.each_mut().map(|side| &mut side[..frames]);
        synthesizer.render(left, right);
        let mut heard = 0;
        while heard < frames && *silent_samples < SILENCE_TO_FINISH && (left[heard] + right[heard]).is_finite() {
            let is_silent = note.is_released && left[heard] == 0.0 && right[heard] == 0.0;
            *silent_samples = if is_silent { *silent_samples + 1 } else { 0 };
            heard += 1;
        }
        if heard < frames || *silent_samples == SILENCE_TO_FINISH {
            *tone = FontTone::Finished;
        }
        sink(&mut left[..heard], 0, [1.0, 0.0]);
        sink(&mut right[..heard], 0, [0.0, 1.0]);
    }

    fn pass(tone: &mut FontTone, note: &Note, _frames: usize, _fidelity: Fidelity) {
        Self::adopt(tone, note);
    }

    /// A synthesizer's state can be neither copied nor skipped, so held notes start again and the others are dropped.
    fn adopt(tone: &mut FontTone, note: &Note) {
        let is_over = *tone == FontTone::Finished || note.is_released || note.sound.is_drum();
        *tone = if is_over { FontTone::Finished } else { FontTone::Waiting };
    }

    fn is_finished(tone: &FontTone) -> bool {
        *tone == FontTone::Finished
    }
}

fn key_of(note: &Note) -> u8 {
    match note.sound {
        Sound::Program(_) => note.key,
        Sound::Drum(key) => key,
    }
}

fn start(synthesizer: &mut Synthesizer, (bank, program): (i32, i32), note: &Note) {
    const BANK: i32 = 0;
    synthesizer.reset();
    synthesizer.set_master_volume(MASTER_VOLUME);
    synthesizer.process_midi_message(0, CONTROLLER, BANK, bank);
    synthesizer.process_midi_message(0, PROGRAM, program, 0);
    for (number, value) in [(VOLUME, 127), (RPN, 0), (RPN_FINE, COARSE_TUNING)] {
        synthesizer.process_midi_message(0, CONTROLLER, number.into(), value.into());
    }
    synthesizer.note_on(0, key_of(note).into(), note.velocity.into());
}

/// Whole semitones go to the coarse tuning that [`start`] selected, and the rest to the bend, whose range is 2.
fn inflect(synthesizer: &mut Synthesizer, semitones: f32, note: &Note) {
    let whole = semitones.round();
    let bend = (f32::from(BEND_CENTRE) * (1.0 + (semitones - whole) / 2.0)) as i32;
    synthesizer.process_midi_message(0, CONTROLLER, DATA_ENTRY.into(), i32::from(CENTRE) + whole as i32);
    synthesizer.process_midi_message(0, BEND, bend & 0x7F, bend >> 7);
    synthesizer.process_midi_message(0, CONTROLLER, MODULATION.into(), note.modulation.into());
    if note.is_released {
        synthesizer.note_off_all(false);
    }
}

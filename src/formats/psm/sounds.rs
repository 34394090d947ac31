//! The samples that hold sound, ready to play. They are the song's instruments.

use std::ops::Index;

use super::score::Sample;
use crate::playback::InstrumentId;
use crate::playback::timbre::Sampled;
use crate::sound::sampler::Waveform;

#[derive(Clone)]
pub struct Sound {
    /// The number by which patterns call it.
    pub number: u8,
    pub waveform: Waveform,
    /// The MIDI key that it sounds at its own rate.
    pub root_pitch: f32,
    pub is_drum: bool,
    /// The waveform's frames for each frame of the song's own sample, in which the song counts rates and offsets.
    pub speed: f64,
    rate: f64,
    frames: f64,
}

impl Sound {
    pub fn new(number: u8, sample: &Sample, root_pitch: f32, is_drum: bool) -> Self {
        let waveform = Waveform::new(&sample.frames, sample.looped.as_ref());
        Self {
            number,
            waveform,
            root_pitch,
            is_drum,
            speed: 1.0,
            rate: sample.rate.into(),
            frames: sample.frames.len() as f64,
        }
    }

    pub fn pitch_at(&self, hz: u32) -> f32 {
        self.root_pitch + (12.0 * (f64::from(hz.max(1)) / self.rate).log2()) as f32
    }

    pub fn hz_at(&self, pitch: f32) -> f64 {
        self.speed * self.rate * (f64::from(pitch - self.root_pitch) / 12.0).exp2()
    }

    /// How much there is to play from an offset on.
    pub fn frames_from(&self, offset: u32) -> f64 {
        if self.waveform.loops() { f64::INFINITY } else { self.frames - f64::from(offset) }
    }
}

#[derive(Clone)]
pub struct Sounds {
    sounds: Vec<Sound>,
    instruments: [Option<InstrumentId>; 256],
}

impl Sounds {
    pub fn new(sounds: Vec<Sound>) -> Self {
        let mut instruments = [None; 256];
        for (sound, instrument) in sounds.iter().zip(0..) {
            instruments[usize::from(sound.number)] = Some(instrument);
        }
        Self { sounds, instruments }
    }

    pub fn get(&self, instrument: InstrumentId) -> Option<&Sound> {
        self.sounds.get(usize::from(instrument))
    }

    pub fn replace(&mut self, instrument: InstrumentId, new: &Sampled) {
        let sound = &mut self.sounds[usize::from(instrument)];
        sound.waveform = Waveform::at_speed(&new.mono(), new.held_loop(), new.speed).amplified(new.gain());
        (sound.speed, sound.frames) = (new.speed, new.frames.len() as f64 / new.speed);
    }

    /// `None` for an empty sample.
    pub fn by_number(&self, number: u8) -> Option<(InstrumentId, &Sound)> {
        self.instruments[usize::from(number)].map(|instrument| (instrument, &self[instrument]))
    }
}

impl Index<InstrumentId> for Sounds {
    type Output = Sound;

    fn index(&self, instrument: InstrumentId) -> &Sound {
        &self.sounds[usize::from(instrument)]
    }
}

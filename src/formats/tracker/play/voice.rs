//! One of the song's samples or AdLib instruments, played live.

use std::sync::Arc;

use super::super::Module;
use super::super::score::Pan;
use super::super::sounds::Sound;
use super::adlib::{self, Adlib};
use crate::playback::{InstrumentId, Voice};
use crate::sound::fm::Workspace;
use crate::sound::sampler::{SampleNote, Scratch};

const RELEASE_SECONDS: f64 = 0.03;

pub struct TrackerVoice {
    module: Arc<Module>,
    rate: u32,
    sound: Option<Sound>,
    gain: f32,
    note: SampleNote,
    scratch: Box<Scratch>,
    /// Only its first channel is used.
    fm: Option<(Box<Adlib>, Box<Workspace>)>,
}

impl TrackerVoice {
    pub(in super::super) fn new(module: Arc<Module>, output_rate: u32) -> Self {
        let fm = module.mixing.has_fm.then(|| (Box::new(Adlib::new()), Workspace::new()));
        let rate = module.mixing.sampler_rate(output_rate);
        Self { module, rate, sound: None, gain: 0.0, note: SampleNote::default(), scratch: Scratch::new(), fm }
    }

    /// The chip and the instrument's registers, if it is an AdLib instrument.
    fn adlib(&mut self) -> Option<(&mut Adlib, &[u8; 11])> {
        Some((&mut self.fm.as_mut()?.0, self.module.score.sample(self.sound?.sample).fm.as_ref()?))
    }
}

impl Voice for TrackerVoice {
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32) {
        let Module { sounds, mixing, .. } = &*self.module;
        (self.sound, self.gain) = (sounds.get(instrument).copied(), level * mixing.gains(Pan::default())[0]);
        let start =
            |sound: Sound| SampleNote::start(&sounds.recordings, sound.sample, 0, self.gain, [0.5; 2], self.rate);
        self.note = self.sound.map(start).unwrap_or_default();
        if let Some((adlib, registers)) = self.adlib() {
            *adlib = Adlib::new();
            adlib.set_instrument(0, registers, 63.0 / 64.0);
            adlib.strike(0);
        }
        self.set_pitch(pitch);
    }

    fn set_pitch(&mut self, pitch: f32) {
        let Some(hz) = self.sound.map(|sound| sound.hz_at(pitch)) else { return };
        self.note.reader.set_rate(hz);
        self.adlib().into_iter().for_each(|(adlib, _)| adlib.set_pitch(0, hz));
    }

    /// A drum that ends by itself rings out, however short the key press, and so does what follows a sustain loop.
    fn release(&mut self) {
        let Some(sound) = self.sound else { return };
        let (bank, sample) = (&self.module.sounds.recordings, self.module.score.sample(sound.sample));
        self.note.switch(bank, sound.sample, false);
        if sample.looped.is_some() || !sound.is_drum && sample.sustain.is_none() {
            self.note.reader.stop_over(RELEASE_SECONDS);
        }
        self.adlib().into_iter().for_each(|(adlib, registers)| adlib.end(0, registers));
    }

    fn render(&mut self, out: &mut [f32]) -> bool {
        out.fill(0.0);
        let (frames, is_fm, was_over) = (out.len(), self.adlib().is_some(), self.note.reader.is_over());
        let mut add = |at: usize, samples: &[f32], gain: f32| {
            out[at..].iter_mut().zip(samples).for_each(|(out, sample)| *out += sample * gain);
        };
        if let Some((adlib, workspace)) = self.fm.as_mut().filter(|_| is_fm) {
            let was_silent = adlib.chip.is_silent(0);
            adlib.chip.render(frames, workspace, |_, samples| add(0, samples, self.gain * adlib::SCALE));
            return !was_silent;
        }
        let Module { sounds, mixing, .. } = &*self.module;
        self.note.render(&sounds.recordings, mixing.interpolation, frames, &mut self.scratch, |piece| {
            add(piece.at, piece.samples, piece.gains[0] + piece.gains[1]);
        });
        !was_over
    }
}

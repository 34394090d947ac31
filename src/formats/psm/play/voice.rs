//! One of the song's samples, played live.

use std::sync::Arc;

use super::super::Module;
use crate::playback::{InstrumentId, Voice};
use crate::sound::sampler::SampleReader;

const RELEASE_SECONDS: f64 = 0.03;

pub struct PsmVoice {
    module: Arc<Module>,
    output_rate: u32,
    instrument: InstrumentId,
    reader: SampleReader,
}

impl PsmVoice {
    pub fn new(module: Arc<Module>, output_rate: u32) -> Self {
        Self { module, output_rate, instrument: 0, reader: SampleReader::default() }
    }
}

impl Voice for PsmVoice {
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32) {
        self.instrument = instrument;
        self.reader = self.module.sounds.get(instrument).map_or_else(SampleReader::default, |sound| {
            SampleReader::start(&sound.waveform, 0, level * self.module.gain(), self.output_rate)
        });
        self.set_pitch(pitch);
    }

    fn set_pitch(&mut self, pitch: f32) {
        if let Some(sound) = self.module.sounds.get(self.instrument) {
            self.reader.set_rate(sound.hz_at(pitch));
        }
    }

    /// A drum that ends by itself rings out, however short the key press.
    fn release(&mut self) {
        if self.module.sounds.get(self.instrument).is_some_and(|sound| !sound.is_drum || sound.waveform.loops()) {
            self.reader.stop_over(RELEASE_SECONDS);
        }
    }

    fn render(&mut self, out: &mut [f32]) -> bool {
        let sound = self.module.sounds.get(self.instrument);
        let audible = sound.map_or(0, |sound| self.reader.render(&sound.waveform, self.module.interpolation, out));
        out[audible..].fill(0.0);
        audible > 0 || !self.reader.is_over()
    }
}

//! One note of one of the song's instruments, played live.

use std::sync::Arc;

use crate::playback::{InstrumentId, Voice};
use crate::sound::general_midi::{Channel, Generator, Note, Sound};

pub struct LiveVoice<G: Generator> {
    sounds: Arc<[Sound]>,
    generator: G,
    playing: Option<(Note, G::Tone)>,
    gain: f32,
}

impl<G: Generator> LiveVoice<G> {
    pub fn new(sounds: Arc<[Sound]>, generator: G) -> Self {
        Self { sounds, generator, playing: None, gain: 1.0 }
    }
}

impl<G: Generator> Voice for LiveVoice<G> {
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32) {
        let key = (pitch.round() as u8).min(127);
        let velocity = ((127.0 * level.sqrt()).round() as u8).clamp(1, 127);
        let note = |&sound| (Note { pitch, ..Note::new(sound, key, velocity) }, G::Tone::default());
        self.playing = self.sounds.get(usize::from(instrument)).map(note);
        self.gain = 1.0;
    }

    /// The song's own notes go through a channel's volume.
    fn start_in_part(&mut self, instrument: InstrumentId, pitch: f32, level: f32, _is_bare: bool) {
        self.start(instrument, pitch, level);
        self.gain = Channel::INITIAL.level();
    }

    fn set_pitch(&mut self, pitch: f32) {
        if let Some((note, _)) = &mut self.playing {
            note.pitch = pitch;
        }
    }

    fn release(&mut self) {
        if let Some((note, _)) = &mut self.playing {
            note.is_released = true;
        }
    }

    fn render(&mut self, out: &mut [f32]) -> bool {
        out.fill(0.0);
        let Some((note, tone)) = &mut self.playing else { return false };
        self.generator.render(0, tone, note, out.len(), &mut |samples, at, [left, right]| {
            out[at..]
                .iter_mut()
                .zip(samples)
                .for_each(|(out, sample)| *out += *sample * (left + right) / 2.0 * self.gain);
        });
        self.playing.take_if(|(_, tone)| G::is_finished(tone));
        true
    }
}

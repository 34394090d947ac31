//! One of a song's instruments, played live on hardware of its own.

mod fm;
mod ssg;

use std::sync::Arc;

pub use self::fm::own_level;
use self::fm::{FourOperatorNote, TwoOperatorNote};
use self::ssg::SsgNote;
use super::Loaded;
use super::instruments::Entry;
use super::machine::full_scale;
use super::sequence::hz_of;
use super::sound::Sound;
use crate::playback::{InstrumentId, Voice};
use crate::sound::fm::Workspace;
use crate::sound::sampler::SampleReader;

/// Some instruments never die away by themselves. After the key is let go they get this long, then a fade.
const RELEASE_SECONDS: f64 = 2.0;
const FADE_SECONDS: f64 = 0.5;
const SAMPLE_RELEASE_SECONDS: f64 = 0.05;

#[expect(clippy::large_enum_variant, reason = "replaced on the audio thread, so it cannot be boxed")]
enum Note {
    Silent,
    FourOperator(FourOperatorNote),
    TwoOperator(TwoOperatorNote),
    Ssg(SsgNote),
    Sample(SampleReader),
}

pub struct LiveVoice {
    song: Arc<Loaded>,
    latency: usize,
    /// From the FM chip's units to the output's.
    chip_gain: f32,
    workspace: Box<Workspace>,
    instrument: InstrumentId,
    note: Note,
    gain: f32,
    /// Samples of silence still to come, by which a note keeps in step with the SSG.
    wait: usize,
    /// Samples until a released note has faded out.
    life: Option<usize>,
}

impl LiveVoice {
    pub fn new(song: Arc<Loaded>, latency: usize, chip_gain: f32) -> Self {
        let workspace = Workspace::new();
        Self { song, latency, chip_gain, workspace, instrument: 0, note: Note::Silent, gain: 0.0, wait: 0, life: None }
    }

    fn rate(&self) -> f64 {
        self.song.score.board.rate().hz()
    }

    /// The note, and its full scale in the FM chip's units.
    fn note_for(&self, entry: &Entry) -> Option<(Note, f32)> {
        let song = &*self.song;
        Some(match entry.sound {
            Sound::Fm(_) => {
                let note = FourOperatorNote::new(entry.patch(&song.score)?, song.score.board);
                let scale = note.scale();
                (Note::FourOperator(note), scale)
            }
            Sound::IbmFm(_) | Sound::IbmDrum(_) => (Note::TwoOperator(TwoOperatorNote::new(entry, song)?), 1.0),
            Sound::Ssg(sound) => {
                (Note::Ssg(SsgNote::tone(song.score.heard_ssg(sound), song.tick_seconds)), song.ssg_swing)
            }
            Sound::Effect(number) => (Note::Ssg(SsgNote::effect(song.score.heard_effect(number))), song.ssg_swing),
            Sound::Rhythm(_) | Sound::Sample(_) | Sound::Unplayed => {
                let reader = SampleReader::start(&entry.recording.as_ref()?.waveform, 0, 1.0, self.rate() as u32);
                (Note::Sample(reader), full_scale(entry.sound, song))
            }
        })
    }
}

impl Voice for LiveVoice {
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32) {
        let note = self.song.instruments.get(instrument).and_then(|entry| self.note_for(entry));
        let (note, full_scale) = note.unwrap_or((Note::Silent, 0.0));
        self.wait = if matches!(note, Note::Ssg(_)) { 0 } else { self.latency };
        (self.instrument, self.note, self.life) = (instrument, note, None);
        self.gain = level * full_scale * self.chip_gain;
        self.set_pitch(pitch);
    }

    fn start_in_part(&mut self, instrument: InstrumentId, pitch: f32, level: f32, _is_bare: bool) {
        /// Below this the chip's steps are too coarse to be made up for.
        const LEAST_LEVEL: f32 = 1.0 / 16.0;
        let own = self.song.instruments.get(instrument).map_or(1.0, |entry| self.song.written_level(entry));
        self.start(instrument, pitch, level / own.max(LEAST_LEVEL));
    }

    fn set_pitch(&mut self, pitch: f32) {
        let Some(entry) = self.song.instruments.get(self.instrument) else { return };
        let (hz, rate) = (f64::from(hz_of(pitch)), self.rate());
        match (&mut self.note, &entry.recording) {
            (Note::FourOperator(note), _) => note.set_pitch(pitch),
            (Note::TwoOperator(note), _) => note.set_hz(hz),
            (Note::Ssg(note), _) => note.set_hz(hz),
            (Note::Sample(reader), Some(recording)) => {
                let speed = if entry.sound.known_drum().is_some() {
                    1.0
                } else {
                    hz / f64::from(hz_of(entry.sound.root_key()))
                };
                reader.set_rate(f64::from(recording.rate) * speed * rate.trunc() / rate);
            }
            _ => {}
        }
    }

    fn release(&mut self) {
        let is_drum = self.song.metadata.instruments.get(usize::from(self.instrument)).is_some_and(|it| it.is_drum);
        self.life = self.life.or(Some(((RELEASE_SECONDS + FADE_SECONDS) * self.rate()) as usize));
        match &mut self.note {
            Note::FourOperator(note) => note.release(),
            Note::TwoOperator(note) => note.release(),
            Note::Ssg(note) => note.release(),
            Note::Sample(reader) if !is_drum => reader.stop_over(SAMPLE_RELEASE_SECONDS),
            Note::Sample(_) | Note::Silent => {}
        }
    }

    fn render(&mut self, out: &mut [f32]) -> bool {
        out.fill(0.0);
        let waited = self.wait.min(out.len());
        self.wait -= waited;
        let out = &mut out[waited..];
        let recording = self.song.instruments.recording(self.instrument);
        let sounds_on = match (&mut self.note, recording) {
            _ if out.is_empty() => true,
            (Note::FourOperator(note), _) => note.render(out, &mut self.workspace),
            (Note::TwoOperator(note), _) => note.render(out, &mut self.workspace),
            (Note::Ssg(note), _) => note.render(out),
            (Note::Sample(reader), Some(recording)) => {
                reader.render(&recording.waveform, recording.interpolation, out);
                !reader.is_over()
            }
            _ => false,
        };
        let fade_frames = (FADE_SECONDS * self.rate()) as f32;
        for sample in out {
            self.life = self.life.map(|life| life.saturating_sub(1));
            *sample *= self.gain * self.life.map_or(1.0, |life| (life as f32 / fade_frames).min(1.0));
        }
        sounds_on && self.life != Some(0)
    }
}

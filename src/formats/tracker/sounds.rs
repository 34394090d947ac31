//! The samples and AdLib instruments that hold sound, ready to play. They are the song's instruments.

use std::ops::Index;

use super::output::NO_SAMPLE;
use super::play::fm_root_pitch;
use super::score::{Sample, Score};
use crate::formats::samples::{self, Described, Use};
use crate::input::Fault;
use crate::playback::timbre::{Sampled, Timbre, TwoOperatorPatch};
use crate::playback::{Instrument, InstrumentId, MAX_INSTRUMENTS, SampleData};
use crate::sound::sampler::{Loop, Recording};

/// A swapped sample that lasts longer than this many of the song's own frames is taken to end there.
const MAX_STAND_IN_FRAMES: f64 = 16e6;

#[derive(Clone, Copy)]
pub struct Sound {
    pub instrument: InstrumentId,
    /// An index into the score's samples.
    pub sample: u16,
    pub is_drum: bool,
    /// The recording's frames for each frame of the song's own sample, in which the song counts rates and offsets.
    pub speed: f64,
    /// The MIDI key that it sounds at its own rate.
    root_pitch: f32,
    rate: f32,
}

impl Sound {
    pub fn pitch_at(&self, hz: f32) -> f32 {
        self.root_pitch + 12.0 * (hz.max(1.0) / self.rate).log2()
    }

    pub fn hz_at(&self, pitch: f32) -> f64 {
        self.speed * f64::from(self.rate) * (f64::from(pitch - self.root_pitch) / 12.0).exp2()
    }

    pub fn timbre(&self, score: &Score) -> Timbre {
        let sample = score.sample(self.sample);
        if let Some(registers) = sample.fm {
            return Timbre::TwoOperator { patch: TwoOperatorPatch::from_registers(registers), has_waveforms: true };
        }
        let (frames, rate) = (sample.frames.clone(), self.rate as u32);
        let data = SampleData { frames, rate, root_pitch: self.root_pitch, looped: None, ping_pong: false };
        let (looped, sustain) = (sample.looped.clone(), sample.sustain.clone());
        Timbre::Sample(Sampled { right: sample.right[..].into(), looped, sustain, ..data.into() })
    }
}

#[derive(Clone)]
pub struct Sounds {
    /// One for each of the score's samples, and an empty one for any other number.
    pub recordings: Vec<Recording>,
    /// In the order of the samples.
    sounds: Vec<Sound>,
    instruments: Vec<Option<InstrumentId>>,
}

impl Sounds {
    pub fn new(score: &Score, uses: &[Use]) -> Result<(Self, Vec<Instrument>), Fault> {
        // MODs fill their free slots with samples of a frame or two.
        let holds_sound = |sample: &Sample| sample.fm.is_some() || sample.frames.len() > 2 || sample.looped.is_some();
        let numbers: Vec<usize> = (0..score.samples.len()).filter(|&n| holds_sound(&score.samples[n])).collect();
        if numbers.len() > MAX_INSTRUMENTS {
            return Err(Fault::OverLimit(format!(
                "it has {} samples, and the limit is {MAX_INSTRUMENTS}",
                numbers.len()
            )));
        }
        let described =
            samples::describe(&Vec::from_iter(numbers.iter().map(|&n| for_analysis(&score.samples[n], &uses[n]))));

        let recordings = score.samples.iter().chain([score.sample(NO_SAMPLE)]).map(|sample| {
            let loops = [sample.looped.as_ref(), sample.sustain.as_ref()];
            Recording::new([&sample.frames, &sample.right], loops, score.linger, sample.rate)
        });
        let mut sounds =
            Self { recordings: recordings.collect(), sounds: Vec::new(), instruments: vec![None; score.samples.len()] };
        let mut instruments = Vec::new();
        for ((number, Described { instrument, root_pitch }), id) in numbers.into_iter().zip(described).zip(0..) {
            let sample = &score.samples[number];
            let root_pitch = sample.fm.map_or(root_pitch, |registers| fm_root_pitch(&registers, usable_rate(sample)));
            let (is_drum, rate) = (instrument.is_drum, usable_rate(sample) as f32);
            sounds.sounds.push(Sound { instrument: id, sample: number as u16, is_drum, speed: 1.0, root_pitch, rate });
            sounds.instruments[number] = Some(id);
            instruments.push(instrument);
        }
        Ok((sounds, instruments))
    }

    pub fn get(&self, instrument: InstrumentId) -> Option<&Sound> {
        self.sounds.get(usize::from(instrument))
    }

    /// `None` for an empty sample.
    pub fn of_sample(&self, sample: u16) -> Option<&Sound> {
        self.get((*self.instruments.get(usize::from(sample))?)?)
    }

    pub fn recording_of(&self, sample: u16) -> u16 {
        sample.min(self.recordings.len() as u16 - 1)
    }

    pub fn speed_of(&self, sample: u16) -> f64 {
        self.of_sample(sample).map_or(1.0, |sound| sound.speed)
    }

    /// `played` is the score that the sequencer reads, and `written` the file's own.
    pub fn replace(&mut self, instrument: InstrumentId, timbre: &Timbre, written: &Score, played: &mut Score) {
        let sound = &mut self.sounds[usize::from(instrument)];
        let (own, number) = (written.sample(sound.sample), usize::from(sound.sample));
        match timbre {
            Timbre::TwoOperator { patch, .. } => played.samples[number].fm = Some(patch.registers()),
            Timbre::Sample(new) => {
                let (loops, rate) = ([new.looped.as_ref(), new.sustain.as_ref()], f64::from(own.rate) * new.speed);
                let recording = Recording::new([&new.frames, &new.right], loops, written.linger, rate as u32);
                (self.recordings[number], sound.speed) = (recording.amplified(new.gain()), new.speed);
                played.samples[number] = outline(new, own);
            }
            _ => {}
        }
    }
}

impl Index<InstrumentId> for Sounds {
    type Output = Sound;

    fn index(&self, instrument: InstrumentId) -> &Sound {
        &self.sounds[usize::from(instrument)]
    }
}

/// A silent sample that lasts and loops as `new` does, when it is played at the rates of `own`. Sequencers ask whether a
/// sample has run out, and where its loop lies.
fn outline(new: &Sampled, own: &Sample) -> Sample {
    let scale =
        |frame: usize| (frame as f64 / new.speed).min(MAX_STAND_IN_FRAMES.max(own.frames.len() as f64)) as usize;
    let length = scale(new.frames.len()).max(1);
    let [looped, sustain] = [&new.looped, &new.sustain].map(|looped| {
        let Loop { frames, ping_pong } = looped.clone()?;
        let end = scale(frames.end).max(1);
        Some(Loop { frames: scale(frames.start).min(end - 1)..end, ping_pong })
    });
    let loop_is_appended = own.loop_is_appended && looped == own.looped;
    Sample { frames: vec![0; length], right: Vec::new(), looped, sustain, loop_is_appended, ..own.clone() }
}

/// One that a WAV file can state, whatever the header says.
fn usable_rate(sample: &Sample) -> u32 {
    sample.rate.clamp(256, 1 << 21)
}

/// An AdLib instrument has no frames, and without its uses too it is judged by its name alone.
fn for_analysis<'a>(sample: &'a Sample, uses: &'a Use) -> samples::Sample<'a> {
    static UNUSED: Use = Use::new();
    let uses = if sample.fm.is_some() { &UNUSED } else { uses };
    let looped = sample.loop_while(true).map(|looped| looped.frames.clone());
    samples::Sample { name: &sample.name, frames: &sample.frames, looped, rate: usable_rate(sample), uses }
}

//! The samples and AdLib instruments that hold sound, ready to play. They are the song's instruments.

use super::output::NO_SAMPLE;
use super::play::fm_root_pitch;
use super::score::{Sample, Score};
use crate::formats::samples::{self, Described, Use};
use crate::input::Fault;
use crate::playback::{Instrument, InstrumentData, InstrumentId, MAX_INSTRUMENTS, SampleData};
use crate::sound::sampler::Recording;

#[derive(Clone, Copy)]
pub struct Sound {
    pub instrument: InstrumentId,
    /// An index into the score's samples.
    pub sample: u16,
    pub is_drum: bool,
    /// The MIDI key that it sounds at its own rate.
    root_pitch: f32,
    rate: f32,
}

impl Sound {
    pub fn pitch_at(&self, hz: f32) -> f32 {
        self.root_pitch + 12.0 * (hz.max(1.0) / self.rate).log2()
    }

    pub fn hz_at(&self, pitch: f32) -> f64 {
        f64::from(self.rate) * (f64::from(pitch - self.root_pitch) / 12.0).exp2()
    }

    /// A stereo sample is mixed to mono. A sustain loop is the one that a held key plays.
    pub fn data(&self, score: &Score) -> InstrumentData {
        let sample = score.sample(self.sample);
        if sample.fm.is_some() {
            return InstrumentData::Rendered;
        }
        let mut frames = sample.frames.clone();
        frames.iter_mut().zip(&sample.right).for_each(|(left, &right)| *left = left.midpoint(right));
        let looped = sample.loop_while(true);
        InstrumentData::Sample(SampleData {
            frames,
            rate: self.rate as u32,
            root_pitch: self.root_pitch,
            looped: looped.map(|looped| looped.frames.clone()),
            ping_pong: looped.is_some_and(|looped| looped.ping_pong),
        })
    }
}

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
            sounds.sounds.push(Sound { instrument: id, sample: number as u16, is_drum, root_pitch, rate });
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

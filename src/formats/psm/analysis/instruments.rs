//! Tells drums from pitched samples, by name, sound and use, and tunes the pitched ones.

use std::f64::consts::TAU;

use super::super::score::Sample;
use super::super::sounds::Sound;
use super::names;
use super::pitch::{self, Estimate};
use super::survey::Use;
use crate::playback::Instrument;

/// The pitch of a sample whose own is not known: a tracker's middle C.
const UNKNOWN_PITCH: f32 = 60.0;

/// Thresholds of [`Estimate::clarity`]. Chords reach 0.85, and toms 0.95.
const TOO_CLEAR_FOR_UNNAMED_DRUM: f64 = 0.8;
const CLEAR_ENOUGH_TO_TUNE: f64 = 0.9;
const TOO_CLEAR_FOR_ANY_DRUM: f64 = 0.97;

/// How far a root may lie from its key. MASI's periods put notes up to a tenth of a semitone sharp, and a root any
/// nearer to the quarter tone would scatter the notes of one scale over two.
const DETUNE_LIMITS: [f64; 2] = [-0.48, 0.4];

/// An instrument and a sound for each sample that holds sound.
pub fn describe(samples: &[Sample], uses: &[Use]) -> (Vec<Instrument>, Vec<Sound>) {
    let numbered = (0..=u8::MAX).zip(samples).zip(uses).filter(|((_, sample), uses)| is_instrument(sample, uses));
    let clues: Vec<Clues> = numbered
        .map(|((number, sample), uses)| Clues { number, sample, uses, estimate: pitch::estimate(sample) })
        .collect();
    let tuning = common_detune(clues.iter().filter_map(Clues::pitch));
    let describe = |(clues, place): (&Clues, u16)| {
        let (Clues { number, sample, .. }, drum_key) = (*clues, clues.drum_key());
        let name = if sample.name.is_empty() { format!("Sample {place}") } else { sample.name.clone() };
        let is_drum = drum_key.is_some();
        let program = names::program(&sample.name).filter(|_| !is_drum);
        let root_pitch = clues.pitch().map_or(UNKNOWN_PITCH, |pitch| root(pitch, tuning));
        (Instrument { name, is_drum, drum_key, program }, Sound::new(number, sample, root_pitch, is_drum))
    };
    clues.iter().zip(1..).map(describe).unzip()
}

/// Songs converted from MOD files fill their free slots with samples of a frame or two.
fn is_instrument(sample: &Sample, uses: &Use) -> bool {
    sample.frames.len() > if uses.is_empty() { 2 } else { 0 }
}

/// The song's distance from A 440 in semitones: the mean, around the circle, of its samples' distances.
fn common_detune(pitches: impl Iterator<Item = f64>) -> f64 {
    let (sine, cosine) = pitches.map(|pitch| (pitch * TAU).sin_cos()).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    f64::atan2(sine, cosine) / TAU
}

/// All samples round to their keys in the same direction, so that they stay in the same key.
fn root(pitch: f64, tuning: f64) -> f32 {
    let key = (pitch - tuning).round();
    (key + (pitch - key).clamp(DETUNE_LIMITS[0], DETUNE_LIMITS[1])) as f32
}

#[derive(Clone, Copy)]
struct Clues<'a> {
    number: u8,
    sample: &'a Sample,
    uses: &'a Use,
    estimate: Option<Estimate>,
}

impl Clues<'_> {
    fn pitch(&self) -> Option<f64> {
        let clear = self.estimate.filter(|estimate| estimate.clarity >= CLEAR_ENOUGH_TO_TUNE);
        clear.filter(|_| self.drum_key().is_none()).map(|estimate| estimate.pitch)
    }

    fn drum_key(&self) -> Option<u8> {
        const MOST_PITCHES_OF_NAMED_DRUM: usize = 8;
        let clarity = self.estimate.map_or(0.0, |estimate| estimate.clarity);
        if self.sample.looped.is_some() || clarity >= TOO_CLEAR_FOR_ANY_DRUM {
            return None;
        }
        let by_name = names::drum_key(&self.sample.name).filter(|_| self.uses.len() <= MOST_PITCHES_OF_NAMED_DRUM);
        let could_be_drum = clarity < TOO_CLEAR_FOR_UNNAMED_DRUM && names::program(&self.sample.name).is_none();
        by_name.or_else(|| self.drum_like_rate().filter(|_| could_be_drum).map(|hz| self.drum_key_by_sound(hz)))
    }

    /// The usual rate of a sample that is struck often and at few pitches.
    fn drum_like_rate(&self) -> Option<f64> {
        const FEWEST_HITS: u32 = 8;
        const MOST_PITCHES: usize = 4;
        const LONGEST_SECONDS: usize = 2;
        let (&hz, &hits) = self.uses.iter().max_by_key(|&(_, hits)| hits)?;
        let all_hits: u32 = self.uses.values().sum();
        let is_struck = all_hits >= FEWEST_HITS && self.uses.len() <= MOST_PITCHES && 2 * hits >= all_hits;
        (is_struck && self.sample.frames.len() < LONGEST_SECONDS * hz as usize).then_some(hz.into())
    }

    fn drum_key_by_sound(&self, hz: f64) -> u8 {
        let frames = &self.sample.frames;
        let [bass, below_treble] = [150.0, 1500.0].map(|corner| energy_share_below(frames, corner / hz));
        match (bass, below_treble, frames.len() as f64 / hz) {
            (0.5.., _, _) => names::KICK,
            (_, 0.3.., _) => names::SNARE,
            (_, _, ..0.3) => names::CLOSED_HAT,
            (_, _, ..0.8) => names::OPEN_HAT,
            _ => names::CRASH,
        }
    }
}

/// What a one-pole low-pass filter lets through. `corner` is in cycles per frame.
fn energy_share_below(frames: &[i16], corner: f64) -> f64 {
    let frames = frames.iter().map(|&frame| f64::from(frame));
    let mean = frames.clone().sum::<f64>() / frames.len() as f64;
    let smoothing = 1.0 - (-TAU * corner).exp();
    let (mut filtered, mut passed, mut total) = (0.0, 0.0, 0.0);
    for frame in frames.map(|frame| frame - mean) {
        filtered += smoothing * (frame - filtered);
        passed += filtered * filtered;
        total += frame * frame;
    }
    passed / total
}

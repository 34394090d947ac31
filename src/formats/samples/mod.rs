//! What a tracker does not say of its samples. Tells drums from pitched ones, by name, sound and use, and tunes the rest.

mod chord;
mod names;
mod pitch;
mod sample;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use pitch::Estimate;
pub use sample::{Sample, Use};

use crate::playback::Instrument;
use crate::sound::tuning::common_detune;

/// The pitch of a sample whose own is not known: a tracker's middle C.
const UNKNOWN_PITCH: f32 = 60.0;

/// Thresholds of [`Estimate::clarity`]. Chords reach 0.85, and toms 0.95.
const TOO_CLEAR_FOR_UNNAMED_DRUM: f64 = 0.8;
const CLEAR_ENOUGH_TO_TUNE: f64 = 0.9;
const TOO_CLEAR_FOR_ANY_DRUM: f64 = 0.97;

/// How far a root may lie from its key. MASI's periods put notes up to a tenth of a semitone sharp, and a root any
/// nearer to the quarter tone would scatter the notes of one scale over two.
const DETUNE_LIMITS: [f64; 2] = [-0.48, 0.4];

pub struct Described {
    /// Its name is never empty.
    pub instrument: Instrument,
    /// The pitch to report while the sample plays at its own rate.
    pub root_pitch: f32,
}

/// Describes all of a song's samples at once, since they share a tuning and a style of naming.
pub fn describe(samples: &[Sample]) -> Vec<Described> {
    let clues: Vec<Clues> = samples.iter().map(|sample| Clues { sample, estimate: pitch::estimate(sample) }).collect();
    let tuning = common_detune(clues.iter().filter_map(Clues::pitch).map(|pitch| (pitch, 1.0)));
    let has_message = names::are_a_message(samples.iter().map(|sample| sample.name));
    let describe = |(clues, place): (&Clues, usize)| {
        let (name, numbered, drum_key) = (clues.sample.name, format!("Sample {place}"), clues.drum_key());
        let is_drum = drum_key.is_some();
        let is_filler = name.is_empty() || (has_message && !names::is_telling(name));
        let is_chord = !is_drum && clues.pitch().is_none();
        let chord_root = is_chord.then(|| chord::root(clues.sample)).flatten();
        let instrument = Instrument {
            tag: is_filler.then(|| numbered.clone()),
            name: if name.is_empty() { numbered } else { name.to_owned() },
            is_drum,
            drum_key,
            chosen_drum: None,
            program: names::program(name).filter(|_| !is_drum),
            pitch_offset: chord_root.map_or(0.0, |pitch| root(pitch, tuning) - UNKNOWN_PITCH),
        };
        Described { instrument, root_pitch: clues.pitch().map_or(UNKNOWN_PITCH, |pitch| root(pitch, tuning)) }
    };
    clues.iter().zip(1..).map(describe).collect()
}

/// All samples round to their keys in the same direction, so that they stay in the same key.
fn root(pitch: f64, tuning: f64) -> f32 {
    let key = (pitch - tuning).round();
    (key + (pitch - key).clamp(DETUNE_LIMITS[0], DETUNE_LIMITS[1])) as f32
}

struct Clues<'a> {
    sample: &'a Sample<'a>,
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
        let by_name =
            names::drum_key(self.sample.name).filter(|_| self.sample.uses.len() <= MOST_PITCHES_OF_NAMED_DRUM);
        let could_be_drum = clarity < TOO_CLEAR_FOR_UNNAMED_DRUM && names::program(self.sample.name).is_none();
        by_name.or_else(|| self.drum_like_rate().filter(|_| could_be_drum).map(|hz| self.drum_key_by_sound(hz)))
    }

    /// The usual rate of a sample that is struck often and at few pitches.
    fn drum_like_rate(&self) -> Option<f64> {
        const FEWEST_HITS: u32 = 8;
        const MOST_PITCHES: usize = 4;
        const LONGEST_SECONDS: usize = 2;
        let (&hz, &hits) = self.sample.uses.iter().max_by_key(|&(_, hits)| hits)?;
        let all_hits: u32 = self.sample.uses.values().sum();
        let is_struck = all_hits >= FEWEST_HITS && self.sample.uses.len() <= MOST_PITCHES && 2 * hits >= all_hits;
        (is_struck && self.sample.frames.len() < LONGEST_SECONDS * hz as usize).then_some(hz.into())
    }

    fn drum_key_by_sound(&self, hz: f64) -> u8 {
        let frames = self.sample.frames;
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

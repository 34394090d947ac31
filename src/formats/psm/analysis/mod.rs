//! Guesses what a PSM file does not say: which samples are drums, and what pitch they have.

mod first_beat;
mod survey;

use super::score::Score;
use super::sounds::{Sound, Sounds};
use crate::formats::samples::{self, Described, Sample, Use};
use crate::input::{Fault, Rules};
use crate::playback::{BeatSource, Instrument, Subsong};
use first_beat::Beat;
use survey::Survey;

/// What the converter calls a file's only song.
const DEFAULT_SUBSONG_NAME: &str = "MAINSONG";

pub struct Analysis {
    pub subsongs: Vec<Subsong>,
    pub instruments: Vec<Instrument>,
    /// In the order of `instruments`.
    pub sounds: Sounds,
}

pub fn analyse(score: &Score, rules: Rules) -> Result<Analysis, Fault> {
    let survey = Survey::of(score)?;
    let subsongs = score.subsongs.iter().zip(&survey.rhythms).map(|(playlist, rhythm)| {
        let name = if playlist.name == DEFAULT_SUBSONG_NAME { String::new() } else { playlist.name.clone() };
        if rules > Rules::V1 {
            return Subsong { name, ..Subsong::default() };
        }
        let Beat { ticks, per_bar } = first_beat::detect(rhythm);
        Subsong { name, ticks_per_beat: ticks, beat_source: BeatSource::Stated, metre: (per_bar, 4), stated_bpm: None }
    });
    let (instruments, sounds) = describe_samples(score, &survey.uses);
    Ok(Analysis { subsongs: subsongs.collect(), instruments, sounds: Sounds::new(sounds) })
}

/// An instrument and a sound for each sample that holds sound.
fn describe_samples(score: &Score, uses: &[Use]) -> (Vec<Instrument>, Vec<Sound>) {
    // Songs converted from MOD files fill their free slots with samples of a frame or two.
    let shortest = |uses: &Use| if uses.is_empty() { 3 } else { 1 };
    let numbered = (0..=u8::MAX).zip(&score.samples).zip(uses);
    let kept: Vec<_> = numbered.filter(|((_, sample), uses)| sample.frames.len() >= shortest(uses)).collect();
    let plain = kept.iter().map(|&((_, sample), uses)| Sample {
        name: &sample.name,
        frames: &sample.frames,
        looped: sample.looped.as_ref().map(|looped| looped.frames.clone()),
        rate: sample.rate,
        uses,
    });
    let described = samples::describe(&plain.collect::<Vec<_>>()).into_iter().zip(&kept);
    described
        .map(|(Described { instrument, root_pitch }, &((number, sample), _))| {
            let sound = Sound::new(number, sample, root_pitch, instrument.is_drum);
            (instrument, sound)
        })
        .unzip()
}

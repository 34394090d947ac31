//! Guesses what a PSM file does not say: where its beats fall, which samples are drums, and what pitch they have.

mod beat;
mod instruments;
mod names;
mod pitch;
mod survey;

use super::score::Score;
use super::sounds::Sounds;
use crate::input::Fault;
use crate::playback::{Instrument, Subsong};
use survey::Survey;

/// What the converter calls a file's only song.
const DEFAULT_SUBSONG_NAME: &str = "MAINSONG";

pub struct Analysis {
    pub subsongs: Vec<Subsong>,
    pub instruments: Vec<Instrument>,
    /// In the order of `instruments`.
    pub sounds: Sounds,
}

pub fn analyse(score: &Score) -> Result<Analysis, Fault> {
    let survey = Survey::of(score)?;
    let subsongs = score.subsongs.iter().zip(&survey.rhythms).map(|(playlist, rhythm)| {
        let beat = beat::detect(rhythm);
        Subsong {
            name: if playlist.name == DEFAULT_SUBSONG_NAME { String::new() } else { playlist.name.clone() },
            ticks_per_beat: beat.ticks,
            metre: (beat.per_bar, 4),
            stated_bpm: None,
        }
    });
    let (instruments, sounds) = instruments::describe(&score.samples, &survey.uses);
    Ok(Analysis { subsongs: subsongs.collect(), instruments, sounds: Sounds::new(sounds) })
}

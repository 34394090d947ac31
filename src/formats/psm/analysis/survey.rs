//! Runs the sequencer through every subsong and takes notes.

use std::collections::BTreeMap;

use super::super::play::{Output, Sequencer};
use super::super::score::Score;
use crate::formats::samples::Use;
use crate::input::Fault;
use crate::playback::Flow;

/// For two passes of all subsongs together. One song of two hours at the highest tempo just fits.
const MAX_TICKS: u32 = 1_500_000;

/// Accents repeat after this many rows, a multiple of every usual bar.
const ACCENT_ROWS: usize = 384;

pub struct Survey {
    /// One per subsong.
    pub rhythms: Vec<Rhythm>,
    /// One per sample number.
    pub uses: Vec<Use>,
}

/// A subsong's first pass.
#[derive(Default)]
pub struct Rhythm {
    pub patterns: Vec<PlayedPattern>,
    /// Per sample, the sum of the volumes of its notes on each row of a pattern.
    pub accents: BTreeMap<u8, [f32; ACCENT_ROWS]>,
    pub ticks_by_tempo: BTreeMap<u8, u32>,
}

#[derive(Clone, Copy, Default)]
pub struct PlayedPattern {
    pub start: u32,
    pub ticks: u32,
    pub rows: u32,
}

impl Survey {
    pub fn of(score: &Score) -> Result<Self, Fault> {
        let mut survey = Self { rhythms: Vec::new(), uses: vec![Use::new(); score.samples.len()] };
        let mut budget = 0..MAX_TICKS;
        for subsong in 0..score.subsongs.len() {
            let mut sequencer = Sequencer::new(score, subsong);
            let mut rhythm = Rhythm::default();
            let mut passes = 0;
            while passes < 2 {
                budget
                    .next()
                    .ok_or_else(|| Fault::OverLimit("the music lasts more than 2 hours, or never ends".into()))?;
                passes += u8::from(sequencer.tick(score).flow != Flow::Playing);
                if passes == 0 {
                    rhythm.record(&sequencer);
                    survey.record_uses(&sequencer);
                }
            }
            survey.rhythms.push(rhythm);
        }
        Ok(survey)
    }

    fn record_uses(&mut self, sequencer: &Sequencer) {
        for (sample, output) in started(sequencer) {
            *self.uses[usize::from(sample)].entry(output.hz).or_default() += 1;
        }
    }
}

impl Rhythm {
    fn record(&mut self, sequencer: &Sequencer) {
        if sequencer.began_pattern().is_some() {
            let start = self.patterns.last().map_or(0, |last| last.start + last.ticks);
            self.patterns.push(PlayedPattern { start, ..PlayedPattern::default() });
        }
        let Some(pattern) = self.patterns.last_mut() else { return };
        *self.ticks_by_tempo.entry(sequencer.tempo()).or_default() += 1;
        pattern.ticks += 1;
        if sequencer.began_row() {
            let row = pattern.rows as usize % ACCENT_ROWS;
            pattern.rows += 1;
            for (sample, output) in started(sequencer) {
                self.accents.entry(sample).or_insert([0.0; ACCENT_ROWS])[row] += f32::from(output.volume);
            }
        }
    }
}

fn started(sequencer: &Sequencer) -> impl Iterator<Item = (u8, &Output)> {
    sequencer.outputs().filter_map(|output| Some((output.started_at.and(output.sample)?, output)))
}

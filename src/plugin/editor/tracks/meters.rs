//! Peak levels that rise at once and fall steadily.

use egui::Context;

use crate::playback::MAX_STEMS;
use crate::plugin::from_audio::FromAudio;
use crate::plugin::params::SILENT_DB;

const FALL_DB_PER_SECOND: f32 = 60.0;

pub struct Meters([[f32; 2]; MAX_STEMS]);

impl Default for Meters {
    fn default() -> Self {
        Self([[SILENT_DB; 2]; MAX_STEMS])
    }
}

impl Meters {
    /// Asks for more frames until every meter has come to rest.
    pub fn update(&mut self, context: &Context, from_audio: &FromAudio) {
        let fall = FALL_DB_PER_SECOND * context.input(|input| input.stable_dt);
        for (stem, levels) in self.0.iter_mut().enumerate() {
            for (level, peak) in levels.iter_mut().zip(from_audio.stem(stem).take_peaks()) {
                *level = (*level - fall).max(20.0 * peak.log10()).max(SILENT_DB);
            }
        }
        if self.0.as_flattened().iter().any(|&level| level > SILENT_DB) {
            context.request_repaint_after_secs(1.0 / 30.0);
        }
    }

    pub fn decibels(&self, stem: usize) -> [f32; 2] {
        self.0[stem]
    }
}

//! Tells whether a voice is built like a drum.

use super::patch::FmPatch;
use super::routing::ALGORITHMS;

/// At full feedback, a first operator this near to full level makes noise. Each step less halves its feedback.
const NOISY_DB: f32 = 12.0;
const FEEDBACK_STEP_DB: f32 = 6.0;

/// Below this key, about 100 Hz, a note that is gone at once is a thud.
const HIGHEST_KICK: f32 = 44.0;
/// From this key up, noise is metal.
const LOWEST_CYMBAL: f32 = 60.0;

/// A note has died away when it has fallen this far.
const GONE_DB: f32 = 24.0;

impl FmPatch {
    /// The General MIDI drum that it resembles when played on `key`, if any.
    pub fn drum_key(&self, key: f32) -> Option<u8> {
        let carriers =
            ALGORITHMS[usize::from(self.algorithm & 7)].carriers.iter().map(|tap| &self.operators[tap.operator]);
        let loudest_db = |seconds| carriers.clone().map(|it| it.attenuation_db(seconds)).fold(f32::INFINITY, f32::min);
        let is_gone_after = |seconds| loudest_db(seconds) - loudest_db(0.0) >= GONE_DB;
        let feedback_db = FEEDBACK_STEP_DB * f32::from(7 - (self.feedback & 7));
        let is_noisy = self.operators[0].attenuation_db(0.0) + feedback_db <= NOISY_DB;
        let sounding = key + self.pitch_offset(15);
        match (is_noisy, sounding) {
            _ if !is_gone_after(3.0) => None,
            (true, LOWEST_CYMBAL..) if is_gone_after(0.2) => Some(42),
            (true, LOWEST_CYMBAL..) if is_gone_after(0.6) => Some(46),
            (true, LOWEST_CYMBAL..) => Some(49),
            (true, _) if is_gone_after(0.6) => Some(38),
            (false, ..HIGHEST_KICK) if is_gone_after(0.4) => Some(36),
            _ => None,
        }
    }
}

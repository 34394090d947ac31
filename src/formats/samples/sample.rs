//! A sample, whatever format it came from.

use std::collections::BTreeMap;
use std::ops::Range;

/// How often a sample is started at each rate, in Hz.
pub type Use = BTreeMap<u32, u32>;

#[derive(Clone)]
pub struct Sample<'a> {
    /// May be empty.
    pub name: &'a str,
    /// Mono, at full scale.
    pub frames: &'a [i16],
    /// Never empty, and within `frames`.
    pub looped: Option<Range<usize>>,
    /// The rate of the tracker's middle C. Never 0.
    pub rate: u32,
    pub uses: &'a Use,
}

impl Sample<'_> {
    /// The loop over and over, or else what follows the attack.
    pub(super) fn steady_part(&self, most_frames: usize) -> Vec<i16> {
        match &self.looped {
            Some(looped) => self.frames[looped.clone()].iter().cycle().take(most_frames).copied().collect(),
            None => self.frames[self.frames.len() / 8..].iter().take(most_frames).copied().collect(),
        }
    }
}

/// The fractional MIDI key of a frequency.
pub(super) fn key_of(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

//! Which sounds are shifted, and by how much.

use super::{MAX_CHANNELS, MAX_INSTRUMENTS, Source};

/// Shifts the sources whose channel and instrument are both selected. The default shifts nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transpose {
    semitones: i8,
    channels: u128,
    instruments: [u64; MAX_INSTRUMENTS / 64],
}

impl Transpose {
    pub fn new(semitones: i8, channel: impl Fn(usize) -> bool, instrument: impl Fn(usize) -> bool) -> Self {
        if semitones == 0 {
            return Self::default();
        }
        let channels = (0..MAX_CHANNELS).fold(0, |bits, n| bits | u128::from(channel(n)) << n);
        let word = |word: usize| (0..64).fold(0, |bits, n| bits | u64::from(instrument(word * 64 + n)) << n);
        Self { semitones, channels, instruments: std::array::from_fn(word) }
    }

    pub fn semitones(&self, source: Source) -> i32 {
        let instrument = usize::from(source.instrument) % MAX_INSTRUMENTS;
        let selected = self.channels >> (usize::from(source.channel) % MAX_CHANNELS) & 1 == 1
            && self.instruments[instrument / 64] >> (instrument % 64) & 1 == 1;
        if selected { i32::from(self.semitones) } else { 0 }
    }

    /// The factor by which the source's frequency changes; exactly 1 when it is not shifted.
    pub fn ratio(&self, source: Source) -> f64 {
        match self.semitones(source) {
            0 => 1.0,
            semitones => (f64::from(semitones) / 12.0).exp2(),
        }
    }
}

//! Which sounds are shifted, and by how much.

use super::{MAX_CHANNELS, MAX_INSTRUMENTS, Source};

/// In place of a number of semitones. Plain bytes are quick to copy and compare, which the player does in every block.
const EXEMPT: i8 = i8::MIN;

/// Shifts a source by the semitones of its channel and of its instrument, and by the cents, unless either of the two is
/// exempt. The default shifts nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transpose {
    cents: i8,
    channels: [i8; MAX_CHANNELS],
    instruments: [i8; MAX_INSTRUMENTS],
}

impl Default for Transpose {
    fn default() -> Self {
        Self { cents: 0, channels: [0; _], instruments: [0; _] }
    }
}

impl Transpose {
    /// The functions give semitones, or `None` for what is exempt.
    pub fn new(cents: i8, channel: impl Fn(usize) -> Option<i8>, instrument: impl Fn(usize) -> Option<i8>) -> Self {
        let stored = |semitones: Option<i8>| semitones.map_or(EXEMPT, |semitones| semitones.max(-i8::MAX));
        let channels = std::array::from_fn(|n| stored(channel(n)));
        let instruments = std::array::from_fn(|n| stored(instrument(n)));
        let stays = cents == 0 && channels.iter().chain(&instruments).all(|&it| it == 0 || it == EXEMPT);
        if stays { Self::default() } else { Self { cents, channels, instruments } }
    }

    #[cfg(test)]
    pub fn of_all(semitones: i8) -> Self {
        Self::new(0, |_| Some(semitones), |_| Some(0))
    }

    /// The whole semitones, and the cents.
    pub fn steps(&self, source: Source) -> (i32, i8) {
        let channel = self.channels[usize::from(source.channel) % MAX_CHANNELS];
        match (channel, self.instruments[usize::from(source.instrument) % MAX_INSTRUMENTS]) {
            (EXEMPT, _) | (_, EXEMPT) => (0, 0),
            (channel, instrument) => (i32::from(channel) + i32::from(instrument), self.cents),
        }
    }

    /// With the cents as their fraction.
    pub fn semitones(&self, source: Source) -> f64 {
        let (semitones, cents) = self.steps(source);
        f64::from(semitones) + f64::from(cents) / 100.0
    }

    /// The factor by which the source's frequency changes; exactly 1 when it is not shifted.
    pub fn ratio(&self, source: Source) -> f64 {
        match self.semitones(source) {
            0.0 => 1.0,
            semitones => (semitones / 12.0).exp2(),
        }
    }
}

//! The notation of the built-in patches, and its translation into the FM core's fields.
//!
//! No patch uses feedback. A chain of modulators at the carrier's frequency comes close to its sawtooth, and a chain
//! of very deep ones makes noise. Without feedback a note's state depends on time alone, so a locate skips it exactly.

use super::envelopes::Envelope;
use crate::sound::fm::{FmOperator, FmPatch};

/// The ratio of an operator's frequency to the note's, its level, and its envelope. A modulator's level is its
/// depth in radians; a carrier's is its share of the output.
pub type Operator = (f32, f32, Envelope);

/// A depth that turns the next operator into noise. Patches that have it are played as written on every key.
pub const NOISE: f32 = 12.0;

/// The depth of a modulator at full level.
const FULL_DEPTH: f32 = 25.06;

/// Partials are kept below this, so that they do not fold back from above half the sample rate.
const HIGHEST_HZ: f32 = 21_000.0;

#[derive(Clone, Copy)]
pub struct Patch {
    pub name: &'static str,
    algorithm: u8,
    /// A bit for each operator that is heard.
    carriers: u8,
    operators: [Operator; 4],
    pub vibrato_cents: f32,
    pub tremolo_decibels: f32,
    /// The note starts this many semitones off, and reaches its pitch after this many seconds.
    pub slide: (f32, f32),
}

const fn wired(name: &'static str, algorithm: u8, carriers: u8, operators: [Operator; 4]) -> Patch {
    Patch { name, algorithm, carriers, operators, vibrato_cents: 0.0, tremolo_decibels: 0.0, slide: (0.0, 0.0) }
}

/// 1 → 2 → 3 → 4
pub const fn chain(name: &'static str, operators: [Operator; 4]) -> Patch {
    wired(name, 0, 0b1000, operators)
}

/// 1 → 2 → 4, and 3 → 4
pub const fn fork(name: &'static str, operators: [Operator; 4]) -> Patch {
    wired(name, 3, 0b1000, operators)
}

/// 1 → 2 beside 3 → 4
pub const fn pairs(name: &'static str, operators: [Operator; 4]) -> Patch {
    wired(name, 4, 0b1010, operators)
}

/// 1 → each of 2, 3 and 4
pub const fn fan(name: &'static str, operators: [Operator; 4]) -> Patch {
    wired(name, 5, 0b1110, operators)
}

/// Four sines side by side.
pub const fn sines(name: &'static str, operators: [Operator; 4]) -> Patch {
    wired(name, 7, 0b1111, operators)
}

/// How a patch is adapted to one note.
#[derive(Clone, Copy)]
pub struct Touch {
    pub hz: f32,
    /// Scales the modulators' depths. `None` leaves them as written, aliasing included.
    pub brightness: Option<f32>,
    /// Scales the times of decay and fade.
    pub length: f32,
}

impl Patch {
    pub const fn vibrato(self, vibrato_cents: f32) -> Self {
        Self { vibrato_cents, ..self }
    }

    pub const fn tremolo(self, tremolo_decibels: f32) -> Self {
        Self { tremolo_decibels, ..self }
    }

    pub const fn slide(self, semitones: f32, seconds: f32) -> Self {
        Self { slide: (semitones, seconds), ..self }
    }

    pub fn is_noisy(&self) -> bool {
        self.operators[0].1 == NOISE
    }

    /// How loud the carriers are together, against one at full level. Being partly in phase, they give something
    /// between the sum of their amplitudes and that of their powers.
    pub fn strength(&self) -> f32 {
        let levels = (0..4).filter(|&index| self.is_carrier(index)).map(|index| self.operators[index].1);
        (levels.clone().sum::<f32>() * levels.map(|level| level * level).sum::<f32>().sqrt()).sqrt()
    }

    /// The core's fields, apart from the pitch.
    pub fn fields(&self, touch: Touch) -> FmPatch {
        let operators = std::array::from_fn(|index| {
            let (ratio, level, envelope) = self.operators[index];
            // Modulation of depth d spreads a carrier over about d + 1 multiples of the modulator's frequency.
            let room = HIGHEST_HZ / (ratio * touch.hz) - 1.0;
            let level = match touch.brightness {
                _ if self.is_carrier(index) => f32::from(room > 0.0) * level,
                Some(brightness) => (level * brightness).min(room / 2.0).max(0.0) / FULL_DEPTH,
                None => level / FULL_DEPTH,
            };
            FmOperator { total_level: total_level(level), ..rates(envelope, touch.length) }
        });
        FmPatch { algorithm: self.algorithm, operators, ..FmPatch::default() }
    }

    /// The operators' steps, from that of the note. Whole ratios multiply one rounded step, which keeps them in phase.
    pub fn steps(&self, step: f32) -> [u32; 4] {
        let nearest = |value: f32| (value + 0.5) as u32;
        self.operators.map(|(ratio, ..)| {
            let multiple = nearest(ratio).max(1);
            nearest(step * (ratio / multiple as f32)).wrapping_mul(multiple)
        })
    }

    fn is_carrier(&self, index: usize) -> bool {
        self.carriers >> index & 1 == 1
    }
}

/// In steps of 0.75 dB, of which eight halve the amplitude.
fn total_level(amplitude: f32) -> u8 {
    ((-8.0 * amplitude.log2()).round() as u8).min(127)
}

/// Every two steps of a rate halve its time; the release counts in double steps.
fn rates(envelope: Envelope, length: f32) -> FmOperator {
    /// What rate 0 would take in the middle of the keyboard, if it did not stand still.
    const SLOWEST_ATTACK: f32 = 8.8;
    const SLOWEST_FALL: f32 = 100.0;
    let steps = |slowest: f32, seconds: f32| 2.0 * (slowest / seconds).log2();
    let rate = |slowest, seconds| (steps(slowest, seconds).round() as u8).min(31);
    FmOperator {
        attack_rate: rate(SLOWEST_ATTACK, envelope.attack),
        decay_rate: rate(SLOWEST_FALL, envelope.decay * length),
        sustain_level: (envelope.knee / 3.0) as u8,
        sustain_rate: rate(SLOWEST_FALL, envelope.fade * length),
        release_rate: (((steps(SLOWEST_FALL, envelope.release) - 1.0) / 2.0).round() as u8).min(15),
        ..FmOperator::default()
    }
}

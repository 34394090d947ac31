//! The pitch at which a voice sounds. Its wave repeats at the greatest common divisor of its operators' frequencies,
//! so a voice whose multiples are 2, 4 and 6 is an octave above the note that it is given.

use super::Opl2;
use super::patch::{FmOperator, FmPatch, LEVEL_DB};
use super::routing::{ALGORITHMS, PAIRS, Routing};

/// The ear takes a note's pitch from about this long after its attack.
const SETTLED_SECONDS: f32 = 0.08;
/// A carrier this far below the loudest adds colour, and no pitch.
const CARRIER_RANGE_DB: f32 = 18.0;
/// At full level a modulator swings the phase by 8π. This far down, its sidebands hold a twentieth of the power.
const WEAKEST_MODULATOR_DB: f32 = 38.0;

#[derive(Clone, Copy)]
struct Partial {
    /// The multiple, doubled, since 0 stands for a half.
    halves: u8,
    attenuation_db: f32,
}

impl FmPatch {
    /// Semitones above the channel's frequency, when only the operators of `keyed` (bit 0 for the first) are on.
    pub fn pitch_offset(&self, keyed: u8) -> f32 {
        let partial = |(index, operator): (usize, &FmOperator)| {
            let attenuation_db =
                if keyed >> index & 1 == 1 { operator.attenuation_db(SETTLED_SECONDS) } else { f32::INFINITY };
            Partial { halves: (2 * operator.multiple).max(1), attenuation_db }
        };
        let partials: Vec<Partial> = self.operators.iter().enumerate().map(partial).collect();
        pitch_offset(&partials, &ALGORITHMS[usize::from(self.algorithm & 7)])
    }
}

/// The same for a YM3812 voice, from each operator's registers 0x20 and 0x40, and the channel's 0xC0.
pub fn two_operator_pitch_offset(operators: [[u8; 2]; 2], connection: u8) -> f32 {
    let partial = |[multiple, level]: [u8; 2]| Partial {
        halves: Opl2::MULTIPLES[usize::from(multiple & 15)],
        attenuation_db: LEVEL_DB * f32::from(level & 63),
    };
    pitch_offset(&operators.map(partial), &PAIRS[usize::from(connection & 1)])
}

fn pitch_offset(partials: &[Partial], routing: &Routing) -> f32 {
    let carriers = routing.carriers.iter().map(|tap| tap.operator);
    let loudest = carriers.clone().map(|carrier| partials[carrier].attenuation_db).fold(f32::INFINITY, f32::min);
    let mut audible: Vec<usize> =
        carriers.filter(|&carrier| partials[carrier].attenuation_db - loudest <= CARRIER_RANGE_DB).collect();
    let mut divisor = 0;
    while let Some(operator) = audible.pop() {
        divisor = greatest_common_divisor(divisor, partials[operator].halves);
        let modulators = operator.checked_sub(1).map_or(&[][..], |index| routing.inputs[index]);
        let modulators = modulators.iter().map(|tap| tap.operator);
        audible.extend(modulators.filter(|&modulator| partials[modulator].attenuation_db <= WEAKEST_MODULATOR_DB));
    }
    if divisor == 0 { 0.0 } else { 12.0 * (f32::from(divisor) / 2.0).log2() }
}

fn greatest_common_divisor(a: u8, b: u8) -> u8 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offset(algorithm: u8, multiples: [u8; 4], levels: [u8; 4], keyed: u8) -> f32 {
        let operator = |n: usize| FmOperator {
            multiple: multiples[n],
            total_level: levels[n],
            attack_rate: 31,
            ..Default::default()
        };
        FmPatch { algorithm, operators: std::array::from_fn(operator), ..FmPatch::default() }.pitch_offset(keyed)
    }

    #[test]
    fn only_the_operators_that_are_heard_count() {
        assert_eq!(offset(4, [2, 4, 6, 4], [20, 0, 20, 0], 15), 12.0);
        assert_eq!(offset(0, [0, 1, 1, 1], [20, 20, 20, 0], 15), -12.0);
        // A silent modulator, one behind a silent modulator, a faint carrier, and half of a split channel.
        assert_eq!(offset(4, [1, 4, 8, 4], [127, 0, 20, 0], 15), 24.0);
        assert_eq!(offset(0, [1, 1, 2, 2], [0, 127, 20, 0], 15), 12.0);
        assert_eq!(offset(7, [1, 2, 4, 6], [60, 0, 0, 0], 15), 12.0);
        assert_eq!(offset(4, [1, 1, 4, 4], [20, 0, 20, 0], 0b1100), 24.0);
        assert_eq!(offset(4, [2; 4], [0; 4], 0), 0.0);
    }
}

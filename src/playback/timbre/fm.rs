//! The fields of FM voices. An operator's are in the order of the columns of PMD's MML, which VOPM's banks share.

use std::ops::RangeInclusive;

use super::field::About;
use super::{Field, Visitor};
use crate::sound::fm::{FmOperator, FmPatch};

const ATTACK: About = ["attack", "Attack", "How fast it rises. At 0 it never does."];
const DECAY: About = ["decay", "Decay", "How fast it falls to the sustain level."];
const RELEASE: About = ["release", "Release", "How fast it dies away after the note."];
const SUSTAIN_LEVEL: About = ["sustain", "Sustain", "How far below the peak the decay ends."];
const LEVEL: About = ["level", "Level", "A carrier's is its loudness. A quieter modulator makes a softer sound."];
const KEY_SCALE: About = ["key-scale", "Key scale", "How much faster the envelope runs on high notes."];
const MULTIPLE: About = ["multiple", "Multiple", "Its frequency, as a multiple of the note's. 0 stands for a half."];
const TREMOLO: About = ["tremolo", "Tremolo", "Whether the chip's own LFO moves its level."];

pub const DETUNE_COLUMN: usize = 8;
pub const COARSE_DETUNE_COLUMN: usize = 9;
const WAVE_COLUMN: usize = 11;

/// Each with the highest value of its register.
pub const FOUR_OPERATOR_COLUMNS: [(About, u8); 11] = [
    (ATTACK, 31),
    (DECAY, 31),
    (["fade", "Fade", "How fast it goes on falling from the sustain level while the note is held."], 31),
    (RELEASE, 15),
    (SUSTAIN_LEVEL, 15),
    (LEVEL, 127),
    (KEY_SCALE, 3),
    (MULTIPLE, 15),
    (["detune", "Detune", "Moves it a few cents, so that it beats against the others."], 7),
    (["coarse-detune", "Coarse", "Moves it up by an interval that is no harmonic, for metal and drums."], 3),
    (TREMOLO, 1),
];

/// MML has no column for the last.
pub const TWO_OPERATOR_COLUMNS: [(About, u8); 12] = [
    (ATTACK, 15),
    (DECAY, 15),
    (RELEASE, 15),
    (SUSTAIN_LEVEL, 15),
    (LEVEL, 63),
    (["level-scale", "Scaling", "How much quieter high notes are: none, 3, 1.5 or 6 dB an octave."], 3),
    (MULTIPLE, 15),
    (KEY_SCALE, 1),
    (["hold", "Hold", "Whether it stays at the sustain level until the note ends."], 1),
    (["vibrato", "Vibrato", "Whether the chip's own LFO moves its pitch."], 1),
    (TREMOLO, 1),
    (["wave", "Wave", "A sine, its upper half, both halves upwards, or their rising quarters."], 3),
];

/// Where each of those lies: among the registers 20, 40, 60, 80 and E0, and from which bit.
const TWO_OPERATOR_PLACES: [(usize, u8); 12] =
    [(2, 4), (2, 0), (3, 0), (3, 4), (1, 0), (1, 6), (0, 0), (0, 4), (0, 5), (0, 6), (0, 7), (4, 0)];

/// A voice of the YM3812.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TwoOperatorPatch {
    /// 0 if the first operator modulates the second, 1 if they are added.
    pub algorithm: u8,
    pub feedback: u8,
    /// By [`TWO_OPERATOR_COLUMNS`].
    pub operators: [[u8; 12]; 2],
}

impl TwoOperatorPatch {
    /// From the modulator's and the carrier's value of the registers 20, 40, 60, 80 and E0 in turn, then that of C0.
    pub fn from_registers(registers: [u8; 11]) -> Self {
        let column = |operator: usize, column: usize| {
            let (register, shift) = TWO_OPERATOR_PLACES[column];
            registers[2 * register + operator] >> shift & TWO_OPERATOR_COLUMNS[column].1
        };
        let operators = [0, 1].map(|operator| std::array::from_fn(|index| column(operator, index)));
        Self { algorithm: registers[10] & 1, feedback: registers[10] >> 1 & 7, operators }
    }

    pub fn registers(&self) -> [u8; 11] {
        let mut registers = [0; 11];
        for (operator, columns) in self.operators.iter().enumerate() {
            for (value, (register, shift)) in columns.iter().zip(TWO_OPERATOR_PLACES) {
                registers[2 * register + operator] |= value << shift;
            }
        }
        registers[10] = self.feedback << 1 | self.algorithm;
        registers
    }

    /// Whether the two have the same connection and multiples, and so are most likely one voice, edited.
    pub fn is_built_like(&self, other: &Self) -> bool {
        let multiples = |patch: &Self| [0, 1].map(|operator| patch.registers()[operator] & 15);
        (self.algorithm, multiples(self)) == (other.algorithm, multiples(other))
    }

    /// Operators of the four-operator chips with about the same levels and envelopes.
    pub fn envelopes(&self) -> [FmOperator; 2] {
        self.operators.map(|[attack, decay, release, sustain, level, _, _, _, hold, ..]| {
            let rate = |rate: u8| if rate == 0 { 0 } else { 2 * rate + 3 };
            let fade = if hold == 1 { 0 } else { rate(release) };
            FmOperator::from_columns([
                rate(attack),
                rate(decay),
                fade,
                rate(release) / 2,
                sustain,
                level,
                0,
                0,
                0,
                0,
                0,
            ])
        })
    }

    pub fn take_waveforms(&mut self, other: &Self) {
        self.operators.iter_mut().zip(&other.operators).for_each(|(own, other)| own[WAVE_COLUMN] = other[WAVE_COLUMN]);
    }
}

pub fn visit_four(patch: &mut FmPatch, has_coarse_detune: bool, visitor: Visitor) {
    visit_connection([&mut patch.algorithm, &mut patch.feedback], 7, visitor);
    for (index, operator) in patch.operators.iter_mut().enumerate() {
        let mut values = operator.columns();
        for (column, (value, (about, most))) in values.iter_mut().zip(FOUR_OPERATOR_COLUMNS).enumerate() {
            match column {
                COARSE_DETUNE_COLUMN if !has_coarse_detune => {}
                DETUNE_COLUMN => {
                    let before = operator.signed_detune();
                    let after = visit_operator(index, about, -3..=3, before.into(), visitor) as i8;
                    *value = if after == before { *value } else { FmOperator::detune_of(after) };
                }
                _ => *value = visit_operator(index, about, 0..=most.into(), (*value).into(), visitor) as u8,
            }
        }
        *operator = FmOperator { ssg_envelope: operator.ssg_envelope, ..FmOperator::from_columns(values) };
    }
}

pub fn visit_two(patch: &mut TwoOperatorPatch, has_waveforms: bool, visitor: Visitor) {
    visit_connection([&mut patch.algorithm, &mut patch.feedback], 1, visitor);
    for (index, values) in patch.operators.iter_mut().enumerate() {
        let columns = values.iter_mut().zip(TWO_OPERATOR_COLUMNS).take(WAVE_COLUMN + usize::from(has_waveforms));
        for (value, (about, most)) in columns {
            *value = visit_operator(index, about, 0..=most.into(), (*value).into(), visitor) as u8;
        }
    }
}

fn visit_connection([algorithm, feedback]: [&mut u8; 2], last_algorithm: i32, visitor: Visitor) {
    let about = ["algorithm", "Algorithm", "Which operators modulate which, and which are heard."];
    *algorithm = visitor(&Field::whole(about, 0..=last_algorithm, *algorithm)) as u8;
    let about =
        ["feedback", "Feedback", "How much the first operator modulates itself: from a sine to a saw to noise."];
    *feedback = visitor(&Field::whole(about, 0..=7, *feedback)) as u8;
}

fn visit_operator(index: usize, about: About, range: RangeInclusive<i32>, value: i32, visitor: Visitor) -> f64 {
    let field = if range == (0..=1) { Field::switch(about, value == 1) } else { Field::whole(about, range, value) };
    visitor(&Field { operator: Some(index), ..field })
}

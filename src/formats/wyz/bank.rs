//! What a module leaves out: its instruments, its effects and its note table.

use std::collections::BTreeMap;

use super::track::Version;

/// Ends an effect.
pub const EFFECT_END: u8 = 0xff;

/// In an instrument: go back by the steps in the low five bits.
pub const JUMP_BACK: u8 = 0x80;

/// The tracker's new instrument: a short decay, then a held level.
const DEFAULT_INSTRUMENT: [u8; 9] = [8, 0, 7, 0, 6, 0, 5, 0, JUMP_BACK + 1];

/// The tracker's periods for the MSX and the Spectrum, from C2.
const DEFAULT_PERIODS: [u16; 60] = [
    1711, 1614, 1524, 1438, 1358, 1281, 1210, 1142, 1078, 1017, 960, 906, 855, 807, 762, 719, 679, 641, 605, 571, 539,
    509, 480, 453, 428, 404, 381, 360, 339, 320, 302, 285, 269, 254, 240, 227, 214, 202, 190, 180, 170, 160, 151, 143,
    135, 127, 120, 113, 107, 101, 95, 90, 85, 80, 76, 71, 67, 64, 60, 57,
];

/// The lowest octave of the table inside player 3.7a.
const V1_PERIODS: [u16; OCTAVE] = [1672, 1578, 1490, 1406, 1327, 1253, 1182, 1116, 1053, 994, 938, 886];

pub const OCTAVE: usize = 12;

/// An instrument or an effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// Its offset in [`Bank::image`].
    pub start: usize,
    /// May be empty.
    pub name: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bank {
    /// All data in the order of the file. The tracker exports an instrument without a loop one byte short, so that
    /// the player runs on into the next one, and the games sound that way.
    pub image: Vec<u8>,
    pub instruments: BTreeMap<u8, Program>,
    pub effects: BTreeMap<u8, Program>,
    /// Periods by note, beginning with two zeros; empty if the file has none.
    pub periods: Vec<u16>,
}

impl Bank {
    /// For a module whose table is lost.
    pub fn stand_in() -> Self {
        let instruments = (0..=u8::MAX).map(|number| (number, Program { start: 0, name: String::new() })).collect();
        Self { image: DEFAULT_INSTRUMENT.to_vec(), instruments, ..Self::default() }
    }

    /// Zero outside the image, where the player would read stray memory.
    pub fn byte(&self, offset: usize) -> u8 {
        self.image.get(offset).copied().unwrap_or(0)
    }
}

/// Tone periods by note.
#[derive(Clone, Debug)]
pub struct NoteTable([u16; 129]);

impl NoteTable {
    /// Notes beyond the given ones continue by octaves.
    pub fn new(own: &[u16], version: Version) -> Self {
        let periods = match own.get(2..).filter(|periods| periods.len() >= OCTAVE) {
            Some(periods) => periods,
            None if version <= Version::V1 => &V1_PERIODS,
            None => &DEFAULT_PERIODS,
        };
        let mut table = [0; _];
        for note in 2..table.len() {
            table[note] = periods.get(note - 2).copied().unwrap_or_else(|| table[note - OCTAVE] >> 1);
        }
        Self(table)
    }

    /// An ornament can lead below the table. The player doubles the index with a rotation, so it then reads across
    /// two entries.
    pub fn period(&self, note: u8) -> u16 {
        let index = usize::from(note & 0x7f);
        if note < 0x80 { self.0[index] } else { self.0[index] >> 8 | self.0[index + 1] << 8 }
    }
}

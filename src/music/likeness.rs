//! Sketches of bars, by which any two stretches of a song are compared in constant time.

use super::piece::Piece;

/// A set of facts, each hashed to one bit.
#[derive(Clone, Copy, Default)]
pub struct Sketch([u64; 16]);

impl Sketch {
    fn add(&mut self, fact: [u32; 3]) {
        let mix = |hash: u64, part: &u32| (hash.rotate_left(23) ^ u64::from(*part)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bit = (fact.iter().fold(1, mix) >> 54) as usize;
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    pub fn union(sketches: &[Self]) -> Self {
        Self(std::array::from_fn(|word| sketches.iter().fold(0, |bits, sketch| bits | sketch.0[word])))
    }

    pub fn facts(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The share of their facts that both have; 1 for two silences.
    pub fn likeness(&self, other: &Self) -> f64 {
        let count = |join: fn(u64, u64) -> u64| self.0.iter().zip(other.0).map(|(&a, b)| join(a, b).count_ones()).sum();
        let (both, either): (u32, u32) = (count(|a, b| a & b), count(|a, b| a | b));
        if either == 0 { 1.0 } else { f64::from(both) / f64::from(either) }
    }
}

/// Each holds a sketch for every bar.
pub struct Sketches {
    /// Which notes fall where, whoever plays them and in whatever octave. Drums are left out.
    pub notes: Vec<Sketch>,
    /// Which part moves by what interval, and where. It stays the same in another key.
    pub intervals: Vec<Sketch>,
    /// Which part strikes where.
    pub rhythm: Vec<Sketch>,
    /// Which part plays which instrument.
    pub scoring: Vec<Sketch>,
    /// Which part plays which keys.
    pub keys: Vec<Sketch>,
}

impl Sketches {
    pub fn new(piece: &Piece, lines: &[u32], ticks_per_beat: u32) -> Self {
        /// Fine enough for sixteenths and for triplets, and coarse enough for a player's hands.
        const STEPS_PER_BEAT: u64 = 12;
        let early = ticks_per_beat / STEPS_PER_BEAT as u32 / 2;
        let blank = || vec![Sketch::default(); lines.len()];
        let mut sketches =
            Self { notes: blank(), intervals: blank(), rhythm: blank(), scoring: blank(), keys: blank() };
        for part in &piece.parts {
            let mut last_key = part[0].key;
            for note in part {
                let interval = note.key.wrapping_sub(std::mem::replace(&mut last_key, note.key));
                let Some(bar) = lines.partition_point(|&line| line <= note.start + early).checked_sub(1) else {
                    continue;
                };
                let step =
                    (u64::from(note.start + early - lines[bar]) * STEPS_PER_BEAT / u64::from(ticks_per_beat)) as u32;
                sketches.rhythm[bar].add([note.part(), step, 0]);
                sketches.scoring[bar].add([note.part(), note.instrument.into(), 0]);
                if note.is_pitched() {
                    sketches.notes[bar].add([note.pitch_class() as u32, step, 0]);
                    sketches.intervals[bar].add([note.part(), step, interval.into()]);
                    sketches.keys[bar].add([note.part(), note.key.into(), 0]);
                }
            }
        }
        sketches
    }
}

//! From each chip's way of naming a pitch to the step of a phase.

/// A phase moves by its step on every sample, and has this many to the cycle.
pub const PHASE_CYCLE: u32 = 1 << 20;

/// The step before the multiple has 17 bits.
const STEP_MASK: u32 = 0x1ffff;

/// Added to the step, by the size of the detune and the key code.
const DETUNES: [[i8; 32]; 4] = [
    [0; 32],
    [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 8, 8],
    [1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 16, 16, 16, 16],
    [2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 20, 22, 22, 22, 22],
];

/// The YM2608's vibrato over a quarter of its cycle, by sensitivity. Sensitivities 6 and 7 double the one before.
const OPN_VIBRATO: [[u8; 8]; 6] = [
    [0, 0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 1, 1, 1, 1],
    [0, 0, 0, 1, 1, 1, 2, 2],
    [0, 0, 1, 1, 2, 2, 3, 3],
    [0, 0, 1, 2, 2, 2, 3, 4],
    [0, 0, 2, 3, 4, 4, 5, 6],
];

/// The YM2151 divides a semitone into 64.
const OPM_OCTAVE: usize = 12 * 64;

/// The YM2151's DT2, in 64ths of a semitone.
const COARSE_DETUNES: [u16; 4] = [0, 384, 500, 608];

/// The YM2151's steps in its top octave, in units of 32. They follow no formula; David Viens measured them on a chip.
const OPM_STEPS: [u16; OPM_OCTAVE] = {
    /// A row per semitone: by how much each entry exceeds the one before.
    const RISES: [&[u8; 64]; 12] = [
        b"0111111121112111211111112111211121111111211121112111211121112111",
        b"2111211121112111211121112111211121112111212111212111211121112111",
        b"3111211121211121211121112121112131112121211121212111212121112121",
        b"2111212121112121211121212111212131112121212121113111212121212111",
        b"4111212121212111312121212121212131212121212121212121212121212121",
        b"3121212122121212212121212212121231212212212122122121221221212212",
        b"2121221221212212312122122212212131212212221221213122212221222122",
        b"2122212221222122312221222122212221222122222122213122222131222221",
        b"3122222131222221312222213122222131222221322131223122222132213122",
        b"4122222132213122322213132222131332221313222213132222131322221313",
        b"4222131322221313322213132222131342221313222233133222131322223313",
        b"3222131322223313422213132222331342221313222233135222131322223313",
    ];
    let mut steps = [1299; OPM_OCTAVE];
    let mut entry = 1;
    while entry < OPM_OCTAVE {
        steps[entry] = steps[entry - 1] + (RISES[entry / 64][entry % 64] - b'0') as u16;
        entry += 1;
    }
    steps
};

/// A note's pitch as a chip holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frequency {
    /// An 11-bit number and an octave. Vibrato is the LFO's position in 32nds of its cycle.
    Opn { number: u16, block: u8 },
    /// 64ths of a semitone above the lowest note. Vibrato is within ±128.
    Opm { key: u16, key_code: u8 },
    /// A 10-bit number and an octave. Vibrato is within ±8.
    Opl { number: u16, block: u8 },
    /// The step itself, free of any chip's tuning. It has no vibrato.
    Free { step: u32 },
}

impl Frequency {
    /// Any pitch up to an eighth of the sample rate.
    pub fn from_hz(hz: f64, sample_rate: f64) -> Self {
        Self::Free { step: ((hz / sample_rate * f64::from(PHASE_CYCLE)).round() as u32).min(STEP_MASK - 32) }
    }

    /// The 5 bits by which the YM2608 and the YM2151 scale detune and envelope rates.
    pub(super) fn key_code(self) -> u8 {
        let of_number = |number: u32, block: u8| {
            4 * block + u8::from(number >= 896) + u8::from(number >= 1024) + u8::from(number >= 1152)
        };
        match self {
            Self::Opn { number, block } | Self::Opl { number, block } => of_number(number.into(), block),
            Self::Opm { key_code, .. } => key_code,
            Self::Free { step } => {
                // Drivers keep the number between 618 and twice that.
                let block = (step / 309).max(1).ilog2().min(7);
                of_number((2 * step) >> block, block as u8)
            }
        }
    }

    pub(super) fn with_coarse_detune(self, coarse_detune: u8) -> Self {
        match self {
            Self::Opm { key, key_code } => {
                Self::Opm { key: key + COARSE_DETUNES[usize::from(coarse_detune % 4)], key_code }
            }
            _ => self,
        }
    }

    #[inline(always)]
    fn step(self, vibrato: i16, sensitivity: u8) -> u32 {
        let in_block = |number: i32, block: u8| ((number as u32 & 0xfff) << block) >> 2;
        match self {
            Self::Opn { number, block } => {
                in_block(2 * i32::from(number) + opn_vibrato(number, vibrato, sensitivity), block)
            }
            Self::Opl { number, block } => {
                in_block(4 * i32::from(number) + ((i32::from(vibrato) * i32::from(number >> 7)) >> 1), block)
            }
            Self::Opm { key, .. } => {
                let bend = if sensitivity < 6 { vibrato >> (6 - sensitivity) } else { vibrato << (sensitivity - 5) };
                let key = usize::from(key.saturating_add_signed(bend)).min(8 * OPM_OCTAVE - 1);
                (32 * u32::from(OPM_STEPS[key % OPM_OCTAVE])) >> (7 - key / OPM_OCTAVE)
            }
            Self::Free { step } => step,
        }
    }
}

#[inline(always)]
fn opn_vibrato(number: u16, position: i16, sensitivity: u8) -> i32 {
    let within_quarter = if position & 8 == 0 { position & 7 } else { !position & 7 };
    let weight = i32::from(OPN_VIBRATO[usize::from(sensitivity.min(5))][within_quarter as usize]);
    // The chip multiplies by adding shifted copies, each of which loses its own low bits.
    let top = i32::from(number >> 4);
    let product = (weight >> 2) * top + (weight >> 1 & 1) * (top >> 1) + (weight & 1) * (top >> 2);
    let swing = (product << sensitivity.saturating_sub(5)) >> 2;
    if position & 16 == 0 { swing } else { -swing }
}

/// Everything that decides an operator's step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pitch {
    pub frequency: Frequency,
    pub detune: i8,
    /// The multiple, in halves.
    pub halves: u8,
    /// Up to 7; 0 switches vibrato off.
    pub vibrato_sensitivity: u8,
}

impl Default for Pitch {
    fn default() -> Self {
        Self { frequency: Frequency::Free { step: 0 }, detune: 0, halves: 2, vibrato_sensitivity: 0 }
    }
}

impl Pitch {
    #[inline(always)]
    pub fn step(self, vibrato: i16) -> u32 {
        let detuned = self.frequency.step(vibrato, self.vibrato_sensitivity).wrapping_add_signed(self.detune.into());
        (detuned & STEP_MASK) * u32::from(self.halves) / 2
    }
}

/// The offset to the step for a DT field, whose bit 2 is the sign.
pub fn detune(field: u8, key_code: u8) -> i8 {
    let size = DETUNES[usize::from(field % 4)][usize::from(key_code % 32)];
    if field & 4 == 0 { size } else { -size }
}

//! The YM2608's ADPCM-B: one voice that plays 4-bit samples from the board's memory at any rate.
//!
//! ```text
//! 00       P-ER---X  play, from external memory, repeat, reset
//! 01       LR----MM  left, right; memory type, which sets the unit of addresses
//! 02, 03             start address          04, 05  last address
//! 09, 0a             nibbles per 65,536 samples
//! 0b                 level                  0c, 0d  last address before memory wraps
//! ```

use super::fm::{Sides, sides_of};

const PLAY: u8 = 0x80;
const RECORD: u8 = 0x40;
const EXTERNAL_MEMORY: u8 = 0x20;
const REPEAT: u8 = 0x10;
const RESET: u8 = 0x01;

const MIN_STEP: i32 = 127;
const MAX_STEP: i32 = 24_576;
/// In 64ths, by a nibble's magnitude.
const STEP_FACTORS: [i32; 8] = [57, 57, 57, 57, 77, 102, 128, 153];

/// Decodes a whole sample, two values to a byte.
pub fn decode(bytes: &[u8]) -> Vec<i16> {
    let mut decoder = Decoder::START;
    nibbles(bytes).map(|nibble| decoder.decode(nibble)).collect()
}

/// Decodes the OKI MSM6258's kind: low nibble first, to 12 bits, which are returned at the top of 16.
pub fn decode_msm6258(bytes: &[u8]) -> Vec<i16> {
    const INDEX_CHANGES: [i32; 8] = [-1, -1, -1, -1, 2, 4, 6, 8];
    let (mut value, mut index) = (0, 0);
    let decode_nibble = |nibble: u8| {
        value = (value + difference(nibble, (16.0 * 1.1f64.powi(index)) as i32)).clamp(-2048, 2047);
        index = (index + INDEX_CHANGES[usize::from(nibble & 7)]).clamp(0, 48);
        (value << 4) as i16
    };
    bytes.iter().flat_map(|byte| [byte & 15, byte >> 4]).map(decode_nibble).collect()
}

/// The high nibble of each byte comes first.
pub fn nibbles(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15])
}

/// The change that a nibble stands for. Bit 3 is its sign.
#[inline(always)]
pub fn difference(nibble: u8, step: i32) -> i32 {
    let size = ((2 * i32::from(nibble & 7) + 1) * step) >> 3;
    if nibble & 8 == 0 { size } else { -size }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Decoder {
    value: i32,
    step: i32,
}

impl Decoder {
    const START: Self = Self { value: 0, step: MIN_STEP };

    #[inline(always)]
    fn decode(&mut self, nibble: u8) -> i16 {
        self.value = (self.value + difference(nibble, self.step)).clamp(i16::MIN.into(), i16::MAX.into());
        self.step = ((self.step * STEP_FACTORS[usize::from(nibble & 7)]) >> 6).clamp(MIN_STEP, MAX_STEP);
        self.value as i16
    }
}

/// Addresses in nibbles. `end` and `limit` lie just past the last one.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
    limit: u32,
    repeats: bool,
}

/// How far a sample has played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cursor {
    is_playing: bool,
    /// In nibbles.
    address: u32,
    /// The way from `previous` to the decoder's value, in 65,536ths.
    fraction: u16,
    previous: i32,
    decoder: Decoder,
}

impl Cursor {
    const STOPPED: Self = Self { is_playing: false, address: 0, fraction: 0, previous: 0, decoder: Decoder::START };

    fn at(address: u32) -> Self {
        Self { is_playing: true, address, ..Self::STOPPED }
    }

    /// Returns whether playback started again or ended.
    #[inline(always)]
    fn take_nibble(&mut self, span: Span, memory: &[u8]) -> bool {
        let byte = memory.get(self.address as usize / 2).copied().unwrap_or(0);
        let nibble = if self.address.is_multiple_of(2) { byte >> 4 } else { byte & 15 };
        self.address = self.address.wrapping_add(1);
        let is_at_end = self.address == span.end;
        if is_at_end {
            // The last nibble is lost, or with repeat is decoded as if it came before the first.
            *self = if span.repeats { Self::at(span.start) } else { Self::STOPPED };
        } else if self.address == span.limit {
            self.address = 0;
        }
        if self.is_playing {
            self.previous = self.decoder.value;
            self.decoder.decode(nibble);
        }
        is_at_end
    }

    #[inline(always)]
    fn output(&self, level: u8) -> i32 {
        let fraction = i32::from(self.fraction);
        let value = (self.previous * (0x10000 - fraction) + self.decoder.value * fraction) >> 16;
        (value * i32::from(level)) >> 9
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AdpcmB {
    registers: [u8; 16],
    cursor: Cursor,
}

impl Default for AdpcmB {
    fn default() -> Self {
        let mut registers = [0; 16];
        registers[0x0c..=0x0d].fill(0xff);
        Self { registers, cursor: Cursor::STOPPED }
    }
}

impl AdpcmB {
    pub fn write(&mut self, register: u8, value: u8) {
        self.registers[usize::from(register % 16)] = value;
        if register != 0 {
            return;
        }
        if value & RESET != 0 {
            self.cursor = Cursor::STOPPED;
        } else if value & (PLAY | RECORD | EXTERNAL_MEMORY) == PLAY | EXTERNAL_MEMORY {
            self.cursor = Cursor::at(self.span().start);
        } else {
            // Halted, the voice holds its output.
            self.cursor.is_playing = false;
        }
    }

    /// Fills `out` and returns the voice's sides, unless it is silent. Memory past the slice's end reads as 0.
    pub fn render(&mut self, memory: &[u8], out: &mut [f32]) -> Option<Sides> {
        let (span, rate, level, sides) =
            (self.span(), self.word(0x09), self.registers[0x0b], sides_of(self.registers[0x01]));
        let mut cursor = self.cursor;
        if sides == [false; 2] || level == 0 || !cursor.is_playing && cursor.output(level) == 0 {
            self.advance(memory, out.len());
            return None;
        }
        for out in out {
            if cursor.is_playing {
                let carries;
                (cursor.fraction, carries) = cursor.fraction.overflowing_add(rate);
                if carries {
                    cursor.take_nibble(span, memory);
                }
            }
            *out = cursor.output(level) as f32;
        }
        self.cursor = cursor;
        Some(sides)
    }

    pub fn advance(&mut self, memory: &[u8], frames: usize) {
        let (span, rate) = (self.span(), u64::from(self.word(0x09)));
        let mut cursor = self.cursor;
        let mut distance = u64::from(cursor.fraction) + rate * frames as u64;
        while cursor.is_playing && distance >= 0x10000 {
            distance -= 0x10000;
            if cursor.take_nibble(span, memory) {
                // A new start drops the fraction, which leaves the whole samples that are still to come.
                distance -= distance % rate;
            }
        }
        if cursor.is_playing {
            cursor.fraction = distance as u16;
        }
        self.cursor = cursor;
    }

    fn word(&self, register: usize) -> u16 {
        u16::from_le_bytes([self.registers[register], self.registers[register + 1]])
    }

    fn span(&self) -> Span {
        let unit = if self.registers[0x01] & 3 == 0 { 8 } else { 64 };
        let [start, last, limit] = [0x02, 0x04, 0x0c].map(|register| u32::from(self.word(register)) * unit);
        Span { start, end: last + unit, limit: limit + unit, repeats: self.registers[0] & REPEAT != 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn playing(writes: &[(u8, u8)]) -> AdpcmB {
        let mut voice = AdpcmB::default();
        let setup = [(0x01, 0xc0), (0x04, 0xff), (0x0a, 0x80), (0x0b, 0x80)];
        setup.iter().chain(writes).chain(&[(0x00, 0xa0)]).for_each(|&(register, value)| voice.write(register, value));
        voice
    }

    #[test]
    fn decoding_follows_the_step_rule() {
        // 15/8 of 127; 1/8 of 127 * 153/64; -5/8 of 303 * 57/64; -15/8 of 269 * 57/64.
        assert_eq!(decode(&[0x70, 0xaf]), [238, 238 + 37, 275 - 168, 107 - 448]);
        assert_eq!(decode(&[0x77; 20]).last(), Some(&i16::MAX));
    }

    #[test]
    fn the_address_wraps_to_0_after_the_limit() {
        let memory = [0x12, 0x34, 0x56, 0x9a, 0x71, 0x62, 0xf3, 0xe4, 0x77];
        let mut out = [0.0; 32];
        playing(&[(0x02, 1), (0x0c, 1), (0x0d, 0)]).render(&memory, &mut out);
        // At half the chip's rate, every second sample is the nibble before the one just taken, at a quarter level.
        let expected = decode(&[&memory[4..8], &memory[..4]].concat()).into_iter().map(|value| f32::from(value >> 2));
        assert!(out[3..].iter().step_by(2).copied().eq(expected.take(15)));
    }
}

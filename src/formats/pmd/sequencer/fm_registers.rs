//! Where an FM part's output goes on the YM2608, and its translation for the X68000's YM2151.

use super::registers::{FM_KEYS, OPM_KEYS, SECOND_PORT};
use super::{Registers, Run};
use crate::formats::pmd::score::Board;
use crate::formats::pmd::sequence::{hz_of, pan_between};

/// Groups of operator registers, numbered as in a voice: both chips have them in this order.
pub const TOTAL_LEVEL: u8 = 1;
pub const RELEASE: u8 = 5;
pub const SSG_ENVELOPE: u8 = 6;

/// Operators (0 is operator 1) in the order of their registers. The order is its own inverse.
pub const REGISTER_ORDER: [usize; 4] = [0, 2, 1, 3];

/// By algorithm, the operators that are heard.
pub const CARRIERS: [u8; 8] = [0b1000, 0b1000, 0b1000, 0b1000, 0b1010, 0b1110, 0b1110, 0b1111];

/// The registers for the low byte of each operator's pitch in channel 3's special mode; the high byte's is 4 above.
pub const SPECIAL_PITCH: [u16; 4] = [0xa9, 0xaa, 0xa8, 0xa2];

const OPM_CONNECTION: u16 = 0x20;
const OPM_KEY_CODE: u16 = 0x28;
const OPM_KEY_FRACTION: u16 = 0x30;
const OPM_LFO_DEPTHS: u16 = 0x38;
/// The YM2151's pitch, in 64ths of a semitone, that sounds A 440 at the X68000's 4 MHz.
pub const OPM_A440: f32 = 3461.0;

pub fn channel_register(register: u16, channel: u8) -> u16 {
    register + u16::from(channel % 3) + if channel >= 3 { SECOND_PORT } else { 0 }
}

impl Board {
    pub fn operator_register(self, channel: u8, group: u8, operator: usize) -> u16 {
        let (group, place) = (u16::from(group), REGISTER_ORDER[operator] as u16);
        match self {
            Self::X68000 => 0x40 + 0x20 * group + 8 * place + u16::from(channel),
            _ => channel_register(0x30 + 0x10 * group + 4 * place, channel),
        }
    }
}

/// The YM2151's key code and key fraction for a pitch in 64ths of a semitone.
pub fn opm_pitch_writes(channel: u8, pitch: i32) -> [(u16, u8); 2] {
    let pitch = pitch.clamp(0, 8 * 768 - 1);
    let semitone = pitch % 768 / 64;
    // Every fourth note number is unused.
    let (code, fraction) = ((pitch / 768) << 4 | (semitone + semitone / 3), (pitch % 64) << 2);
    [(OPM_KEY_CODE + u16::from(channel), code as u8), (OPM_KEY_FRACTION + u16::from(channel), fraction as u8)]
}

impl Registers {
    /// A YM2151 channel's pitch in 64ths of a semitone.
    pub fn opm_pitch(&self, channel: u8) -> i32 {
        let [code, fraction] = [OPM_KEY_CODE, OPM_KEY_FRACTION].map(|at| i32::from(self.get(at + u16::from(channel))));
        768 * (code >> 4 & 7) + 64 * ((code & 15) - (code & 15) / 4) + (fraction >> 2)
    }

    /// The frequency of an operator whose multiple is 1.
    pub(super) fn fm_hz(&self, board: Board, channel: u8, operator: usize) -> f32 {
        if board == Board::X68000 {
            return hz_of(69.0 + (self.opm_pitch(channel) as f32 - OPM_A440) / 64.0);
        }
        let low = if channel == 2 && self.in_special_mode() {
            SPECIAL_PITCH[operator]
        } else {
            channel_register(0xa0, channel)
        };
        let pitch = u32::from(self.pair(low, low + 4));
        ((pitch & 0x7ff) << (pitch >> 11 & 7)) as f32 * (board.rate().hz() as f32 / (1 << 21) as f32)
    }

    pub(super) fn fm_pan(&self, board: Board, channel: u8) -> f32 {
        let opn = self.get(channel_register(0xb4, channel));
        let opm = self.get(OPM_CONNECTION + u16::from(channel));
        match board {
            Board::X68000 => pan_between(opm & 0x40 != 0, opm & 0x80 != 0),
            _ => pan_between(opn & 0x80 != 0, opn & 0x40 != 0),
        }
    }
}

impl Run<'_> {
    pub(super) fn write_operator(&mut self, channel: u8, group: u8, operator: usize, value: u8) {
        self.write(self.score.board.operator_register(channel, group, operator), value);
    }

    pub(super) fn write_every_operator(&mut self, group: u8, value: u8) {
        let channels = self.score.board.fm_channels();
        for first in (0..channels).step_by(3) {
            for operator in REGISTER_ORDER {
                (first..channels.min(first + 3))
                    .for_each(|channel| self.write_operator(channel, group, operator, value));
            }
        }
    }

    pub(super) fn write_keys(&mut self, channel: u8, operators: u8) {
        self.fm_keys[usize::from(channel)] = operators;
        match self.score.board {
            Board::X68000 => self.write(OPM_KEYS, operators << 3 | channel),
            _ => self.write(FM_KEYS, operators << 4 | (channel + channel / 3)),
        }
    }

    pub(super) fn write_connection(&mut self, channel: u8, connection: u8) {
        if self.score.board != Board::X68000 {
            return self.write(channel_register(0xb0, channel), connection);
        }
        let register = OPM_CONNECTION + u16::from(channel);
        self.write(register, self.registers.get(register) & 0xc0 | connection & 0x3f);
    }

    /// The YM2151 has its output switches the other way round, so the same song is mirrored on it.
    pub(super) fn write_outputs(&mut self, channel: u8, pan: u8, lfo_depths: u8) {
        if self.score.board != Board::X68000 {
            return self.write_opn(channel_register(0xb4, channel), pan << 6 | lfo_depths);
        }
        let register = OPM_CONNECTION + u16::from(channel);
        self.write(register, pan << 6 | self.registers.get(register) & 0x3f);
        self.write(OPM_LFO_DEPTHS + u16::from(channel), lfo_depths.rotate_left(4) & 0x73);
    }

    /// `pitch` has the block in bits 13-11 and the F-number below.
    pub(super) fn write_channel_pitch(&mut self, channel: u8, pitch: u16) {
        if self.score.board != Board::X68000 {
            return self.write_pitch_pair(channel_register(0xa0, channel), pitch);
        }
        // F-number 1040 in block 4 is A 440 on the PC-98.
        let ratio = f64::from(u32::from(pitch & 0x7ff) << (pitch >> 11)) / f64::from(1040 << 4);
        for (register, value) in opm_pitch_writes(channel, OPM_A440 as i32 + (768.0 * ratio.log2()).round() as i32) {
            self.write(register, value);
        }
    }

    /// The high byte goes first, into a latch.
    pub(super) fn write_pitch_pair(&mut self, low_register: u16, pitch: u16) {
        let [low, high] = pitch.to_le_bytes();
        self.write(low_register + 4, high);
        self.write(low_register, low);
    }
}

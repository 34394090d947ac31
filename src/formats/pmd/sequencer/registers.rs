//! The way out to the chip, and a copy of what it has been told.

use super::Run;
use super::part::Kind;
use super::tempo::INITIAL_TIMER_B;
use crate::formats::pmd::score::Board;

pub const NOISE_PERIOD: u16 = 0x06;
pub const MIXER: u16 = 0x07;
pub const SSG_LEVEL: u16 = 0x08;
pub const RHYTHM_KEYS: u16 = 0x10;
pub const RHYTHM_TOTAL: u16 = 0x11;
pub const RHYTHM_LEVEL: u16 = 0x18;
pub const CHIP_LFO: u16 = 0x22;
pub const TIMER_B: u16 = 0x26;
pub const MODE: u16 = 0x27;
pub const FM_KEYS: u16 = 0x28;
pub const OPM_KEYS: u16 = 0x08;
pub const SECOND_PORT: u16 = 0x100;

/// In [`MODE`]: each operator of channel 3 has a pitch of its own.
pub const SPECIAL_MODE: u8 = 0x40;
/// In [`MODE`]: both timers run and interrupt.
pub const TIMERS_RUN: u8 = 0x0f;
const CLEAR_TIMER_FLAGS: u8 = 0x30;
/// In [`RHYTHM_KEYS`]: stop the chosen voices instead of starting them.
pub const RHYTHM_STOP: u8 = 0x80;

/// It has no rhythm, LFO, pan or second port.
fn is_on_ym2203(register: u16) -> bool {
    matches!(register, ..RHYTHM_KEYS | 0x24..=0xb2)
}

#[derive(Clone)]
pub struct Registers {
    values: [u8; 0x200],
    /// Per FM channel, the operators that are keyed on, and those of them that this tick keyed on.
    pub(super) keyed: [u8; 8],
    pub(super) newly_keyed: [u8; 8],
    /// The rhythm voices that this tick started.
    pub(super) rhythm_hits: u8,
}

impl Default for Registers {
    fn default() -> Self {
        Self { values: [0; 0x200], keyed: [0; 8], newly_keyed: [0; 8], rhythm_hits: 0 }
    }
}

impl Registers {
    pub fn get(&self, register: u16) -> u8 {
        self.values[usize::from(register) % self.values.len()]
    }

    pub fn pair(&self, low: u16, high: u16) -> u16 {
        u16::from_le_bytes([self.get(low), self.get(high)])
    }

    pub fn in_special_mode(&self) -> bool {
        self.get(MODE) & 0xc0 != 0
    }

    fn set(&mut self, board: Board, register: u16, value: u8) {
        self.values[usize::from(register) % self.values.len()] = value;
        match (board == Board::X68000, register) {
            (true, OPM_KEYS) => self.set_keys(value & 7, value >> 3 & 15),
            (false, FM_KEYS) if value & 3 != 3 => self.set_keys((value & 3) + 3 * (value >> 2 & 1), value >> 4),
            (false, RHYTHM_KEYS) if value & RHYTHM_STOP == 0 => self.rhythm_hits |= value & 0x3f,
            _ => {}
        }
    }

    fn set_keys(&mut self, channel: u8, operators: u8) {
        let channel = usize::from(channel);
        self.newly_keyed[channel] |= operators & !self.keyed[channel];
        self.keyed[channel] = operators;
    }
}

impl Run<'_> {
    pub(super) fn write(&mut self, register: u16, value: u8) {
        self.state.registers.set(self.score.board, register, value);
        self.bus.write(register, value);
    }

    /// Writes a register of the YM2608, if this board's chip has it.
    pub(super) fn write_opn(&mut self, register: u16, value: u8) {
        let exists = match self.score.board {
            Board::Ym2608 | Board::Towns => true,
            Board::Ym2203 => is_on_ym2203(register),
            Board::X68000 | Board::Ibm => false,
        };
        if exists {
            self.write(register, value);
        }
    }

    pub(super) fn write_all(&mut self, writes: &[(u16, u8)]) {
        writes.iter().for_each(|&(register, value)| self.write_opn(register, value));
    }

    /// Writes a low byte and then, to the next register, a high one.
    pub(super) fn write_word(&mut self, register: u16, value: u16) {
        let [low, high] = value.to_le_bytes();
        self.write_all(&[(register, low), (register + 1, high)]);
    }

    /// A write that the song itself spells out.
    pub(super) fn write_for_song(&mut self, index: usize, register: u8, value: u8) {
        const OPM_TIMERS: std::ops::RangeInclusive<u8> = 0x10..=0x14;
        let part = &self.parts[index];
        let port = if part.kind == Kind::Fm && part.channel >= 3 { SECOND_PORT } else { 0 };
        let address = port | u16::from(register);
        match self.score.board {
            Board::X68000 if OPM_TIMERS.contains(&register) => {}
            Board::X68000 => self.write(register.into(), value),
            Board::Ym2203 if !is_on_ym2203(address) => self.bus.write_in_vain(address, value),
            Board::Towns if u16::from(register) < CHIP_LFO => self.bus.write_in_vain(address, value),
            _ => self.write(address, value),
        }
    }

    pub(super) fn acknowledge_interrupt(&mut self) {
        self.write_opn(MODE, self.fm3.mode() | CLEAR_TIMER_FLAGS);
    }

    pub(super) fn silence_chip(&mut self) {
        self.write_every_operator(super::fm_registers::RELEASE, 0xff);
        (0..self.score.board.fm_channels()).for_each(|channel| self.write_keys(channel, 0));
        self.write_opn(MIXER, 0xbf);
        self.silence_adpcm();
        self.write_all(&[(0x110, 0x80), (0x110, 0x18)]);
    }

    pub(super) fn reset_chip(&mut self) {
        self.silence_chip();
        self.write_all(&[(0x29, 0x83), (NOISE_PERIOD, 0)]);
        if self.score.board != Board::X68000 {
            self.write_every_operator(super::fm_registers::SSG_ENVELOPE, 0);
        }
        (0..self.score.board.fm_channels()).for_each(|channel| self.write_outputs(channel, super::part::BOTH_SIDES, 0));
        self.write_all(&[(CHIP_LFO, 0), (RHYTHM_KEYS, 0xff), (RHYTHM_TOTAL, self.drums.total_level)]);
        self.write_all(&[(0x10c, 0xff), (0x10d, 0xff), (TIMER_B, INITIAL_TIMER_B), (0x25, 0), (0x24, 0)]);
        self.acknowledge_interrupt();
    }
}

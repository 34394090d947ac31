//! The way out to the YM3812, and a copy of what it has been told.

use crate::formats::pmd::sequence::{Bus, Unplugged};

pub const LEVEL: u8 = 0x40;
pub const ATTACK_DECAY: u8 = 0x60;
pub const SUSTAIN_RELEASE: u8 = 0x80;
pub const PITCH_LOW: u8 = 0xa0;
/// Also holds the key.
pub const PITCH_HIGH: u8 = 0xb0;
pub const RHYTHM: u8 = 0xbd;
const CONNECTION: u8 = 0xc0;

pub const KEY_ON: u8 = 0x20;
pub const RHYTHM_MODE: u8 = 0x20;

/// Where a channel's modulator lies within a group of operator registers. Its carrier lies 3 further on.
pub fn operator_offset(channel: u8) -> u8 {
    8 * (channel / 3) + channel % 3
}

/// The low and the high pitch register for a frequency given as F-number x 2^block.
pub fn pitch_registers(frequency: f64) -> [u8; 2] {
    let block = ((frequency / 345.0) as u32).max(1).ilog2().min(7);
    let f_number = ((frequency / f64::from(1 << block)).round() as u16).min(0x3ff);
    (f_number | (block as u16) << 10).to_le_bytes()
}

/// The operators of a voice that are heard: the carrier, and the modulator too if the two are added.
pub fn outputs(voice: &[u8; 9]) -> [bool; 2] {
    [voice[8] & 1 != 0, true]
}

/// Puts a voice into a copy of the chip's registers, as selecting it does.
pub fn set_up_voice(values: &mut [u8; 256], channel: u8, voice: [u8; 9]) {
    let mut registers = OplRegisters { values: *values, ..OplRegisters::default() };
    registers.load_voice(channel, voice, &mut Unplugged);
    *values = registers.values;
}

#[derive(Clone)]
pub struct OplRegisters {
    pub values: [u8; 256],
    /// The channels that this tick keyed on, and the drums.
    pub(super) newly_keyed: u16,
    pub(super) drum_hits: u8,
}

impl Default for OplRegisters {
    fn default() -> Self {
        Self { values: [0; 256], newly_keyed: 0, drum_hits: 0 }
    }
}

impl OplRegisters {
    pub fn get(&self, register: u8) -> u8 {
        self.values[usize::from(register)]
    }

    pub fn is_keyed(&self, channel: u8) -> bool {
        self.get(PITCH_HIGH + channel) & KEY_ON != 0
    }

    /// F-number x 2^block.
    pub fn frequency(&self, channel: u8) -> u32 {
        let high = self.get(PITCH_HIGH + channel);
        u32::from(u16::from_le_bytes([self.get(PITCH_LOW + channel), high & 3])) << (high >> 2 & 7)
    }

    pub(super) fn level(&self, operator: u8) -> u8 {
        self.get(LEVEL + operator) & 63
    }

    pub(super) fn forget_onsets(&mut self) {
        (self.newly_keyed, self.drum_hits) = (0, 0);
    }

    pub(super) fn write(&mut self, register: u8, value: u8, bus: &mut dyn Bus) {
        let old = std::mem::replace(&mut self.values[usize::from(register)], value);
        let drums = |rhythm: u8| if rhythm & RHYTHM_MODE == 0 { 0 } else { rhythm & 31 };
        match register {
            PITCH_HIGH..=0xb8 if value & !old & KEY_ON != 0 => self.newly_keyed |= 1 << (register - PITCH_HIGH),
            RHYTHM => self.drum_hits |= drums(value) & !drums(old),
            _ => {}
        }
        bus.write(register.into(), value);
    }

    pub(super) fn silence(&mut self, bus: &mut dyn Bus) {
        for operator in 0..0x16 {
            self.write(ATTACK_DECAY + operator, 0x0f, bus);
            self.write(SUSTAIN_RELEASE + operator, 0x0f, bus);
        }
        (0..9).for_each(|channel| self.write(PITCH_HIGH + channel, 0, bus));
    }

    /// The levels of the operators that are heard wait for the next note's volume.
    pub(super) fn load_voice(&mut self, channel: u8, voice: [u8; 9], bus: &mut dyn Bus) {
        self.write(CONNECTION + channel, voice[8], bus);
        for (&value, index) in voice[..8].iter().zip(0_u8..) {
            let (group, operator) = (0x20 * (1 + index / 2), index % 2);
            if group != LEVEL || !outputs(&voice)[usize::from(operator)] {
                self.write(group + operator_offset(channel) + 3 * operator, value, bus);
            }
        }
    }
}

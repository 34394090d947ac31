//! An S3M's AdLib instruments, on the nine melodic channels of a YM3812.

use super::super::score::BASE_RATE;
use crate::sound::fm::{Opl2, Timing, two_operator_pitch_offset};

pub const CHANNELS: usize = 9;

/// From the chip's units to a sample's full scale. One operator reaches 4096. The balance is libopenmpt's.
pub const SCALE: f32 = 0.75 / 4096.0;

const MIDDLE_C_HZ: f64 = 261.626;

/// Registers: those of the operators in the order of an instrument, then those of a channel.
const OPERATOR_REGISTERS: [u8; 5] = [0x20, LEVEL, 0x60, SUSTAIN_RELEASE, 0xE0];
const LEVEL: u8 = 0x40;
const SUSTAIN_RELEASE: u8 = 0x80;
const PITCH_LOW: u8 = 0xA0;
const PITCH_HIGH: u8 = 0xB0;
const CONNECTION: u8 = 0xC0;
const KEY_ON: u8 = 0x20;
const SILENT: u8 = 63;

/// The pitch at which an instrument of this rate sounds the tracker's middle C.
pub fn root_pitch(registers: &[u8; 11], rate: u32) -> f32 {
    let operators = [0, 1].map(|operator| [registers[operator], registers[2 + operator]]);
    60.0 + 12.0 * (rate as f32 / BASE_RATE as f32).log2() + two_operator_pitch_offset(operators, registers[10])
}

#[derive(Clone)]
pub struct Adlib {
    pub chip: Opl2,
    /// The register of each channel's key, as last written.
    keys: [u8; CHANNELS],
}

impl Adlib {
    pub fn new() -> Self {
        let mut chip = Opl2::new(Timing::HARDWARE);
        // Enables the waveforms.
        chip.write(0x01, 0x20);
        Self { chip, keys: [0; CHANNELS] }
    }

    /// `level` scales the steps of attenuation that the instrument leaves, as Scream Tracker's volume does.
    pub fn set_instrument(&mut self, channel: u8, registers: &[u8; 11], level: f32) {
        let is_additive = registers[10] & 1 != 0;
        for (register, values) in OPERATOR_REGISTERS.into_iter().zip(registers.chunks_exact(2)) {
            for (is_carrier, mut value) in [(false, values[0]), (true, values[1])] {
                if register == LEVEL && (is_carrier || is_additive) {
                    let loudness = (f32::from(SILENT - (value & SILENT)) * level * 64.0 / 63.0).round() as u8;
                    value = value & !SILENT | (SILENT - loudness.min(SILENT));
                }
                self.chip.write(register + operator(channel, is_carrier), value);
            }
        }
        self.chip.write(CONNECTION + channel, registers[10]);
    }

    /// `hz` is the rate that a sample would play at.
    pub fn set_pitch(&mut self, channel: u8, hz: f64) {
        let steps = hz / f64::from(BASE_RATE) * MIDDLE_C_HZ / Opl2::RATE.hz() * f64::from(1 << 20);
        let block = (steps as u32 / 512).max(1).ilog2().min(7);
        let number = ((steps / f64::from(1 << block)).round() as u16).min(0x3FF);
        let [low, high] = (number | (block as u16) << 10).to_le_bytes();
        self.chip.write(PITCH_LOW + channel, low);
        self.write_key(channel, self.keys[usize::from(channel)] & KEY_ON | high);
    }

    pub fn strike(&mut self, channel: u8) {
        self.release(channel);
        self.write_key(channel, self.keys[usize::from(channel)] | KEY_ON);
    }

    pub fn release(&mut self, channel: u8) {
        self.write_key(channel, self.keys[usize::from(channel)] & !KEY_ON);
    }

    /// Releases the note so that it ends within a second, even if its instrument would ring for ever.
    pub fn end(&mut self, channel: u8, registers: &[u8; 11]) {
        const SLOWEST_RATE: u8 = 6;
        for (is_carrier, value) in [(false, registers[6]), (true, registers[7])] {
            self.chip
                .write(SUSTAIN_RELEASE + operator(channel, is_carrier), value & 0xF0 | (value & 15).max(SLOWEST_RATE));
        }
        self.release(channel);
    }

    fn write_key(&mut self, channel: u8, value: u8) {
        self.keys[usize::from(channel)] = value;
        self.chip.write(PITCH_HIGH + channel, value);
    }
}

fn operator(channel: u8, is_carrier: bool) -> u8 {
    8 * (channel / 3) + channel % 3 + 3 * u8::from(is_carrier)
}

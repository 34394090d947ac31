//! The FM registers of the YM2608. Those from `100` on are its second port, with channels 4 to 6.
//!
//! ```text
//! 22       ----EFFF  LFO enable, frequency
//! 27       MM------  not 0: the operators of channel 3 have frequencies of their own
//! 28       4321-PCC  keys of the operators; port and channel
//! 29       E-------  enables channels 4 to 6
//! 30+op    -DDDMMMM  detune, multiple               op = channel + 0, 8, 4 or 12
//! 40+op    -LLLLLLL  total level
//! 50+op    KK-AAAAA  key scale, attack rate
//! 60+op    T--DDDDD  tremolo, decay rate
//! 70+op    ---SSSSS  sustain rate
//! 80+op    LLLLRRRR  sustain level, release rate
//! 90+op    ----EIAH  SSG-EG enable, invert, alternate, hold
//! a0+ch    NNNNNNNN  frequency number; stores the latch too
//! a4+ch    --BBBNNN  latch: block, top of the number
//! a8, ac             the same for operators 3, 1 and 2 of channel 3
//! b0+ch    --FFFAAA  feedback, algorithm
//! b4+ch    LRTT-VVV  left, right, tremolo and vibrato sensitivity
//! ```

use std::array::from_fn;

use super::block::Modulation;
use super::chip::{ALL, Chip, FrontEnd, store};
use super::operator::{FULL_TREMOLO, Sensitivity, decode_patch};
use super::{Channel, Engine, Frequency, Timing, sides_of};

const CHANNELS: usize = 6;
const SPECIAL_CHANNEL: usize = 2;
const OPERATOR_OFFSETS: [usize; 4] = [0, 8, 4, 12];
const SPECIAL_FREQUENCIES: [usize; 4] = [0xa9, 0xaa, 0xa8, 0xa2];
const TREMOLO_DEPTHS: [u8; 4] = [0, FULL_TREMOLO / 8, FULL_TREMOLO / 2, FULL_TREMOLO];

/// The six FM channels of a YM2608.
pub type Opna = Chip<Registers, CHANNELS>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Registers {
    bytes: [u8; 0x200],
    /// For the channels' frequencies, and for the special ones.
    latches: [u8; 2],
    lfo: Lfo,
}

impl Opna {
    pub fn new(timing: Timing) -> Self {
        let mut bytes = [0; 0x200];
        (0..CHANNELS).for_each(|channel| bytes[base(channel) + 0xb4] = 0xc0);
        Self::assemble(Engine::new(timing), Registers { bytes, latches: [0; 2], lfo: Lfo::default() })
    }

    /// Ignores registers that are not FM's.
    pub fn write(&mut self, register: u16, value: u8) {
        let Registers { bytes, latches, lfo } = &mut self.front_end;
        let register = usize::from(register) % 0x200;
        match (register >> 8, register & 0xff) {
            (0, 0x22) => lfo.control = value,
            (0, 0x27) => self.stale |= store(&mut bytes[register], value & 0xc0, 1 << SPECIAL_CHANNEL),
            (0, 0x28) if value & 3 != 3 => {
                self.channels[usize::from(value & 3) + 3 * usize::from(value >> 2 & 1)].set_keys(value >> 4);
            }
            (0, 0x29) => self.stale |= store(&mut bytes[register], value, ALL),
            _ if register & 3 == 3 => {}
            (_, 0xa4..=0xa6 | 0xac..=0xae) => latches[register >> 3 & 1] = value,
            (port, low @ 0x30..=0xb6) => {
                let is_special = matches!(low, 0xa8..=0xaa);
                let channel = 1 << if is_special { SPECIAL_CHANNEL } else { 3 * port + low % 4 };
                self.stale |= store(&mut bytes[register], value, channel);
                if low >> 4 == 0xa {
                    self.stale |= store(&mut bytes[register + 4], latches[usize::from(is_special)], channel);
                }
            }
            _ => {}
        }
    }
}

impl FrontEnd for Registers {
    fn decode(&self, index: usize, channel: &mut Channel) {
        let read = |register: usize| self.bytes[(base(index) + register) % 0x200];
        channel.set_wiring(read(0xb0));
        channel.sides = if index < 3 || self.bytes[0x29] & 0x80 != 0 { sides_of(read(0xb4)) } else { [false; 2] };
        let tremolo_depth = TREMOLO_DEPTHS[usize::from(read(0xb4) >> 4 & 3)];
        let sensitivity = Sensitivity { tremolo_depth, vibrato: read(0xb4) & 7 };
        let is_special = index == SPECIAL_CHANNEL && self.bytes[0x27] != 0;
        for ((operator, offset), special) in channel.operators.iter_mut().zip(OPERATOR_OFFSETS).zip(SPECIAL_FREQUENCIES)
        {
            let address = if is_special { special } else { base(index) + 0xa0 };
            let [low, high] = [self.bytes[address], self.bytes[address + 4]];
            let frequency = Frequency::Opn { number: u16::from_le_bytes([low, high & 7]), block: high >> 3 & 7 };
            operator.set_patch(&decode_patch(from_fn(|row| read(0x30 + 0x10 * row + offset))), frequency, sensitivity);
            operator.envelope.ssg = read(0x90 + offset);
        }
    }

    fn modulate(&mut self, frames: usize, modulation: &mut Modulation) {
        self.lfo.plot(frames, modulation);
        self.lfo.pass(frames);
    }

    fn skim(&mut self, frames: usize) {
        self.lfo.pass(frames);
    }
}

/// What a channel adds to a register's number.
fn base(channel: usize) -> usize {
    channel / 3 * 0x100 + channel % 3
}

/// A triangle of 128 positions. Switched off, it rests at position 0, where tremolo is at its deepest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Lfo {
    control: u8,
    position: u8,
    /// Counts samples up to `period + 1`, then starts again from 2.
    counter: u8,
}

impl Lfo {
    /// Samples to a position, if the LFO is on.
    fn period(self) -> Option<usize> {
        (self.control & 8 != 0).then(|| [108, 77, 71, 67, 62, 44, 8, 5][usize::from(self.control & 7)])
    }

    /// Samples that are still to come at the present position.
    fn remaining(self, period: usize) -> usize {
        (period + 1).saturating_sub(self.counter.into())
    }

    fn plot(self, frames: usize, modulation: &mut Modulation) {
        let mut hold = |range, position: u8| {
            let tremolo = 2 * if position < 64 { 63 - position } else { position - 64 };
            modulation.hold(range, tremolo.into(), (position / 4).into());
        };
        let Some(period) = self.period() else { return hold(0..frames, 0) };
        let (mut range, mut position) = (0..self.remaining(period), self.position);
        while range.start < frames {
            hold(range.start..range.end.min(frames), position);
            (range, position) = (range.end..range.end + period, (position + 1) % 128);
        }
    }

    fn pass(&mut self, frames: usize) {
        match self.period() {
            _ if frames == 0 => {}
            None => (self.position, self.counter) = (0, 0),
            Some(period) => match frames.checked_sub(self.remaining(period) + 1) {
                None => self.counter += frames as u8,
                Some(beyond) => {
                    self.position = ((usize::from(self.position) + 1 + beyond / period) % 128) as u8;
                    self.counter = (2 + beyond % period) as u8;
                }
            },
        }
    }
}

//! Impulse Tracker's compressed samples: differences of a changing width, in blocks that each start afresh.

use crate::formats::common::Reader;

const BLOCK_BYTES: usize = 32_768;

#[derive(Clone, Copy)]
pub struct Packing {
    /// 8 or 16.
    pub bits: u32,
    /// Version 2.15 stores differences of differences.
    pub sums_twice: bool,
}

impl Packing {
    /// Up to `count` frames: fewer if the data runs out or is damaged.
    pub fn unpack(self, data: &mut Reader, count: usize) -> Vec<i16> {
        let mut frames = Vec::new();
        while frames.len() < count
            && let Ok(length) = data.u16()
        {
            let end = count.min(frames.len() + BLOCK_BYTES * 8 / self.bits as usize);
            let block = Bits { bytes: data.part_at_most(length.into()).rest(), buffer: 0, held: 0 };
            if self.unpack_block(block, end, &mut frames).is_none() {
                break;
            }
        }
        frames
    }

    fn unpack_block(self, mut block: Bits, end: usize, frames: &mut Vec<i16>) -> Option<()> {
        let (widest, mut sums) = (self.bits + 1, [0i16; 2]);
        let mut width = widest;
        while frames.len() < end {
            let (value, half) = (block.take(width)?, 1 << (width - 1));
            let other_than_present = |new: u32| new + u32::from(new >= width);
            width = if width <= 6 && value == half {
                other_than_present(1 + block.take(self.bits.ilog2())?)
            } else if (7..widest).contains(&width) && (half - self.bits / 2..half + self.bits / 2).contains(&value) {
                other_than_present(value + self.bits / 2 + 1 - half)
            } else if width == widest && value >= half {
                Some((value & 0xFF) + 1).filter(|&width| width <= widest)?
            } else {
                // Signed, and scaled so that 8-bit sums wrap in 16 bits too.
                let spare = 32 - width.min(self.bits);
                let difference = ((value << spare) as i32 >> spare << (16 - self.bits)) as i16;
                sums[0] = sums[0].wrapping_add(difference);
                sums[1] = sums[1].wrapping_add(sums[0]);
                frames.push(sums[usize::from(self.sums_twice)]);
                width
            };
        }
        Some(())
    }
}

/// Lowest first.
struct Bits<'a> {
    bytes: &'a [u8],
    buffer: u32,
    held: u32,
}

impl Bits<'_> {
    fn take(&mut self, count: u32) -> Option<u32> {
        while self.held < count {
            self.buffer |= u32::from(*self.bytes.split_off_first()?) << self.held;
            self.held += 8;
        }
        let value = self.buffer & ((1 << count) - 1);
        (self.buffer, self.held) = (self.buffer >> count, self.held - count);
        Some(value)
    }
}

//! What all operators share during one block: the envelope clock, the LFO and the shape of the arrays.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::tables::Tables;
use crate::sound::MAX_FRAMES;

/// Arrays are worked on in chunks of this many samples: one 512-bit vector. What lies past a block's end is junk.
pub const CHUNK: usize = 32;

/// The chunks that cover the first `frames` samples.
#[inline(always)]
pub fn chunks(frames: usize) -> Range<usize> {
    0..frames.min(MAX_FRAMES).div_ceil(CHUNK)
}

/// Like `std::array::from_fn`, which is not always inlined and then misses the caller's vector instructions.
#[inline(always)]
pub fn lanewise<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    let mut lane = 0;
    while lane < N {
        values[lane] = value(lane);
        lane += 1;
    }
    values
}

/// A value for each sample of a block.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Row(pub [u16; MAX_FRAMES + CHUNK]);

impl Row {
    pub const ZERO: Self = Self([0; MAX_FRAMES + CHUNK]);

    /// Covers `range` with chunks from `next`. The last overshoots, so a row is written from left to right.
    #[inline(always)]
    pub fn write(&mut self, range: Range<usize>, mut next: impl FnMut() -> [u16; CHUNK]) {
        let mut at = range.start;
        loop {
            self.0[at % MAX_FRAMES..][..CHUNK].as_chunks_mut().0[0] = next();
            at += CHUNK;
            if at >= range.end {
                break;
            }
        }
    }

    #[inline(always)]
    pub fn hold(&mut self, range: Range<usize>, value: u16) {
        self.write(range, || [value; CHUNK]);
    }

    #[inline(always)]
    pub fn chunk(&self, index: usize) -> &[u16; CHUNK] {
        &self.0.as_chunks().0[index]
    }

    #[inline(always)]
    pub fn chunk_mut(&mut self, index: usize) -> &mut [u16; CHUNK] {
        &mut self.0.as_chunks_mut().0[index]
    }
}

/// An operator's output, as far as later operators read it.
pub type Samples = [i16; MAX_FRAMES];

pub static SILENCE: Samples = [0; MAX_FRAMES];

/// An operator's output during a block, after the last two samples of the block before.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Signal([i16; CHUNK + MAX_FRAMES]);

impl Signal {
    pub const ZERO: Self = Self([0; CHUNK + MAX_FRAMES]);

    /// The two samples before `frame`, the older first.
    #[inline(always)]
    pub fn before(&self, frame: usize) -> [i16; 2] {
        [self.0[CHUNK + frame - 2], self.0[CHUNK + frame - 1]]
    }

    #[inline(always)]
    pub fn continue_from(&mut self, history: [i16; 2]) {
        [self.0[CHUNK - 2], self.0[CHUNK - 1]] = history;
    }

    /// The block as it looks `delay` samples late, up to 2.
    #[inline(always)]
    pub fn delayed(&self, delay: usize) -> &Samples {
        self.0[CHUNK - delay.min(2)..].first_chunk().unwrap_or(&SILENCE)
    }

    #[inline(always)]
    pub fn samples_mut(&mut self) -> &mut Samples {
        &mut self.0[CHUNK..].as_chunks_mut().0[0]
    }
}

/// Counts envelope ticks. One falls on the last of every three samples, or on the YM3812 on every sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    samples: usize,
    ticks_every_sample: bool,
}

impl Clock {
    pub const EVERY_SAMPLE: Self = Self { samples: 0, ticks_every_sample: true };
    pub const EVERY_THIRD_SAMPLE: Self = Self { samples: 0, ticks_every_sample: false };

    /// The slowest envelope repeats its pattern after 2^14 ticks.
    const WRAP: usize = 3 << 14;

    /// The number of the last tick before this frame of the block.
    #[inline(always)]
    pub fn tick_before(self, frame: usize) -> usize {
        if self.ticks_every_sample { self.samples + frame } else { (self.samples + frame) / 3 }
    }

    #[inline(always)]
    pub fn frame_of(self, tick: usize) -> usize {
        tick * if self.ticks_every_sample { 1 } else { 3 } - 1 - self.samples
    }

    pub fn pass(&mut self, frames: usize) {
        self.samples = (self.samples + frames) % Self::WRAP;
    }
}

/// A stretch of constant vibrato. It starts where the one before ends.
#[derive(Clone, Copy)]
pub struct Vibrato {
    pub end: u16,
    /// In the chip's own terms: see [`Frequency`](super::Frequency).
    pub value: i16,
}

/// The output of a chip's LFO and noise generator during one block.
pub struct Modulation {
    /// Attenuation in envelope steps, at a depth of [`FULL_TREMOLO`](super::operator::FULL_TREMOLO).
    pub tremolo: Row,
    pub vibrato: ArrayVec<Vibrato, MAX_FRAMES>,
    /// 0 or 1.
    pub noise: Row,
}

impl Modulation {
    pub fn new() -> Self {
        Self { tremolo: Row::ZERO, vibrato: ArrayVec::new(), noise: Row::ZERO }
    }

    /// Sets the LFO's output for the next stretch of the block. One that starts at 0 begins a new block.
    #[inline(always)]
    pub fn hold(&mut self, range: Range<usize>, tremolo: u16, vibrato: i16) {
        if range.start == 0 {
            self.vibrato.clear();
        }
        let end = range.end as u16;
        match self.vibrato.last_mut() {
            Some(last) if last.value == vibrato => last.end = end,
            _ => self.vibrato.push(Vibrato { end, value: vibrato }),
        }
        self.tremolo.hold(range, tremolo);
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// From 1 to [`MAX_FRAMES`].
    pub frames: usize,
    pub clock: Clock,
    pub modulation: &'a Modulation,
    pub tables: &'static Tables,
}

//! The slow wave of vibrato and tremolo, as ProTracker made it and MASI and FastTracker copied it.

/// A quarter of ProTracker's sine, with its peak.
const QUARTER_SINE: [u8; 17] = [0, 24, 49, 74, 97, 120, 141, 161, 180, 197, 212, 224, 235, 244, 250, 253, 255];

const HALF_CYCLE: u8 = 32;

/// The size of ProTracker's sine at one of its 64 steps. The second half is negative.
pub fn sine_height(phase: u8) -> u8 {
    let index = phase % HALF_CYCLE;
    QUARTER_SINE[usize::from(index.min(HALF_CYCLE - index))]
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    pub phase: u8,
    /// In the two low bits: sine, ramp, then square twice.
    pub shape: u8,
    speed: u8,
    depth: u8,
}

impl Oscillator {
    /// A zero keeps the old value.
    pub fn set(&mut self, speed: u8, depth: u8) {
        if speed != 0 {
            self.speed = speed;
        }
        if depth != 0 {
            self.depth = depth;
        }
    }

    /// Rewinds for a new note, unless bit 2 of the shape says to run on.
    pub fn restart(&mut self) {
        if self.shape & 4 == 0 {
            self.phase = 0;
        }
    }

    pub fn is_in_second_half(&self) -> bool {
        self.phase >= HALF_CYCLE
    }

    /// The next offset of the period, in quarters of an Amiga's.
    pub fn vibrato(&mut self) -> i32 {
        self.next(5, self.is_in_second_half())
    }

    /// The next offset of the volume. By a slip in ProTracker, it is the vibrato's phase that turns the ramp.
    pub fn tremolo(&mut self, ramp_is_turned: bool) -> i32 {
        self.next(6, ramp_is_turned)
    }

    /// The size is scaled before it gets its sign, so both halves round towards zero.
    fn next(&mut self, shift: u32, ramp_is_turned: bool) -> i32 {
        let (index, is_second_half) = (self.phase % HALF_CYCLE, self.is_in_second_half());
        let height = match self.shape & 3 {
            0 => sine_height(index),
            1 if ramp_is_turned => u8::MAX - 8 * index,
            1 => 8 * index,
            _ => u8::MAX,
        };
        self.phase = (self.phase + self.speed) % (2 * HALF_CYCLE);
        let size = (i32::from(height) * i32::from(self.depth)) >> shift;
        if is_second_half { -size } else { size }
    }
}

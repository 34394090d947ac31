//! The slow wave of vibrato and tremolo.

/// A quarter of ProTracker's sine, with its peak.
const QUARTER_SINE: [u8; 17] = [0, 24, 49, 74, 97, 120, 141, 161, 180, 197, 212, 224, 235, 244, 250, 253, 255];

const HALF_CYCLE: u8 = 32;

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

    /// The next offset of the period.
    pub fn vibrato(&mut self) -> i32 {
        self.next(5, true)
    }

    /// The next offset of the volume.
    pub fn tremolo(&mut self) -> i32 {
        self.next(6, false)
    }

    /// The size is scaled before it gets its sign, so both halves round towards zero.
    fn next(&mut self, shift: u32, ramp_turns: bool) -> i32 {
        let (index, is_second_half) = (self.phase % HALF_CYCLE, self.phase >= HALF_CYCLE);
        let height = match self.shape & 3 {
            0 => QUARTER_SINE[usize::from(index.min(HALF_CYCLE - index))],
            1 if is_second_half && ramp_turns => u8::MAX - 8 * index,
            1 => 8 * index,
            _ => u8::MAX,
        };
        self.phase = (self.phase + self.speed) % (2 * HALF_CYCLE);
        let size = (i32::from(height) * i32::from(self.depth)) >> shift;
        if is_second_half { -size } else { size }
    }
}

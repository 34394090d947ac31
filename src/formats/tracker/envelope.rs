//! The shape of an instrument's envelope. Each tracker walks along it in its own way.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub tick: u16,
    pub value: i16,
}

#[derive(Clone, Debug)]
pub struct Envelope {
    pub is_on: bool,
    pub points: Vec<Point>,
    /// The numbers of the first and the last point. A file may name points that it does not have.
    pub looped: Option<[u8; 2]>,
    pub sustain: Option<[u8; 2]>,
}

impl Envelope {
    pub const OFF: Self = Self { is_on: false, points: Vec::new(), looped: None, sustain: None };

    pub fn point(&self, number: u8) -> Point {
        self.points.get(usize::from(number)).copied().unwrap_or_default()
    }

    pub fn has_point(&self, number: u8) -> bool {
        usize::from(number) < self.points.len()
    }

    /// The change in a tick from this point to the next, with so many bits of fraction; `None` if no time lies between.
    pub fn slope_after(&self, number: u8, fraction_bits: u32) -> Option<i32> {
        let (from, to) = (self.point(number), self.point(number.saturating_add(1)));
        let rise = (i32::from(to.value) - i32::from(from.value)) << fraction_bits;
        rise.checked_div(to.tick.saturating_sub(from.tick).into())
    }
}

/// The sine of auto-vibrato and of all Impulse Tracker's waves: from -64 to 64, in 256 steps.
pub fn fine_sine(phase: u8) -> i32 {
    const QUARTER: [u8; 65] = [
        0, 2, 3, 5, 6, 8, 9, 11, 12, 14, 16, 17, 19, 20, 22, 23, 24, 26, 27, 29, 30, 32, 33, 34, 36, 37, 38, 39, 41,
        42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 56, 57, 58, 59, 59, 60, 60, 61, 61, 62, 62, 62, 63,
        63, 63, 64, 64, 64, 64, 64, 64,
    ];
    let index = phase % 128;
    let height = i32::from(QUARTER[usize::from(index.min(128 - index))]);
    if phase < 128 { height } else { -height }
}

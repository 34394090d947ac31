//! Tells a host that is slowly leaving our schedule from one that only jitters.

/// Drift is judged over this many blocks.
const BLOCKS: u32 = 32;

/// A locate lands on the nearest frame, so an error of half a frame is no drift.
const AFTER_LOCATE_FRAMES: f64 = 0.6;
/// At a wrap we round both ends of the loop, and the host may round them the other way.
const AFTER_WRAP_FRAMES: f64 = 1.6;

/// The range of recent errors, in frames.
#[derive(Clone, Copy)]
pub struct Drift {
    tolerance: f64,
    least: f64,
    most: f64,
    blocks: u32,
}

impl Drift {
    pub const AFTER_LOCATE: Self = Self::within(AFTER_LOCATE_FRAMES);
    pub const AFTER_WRAP: Self = Self::within(AFTER_WRAP_FRAMES);

    const fn within(tolerance: f64) -> Self {
        Self { tolerance, least: f64::INFINITY, most: f64::NEG_INFINITY, blocks: 0 }
    }

    /// The error to correct, once it has stood clear of the jitter for long enough.
    pub fn observe(&mut self, error: f64) -> Option<f64> {
        *self = Self { least: self.least.min(error), most: self.most.max(error), blocks: self.blocks + 1, ..*self };
        if self.blocks < BLOCKS {
            return None;
        }
        let Self { tolerance, least, most, .. } = std::mem::replace(self, Self::within(self.tolerance));
        let clearance = least.max(-most);
        (clearance > tolerance + (most - least)).then_some((least + most) / 2.0)
    }
}

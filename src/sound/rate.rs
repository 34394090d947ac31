//! Sample rates as exact fractions.

/// `clock / divider` samples a second. Chip rates are not whole numbers, and rounding one would drift off the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    pub clock: u32,
    pub divider: u32,
}

impl Rate {
    pub const fn new(clock: u32, divider: u32) -> Self {
        Self { clock, divider }
    }

    pub const fn whole(hz: u32) -> Self {
        Self::new(hz, 1)
    }

    pub fn hz(self) -> f64 {
        f64::from(self.clock) / f64::from(self.divider)
    }
}

//! Bars and beats, from a timeline's time signatures.

/// A stretch in one time signature.
struct Stretch {
    tick: f64,
    first_bar: u64,
    beat_ticks: f64,
    bar_ticks: f64,
}

/// Bars and beats count from 0 here.
pub struct Bars(Vec<Stretch>);

impl Bars {
    /// `metres` begin with the one at tick 0. A new one starts a new bar.
    pub fn new(metres: &[(u64, (u8, u8))], ticks_per_quarter: u32) -> Self {
        let mut stretches: Vec<Stretch> = Vec::new();
        for &(tick, (numerator, denominator)) in metres {
            let tick = tick as f64;
            let bars_until = |last: &Stretch| last.first_bar + ((tick - last.tick) / last.bar_ticks).ceil() as u64;
            let beat_ticks = f64::from(ticks_per_quarter.max(1)) * 4.0 / f64::from(denominator.max(1));
            let bar_ticks = beat_ticks * f64::from(numerator.max(1));
            stretches.push(Stretch { tick, first_bar: stretches.last().map_or(0, bars_until), beat_ticks, bar_ticks });
        }
        Self(stretches)
    }

    /// The bar and the beat in which a tick falls.
    pub fn at(&self, tick: f64) -> (u64, u64) {
        let stretch = self.last(|stretch| stretch.tick <= tick);
        let ticks = (tick - stretch.tick).max(0.0);
        let beat = ticks % stretch.bar_ticks / stretch.beat_ticks;
        (stretch.first_bar + (ticks / stretch.bar_ticks) as u64, beat as u64)
    }

    pub fn start(&self, bar: u64) -> f64 {
        let stretch = self.last(|stretch| stretch.first_bar <= bar);
        stretch.tick + (bar - stretch.first_bar) as f64 * stretch.bar_ticks
    }

    pub fn beat_ticks(&self, bar: u64) -> f64 {
        self.last(|stretch| stretch.first_bar <= bar).beat_ticks
    }

    pub fn nearest_beat(&self, tick: f64) -> f64 {
        let (bar, _) = self.at(tick);
        let (start, beat) = (self.start(bar), self.beat_ticks(bar));
        (start + ((tick - start).max(0.0) / beat).round() * beat).min(self.start(bar + 1))
    }

    fn last(&self, has_begun: impl FnMut(&Stretch) -> bool) -> &Stretch {
        &self.0[self.0.partition_point(has_begun).saturating_sub(1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_metre_starts_a_bar() {
        // A bar and a half of 4/4, then 6/8, at 24 ticks to the quarter.
        let bars = Bars::new(&[(0, (4, 4)), (144, (6, 8))], 24);
        assert_eq!([0, 1, 2, 3].map(|bar| bars.start(bar)), [0.0, 96.0, 144.0, 216.0]);
        assert_eq!([-5.0, 95.0, 143.0, 215.0].map(|tick| bars.at(tick)), [(0, 0), (0, 3), (1, 1), (2, 5)]);
        assert_eq!([11.0, 13.0, 151.0].map(|tick| bars.nearest_beat(tick)), [0.0, 24.0, 156.0]);
    }
}

//! Bars and their alignment for the likely beats, worked out at load because the audio thread cannot allocate.

use super::alignment::{Align, Alignment};
use super::bars::Bars;

#[derive(Clone, Debug)]
pub struct Countings {
    align: Align,
    /// By ticks per beat: the song's own first, which stands in for any that is missing, then half and double time.
    by_beat: [(u32, Bars, Alignment); 3],
}

impl Default for Countings {
    fn default() -> Self {
        Self::new(Align::Off, 1, 0, 0, |_| Bars::default())
    }
}

impl Countings {
    /// For music of `ticks`, of which the last `loop_ticks` repeat.
    pub fn new(align: Align, own_beat: u32, ticks: u64, loop_ticks: u64, bars: impl Fn(u32) -> Bars) -> Self {
        let count = |beat: u32| {
            let bars = bars(beat);
            let alignment = Alignment::new(align, &bars, ticks, loop_ticks);
            (beat, bars, alignment)
        };
        Self { align, by_beat: [own_beat, 2 * own_beat, own_beat.div_ceil(2)].map(count) }
    }

    /// For other music in the same beat, aligned in the same way.
    pub fn of_another(&self, ticks: u64, loop_ticks: u64, bars: impl Fn(u32) -> Bars) -> Self {
        Self::new(self.align, self.by_beat[0].0, ticks, loop_ticks, bars)
    }

    pub fn bars(&self, ticks_per_beat: u32) -> &Bars {
        &self.of(ticks_per_beat).1
    }

    pub fn alignment(&self, ticks_per_beat: u32) -> &Alignment {
        &self.of(ticks_per_beat).2
    }

    fn of(&self, ticks_per_beat: u32) -> &(u32, Bars, Alignment) {
        self.by_beat.iter().find(|each| each.0 == ticks_per_beat).unwrap_or(&self.by_beat[0])
    }
}

//! A subsong's length, loop, tempo map and notes, found by running its driver.

mod fingerprints;
mod scan;

use std::ops::Range;

use crate::input::Fault;
use crate::music::{Align, Bars, Countings, Form, Key, Sections, time_signature};
use crate::playback::{Format, NoteSpan};

/// From `tick`, which falls at `seconds`, each tick lasts `tick_seconds`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoRun {
    pub tick: u64,
    pub seconds: f64,
    pub tick_seconds: f64,
}

impl TempoRun {
    pub const START: Self = Self { tick: 0, seconds: 0.0, tick_seconds: 0.0 };

    /// A product, not a sum of steps, so that no rounding builds up.
    pub fn seconds_at(&self, tick: f64) -> f64 {
        self.seconds + (tick - self.tick as f64) * self.tick_seconds
    }

    /// The run in force once `tick` has turned out to last `tick_seconds`.
    pub fn continued(self, tick: u64, tick_seconds: f64) -> Self {
        if tick_seconds == self.tick_seconds {
            return self;
        }
        Self { tick, seconds: self.seconds_at(tick as f64), tick_seconds }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Timeline {
    /// The intro and one pass of the loop.
    pub ticks: u64,
    /// 0 for a song that ends.
    pub loop_ticks: u64,
    /// From this tick on, every pass of the loop has the notes of the one before. `None` if even the third differs from
    /// the second, as when parts loop independently.
    pub repeats_from: Option<u64>,
    pub ticks_per_beat: u32,
    /// How long a tick lasts at the tempo that counts as the song's own.
    pub tick_seconds: f64,
    /// Covers `ticks + loop_ticks`; never empty.
    pub tempo_map: Vec<TempoRun>,
    /// In order of their starts, at the pitch that is heard.
    pub notes: Vec<NoteSpan>,
    /// For each note, the latest end of it and all before it.
    pub latest_ends: Vec<u32>,
    /// The tick at which each of the format's own sections begins in the first pass, and its index among their names.
    pub patterns: Vec<(u64, u16)>,
    /// The tick from which each of the file's time signatures holds; the first is at tick 0.
    pub metres: Vec<(u64, (u8, u8))>,

    /// The rest comes from the musical analysis, as does the beat.
    pub sections: Sections,
    pub key: Option<Key>,
    pub tuning_cents: i8,
    pub has_chosen_bars: bool,
    bars: Bars,
    pub countings: Countings,
}

impl Timeline {
    pub(super) fn scan_all(format: &dyn Format) -> Result<Vec<Self>, Fault> {
        let mut budget = scan::Budget::default();
        (0..format.metadata().subsongs.len()).map(|subsong| scan::scan(format, subsong, &mut budget)).collect()
    }

    pub(super) fn take_form(&mut self, form: &Form, has_chosen_bars: bool, align: Align) {
        let Form { ticks_per_beat, bars, sections, key, tuning_cents } = form.clone();
        self.sections = Sections::new(sections.iter().filter(|&(tick, _)| tick < self.ticks));
        (self.ticks_per_beat, self.bars, self.key, self.tuning_cents) = (ticks_per_beat, bars, key, tuning_cents);
        self.has_chosen_bars = has_chosen_bars;
        self.countings = Countings::new(align, ticks_per_beat, self.ticks, self.loop_ticks, |beat| self.bars(beat));
    }

    /// The ticks of the section with this index.
    pub fn section(&self, index: usize) -> Range<u64> {
        let start = |index: usize| self.sections.list().get(index).map_or(self.ticks, |section| section.tick);
        start(index)..start(index + 1)
    }

    /// The bars when a beat has this many ticks. Guessed ones keep their metre, and the user's keep their ticks.
    pub fn bars(&self, ticks_per_beat: u32) -> Bars {
        self.bars
            .recounted(self.ticks_per_beat, if self.has_chosen_bars { self.ticks_per_beat } else { ticks_per_beat })
    }

    /// The time signature of a bar that begins at `tick`: the file's own where that has the right length.
    pub fn time_signature(&self, tick: u64, bar_ticks: u64, ticks_per_beat: u32) -> (u8, u8) {
        let stated = self.metres[..self.metres.partition_point(|metre| metre.0 <= tick)].last().map(|metre| metre.1);
        let fits =
            |&(count, unit): &(u8, u8)| 4 * u64::from(ticks_per_beat) * u64::from(count) == bar_ticks * u64::from(unit);
        stated.filter(fits).unwrap_or_else(|| time_signature(bar_ticks, ticks_per_beat))
    }

    pub fn seconds(&self) -> f64 {
        self.seconds_at(self.ticks as f64)
    }

    /// The song's own tempo when a beat has this many ticks.
    pub fn bpm(&self, ticks_per_beat: u32) -> f64 {
        60.0 / (self.tick_seconds * f64::from(ticks_per_beat))
    }

    pub fn loop_start(&self) -> u64 {
        self.ticks.saturating_sub(self.loop_ticks)
    }

    /// The place in the first pass that stands for `tick` of any pass.
    pub fn in_first_pass(&self, tick: f64) -> f64 {
        let past_end = tick - self.ticks as f64;
        if past_end < 0.0 || self.loop_ticks == 0 {
            return tick;
        }
        self.loop_start() as f64 + past_end % (self.ticks - self.loop_start()).max(1) as f64
    }

    /// The start of the oldest note that is held at `tick` of the first pass, or `tick` if there is none.
    pub fn oldest_held_start(&self, tick: f64) -> f64 {
        let oldest = self.notes.get(self.latest_ends.partition_point(|&end| f64::from(end) <= tick));
        oldest.map_or(tick, |note| tick.min(note.start.into()))
    }

    pub fn tempo_changes_in_loop(&self) -> bool {
        self.tempo_map.last().is_some_and(|run| run.tick >= self.ticks)
    }

    /// The song's own time for a tick. Passes after the second are taken to last as long as the second.
    pub fn seconds_at(&self, tick: f64) -> f64 {
        let passes = self.passes_beyond_second(tick - self.ticks as f64, self.loop_ticks as f64);
        self.mapped_seconds(tick - passes * self.loop_ticks as f64) + passes * self.loop_seconds()
    }

    /// The inverse of [`seconds_at`](Self::seconds_at).
    pub fn tick_at(&self, seconds: f64) -> f64 {
        let passes = self.passes_beyond_second(seconds - self.seconds(), self.loop_seconds());
        let seconds = seconds - passes * self.loop_seconds();
        let run = self.tempo_map[self.tempo_map.partition_point(|run| run.seconds <= seconds).saturating_sub(1)];
        run.tick as f64 + (seconds - run.seconds) / run.tick_seconds + passes * self.loop_ticks as f64
    }

    pub fn loop_seconds(&self) -> f64 {
        self.mapped_seconds((self.ticks + self.loop_ticks) as f64) - self.mapped_seconds(self.ticks as f64)
    }

    fn passes_beyond_second(&self, past_first_pass: f64, pass: f64) -> f64 {
        if self.loop_ticks == 0 { 0.0 } else { (past_first_pass / pass).floor().max(0.0) }
    }

    fn mapped_seconds(&self, tick: f64) -> f64 {
        self.tempo_map[self.tempo_map.partition_point(|run| run.tick as f64 <= tick).saturating_sub(1)].seconds_at(tick)
    }
}

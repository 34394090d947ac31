//! The rests that put a song's bar lines on a DAW's.

use super::bars::Bars;
use crate::input::{Fault, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Off,
    /// A rest before the pickup.
    First,
    /// And one after each odd bar.
    All,
}

impl Align {
    const KEY: &str = "align";
    /// The key and the value from which the editor starts.
    pub const IN_THE_EDITOR: (&str, &str) = (Self::KEY, "first");

    pub fn choose(settings: &mut Settings) -> Result<Self, Fault> {
        let help = "On the grid, silence before a pickup puts bar 1 on a bar line. Silence after each short bar keeps the \
                    later bars there too.";
        let choices = [("off", "Off", Self::Off), ("first", "First bar", Self::First), ("all", "All bars", Self::All)];
        settings.choice([Self::KEY, "Align bars", help], &choices, Self::Off)
    }
}

/// Ticks that are played with no rest among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub first: u64,
    /// `None` if no rest follows.
    pub end: Option<u64>,
    /// The ticks of all rests before it.
    pub delay: u64,
}

/// A place counts the song's ticks and those of its rests. The default has no rests.
#[derive(Clone, Debug, Default)]
pub struct Alignment {
    /// Each run's first tick and delay, through the intro and two passes of the loop. Empty, or it begins at tick 0.
    runs: Vec<(u64, u64)>,
    /// The last of those runs come again in every later pass.
    cycle: Option<Cycle>,
}

#[derive(Clone, Copy, Debug)]
struct Cycle {
    first_run: usize,
    ticks: u64,
    delay: u64,
}

impl Alignment {
    pub const NONE: &Self = &Self { runs: Vec::new(), cycle: None };

    /// For a song of `ticks`, of which the last `loop_ticks` repeat.
    pub fn new(align: Align, bars: &Bars, ticks: u64, loop_ticks: u64) -> Self {
        let (usual, pickup) = (u64::from(bars.usual_ticks(ticks)), bars.numbered(0).ticks);
        let missing = |ticks: u64| ticks.next_multiple_of(usual) - ticks;
        let mut runs = vec![(0, if align == Align::Off { 0 } else { missing(pickup) })];
        if align != Align::All {
            return Self { runs, cycle: None };
        }
        let mut lines = bars.lines_through_loops(ticks, loop_ticks).peekable();
        let (mut last_length, mut first_run) = (usual, None);
        while let (Some(start), Some(&end)) = (lines.next().filter(|&line| line < ticks + loop_ticks), lines.peek()) {
            // Bars that stay longer are another metre. One alone has beats added, and those make a short bar.
            let length = end - start;
            let is_other_metre = length > usual && (length == last_length || bars.at(end).ticks == length);
            last_length = length;
            if missing(length) == 0 || is_other_metre {
                continue;
            }
            // Where the loop returns to the pickup, the pickup stays with its downbeat.
            let seam = [ticks, ticks + loop_ticks].into_iter().find(|seam| (start + 1..end).contains(seam));
            let rest = seam.filter(|_| ticks - loop_ticks.min(ticks) < pickup).unwrap_or(end);
            first_run = first_run.or((start >= ticks).then_some(runs.len()));
            runs.push((rest, runs[runs.len() - 1].1 + missing(length)));
        }
        let cycle = |first_run: usize| Cycle {
            first_run,
            ticks: loop_ticks,
            delay: runs[runs.len() - 1].1 - runs[first_run - 1].1,
        };
        Self { cycle: first_run.map(cycle), runs }
    }

    /// The run that holds a tick.
    pub fn run_of_tick(&self, tick: f64) -> Run {
        self.run(self.last_begun(tick, |first, _| first))
    }

    /// The last run to begin at or before a place, or else the first.
    pub fn run_of_place(&self, place: f64) -> Run {
        self.run(self.last_begun(place, |first, delay| first + delay))
    }

    pub fn place_of_tick(&self, tick: f64) -> f64 {
        tick + self.run_of_tick(tick).delay as f64
    }

    /// In a rest, the tick that follows it.
    pub fn tick_at_place(&self, place: f64) -> f64 {
        let run = self.run_of_place(place);
        (place - run.delay as f64).clamp(run.first as f64, run.end.map_or(f64::MAX, |end| end as f64))
    }

    /// The number of the last run whose `start` is at most `limit`.
    fn last_begun(&self, limit: f64, start: fn(u64, u64) -> u64) -> usize {
        let within = |limit: f64| self.runs.partition_point(|&(first, delay)| start(first, delay) as f64 <= limit);
        let Some(Cycle { first_run, ticks, delay }) = self.cycle else { return within(limit).saturating_sub(1) };
        let (origin, period) =
            (start(self.runs[first_run].0, self.runs[first_run].1) as f64, start(ticks, delay) as f64);
        let cycles = ((limit - origin) / period).floor().max(0.0);
        within(limit - cycles * period).saturating_sub(1) + cycles as usize * (self.runs.len() - first_run)
    }

    fn run(&self, number: usize) -> Run {
        let (first, delay) = self.beginning(number).unwrap_or_default();
        Run { first, end: self.beginning(number + 1).map(|next| next.0), delay }
    }

    fn beginning(&self, number: usize) -> Option<(u64, u64)> {
        let Some(cycle) = self.cycle.filter(|_| number >= self.runs.len()) else {
            return self.runs.get(number).copied();
        };
        let (beyond, per_cycle) = (number - cycle.first_run, self.runs.len() - cycle.first_run);
        let (cycles, (first, delay)) = ((beyond / per_cycle) as u64, self.runs[cycle.first_run + beyond % per_cycle]);
        let later = |start: u64, period: u64| start.saturating_add(cycles.saturating_mul(period));
        Some((later(first, cycle.ticks), later(delay, cycle.delay)))
    }
}

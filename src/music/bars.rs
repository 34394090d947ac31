//! A map of bars, with pickups and odd bars.

use std::fmt;
use std::str::FromStr;

/// From `start`, bars last `ticks`, until the next run cuts in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    start: u32,
    ticks: u32,
    /// The number of its first bar.
    number: u64,
}

/// What precedes the first run is a pickup. The last goes on for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bars(Vec<Run>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bar {
    /// From 1; the pickup is 0.
    pub number: u64,
    pub start: u64,
    pub ticks: u64,
}

impl Bar {
    pub fn end(self) -> u64 {
        self.start + self.ticks
    }
}

impl Default for Bars {
    fn default() -> Self {
        Self::regular(96)
    }
}

impl Bars {
    /// Far more than two hours hold, and few enough to list.
    pub const MOST: u64 = 200_000;

    pub fn regular(ticks: u32) -> Self {
        Self::of_runs([(0, ticks.max(1))])
    }

    /// `runs` are at least one, in order, and none has a length of 0. One that changes nothing is left out.
    fn of_runs(runs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut kept: Vec<Run> = Vec::new();
        for (start, ticks) in runs {
            let number = match kept.last() {
                Some(last) if last.ticks == ticks && (start - last.start).is_multiple_of(ticks) => continue,
                Some(last) => last.number + u64::from((start - last.start).div_ceil(last.ticks)),
                None => 1,
            };
            kept.push(Run { start, ticks, number });
        }
        Self(kept)
    }

    /// `lines` are at least one, ascending. The last bar has `last_ticks`.
    pub fn of_lines(lines: &[u32], last_ticks: u32) -> Self {
        let inner = lines.array_windows().map(|&[line, next]| (line, next - line));
        Self::of_runs(inner.chain(lines.last().map(|&line| (line, last_ticks))))
    }

    /// The bar in which a tick falls.
    pub fn at(&self, tick: u64) -> Bar {
        match self.0.partition_point(|run| u64::from(run.start) <= tick).checked_sub(1) {
            Some(index) => self.in_run(index, (tick - u64::from(self.0[index].start)) / u64::from(self.0[index].ticks)),
            None => self.numbered(0),
        }
    }

    /// Bar 0 has no ticks where there is no pickup.
    pub fn numbered(&self, number: u64) -> Bar {
        match self.0.partition_point(|run| run.number <= number).checked_sub(1) {
            Some(index) => self.in_run(index, number - self.0[index].number),
            None => Bar { number: 0, start: 0, ticks: self.0[0].start.into() },
        }
    }

    fn in_run(&self, index: usize, bars_before: u64) -> Bar {
        let Run { start, ticks, number } = self.0[index];
        let start = u64::from(start) + bars_before * u64::from(ticks);
        let room = self.0.get(index + 1).map_or(u64::MAX, |next| u64::from(next.start) - start);
        Bar { number: number + bars_before, start, ticks: room.min(ticks.into()) }
    }

    /// From bar 1, all that begin before `end`.
    pub fn until(&self, end: u64) -> impl Iterator<Item = Bar> + Clone {
        (1..).map(|number| self.numbered(number)).take_while(move |bar| bar.start < end)
    }

    /// The bar lines of a song that lasts `ticks` and then repeats its last `loop_ticks` for ever.
    pub fn lines_through_loops(&self, ticks: u64, loop_ticks: u64) -> impl Iterator<Item = u64> {
        let first_pass = self.until(ticks).map(|bar| bar.start);
        let looped: Vec<u64> = first_pass.clone().filter(|line| line + loop_ticks >= ticks).collect();
        let repeats = (0..).map_while(move |index: usize| {
            let pass = 1 + index.checked_div(looped.len())? as u64;
            Some(looped[index % looped.len()] + pass * loop_ticks)
        });
        first_pass.chain(repeats)
    }

    /// Whether a song of this length has at most [`MOST`](Self::MOST).
    pub fn are_listable(&self, ticks: u64) -> bool {
        self.at(ticks).number <= Self::MOST
    }

    pub fn nearest_line(&self, tick: u64) -> u64 {
        let bar = self.at(tick);
        if 2 * (tick - bar.start) < bar.ticks { bar.start } else { bar.end() }
    }

    /// The length of the bars that fill most of the time before `end`.
    pub fn usual_ticks(&self, end: u64) -> u32 {
        let ends = self.0.iter().skip(1).map(|run| u64::from(run.start)).chain([end]);
        let mut spans: Vec<(u32, u64)> = self
            .0
            .iter()
            .zip(ends)
            .map(|(run, next)| (run.ticks, next.min(end).saturating_sub(run.start.into())))
            .collect();
        spans.sort_unstable();
        let lengths = spans.chunk_by(|a, b| a.0 == b.0);
        lengths.max_by_key(|same| same.iter().map(|span| span.1).sum::<u64>()).map_or(1, |same| same[0].0)
    }

    /// The same metres counted in another beat. An odd bar joins the run before it, whose last bar is cut short instead.
    pub fn recounted(&self, from_beat: u32, to_beat: u32) -> Self {
        if from_beat == to_beat {
            return self.clone();
        }
        let is_odd = |index: usize| {
            index > 0 && self.0.get(index + 1).is_some_and(|next| next.number == self.0[index].number + 1)
        };
        let scaled =
            |ticks: u32| (u64::from(ticks) * u64::from(to_beat) / u64::from(from_beat)).clamp(1, u32::MAX.into());
        let runs = self.0.iter().enumerate().filter(|&(index, _)| !is_odd(index));
        Self::of_runs(runs.map(|(_, run)| (run.start, scaled(run.ticks) as u32)))
    }

    /// With a bar line at `tick`, from which bars have `ticks` until the next run.
    pub fn with_line(&self, tick: u32, ticks: u32) -> Self {
        let (earlier, later) = (self.runs().filter(|run| run.0 < tick), self.runs().filter(|run| run.0 > tick));
        Self::of_runs(earlier.chain([(tick, ticks)]).chain(later))
    }

    /// Like `with_line`, and all that comes earlier is the pickup.
    pub fn with_first_line(&self, tick: u32, ticks: u32) -> Self {
        Self::of_runs([(tick, ticks)].into_iter().chain(self.runs().filter(|run| run.0 > tick)))
    }

    /// Like `with_line`, and no later bar differs.
    pub fn regular_from(&self, tick: u32, ticks: u32) -> Self {
        Self::of_runs(self.runs().filter(|run| run.0 < tick).chain([(tick, ticks)]))
    }

    fn runs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.0.iter().map(|run| (run.start, run.ticks))
    }
}

/// The time signature of a bar, or where it has none, the nearest that is longer.
pub fn time_signature(bar_ticks: u64, ticks_per_beat: u32) -> (u8, u8) {
    let whole_note = 4 * u64::from(ticks_per_beat.max(1));
    let signatures = [4, 8, 16, 32].map(|unit: u64| ((bar_ticks * unit).div_ceil(whole_note), unit));
    let mut writable = signatures.into_iter().filter(|&(count, _)| count <= u8::MAX.into());
    let exact = writable.clone().find(|&(count, unit)| count * whole_note == bar_ticks * unit);
    exact.or_else(|| writable.next_back()).map_or((u8::MAX, 4), |(count, unit)| (count.max(1) as u8, unit as u8))
}

impl FromStr for Bars {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let run = |run: &str| {
            let (start, ticks) = run.split_once(':')?;
            Some((start.trim().parse::<u32>().ok()?, ticks.trim().parse::<u32>().ok().filter(|&ticks| ticks > 0)?))
        };
        let runs: Option<Vec<_>> = text.split(',').map(run).collect();
        let in_order = runs.filter(|runs| runs.is_sorted_by(|a, b| a.0 < b.0));
        let wanted = "runs of FIRST_TICK:TICKS_PER_BAR in rising order, as in 24:96,1368:48,1416:96";
        in_order.map(Self::of_runs).ok_or_else(|| wanted.into())
    }
}

impl fmt::Display for Bars {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let runs: Vec<String> = self.runs().map(|(start, ticks)| format!("{start}:{ticks}")).collect();
        formatter.write_str(&runs.join(","))
    }
}

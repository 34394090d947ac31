//! Stretches of a song by their bars: `17`, `17-24`, `25.4`, `25.4.2` for a sixteenth, and `@384` for a tick.

use std::ops::Range;

use crate::music::Bars;
use crate::song::Timeline;

const SIXTEENTHS: u64 = 4;

pub struct Places {
    pub bars: Bars,
    beat: u64,
    /// The song's length.
    ticks: u64,
}

impl Places {
    pub fn new(timeline: &Timeline, ticks_per_beat: u32) -> Self {
        Self { bars: timeline.bars(ticks_per_beat), beat: ticks_per_beat.max(1).into(), ticks: timeline.ticks }
    }

    pub fn usual_bar(&self) -> u64 {
        self.bars.usual_ticks(self.ticks).into()
    }

    /// Both ends are inclusive.
    pub fn stretch(&self, text: &str) -> Result<Range<u64>, String> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let stretch = self.place(first)?.start..self.place(last)?.end;
        if stretch.is_empty() { Err(format!("{last} comes before {first}")) } else { Ok(stretch) }
    }

    /// In the largest unit that says it exactly.
    pub fn text_of(&self, stretch: &Range<u64>) -> String {
        let joined = |[first, last]: [String; 2]| if first == last { first } else { format!("{first}-{last}") };
        let ends = [stretch.start, stretch.end.saturating_sub(1)];
        let mut texts = (1..=3).map(|depth| joined(ends.map(|tick| self.counted(tick, depth))));
        let exact = texts.find(|text| self.stretch(text).as_ref() == Ok(stretch));
        exact.unwrap_or_else(|| joined(ends.map(|tick| format!("@{tick}"))))
    }

    /// The first `depth` of the bar, the beat and the sixteenth in which a tick falls.
    fn counted(&self, tick: u64, depth: usize) -> String {
        let bar = self.bars.at(tick);
        let (beat, left) = ((tick - bar.start) / self.beat, (tick - bar.start) % self.beat);
        let sixteenth = (1..SIXTEENTHS).filter(|count| count * self.beat / SIXTEENTHS <= left).count() as u64;
        [bar.number, beat + 1, sixteenth + 1].map(|number| number.to_string())[..depth].join(".")
    }

    fn place(&self, text: &str) -> Result<Range<u64>, String> {
        let unreadable = || format!("{text:?} is no bar; write it like 17, 17-24 or 25.4-26.2, without spaces");
        let number = |digits: &str| digits.parse::<u32>().map(u64::from).map_err(|_| unreadable());
        if let Some(digits) = text.strip_prefix('@') {
            let (tick, last) = (number(digits)?, self.ticks.saturating_sub(1));
            let missing = || format!("there is no tick {tick}; the song has ticks 0 to {last}");
            return (tick < self.ticks).then_some(tick..tick + 1).ok_or_else(missing);
        }
        match text.split('.').map(number).collect::<Result<Vec<_>, _>>()?[..] {
            [bar] => self.bar(bar),
            [bar, beat] => self.beat(bar, beat),
            [bar, beat, sixteenth] => self.sixteenth(self.beat(bar, beat)?, sixteenth),
            _ => Err(unreadable()),
        }
    }

    fn bar(&self, number: u64) -> Result<Range<u64>, String> {
        let bar = self.bars.numbered(number);
        let [first, last] = [0, self.ticks.saturating_sub(1)].map(|tick| self.bars.at(tick).number);
        let missing = || format!("there is no bar {number}; the song has bars {first} to {last}");
        Some(bar.start..bar.end().min(self.ticks)).filter(|ticks| !ticks.is_empty()).ok_or_else(missing)
    }

    fn beat(&self, bar: u64, beat: u64) -> Result<Range<u64>, String> {
        let ticks = self.bar(bar)?;
        let count = (ticks.end - ticks.start).div_ceil(self.beat);
        let missing = || format!("there is no beat {bar}.{beat}; bar {bar} has beats 1 to {count}");
        part(ticks, beat, |beats| beats * self.beat).ok_or_else(missing)
    }

    fn sixteenth(&self, beat: Range<u64>, number: u64) -> Result<Range<u64>, String> {
        let missing = || format!("that beat has no sixteenth {number}; a whole one has 1 to {SIXTEENTHS}");
        part(beat, number, |sixteenths| sixteenths * self.beat / SIXTEENTHS).ok_or_else(missing)
    }
}

/// The part of `whole` with this number, from 1. `ticks` says how long a count of parts lasts.
fn part(whole: Range<u64>, number: u64, ticks: impl Fn(u64) -> u64) -> Option<Range<u64>> {
    let part = whole.start + ticks(number.checked_sub(1)?)..whole.end.min(whole.start + ticks(number));
    (!part.is_empty()).then_some(part)
}

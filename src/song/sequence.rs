//! A subsong in the order in which it is played: straight through, or as it is arranged.

use super::arrangement::{Assembly, Span};
use super::timeline::Timeline;
use crate::music::{Alignment, Bars, Countings, Sections};

/// What each key plays from, when a song is played in slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slices {
    /// In an arrangement, each clip begins one too.
    Sections,
    /// A pickup is not one.
    Bars,
    /// Quarter notes, counted from each bar line.
    Beats,
}

/// Its ticks count on through its loops, and are the song's own unless it is arranged. Only
/// [`bars`](Self::bars) allocates.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub timeline: &'a Timeline,
    /// `None` for the song straight through.
    spans: Option<&'a [Span]>,
    /// As in a [`Timeline`].
    pub ticks: u64,
    pub loop_ticks: u64,
    pub sections: &'a Sections,
    countings: &'a Countings,
}

impl<'a> Sequence<'a> {
    pub fn straight(timeline: &'a Timeline) -> Self {
        let Timeline { ticks, loop_ticks, sections, countings, .. } = timeline;
        Self { timeline, spans: None, ticks: *ticks, loop_ticks: *loop_ticks, sections, countings }
    }

    pub(super) fn arranged(timeline: &'a Timeline, assembly: &'a Assembly) -> Self {
        let Assembly { spans, ticks, sections, countings } = assembly;
        let loop_ticks = assembly.loop_ticks(timeline);
        Self { timeline, spans: Some(spans), ticks: *ticks, loop_ticks, sections, countings }
    }

    /// One span alone, to listen to. Its bars and sections mean nothing.
    pub fn excerpt(timeline: &'a Timeline, span: &'a Span, is_looped: bool) -> Self {
        let (ticks, spans) = (span.end(), Some(std::slice::from_ref(span)));
        Self { spans, ticks, loop_ticks: if is_looped { ticks } else { 0 }, ..Self::straight(timeline) }
    }

    pub fn is_arranged(&self) -> bool {
        self.spans.is_some()
    }

    /// Those of one pass of an arrangement.
    pub fn spans(&self) -> &'a [Span] {
        self.spans.unwrap_or_default()
    }

    pub fn loop_start(&self) -> u64 {
        self.ticks.saturating_sub(self.loop_ticks)
    }

    /// The tick after the loop has played `passes` times; without a loop, the length.
    pub fn end_tick(&self, passes: u32) -> u64 {
        self.ticks + self.loop_ticks * u64::from(passes.saturating_sub(1))
    }

    /// The place in the first pass that stands for `tick` of any pass.
    pub fn in_first_pass(&self, tick: f64) -> f64 {
        match self.spans {
            Some(_) => tick - self.passes_before(tick, self.ticks as f64) * self.ticks as f64,
            None => self.timeline.in_first_pass(tick),
        }
    }

    /// The rests that the setting `align` asks for.
    pub fn alignment(&self, ticks_per_beat: u32) -> &'a Alignment {
        self.countings.alignment(ticks_per_beat)
    }

    pub fn bars(&self, ticks_per_beat: u32) -> Bars {
        let of_song = self.timeline.bars(ticks_per_beat);
        match self.spans {
            Some(spans) => Assembly::bars(spans, self.ticks, &of_song, self.timeline.ticks),
            None => of_song,
        }
    }

    /// The span that sounds at `tick`, or else the next. The song straight through is one that never ends.
    pub fn span_from(&self, tick: u64) -> Option<Span> {
        let Some(spans) = self.spans else { return Some(Span { ticks: u64::MAX, ..Span::default() }) };
        let pass = tick.checked_div(self.loop_ticks).unwrap_or(0);
        let in_this_pass = spans.get(spans.partition_point(|span| span.end() <= tick - pass * self.loop_ticks));
        let (span, pass) = match in_this_pass {
            Some(span) => (span, pass),
            None => (spans.first().filter(|_| self.loop_ticks > 0)?, pass + 1),
        };
        let start = span.start.checked_add(pass.checked_mul(self.loop_ticks)?)?;
        Some(Span { start, start_seconds: span.start_seconds + pass as f64 * self.pass_seconds(), ..*span })
    }

    /// The tick of the song's first pass that sounds at `tick`; `None` in a rest.
    pub fn song_tick(&self, tick: f64) -> Option<f64> {
        let span = self.span_from(tick as u64).filter(|span| span.start as f64 <= tick)?;
        Some(self.timeline.in_first_pass(span.first as f64 + tick - span.start as f64))
    }

    /// The first tick on which one of the song's own sounds, if any does.
    pub fn first_playing(&self, song_tick: f64) -> Option<f64> {
        let Some(spans) = self.spans else { return Some(song_tick) };
        let span = spans.iter().find(|span| (span.first..span.first + span.ticks).contains(&(song_tick as u64)))?;
        Some(span.start as f64 + song_tick - span.first as f64)
    }

    /// The time at which a tick falls when each clip keeps its own tempo.
    pub fn seconds_at(&self, tick: f64) -> f64 {
        if self.spans.is_none() {
            return self.timeline.seconds_at(tick);
        }
        let passes = self.passes_before(tick, self.ticks as f64);
        self.seconds_in_pass(tick - passes * self.ticks as f64) + passes * self.pass_seconds()
    }

    /// The inverse of [`seconds_at`](Self::seconds_at).
    pub fn tick_at(&self, seconds: f64) -> f64 {
        if self.spans.is_none() {
            return self.timeline.tick_at(seconds);
        }
        let pass_seconds = self.pass_seconds();
        let passes = self.passes_before(seconds, pass_seconds);
        let seconds = seconds - passes * pass_seconds;
        let span = self.last_span(|span| span.start_seconds <= seconds);
        span.start as f64 + span.ticks_until(seconds, self.timeline) + passes * self.ticks as f64
    }

    /// The ticks of the first pass on which slices begin, from `from` on.
    pub fn slices(&self, slices: Slices, ticks_per_beat: u32, from: u64) -> impl Iterator<Item = u64> + use<'a> {
        let (bars, sections, end) = (self.countings.bars(ticks_per_beat), self.sections.list(), self.ticks);
        let at_or_after = move |tick: u64| {
            let bar = bars.at(tick);
            let line = match slices {
                Slices::Sections => sections.get(sections.partition_point(|section| section.tick < tick))?.tick,
                Slices::Bars if bar.start == tick && bar.number > 0 => tick,
                Slices::Bars => bar.end(),
                Slices::Beats => bar.end().min(bar.start + (tick - bar.start).next_multiple_of(ticks_per_beat.into())),
            };
            (line < end).then_some(line)
        };
        std::iter::successors(at_or_after(from), move |line| at_or_after(line + 1))
    }

    fn passes_before(&self, place: f64, pass: f64) -> f64 {
        if self.loop_ticks == 0 { 0.0 } else { (place / pass).floor().max(0.0) }
    }

    fn pass_seconds(&self) -> f64 {
        self.seconds_in_pass(self.ticks as f64)
    }

    fn seconds_in_pass(&self, tick: f64) -> f64 {
        let span = self.last_span(|span| span.start as f64 <= tick);
        span.seconds_after(tick - span.start as f64, self.timeline)
    }

    /// Before the first, an empty one at the very start.
    fn last_span(&self, has_begun: impl Fn(&Span) -> bool) -> Span {
        let spans = self.spans();
        spans[..spans.partition_point(has_begun)].last().copied().unwrap_or_default()
    }
}

//! Offline playback: always exact, in constant memory.

use std::convert::Infallible;
use std::ops::Range;

use super::block::Block;
use super::controls::{Controls, StemControls};
use super::ending::{Ending, Fade, RING_OUT_SECONDS};
use super::playhead::Gait;
use super::route::Route;
use super::schedule::Schedule;
use super::supported_rate;
use super::tape::Tape;
use super::units::{Frame, SongTick, nearest};
use crate::music::Alignment;
use crate::song::{Song, TempoRun};

/// A song has rung out once it stays below this: -90 dBFS.
const SILENCE: f32 = 3.2e-5;

/// What to render.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Frames a second.
    pub rate: u32,
    /// Puts the song on the grid of this tempo. `None` keeps its own.
    pub bpm: Option<f64>,
    /// Subsong, loops, fade and mixer. `sync` and `start_beat` concern a host and are ignored. Without `loops` the
    /// song plays once, or loops on when there is a `length`.
    pub controls: Controls,
    /// Seconds after the end of a song that does not loop. `None` lets it ring out.
    pub tail: Option<f64>,
    /// Seconds of output to skip.
    pub start: f64,
    /// Seconds of output. Without `loops`, the fade takes the last of them.
    pub length: Option<f64>,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { rate: 48_000, bpm: None, controls: Controls::default(), tail: None, start: 0.0, length: None }
    }
}

/// One rendering of a song, with the samples that a [`Player`](super::Player) gives at the same tempo.
pub struct Render {
    song: Song,
    rate: u32,
    controls: Controls,
    route: Route,
    schedule: Schedule,
    /// In frames since the song's beginning, with those of its rests.
    span: Range<Frame>,
    /// In the song's own frames, unless it `fades_output`.
    fade: Fade,
    fades_output: bool,
}

impl Render {
    /// Works out the length; nothing is rendered until [`run`](Self::run).
    pub fn new(song: &Song, options: &RenderOptions) -> Self {
        let rate = supported_rate(options.rate);
        let mut controls = options.controls;
        controls.loops = controls.loops.or(options.length.is_none().then_some(1));
        let route = Route::new(song, &controls);
        controls.subsong = route.subsong;
        let schedule = Schedule::steady(route.pace(rate.into(), options.bpm));
        let span = Frame::ZERO..Frame::ZERO;
        let mut render =
            Self { song: song.clone(), rate, controls, route, schedule, span, fade: Fade::NEVER, fades_output: false };

        let start = render.frame_of_tick(SongTick(route.skipped)) + render.frames_in(options.start);
        let natural_end =
            route.ending.map(|ending| render.plan_ending(ending, options)).map(|end| render.with_rests(end - 1) + 1);
        let end = options.length.map(|length| start + render.frames_in(length)).or(natural_end);
        render.span = start..end.unwrap_or(start).max(start);
        if natural_end.is_none() {
            render.fades_output = true;
            render.fade = Fade(start.max(render.span.end - render.frames_in(controls.fade_seconds))..render.span.end);
        }
        render
    }

    /// The length of the output.
    pub fn frames(&self) -> u64 {
        (self.span.end - self.span.start) as u64
    }

    /// The last whole pass of the song's loop that the output holds before any fade, in frames of the output.
    pub fn loop_frames(&self) -> Option<Range<u64>> {
        let timeline = &self.song.timelines()[self.controls.subsong];
        let limit =
            self.span.end.min(if self.fades_output { self.fade.0.start } else { self.with_rests(self.fade.0.start) });
        let last_tick = self.alignment().tick_at_place(self.schedule.tick_at(limit + 1, timeline).0);
        let passes = ((last_tick - timeline.ticks as f64) as u64).checked_div(timeline.loop_ticks)? + 1;
        let pass = |passes: u64| {
            let end = timeline.end_tick(passes.try_into().ok()?);
            let [start, end] = [end.saturating_sub(timeline.loop_ticks), end].map(SongTick::from_count);
            Some(self.with_rests(self.frame_of_tick(start))..self.with_rests(self.frame_of_tick(end) - 1) + 1)
        };
        let frames = [passes, passes - 1].into_iter().filter_map(pass).find(|frames| frames.end <= limit)?;
        (frames.start >= self.span.start && !frames.is_empty())
            .then(|| (frames.start - self.span.start) as u64..(frames.end - self.span.start) as u64)
    }

    /// Hands the output to `output` in consecutive blocks, stopping at its first error.
    pub fn run<E>(&self, output: impl FnMut(&Block) -> Result<(), E>) -> Result<(), E> {
        self.run_interruptibly(|| Ok(()), output)
    }

    /// Like [`run`](Self::run). While it winds to a late start, and so has no output yet, it calls `waiting` every few
    /// milliseconds, and stops at its first error too.
    pub fn run_interruptibly<E>(
        &self,
        mut waiting: impl FnMut() -> Result<(), E>,
        mut output: impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        let alignment = self.alignment();
        let mut tape = Tape::new(&self.song, &self.controls, self.rate, self.schedule);
        let mut segment = Some(self.route.segment_at(alignment, None));
        let mut now = self.span.start;
        while let Some(this) = segment.filter(|_| now < self.span.end) {
            segment = self.route.segment_after(alignment, this);
            // From here on, frames are the song's own.
            let shift = self.shift(this.delay);
            let fade = if self.fades_output {
                Fade(self.fade.0.start - shift..self.fade.0.end - shift)
            } else {
                self.fade.clone()
            };
            let cut = this.cut.map_or(Frame::NEVER, |cut| self.frame_of_tick(cut));
            let end = cut.min(self.span.end - shift);
            let entry = self.frame_of_tick(this.first).max(now - shift).min(self.span.end - shift);
            tape.rest(entry - (now - shift), &mut output)?;
            if entry < end {
                tape.play(entry..end, cut, &fade, Gait::Advance, &mut waiting, &mut output)?;
            }
            now = entry.max(end) + shift;
        }
        Ok(())
    }

    fn alignment(&self) -> &Alignment {
        self.route.alignment(&self.song.timelines()[self.controls.subsong], self.schedule.pace)
    }

    /// The frames by which rests of this many ticks delay the song. They are rounded as a player rounds them.
    fn shift(&self, delay: f64) -> i64 {
        let skipped = SongTick(self.route.skipped);
        self.frame_of_tick(skipped) - self.frame_of_tick(skipped - delay)
    }

    /// Where one of the song's own frames falls.
    fn with_rests(&self, frame: Frame) -> Frame {
        // A tick's frame may be rounded down.
        let tick = self.schedule.position_at(frame) + 0.501 / self.schedule.pace.frames_per_unit();
        frame + self.shift(self.alignment().run_of_tick(tick).delay as f64)
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        nearest(seconds.max(0.0) * f64::from(self.rate)).min(i64::MAX >> 8)
    }

    fn frame_of_tick(&self, tick: SongTick) -> Frame {
        self.schedule.frame_of_tick(tick, &self.song.timelines()[self.controls.subsong])
    }

    /// Sets the fade, and returns the frame at which the output ends unless a length says otherwise.
    fn plan_ending(&mut self, mut ending: Ending, options: &RenderOptions) -> Frame {
        let timeline = &self.song.timelines()[self.controls.subsong];
        if timeline.loop_ticks > 0 {
            if options.bpm.is_none() && ending.tick.count() > timeline.end_tick(2) && timeline.tempo_changes_in_loop() {
                ending.seconds = self.driven_seconds(ending.tick.count());
            }
            self.fade = ending.fade(&self.schedule, self.rate);
            return self.fade.0.end;
        }
        ending.hold_seconds += (options.tail.unwrap_or(0.0) - RING_OUT_SECONDS).max(0.0);
        self.fade = ending.fade(&self.schedule, self.rate);
        let end = ending.frame(&self.schedule);
        match options.tail {
            Some(tail) => end + self.frames_in(tail),
            None if options.length.is_some() => end,
            None => self.end_of_ringing(end),
        }
    }

    /// Relative tempo commands make every pass differ, so only the driver can time a late one.
    fn driven_seconds(&self, end: u64) -> f64 {
        const MOST_TICKS: u64 = 20_000_000;
        let mut driver = self.song.format().driver(self.controls.subsong);
        let ticks = 0..end.min(MOST_TICKS);
        ticks
            .fold(TempoRun::START, |run, tick| run.continued(tick, driver.tick(&mut |_| {}).seconds))
            .seconds_at(end as f64)
    }

    /// Measured on the plain mix, so that mutes, levels and tuning do not change the length.
    fn end_of_ringing(&self, song_end: Frame) -> Frame {
        let Controls { subsong, transpose, stems_by, stems, .. } = self.controls;
        let stems = stems.map(|stem| StemControls { shift: stem.shift, ..StemControls::default() });
        let mut end = song_end;
        let plain = Controls { subsong, transpose, stems_by, stems, ..Controls::default() };
        let (mut tape, span) = (Tape::new(&self.song, &plain, self.rate, self.schedule), song_end..self.fade.0.end);
        let waiting = &mut || Ok::<(), Infallible>(());
        let Ok(()) = tape.play(span, Frame::NEVER, &self.fade, Gait::Skim, waiting, &mut |block| {
            let last_heard = block.mix().map(|side| side.iter().rposition(|sample| sample.abs() > SILENCE));
            if let Some(frame) = last_heard[0].max(last_heard[1]) {
                end = song_end + (block.offset() + frame + 1) as i64;
            }
            Ok(())
        });
        end
    }
}

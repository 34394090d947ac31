//! Offline playback: always exact, in constant memory.

use std::convert::Infallible;
use std::ops::Range;

use super::block::Block;
use super::controls::Controls;
use super::ending::{Ending, Fade, RING_OUT_SECONDS};
use super::playhead::Gait;
use super::route::Route;
use super::schedule::Schedule;
use super::seek::Seek;
use super::signal_path::SignalPath;
use super::supported_rate;
use super::units::{Frame, SongTick, nearest};
use crate::song::{Song, TempoRun};

/// A song has rung out once it stays below this: -90 dBFS.
const SILENCE: f32 = 3.2e-5;

const STEPS_BETWEEN_CALLS: u64 = 256;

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
    schedule: Schedule,
    /// In frames since the song's beginning.
    span: Range<Frame>,
    fade: Fade,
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
        let mut render = Self { song: song.clone(), rate, controls, schedule, span, fade: Fade::NEVER };

        let start = render.frame_of_tick(route.segment().first) + render.frames_in(options.start);
        let natural_end = route.segment().ending.map(|ending| render.plan_ending(ending, options));
        let end = options.length.map(|length| start + render.frames_in(length)).or(natural_end);
        render.span = start..end.unwrap_or(start).max(start);
        if natural_end.is_none() {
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
        let limit = self.span.end.min(self.fade.0.start);
        let past_first_pass = self.schedule.tick_at(limit + 1, timeline) - SongTick::from_count(timeline.ticks);
        let passes = (past_first_pass as u64).checked_div(timeline.loop_ticks)? + 1;
        let pass = |passes: u64| {
            let end = timeline.end_tick(passes.try_into().ok()?);
            let [start, end] = [end.saturating_sub(timeline.loop_ticks), end].map(SongTick::from_count);
            Some(self.frame_of_tick(start)..self.frame_of_tick(end))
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
        waiting: impl FnMut() -> Result<(), E>,
        output: impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        self.play(&self.controls, self.span.clone(), Gait::Advance, waiting, output)
    }

    fn play<E>(
        &self,
        controls: &Controls,
        span: Range<Frame>,
        gait: Gait,
        mut waiting: impl FnMut() -> Result<(), E>,
        mut output: impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut path = SignalPath::new(&self.song, controls.subsong, self.rate);
        path.configure(&self.song, controls);
        if span.start < self.fade.0.end.min(span.end) {
            let seek = Seek::begin(&mut path.reel, span.start, self.schedule.pace, |_, _| gait);
            let mut steps = 0u64;
            while !seek.is_done(&path.reel) {
                seek.step(&mut path.reel);
                steps += 1;
                if steps.is_multiple_of(STEPS_BETWEEN_CALLS) {
                    waiting()?;
                }
            }
            path.start(span.start, span.start, &self.schedule);
        }
        path.skip_declick();
        let mut done = 0;
        while done < span.end - span.start {
            let wanted = usize::try_from(span.end - span.start - done).unwrap_or(usize::MAX);
            let block = path.next_block(done as usize, wanted, &self.schedule, &self.fade);
            output(&block)?;
            done += block.frames() as i64;
        }
        Ok(())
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

    /// Measured on the plain mix, so that mutes and levels do not change the length.
    fn end_of_ringing(&self, song_end: Frame) -> Frame {
        let Controls { subsong, transpose, .. } = self.controls;
        let mut end = song_end;
        let plain = Controls { subsong, transpose, ..Controls::default() };
        let waiting = || Ok::<(), Infallible>(());
        let Ok(()) = self.play(&plain, song_end..self.fade.0.end, Gait::Skim, waiting, |block| {
            let last_heard = block.mix().map(|side| side.iter().rposition(|sample| sample.abs() > SILENCE));
            if let Some(frame) = last_heard[0].max(last_heard[1]) {
                end = song_end + (block.offset() + frame + 1) as i64;
            }
            Ok(())
        });
        end
    }
}

//! Offline playback: always exact, in constant memory.

use std::convert::Infallible;
use std::ops::Range;

use super::block::Block;
use super::controls::{Controls, StemControls};
use super::ending::{Ending, Fade, RING_OUT_SECONDS};
use super::playhead::Gait;
use super::route::{Course, Route};
use super::schedule::Schedule;
use super::signal_path::Passage;
use super::supported_rate;
use super::tape::{Stretch, Tape};
use super::units::{Frame, nearest};
use crate::song::{Effect, Song, TempoRun};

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
    /// In the frames of the course's places.
    span: Range<Frame>,
    ending: Ending,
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
        let (span, ending) = (Frame::ZERO..Frame::ZERO, Ending::ringing_out(0.0));
        let mut render = Self { song: song.clone(), rate, controls, route, schedule, span, ending };

        let course = route.course(song, schedule.pace);
        let origin = schedule.frame_at(course.start());
        let start = origin + render.frames_in(options.start);
        let natural_end = course.ending().map(|ending| render.plan_ending(&course, ending, options));
        let end = options.length.map(|length| start + render.frames_in(length)).or(natural_end);
        render.span = start..end.unwrap_or(start).max(start);
        if natural_end.is_none() {
            let fade_start = start.max(render.span.end - render.frames_in(controls.fade_seconds));
            let [hold_seconds, fade_seconds] =
                [fade_start - origin, render.span.end - fade_start].map(|frames| frames as f64 / f64::from(rate));
            render.ending = Ending { place: course.start(), hold_seconds, fade_seconds };
        }
        render
    }

    /// The length of the output.
    pub fn frames(&self) -> u64 {
        (self.span.end - self.span.start) as u64
    }

    /// The last whole pass of the song's loop that the output holds before any fade, in frames of the output.
    pub fn loop_frames(&self) -> Option<Range<u64>> {
        let course = self.course();
        let sequence = course.sequence;
        let limit = self.span.end.min(self.fade(0.0).0.start);
        let last_tick = course.tick_at(self.schedule.position_at(limit + 1));
        let passes = ((last_tick - sequence.ticks as f64) as u64).checked_div(sequence.loop_ticks)? + 1;
        let pass = |passes: u64| {
            let end = sequence.end_tick(passes.try_into().ok()?);
            let places = [course.place_of(end.saturating_sub(sequence.loop_ticks)), course.place_of_end(end)];
            let [start, end] = places.map(|place| self.schedule.frame_at(place));
            Some(start..end)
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
        let (course, schedule) = (self.course(), self.schedule);
        // The frames by which a segment's sound is moved. They are rounded as a player rounds them.
        let shift = |lead: f64| schedule.frame_at(course.start()) - schedule.frame_at(course.start() + lead);
        let mut tape = Tape::new(&self.song, &self.controls, self.rate, schedule);
        let (mut segments, mut now) = (course.segments().peekable(), self.span.start);
        while let Some(segment) = segments.next().filter(|_| now < self.span.end) {
            let exit = segment.exit.map_or(Frame::NEVER, |exit| schedule.frame_at(exit));
            let next_entry =
                segments.peek().map_or(Frame::NEVER, |next| schedule.frame_at(next.entry) + shift(next.lead));
            let shift = shift(segment.lead);
            let entry = (schedule.frame_at(segment.entry) + shift).max(now);
            let end = self.span.end.min(next_entry).min(if exit == Frame::NEVER { exit } else { exit + shift });
            if entry < end {
                if entry > now {
                    tape.rest(entry - now, &mut output)?;
                }
                let passage = Passage { schedule, fade: self.fade(segment.lead), exit };
                let stretch = Stretch {
                    frames: entry - shift..end - shift,
                    effect: segment.effect,
                    passage,
                    gait: Gait::Advance,
                };
                tape.play(&stretch, &mut waiting, &mut output)?;
                now = end;
            } else if entry >= self.span.end {
                break;
            }
        }
        tape.rest(self.span.end - now, &mut output)
    }

    fn course(&self) -> Course<'_> {
        self.route.course(&self.song, self.schedule.pace)
    }

    fn fade(&self, lead: f64) -> Fade {
        self.ending.fade(&self.schedule, lead, self.rate)
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        nearest(seconds.max(0.0) * f64::from(self.rate)).min(i64::MAX >> 8)
    }

    /// Sets the ending, and returns the frame at which the output ends unless a length says otherwise.
    fn plan_ending(&mut self, course: &Course, ending: Ending, options: &RenderOptions) -> Frame {
        let (sequence, end_tick) = (&course.sequence, course.end_tick().unwrap_or_default());
        self.ending = ending;
        if sequence.loop_ticks > 0 {
            let is_timed_by_driver = options.bpm.is_none() && !sequence.is_arranged();
            if is_timed_by_driver && end_tick > sequence.end_tick(2) && sequence.timeline.tempo_changes_in_loop() {
                self.ending.place = self.driven_seconds(end_tick);
            }
            return self.fade(0.0).0.end;
        }
        self.ending.hold_seconds += (options.tail.unwrap_or(0.0) - RING_OUT_SECONDS).max(0.0);
        let end = self.schedule.frame_at(ending.place);
        match options.tail {
            Some(tail) => end + self.frames_in(tail),
            None if options.length.is_some() || !course.rings_out() => end,
            None => end + self.frames_of_ringing(course.segment_at(ending.place - 1.0).lead),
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
    fn frames_of_ringing(&self, lead: f64) -> i64 {
        let Controls { subsong, transpose, stems_by, stems, .. } = self.controls;
        let stems = stems.map(|stem| StemControls { shift: stem.shift, ..StemControls::default() });
        let mut frames_heard = 0;
        let plain = Controls { subsong, transpose, stems_by, stems, ..Controls::default() };
        let passage = Passage { schedule: self.schedule, fade: self.fade(lead), exit: Frame::NEVER };
        let frames = self.schedule.frame_at(self.ending.place + lead)..passage.end();
        let ringing = Stretch { frames, effect: Effect::NONE, passage, gait: Gait::Skim };
        let waiting = &mut || Ok::<(), Infallible>(());
        let Ok(()) = Tape::new(&self.song, &plain, self.rate, self.schedule).play(&ringing, waiting, &mut |block| {
            let last_heard = block.mix().map(|side| side.iter().rposition(|sample| sample.abs() > SILENCE));
            if let Some(frame) = last_heard[0].max(last_heard[1]) {
                frames_heard = (block.offset() + frame + 1) as i64;
            }
            Ok(())
        });
        frames_heard
    }
}

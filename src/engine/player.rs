//! Playback against a host's transport.

use std::ops::Range;

use super::block::Block;
use super::checkpoints::{Checkpointer, Conditions};
use super::controls::{Controls, SyncMode, Transport};
use super::ending::{Ending, Fade};
use super::follow::{HostClock, Reading, SongClock};
use super::route::{Route, Segment};
use super::schedule::Schedule;
use super::seeker::{Deadline, Seeker, Target};
use super::signal_path::SignalPath;
use super::supported_rate;
use super::units::Frame;
use crate::song::{Song, StemsBy, Timeline};

/// The share of a block's duration after which it stops seeking: for sound that is due, and for sound to come.
const SEEKING_SHARE: f64 = 0.36;
const PREPARING_SHARE: f64 = 0.2;

/// Where a player is in its song.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Ticks since the song's beginning, counting every loop. Negative before it.
    pub tick: f64,
    /// The song's own time for that tick.
    pub seconds: f64,
    /// False while the transport is stopped, and before and after the song.
    pub playing: bool,
}

/// Plays a song against a transport. Only creating and dropping it, and [`checkpointer`](Self::checkpointer),
/// allocate or free; the rest is safe on an audio thread.
///
/// In real time a jump is spread over as many blocks as it needs, and its sound may begin up to 10 ms late.
/// See [`set_offline`](Self::set_offline) and [`set_loop`](Self::set_loop).
pub struct Player {
    song: Song,
    rate: u32,
    host: HostClock,
    clock: SongClock,
    seeker: Seeker,
    path: SignalPath,
    route: Route,
    /// Of the last segment that was played.
    segment: Option<Segment>,
    sync: SyncMode,
    stems_by: StemsBy,
    /// The frame at which sound was due, while the seek for it goes on.
    awaited: Option<Frame>,
    /// The ending in force, and its frames. Once it has begun, a tempo change no longer moves it.
    ending: Option<(Ending, Fade)>,
    position: Position,
    /// Scales the time that a block may spend on seeking, so that tests can starve it.
    pub(super) seeking_allowance: f64,
}

impl Player {
    /// A stopped player for output at `rate` frames a second.
    pub fn new(song: &Song, rate: u32) -> Self {
        let (rate, controls) = (supported_rate(rate), Controls::default());
        let path = SignalPath::new(song, 0, rate);
        Self {
            song: song.clone(),
            rate,
            host: HostClock::new(rate.into()),
            clock: SongClock::new(rate.into()),
            seeker: Seeker::new(song, rate, path.reel.spare(song, rate)),
            path,
            route: Route::new(song, &controls),
            segment: None,
            sync: controls.sync,
            stems_by: controls.stems_by,
            awaited: None,
            ending: None,
            position: Position::default(),
            seeking_allowance: 1.0,
        }
    }

    /// The worker that makes this player's locates bit-exact in real time. Without one, oscillator and noise phase may
    /// differ from playing through. Offline it only saves time. A new one replaces the last.
    pub fn checkpointer(&mut self) -> Checkpointer {
        self.seeker.checkpoints.connect()
    }

    /// Offline, a jump takes whatever time it needs, and is always on its frame and exact. Going offline also
    /// [`reset`](Self::reset)s the player, so that a bounce does not depend on what was played before.
    pub fn set_offline(&mut self, is_offline: bool) {
        if self.seeker.is_offline() != is_offline {
            self.seeker.set_offline(is_offline);
            self.awaited = None;
            if is_offline {
                self.reset();
            }
        }
    }

    /// The beats over which the host loops, if it does. The player prepares the wrap, and makes it on its own frame
    /// even in the middle of a call to [`play`](Self::play).
    pub fn set_loop(&mut self, beats: Option<Range<f64>>) {
        self.host.set_loop(beats);
    }

    /// Keeps time by a rate that is not a whole number, such as 44,099.6. The player must have been made for the
    /// nearest whole one; any other is ignored.
    pub fn set_exact_rate(&mut self, rate: f64) {
        if (rate - f64::from(self.rate)).abs() < 1.0 {
            self.host.rate = rate;
        }
    }

    /// The song that this player was made for.
    pub fn song(&self) -> &Song {
        &self.song
    }

    /// Where the last call to [`play`](Self::play) ended, or where the stopped transport stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Takes over from the player of another song without a click.
    pub fn continue_from(&mut self, other: &Self) {
        self.seeker.set_offline(other.seeker.is_offline());
        self.clock.stop();
        self.awaited = None;
        self.path.continue_from(&other.path);
    }

    /// Forgets the last output, as when the host has flushed its own.
    pub fn reset(&mut self) {
        self.host.stop();
        self.clock.stop();
        self.fall_silent();
        self.path.skip_declick();
    }

    /// Makes the next `frames` frames, and hands them to `output` in consecutive blocks.
    pub fn play(&mut self, transport: &Transport, controls: &Controls, frames: usize, mut output: impl FnMut(&Block)) {
        let seconds = self.seeking_allowance * frames as f64 / self.host.rate;
        let [seeking, preparing] = [SEEKING_SHARE, PREPARING_SHARE].map(|share| Deadline::after(share, seconds));
        self.configure(controls);
        self.host.begin_block(transport, self.sync, frames);
        let mut reading = self.read_host();
        self.seeker.checkpoints.exchange(&self.conditions(&reading));
        if !self.host.now().playing {
            self.clock.park(&reading);
            self.fall_silent();
            self.emit(0..frames, &mut output);
        } else {
            let mut start = 0;
            while start < frames {
                if self.host.wrap_if_due() {
                    reading = self.read_host();
                    self.clock.expect_wrap();
                }
                let until_seam = [self.host.frames_until_wrap(), reading.frames_until_handover()];
                let length = until_seam.into_iter().flatten().fold((frames - start) as i64, i64::min);
                self.play_straight(start..start + length as usize, &reading, seeking, &mut output);
                start += length as usize;
                if start < frames {
                    reading = self.read_host();
                }
            }
        }
        if frames > 0 && self.awaited.is_none() {
            match self.next_entry(&reading) {
                // The next block may reach the seam without a further chance to prepare.
                Some((target, until)) => {
                    self.seeker.prepare(target, until.map(|until| until - frames as i64), preparing)
                }
                None => self.seeker.rest(),
            }
        }
        let tick = reading.segment.shown_tick(self.clock.schedule.tick_at(self.clock.frame, self.timeline())).0;
        let playing = self.path.is_sounding() || self.awaited.is_some();
        self.position = Position { tick, seconds: self.timeline().seconds_at(tick), playing };
    }

    fn configure(&mut self, controls: &Controls) {
        let route = Route::new(&self.song, controls);
        if (route.subsong, controls.stems_by) != (self.route.subsong, self.stems_by) {
            self.fall_silent();
        }
        (self.route, self.sync, self.stems_by) = (route, controls.sync, controls.stems_by);
        self.path.configure(&self.song, controls);
        self.seeker.configure(&self.song, controls);
    }

    /// Plays a part of the block in which the host does not wrap, and which lies in one segment.
    fn play_straight(
        &mut self,
        part: Range<usize>,
        reading: &Reading,
        deadline: Deadline,
        output: &mut impl FnMut(&Block),
    ) {
        if self.segment.replace(reading.segment).is_some_and(|last| last.delay != reading.segment.delay) {
            self.clock.expect_wrap();
        }
        if self.clock.follow(reading, part.len()) {
            self.fall_silent();
            self.ending = None;
        }
        self.update_ending();
        let wait = if self.path.is_sounding() { 0 } else { self.clock.frames_until(reading.entry) };
        let entry = part.start + wait.clamp(0, part.len() as i64) as usize;
        self.emit(part.start..entry, output);
        if !self.path.is_sounding() && entry < part.end {
            self.enter(reading, part.end - entry, deadline);
        }
        self.emit(entry..part.end, output);
    }

    /// Starts sounding at the clock's position, unless the seek needs the next `frames` too.
    fn enter(&mut self, reading: &Reading, frames: usize, deadline: Deadline) {
        if self.awaited.is_none() && !self.is_over() {
            self.clock.straighten(reading);
            let pace = self.seeker.aim(self.target(reading, self.clock.frame));
            self.clock.count_frames_as_at(pace);
            self.awaited = Some(self.clock.frame);
            self.ending = None;
            self.update_ending();
        }
        if self.is_over() {
            self.awaited = None;
        }
        if let Some(seam) = self.awaited.take_if(|_| self.seeker.exchange(&mut self.path.reel, frames, deadline)) {
            self.path.start(seam, self.clock.frame, &self.clock.schedule);
        }
    }

    fn emit(&mut self, part: Range<usize>, output: &mut impl FnMut(&Block)) {
        self.path.foresee_seam(self.host.frames_until_wrap());
        let mut offset = part.start;
        while offset < part.end {
            let fade = self.ending.as_ref().map_or(&Fade::NEVER, |(_, fade)| fade);
            let block = self.path.next_block(offset, part.end - offset, &self.clock.schedule, fade);
            output(&block);
            offset += block.frames();
        }
        self.host.pass(part.len());
        self.clock.pass(part.len());
        self.seeker.pass(part.len());
    }

    /// Where sound will next begin, and after how many frames: at the song's entry, at the start of the host's loop, or,
    /// at some unknown time, where a stopped transport stands.
    fn next_entry(&self, reading: &Reading) -> Option<(Target, Option<i64>)> {
        let until_entry =
            Some(self.clock.frames_until(reading.entry)).filter(|&left| left >= 0 && !self.path.is_sounding());
        let (reading, frames_until) = match (self.host.landing(), until_entry) {
            _ if !self.host.now().playing => (*reading, None),
            (Some((until_wrap, landing)), _) if until_entry.is_none_or(|until_entry| until_wrap <= until_entry) => (
                self.clock.foresee(&landing, self.host.rate, self.sync, &self.route, self.timeline()),
                Some(until_wrap),
            ),
            (_, Some(_)) => (Reading { position: None, ..*reading }, until_entry),
            (_, None) => return None,
        };
        let schedule = Schedule::steady(reading.pace);
        let frame = schedule.frame_at(reading.position.map_or(reading.entry, |position| position.max(reading.entry)));
        let is_heard = self.route.ending.is_none_or(|ending| frame < ending.fade(&schedule, self.rate).0.end);
        is_heard.then(|| (self.target(&reading, frame), frames_until))
    }

    fn fall_silent(&mut self) {
        self.path.stop();
        self.awaited = None;
    }

    fn update_ending(&mut self) {
        let cut = self.segment.and_then(|segment| segment.cut);
        self.path.cut = cut.map_or(Frame::NEVER, |cut| self.clock.schedule.frame_at(cut.0));
        let ending = self.route.ending;
        let has_begun = |(old, fade): &(Ending, Fade)| Some(*old) == ending && self.clock.frame > fade.0.start;
        if !self.ending.as_ref().is_some_and(has_begun) {
            self.ending = ending.map(|ending| (ending, ending.fade(&self.clock.schedule, self.rate)));
        }
    }

    fn is_over(&self) -> bool {
        self.clock.frame >= self.ending.as_ref().map_or(Frame::NEVER, |(_, fade)| fade.0.end).min(self.path.cut)
    }

    fn read_host(&mut self) -> Reading {
        let timeline = &self.song.timelines()[self.route.subsong];
        self.clock.read(self.host.now(), self.host.rate, self.sync, &self.route, timeline)
    }

    fn conditions(&self, reading: &Reading) -> Conditions {
        Conditions { subsong: self.route.subsong, pace: reading.pace, transpose: *self.path.reel.playhead.transpose() }
    }

    fn target(&self, reading: &Reading, frame: Frame) -> Target {
        Target { conditions: self.conditions(reading), stems_by: self.stems_by, frame }
    }

    fn timeline(&self) -> &Timeline {
        &self.song.timelines()[self.route.subsong]
    }
}

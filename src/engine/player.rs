//! Playback against a host's transport.

use std::ops::Range;

use super::block::Block;
use super::checkpoints::Checkpointer;
use super::controls::{Controls, SyncMode, Transport};
use super::ending::{Ending, Fade};
use super::follow::{HostClock, HostTime, Reading, SongClock};
use super::route::{Route, Segment};
use super::schedule::{Pace, Schedule};
use super::seeker::{Deadline, Seeker, Target};
use super::signal_path::{Run, SignalPath};
use super::slicer::{HeldKey, Slicer, Stroke};
use super::supported_rate;
use super::units::Frame;
use crate::song::{Song, StemsBy};

/// The share of a block's duration after which it stops seeking: for sound that is due, and for sound to come.
const SEEKING_SHARE: f64 = 0.36;
const PREPARING_SHARE: f64 = 0.2;

/// Where a player is in its song, or in the song's arrangement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Ticks since the song's beginning, counting every loop. Negative before it.
    pub tick: f64,
    /// The song's own time for that tick.
    pub seconds: f64,
    /// False while the transport is stopped, and before and after the song.
    pub playing: bool,
    /// The key whose slice is playing.
    pub key: Option<u8>,
}

/// What keeps the time.
#[derive(Clone, Copy, PartialEq)]
enum Leader {
    Host,
    /// The press of the key whose slice plays, if any.
    Keys(Option<u64>),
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
    slicer: Slicer,
    leader: Leader,
    /// Whether the next seek is for a key that has just gone down.
    is_struck: bool,
    is_rearranged: bool,
    /// After an edit of the clips, the old sound goes on like this until the new is ready.
    outgoing: Option<Run>,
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
            slicer: Slicer::default(),
            leader: Leader::Host,
            is_struck: false,
            is_rearranged: false,
            outgoing: None,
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
        self.outgoing = None;
        self.slicer.clone_from(&other.slicer);
        self.path.continue_from(&other.path);
    }

    /// Plays on with the clips of `song`, without a gap, and leaves the last song in its place so that nothing is freed.
    /// False, and no change, unless the two were [`arranged`](Song::arranged) from the same.
    pub fn rearrange(&mut self, song: &mut Song) -> bool {
        let is_related = song.differs_only_in_clips_from(&self.song);
        if is_related {
            std::mem::swap(&mut self.song, song);
            self.is_rearranged = true;
            self.clock.expect_other_course();
            self.seeker.checkpoints.expect_other_clips();
        }
        is_related
    }

    /// From now on it seeks in a small part of its usual time, since another player needs that to take over.
    pub(crate) fn leave_time(&mut self) {
        self.seeking_allowance = 0.15;
    }

    /// Under [`Controls::slices`], a key acts on this frame of the next call to [`play`](Self::play).
    pub fn strike(&mut self, frame: usize, stroke: Stroke) {
        self.slicer.queue(frame, stroke);
    }

    /// Forgets the last output, as when the host has flushed its own.
    pub fn reset(&mut self) {
        self.host.stop();
        self.clock.stop();
        self.slicer.release_all();
        self.fall_silent();
        self.path.skip_declick();
    }

    /// Makes the next `frames` frames, and hands them to `output` in consecutive blocks.
    pub fn play(&mut self, transport: &Transport, controls: &Controls, frames: usize, output: impl FnMut(&Block)) {
        self.host.begin_block(transport, controls.sync, frames);
        self.play_piece(controls, frames, true, output);
    }

    /// Like [`play`](Self::play), for the rest of a host's block that was cut at a change of the controls.
    pub fn play_on(&mut self, controls: &Controls, frames: usize, output: impl FnMut(&Block)) {
        self.host.extend_block(frames);
        self.play_piece(controls, frames, false, output);
    }

    fn play_piece(&mut self, controls: &Controls, frames: usize, mut is_told: bool, mut output: impl FnMut(&Block)) {
        let seconds = self.seeking_allowance * frames as f64 / self.host.rate;
        let [seeking, preparing] = [SEEKING_SHARE, PREPARING_SHARE].map(|share| Deadline::after(share, seconds));
        let mut start = 0;
        let (key, reading) = loop {
            let next_stroke = self.slicer.obey_until(start);
            let key = self.configure(controls);
            if start < frames && self.host.wrap_if_due() && self.leader == Leader::Host {
                self.clock.expect_wrap();
                is_told = true;
            }
            let reading = self.read_time();
            let next_wrap = self.host.frames_until_wrap().map(|left| start + left as usize);
            let end = [next_stroke, next_wrap].into_iter().flatten().fold(frames, usize::min);
            if start == 0 {
                self.seeker.checkpoints.exchange(&self.song, controls, reading.pace);
            }
            if !self.time().playing {
                self.clock.park(&reading, &self.route.course(&self.song, reading.pace));
                self.fall_silent();
                self.emit(start..end, &mut output);
            } else if start < end {
                self.follow(&reading, end - start, std::mem::take(&mut is_told));
                self.play_straight(start..end, reading.pace, seeking, &mut output);
            }
            start = end;
            if start == frames {
                break (key, reading);
            }
        };
        self.slicer.obey_until(usize::MAX);
        if frames > 0 && self.awaited.is_none() {
            match self.next_entry(&reading) {
                // The next block may reach the seam without a further chance to prepare.
                Some((target, until)) => {
                    self.seeker.prepare(target, until.map(|until| until - frames as i64), preparing)
                }
                None => self.seeker.rest(),
            }
        }
        self.position = self.present_position(key);
    }

    /// Returns the key whose slice is to play.
    fn configure(&mut self, controls: &Controls) -> Option<HeldKey> {
        let mut route = Route::new(&self.song, controls);
        // A host that gives no position has no bar lines.
        route.is_aligned &= controls.slices.is_some() || self.host.now().place.is_some();
        let bpm = self.host.now().bpm.filter(|_| controls.sync == SyncMode::Grid);
        let course = route.course(&self.song, route.pace(self.host.rate, bpm));
        let slice = controls.slices.and_then(|slices| self.slicer.newest(course.slices(slices)));
        let (key, route) = slice.map_or((None, route), |(key, tick)| (Some(key), course.route_from(tick)));

        let leader = controls.slices.map_or(Leader::Host, |_| Leader::Keys(key.map(|key| key.press)));
        if std::mem::replace(&mut self.leader, leader) != leader {
            self.clock.stop();
            self.is_struck = key.is_some_and(|key| key.held.seconds == 0.0);
        }
        if controls.slices.is_none() {
            self.slicer.release_all();
        }
        if (route.subsong, controls.stems_by) != (self.route.subsong, self.stems_by) {
            self.fall_silent();
        }
        if route != self.route {
            self.clock.expect_other_course();
        }
        (self.route, self.sync, self.stems_by) = (route, controls.sync, controls.stems_by);
        let controls = &Controls { gain: controls.gain * key.map_or(1.0, |key| key.gain), ..*controls };
        self.path.configure(&self.song, controls);
        self.seeker.configure(controls);
        key
    }

    fn follow(&mut self, reading: &Reading, frames: usize, is_told: bool) {
        let may_play_on = std::mem::take(&mut self.is_rearranged) && self.path.is_sounding();
        let before = may_play_on.then(|| self.heard_run());
        if self.clock.follow(reading, &self.route.course(&self.song, reading.pace), frames, is_told) {
            (self.outgoing, self.awaited, self.ending) = (before, None, None);
            if !may_play_on {
                self.path.stop();
            }
        }
    }

    /// Plays a part of the block in which the host does not wrap.
    fn play_straight(&mut self, part: Range<usize>, pace: Pace, deadline: Deadline, output: &mut impl FnMut(&Block)) {
        let mut start = part.start;
        while start < part.end {
            let left = (part.end - start) as i64;
            let length = self.clock.frames_until_handover().map_or(left, |frames| frames.min(left));
            if length > 0 {
                self.play_segment(start..start + length as usize, pace, deadline, output);
                start += length as usize;
            } else {
                self.clock.hand_over(&self.route.course(&self.song, pace));
                self.fall_silent();
                self.ending = None;
            }
        }
    }

    fn play_segment(&mut self, part: Range<usize>, pace: Pace, deadline: Deadline, output: &mut impl FnMut(&Block)) {
        self.update_ending();
        if self.outgoing.is_some() && (self.clock.frames_until_entry() > 0 || self.is_over()) {
            self.fall_silent();
        }
        let needs_entry = |player: &Self| !player.path.is_sounding() || player.outgoing.is_some();
        let wait = if needs_entry(self) { self.clock.frames_until_entry() } else { 0 };
        let entry = part.start + wait.clamp(0, part.len() as i64) as usize;
        self.emit(part.start..entry, output);
        if needs_entry(self) && entry < part.end {
            self.enter(pace, part.end - entry, deadline);
        }
        self.emit(entry..part.end, output);
    }

    /// Starts sounding at the clock's position, unless the seek needs the next `frames` too.
    fn enter(&mut self, pace: Pace, frames: usize, deadline: Deadline) {
        if self.awaited.is_none() && !self.is_over() {
            self.clock.straighten(pace);
            let target = Target { pace, effect: self.clock.segment.effect, frame: self.clock.frame };
            let wound_at = self.seeker.aim(target, std::mem::take(&mut self.is_struck));
            self.clock.count_frames_as_at(wound_at);
            self.awaited = Some(self.clock.frame);
            self.ending = None;
            self.update_ending();
        }
        if self.is_over() {
            self.awaited = None;
        }
        if let Some(seam) = self.awaited.take_if(|_| self.seeker.exchange(&mut self.path.reel, frames, deadline)) {
            self.fall_silent();
            self.path.start(seam, self.clock.frame, &self.clock.schedule);
        }
    }

    fn emit(&mut self, part: Range<usize>, output: &mut impl FnMut(&Block)) {
        let run = self.heard_run();
        self.path.foresee_seam(self.landing().map(|(frames, _)| frames), &run);
        let mut offset = part.start;
        while offset < part.end {
            let block = self.path.next_block(offset, part.end - offset, &run);
            output(&block);
            offset += block.frames();
        }
        self.slicer.pass(part.len() as f64 / self.host.rate, self.host.now());
        self.host.pass(part.len());
        self.clock.pass(part.len());
        self.seeker.pass(part.len());
    }

    /// Where sound will next begin, and after how many frames: at a segment's entry, at the start of the host's loop,
    /// or, at some unknown time, where a stopped transport stands.
    fn next_entry(&self, reading: &Reading) -> Option<(Target, Option<i64>)> {
        if !self.time().playing {
            return Some((self.target_of_locate(reading)?, None));
        }
        let own = Some((self.clock.segment, self.clock.frames_until_entry()));
        let entry = own.filter(|own| own.1 >= 0 && !self.path.is_sounding()).or_else(|| self.clock.upcoming());
        match self.landing().filter(|(until_wrap, _)| entry.is_none_or(|entry| *until_wrap <= entry.1)) {
            Some((until_wrap, time)) => {
                let landing = self.clock.foresee(&time, self.host.rate, self.sync, &self.route, &self.song);
                Some((self.target_of_locate(&landing)?, Some(until_wrap)))
            }
            None => entry.and_then(|(next, until)| Some((self.target(reading.pace, &next, next.entry)?, Some(until)))),
        }
    }

    fn target_of_locate(&self, reading: &Reading) -> Option<Target> {
        let (segment, position) = reading.locate(&self.route.course(&self.song, reading.pace));
        self.target(reading.pace, &segment, position.max(segment.entry))
    }

    /// `None` where nothing is heard.
    fn target(&self, pace: Pace, segment: &Segment, position: f64) -> Option<Target> {
        let (schedule, ending) = (Schedule::steady(pace), self.route.course(&self.song, pace).ending());
        let frame = schedule.frame_at(position);
        let is_heard = segment.exit.is_none_or(|exit| position < exit)
            && ending.is_none_or(|ending| frame < ending.fade(&schedule, segment.lead, self.rate).0.end);
        is_heard.then_some(Target { pace, effect: segment.effect, frame })
    }

    fn fall_silent(&mut self) {
        self.path.stop();
        (self.awaited, self.outgoing) = (None, None);
    }

    fn update_ending(&mut self) {
        let (schedule, lead) = (&self.clock.schedule, self.clock.segment.lead);
        let ending = self.route.course(&self.song, schedule.pace).ending();
        let has_begun = |(old, fade): &(Ending, Fade)| Some(*old) == ending && self.clock.frame > fade.0.start;
        if !self.ending.as_ref().is_some_and(has_begun) {
            self.ending = ending.map(|ending| (ending, ending.fade(schedule, lead, self.rate)));
        }
    }

    fn run(&self) -> Run {
        let fade = self.ending.as_ref().map_or(Fade::NEVER, |(_, fade)| fade.clone());
        Run { schedule: self.clock.schedule, fade, exit: self.clock.exit_frame() }
    }

    fn heard_run(&self) -> Run {
        self.outgoing.clone().unwrap_or_else(|| self.run())
    }

    fn is_over(&self) -> bool {
        self.clock.frame >= self.run().end()
    }

    fn present_position(&self, key: Option<HeldKey>) -> Position {
        let (course, place) = (self.route.course(&self.song, self.clock.schedule.pace), self.clock.place());
        let is_within = place >= course.start() && course.ending().is_none_or(|ending| place < ending.place);
        let playing = self.path.is_sounding() || self.awaited.is_some() || self.time().playing && is_within;
        let tick = course.tick_at(place);
        Position { tick, seconds: course.sequence.seconds_at(tick), playing, key: key.map(|key| key.key) }
    }

    fn time(&self) -> HostTime {
        match self.leader {
            Leader::Host => *self.host.now(),
            Leader::Keys(press) => self.slicer.time(press, self.host.now()),
        }
    }

    /// The next wrap of the host's loop, which a slice plays across.
    fn landing(&self) -> Option<(i64, HostTime)> {
        self.host.landing().filter(|_| self.leader == Leader::Host)
    }

    fn read_time(&mut self) -> Reading {
        self.clock.read(&self.time(), self.host.rate, self.sync, &self.route, &self.song)
    }
}

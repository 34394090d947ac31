//! Plays a block: cut at keys and wraps, then at segments, then where the sound enters.

use std::ops::Range;

use super::leader::Leader;
use super::{Player, Position};
use crate::engine::block::Block;
use crate::engine::controls::Controls;
use crate::engine::ending::{Ending, Fade};
use crate::engine::follow::Reading;
use crate::engine::schedule::Pace;
use crate::engine::seeker::{Deadline, Target};
use crate::engine::signal_path::Passage;
use crate::engine::slicer::HeldKey;

/// The share of a block's duration after which it stops seeking: for sound that is due, and for sound to come.
const SEEKING_SHARE: f64 = 0.36;
const PREPARING_SHARE: f64 = 0.2;

impl Player {
    pub(super) fn play_piece(
        &mut self,
        controls: &Controls,
        frames: usize,
        mut is_told: bool,
        mut output: impl FnMut(&Block),
    ) {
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

    fn follow(&mut self, reading: &Reading, frames: usize, is_told: bool) {
        let may_play_on = std::mem::take(&mut self.is_rearranged) && self.path.is_sounding();
        let before = may_play_on.then(|| self.heard_passage());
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
        let passage = self.heard_passage();
        self.path.foresee_seam(self.landing().map(|(frames, _)| frames), &passage);
        let mut offset = part.start;
        while offset < part.end {
            let block = self.path.next_block(offset, part.end - offset, &passage);
            output(&block);
            offset += block.frames();
        }
        self.slicer.pass(part.len() as f64 / self.host.rate, self.host.now());
        self.host.pass(part.len());
        self.clock.pass(part.len());
        self.seeker.pass(part.len());
    }

    pub(super) fn fall_silent(&mut self) {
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

    fn passage(&self) -> Passage {
        let fade = self.ending.as_ref().map_or(Fade::NEVER, |(_, fade)| fade.clone());
        Passage { schedule: self.clock.schedule, fade, exit: self.clock.exit_frame() }
    }

    fn heard_passage(&self) -> Passage {
        self.outgoing.clone().unwrap_or_else(|| self.passage())
    }

    fn is_over(&self) -> bool {
        self.clock.frame >= self.passage().end()
    }

    fn present_position(&self, key: Option<HeldKey>) -> Position {
        let (course, place) = (self.route.course(&self.song, self.clock.schedule.pace), self.clock.place());
        let is_within = place >= course.start() && course.ending().is_none_or(|ending| place < ending.place);
        let playing = self.path.is_sounding() || self.awaited.is_some() || self.time().playing && is_within;
        let tick = course.tick_at(place);
        Position { tick, seconds: course.sequence.seconds_at(tick), playing, key: key.map(|key| key.key) }
    }
}

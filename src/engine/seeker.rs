//! Winds a player's spare reel to where it will be needed, in the time that each block can spare.

use std::time::{Duration, Instant};

use super::checkpoints::{Checkpoints, Conditions};
use super::controls::Controls;
use super::playhead::Gait;
use super::reel::Reel;
use super::schedule::{Pace, Schedule};
use super::seek::Seek;
use super::units::{Frame, nearest};
use crate::song::{Song, StemsBy};

/// How late the sound may come after a jump. An exact seek is short, and has to leave time for its declick.
const LATEST_SECONDS: f64 = 0.01;
const LATEST_EXACT_SECONDS: f64 = 0.0015;

/// A reel is prepared for a little before a foreseen seam, since the host may round that differently.
const MARGIN_SECONDS: f64 = 0.003;
/// A reel that is this far short of its place is run up to it, and not wound again.
const REACH_SECONDS: f64 = 0.02;

/// A seam is prepared from this long before it. From the second figure on, there may be no time to start again.
const HORIZON_SECONDS: f64 = 0.25;
const COMMITTED_SECONDS: f64 = 0.1;

/// A place to cut in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub conditions: Conditions,
    pub stems_by: StemsBy,
    /// On the steady line of the conditions' pace.
    pub frame: Frame,
}

/// The time at which a block has to stop seeking.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub const NONE: Self = Self(None);

    /// When this share of a block that begins now has passed.
    pub fn after(share: f64, block_seconds: f64) -> Self {
        Self(Instant::now().checked_add(Duration::from_secs_f64(share * block_seconds)))
    }

    fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

struct Job {
    target: Target,
    seek: Seek,
    /// Frames that may still pass before it has to be done.
    patience: i64,
    /// Whether it is for a seam that the transport is rolling towards. It is then used even if the tempo or the
    /// transposition has moved since it began: under automation no other would ever be ready.
    is_for_seam: bool,
}

pub struct Seeker {
    pub checkpoints: Checkpoints,
    rate: f64,
    reel: Reel,
    job: Option<Job>,
    is_offline: bool,
}

impl Seeker {
    pub fn new(song: &Song, rate: u32, reel: Reel) -> Self {
        Self { checkpoints: Checkpoints::new(song, rate), rate: rate.into(), reel, job: None, is_offline: false }
    }

    pub fn is_offline(&self) -> bool {
        self.is_offline
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        (self.is_offline, self.job) = (is_offline, None);
    }

    pub fn configure(&mut self, song: &Song, controls: &Controls) {
        self.reel.configure(song, controls);
    }

    pub fn pass(&mut self, frames: usize) {
        self.job.iter_mut().for_each(|job| job.patience -= frames as i64);
    }

    /// Works towards a seam that comes in this many frames, or with `None` whenever the transport starts.
    pub fn prepare(&mut self, target: Target, frames_until: Option<i64>, deadline: Deadline) {
        let is_within = |seconds: f64| frames_until.map(|frames| frames <= self.frames_in(seconds));
        if self.is_offline || is_within(HORIZON_SECONDS) == Some(false) {
            return self.rest();
        }
        let target = Target { frame: (target.frame - self.frames_in(MARGIN_SECONDS)).max(Frame::ZERO), ..target };
        let is_committed = is_within(COMMITTED_SECONDS) == Some(true);
        let will_do = |job: &Job| {
            let slack = self.frames_in(MARGIN_SECONDS) / 2;
            self.reaches(job, &Target { frame: target.frame + slack, ..target })
                && (is_committed || self.is_as_good_as_new(job, &target))
        };
        if !self.job.as_ref().is_some_and(will_do) {
            self.begin(target, false);
        }
        self.job.iter_mut().for_each(|job| job.is_for_seam = frames_until.is_some());
        self.work(deadline);
    }

    pub fn rest(&mut self) {
        self.job = None;
    }

    /// Makes `target` the place that is needed now. Returns the pace at which the reel is wound there.
    pub fn aim(&mut self, target: Target) -> Pace {
        let will_do =
            |job: &&Job| self.reaches(job, &target) && (job.is_for_seam || self.is_as_good_as_new(job, &target));
        if let Some(job) = self.job.as_ref().filter(will_do) {
            return job.target.conditions.pace;
        }
        self.begin(target, !self.is_offline);
        target.conditions.pace
    }

    /// Seeks on, and once done gives the wound reel for `spent`. False if the next `frames` have to do without.
    pub fn exchange(&mut self, spent: &mut Reel, frames: usize, deadline: Deadline) -> bool {
        let can_wait = self.job.as_ref().is_some_and(|job| job.patience >= frames as i64);
        let is_done = self.work(if can_wait && !self.is_offline { deadline } else { Deadline::NONE });
        if is_done {
            std::mem::swap(spent, &mut self.reel);
            self.job = None;
        }
        is_done
    }

    fn begin(&mut self, target: Target, is_urgent: bool) {
        let Target { conditions, frame, .. } = &target;
        let seek = Seek::begin(&mut self.reel, *frame, conditions.pace, |playhead, sample| {
            let gait = self.checkpoints.rewind(playhead, sample, conditions, self.is_offline);
            if is_urgent && playhead.is_slow_to_advance(sample) { Gait::Skim } else { gait }
        });
        let latest = if seek.is_exact() { LATEST_EXACT_SECONDS } else { LATEST_SECONDS };
        self.job = Some(Job { target, seek, patience: (latest * self.rate) as i64, is_for_seam: false });
    }

    /// Takes at least one step. True once the seek is done.
    fn work(&mut self, deadline: Deadline) -> bool {
        let Some(Job { seek, .. }) = &self.job else { return false };
        while !seek.is_done(&self.reel) {
            seek.step(&mut self.reel);
            if deadline.has_passed() {
                break;
            }
        }
        seek.is_done(&self.reel)
    }

    /// Whether the job ends at `target` or a little before it, at whatever tempo.
    fn reaches(&self, job: &Job, target: &Target) -> bool {
        let [held, wanted] = [&job.target, target].map(|target| &target.conditions);
        let position = Schedule::steady(wanted.pace).position_at(target.frame);
        let short = Schedule::steady(held.pace).frame_at(position) - job.target.frame;
        (held.subsong, job.target.stems_by) == (wanted.subsong, target.stems_by)
            && held.pace.has_units_of(wanted.pace)
            && (0..=self.frames_in(REACH_SECONDS)).contains(&short)
    }

    fn is_as_good_as_new(&self, job: &Job, target: &Target) -> bool {
        let could_be_exact =
            || self.checkpoints.are_exact_at(self.reel.playhead.sample_at(target.frame), &target.conditions);
        job.target.conditions == target.conditions
            && self.reel.has_its_placements()
            && (job.seek.is_exact() || !could_be_exact())
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        nearest(seconds * self.rate)
    }
}

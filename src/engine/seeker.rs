//! Winds a player's spare reel to where it will be needed, in the time that each block can spare.

use std::time::{Duration, Instant};

use super::checkpoints::{Checkpoints, Conditions, Haste};
use super::controls::Controls;
use super::reel::Reel;
use super::schedule::{Pace, Schedule};
use super::seek::Seek;
use super::units::{Frame, nearest};
use crate::song::{Effect, Song};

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

/// A key that comes sooner than this after the last gets no more haste than a jump, or a strum would overrun the block.
const BETWEEN_KEYS_SECONDS: f64 = 0.0015;

/// A place to cut in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub pace: Pace,
    pub effect: Effect,
    /// On the steady line of the pace.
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
    conditions: Conditions,
    seek: Seek,
    /// Frames that may still pass before it has to be done.
    patience: i64,
    /// Whether it is for a seam that the transport is rolling towards. It is then used even if the tempo or the
    /// transposition has moved since it began: under automation no other would ever be ready.
    is_for_seam: bool,
}

pub struct Seeker {
    pub checkpoints: Checkpoints,
    song: Song,
    controls: Controls,
    rate: f64,
    reel: Reel,
    job: Option<Job>,
    frames_since_key: i64,
    is_offline: bool,
}

impl Seeker {
    pub fn new(song: &Song, rate: u32, reel: Reel) -> Self {
        let lead = reel.longest_run_up() + reel.playhead.samples_in(MARGIN_SECONDS * f64::from(rate) + 2.0);
        Self {
            checkpoints: Checkpoints::new(song, rate, lead),
            song: song.clone(),
            controls: Controls::default(),
            rate: rate.into(),
            reel,
            job: None,
            frames_since_key: i64::MAX,
            is_offline: false,
        }
    }

    pub fn is_offline(&self) -> bool {
        self.is_offline
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        (self.is_offline, self.job) = (is_offline, None);
    }

    pub fn configure(&mut self, controls: &Controls) {
        let source = |controls: &Controls| (controls.subsong_of(&self.song), controls.stems_by);
        if source(controls) != source(&self.controls) {
            self.rest();
        }
        self.controls = *controls;
        self.reel.configure(&self.song, controls);
    }

    pub fn pass(&mut self, frames: usize) {
        self.job.iter_mut().for_each(|job| job.patience -= frames as i64);
        self.frames_since_key = self.frames_since_key.saturating_add(frames as i64);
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
            self.begin(target, Haste::Foreseen);
        }
        self.job.iter_mut().for_each(|job| job.is_for_seam = frames_until.is_some());
        self.work(deadline);
    }

    pub fn rest(&mut self) {
        self.job = None;
    }

    /// Makes `target` the place that is needed now. Returns the pace at which the reel is wound there.
    pub fn aim(&mut self, target: Target, is_for_key: bool) -> Pace {
        let is_due_at_once = is_for_key && self.frames_since_key >= self.frames_in(BETWEEN_KEYS_SECONDS);
        let will_do = |job: &Job| {
            let is_ready = !is_due_at_once || job.seek.is_done(&self.reel);
            is_ready && self.reaches(job, &target) && (job.is_for_seam || self.is_as_good_as_new(job, &target))
        };
        if !self.job.as_ref().is_some_and(will_do) {
            self.begin(target, if is_due_at_once { Haste::Key } else { Haste::Jump });
        }
        if is_due_at_once {
            self.frames_since_key = 0;
        }
        self.job.as_ref().map_or(target.pace, |job| job.target.pace)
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

    fn begin(&mut self, target: Target, haste: Haste) {
        let haste = if self.is_offline { Haste::Offline } else { haste };
        self.reel.take_effect(&self.song, &self.controls, target.effect);
        let conditions = self.conditions(target.pace);
        let seek = Seek::begin(&mut self.reel, target.frame, target.pace, |playhead, sample| {
            self.checkpoints.rewind(playhead, sample, &conditions, haste)
        });
        let latest = match haste {
            Haste::Key => 0.0,
            _ if seek.is_exact() => LATEST_EXACT_SECONDS,
            _ => LATEST_SECONDS,
        };
        self.job = Some(Job { target, conditions, seek, patience: (latest * self.rate) as i64, is_for_seam: false });
    }

    /// For the reel's effect.
    fn conditions(&self, pace: Pace) -> Conditions {
        Conditions { subsong: self.controls.subsong_of(&self.song), pace, transpose: *self.reel.playhead.transpose() }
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
        let position = Schedule::steady(target.pace).position_at(target.frame);
        let short = Schedule::steady(job.target.pace).frame_at(position) - job.target.frame;
        job.target.effect == target.effect
            && job.target.pace.has_units_of(target.pace)
            && (0..=self.frames_in(REACH_SECONDS)).contains(&short)
    }

    /// For a job that [`reaches`](Self::reaches) the target.
    fn is_as_good_as_new(&self, job: &Job, target: &Target) -> bool {
        let run_up = self.reel.run_up_for(job.target.frame);
        job.conditions == self.conditions(target.pace)
            && self.reel.has_its_placements()
            && (job.seek.is_exact() || !self.checkpoints.are_exact_at(run_up.start, &job.conditions))
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        nearest(seconds * self.rate)
    }
}

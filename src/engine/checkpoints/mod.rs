//! Saved machine states from which a seek starts.
//!
//! Chips run on samples, not ticks, so their state at a tick depends on the tempo that led there. `Exact` checkpoints
//! therefore hold for one tempo only. `Landmarks` serve for any: a seek takes one from before the sounding notes began
//! and skims on at the host's tempo, which leaves only oscillator and noise phase in doubt.

mod checkpointer;
mod exact;
mod landmarks;
mod plan;
mod settling;

pub use checkpointer::Checkpointer;
use checkpointer::{Delivery, Link, Request};
use exact::Exact;
use landmarks::Landmarks;

use super::controls::Controls;
use super::playhead::{Gait, Playhead};
use super::schedule::{Pace, Schedule};
use super::shifts::Shifts;
use super::units::ChipSample;
use crate::playback::Transpose;
use crate::song::Song;

/// A bounce that begins further into the song than either of these would seem to hang, so it skims.
const FARTHEST_ADVANCE_SECONDS: f64 = 12.0 * 3600.0;
const FARTHEST_ADVANCE_TICKS: f64 = 1e8;

/// The share of the usual look back that a key can afford.
const KEY_LOOK_BACK: f64 = 0.05;

/// All that a machine's state at a given sample depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    pub subsong: usize,
    pub pace: Pace,
    pub transpose: Transpose,
}

/// How much time a seek has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Haste {
    /// All that it needs. Its end is the same whatever the worker has delivered.
    Offline,
    /// The blocks before a seam.
    Foreseen,
    /// A few blocks.
    Jump,
    /// What is left of this block.
    Key,
}

/// The audio thread's side: all that a seek can start from.
pub struct Checkpoints {
    song: Song,
    rate: u32,
    /// For each subsong. They are made with the player, so the very first block can locate.
    near: Vec<Landmarks>,
    /// With their subsong.
    far: Option<(usize, Landmarks)>,
    exact: Option<Exact>,
    /// For the clips that are transposed.
    of_clips: Vec<Exact>,
    /// The subsong, pace and shifts that the worker knows of.
    requested: Option<(usize, Pace, Shifts)>,
    /// How many samples before its target a seek stops passing over the song.
    lead: i64,
    link: Option<Link>,
}

impl Checkpoints {
    pub fn new(song: &Song, rate: u32, lead: i64) -> Self {
        let near = Landmarks::near(song, rate);
        Self {
            song: song.clone(),
            rate,
            near,
            far: None,
            exact: None,
            of_clips: Vec::new(),
            requested: None,
            lead,
            link: None,
        }
    }

    pub fn connect(&mut self) -> Checkpointer {
        let (checkpointer, link) = Checkpointer::new(&self.song, self.rate, self.lead);
        (self.link, self.requested) = (Some(link), None);
        checkpointer
    }

    /// Makes the next exchange ask again, for a song with other clips.
    pub fn expect_other_clips(&mut self) {
        self.requested = None;
    }

    /// Asks for checkpoints that suit `song` as it is now played, and takes in any that are ready.
    pub fn exchange(&mut self, song: &Song, controls: &Controls, pace: Pace) {
        let Some(link) = &mut self.link else { return };
        let mut is_delivered = false;
        while !link.spent.is_full()
            && let Ok(mut delivery) = link.deliveries.pop()
        {
            match &mut delivery {
                Delivery::Exact(exact) => std::mem::swap(exact, &mut self.exact),
                Delivery::OfClips(of_clips) => std::mem::swap(of_clips, &mut self.of_clips),
                Delivery::Far(far) => std::mem::swap(far, &mut self.far),
            }
            let _cannot_be_full = link.spent.push(delivery);
            is_delivered = true;
        }
        let (subsong, shifts) = (controls.subsong_of(song), Shifts::of(controls));
        let is_known = self.requested == Some((subsong, pace, shifts));
        if is_known && !is_delivered {
            return;
        }
        let conditions = Conditions { subsong, pace, transpose: shifts.transposition(song) };
        // Outdated checkpoints go back at once, so that they are freed before the next ones take up memory.
        if !link.spent.is_full()
            && let Some(outdated) = self.exact.take_if(|exact| !exact.holds_for(&conditions))
        {
            let _cannot_be_full = link.spent.push(Delivery::Exact(Some(outdated)));
        }
        if !is_known {
            let has_exact = self.exact.as_ref().is_some_and(|exact| exact.holds_for(&conditions));
            // A request that did not fit is made again, even if the conditions change back. It is not the song's last
            // owner, so dropping it frees nothing.
            let is_sent = link.requests.push(Request { song: song.clone(), conditions, shifts, has_exact }).is_ok();
            self.requested = is_sent.then_some((subsong, pace, shifts));
        }
    }

    pub fn are_exact_at(&self, sample: ChipSample, conditions: &Conditions) -> bool {
        self.exact_for(conditions).is_some_and(|exact| exact.reaches(sample))
    }

    /// Puts the playhead at or before `sample`, and says how to go on from there.
    pub fn rewind(&self, playhead: &mut Playhead, sample: ChipSample, conditions: &Conditions, haste: Haste) -> Gait {
        let (near, timeline) = (&self.near[conditions.subsong], &self.song.timelines()[conditions.subsong]);
        let (frame, is_offline) = (playhead.frame_at(sample), haste == Haste::Offline);
        let can_take_its_time = is_offline
            && (frame.0 as f64) < FARTHEST_ADVANCE_SECONDS * f64::from(self.rate)
            && Schedule::steady(conditions.pace).tick_at(frame, timeline).0 < FARTHEST_ADVANCE_TICKS;
        if can_take_its_time || sample == ChipSample(0) || !is_offline && self.are_exact_at(sample, conditions) {
            playhead.restore(self.exact_for(conditions).map_or(near.beginning(), |exact| exact.last_before(sample)));
            let is_too_far = matches!(haste, Haste::Jump | Haste::Key) && playhead.is_slow_to_advance(sample);
            return if is_too_far { Gait::Skim } else { Gait::Advance };
        }
        let effort = if haste == Haste::Key { KEY_LOOK_BACK } else { 1.0 };
        let tick = near.tick_to_skim_from(frame, conditions, timeline, self.rate, effort);
        let far = self.far.as_ref().filter(|(subsong, far)| {
            !is_offline && *subsong == conditions.subsong && tick.min(far.last_tick()) > near.last_tick()
        });
        far.map_or(near, |(_, far)| far).rewind(playhead, tick, sample, conditions.pace, timeline);
        Gait::Skim
    }

    fn exact_for(&self, conditions: &Conditions) -> Option<&Exact> {
        self.exact.iter().chain(&self.of_clips).find(|exact| exact.holds_for(conditions))
    }
}

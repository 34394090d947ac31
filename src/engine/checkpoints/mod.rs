//! Saved machine states from which a seek starts.
//!
//! Chips run on samples, not ticks, so their state at a tick depends on the tempo that led there. `Exact` checkpoints
//! therefore hold for one tempo only. `Landmarks` serve for any: a seek takes one from before the sounding notes began
//! and skims on at the host's tempo, which leaves only oscillator and noise phase in doubt.

mod checkpointer;
mod exact;
mod landmarks;
mod settling;

pub use checkpointer::Checkpointer;
use checkpointer::{Delivery, Link};
use exact::Exact;
use landmarks::Landmarks;

use super::playhead::{Gait, Playhead};
use super::schedule::{Pace, Schedule};
use super::units::ChipSample;
use crate::playback::Transpose;
use crate::song::Song;

/// A bounce that begins further into the song than either of these would seem to hang, so it skims.
const FARTHEST_ADVANCE_SECONDS: f64 = 12.0 * 3600.0;
const FARTHEST_ADVANCE_TICKS: f64 = 1e8;

/// All that a machine's state at a given sample depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    pub subsong: usize,
    pub pace: Pace,
    pub transpose: Transpose,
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
    requested: Option<Conditions>,
    link: Option<Link>,
}

impl Checkpoints {
    pub fn new(song: &Song, rate: u32) -> Self {
        let near = Landmarks::near(song, rate);
        Self { song: song.clone(), rate, near, far: None, exact: None, requested: None, link: None }
    }

    pub fn connect(&mut self) -> Checkpointer {
        let (checkpointer, link) = Checkpointer::new(&self.song, self.rate);
        (self.link, self.requested) = (Some(link), None);
        checkpointer
    }

    /// Asks for checkpoints under `conditions`, and takes in any that are ready.
    pub fn exchange(&mut self, conditions: &Conditions) {
        let Some(link) = &mut self.link else { return };
        while !link.spent.is_full()
            && let Ok(mut delivery) = link.deliveries.pop()
        {
            match &mut delivery {
                Delivery::Exact(exact) => std::mem::swap(exact, &mut self.exact),
                Delivery::Far(far) => std::mem::swap(far, &mut self.far),
            }
            let _cannot_be_full = link.spent.push(delivery);
        }
        // Outdated checkpoints go back at once, so that they are freed before the next ones take up memory.
        if !link.spent.is_full()
            && let Some(outdated) = self.exact.take_if(|exact| !exact.holds_for(conditions))
        {
            let _cannot_be_full = link.spent.push(Delivery::Exact(Some(outdated)));
        }
        if self.requested.as_ref() != Some(conditions) {
            // A request that did not fit is made again, even if the conditions change back.
            self.requested = link.requests.push(*conditions).is_ok().then_some(*conditions);
        }
    }

    pub fn are_exact_at(&self, sample: ChipSample, conditions: &Conditions) -> bool {
        self.exact_for(conditions).is_some_and(|exact| exact.reaches(sample))
    }

    /// Puts the playhead at or before `sample`, and says how to go on from there. Offline, the way may be long, and its
    /// end is the same whatever the worker has delivered.
    pub fn rewind(
        &self,
        playhead: &mut Playhead,
        sample: ChipSample,
        conditions: &Conditions,
        is_offline: bool,
    ) -> Gait {
        let (near, timeline) = (&self.near[conditions.subsong], &self.song.timelines()[conditions.subsong]);
        let frame = playhead.frame_at(sample);
        let can_take_its_time = is_offline
            && (frame.0 as f64) < FARTHEST_ADVANCE_SECONDS * f64::from(self.rate)
            && Schedule::steady(conditions.pace).tick_at(frame, timeline).0 < FARTHEST_ADVANCE_TICKS;
        if can_take_its_time || sample == ChipSample(0) || !is_offline && self.are_exact_at(sample, conditions) {
            playhead.restore(self.exact_for(conditions).map_or(near.beginning(), |exact| exact.last_before(sample)));
            return Gait::Advance;
        }
        let tick = near.tick_to_skim_from(frame, conditions, timeline, self.rate);
        let far = self.far.as_ref().filter(|(subsong, far)| {
            !is_offline && *subsong == conditions.subsong && tick.min(far.last_tick()) > near.last_tick()
        });
        far.map_or(near, |(_, far)| far).rewind(playhead, tick, sample, conditions.pace, timeline);
        Gait::Skim
    }

    fn exact_for(&self, conditions: &Conditions) -> Option<&Exact> {
        self.exact.as_ref().filter(|exact| exact.holds_for(conditions))
    }
}

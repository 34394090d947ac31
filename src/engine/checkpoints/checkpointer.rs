//! Builds checkpoints on a worker thread, and hands them to the audio thread without a lock.

use std::time::Instant;

use rtrb::{Consumer, Producer, RingBuffer};

use super::Conditions;
use super::exact::{Exact, ExactBuilder};
use super::landmarks::{LandmarkBuilder, Landmarks};
use super::plan::transposed_stretches;
use super::settling::Settling;
use crate::engine::shifts::Shifts;
use crate::song::Song;

/// How a song is now played.
pub struct Request {
    /// With its present clips.
    pub song: Song,
    /// Outside transposed clips.
    pub conditions: Conditions,
    pub shifts: Shifts,
    /// Whether the player still holds checkpoints for the conditions.
    pub has_exact: bool,
}

/// Goes to the audio thread, and comes back holding what it replaced.
#[expect(clippy::large_enum_variant, reason = "unpacked on the audio thread, so it cannot be boxed")]
pub enum Delivery {
    Exact(Option<Exact>),
    OfClips(Vec<Exact>),
    Far(Option<(usize, Landmarks)>),
}

/// The audio thread's ends of the queues.
pub struct Link {
    pub requests: Producer<Request>,
    pub deliveries: Consumer<Delivery>,
    pub spent: Producer<Delivery>,
}

/// Makes a [`Player`](crate::Player)'s locates bit-exact and quick. It belongs on a worker thread.
pub struct Checkpointer {
    song: Song,
    rate: u32,
    lead: i64,
    requests: Consumer<Request>,
    deliveries: Producer<Delivery>,
    spent: Consumer<Delivery>,
    /// Asked for, but not begun.
    wanted: Option<Request>,
    /// Those of the last request.
    conditions: Option<Conditions>,
    settling: Settling,
    exact: Option<ExactBuilder>,
    /// One for each transposition.
    of_clips: Option<Vec<ExactBuilder>>,
    far: Option<LandmarkBuilder>,
    /// The subsong whose far landmarks are made or in the making.
    far_subsong: Option<usize>,
}

impl Checkpointer {
    pub(super) fn new(song: &Song, rate: u32, lead: i64) -> (Self, Link) {
        let (request_writer, requests) = RingBuffer::new(8);
        let (deliveries, delivery_reader) = RingBuffer::new(4);
        let (spent_writer, spent) = RingBuffer::new(4);
        let checkpointer = Self {
            song: song.clone(),
            rate,
            lead,
            requests,
            deliveries,
            spent,
            wanted: None,
            conditions: None,
            settling: Settling::NEW,
            exact: None,
            of_clips: None,
            far: None,
            far_subsong: None,
        };
        (checkpointer, Link { requests: request_writer, deliveries: delivery_reader, spent: spent_writer })
    }

    /// Does what is due, which can take a second. Call it every 20 ms or so. True while there is more to do.
    pub fn work(&mut self) -> bool {
        self.work_until(|| false)
    }

    /// Like [`work`](Self::work), but returns within a few milliseconds of `is_needed_elsewhere`, which it asks often.
    /// The next call carries on from there.
    pub fn work_until(&mut self, mut is_needed_elsewhere: impl FnMut() -> bool) -> bool {
        while self.step(Instant::now()) && !is_needed_elsewhere() {}
        let is_building =
            self.wanted.is_some() || self.exact.is_some() || self.of_clips.is_some() || self.far.is_some();
        self.can_deliver() && (is_building || !self.requests.is_empty())
    }

    /// Lays one checkpoint. False if none is due.
    pub(in crate::engine) fn step(&mut self, now: Instant) -> bool {
        self.take_requests(now);
        while self.spent.pop().is_ok() {}
        if !self.can_deliver() {
            return false;
        }
        if let Some(request) = self.wanted.take_if(|_| self.settling.is_over(now)) {
            self.begin(&request);
        }
        if let Some(builder) = self.exact.take_if(|builder| builder.is_done()) {
            let _cannot_be_full = self.deliveries.push(Delivery::Exact(Some(builder.finish())));
        } else if let Some(builder) = &mut self.exact {
            builder.step();
        } else if let Some(builder) = self.of_clips.iter_mut().flatten().find(|builder| !builder.is_done()) {
            builder.step();
        } else if let Some(builders) = self.of_clips.take() {
            let finished = builders.into_iter().map(ExactBuilder::finish).collect();
            let _cannot_be_full = self.deliveries.push(Delivery::OfClips(finished));
        } else if let Some(builder) = self.far.take_if(|builder| builder.is_done()) {
            let far = self.far_subsong.map(|subsong| (subsong, builder.finish()));
            let _cannot_be_full = self.deliveries.push(Delivery::Far(far));
        } else if let Some(builder) = &mut self.far {
            builder.step();
        } else {
            return false;
        }
        true
    }

    fn begin(&mut self, Request { song, conditions, shifts, has_exact }: &Request) {
        if !has_exact && self.exact.is_none() {
            self.exact = Some(ExactBuilder::new(song, self.rate, self.lead, *conditions, |plan| plan.whole_song()));
        }
        let transposed = transposed_stretches(&song.sequence(conditions.subsong));
        let builders = transposed.iter().map(|(&semitones, stretches)| {
            let conditions = Conditions { transpose: shifts.raised(semitones).transposition(song), ..*conditions };
            let share = 1.0 / transposed.len() as f64;
            ExactBuilder::new(song, self.rate, self.lead, conditions, |plan| plan.clips(stretches, share))
        });
        self.of_clips = Some(builders.collect());
    }

    fn take_requests(&mut self, now: Instant) {
        while let Ok(request) = self.requests.pop() {
            let conditions = request.conditions;
            (self.wanted, self.of_clips) = (Some(request), None);
            if self.conditions.replace(conditions) != Some(conditions) {
                self.exact = None;
                self.settling.note_change(now);
            }
            if self.far_subsong.replace(conditions.subsong) != Some(conditions.subsong) {
                self.far = LandmarkBuilder::far(&self.song, conditions.subsong, self.rate);
            }
        }
    }

    fn can_deliver(&self) -> bool {
        !self.deliveries.is_full() && !self.requests.is_abandoned()
    }
}

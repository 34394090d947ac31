//! Builds checkpoints away from the audio thread, and hands them over without a lock.

use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use super::checkpoints::{Conditions, Exact, Landmarks, Survey, tick_to_skim_from};
use super::playhead::Playhead;
use crate::song::{Song, Timeline};

/// Under tempo automation checkpoints would be outdated before they were finished.
const SETTLING_TIME: Duration = Duration::from_millis(60);

const NEAR_SPACING_SECONDS: f64 = 2.0;
/// Over all subsongs.
const MOST_NEAR_LANDMARKS: f64 = 1000.0;

/// Parts may loop independently, so a later pass need not equal the first. Far landmarks follow the song this long.
const FAR_SECONDS: f64 = 3600.0;
const FAR_SPACING_SECONDS: f64 = 8.0;
/// Far landmarks are seldom needed, so one call spends no more than this on them.
const FAR_SLICE: Duration = Duration::from_millis(5);

/// Goes to the audio thread, and comes back holding what it replaced.
enum Delivery {
    Exact(Option<Exact>),
    Far(Option<(usize, Landmarks)>),
}

/// The audio thread's side: all that a locate can start from.
pub(super) struct Checkpoints {
    rate: u32,
    /// The first pass of each subsong. They are made with the player, so the very first block can locate.
    near: Vec<Landmarks>,
    far: Option<(usize, Landmarks)>,
    exact: Option<Exact>,
    requested: Option<Conditions>,
    link: Option<Link>,
}

struct Link {
    requests: Producer<Conditions>,
    deliveries: Consumer<Delivery>,
    spent: Producer<Delivery>,
}

impl Checkpoints {
    pub fn new(song: &Song, rate: u32) -> Self {
        let total: f64 = song.timelines().iter().map(Timeline::seconds).sum();
        let spacing = NEAR_SPACING_SECONDS.max(total / MOST_NEAR_LANDMARKS);
        let survey = |(subsong, timeline): (usize, &Timeline)| {
            let mut survey =
                Survey::new(song, subsong, rate, spacing.min(timeline.seconds().max(NEAR_SPACING_SECONDS)));
            while survey.seconds() < timeline.seconds() {
                survey.step();
            }
            survey.finish()
        };
        let near = song.timelines().iter().enumerate().map(survey).collect();
        Self { rate, near, far: None, exact: None, requested: None, link: None }
    }

    pub fn connect(&mut self, song: &Song) -> Checkpointer {
        let (request_writer, requests) = RingBuffer::new(8);
        let (deliveries, delivery_reader) = RingBuffer::new(4);
        let (spent_writer, spent) = RingBuffer::new(4);
        self.link = Some(Link { requests: request_writer, deliveries: delivery_reader, spent: spent_writer });
        self.requested = None;
        let (song, rate) = (song.clone(), self.rate);
        Checkpointer { song, rate, requests, deliveries, spent, wanted: None, survey: None, surveyed: None }
    }

    /// Asks for checkpoints under `conditions`, and takes in any that are ready.
    pub fn exchange(&mut self, conditions: &Conditions) {
        let Some(link) = &mut self.link else { return };
        if self.requested.as_ref() != Some(conditions) {
            // A request that did not fit is made again, even if the conditions change back.
            self.requested = link.requests.push(*conditions).is_ok().then_some(*conditions);
        }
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
    }

    pub fn seek(&self, playhead: &mut Playhead, sample: i64, conditions: &Conditions, timeline: &Timeline) {
        if self.exact.as_ref().is_some_and(|exact| exact.seek(playhead, sample, conditions)) {
            return;
        }
        let tick = tick_to_skim_from(playhead.frame_at(sample), conditions, timeline, self.rate);
        let near = &self.near[conditions.subsong];
        let far = self
            .far
            .as_ref()
            .filter(|(subsong, far)| *subsong == conditions.subsong && tick.min(far.last_tick()) > near.last_tick());
        far.map_or(near, |(_, far)| far).seek(playhead, tick, sample, conditions.pace, timeline);
    }
}

/// Makes a [`Player`](super::Player)'s locates bit-exact and quick. It belongs on a worker thread.
pub struct Checkpointer {
    song: Song,
    rate: u32,
    requests: Consumer<Conditions>,
    deliveries: Producer<Delivery>,
    spent: Consumer<Delivery>,
    /// What is still to be built, and since when it has been asked for.
    wanted: Option<(Conditions, Instant)>,
    survey: Option<Survey>,
    /// The subsong whose far landmarks are made or in the making.
    surveyed: Option<usize>,
}

impl Checkpointer {
    /// Does what is due, which can take a second. Call it every 20 ms or so. True while there is more to do.
    pub fn work(&mut self) -> bool {
        while self.spent.pop().is_ok() {}
        while let Ok(conditions) = self.requests.pop() {
            self.wanted = Some((conditions, Instant::now()));
            if self.surveyed.replace(conditions.subsong) != Some(conditions.subsong) {
                let loops = self.song.timelines()[conditions.subsong].loop_ticks > 0;
                self.survey =
                    loops.then(|| Survey::new(&self.song, conditions.subsong, self.rate, FAR_SPACING_SECONDS));
            }
        }
        if self.deliveries.is_full() || self.requests.is_abandoned() {
            return false;
        }
        match self.wanted.take_if(|(_, since)| since.elapsed() >= SETTLING_TIME) {
            Some((conditions, _)) => self.build_exact(conditions),
            None => self.continue_survey(),
        }
        self.wanted.is_some() || self.survey.is_some() || !self.requests.is_empty()
    }

    fn build_exact(&mut self, conditions: Conditions) {
        let is_outdated = || !self.requests.is_empty() || self.requests.is_abandoned();
        if let Some(exact) = Exact::build(&self.song, self.rate, conditions, is_outdated) {
            let _cannot_be_full = self.deliveries.push(Delivery::Exact(Some(exact)));
        }
    }

    fn continue_survey(&mut self) {
        let began = Instant::now();
        while let Some(survey) = self.survey.as_mut().filter(|survey| survey.seconds() < FAR_SECONDS) {
            if began.elapsed() > FAR_SLICE {
                return;
            }
            survey.step();
        }
        if let Some((subsong, survey)) = self.surveyed.zip(self.survey.take()) {
            let _cannot_be_full = self.deliveries.push(Delivery::Far(Some((subsong, survey.finish()))));
        }
    }
}

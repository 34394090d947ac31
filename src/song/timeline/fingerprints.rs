//! Tells from when a loop plays the same notes in every pass.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Timeline;
use crate::playback::{ChannelEvent, Driver, Event};

/// For each tick on which notes begin, a hash of them.
#[derive(Default)]
pub struct Fingerprints(Vec<(u32, u32)>);

impl Fingerprints {
    pub fn record(&mut self, tick: u64, events: &[Event]) {
        let mut notes = events.iter().filter_map(describe).peekable();
        if notes.peek().is_some() {
            let mut hasher = DefaultHasher::new();
            notes.for_each(|note| note.hash(&mut hasher));
            self.0.push((tick as u32, hasher.finish() as u32));
        }
    }

    /// See [`Timeline::repeats_from`]. The `driver` has just run the first tick of the third pass, and only runs the
    /// rest of it if the first two differ.
    pub fn find_repeat(mut self, timeline: &Timeline, driver: &mut dyn Driver) -> Option<u64> {
        let Timeline { ticks, loop_ticks, .. } = *timeline;
        if self.is_repeat(ticks, loop_ticks) {
            return Some(ticks);
        }
        let (mut events, third_pass) = (Vec::new(), ticks + loop_ticks);
        for tick in third_pass + 1..third_pass + loop_ticks {
            events.clear();
            driver.tick(&mut |event| events.push(event));
            self.record(tick, &events);
        }
        Some(third_pass).filter(|&tick| self.is_repeat(tick, loop_ticks))
    }

    /// Compares the `loop_ticks` from `tick` on with those before it.
    fn is_repeat(&self, tick: u64, loop_ticks: u64) -> bool {
        let pass_from = |start: u64| {
            let within = move |&(tick, hash): &(u32, u32)| {
                u64::from(tick).checked_sub(start).filter(|&into| into < loop_ticks).map(|into| (into, hash))
            };
            self.0.iter().filter_map(within)
        };
        tick.checked_sub(loop_ticks).is_some_and(|before| pass_from(before).eq(pass_from(tick)))
    }
}

/// The pitch is rounded, since vibrato may run on from pass to pass.
fn describe(event: &Event) -> Option<(u8, i32, u32, u16)> {
    match *event {
        Event::Channel(channel, ChannelEvent::NoteOn { pitch, level, instrument }) => {
            Some((channel, pitch.round() as i32, level.to_bits(), instrument))
        }
        Event::Channel(channel, ChannelEvent::KeyOn { key, velocity, instrument }) => {
            Some((channel, key.into(), velocity.into(), instrument))
        }
        _ => None,
    }
}

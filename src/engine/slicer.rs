//! The keys that play slices. Each that is down is a transport of its own, which began on the key's frame.

use arrayvec::ArrayVec;

use super::follow::{HostTime, Place};
use crate::playback::MIDI_KEYS;

/// The MIDI key of the first slice, where drum pads begin.
pub const FIRST_SLICE_KEY: u8 = 36;
const MAX_WAITING: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeldKey {
    pub key: u8,
    pub gain: f32,
    /// Tells it from an earlier press of the same key.
    pub press: u64,
    /// The time since it went down. It runs on under a newer key.
    pub held: Place,
}

/// What the keys that play [slices](crate::Controls::slices) do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stroke {
    /// Plays a slice. The newest key that is down wins.
    Press {
        /// As in MIDI; 36 is the first slice.
        key: u8,
        /// From 0 to 1. The level is its square.
        velocity: f32,
    },
    /// An older key that is still down is then heard again, from where it has got to.
    Release(u8),
    /// Lifts every key.
    ReleaseAll,
}

#[derive(Clone, Default)]
pub struct Slicer {
    /// The newest last.
    keys: ArrayVec<HeldKey, MIDI_KEYS>,
    presses: u64,
    /// With their frames in the next block, in order.
    waiting: ArrayVec<(usize, Stroke), MAX_WAITING>,
}

impl Slicer {
    /// In a flood, the earliest stroke acts at once.
    pub fn queue(&mut self, frame: usize, stroke: Stroke) {
        if self.waiting.is_full() {
            self.obey_until(self.waiting[0].0);
        }
        self.waiting.push((self.waiting.last().map_or(frame, |last| frame.max(last.0)), stroke));
    }

    /// Returns the frame of the next stroke.
    pub fn obey_until(&mut self, frame: usize) -> Option<usize> {
        let due = self.waiting.partition_point(|waiting| waiting.0 <= frame);
        for index in 0..due {
            self.obey(self.waiting[index].1);
        }
        self.waiting.drain(..due);
        self.waiting.first().map(|next| next.0)
    }

    fn obey(&mut self, stroke: Stroke) {
        match stroke {
            Stroke::Press { key, velocity } => {
                self.obey(Stroke::Release(key));
                if (FIRST_SLICE_KEY..MIDI_KEYS as u8).contains(&key) && velocity > 0.0 {
                    self.presses += 1;
                    let held = Place { beat: 0.0, seconds: 0.0 };
                    self.keys.push(HeldKey { key, gain: velocity.min(1.0).powi(2), press: self.presses, held });
                }
            }
            Stroke::Release(key) => self.keys.retain(|held| held.key != key),
            Stroke::ReleaseAll => self.keys.clear(),
        }
    }

    pub fn release_all(&mut self) {
        self.keys.clear();
    }

    /// The newest key that has a slice, with that slice's tick. `slices` gives them from the first key up.
    pub fn newest(&self, slices: impl Iterator<Item = u64>) -> Option<(HeldKey, u64)> {
        let slice_of = |held: &HeldKey| usize::from(held.key - FIRST_SLICE_KEY);
        let ticks: ArrayVec<u64, MIDI_KEYS> = slices.take(self.keys.iter().map(slice_of).max()? + 1).collect();
        self.keys.iter().rev().find_map(|held| Some((*held, *ticks.get(slice_of(held))?)))
    }

    /// The time of a press, at the host's tempo. Without one the transport stands.
    pub fn time(&self, press: Option<u64>, host: &HostTime) -> HostTime {
        let place = self.keys.iter().find(|held| Some(held.press) == press).map(|held| held.held);
        HostTime { playing: place.is_some(), bpm: host.bpm, place }
    }

    pub fn pass(&mut self, seconds: f64, host: &HostTime) {
        for HeldKey { held, .. } in &mut self.keys {
            *held = Place { beat: held.beat + seconds / host.beat_seconds(), seconds: held.seconds + seconds };
        }
    }
}

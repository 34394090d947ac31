//! Gets a song that the browser auditions onto the audio thread. The project's own song is left as it is.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crossbeam_utils::atomic::AtomicCell;

use crate::engine::Player;
use crate::song::Song;

/// A song that is ready to be auditioned at one rate.
pub struct Take {
    pub player: Player,
    pub rate: u32,
}

impl Take {
    pub fn new(song: &Song, rate: u32) -> Box<Self> {
        Box::new(Self { player: Player::new(song, rate), rate })
    }
}

const _: () = assert!(AtomicCell::<Option<Box<Take>>>::is_lock_free());

/// Takes are made and freed by the editor. The audio thread only moves them from one slot to the other.
#[derive(Default)]
pub struct Audition {
    is_on: AtomicBool,
    next: AtomicCell<Option<Box<Take>>>,
    spent: AtomicCell<Option<Box<Take>>>,
    has_spent: AtomicBool,
}

impl Audition {
    pub fn play(&self, take: Box<Take>) {
        self.free_spent();
        // First, or the audio thread might find the take already stopped.
        self.is_on.store(true, Relaxed);
        drop(self.next.swap(Some(take)));
    }

    /// For either thread.
    pub fn stop(&self) {
        self.is_on.store(false, Relaxed);
    }

    /// False again once the song has ended or the host has started.
    pub fn is_on(&self) -> bool {
        self.is_on.load(Relaxed)
    }

    /// Until this is called, the audio thread may have nowhere to put its take, and so cannot start the next.
    pub fn free_spent(&self) {
        if self.has_spent.load(Acquire) {
            drop(self.spent.take());
            self.has_spent.store(false, Release);
        }
    }

    /// For the audio thread: gives up `current` for the next take, or for none if it `is_done`. Says whether it did.
    pub(super) fn exchange(&self, current: &mut Option<Box<Take>>, is_done: bool) -> bool {
        if self.has_spent.load(Acquire) {
            return false;
        }
        let mut next = self.next.take();
        if next.is_none() && !is_done {
            return false;
        }
        if let (Some(next), Some(current)) = (&mut next, &current) {
            next.player.continue_from(&current.player);
        }
        if let Some(spent) = std::mem::replace(current, next) {
            // The slot is empty, so nothing is forgotten.
            std::mem::forget(self.spent.swap(Some(spent)));
            self.has_spent.store(true, Release);
        }
        true
    }
}

//! Gets a song onto the audio thread, and the last one off it, without a lock or an allocation there.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_utils::atomic::AtomicCell;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::engine::{Checkpointer, Keyboard, Player};
use crate::midi::{Layout, Translator};
use crate::song::Song;

/// Each delivery first frees the spent ones, so at most two can be waiting.
const SPENT_CAPACITY: usize = 4;

/// All that the audio thread needs to play one song at one rate.
pub struct Rig {
    pub player: Player,
    pub keyboard: Keyboard,
    pub translator: Translator,
}

/// `None` stands for no song.
type Parcel = Box<Option<Rig>>;

const _: () = assert!(AtomicCell::<Option<Parcel>>::is_lock_free());

/// Holds only the latest parcel, so it cannot fill up however many are sent between two blocks.
#[derive(Default)]
struct Slot {
    parcel: AtomicCell<Option<Parcel>>,
    has_failed: AtomicBool,
}

/// The sending end.
pub struct Outbox {
    slot: Arc<Slot>,
    spent: Consumer<Parcel>,
    /// `None` until the plugin is first activated.
    pub rate: Option<u32>,
    /// That of the latest rig, until the worker fetches it.
    pub checkpointer: Option<Checkpointer>,
}

/// The audio thread's end.
pub struct Inbox {
    slot: Arc<Slot>,
    spent: Producer<Parcel>,
}

pub fn connected() -> (Outbox, Inbox) {
    let slot = Arc::<Slot>::default();
    let (spent_writer, spent) = RingBuffer::new(SPENT_CAPACITY);
    (Outbox { slot: Arc::clone(&slot), spent, rate: None, checkpointer: None }, Inbox { slot, spent: spent_writer })
}

impl Rig {
    pub fn new(song: &Song, rate: u32) -> Self {
        Self {
            player: Player::new(song, rate),
            keyboard: Keyboard::new(song, rate),
            translator: Translator::new(song, Layout::ONE_PORT),
        }
    }
}

impl Outbox {
    pub fn send(&mut self, mut rig: Option<Rig>) {
        self.free_spent();
        self.checkpointer = rig.as_mut().map(|rig| rig.player.checkpointer());
        drop(self.slot.parcel.swap(Some(Box::new(rig))));
    }

    pub fn free_spent(&mut self) {
        while self.spent.pop().is_ok() {}
    }

    /// Whether the audio thread has reported a failure since the last call.
    pub fn take_failure(&self) -> bool {
        self.slot.has_failed.swap(false, Ordering::Relaxed)
    }
}

impl Inbox {
    /// If something was sent, shows it to `take`. Whatever `take` leaves in its place is freed on another thread.
    pub fn receive(&mut self, take: impl FnOnce(&mut Option<Rig>)) {
        if !self.spent.is_full()
            && let Some(mut parcel) = self.slot.parcel.take()
        {
            take(&mut parcel);
            let _cannot_be_full = self.spent.push(parcel);
        }
    }

    pub fn report_failure(&self) {
        self.slot.has_failed.store(true, Ordering::Relaxed);
    }
}

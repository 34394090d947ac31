//! Gets a song onto the audio thread, and the last one off it, without a lock or an allocation there.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_utils::atomic::AtomicCell;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::engine::{Checkpointer, Keyboard, Player};
use crate::midi::{Parts, Translator};
use crate::song::Song;

/// Each delivery first frees the spent ones, so at most four rigs and three songs can be waiting.
const SPENT_CAPACITY: usize = 8;

/// All that the audio thread needs to play one song at one rate.
pub struct Rig {
    pub player: Player,
    pub keyboard: Keyboard,
    pub translator: Translator,
    pub parts: Parts,
}

const _: () = assert!(AtomicCell::<Option<Box<Rig>>>::is_lock_free());

/// Holds only the latest rig, so it cannot fill up however many are sent between two blocks.
#[derive(Default)]
struct Slot {
    rig: AtomicCell<Option<Box<Rig>>>,
    /// The song of the latest rig, with other clips.
    rearranged: AtomicCell<Option<Box<Song>>>,
    is_unloaded: AtomicBool,
    /// The audio thread has given up the latest rig, after a panic.
    has_failed: AtomicBool,
    is_failure_unreported: AtomicBool,
}

/// The sending end, for any thread but the audio thread.
pub struct Outbox {
    slot: Arc<Slot>,
    spent: Consumer<Box<dyn Send>>,
    /// `None` until the plugin is first activated.
    pub rate: Option<u32>,
    /// What was sent last calls for this checkpointer, or for none. The worker fetches it.
    pub checkpointer: Option<Option<Checkpointer>>,
}

/// The audio thread's end.
pub struct Inbox {
    slot: Arc<Slot>,
    spent: Producer<Box<dyn Send>>,
}

pub fn connected() -> (Outbox, Inbox) {
    let slot = Arc::<Slot>::default();
    let (spent_writer, spent) = RingBuffer::new(SPENT_CAPACITY);
    (Outbox { slot: Arc::clone(&slot), spent, rate: None, checkpointer: None }, Inbox { slot, spent: spent_writer })
}

impl Rig {
    pub fn new(song: &Song, rate: u32) -> Self {
        let translator = Translator::new(song);
        Self {
            player: Player::new(song, rate),
            keyboard: Keyboard::new(song, rate),
            parts: translator.parts(song),
            translator,
        }
    }
}

impl Outbox {
    /// `None` unloads the song.
    pub fn send(&mut self, mut rig: Option<Rig>) {
        self.free_spent();
        self.checkpointer = Some(rig.as_mut().map(|rig| rig.player.checkpointer()));
        self.slot.has_failed.store(false, Ordering::SeqCst);
        self.slot.is_failure_unreported.store(false, Ordering::Relaxed);
        self.slot.is_unloaded.store(rig.is_none(), Ordering::SeqCst);
        drop(self.slot.rearranged.take());
        drop(self.slot.rig.swap(rig.map(Box::new)));
    }

    /// The last rig plays on, with the clips of this song.
    pub fn rearrange(&mut self, song: Song) {
        self.free_spent();
        drop(self.slot.rearranged.swap(Some(Box::new(song))));
    }

    pub fn free_spent(&mut self) {
        while self.spent.pop().is_ok() {}
    }

    /// Whether the audio thread has reported a failure since the last call.
    pub fn take_failure(&self) -> bool {
        self.slot.is_failure_unreported.swap(false, Ordering::Relaxed)
    }

    /// Whether the song has to be sent again before it can play.
    pub fn has_failed(&self) -> bool {
        self.slot.has_failed.load(Ordering::SeqCst)
    }
}

impl Inbox {
    pub fn receive(&self) -> Option<Box<Rig>> {
        self.slot.rig.take()
    }

    /// Comes before [`receive`](Self::receive), so that the song's rig cannot still be on its way.
    pub fn receive_rearranged(&self) -> Option<Box<Song>> {
        self.slot.rearranged.take()
    }

    pub fn is_unloaded(&self) -> bool {
        self.slot.is_unloaded.load(Ordering::SeqCst)
    }

    /// Has a rig or a song freed on another thread.
    pub fn discard(&mut self, spent: Option<Box<impl Send + 'static>>) {
        if let Some(spent) = spent {
            // There is always room. Even if not, a leak would be better than a free.
            std::mem::forget(self.spent.push(spent));
        }
    }

    pub fn report_failure(&self) {
        self.slot.has_failed.store(true, Ordering::SeqCst);
        self.slot.is_failure_unreported.store(true, Ordering::Relaxed);
    }
}

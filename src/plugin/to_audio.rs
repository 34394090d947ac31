//! What the editor asks of the audio thread: the preview and live notes. Nothing here locks.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16};

use atomic_float::AtomicF64;

use super::part_choices::PartChoices;
use crate::playback::InstrumentId;

const MIDI_KEYS: usize = 128;

pub struct ToAudio {
    pub parts: PartChoices,
    previewing: AtomicBool,
    /// The playhead in ticks. The audio thread moves it while the song plays, and the editor at any time.
    playhead: AtomicF64,
    live_instrument: AtomicU16,
    /// Keys that are down now, and keys that went down since the audio thread last looked, however briefly.
    held: [AtomicBool; MIDI_KEYS],
    struck: [AtomicBool; MIDI_KEYS],
    keys_changed: AtomicBool,
}

impl Default for ToAudio {
    fn default() -> Self {
        Self {
            parts: PartChoices::default(),
            previewing: AtomicBool::new(false),
            playhead: AtomicF64::new(0.0),
            live_instrument: AtomicU16::new(0),
            held: [const { AtomicBool::new(false) }; MIDI_KEYS],
            struck: [const { AtomicBool::new(false) }; MIDI_KEYS],
            keys_changed: AtomicBool::new(false),
        }
    }
}

impl ToAudio {
    /// Plays from the playhead while the host is stopped, or pauses. The preview stops when the host starts.
    pub fn set_previewing(&self, previewing: bool) {
        self.previewing.store(previewing, Relaxed);
    }

    pub fn is_previewing(&self) -> bool {
        self.previewing.load(Relaxed)
    }

    /// Ticks since the song's start, counting on through its loops.
    pub fn playhead(&self) -> f64 {
        self.playhead.load(Relaxed)
    }

    /// Moves the playhead. While the host plays, the host's position wins.
    pub fn seek(&self, tick: f64) {
        self.playhead.store(tick.max(0.0), Relaxed);
    }

    /// Moves the playhead on from where the audio thread found it, unless the editor has moved it since.
    pub(super) fn advance_playhead(&self, from: f64, to: f64) {
        let _ = self.playhead.compare_exchange(from, to, Relaxed, Relaxed);
    }

    /// The instrument that MIDI input and auditions play. A program change sets it too.
    pub fn live_instrument(&self) -> InstrumentId {
        self.live_instrument.load(Relaxed)
    }

    pub fn set_live_instrument(&self, instrument: InstrumentId) {
        self.live_instrument.store(instrument, Relaxed);
    }

    /// Presses or releases a MIDI key of the live instrument.
    pub fn audition(&self, key: u8, down: bool) {
        let key = usize::from(key) % MIDI_KEYS;
        if self.held[key].swap(down, Relaxed) != down {
            self.struck[key].fetch_or(down, Relaxed);
            self.keys_changed.store(true, Release);
        }
    }

    /// Reports each key that has gone down (true) or come up since the last call.
    pub(super) fn take_auditions(&self, sounding: &mut u128, mut play: impl FnMut(u8, bool)) {
        if !self.keys_changed.swap(false, Acquire) {
            return;
        }
        for (key, (held, struck)) in (0..).zip(self.held.iter().zip(&self.struck)) {
            if struck.swap(false, Relaxed) {
                *sounding |= 1 << key;
                play(key, true);
                // It may be up again already. It then sounds for one block.
                self.keys_changed.store(true, Relaxed);
            } else if *sounding >> key & 1 == 1 && !held.load(Relaxed) {
                *sounding &= !(1 << key);
                play(key, false);
            }
        }
    }

    /// Releases every auditioned key and stops the preview, as when the editor closes.
    pub fn silence(&self) {
        self.set_previewing(false);
        (0..MIDI_KEYS as u8).for_each(|key| self.audition(key, false));
    }
}

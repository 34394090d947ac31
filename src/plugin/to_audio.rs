//! What the editor asks of the audio thread: the preview and live notes. Nothing here locks.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU64};

use atomic_float::AtomicF64;

use super::part_choices::PartChoices;
use crate::engine::Excerpt;
use crate::playback::{InstrumentId, MIDI_KEYS};
use crate::song::Span;

pub struct ToAudio {
    pub parts: PartChoices,
    previewing: AtomicBool,
    /// The playhead in ticks. The audio thread moves it while the song plays, and the editor at any time.
    playhead: AtomicF64,
    /// What the preview plays in place of the song: its first tick, above its length, above a bit for looping. 0 for none.
    excerpt: AtomicU64,
    /// The ticks of it that have been played.
    excerpt_playhead: AtomicF64,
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
            excerpt: AtomicU64::new(0),
            excerpt_playhead: AtomicF64::new(0.0),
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
        self.excerpt.store(0, Relaxed);
    }

    /// Previews these of the song's own ticks, whatever the arrangement, and leaves the playhead where it is.
    pub fn preview_excerpt(&self, ticks: Range<u64>, is_looped: bool) {
        self.excerpt_playhead.store(0.0, Relaxed);
        self.excerpt.store(ticks.start << 32 | (ticks.end - ticks.start) << 1 | u64::from(is_looped), Relaxed);
        self.previewing.store(true, Release);
    }

    pub fn excerpt(&self) -> Option<Excerpt> {
        let bits = self.excerpt.load(Relaxed);
        let span = Span { first: bits >> 32, ticks: u64::from(bits as u32 >> 1), ..Span::default() };
        (span.ticks > 0).then_some(Excerpt { span, is_looped: bits & 1 == 1 })
    }

    pub fn is_previewing(&self) -> bool {
        self.previewing.load(Acquire)
    }

    /// Ticks since the start of the song or its arrangement, counting on through its loops.
    pub fn playhead(&self) -> f64 {
        self.playhead.load(Relaxed)
    }

    /// Moves the playhead. While the host plays, the host's position wins.
    pub fn seek(&self, tick: f64) {
        self.playhead.store(tick.max(0.0), Relaxed);
    }

    /// The playhead, or with an excerpt the ticks that have been played of that.
    pub fn previewed_tick(&self, excerpt: Option<Excerpt>) -> f64 {
        self.playhead_of(excerpt).load(Relaxed)
    }

    /// Moves it on from where the audio thread found it, unless the editor has moved it since.
    pub(super) fn advance_preview(&self, excerpt: Option<Excerpt>, from: f64, to: f64) {
        let _ = self.playhead_of(excerpt).compare_exchange(from, to, Relaxed, Relaxed);
    }

    fn playhead_of(&self, excerpt: Option<Excerpt>) -> &AtomicF64 {
        if excerpt.is_some() { &self.excerpt_playhead } else { &self.playhead }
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

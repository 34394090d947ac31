//! What the user has chosen for `midi_in = parts`. The editor writes it, the audio thread reads it, and projects save it.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use crate::midi::Part;
use crate::playback::{InstrumentId, MAX_CHANNELS};

const NONE: u16 = u16::MAX;
const DRUMS: u16 = u16::MAX - 1;

pub struct PartChoices {
    /// For each of the song's channels.
    instruments: [AtomicU16; MAX_CHANNELS],
    takes_all: AtomicU16,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    instruments: BTreeMap<u8, InstrumentId>,
    takes_all: Option<Part>,
}

impl Default for PartChoices {
    fn default() -> Self {
        Self { instruments: [const { AtomicU16::new(NONE) }; _], takes_all: AtomicU16::new(NONE) }
    }
}

impl PartChoices {
    /// The one that replaces a channel's default.
    pub fn instrument(&self, channel: u8) -> Option<InstrumentId> {
        Some(self.instruments.get(usize::from(channel))?.load(Relaxed)).filter(|&id| id != NONE)
    }

    pub fn set_instrument(&self, channel: u8, instrument: Option<InstrumentId>) {
        if let Some(stored) = self.instruments.get(usize::from(channel)) {
            stored.store(instrument.unwrap_or(NONE), Relaxed);
        }
    }

    /// The part that every MIDI channel plays.
    pub fn takes_all(&self) -> Option<Part> {
        match self.takes_all.load(Relaxed) {
            NONE => None,
            DRUMS => Some(Part::Drums),
            channel => Some(Part::Channel(channel as u8)),
        }
    }

    pub fn set_takes_all(&self, part: Option<Part>) {
        let stored = match part {
            None => NONE,
            Some(Part::Drums) => DRUMS,
            Some(Part::Channel(channel)) => channel.into(),
        };
        self.takes_all.store(stored, Relaxed);
    }

    /// JSON, unless nothing is chosen.
    pub fn save(&self) -> Option<String> {
        let instruments = (0..MAX_CHANNELS as u8).filter_map(|channel| Some((channel, self.instrument(channel)?)));
        let saved = Saved { instruments: instruments.collect(), takes_all: self.takes_all() };
        serde_json::to_string(&saved).ok().filter(|_| saved != Saved::default())
    }

    /// `None` clears every choice.
    pub fn restore(&self, json: Option<&str>) {
        let saved: Saved = json.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        for channel in 0..MAX_CHANNELS as u8 {
            self.set_instrument(channel, saved.instruments.get(&channel).copied());
        }
        self.set_takes_all(saved.takes_all);
    }
}

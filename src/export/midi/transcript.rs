//! Runs a song's driver once, and keeps all that is needed to play any stretch of it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::export::ExportError;
use crate::midi::Timed;
use crate::playback::{ChannelEvent, Driver, Event, Events, MAX_CHANNELS};

/// These bound the time and the memory that a number of loops can ask for.
const MAX_TICKS: u64 = 50_000_000;
const MAX_EVENTS: usize = 8_000_000;

/// One for each MIDI key, and one for all else.
const SLOTS: usize = 129;

pub fn check_size(ticks: u64, events: usize) -> Result<(), ExportError> {
    let limits = "the MIDI file would pass 50 million ticks or 8 million events; play fewer loops";
    if ticks > MAX_TICKS || events > MAX_EVENTS { Err(ExportError::Refused(limits.into())) } else { Ok(()) }
}

pub struct Transcript {
    events: Vec<Timed>,
    /// From which tick each length of a tick holds, in seconds.
    tempos: Vec<(u64, f64)>,
    /// What the driver holds just before each tick at which a stretch begins.
    chases: BTreeMap<u64, Vec<Timed>>,
    tick: u64,
    track: u16,
    /// For each channel, the track that last played each slot. A chase does not say.
    tracks: Vec<[u16; SLOTS]>,
}

impl Transcript {
    /// Plays the ticks before `end`. Stretches may begin at `entries`.
    pub fn new(driver: &mut dyn Driver, entries: &BTreeSet<u64>, end: u64) -> Result<Self, ExportError> {
        let (events, tempos, chases, tracks) = (vec![], vec![], BTreeMap::new(), vec![[0; SLOTS]; MAX_CHANNELS]);
        let mut transcript = Self { events, tempos, chases, tick: 0, track: 0, tracks };
        for tick in 0..end {
            transcript.tick = tick;
            if entries.contains(&tick) {
                transcript.chase(driver);
            }
            let seconds = driver.tick(&mut transcript).seconds;
            if transcript.tempos.last().is_none_or(|last| last.1 != seconds) {
                transcript.tempos.push((tick, seconds));
            }
            check_size(end, transcript.events.len() + transcript.tempos.len())?;
        }
        Ok(transcript)
    }

    pub fn events(&self, ticks: &Range<u64>) -> &[Timed] {
        let [start, end] = [ticks.start, ticks.end].map(|tick| self.events.partition_point(|timed| timed.tick < tick));
        &self.events[start..end]
    }

    /// The first is the one in force at the stretch's start.
    pub fn tempos(&self, ticks: &Range<u64>) -> impl Iterator<Item = (u64, f64)> {
        let first = self.tempos.partition_point(|tempo| tempo.0 <= ticks.start).saturating_sub(1);
        let within = self.tempos[first..].iter().take_while(|tempo| tempo.0 < ticks.end);
        within.map(|&(tick, seconds)| (tick.max(ticks.start), seconds))
    }

    /// The controllers in force at an entry, and the notes that are held through its tick.
    pub fn held_at(&self, entry: u64) -> impl Iterator<Item = &Timed> {
        let first_events = self.events(&(entry..entry + 1));
        let chased = self.chases.get(&entry).into_iter().flatten();
        chased.filter(|held| !first_events.iter().any(|timed| timed.event.ends(held.event)))
    }

    fn chase(&mut self, driver: &dyn Driver) {
        let mut chased = Vec::new();
        driver.chase(&mut |event| {
            if let Some((channel, slot)) = slot_of(event) {
                chased.push(Timed { tick: self.tick, track: self.tracks[channel][slot], event });
            }
        });
        self.chases.insert(self.tick, chased);
    }
}

fn slot_of(event: Event) -> Option<(usize, usize)> {
    let Event::Channel(channel, event) = event else { return None };
    let slot = if let ChannelEvent::KeyOn { key, .. } = event { usize::from(key) % SLOTS } else { SLOTS - 1 };
    Some((usize::from(channel) % MAX_CHANNELS, slot))
}

impl Events for Transcript {
    fn push(&mut self, event: Event) {
        if let Some((channel, slot)) = slot_of(event) {
            self.tracks[channel][slot] = self.track;
        }
        self.events.push(Timed { tick: self.tick, track: self.track, event });
    }

    fn enter_track(&mut self, track: u16) {
        self.track = track;
    }
}

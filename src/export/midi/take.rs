//! Runs a song's driver and keeps what it plays, with the rests of its alignment put in.

use crate::export::ExportError;
use crate::midi::Timed;
use crate::music::Alignment;
use crate::playback::{ChannelEvent, Control, Driver, Event, Events};
use crate::sound::general_midi::controller::{SOSTENUTO, SUSTAIN};

/// These bound the time and the memory that a number of loops can ask for.
const MAX_TICKS: u64 = 50_000_000;
const MAX_EVENTS: usize = 8_000_000;

/// How long to wait for a key that is still down at the song's end.
const MAX_OVERHANG_TICKS: u64 = 1 << 16;

/// Its ticks count the rests. Every note in it ends.
#[derive(Default)]
pub struct Take {
    pub events: Vec<Timed>,
    /// From which tick each length of a tick holds, in seconds.
    pub tempos: Vec<(u64, f64)>,
    tick: u64,
    track: u16,
    /// The events that end what is now held, with their tracks.
    endings: Vec<(u16, u8, ChannelEvent)>,
    /// After the song's end, nothing new begins.
    is_ringing_out: bool,
}

impl Take {
    /// Plays the ticks before `end`. A song that `rings_out` may lift keys later, on a delayed track.
    pub fn record(
        driver: &mut dyn Driver,
        alignment: &Alignment,
        end: u64,
        rings_out: bool,
    ) -> Result<Self, ExportError> {
        let (mut take, mut run) = (Self::default(), alignment.run_of_tick(0.0));
        for tick in 0..end {
            take.tick = tick + run.delay;
            if run.end == Some(tick) {
                run = alignment.run_of_tick(tick as f64);
                take.rest_until(tick + run.delay, driver);
            } else {
                take.play(driver);
            }
            if end > MAX_TICKS || take.events.len() + take.tempos.len() > MAX_EVENTS {
                let limits = "the MIDI file would pass 50 million ticks or 8 million events; play fewer loops";
                return Err(ExportError::Refused(limits.into()));
            }
        }
        take.tick = end + run.delay;
        if rings_out {
            take.ring_out(driver);
        }
        take.release();
        Ok(take)
    }

    fn play(&mut self, driver: &mut dyn Driver) {
        let seconds = driver.tick(self).seconds;
        if self.tempos.last().is_none_or(|last| last.1 != seconds) {
            self.tempos.push((self.tick, seconds));
        }
    }

    /// What is held through a rest is struck again after it, once the tick there has ended all that it ends.
    fn rest_until(&mut self, tick: u64, driver: &mut dyn Driver) {
        let held = self.release();
        self.tick = tick;
        self.play(driver);
        let mut chased = Vec::new();
        driver.chase(&mut |event| chased.push(event));
        for event in chased {
            let Event::Channel(channel, event) = event else { continue };
            let is_its_end = |each: &&(u16, u8, ChannelEvent)| (each.1, Some(each.2)) == (channel, ending_of(event));
            if let Some(&(track, ..)) =
                held.iter().find(is_its_end).filter(|_| !self.endings.iter().any(|each| is_its_end(&each)))
            {
                self.track = track;
                self.push(Event::Channel(channel, event));
            }
        }
    }

    fn ring_out(&mut self, driver: &mut dyn Driver) {
        self.is_ringing_out = true;
        let last = self.tick + MAX_OVERHANG_TICKS;
        driver.tick(self);
        while self.tick < last && self.endings.iter().any(|each| matches!(each.2, ChannelEvent::KeyOff { .. })) {
            self.tick += 1;
            driver.tick(self);
        }
    }

    /// Ends every note and lifts the pedals. Returns what that took.
    fn release(&mut self) -> Vec<(u16, u8, ChannelEvent)> {
        let endings = std::mem::take(&mut self.endings);
        let timed = |&(track, channel, event)| Timed { tick: self.tick, track, event: Event::Channel(channel, event) };
        self.events.extend(endings.iter().map(timed));
        endings
    }

    /// Takes the oldest such ending off the list, and says whether there was one.
    fn settle(&mut self, channel: u8, ending: ChannelEvent) -> bool {
        let place = self.endings.iter().position(|each| (each.1, each.2) == (channel, ending));
        place.map(|place| self.endings.remove(place)).is_some()
    }
}

/// The event that undoes one which begins a note or presses a pedal.
fn ending_of(event: ChannelEvent) -> Option<ChannelEvent> {
    match event {
        ChannelEvent::NoteOn { .. } => Some(ChannelEvent::NoteOff),
        ChannelEvent::KeyOn { key, .. } => Some(key_off(key)),
        ChannelEvent::Control(Control::Controller { number: number @ (SUSTAIN | SOSTENUTO), value: 1.. }) => {
            Some(ChannelEvent::Control(Control::Controller { number, value: 0 }))
        }
        _ => None,
    }
}

/// With MIDI's default velocity.
fn key_off(key: u8) -> ChannelEvent {
    ChannelEvent::KeyOff { key, velocity: 64 }
}

impl Events for Take {
    fn push(&mut self, event: Event) {
        if let Event::Channel(channel, event) = event {
            let is_wanted = match (event, ending_of(event)) {
                (ChannelEvent::KeyOff { key, .. }, _) => self.settle(channel, key_off(key)),
                (ChannelEvent::Control(_), ending) => {
                    self.settle(channel, ending.unwrap_or(event));
                    true
                }
                _ if self.is_ringing_out => false,
                (ChannelEvent::NoteOn { .. } | ChannelEvent::NoteOff, _) => {
                    self.settle(channel, ChannelEvent::NoteOff);
                    true
                }
                _ => true,
            };
            if !is_wanted {
                return;
            }
            self.endings.extend(ending_of(event).map(|ending| (self.track, channel, ending)));
        }
        self.events.push(Timed { tick: self.tick, track: self.track, event });
    }

    fn enter_track(&mut self, track: u16) {
        self.track = track;
    }
}

//! What a song plays along a course: its clips laid end to end, with the rests of its alignment put in.

use std::ops::Range;

use super::transcript::{Transcript, check_size};
use crate::engine::{Course, Shifts};
use crate::export::ExportError;
use crate::midi::Timed;
use crate::playback::{ChannelEvent, Control, Driver, Event, EventTreater, Events};
use crate::song::{Effect, Song};
use crate::sound::general_midi::controller::{SOSTENUTO, SUSTAIN};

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

/// Ticks of the song, and the take's tick on which they begin.
struct Stretch {
    ticks: Range<u64>,
    place: u64,
    effect: Effect,
}

impl Take {
    /// Plays the places before `end`. A song that rings out may lift keys later, on a delayed track.
    pub fn new(song: &Song, subsong: usize, course: &Course, end: u64, shifts: &Shifts) -> Result<Self, ExportError> {
        check_size(end, 0)?;
        let entries = stretches(course, end).map(|stretch| stretch.ticks.start).collect();
        let last = stretches(course, end).map(|stretch| stretch.ticks.end).max().unwrap_or(0);
        let mut driver = song.format().driver(subsong);
        let transcript = Transcript::new(driver.as_mut(), &entries, last)?;

        let timeline = course.sequence.timeline;
        // As in the audio, an arrangement rests at the song's usual tempo.
        let rest_tempo = course.sequence.is_arranged().then_some(timeline.tick_seconds);
        let (mut take, mut treater) = (Self::default(), EventTreater::default());
        take.set_tempo(0, rest_tempo.unwrap_or(timeline.tempo_map[0].tick_seconds));
        for (index, Stretch { ticks, place, effect }) in stretches(course, end).enumerate() {
            take.release();
            treater.treatment = shifts.treatment(song, effect);
            let moved = |tick: u64| place + (tick - ticks.start);
            transcript.tempos(&ticks).for_each(|(tick, seconds)| take.set_tempo(moved(tick), seconds));
            let held = transcript.held_at(ticks.start).filter(|_| index > 0 || ticks.start > 0);
            for timed in held.chain(transcript.events(&ticks)) {
                (take.tick, take.track) = (moved(timed.tick), timed.track);
                treater.treat(timed.event).into_iter().for_each(|event| take.push(event));
            }
            take.tick = moved(ticks.end);
            if let Some(seconds) = rest_tempo.filter(|_| take.tick < end) {
                take.set_tempo(take.tick, seconds);
            }
            check_size(end, take.events.len() + take.tempos.len())?;
        }
        if course.rings_out() {
            take.ring_out(driver.as_mut());
        }
        take.release();
        Ok(take)
    }

    fn set_tempo(&mut self, tick: u64, seconds: f64) {
        self.tempos.pop_if(|last| last.0 == tick);
        if self.tempos.last().is_none_or(|last| last.1 != seconds) {
            self.tempos.push((tick, seconds));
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

    /// Ends every note and lifts the pedals.
    fn release(&mut self) {
        let timed = |(track, channel, event)| Timed { tick: self.tick, track, event: Event::Channel(channel, event) };
        self.events.extend(self.endings.drain(..).map(timed));
    }

    /// Takes the oldest such ending off the list, and says whether there was one.
    fn settle(&mut self, channel: u8, ending: ChannelEvent) -> bool {
        let place = self.endings.iter().position(|each| (each.1, each.2) == (channel, ending));
        place.map(|place| self.endings.remove(place)).is_some()
    }
}

fn stretches(course: &Course, end: u64) -> impl Iterator<Item = Stretch> {
    let stretches = course.segments().map(move |segment| {
        let exit = segment.exit.unwrap_or(f64::MAX).min(end as f64 + segment.lead);
        let place = (segment.entry - segment.lead) as u64;
        Stretch { ticks: segment.entry as u64..exit as u64, place, effect: segment.effect }
    });
    stretches.take_while(|stretch| !stretch.ticks.is_empty())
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

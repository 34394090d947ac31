//! Turns the drivers' common event stream into MIDI messages, for the file export and the plugin's MIDI out,
//! and says what such messages stand for when they come back in.

mod keyboard;
mod line;
mod message;
mod notation;
mod parts;
mod plan;
mod survey;
#[cfg(test)]
mod tests;

use keyboard::Keys;
use line::Line;
pub use message::{Address, Body, Message};
pub use notation::notate;
pub use parts::{Part, Parts, Program};
use plan::Plan;
pub use plan::{BARE_SOUND, Layout};
use survey::Survey;

use crate::input::Rules;
use crate::playback::{ChannelEvent, Event, Metadata, Note, Source, StemMap, Transpose};
use crate::song::Song;

/// Receives messages.
pub type Out<'a> = &'a mut dyn FnMut(Message);

/// An event of a file, with its tick and the original track that it comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timed {
    pub tick: u64,
    pub track: u16,
    pub event: Event,
}

/// Translates one song's events. Only making one allocates; the rest is real-time safe.
///
/// Every note-on that it sends gets exactly one note-off, by [`release`](Self::release) at the latest.
pub struct Translator {
    plan: Plan,
    /// One for each of the song's channels.
    lines: Vec<Line>,
    keys: Keys,
    transpose: Transpose,
    /// The one stem whose notes are sent.
    solo: Option<(usize, StemMap)>,
    /// The line that last struck a note. While all share a MIDI channel, it has the controllers.
    leader: usize,
}

impl Translator {
    /// The plugin's. Runs the driver through a pass of each subsong, to learn which channels it uses and how far they bend.
    pub fn new(song: &Song) -> Self {
        let unshifted = Transpose::default();
        let mut survey = Survey::new(song.metadata(), &unshifted);
        for (subsong, timeline) in song.timelines().iter().enumerate() {
            // So that an edit of a sound moves no part to another MIDI channel.
            let mut driver = song.own_format().driver(subsong);
            for _ in 0..timeline.ticks {
                driver.tick(&mut |event| survey.record(event));
            }
        }
        let layout = Layout { names_sounds: song.sources().guesses.rules > Rules::V1, ..Layout::ONE_PORT };
        Self::with_plan(Plan::new(song.metadata(), survey.usages, layout, &[]))
    }

    /// For just these events, shifted by `transpose`. They get the plugin's MIDI channels where that is possible, so
    /// that a file plays back on the right parts.
    pub fn for_file(song: &Song, events: &[Timed], layout: Layout, transpose: &Transpose) -> Self {
        let seats = || Self::new(song).plan.routes.iter().map(|route| route.own.map(|own| own.channel)).collect();
        Self::for_events(song.metadata(), events, layout, transpose, song.midi_seats(seats))
    }

    fn for_events(
        metadata: &Metadata,
        events: &[Timed],
        layout: Layout,
        transpose: &Transpose,
        seats: &[Option<u8>],
    ) -> Self {
        let mut survey = Survey::new(metadata, transpose);
        events.iter().for_each(|timed| survey.record(timed.event));
        Self { transpose: *transpose, ..Self::with_plan(Plan::new(metadata, survey.usages, layout, seats)) }
    }

    /// What its messages stand for. This allocates.
    pub fn parts(&self, song: &Song) -> Parts {
        Parts::new(song, &self.plan)
    }

    fn with_plan(plan: Plan) -> Self {
        let lines = (0..).zip(&plan.routes).map(|(channel, _)| Line::new(channel)).collect();
        Self { plan, lines, keys: Keys::default(), transpose: Transpose::default(), solo: None, leader: 0 }
    }

    pub fn translate(&mut self, event: Event, out: Out) {
        let Event::Channel(channel, event) = event else { return };
        let Some(event) = self.filter(channel, event) else { return };
        if self.plan.is_merged && matches!(event, ChannelEvent::NoteOn { .. }) {
            let last = std::mem::replace(&mut self.leader, channel.into());
            if let Ok([last, next]) = self.lines.get_disjoint_mut([last, channel.into()]) {
                next.take_over_from(last);
            }
        }
        let Some(line) = self.lines.get_mut(usize::from(channel)) else { return };
        let (plan, transpose) = (&self.plan, &self.transpose);
        match event {
            ChannelEvent::NoteOn { pitch, level, instrument } => {
                line.start(Note { pitch, level, instrument }, plan, transpose, out);
            }
            ChannelEvent::NoteOff => line.stop(out),
            ChannelEvent::Pitch(pitch) => line.set_pitch(pitch, out),
            ChannelEvent::Level(level) => line.set_level(level, out),
            ChannelEvent::Pan(pan) => line.set_pan(pan, out),
            ChannelEvent::KeyOn { key, velocity, instrument } => {
                self.keys.press(Source { channel, instrument }, key, velocity, plan, transpose, out);
            }
            ChannelEvent::KeyOff { key, velocity } => self.keys.lift(channel, key, velocity, out),
            ChannelEvent::Control(control) => self.keys.control(channel, control, plan, out),
        }
    }

    /// What is left of an event while one stem is sent alone.
    fn filter(&self, channel: u8, event: ChannelEvent) -> Option<ChannelEvent> {
        let Some((stem, map)) = &self.solo else { return Some(event) };
        let is_sent = |&instrument: &u16| map.stem(Source { channel, instrument }) == *stem;
        match event {
            ChannelEvent::NoteOn { instrument, .. } if !is_sent(&instrument) => Some(ChannelEvent::NoteOff),
            ChannelEvent::KeyOn { instrument, .. } => is_sent(&instrument).then_some(event),
            ChannelEvent::Control(_) => {
                self.plan.routes.get(usize::from(channel))?.usage.notes.keys().any(is_sent).then_some(event)
            }
            _ => Some(event),
        }
    }

    /// Sends one stem alone, or all again. If `is_merged`, that stem goes to channel 1. Release the notes first.
    pub fn set_solo(&mut self, solo: Option<(usize, &StemMap)>, is_merged: bool) {
        self.solo = solo.map(|(stem, map)| (stem, map.clone()));
        self.plan.is_merged = is_merged && solo.is_some();
    }

    /// Ends every note and lifts the pedals. What follows is sent as if to a new listener.
    pub fn release(&mut self, out: Out) {
        self.lines.iter_mut().for_each(|line| line.release(out));
        self.keys.release(out);
    }

    /// Held notes whose shift changes are struck again on their new keys.
    pub fn set_transpose(&mut self, transpose: &Transpose, out: Out) {
        if self.transpose != *transpose {
            self.transpose = *transpose;
            self.lines.iter_mut().for_each(|line| line.transpose(&self.plan, transpose, out));
            self.keys.transpose(transpose, out);
        }
    }

    /// Ends one line's note. Its next is sent as if to a new listener.
    pub fn release_line(&mut self, channel: u8, out: Out) {
        if let Some(line) = self.lines.get_mut(usize::from(channel)) {
            line.restart(out);
        }
    }
}

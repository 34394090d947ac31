//! Turns the state of a monophonic channel into events.

use super::{ChannelEvent, Event, Events, InstrumentId};

/// What a line is sounding, in the units of [`ChannelEvent::NoteOn`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub pitch: f32,
    pub level: f32,
    pub instrument: InstrumentId,
}

/// Remembers what was last reported of one line, so that only changes are sent and the state can be chased.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reporter {
    note: Option<Note>,
    pan: f32,
}

impl Reporter {
    /// Reports a key-on or a sample start.
    pub fn start(&mut self, channel: u8, note: Note, events: &mut dyn Events) {
        self.note = Some(note);
        events.push(Event::Channel(channel, note_on(note)));
    }

    /// Reports what has changed about the held note, if there is one.
    pub fn update(&mut self, channel: u8, pitch: f32, level: f32, events: &mut dyn Events) {
        let Some(note) = &mut self.note else { return };
        if std::mem::replace(&mut note.pitch, pitch) != pitch {
            events.push(Event::Channel(channel, ChannelEvent::Pitch(pitch)));
        }
        if std::mem::replace(&mut note.level, level) != level {
            events.push(Event::Channel(channel, ChannelEvent::Level(level)));
        }
    }

    pub fn stop(&mut self, channel: u8, events: &mut dyn Events) {
        if self.note.take().is_some() {
            events.push(Event::Channel(channel, ChannelEvent::NoteOff));
        }
    }

    pub fn set_pan(&mut self, channel: u8, pan: f32, events: &mut dyn Events) {
        if std::mem::replace(&mut self.pan, pan) != pan {
            events.push(Event::Channel(channel, ChannelEvent::Pan(pan)));
        }
    }

    pub fn note(&self) -> Option<Note> {
        self.note
    }

    pub fn chase(&self, channel: u8, events: &mut dyn Events) {
        events.push(Event::Channel(channel, ChannelEvent::Pan(self.pan)));
        if let Some(note) = self.note {
            events.push(Event::Channel(channel, note_on(note)));
        }
    }
}

fn note_on(Note { pitch, level, instrument }: Note) -> ChannelEvent {
    ChannelEvent::NoteOn { pitch, level, instrument }
}

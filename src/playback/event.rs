//! The one stream of events in which every driver reports what it plays.

use super::InstrumentId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Something happened on this entry of [`Metadata::channels`](super::Metadata::channels).
    Channel(u8, ChannelEvent),
    /// This entry of [`Metadata::sections`](super::Metadata::sections) begins.
    Section(u16),
    Metre {
        numerator: u8,
        denominator: u8,
    },
}

/// A channel is either a line, which plays one note at a time and bends it freely, or a polyphonic MIDI keyboard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChannelEvent {
    /// A line starts a note, replacing the last. `pitch` is a fractional MIDI key (69 is 440 Hz), before the
    /// instrument's [`pitch_offset`](super::Instrument::pitch_offset); `level` is linear amplitude from 0 to 1.
    NoteOn {
        pitch: f32,
        level: f32,
        instrument: InstrumentId,
    },
    NoteOff,
    Pitch(f32),
    Level(f32),
    /// From -1 (left) to 1 (right).
    Pan(f32),

    /// A keyboard's key goes down. The same key may be down more than once; each gets its own `KeyOff`.
    KeyOn {
        key: u8,
        velocity: u8,
        instrument: InstrumentId,
    },
    KeyOff {
        key: u8,
        velocity: u8,
    },
    Control(Control),
}

impl Event {
    /// Whether this ends the note that `start` began.
    pub fn ends(self, start: Self) -> bool {
        use ChannelEvent::{KeyOff, KeyOn, NoteOff, NoteOn};
        match (self, start) {
            (Self::Channel(channel, NoteOn { .. } | NoteOff), Self::Channel(held_on, NoteOn { .. })) => {
                channel == held_on
            }
            (Self::Channel(channel, KeyOff { key, .. }), Self::Channel(held_on, KeyOn { key: held, .. })) => {
                (channel, key) == (held_on, held)
            }
            _ => false,
        }
    }
}

/// A MIDI channel message other than a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Controller {
        number: u8,
        value: u8,
    },
    Program(u8),
    /// 14 bits, centred on 8192.
    Bend(u16),
    ChannelPressure(u8),
    KeyPressure {
        key: u8,
        pressure: u8,
    },
}

/// Receives events. Any `FnMut(Event)` will do.
pub trait Events {
    fn push(&mut self, event: Event);

    /// The channel events that follow come from this entry of [`Metadata::tracks`](super::Metadata::tracks). Only a
    /// [`Format::driver`](super::Format::driver) has to say so, and only as it ticks.
    fn enter_track(&mut self, _track: u16) {}
}

impl<F: FnMut(Event)> Events for F {
    fn push(&mut self, event: Event) {
        self(event);
    }
}

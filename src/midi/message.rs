//! A MIDI channel message, with where it comes from and where it goes.

use super::Out;
use crate::playback::Control;
use crate::sound::general_midi::controller::{DATA_ENTRY, DATA_ENTRY_FINE, NO_PARAMETER, RPN, RPN_FINE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    /// The song's channel.
    pub source: u8,
    pub port: u8,
    /// From 0 to 15.
    pub channel: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    /// The velocity is never 0.
    NoteOn {
        key: u8,
        velocity: u8,
    },
    NoteOff {
        key: u8,
        velocity: u8,
    },
    Control(Control),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub address: Address,
    pub body: Body,
}

impl Message {
    /// As on the wire. Program changes and channel pressure have two bytes, and are padded with 0.
    pub fn bytes(self) -> [u8; 3] {
        let (status, first, second) = match self.body {
            Body::NoteOff { key, velocity } => (0x80, key, velocity),
            Body::NoteOn { key, velocity } => (0x90, key, velocity),
            Body::Control(Control::KeyPressure { key, pressure }) => (0xA0, key, pressure),
            Body::Control(Control::Controller { number, value }) => (0xB0, number, value),
            Body::Control(Control::Program(program)) => (0xC0, program, 0),
            Body::Control(Control::ChannelPressure(pressure)) => (0xD0, pressure, 0),
            Body::Control(Control::Bend(bend)) => (0xE0, bend as u8, (bend >> 7) as u8),
        };
        [status | self.address.channel, first & 0x7F, second & 0x7F]
    }
}

impl Address {
    pub(super) fn note_on(self, key: u8, velocity: u8, out: Out) {
        out(Message { address: self, body: Body::NoteOn { key, velocity: velocity.max(1) } });
    }

    /// Without a velocity, the note-off has MIDI's default.
    pub(super) fn note_off(self, key: u8, velocity: Option<u8>, out: Out) {
        out(Message { address: self, body: Body::NoteOff { key, velocity: velocity.unwrap_or(64) } });
    }

    pub(super) fn control(self, control: Control, out: Out) {
        out(Message { address: self, body: Body::Control(control) });
    }

    pub(super) fn controller(self, number: u8, value: u8, out: Out) {
        self.control(Control::Controller { number, value }, out);
    }

    /// Sets a registered parameter, and leaves none selected.
    pub(super) fn parameter(self, parameter: u8, [coarse, fine]: [u8; 2], out: Out) {
        let select = |coarse, fine| [(RPN, coarse), (RPN_FINE, fine)];
        let steps =
            [select(0, parameter), [(DATA_ENTRY, coarse), (DATA_ENTRY_FINE, fine)], select(NO_PARAMETER, NO_PARAMETER)];
        steps.into_iter().flatten().for_each(|(number, value)| self.controller(number, value, out));
    }
}

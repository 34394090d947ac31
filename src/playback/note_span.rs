//! A note with its beginning and its end, as gathered from events.

use super::InstrumentId;

/// A note of the first pass, from its first tick to the one that ends it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NoteSpan {
    pub start: u32,
    pub end: u32,
    /// The MIDI key, with its fraction, at which the note begins.
    pub pitch: f32,
    pub instrument: InstrumentId,
    pub channel: u8,
    /// The loudest that it gets, from 0 to 255, as linear amplitude.
    pub level: u8,
}

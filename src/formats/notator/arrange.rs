//! The arrange list, which places patterns on four parallel chains.
//!
//! It is stored as a track in which each entry is a record of kind 3 and three continuations:
//!
//! ```text
//! byte 0       pattern; 0 stops the chain
//! bytes 1-3    song position
//! byte 4       bits 7-1: transposition + 63
//! byte 5       chain
//! bytes 7-9    the pattern position at which the entry starts
//! byte 6       bit 0: track 8 is muted; bit 1: track 16
//! byte 10, 11  bits 0-6: tracks 9-15, tracks 1-7 are muted
//! bytes 12-20  name, seven bits a character
//! ```

use super::text;
use super::track::Record;

/// The pattern that holds the template for new tracks. In the arrange list it means "stop".
pub const STOP: u8 = 0;

#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub pattern: u8,
    pub tick: i64,
    pub transpose: i8,
    pub chain: u8,
    /// Negative for an upbeat.
    pub pattern_tick: i64,
    /// Bit n is track n + 1.
    pub mutes: u16,
    pub name: String,
}

/// The entries in time order.
pub fn entries(records: &[Record]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = records.chunk_by(|_, next| next.is_continuation()).filter_map(entry).collect();
    entries.sort_by_key(|entry| entry.tick);
    entries
}

fn entry(records: &[Record]) -> Option<Entry> {
    const ENTRY: u8 = 3;
    let &[head, start, Record(name), Record(name_end)] = records.first_chunk()?;
    let (pattern, transpose) = head.data();
    let [mutes_8_and_16, .., mutes_from_9, mutes_from_1] = start.0.map(u16::from);
    let name: Vec<u8> = name.iter().chain(&name_end[..3]).map(|byte| byte & 0x7F).collect();
    (head.kind() == ENTRY && !head.is_continuation()).then(|| Entry {
        pattern,
        tick: head.tick().into(),
        transpose: transpose.cast_signed() - 63,
        chain: head.channel(),
        pattern_tick: start.tick().into(),
        mutes: mutes_from_1 & 0x7F
            | (mutes_8_and_16 & 1) << 7
            | (mutes_from_9 & 0x7F) << 8
            | (mutes_8_and_16 & 2) << 14,
        name: text::name(&name),
    })
}

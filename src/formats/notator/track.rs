//! A track: a 44-byte header, then 6-byte records up to an end mark.
//!
//! ```text
//! byte 0     bit 7: continues the record before; bits 6-0: data 1
//! byte 1     bits 7-4: kind
//! bytes 1-3  low 20 bits: position
//! byte 4     bits 7-1: data 2
//! byte 5     bits 3-0: the event's own MIDI channel
//! ```

use std::ops::RangeInclusive;

use super::text;
use crate::playback::Control;
use crate::sound::general_midi::{CHANNELS, PORTS};

pub const HEADER_BYTES: usize = 44;
pub const RECORD_BYTES: usize = 6;

/// The position of bar 1, at either resolution. Earlier positions are upbeats.
const ORIGIN: i32 = 7680;

/// What MIDI takes a note-off's velocity to be when none is given.
pub const DEFAULT_RELEASE_VELOCITY: u8 = 64;

/// The score editor writes rests and the like as notes on these keys.
const SILENT_KEYS: [u8; 2] = [0, 127];

#[derive(Clone, Copy)]
pub struct Record(pub [u8; RECORD_BYTES]);

impl Record {
    pub fn is_end(self) -> bool {
        matches!(self.0, [0x7F, 0xFF, 0xFF, 0xFF, ..] | [0x00, 0x0F, 0xFF, 0xFF, ..])
    }

    pub fn is_continuation(self) -> bool {
        self.0[0] & 0x80 != 0
    }

    pub fn kind(self) -> u8 {
        self.0[1] >> 4
    }

    pub fn tick(self) -> i32 {
        i32::from_be_bytes([0, self.0[1] & 0x0F, self.0[2], self.0[3]]) - ORIGIN
    }

    pub fn data(self) -> (u8, u8) {
        (self.0[0] & 0x7F, self.0[4] >> 1)
    }

    pub fn channel(self) -> u8 {
        self.0[5] & 0x0F
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    NoteOn {
        key: u8,
        velocity: u8,
    },
    NoteOff {
        key: u8,
        velocity: u8,
    },
    Control(Control),
    Tempo {
        bpm: u8,
    },
    Metre {
        numerator: u8,
    },
    /// Mutes or unmutes a track, counted from 0, of the same pattern.
    Mute {
        track: u8,
        muted: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct TrackEvent {
    pub tick: i32,
    pub own_channel: u8,
    pub message: Message,
}

/// Counts of the events whose meaning is unknown, or known only in part.
#[derive(Clone, Copy, Default)]
pub struct Undecoded {
    pub system_exclusive: usize,
    pub unknown: usize,
    pub doubtful_tempos: usize,
    pub metres: usize,
}

pub struct Track {
    pub name: String,
    pub muted: bool,
    /// The MIDI output, from 0 for A.
    pub port: u8,
    /// Without one, each event plays on its own.
    channel: Option<u8>,
    pub transpose: i8,
    pub velocity_offset: i8,
    pub keys: RangeInclusive<u8>,
    pub delay: i16,
    /// 0 for a track that does not loop.
    pub loop_quarters: u16,
    /// In time order. Notator has already applied quantising and groove to the positions.
    pub events: Vec<TrackEvent>,
}

impl Track {
    pub fn new(header: &[u8; HEADER_BYTES], records: &[Record], undecoded: &mut Undecoded) -> Self {
        let mut events = Vec::new();
        for group in records.chunk_by(|_, next| next.is_continuation()) {
            let record = group[0];
            // Bits 1 to 7 of the filter stand for the MIDI kinds 9 to 15; note-offs go with the notes. Unverified.
            let is_filtered = record.kind() >= 8 && header[1] >> (record.kind().max(9) - 8) & 1 == 1;
            if !record.is_continuation() && !is_filtered {
                let event = |message| TrackEvent { tick: record.tick(), own_channel: record.channel(), message };
                events.extend(decode(record, group.len() > 1, undecoded).map(event));
            }
        }
        events.sort_by_key(|event| event.tick);
        Self {
            name: text::name(&header[22..30]),
            muted: header[0] == 1,
            port: (header[3] >> 5).min(PORTS as u8 - 1),
            channel: (header[3] & 0x1F).checked_sub(1).filter(|&channel| channel < 16),
            transpose: header[5].cast_signed(),
            velocity_offset: header[6].cast_signed(),
            keys: header[9]..=if header[10] == 0 { 127 } else { header[10] },
            delay: i16::from_be_bytes([header[16], header[17]]),
            loop_quarters: u16::from_be_bytes([header[18], header[19]]),
            events,
        }
    }

    /// Counted on through the ports: B1 is 16.
    pub fn channel_of(&self, event: &TrackEvent) -> u8 {
        self.port * CHANNELS as u8 + self.channel.unwrap_or(event.own_channel)
    }

    pub fn notes(&self) -> impl Iterator<Item = &TrackEvent> {
        self.events.iter().filter(|event| matches!(event.message, Message::NoteOn { .. }))
    }
}

fn decode(record: Record, is_continued: bool, undecoded: &mut Undecoded) -> Option<Message> {
    const LOOP_MARK: u8 = 4;
    const PSEUDO_EVENT: u8 = 7;
    let (first, second) = record.data();
    Some(match record.kind() {
        0x8 | 0x9 if SILENT_KEYS.contains(&first) => return None,
        0x8 => Message::NoteOff { key: first, velocity: second },
        0x9 if second == 0 => Message::NoteOff { key: first, velocity: DEFAULT_RELEASE_VELOCITY },
        0x9 => Message::NoteOn { key: first, velocity: second },
        0xA => Message::Control(Control::KeyPressure { key: first, pressure: second }),
        0xB => Message::Control(Control::Controller { number: first, value: second }),
        0xC => Message::Control(Control::Program(first)),
        0xD => Message::Control(Control::ChannelPressure(first)),
        0xE => Message::Control(Control::Bend(u16::from(first) | u16::from(second) << 7)),
        0xF => return skip(&mut undecoded.system_exclusive),
        PSEUDO_EVENT => return decode_pseudo_event(record, is_continued, undecoded),
        // The header's loop length says the same.
        LOOP_MARK => return None,
        _ => return skip(&mut undecoded.unknown),
    })
}

/// What Notator lists as `P_USER`: data 1 is the event's number, data 2 its value.
fn decode_pseudo_event(record: Record, is_continued: bool, undecoded: &mut Undecoded) -> Option<Message> {
    match record.data() {
        (1, bpm) => {
            // Seven bits reach 127 BPM. Where the rest of a faster or fractional tempo goes is unknown.
            undecoded.doubtful_tempos += usize::from(bpm == 0 || is_continued || record.channel() != 0);
            (bpm > 0).then_some(Message::Tempo { bpm })
        }
        (number @ (3 | 4), track @ 1..=16) => Some(Message::Mute { track: track - 1, muted: number == 3 }),
        (55, numerator @ 1..) => {
            undecoded.metres += 1;
            Some(Message::Metre { numerator })
        }
        // Text and symbols of the score.
        (59 | 60 | 65 | 67 | 70..=72 | 75, _) => None,
        _ => skip(&mut undecoded.unknown),
    }
}

fn skip(count: &mut usize) -> Option<Message> {
    *count += 1;
    None
}

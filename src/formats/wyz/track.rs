//! The byte code of a track.
//!
//! ```text
//! 00          end of the track                LL000001    rest for 1 << L rows
//! 3F i [m]    instrument i                    LLNNNNNN    note N (2 is C2) for 1 << L rows
//! BF [e]      envelope mode                   LL111110    dot: carry on for half of 1 << L rows
//! 7F LLxxxxxx effect x for 1 << L rows        LL000000    carry on for 1 << L rows
//! ```

pub const END: u8 = 0x00;
pub const INSTRUMENT: u8 = 0x3f;
pub const EFFECT: u8 = 0x7f;
pub const ENVELOPE: u8 = 0xbf;
pub const REST: u8 = 1;
pub const LOWEST_NOTE: u8 = 2;
pub const HIGHEST_NOTE: u8 = 61;
pub const DOT: u8 = 62;

/// The whole of a track that has nothing to play: a rest of 8 rows.
pub const UNUSED_TRACK: u8 = 0xc1;

/// Bits of an instrument command's second operand, above the five of its signed volume offset.
pub const FASTER: u8 = 0x20;
pub const SLOWER: u8 = 0x40;

/// The generations of the player, which differ in operands and in small matters of sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// Before 3.6: as `V1`, but the header holds each channel's first instrument.
    Early,
    /// Player 3.7a.
    V1,
    /// Player 4.7a.
    V2,
    /// Players 4.7c and 4.7d.
    V3,
}

/// How a note plays the chip's envelope as a waveform: bit 0 keep the tone, bits 2-1 ratio, bits 4-3 shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EnvelopeMode(pub u8);

impl EnvelopeMode {
    pub const BITS: u8 = 0x1f;

    /// All that the first players could do: a rising sawtooth, three octaves up the note table.
    pub const FIRST: Self = Self::new(false, 2, 2);

    pub const fn new(keeps_tone: bool, ratio: u8, shape: u8) -> Self {
        Self(keeps_tone as u8 | (ratio & 3) << 1 | (shape & 3) << 3)
    }

    pub fn keeps_tone(self, version: Version) -> bool {
        version == Version::V3 && self.0 & 1 == 1
    }

    pub fn ratio(self) -> u8 {
        self.0 >> 1 & 3
    }

    /// The value for the chip's shape register.
    pub fn shape(self) -> u8 {
        8 + 2 * (self.0 >> 3 & 3)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Instrument { number: u8, volume_offset: i8, tempo_change: i8 },
    Envelope(EnvelopeMode),
    Effect(u8),
    Note(u8),
    Rest,
    CarryOn,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub command: Command,
    pub rows: u8,
    pub size: usize,
}

impl Entry {
    /// The entry at the start of `bytes`; none if it is cut short.
    pub fn read(bytes: &[u8], version: Version) -> Option<Self> {
        let entry = |command, rows, size| Some(Self { command, rows, size });
        let (&code, operands) = bytes.split_first()?;
        let rows = |byte: u8| 1_u8 << (byte >> 6);
        match (code, operands) {
            (END, _) => entry(Command::End, 0, 1),
            (INSTRUMENT, &[number, modifiers, ..]) if version == Version::V3 => {
                let tempo_change = i8::from(modifiers & SLOWER != 0) - i8::from(modifiers & FASTER != 0);
                entry(Command::Instrument { number, volume_offset: (modifiers << 3) as i8 >> 3, tempo_change }, 0, 3)
            }
            (INSTRUMENT, &[number, ..]) if version < Version::V3 => {
                entry(Command::Instrument { number, volume_offset: 0, tempo_change: 0 }, 0, 2)
            }
            (ENVELOPE, _) if version <= Version::V1 => entry(Command::Envelope(EnvelopeMode::FIRST), 0, 1),
            (ENVELOPE, &[mode, ..]) => entry(Command::Envelope(EnvelopeMode(mode)), 0, 2),
            (EFFECT, &[effect, ..]) => entry(Command::Effect(effect & 0x3f), rows(effect), 2),
            (INSTRUMENT | ENVELOPE | EFFECT, _) => None,
            _ => match code & 0x3f {
                0 => entry(Command::CarryOn, rows(code), 1),
                REST => entry(Command::Rest, rows(code), 1),
                // Half of one row wraps round to 128 in the player.
                DOT => entry(Command::CarryOn, rows(code).rotate_right(1), 1),
                note => entry(Command::Note(note), rows(code), 1),
            },
        }
    }
}

/// The entries of `bytes` up to and including the first end.
pub fn entries(mut bytes: &[u8], version: Version) -> impl Iterator<Item = Entry> {
    std::iter::from_fn(move || {
        let entry = Entry::read(bytes, version)?;
        bytes = if entry.command == Command::End { &[] } else { &bytes[entry.size..] };
        Some(entry)
    })
}

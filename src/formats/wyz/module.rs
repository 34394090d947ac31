//! A module (`.mus`): a header, the tone tracks, the effect track, and a closing zero.
//!
//! ```text
//! byte    early           v1          v2          v3
//! 0       frames a row    the same    the same    the same; bit 7 shortens every other row
//! 1       instrument A    bit 0 loop  bit 0 loop  bit 0 loop, bits 3-1 effect channel, bits 6-4 tone tracks
//! 2, 3    B and C         01 01       00 00       00 00
//! 4...                                            a word per track: the offset to which it loops
//! ```

use super::track::{self, Command, Entry, UNUSED_TRACK, Version};
use crate::sound::psg::CHANNELS;

pub const MAX_TONE_TRACKS: usize = 8;
pub const HEADER_BYTES: usize = 4;

#[derive(Clone, Debug)]
pub struct Track<Bytes> {
    /// With the byte that ends it.
    pub bytes: Bytes,
    pub loop_offset: usize,
    pub rows: u64,
    /// Rows before the loop offset.
    pub intro_rows: u64,
}

impl<'a> Track<&'a [u8]> {
    /// None unless the track ends, and its loop offset lands on an entry.
    fn parse(bytes: &'a [u8], loop_offset: usize, version: Version) -> Option<Self> {
        let (mut offset, mut rows, mut intro_rows) = (0, 0, None);
        for entry in track::entries(bytes, version) {
            if offset == loop_offset {
                intro_rows = Some(rows);
            }
            offset += entry.size;
            rows += u64::from(entry.rows);
            if entry.command == Command::End {
                return Some(Self { bytes: &bytes[..offset], loop_offset, rows, intro_rows: intro_rows? });
            }
        }
        None
    }
}

impl<Bytes: AsRef<[u8]>> Track<Bytes> {
    pub fn is_used(&self) -> bool {
        self.rows > 0 && !matches!(self.bytes.as_ref(), [UNUSED_TRACK, _])
    }

    pub fn loop_rows(&self) -> u64 {
        self.rows - self.intro_rows
    }
}

/// How long a song is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The intro and one pass of the loop.
    pub rows: u64,
    /// 0 for a song that ends.
    pub loop_rows: u64,
}

/// It borrows its bytes while a file is being recognised, and owns them afterwards.
#[derive(Clone, Debug)]
pub struct Module<Bytes = Vec<u8>> {
    pub version: Version,
    pub header: [u8; HEADER_BYTES],
    /// The tone tracks, then the effect track.
    pub tracks: Vec<Track<Bytes>>,
}

impl<'a> Module<&'a [u8]> {
    /// The module at the start of `bytes`, and what follows its last track.
    pub fn parse(bytes: &'a [u8], version: Version) -> Option<(Self, &'a [u8])> {
        let (&header, rest) = bytes.split_first_chunk()?;
        let mut module = Self { version, header, tracks: Vec::new() };
        let (loop_offsets, mut rest) = rest.split_at_checked(module.first_track_offset() - HEADER_BYTES)?;
        for index in 0..=module.tone_tracks() {
            let loop_offset = loop_offsets.as_chunks().0.get(index).map_or(0, |&word| u16::from_le_bytes(word));
            let track = Track::parse(rest, loop_offset.into(), version)?;
            rest = &rest[track.bytes.len()..];
            module.tracks.push(track);
        }
        Some((module, rest))
    }

    pub fn into_owned(self) -> Module {
        let owned = |Track { bytes, loop_offset, rows, intro_rows }| Track {
            bytes: <[u8]>::to_vec(bytes),
            loop_offset,
            rows,
            intro_rows,
        };
        Module { version: self.version, header: self.header, tracks: self.tracks.into_iter().map(owned).collect() }
    }
}

impl<Bytes: AsRef<[u8]>> Module<Bytes> {
    pub fn first_track_offset(&self) -> usize {
        HEADER_BYTES + if self.version == Version::V3 { 2 * (self.tone_tracks() + 1) } else { 0 }
    }

    pub fn tone_tracks(&self) -> usize {
        match usize::from(self.header[1] >> 4 & 7) {
            _ if self.version < Version::V3 => CHANNELS,
            0 => MAX_TONE_TRACKS,
            tracks => tracks,
        }
    }

    /// Frames in a row, at first. 0 means 256.
    pub fn tempo(&self) -> u8 {
        if self.has_hybrid_tempo() { self.header[0] & 0x7f } else { self.header[0] }
    }

    /// Whether rows 0, 2, 4 and so on are a frame shorter.
    pub fn has_hybrid_tempo(&self) -> bool {
        self.version == Version::V3 && self.header[0] & 0x80 != 0
    }

    pub fn is_looped(&self) -> bool {
        self.version == Version::Early || self.header[1] & 1 == 1
    }

    /// The channel that effects take over. In v2 each game's copy of the player decided that.
    pub fn effect_channel(&self) -> Option<usize> {
        match self.version {
            Version::Early | Version::V1 => Some(0),
            Version::V2 => None,
            Version::V3 => Some(usize::from(self.header[1] >> 1 & 7).min(self.tone_tracks() - 1)),
        }
    }

    /// For channels A, B and C.
    pub fn first_instruments(&self) -> &[u8] {
        if self.version == Version::Early { &self.header[1..] } else { &[] }
    }

    pub fn entries(&self, track: usize) -> impl Iterator<Item = Entry> {
        track::entries(self.tracks[track].bytes.as_ref(), self.version)
    }

    pub fn tone_commands(&self) -> impl Iterator<Item = Command> {
        (0..self.tone_tracks()).flat_map(|track| self.entries(track)).map(|entry| entry.command)
    }

    pub fn used_tone_tracks(&self) -> impl Iterator<Item = &Track<Bytes>> {
        self.tracks[..self.tone_tracks()].iter().filter(|track| track.is_used())
    }

    /// Each track loops by itself, from its first entry at or after the song's loop, so the earliest marks that.
    pub fn extent(&self) -> Extent {
        let used = || self.tracks.iter().filter(|track| track.is_used());
        let longest = |length: fn(&Track<Bytes>) -> u64| {
            self.used_tone_tracks().map(length).max().or_else(|| self.tracks.iter().map(length).max()).unwrap_or(0)
        };
        let loop_rows = if self.is_looped() { longest(Track::loop_rows) } else { 0 };
        if loop_rows == 0 {
            return Extent { rows: longest(|track| track.rows), loop_rows };
        }
        let ends = used().filter(|track| track.loop_rows() == loop_rows).map(|track| track.rows);
        Extent { rows: ends.min().unwrap_or(loop_rows), loop_rows }
    }
}

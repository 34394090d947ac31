//! A .SON file is a dump of the sequencer's memory: a header, a table of pointers, and blocks in no fixed order.
//! Numbers are big-endian.

use super::arrange::{self, Entry};
use super::track::{HEADER_BYTES, RECORD_BYTES, Record, Track, Undecoded};
use super::{FORMAT, text};
use crate::input::{Fault, Warning};
use crate::sound::general_midi::{CHANNELS, PORTS};

const MAGIC: [u8; 2] = [0x3B, 0x9E];

/// Where the header's fields lie.
mod header {
    pub const WHOLE_BPM: usize = 0x006;
    pub const NUMERATOR: usize = 0x01C;
    pub const DENOMINATOR: usize = 0x01E;
    pub const BAR_TICKS: usize = 0x022;
    /// A word for each port, four bytes apart.
    pub const UNTRANSPOSED_CHANNELS: usize = 0x042;
    /// Nine bytes each, after the one for "original".
    pub const CHANNEL_NAMES: usize = 0x06D;
    /// In ten-thousandths; 0 in old files.
    pub const FINE_BPM: usize = 0x3F0;
    pub const POINTERS: usize = 0x400;
    pub const END: usize = POINTERS + 4 * 1616;
}

/// What the pointers point to. Number 2 is the undo copy of a track, which never plays.
mod pointer {
    /// The shared empty track: a pointer equal to this one means "nothing here".
    pub const EMPTY: usize = 0;
    pub const LAST_BLOCK: usize = 1;
    pub const ARRANGE_LIST: usize = 3;
    pub const SETTINGS: usize = 7;
    pub const TRACKS: usize = 16;
}

/// Offsets in the settings block.
const PATTERN_NAMES: usize = 0x12C;
const NOTEPAD: usize = 0xE84;

pub const TRACKS: usize = 16;
const PATTERNS: usize = 100;
/// The header names the channels of ports A to D.
const NAMED_CHANNELS: usize = 4 * CHANNELS;

/// The fractions of a whole note that the header's indices stand for.
const NOTE_VALUES: [u16; 9] = [4, 6, 8, 12, 16, 24, 32, 48, 64];

/// Several times what the memory of the largest Atari could hold.
const MAX_RECORDS: usize = 4_000_000;

/// A track's header and records.
type TrackBlock = ([u8; HEADER_BYTES], Vec<Record>);

pub struct Pattern {
    pub name: String,
    pub tracks: [Option<Track>; TRACKS],
}

impl Pattern {
    pub fn given_name(&self) -> Option<&str> {
        text::if_given(&self.name)
    }
}

pub struct SongFile {
    pub bpm: f64,
    pub metre: (u8, u8),
    pub ticks_per_quarter: u32,
    /// For each port, a bit for each channel that ignores the arrange list's transposition.
    pub untransposed_channels: [u16; PORTS],
    pub channel_names: [String; NAMED_CHANNELS],
    pub notepad: Vec<String>,
    /// By number. Pattern 0 has no tracks.
    pub patterns: Vec<Pattern>,
    pub arrangement: Vec<Entry>,
}

/// The magic number is short, so the number of pointers or the first of them must agree.
pub fn is_song(bytes: &[u8]) -> bool {
    let blocks = Blocks::new(bytes);
    bytes.starts_with(&MAGIC) && (blocks.word(4) == 1616 || blocks.pointer(pointer::EMPTY) == header::END)
}

impl SongFile {
    pub fn read(bytes: &[u8], warnings: &mut Vec<Warning>) -> Result<Self, Fault> {
        if bytes.len() < header::END {
            let found = format!("the file ends inside its header of {} bytes", header::END);
            return Err(Fault::Damaged { format: FORMAT, offset: bytes.len(), found });
        }
        let mut blocks = Blocks::new(bytes);
        let (metre, ticks_per_quarter) = blocks.metre_and_resolution();
        let song = Self {
            bpm: blocks.bpm().unwrap_or_else(|| {
                warnings.push(Warning::new("the header holds no usable tempo, so the song starts at 120 BPM"));
                120.0
            }),
            metre,
            ticks_per_quarter,
            untransposed_channels: std::array::from_fn(|port| blocks.word(header::UNTRANSPOSED_CHANNELS + 4 * port)),
            channel_names: std::array::from_fn(|n| text::name(blocks.field(header::CHANNEL_NAMES + 9 * n, 8))),
            notepad: blocks.notepad(),
            arrangement: blocks.arrangement()?,
            patterns: (0..PATTERNS).map(|number| blocks.pattern(number)).collect::<Result<_, _>>()?,
        };
        if !blocks.lost.is_empty() && song.tracks().all(|track| track.notes().next().is_none()) {
            let found = format!("{}, and no track with notes is intact", blocks.cause_of_loss());
            return Err(Fault::Damaged { format: FORMAT, offset: blocks.first_loss.min(bytes.len()), found });
        }
        warnings.extend(blocks.damage().into_iter().chain(undecoded(blocks.undecoded)).map(Warning::new));
        Ok(song)
    }

    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.patterns.iter().flat_map(|pattern| pattern.tracks.iter().flatten())
    }

    pub fn bar_ticks(&self) -> i64 {
        i64::from(self.ticks_per_quarter) * 4 * i64::from(self.metre.0) / i64::from(self.metre.1)
    }
}

/// Reads fields and blocks, and notes what it could not.
struct Blocks<'a> {
    bytes: &'a [u8],
    records_read: usize,
    lost: Vec<String>,
    first_loss: usize,
    undecoded: Undecoded,
}

impl<'a> Blocks<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, records_read: 0, lost: Vec::new(), first_loss: usize::MAX, undecoded: Undecoded::default() }
    }

    /// Empty unless the file holds all of it.
    fn field(&self, offset: usize, length: usize) -> &'a [u8] {
        self.bytes.get(offset..).and_then(|rest| rest.get(..length)).unwrap_or_default()
    }

    fn word(&self, offset: usize) -> u16 {
        self.field(offset, 2).try_into().map_or(0, u16::from_be_bytes)
    }

    fn long(&self, offset: usize) -> u32 {
        self.field(offset, 4).try_into().map_or(0, u32::from_be_bytes)
    }

    fn pointer(&self, index: usize) -> usize {
        self.long(header::POINTERS + 4 * index) as usize
    }

    fn block(&self, index: usize) -> Option<usize> {
        Some(self.pointer(index)).filter(|&offset| offset != self.pointer(pointer::EMPTY))
    }

    fn bpm(&self) -> Option<f64> {
        let stated = [f64::from(self.long(header::FINE_BPM)) / 10_000.0, self.word(header::WHOLE_BPM).into()];
        stated.into_iter().find(|bpm| (1.0..1000.0).contains(bpm))
    }

    /// No flag is known for the finer resolution: it shows in the length of a bar.
    fn metre_and_resolution(&self) -> ((u8, u8), u32) {
        let numerator = self.word(header::NUMERATOR);
        let denominator = NOTE_VALUES.get(usize::from(self.word(header::DENOMINATOR))).copied().unwrap_or(4);
        let bar_ticks = u32::from(self.word(header::BAR_TICKS));
        let is_fine = numerator > 0 && bar_ticks * u32::from(denominator) == 1536 * u32::from(numerator);
        let metre = match u8::try_from(numerator) {
            Ok(numerator @ 1..) if denominator.is_power_of_two() => (numerator, denominator as u8),
            _ => (4, 4),
        };
        (metre, if is_fine { 384 } else { 192 })
    }

    fn setting(&self, offset: usize, length: usize) -> &'a [u8] {
        let block = self.block(pointer::SETTINGS).filter(|&block| block >= header::END);
        block.map_or(&[], |block| self.field(block.saturating_add(offset), length))
    }

    fn notepad(&self) -> Vec<String> {
        let mut rows: Vec<String> = (0..16).map(|row| text::line(self.setting(NOTEPAD + 64 * row, 64))).collect();
        // A leading "!" only makes Notator show the notepad on loading.
        rows[0] = rows[0].strip_prefix('!').unwrap_or(&rows[0]).trim_start().to_owned();
        rows.retain(|row| !row.is_empty());
        rows
    }

    fn arrangement(&mut self) -> Result<Vec<Entry>, Fault> {
        let block = self.records(pointer::ARRANGE_LIST, || "the arrange list".into())?;
        Ok(block.map(|(_, records)| arrange::entries(&records)).unwrap_or_default())
    }

    fn pattern(&mut self, number: usize) -> Result<Pattern, Fault> {
        let name = text::name(self.setting(PATTERN_NAMES + 8 * number, 8));
        let mut pattern = Pattern { name, tracks: Default::default() };
        if number != usize::from(arrange::STOP) {
            for (index, track) in pattern.tracks.iter_mut().enumerate() {
                let describe = || format!("pattern {number} track {}", index + 1);
                let block = self.records(pointer::TRACKS + TRACKS * number + index, describe)?;
                *track = block.map(|(header, records)| Track::new(&header, &records, &mut self.undecoded));
            }
        }
        Ok(pattern)
    }

    /// A track without both a header and an end mark is lost.
    fn records(&mut self, index: usize, describe: impl Fn() -> String) -> Result<Option<TrackBlock>, Fault> {
        let Some(offset) = self.block(index) else { return Ok(None) };
        let block = self.bytes.get(offset..).and_then(<[u8]>::split_first_chunk::<HEADER_BYTES>);
        // A header states its own length, which tells it from padding.
        if let Some((header, body)) = block.filter(|(header, _)| usize::from(header[2]) == HEADER_BYTES) {
            let records = body.as_chunks::<RECORD_BYTES>().0.iter().copied().map(Record);
            let length = records.clone().take(MAX_RECORDS / 4).position(Record::is_end);
            self.records_read += length.unwrap_or(records.len().min(MAX_RECORDS / 4));
            if self.records_read > MAX_RECORDS {
                return Err(Fault::OverLimit("the song's tracks hold more than 4 million events".into()));
            }
            if let Some(length) = length {
                return Ok(Some((*header, records.take(length).collect())));
            }
        }
        self.lost.push(describe());
        self.first_loss = self.first_loss.min(offset);
        Ok(None)
    }

    fn whole_length(&self) -> usize {
        self.pointer(pointer::LAST_BLOCK).saturating_add(HEADER_BYTES + RECORD_BYTES)
    }

    fn cause_of_loss(&self) -> String {
        match (self.bytes.len(), self.whole_length()) {
            (length, whole) if length < whole => format!("the file is cut short ({length} of {whole} bytes)"),
            _ => "the file is damaged".into(),
        }
    }

    fn damage(&self) -> Option<String> {
        match self.lost.as_slice() {
            [] if self.bytes.len() >= self.whole_length() => None,
            [] => Some(format!("{}, but no track is lost", self.cause_of_loss())),
            lost => Some(format!("{}; lost: {}", self.cause_of_loss(), lost.join(", "))),
        }
    }
}

fn undecoded(counts: Undecoded) -> impl Iterator<Item = String> {
    let kinds = [
        (counts.unknown, "events that cannot be decoded are skipped"),
        (counts.system_exclusive, "System Exclusive events cannot be decoded and are skipped"),
        (counts.doubtful_tempos, "tempo changes that cannot be fully decoded may play at the wrong tempo"),
        (counts.metres, "changes of metre keep the song's denominator, as theirs cannot be decoded"),
    ];
    kinds.into_iter().filter(|&(count, _)| count > 0).map(|(count, what)| format!("{what}: {count}"))
}

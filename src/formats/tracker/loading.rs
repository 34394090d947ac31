//! What every loader needs: limits that no stated size can exceed, and a record of what a damaged file has lost.

use super::score::{Cell, Order, Pattern, Score, USUAL_ROWS};
use crate::formats::common::{Encoding, PatternBudget, Reader};
use crate::input::{Fault, MAX_FILE_BYTES, Warning};

/// Impulse Tracker's number, which is the highest.
pub const MAX_CHANNELS: usize = 64;

/// An order is one byte.
pub const MAX_PATTERNS: usize = 256;

/// Four times what any of the trackers allows.
pub const MAX_ROWS: u16 = 1024;
const MAX_ORDERS: usize = 1024;

const DEFAULT_SPEED: u8 = 6;
pub const DEFAULT_TEMPO: u8 = 125;
pub const MIN_TEMPO: u8 = 32;
/// Impulse Tracker's, which no command can set.
const MIN_STARTING_TEMPO: u8 = 31;

/// One cell for each channel.
pub type Row = [Cell; MAX_CHANNELS];

#[derive(Default)]
pub struct Loading {
    patterns: PatternBudget,
    /// Headers can all point at the same data, so the file's size does not bound this.
    frames: usize,
    cut_patterns: usize,
    cut_samples: usize,
    lost_headers: usize,
}

impl Loading {
    /// The pattern keeps its length even if `read_row` fails: the rows from there on are empty.
    pub fn pattern(
        &mut self,
        number: usize,
        rows: u16,
        mut read_row: impl FnMut(&mut Row) -> Result<(), Fault>,
    ) -> Result<Pattern, Fault> {
        let (mut pattern, mut is_intact, mut cells) = (Pattern::new(number as u32), true, Vec::new());
        for _ in 0..rows {
            let mut row = [Cell::default(); MAX_CHANNELS];
            is_intact = is_intact && read_row(&mut row).is_ok();
            cells.clear();
            cells
                .extend(row.iter().zip(0..).map(|(&cell, channel)| Cell { channel, ..cell }).filter(|c| !c.is_empty()));
            self.patterns.add_row(&mut pattern, &cells)?;
        }
        self.cut_patterns += usize::from(!is_intact);
        Ok(pattern)
    }

    pub fn empty_pattern(&mut self, number: usize) -> Result<Pattern, Fault> {
        self.pattern(number, USUAL_ROWS, |_| Ok(()))
    }

    pub fn lost_pattern(&mut self, number: usize) -> Result<Pattern, Fault> {
        self.cut_patterns += 1;
        self.empty_pattern(number)
    }

    /// Goes on without a sample's or an instrument's header that the file does not hold.
    pub fn if_intact<T>(&mut self, header: Result<T, Fault>) -> Option<T> {
        self.lost_headers += usize::from(header.is_err());
        header.ok()
    }

    /// Reads as many of the `stated` frames as there are.
    pub fn plain_frames(&mut self, data: &mut Reader, stated: u32, encoding: Encoding) -> Result<Vec<i16>, Fault> {
        let bytes = data.part_at_most((stated as usize).saturating_mul(encoding.frame_bytes()));
        self.admit(encoding.decode(bytes.rest()), stated)
    }

    /// ModPlug's packing: a table of 16 differences, then a nibble for each frame, the low one first.
    pub fn adpcm_frames(&mut self, data: &mut Reader, stated: u32) -> Result<Vec<i16>, Fault> {
        let bytes = data.part_at_most(16 + stated.div_ceil(2) as usize).rest();
        let (table, packed) = bytes.split_at(bytes.len().min(16));
        let nibbles = packed.iter().flat_map(|byte| [byte & 15, byte >> 4]).take(stated as usize);
        let differences: Vec<u8> = nibbles.map(|nibble| table[usize::from(nibble)]).collect();
        self.admit(Encoding::BYTE_DELTAS.decode(&differences), stated)
    }

    /// How many more frames fit in the limit.
    pub fn room(&self) -> usize {
        (MAX_FILE_BYTES / 2).saturating_sub(self.frames)
    }

    /// Counts decoded frames against the limit, and against the number that their header has stated.
    pub fn admit(&mut self, frames: Vec<i16>, stated: u32) -> Result<Vec<i16>, Fault> {
        if frames.len() > self.room() {
            return Err(Fault::OverLimit("the samples unpack to more than 64 MB".into()));
        }
        self.frames += frames.len();
        self.cut_samples += usize::from(frames.len() < stated as usize);
        Ok(frames)
    }

    /// Gives the score what [`Score`] promises to a sequencer.
    pub fn complete(&mut self, score: &mut Score, format: &'static str) -> Result<(), Fault> {
        score.orders.truncate(MAX_ORDERS);
        let named = score.orders.iter().filter_map(|order| if let Order::Pattern(n) = order { Some(*n) } else { None });
        let Some(highest) = named.max() else {
            return Err(Fault::Unplayable { format, reason: "its order list names no pattern".into() });
        };
        if score.cells().next().is_none() && self.cut_patterns > 0 {
            let reason = "it is cut short or damaged, and none of its patterns is left; try another copy".into();
            return Err(Fault::Unplayable { format, reason });
        }
        for number in score.patterns.len()..=highest.into() {
            score.patterns.push(self.empty_pattern(number)?);
        }
        score.speed = if score.speed == 0 { DEFAULT_SPEED } else { score.speed };
        score.tempo = if score.tempo < MIN_STARTING_TEMPO { DEFAULT_TEMPO } else { score.tempo };
        Ok(())
    }

    pub fn warning(&self) -> Option<Warning> {
        let counts = [
            (self.cut_patterns, "patterns"),
            (self.cut_samples, "samples"),
            (self.lost_headers, "headers of samples or instruments"),
        ];
        let losses =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} of its {what}"));
        let losses = losses.reduce(|all, next| format!("{all} and {next}"))?;
        Some(Warning::new(format!("the file is cut short or damaged in {losses}; what is missing is silent")))
    }
}

pub fn check_channels(channels: usize, format: &'static str) -> Result<usize, Fault> {
    match channels {
        0 => Err(Fault::Unplayable { format, reason: "it has no channels".into() }),
        1..=MAX_CHANNELS => Ok(channels),
        _ => Err(Fault::OverLimit(format!("the song has {channels} channels, and the limit is {MAX_CHANNELS}"))),
    }
}

/// The lines of a song's message, without the empty ones at its end.
pub fn message<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
    let mut lines: Vec<String> = lines.filter_map(|line| Reader::new(line, "").text(line.len()).ok()).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

//! Turns a project's patterns into a v3 module, byte for byte as WYZTracker's export does.

use super::{Cell, CellInstrument, Key, Project, Row};
use crate::formats::wyz::track::{
    DOT, EFFECT, END, ENVELOPE, EnvelopeMode, FASTER, INSTRUMENT, LOWEST_NOTE, REST, SLOWER, UNUSED_TRACK,
};
use crate::input::Fault;

/// The largest length code: 8 rows.
const LONGEST: u32 = 3;

impl Project {
    pub fn compile(&self) -> Result<Vec<u8>, Fault> {
        let rows: Vec<&Row> = self.played().flat_map(|pattern| &pattern.rows).collect();
        let has_loop = self.is_looped && self.loop_entry < self.order.len();
        let loop_row = has_loop.then(|| self.played().take(self.loop_entry).map(|pattern| pattern.rows.len()).sum());
        let mut tracks: Vec<_> =
            (0..self.channels).map(|channel| write_track(ToneWriter::new(channel), &rows, loop_row)).collect();
        tracks.push(write_track(EffectWriter(None), &rows, loop_row));

        let flags = u8::from(self.is_looped) | (self.effect_channel & 7) << 1 | (self.channels as u8 & 7) << 4;
        let mut module = vec![self.tempo, flags, 0, 0];
        for &(_, loop_offset) in &tracks {
            let too_long = |_| Fault::OverLimit("a track of the project takes more than 64 KB before its loop".into());
            module.extend(u16::try_from(loop_offset).map_err(too_long)?.to_le_bytes());
        }
        module.extend(tracks.into_iter().flat_map(|(bytes, _)| bytes));
        module.push(END);
        Ok(module)
    }
}

/// A track's entries carry their lengths, so each is written only when the next one begins.
trait Writer {
    fn begins_entry(&self, row: &Row) -> bool;

    fn take_row(&mut self, row: &Row, bytes: &mut Vec<u8>);

    fn write_pending(&self, rows: usize, bytes: &mut Vec<u8>);

    fn is_unused(&self, bytes: &[u8]) -> bool;
}

/// The track's bytes and its loop offset.
fn write_track(mut writer: impl Writer, rows: &[&Row], loop_row: Option<usize>) -> (Vec<u8>, usize) {
    let (mut bytes, mut pending_since, mut loop_start) = (Vec::new(), 0, None);
    for (number, row) in rows.iter().enumerate() {
        if writer.begins_entry(row) {
            if number > pending_since {
                writer.write_pending(number - pending_since, &mut bytes);
            }
            pending_since = number;
            if loop_row.is_some_and(|loop_row| number >= loop_row) {
                loop_start.get_or_insert((number, bytes.len()));
            }
        }
        writer.take_row(row, &mut bytes);
    }
    if writer.is_unused(&bytes) {
        return (vec![UNUSED_TRACK, END], 0);
    }
    // The track loops to its first entry within the loop, so its last one also lasts for the rows before that.
    let carried_over = loop_row.map_or(0, |loop_row| loop_start.map_or(rows.len(), |(row, _)| row) - loop_row);
    writer.write_pending(rows.len() - pending_since + carried_over, &mut bytes);
    let loop_offset = loop_row.map_or(0, |_| loop_start.map_or(bytes.len(), |(_, offset)| offset));
    bytes.push(END);
    (bytes, loop_offset)
}

/// Takes the longest length that fits out of `rows`, and returns its code.
fn take_length(rows: &mut usize) -> u32 {
    let length = rows.ilog2().min(LONGEST);
    *rows -= 1 << length;
    length
}

fn with_length(code: u8, length: u32) -> u8 {
    code.wrapping_add((length as u8) << 6)
}

/// Writes as many dots of one length as fit.
fn write_dots(length: u32, rows: &mut usize, bytes: &mut Vec<u8>) {
    let dot_rows = 1 << length >> 1;
    if let Some(dots) = rows.checked_div(dot_rows) {
        bytes.extend(std::iter::repeat_n(with_length(DOT, length), dots));
        *rows %= dot_rows;
    }
}

struct ToneWriter {
    channel: usize,
    octave: i8,
    key: Key,
    accidental: i8,
    last_named: Option<CellInstrument>,
    last_envelope: Option<EnvelopeMode>,
}

impl ToneWriter {
    fn new(channel: usize) -> Self {
        Self { channel, octave: 2, key: Key::Letter(0), accidental: 0, last_named: None, last_envelope: None }
    }

    fn cell(&self, row: &Row) -> Cell {
        row.cells.get(self.channel).copied().unwrap_or_default()
    }

    fn write_instrument(&mut self, cell: &Cell, tempo_change: i32, bytes: &mut Vec<u8>) {
        let is_envelope = cell.instrument == Some(CellInstrument::Envelope);
        let is_new =
            cell.instrument != self.last_named || (is_envelope && self.last_envelope != Some(cell.envelope_mode()));
        if cell.volume_offset.is_none() && !(is_new && (cell.instrument.is_some() || tempo_change != 0)) {
            return;
        }
        self.last_named = cell.instrument.or(self.last_named);
        if is_envelope {
            self.last_envelope = Some(cell.envelope_mode());
            bytes.extend([ENVELOPE, cell.envelope_mode().0]);
        } else if let Some(CellInstrument::Number(number)) = self.last_named {
            let tempo = u8::from(tempo_change == -1) * FASTER + u8::from(tempo_change == 1) * SLOWER;
            self.last_envelope = None;
            bytes.extend([INSTRUMENT, number, cell.volume_offset.unwrap_or(0) as u8 & 0x1f | tempo]);
        }
    }
}

impl Writer for ToneWriter {
    fn begins_entry(&self, row: &Row) -> bool {
        let cell = self.cell(row);
        cell.octave.is_some() || cell.key.is_some() || cell.accidental.is_some() || cell.instrument.is_some()
    }

    fn take_row(&mut self, row: &Row, bytes: &mut Vec<u8>) {
        let cell = self.cell(row);
        self.octave = cell.octave.unwrap_or(self.octave);
        self.key = cell.key.unwrap_or(self.key);
        self.accidental = cell.accidental.unwrap_or(if cell.key.is_some() { 0 } else { self.accidental });
        let is_first_note =
            row.cells.iter().take(self.channel + 1).position(|cell| cell.key.is_some()) == Some(self.channel);
        self.write_instrument(&cell, if is_first_note { row.tempo_change } else { 0 }, bytes);
    }

    fn write_pending(&self, mut rows: usize, bytes: &mut Vec<u8>) {
        let code = match self.key {
            Key::Rest => REST,
            Key::Letter(letter) => {
                (LOWEST_NOTE as i8 + 12 * (self.octave - 2) + letter + self.accidental).max(REST as i8) as u8
            }
        };
        let length = take_length(&mut rows);
        bytes.push(with_length(code, length));
        (1..=length).rev().for_each(|length| write_dots(length, &mut rows, bytes));
    }

    fn is_unused(&self, bytes: &[u8]) -> bool {
        bytes.is_empty()
    }
}

/// Holds the pending effect.
struct EffectWriter(Option<u8>);

impl Writer for EffectWriter {
    fn begins_entry(&self, row: &Row) -> bool {
        row.effect.is_some()
    }

    fn take_row(&mut self, row: &Row, _: &mut Vec<u8>) {
        self.0 = row.effect.or(self.0);
    }

    fn write_pending(&self, mut rows: usize, bytes: &mut Vec<u8>) {
        let mut effect = self.0;
        while rows > 0 {
            let length = take_length(&mut rows);
            bytes.extend(effect.map(|_| EFFECT));
            bytes.push(with_length(effect.take().unwrap_or(REST), length));
            write_dots(length, &mut rows, bytes);
        }
    }

    fn is_unused(&self, _: &[u8]) -> bool {
        self.0.is_none()
    }
}

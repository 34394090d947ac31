//! An IT's patterns, in which a cell can repeat the fields of its channel's last.

use super::super::pitch::KEYS;
use crate::formats::common::Reader;
use crate::formats::tracker::loading::{Loading, MAX_CHANNELS, MAX_ROWS, Row};
use crate::formats::tracker::score::{Cell, Note, Pattern};
use crate::input::Fault;

pub fn read(file: Reader, place: u32, number: usize, loading: &mut Loading) -> Result<Pattern, Fault> {
    if place == 0 {
        return loading.empty_pattern(number);
    }
    let Ok((rows, mut data)) = read_header(file, place) else { return loading.lost_pattern(number) };
    let mut last = [(0, Cell::default()); MAX_CHANNELS];
    loading.pattern(number, rows, |row| read_row(&mut data, &mut last, row))
}

fn read_header(file: Reader<'_>, place: u32) -> Result<(u16, Reader<'_>), Fault> {
    let mut header = file.at(place, "a pattern")?;
    let [bytes, rows, ..] = [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    Ok((rows.clamp(1, MAX_ROWS), header.part_at_most(bytes.into())))
}

/// `last` holds each channel's mask and fields. A mask's low bits read note, number, volume and effect, and its high
/// bits repeat them.
fn read_row(data: &mut Reader, last: &mut [(u8, Cell); MAX_CHANNELS], row: &mut Row) -> Result<(), Fault> {
    while let first @ 1.. = data.u8()? {
        let channel = usize::from(first - 1) % MAX_CHANNELS;
        let (mask, fields) = &mut last[channel];
        *mask = data.u8_if(first & 0x80 != 0)?.unwrap_or(*mask);
        fields.note = data.u8_if(*mask & 1 != 0)?.map(note).or(fields.note);
        fields.instrument = data.u8_if(*mask & 2 != 0)?.unwrap_or(fields.instrument);
        fields.volume = data.u8_if(*mask & 4 != 0)?.or(fields.volume);
        if *mask & 8 != 0 {
            fields.set_lettered_effect(data.u8()?, data.u8()?);
        }
        let has = |field: u8| *mask & (0x11 << field) != 0;
        let (effect, parameter) = if has(3) { (fields.effect, fields.parameter) } else { (0, 0) };
        let (note, volume) = (fields.note.filter(|_| has(0)), fields.volume.filter(|_| has(2)));
        let instrument = if has(1) { fields.instrument } else { 0 };
        row[channel] = Cell { note, instrument, volume, effect, parameter, ..Cell::default() };
    }
    Ok(())
}

fn note(byte: u8) -> Note {
    match byte {
        255 => Note::Off,
        254 => Note::Cut,
        _ if usize::from(byte) < KEYS => Note::Key(byte),
        _ => Note::Fade,
    }
}

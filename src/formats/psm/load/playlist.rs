//! The `SONG` chunk: one subsong's name, channel count, pans and playlist (`OPLH`).

use super::super::score::{Pan, Pattern, Playlist, Step, Variant};
use super::chunked::{chunks, read_pattern_number};
use super::{END_OF_ORDERS, SKIPPED_ORDER, check_channels, unplayable};
use crate::formats::common::Reader;
use crate::input::Fault;

/// Bounds the work of a tick, which may run through all of them.
const MAX_STEPS: usize = 4096;

const UNCOMPRESSED: u8 = 1;

/// `patterns` are sorted by number.
pub fn read(mut song: Reader, variant: Variant, patterns: &[Pattern]) -> Result<Playlist, Fault> {
    let start = song;
    let name = song.text(9)?;
    let [compression, channels] = song.array()?;
    if compression != UNCOMPRESSED {
        return Err(unplayable(format!("a subsong uses compression type {compression}, which no known player reads")));
    }
    let mut playlist = Playlist { name, channels: check_channels(channels.into())?, ..Playlist::default() };
    for chunk in chunks(song) {
        let (id, chunk) = chunk?;
        match &id {
            b"OPLH" => playlist.steps = read_steps(chunk, variant, patterns)?,
            b"PPAN" => {
                let pairs = chunk.rest().as_chunks().0.iter().take(playlist.channels);
                playlist.pans = pairs.map(|&[kind, position]| pan(kind, position).unwrap_or(Pan::CENTRE)).collect();
            }
            _ => {}
        }
    }
    if playlist.channels == 0 || playlist.steps.is_empty() {
        return Err(start.damaged("a subsong has no channels or no playlist"));
    }
    Ok(playlist)
}

fn pan(kind: u8, position: u8) -> Option<Pan> {
    match kind {
        0 => Some(Pan::At(position.cast_signed())),
        2 => Some(Pan::Surround),
        4 => Some(Pan::CENTRE),
        _ => None,
    }
}

fn read_steps(mut list: Reader, variant: Variant, patterns: &[Pattern]) -> Result<Vec<Step>, Fault> {
    // Some game files count one step too few, so the list runs to its end mark instead.
    let _count = list.u16()?;
    let (mut steps, mut has_ended) = (Vec::new(), false);
    while list.rest().first().is_some_and(|&opcode| opcode != 0) {
        if steps.len() == MAX_STEPS {
            return Err(Fault::OverLimit(format!("a playlist has more than {MAX_STEPS} steps")));
        }
        // Past the end mark only the restart counts. Every step keeps its place, since that counts them.
        let step = read_step(&mut list, variant, patterns, &mut has_ended)?;
        steps.push(if has_ended && !matches!(step, Step::Restart { .. }) { Step::Nothing } else { step });
    }
    Ok(steps)
}

fn read_step(list: &mut Reader, variant: Variant, patterns: &[Pattern], has_ended: &mut bool) -> Result<Step, Fault> {
    let start = *list;
    Ok(match list.u8()? {
        opcode @ (0x01 | 0x02) => {
            let number = read_pattern_number(list, variant)?;
            let [first, end] = if opcode == 0x02 { list.array()?.map(u16::from) } else { [0, u16::MAX] };
            let Ok(index) = patterns.binary_search_by_key(&number, |pattern| pattern.number) else {
                *has_ended |= number == u32::from(END_OF_ORDERS);
                if *has_ended || number == u32::from(SKIPPED_ORDER) {
                    return Ok(Step::Nothing);
                }
                return Err(start.damaged(format!("the playlist asks for pattern {number}, which is not in the file")));
            };
            Step::Play { pattern: index as u16, rows: first..end.min(patterns[index].rows()) }
        }
        // 0x03 has a repeat count, but MASI never leaves that loop.
        opcode @ (0x03 | 0x04) => {
            let step = list.u16()?;
            list.u8_if(opcode == 0x03)?;
            Step::Restart { step }
        }
        0x05 => Step::FreezeVolume { channel: list.u8()?, frozen: list.u8()? & 1 != 0 },
        // A transposition that MASI ignores.
        0x06 => list.take(1).map(|_| Step::Nothing)?,
        0x07 => Step::Speed(list.u8()?),
        0x08 => Step::Tempo(list.u8()?),
        // A map of sample numbers, which is the identity in every known file.
        0x0C => list.take(6).map(|_| Step::Nothing)?,
        0x0D => {
            let [channel, position, kind] = list.array()?;
            pan(kind, position).map_or(Step::Nothing, |pan| Step::Pan { channel, pan })
        }
        0x0E => Step::ChannelVolume { channel: list.u8()?, volume: list.u8()? },
        opcode => return Err(start.damaged(format!("the playlist has the unknown command {opcode:#04x}"))),
    })
}

//! The chunked layout of MASI and its Sinaria variant: `PSM `, a size, `FILE`, then unpadded chunks in any order.

use std::collections::BTreeMap;

use super::super::score::{Entry, MAX_VOLUME, Note, Pattern, Score, Variant};
use super::samples::{Header, SampleBank};
use super::{effects, linear_note, playlist};
use crate::formats::common::{Encoding, PatternBudget, Reader};
use crate::input::Fault;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
const SAMPLE_HEADER_BYTES: usize = 96;
const MAX_TITLE_BYTES: usize = 256;
const MAX_SUBSONGS: usize = 256;

const HAS_NOTE: u8 = 0x80;
const HAS_SAMPLE: u8 = 0x40;
const HAS_VOLUME: u8 = 0x20;
const HAS_EFFECT: u8 = 0x10;

const SAMPLE_LOOPS: u8 = 0x80;

/// True also of a file that is cut off within its signature.
pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PSM ") && bytes.iter().skip(8).zip(b"FILE").all(|(found, wanted)| found == wanted)
}

pub fn read(bytes: &[u8]) -> Result<Score, Fault> {
    let body = body(bytes)?;
    let variant = variant(body)?;
    let mut title = String::new();
    let mut patterns = BTreeMap::new();
    let mut budget = PatternBudget::default();
    let mut samples = SampleBank::new();
    let mut songs = Vec::new();
    for chunk in chunks(body) {
        let (id, mut chunk) = chunk?;
        match &id {
            b"TITL" => title = chunk.text(chunk.rest().len().min(MAX_TITLE_BYTES))?,
            b"PBOD" => {
                let pattern = read_pattern(chunk, variant, &mut budget)?;
                patterns.entry(pattern.number).or_insert(pattern);
            }
            b"DSMP" => read_sample(chunk, variant, &mut samples)?,
            b"SONG" if songs.len() == MAX_SUBSONGS => {
                return Err(Fault::OverLimit(format!("the file has more than {MAX_SUBSONGS} subsongs")));
            }
            b"SONG" => songs.push(chunk),
            _ => {}
        }
    }
    let patterns: Vec<Pattern> = patterns.into_values().collect();
    let subsongs: Vec<_> =
        songs.into_iter().map(|song| playlist::read(song, variant, &patterns)).collect::<Result<_, _>>()?;
    let channels = subsongs.iter().map(|subsong| subsong.channels).max();
    let channels = channels.ok_or_else(|| body.damaged("there is no SONG chunk, so nothing says what to play"))?;
    Ok(Score { variant, title, channels, subsongs, patterns, samples: samples.finish(), gain: 1.0 })
}

/// The chunks within the stated size. Whatever follows them is padding.
fn body(bytes: &[u8]) -> Result<Reader<'_>, Fault> {
    let mut file = Reader::new(bytes, "PSM");
    let size = file.part(HEADER_BYTES, "its header")?.at(4, "the size")?.u32()?;
    file.part(size as usize, "the music")
}

/// Each chunk's ID and content. Ends after an error.
pub fn chunks(mut reader: Reader<'_>) -> impl Iterator<Item = Result<([u8; 4], Reader<'_>), Fault>> {
    let mut failed = false;
    std::iter::from_fn(move || {
        let chunk = (!failed && reader.rest().len() >= CHUNK_HEADER_BYTES).then(|| read_chunk(&mut reader))?;
        failed = chunk.is_err();
        Some(chunk)
    })
}

fn read_chunk<'a>(reader: &mut Reader<'a>) -> Result<([u8; 4], Reader<'a>), Fault> {
    let (id, size) = (reader.array()?, reader.u32()?);
    let what = match &id {
        b"PBOD" => "a pattern",
        b"DSMP" => "a sample",
        b"SONG" => "a subsong",
        b"OPLH" => "a playlist",
        _ => "a chunk",
    };
    Ok((id, reader.part(size as usize, what)?))
}

/// Only the names of its patterns tell a Sinaria file apart.
fn variant(body: Reader) -> Result<Variant, Fault> {
    for chunk in chunks(body) {
        if let ([b'P', b'B', b'O', b'D'], pattern) = chunk? {
            let is_sinaria = pattern.rest().get(4..8) == Some(b"PATT");
            return Ok(if is_sinaria { Variant::Sinaria } else { Variant::Masi });
        }
    }
    Err(body.damaged("there are no patterns"))
}

/// Reads a name like `P12 ` or `PATT12  `. Only the number counts: `P0` and `P00` are the same.
pub fn read_pattern_number(reader: &mut Reader, variant: Variant) -> Result<u32, Fault> {
    let start = *reader;
    let (prefix, length) = if variant == Variant::Sinaria { ("PATT", 8) } else { ("P", 4) };
    let name = reader.text(length)?;
    let number = name.strip_prefix(prefix).and_then(|digits| digits.split_whitespace().next()?.parse().ok());
    number.ok_or_else(|| start.damaged(format!("{name:?} is not the name of a pattern")))
}

fn read_pattern(mut chunk: Reader, variant: Variant, budget: &mut PatternBudget) -> Result<Pattern, Fault> {
    let _size_again = chunk.u32()?;
    let mut pattern = Pattern::new(read_pattern_number(&mut chunk, variant)?);
    let mut entries = Vec::new();
    for _ in 0..chunk.u16()? {
        let size = chunk.u16()?.saturating_sub(2);
        let mut row = chunk.part(size.into(), "a row")?;
        entries.clear();
        // An unknown effect can put the entries out of step. The row's size sets that right.
        while !row.is_empty()
            && let Ok(entry) = read_entry(&mut row, variant)
        {
            entries.push(entry);
        }
        budget.add_row(&mut pattern, &entries)?;
    }
    Ok(pattern)
}

fn read_entry(row: &mut Reader, variant: Variant) -> Result<Entry, Fault> {
    let [flags, channel] = row.array()?;
    let note = row.u8_if(flags & HAS_NOTE != 0)?;
    Ok(Entry {
        channel,
        note: note.and_then(if variant == Variant::Sinaria { linear_note } else { nibble_note }),
        sample: row.u8_if(flags & HAS_SAMPLE != 0)?,
        volume: row.u8_if(flags & HAS_VOLUME != 0)?.map(|volume| volume.min(MAX_VOLUME)),
        effect: (flags & HAS_EFFECT != 0).then(|| effects::read(row, variant)).transpose()?,
    })
}

/// An octave and a semitone.
fn nibble_note(note: u8) -> Option<Note> {
    match note {
        0 => None,
        0xFF => Some(Note::Cut),
        _ => Some(Note::Key((note >> 4) * 12 + (note & 15))),
    }
}

fn read_sample(mut chunk: Reader, variant: Variant, samples: &mut SampleBank) -> Result<(), Fault> {
    let [name_at, number_at, volume_at, rate_at] =
        if variant == Variant::Sinaria { [17, 56, 73, 78] } else { [13, 52, 68, 73] };
    let stored = chunk.part(SAMPLE_HEADER_BYTES, "its header")?;
    let field = |offset| stored.at(offset, "a field");
    let mut sizes = field(number_at)?;
    let (number, length, loop_bytes) = (sizes.u16()?, sizes.u32()?, [sizes.u32()?, sizes.u32()?]);
    let header = Header {
        number,
        name: field(name_at)?.name(33)?,
        loop_bytes: (field(0)?.u8()? & SAMPLE_LOOPS != 0).then_some(loop_bytes),
        ping_pong: false,
        volume: field(volume_at)?.u8()?.min(MAX_VOLUME),
        rate: field(rate_at)?.u16()?.into(),
        encoding: Encoding::BYTE_DELTAS,
    };
    samples.add(header, chunk.part(length as usize, "its data")?.rest())
}

//! The PSM16 layout: a fixed header that points at the orders, pans, patterns and sample headers.

use super::super::score::{Entry, MAX_VOLUME, Pan, Pattern, Playlist, Score, Step, Variant};
use super::samples::{Header, SampleBank};
use super::{END_OF_ORDERS, SKIPPED_ORDER, check_channels, effects, linear_note, unplayable};
use crate::formats::common::{Encoding, MAX_ROW_ENTRIES, PatternBudget, Reader};
use crate::input::Fault;

pub const SIGNATURE: &[u8] = b"PSM\xFE";

const HEADER_BYTES: usize = 146;
const SAMPLE_HEADER_BYTES: usize = 64;
const PATTERN_HEADER_BYTES: usize = 4;
const PATTERN_ALIGNMENT: usize = 16;
const MAX_ORDERS: u16 = 256;

const HAS_NO_SAMPLES: u8 = 0x01;

const CHANNEL_BITS: u8 = 0x1F;
const HAS_NOTE_AND_SAMPLE: u8 = 0x80;
const HAS_VOLUME: u8 = 0x40;
const HAS_EFFECT: u8 = 0x20;

const SAMPLE_IS_16_BIT: u8 = 0x04;
const SAMPLE_IS_UNSIGNED: u8 = 0x08;
const SAMPLE_IS_RAW: u8 = 0x10;
const SAMPLE_PING_PONGS: u8 = 0x20;
const SAMPLE_LOOPS: u8 = 0x80;

pub fn read(bytes: &[u8]) -> Result<Score, Fault> {
    let file = Reader::new(bytes, "PSM");
    let mut header = { file }.part(HEADER_BYTES, "its header")?;
    header.take(SIGNATURE.len())?;
    let title = header.name(59)?;
    let [_end_of_text, kind, version, pattern_version, speed, tempo, master_volume] = header.array()?;
    check_kind(kind, version, pattern_version)?;
    let [_length, order_count, pattern_count, sample_count] =
        [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    let channels = check_channels(header.u16()?.max(header.u16()?).into())?;
    if channels == 0 || !(1..=MAX_ORDERS).contains(&order_count) {
        return Err(header.damaged(format!("the header gives {channels} channels and {order_count} orders")));
    }
    let [orders_at, pans_at, patterns_at, samples_at] = [header.u32()?, header.u32()?, header.u32()?, header.u32()?];

    let patterns = read_patterns(file.at(patterns_at, "the patterns")?, pattern_count)?;
    let orders = file.at(orders_at, "the order list")?.part(order_count.into(), "the order list")?;
    let pans = if pans_at == 0 { &[] } else { file.at(pans_at, "the pans")?.take(channels)? };
    let playlist = Playlist {
        name: String::new(),
        channels,
        pans: pans.iter().map(|&position| Pan::from_nibble(position)).collect(),
        speed,
        tempo,
        steps: read_orders(orders, &patterns)?,
    };
    let mut samples = SampleBank::new();
    let mut headers = file.at(samples_at, "the sample headers")?;
    for _ in 0..sample_count {
        read_sample(headers.part(SAMPLE_HEADER_BYTES, "a sample's header")?, file, &mut samples)?;
    }
    let gain = master_gain(master_volume);
    let (variant, subsongs) = (Variant::Psm16, vec![playlist]);
    Ok(Score { variant, title, channels, subsongs, patterns, samples: samples.finish(), gain })
}

fn check_kind(kind: u8, version: u8, pattern_version: u8) -> Result<(), Fault> {
    if !matches!(version, 0x01 | 0x10) {
        Err(unplayable(format!("it is PSM16 version {version:#04x}, and only version 1.00 is known")))
    } else if pattern_version != 0 {
        Err(unplayable("it has PSM16's 255-channel patterns, which no known player reads"))
    } else if kind & HAS_NO_SAMPLES != 0 {
        Err(unplayable("it is a PSM16 song saved without its samples; look for the full module"))
    } else {
        Ok(())
    }
}

/// At 48 a song is as loud as one in the chunked layout. 255 stands for "not set", and more than 64 would clip.
fn master_gain(volume: u8) -> f32 {
    if volume == u8::MAX { 1.0 } else { f32::from(volume.min(64)) / 48.0 }
}

fn read_orders(mut orders: Reader, patterns: &[Pattern]) -> Result<Vec<Step>, Fault> {
    let mut steps = Vec::new();
    while !orders.is_empty() {
        let (start, number) = (orders, orders.u8()?);
        steps.push(match (patterns.get(usize::from(number)), number) {
            (Some(pattern), _) => Step::Play { pattern: number.into(), rows: 0..pattern.rows() },
            // It keeps its place, since jumps count orders.
            (None, SKIPPED_ORDER) => Step::Nothing,
            (None, END_OF_ORDERS) => break,
            _ => return Err(start.damaged(format!("the order list asks for pattern {number}, which is not in the file"))),
        });
    }
    steps.push(Step::Restart { step: 0 });
    Ok(steps)
}

fn read_patterns(mut reader: Reader, count: u16) -> Result<Vec<Pattern>, Fault> {
    let mut budget = PatternBudget::default();
    let mut padding = 0;
    let read_pattern = |number: u16| {
        reader.take(padding)?;
        let (size, [rows, _channels]) = (usize::from(reader.u16()?).max(PATTERN_HEADER_BYTES), reader.array()?);
        let mut data = reader.part(size - PATTERN_HEADER_BYTES, "a pattern")?;
        padding = size.next_multiple_of(PATTERN_ALIGNMENT) - size;
        let mut pattern = Pattern::new(number.into());
        (0..rows).try_for_each(|_| budget.add_row(&mut pattern, &read_row(&mut data)?))?;
        Ok(pattern)
    };
    (0..count).map(read_pattern).collect()
}

/// Rows that the data does not reach are empty.
fn read_row(data: &mut Reader) -> Result<Vec<Entry>, Fault> {
    let mut entries = Vec::new();
    while entries.len() <= MAX_ROW_ENTRIES
        && let Some(flags @ 1..) = data.u8_if(!data.is_empty())?
    {
        let has_note = flags & HAS_NOTE_AND_SAMPLE != 0;
        entries.push(Entry {
            channel: flags & CHANNEL_BITS,
            note: data.u8_if(has_note)?.and_then(linear_note),
            sample: data.u8_if(has_note)?.filter(|&sample| sample != 0),
            volume: data.u8_if(flags & HAS_VOLUME != 0)?.map(volume),
            effect: (flags & HAS_EFFECT != 0).then(|| effects::read(data, Variant::Psm16)).transpose()?,
        });
    }
    Ok(entries)
}

/// From 0 to 64.
fn volume(stored: u8) -> u8 {
    stored.saturating_mul(2).min(MAX_VOLUME)
}

fn read_sample(mut stored: Reader, file: Reader, samples: &mut SampleBank) -> Result<(), Fault> {
    let (file_name, name) = (stored.name(13)?, stored.name(24)?);
    let (data_at, _memory_address, number, flags) = (stored.u32()?, stored.u32()?, stored.u16()?, stored.u8()?);
    let (length, loop_bytes) = (stored.u32()?, [stored.u32()?, stored.u32()?]);
    let ([tuning, stored_volume], rate) = (stored.array()?, stored.u16()?);
    let header = Header {
        number,
        name: if name.is_empty() { file_name } else { name },
        loop_bytes: (flags & SAMPLE_LOOPS != 0).then_some(loop_bytes),
        ping_pong: flags & SAMPLE_PING_PONGS != 0,
        volume: volume(stored_volume),
        rate: tuned(rate, tuning),
        encoding: Encoding {
            sixteen_bit: flags & SAMPLE_IS_16_BIT != 0,
            unsigned: flags & SAMPLE_IS_UNSIGNED != 0,
            deltas: flags & SAMPLE_IS_RAW == 0,
        },
    };
    let data_at = if length == 0 { 0 } else { data_at };
    samples.add(header, file.at(data_at, "a sample")?.part(length as usize, "a sample")?.rest())
}

/// The high nibble is semitones, with 7 for none; the low one is signed sixteenths of a semitone.
fn tuned(rate: u16, tuning: u8) -> u32 {
    let sixteenths = (i32::from(tuning >> 4) - 7) * 16 + i32::from((tuning << 4).cast_signed() >> 4);
    (f64::from(rate) * (f64::from(sixteenths) / (12.0 * 16.0)).exp2()).round() as u32
}

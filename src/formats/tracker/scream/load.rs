//! S3M files. Those that Impulse Tracker saved are played by its rules.
//!
//! ```text
//! 0   title[28], 1A, type, 2 spare
//! 32  u16 x 6: orders, samples, patterns, flags, tracker's version, sample format (1 is signed)
//! 44  "SCRM", global volume, speed, tempo, master volume (bit 7: stereo), spare, FC if there is a pan table
//! 64  channel types[32]
//! 96  orders; where each sample and each pattern lies, in 16 bytes; the pan table[32]
//! ```

use super::super::impulse::{self, ImpulseTracker};
use super::super::loading::{Loading, MAX_PATTERNS, Row, check_channels};
use super::super::score::{BASE_RATE, ChannelSetup, MAX_VOLUME, Note, Order, Pan, Sample, Score, USUAL_ROWS};
use super::{Card, MIN_TEMPO, ScreamTracker};
use crate::formats::common::{Encoding, Reader};
use crate::input::Fault;
use crate::input::fields::has;

const CHANNELS: usize = 32;
const PARAGRAPH: u32 = 16;

/// A cell's number is one byte.
const MAX_SAMPLES: usize = 255;

/// The level of a voice at the usual master volume.
const GAIN: f32 = 0.22;
const USUAL_MASTER_VOLUME: u8 = 48;
/// More would clip.
const LOUDEST_MASTER_VOLUME: u8 = 64;

/// Channel types: eight on the left, eight on the right, then the YM3812's. Bit 7 mutes.
const FIRST_RIGHT: u8 = 8;
const FIRST_FM: u8 = 16;
const FM_CHANNELS: u8 = 9;
const MUTED: u8 = 0x80;
const UNUSED: u8 = 0xFF;

pub enum Loaded {
    Scream(ScreamTracker),
    Impulse(ImpulseTracker),
}

pub fn has_signature(bytes: &[u8]) -> bool {
    has(bytes, 44, b"SCRM")
}

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(Loaded, Score), Fault> {
    let file = Reader::new(bytes, "S3M");
    let mut header = file;
    let title = header.name(28)?;
    header.take(4)?;
    let [orders, samples, patterns] = [header.u16()?, header.u16()?, header.u16()?].map(usize::from);
    let [flags, version, sample_format] = [header.u16()?, header.u16()?, header.u16()?];
    let [_, _, _, _, global_volume, speed, tempo, master_volume, _, pan_mark] = header.array()?;
    header.take(10)?;
    let types: [u8; CHANNELS] = header.array()?;
    let orders = header.part(orders, "the order list")?.rest().iter().copied().map(Order::with_marks).collect();
    let sample_places = paragraphs(header.part(2 * samples, "the list of samples")?, MAX_SAMPLES);
    let pattern_places = paragraphs(header.part(2 * patterns, "the list of patterns")?, MAX_PATTERNS);
    let pans = if pan_mark == 0xFC { header.array()? } else { [0; CHANNELS] };

    let channels = check_channels(types.iter().rposition(|&kind| kind != UNUSED).map_or(0, |last| last + 1), "S3M")?;
    let is_stereo = master_volume & 0x80 != 0;
    let mut score = Score {
        format: "s3m",
        title,
        channels: (0..channels).map(|n| set_up_channel(types[n], pans[n], is_stereo)).collect(),
        orders,
        speed: if speed == u8::MAX { 0 } else { speed },
        tempo: if tempo < MIN_TEMPO { 0 } else { tempo },
        ..Score::default()
    };
    for (number, place) in pattern_places.enumerate() {
        // The stated length is skipped, since many writers got it wrong.
        let mut data = file.at(place + 2, "a pattern");
        score.patterns.push(match &mut data {
            _ if place == 0 => loading.empty_pattern(number)?,
            Ok(data) => loading.pattern(number, USUAL_ROWS, |row| read_row(data, &types, row))?,
            Err(_) => loading.lost_pattern(number)?,
        });
    }
    let mut card_addresses = Vec::new();
    for place in sample_places {
        let header = file.at(place, "a sample").and_then(|mut at| at.part(80, "a sample's header"));
        let Some(header) = loading.if_intact(header) else {
            score.samples.push(Sample::EMPTY);
            continue;
        };
        let sample = read_sample(header, file, sample_format != 1, loading)?;
        if !sample.frames.is_empty() {
            card_addresses.push(header.at(40, "an address")?.u16()?);
        }
        score.samples.push(sample);
    }
    loading.complete(&mut score, "S3M")?;

    let (writer, card) = (version >> 12, card_of(version, &card_addresses));
    // The Ultrasound has no use for the master volume.
    let master_volume = if writer == 1 && card == Card::Ultrasound { 0 } else { master_volume & 0x7F };
    let master_volume =
        if master_volume == 0 { USUAL_MASTER_VOLUME } else { master_volume.clamp(16, LOUDEST_MASTER_VOLUME) };
    score.gain = GAIN * f32::from(master_volume) / f32::from(USUAL_MASTER_VOLUME);
    let global_volume = global_volume.min(MAX_VOLUME);
    if writer == 3 {
        score.variant = "S3M saved by Impulse Tracker".into();
        return Ok((Loaded::Impulse(impulse::from_s3m(&mut score, global_volume)), score));
    }
    let card_name = if card == Card::SoundBlaster { "Sound Blaster" } else { "Gravis Ultrasound" };
    score.variant = format!("Scream Tracker 3 S3M ({card_name})");
    let mut running_order: Vec<usize> = (0..channels).filter(|&channel| types[channel] & MUTED == 0).collect();
    running_order.sort_by_key(|&channel| types[channel]);
    let tracker = ScreamTracker {
        card,
        running_order,
        global_volume,
        has_amiga_limits: flags & 0x10 != 0,
        has_fast_slides: flags & 0x40 != 0 || version == 0x1300,
        has_old_vibrato: flags & 1 != 0,
        has_tick_delay: writer == 5,
    };
    Ok((Loaded::Scream(tracker), score))
}

fn paragraphs(mut list: Reader<'_>, most: usize) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || list.u16().ok()).take(most).map(|place| PARAGRAPH * u32::from(place))
}

/// Scream Tracker saves where each sample lay in the Ultrasound's memory. With a Sound Blaster it saves 1, or once 0.
fn card_of(version: u16, addresses: &[u16]) -> Card {
    let all = addresses.iter().fold(0, |all, address| all | address);
    let is_sound_blaster = version >> 12 == 1 && addresses.len() >= 2 && (all == 1 || all == 0 && version != 0x1320);
    if is_sound_blaster { Card::SoundBlaster } else { Card::Ultrasound }
}

fn set_up_channel(kind: u8, pan: u8, is_stereo: bool) -> ChannelSetup {
    let fm_channel = kind.checked_sub(FIRST_FM).filter(|&channel| channel < FM_CHANNELS);
    let pan = match kind & !MUTED {
        FIRST_FM.. => Pan::default(),
        _ if pan & 0x20 != 0 => Pan::from_nibble(pan),
        _ if !is_stereo => Pan::default(),
        ..FIRST_RIGHT => Pan::from_nibble(3),
        _ => Pan::from_nibble(12),
    };
    ChannelSetup { pan, fm_channel }
}

fn read_row(data: &mut Reader, types: &[u8; CHANNELS], row: &mut Row) -> Result<(), Fault> {
    while let fields @ 1.. = data.u8()? {
        let channel = usize::from(fields) % CHANNELS;
        let mut cell = row[channel];
        if fields & 0x20 != 0 {
            cell.note = match data.u8()? {
                254 => Some(Note::Cut),
                0xA0.. => None,
                note => Some(Note::Key(12 * (note >> 4) + (note & 15))),
            };
            cell.instrument = data.u8()?;
        }
        cell.volume = data.u8_if(fields & 0x40 != 0)?.filter(|&volume| volume != u8::MAX).or(cell.volume);
        if fields & 0x80 != 0 {
            cell.set_lettered_effect(data.u8()?, data.u8()?);
        }
        if types[channel] & MUTED == 0 {
            row[channel] = cell;
        }
    }
    Ok(())
}

fn read_sample(mut header: Reader, file: Reader, unsigned: bool, loading: &mut Loading) -> Result<Sample, Fault> {
    const PCM: u8 = 1;
    const FM_MELODY: u8 = 2;
    const ADPCM_PACKING: u8 = 4;
    let kind = header.u8()?;
    header.take(12)?;
    let place = u32::from(header.u8()?) << 16 | u32::from(header.u16()?);
    let registers = { header }.array()?;
    let [length, loop_start, loop_end] = [header.u32()?, header.u32()?, header.u32()?];
    let [volume, _, packing, flags] = header.array()?;
    let rate = Some(header.u32()?).filter(|&rate| rate != 0).unwrap_or(BASE_RATE);
    header.take(12)?;
    let mut sample = Sample { name: header.name(28)?, volume: volume.min(MAX_VOLUME), rate, ..Sample::EMPTY };
    sample.fm = Some(registers).filter(|_| kind == FM_MELODY);
    if kind != PCM {
        return Ok(sample);
    }
    let mut data = file;
    data.part_at_most((PARAGRAPH * place) as usize);
    let encoding = Encoding { sixteen_bit: flags & 4 != 0, unsigned, deltas: false };
    if packing == ADPCM_PACKING {
        sample.frames = loading.adpcm_frames(&mut data, length)?;
    } else {
        sample.frames = loading.plain_frames(&mut data, length, encoding)?;
        if flags & 2 != 0 {
            sample.set_right(loading.plain_frames(&mut data, length, encoding)?);
        }
    }
    sample.looped = sample.loop_within([loop_start, loop_end], false).filter(|_| flags & 1 != 0);
    Ok(sample)
}

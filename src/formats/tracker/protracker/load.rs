//! MOD files with 31 samples, which a tag after the order list marks.
//!
//! ```text
//! 0     title[20]
//! 20    31 x: name[22], length, finetune, volume, loop start, loop length (big-endian words of two frames)
//! 950   number of orders, restart order, orders[128]
//! 1080  tag
//! 1084  patterns of 64 rows, 4 bytes a cell; then signed 8-bit samples
//! ```

use super::super::loading::{Loading, check_channels};
use super::super::periods::AMIGA_PERIODS;
use super::super::score::{Cell, ChannelSetup, MAX_VOLUME, Note, Order, Pan, Sample, Score, USUAL_ROWS};
use super::super::survey::first_pass_seconds;
use super::tuning::{self, QUARTERS};
use super::{Dialect, PanCommands, ProTracker, Timing};
use crate::formats::common::{Encoding, Reader};
use crate::input::Fault;
use crate::sound::sampler::Loop;

const TAG_OFFSET: usize = 1080;
const SAMPLES: usize = 31;
pub const ORDERS: usize = 128;
pub const CELL_BYTES: usize = 4;

/// A PAL Amiga's.
pub const CLOCK_HZ: f32 = 3_546_895.0;

pub const GAIN: f32 = 0.19;

/// NoiseTracker's filler in the byte for the restart order.
const NO_RESTART: u8 = 0x78;

/// A song that lasts this long may have been written for a player that has no tempo.
const SUSPICIOUS_SECONDS: f64 = 8.0 * 60.0;

const SIGNED_BYTES: Encoding = Encoding { sixteen_bit: false, unsigned: false, deltas: false };

pub fn has_tag(bytes: &[u8]) -> bool {
    tag(bytes).and_then(channels_of).is_some()
}

fn tag(bytes: &[u8]) -> Option<&[u8; 4]> {
    bytes.get(TAG_OFFSET..)?.first_chunk()
}

fn channels_of(tag: &[u8; 4]) -> Option<u8> {
    match tag {
        b"M.K." | b"M!K!" | b"M&K!" | b"N.T." | b"FEST" | b"FLT4" | b"EXO4" => Some(4),
        b"CD61" => Some(6),
        b"FLT8" | b"EXO8" | b"CD81" | b"OKTA" | b"OCTA" => Some(8),
        [count @ b'1'..=b'9', b'C', b'H', b'N'] | [b'T', b'D', b'Z', count @ b'1'..=b'9'] => Some(count - b'0'),
        [tens @ b'1'..=b'9', ones @ b'0'..=b'9', b'C', b'H' | b'N'] => Some(10 * (tens - b'0') + ones - b'0'),
        _ => None,
    }
}

/// Lengths are in frames, but the loop's start is as stored: not every tracker counted it in words.
pub struct SampleHeader {
    pub name: String,
    pub length: u32,
    pub finetune: u8,
    pub volume: u8,
    pub loop_start: u32,
    pub loop_length: u32,
}

impl SampleHeader {
    pub fn read(file: &mut Reader) -> Result<Self, Fault> {
        Ok(Self {
            name: file.name(22)?,
            length: 2 * u32::from(file.big_u16()?),
            finetune: file.u8()?,
            volume: file.u8()?,
            loop_start: file.big_u16()?.into(),
            loop_length: 2 * u32::from(file.big_u16()?),
        })
    }

    /// `loop_start` is in frames. A loop of one word is how a MOD says that there is none.
    pub fn read_data(&self, file: &mut Reader, loop_start: u32, loading: &mut Loading) -> Result<Sample, Fault> {
        const PACKED: &[u8] = b"ADPCM";
        let frames = if self.length > 0 && file.rest().starts_with(PACKED) {
            file.take(PACKED.len())?;
            loading.adpcm_frames(file, self.length)?
        } else {
            loading.plain_frames(file, self.length, SIGNED_BYTES)?
        };
        let sample = Sample { name: self.name.clone(), frames, volume: self.volume.min(MAX_VOLUME), ..Sample::EMPTY };
        let looped = sample.loop_within([loop_start, loop_start + self.loop_length], false);
        let rate = rate_at_middle_c(CLOCK_HZ, self.finetune);
        Ok(Sample { looped: looped.filter(|looped| looped.frames.len() > 2), rate, ..sample })
    }

    fn loop_start_frame(&self) -> u32 {
        let fits = |start: u32| start + self.loop_length <= self.length;
        if !fits(2 * self.loop_start) && fits(self.loop_start) { self.loop_start } else { 2 * self.loop_start }
    }
}

pub fn rate_at_middle_c(clock_hz: f32, finetune: u8) -> u32 {
    (clock_hz / f32::from(AMIGA_PERIODS[usize::from(finetune & 15)][12])).round() as u32
}

pub fn period_of(cell: &[u8]) -> u16 {
    u16::from_be_bytes([cell[0] & 15, cell[1]])
}

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(ProTracker, Score), Fault> {
    let mut file = Reader::new(bytes, "MOD");
    let title = file.name(20)?;
    let mut headers = (0..SAMPLES).map(|_| SampleHeader::read(&mut file)).collect::<Result<Vec<_>, _>>()?;
    let [length, restart] = file.array()?;
    let mut orders: [u8; ORDERS] = file.array()?;
    let tag: [u8; 4] = file.array()?;
    let channels = check_channels(channels_of(&tag).unwrap_or(0).into(), "MOD")?;
    if matches!(&tag, b"M&K!" | b"FEST") {
        // His Master's NoiseTracker uses the whole byte, for steps half as large and the other way.
        headers.iter_mut().for_each(|header| header.finetune = (-i16::from(header.finetune as i8) >> 1) as u8);
    }
    let is_in_halves = matches!(&tag, b"FLT8" | b"EXO8");
    if is_in_halves {
        orders = orders.map(|order| order / 2);
    }
    let played = &orders[..usize::from(length).min(ORDERS)];

    let pattern_bytes = usize::from(USUAL_ROWS) * channels * CELL_BYTES;
    let sample_bytes: usize = headers.iter().map(|header| header.length as usize).sum();
    let patterns = count_patterns(&orders, played, file.rest().len().saturating_sub(sample_bytes) / pattern_bytes);
    let pattern_data = file.part_at_most(patterns * pattern_bytes);
    let is_in_range =
        |cell| period_of(cell) == 0 || tuning::AMIGA_RANGE.contains(&(QUARTERS * i32::from(period_of(cell))));
    let is_original = matches!(&tag, b"M.K." | b"M!K!")
        && pattern_data.rest().chunks_exact(CELL_BYTES).all(is_in_range)
        && headers.iter().all(|header| header.length == 0 || header.loop_length > 0);
    let dialect = if is_original { Dialect::Original } else { Dialect::Generic };

    let kind = if is_original { "ProTracker" } else { "Generic" };
    let mut score = Score {
        variant: format!("{kind} MOD ({})", String::from_utf8_lossy(&tag)),
        restart: if restart == NO_RESTART && channels == 4 || is_original { 0 } else { restart.into() },
        ..amiga_score(title, channels, played)
    };
    read_patterns(&mut score, pattern_data, patterns, if is_in_halves { 4 } else { channels }, dialect, loading)?;
    for header in &headers {
        let sample = header.read_data(&mut file, header.loop_start_frame(), loading)?;
        score.samples.push(if is_original { played_whole_first(sample) } else { sample });
    }
    loading.complete(&mut score, "MOD")?;

    let finetunes = headers.iter().map(|header| header.finetune & 15).collect();
    let pans = pan_commands(&score, dialect);
    let mut tracker = ProTracker { dialect, timing: Timing::SpeedOrTempo, clock_hz: CLOCK_HZ, finetunes, pans };
    match &tag {
        b"FLT4" | b"FLT8" | b"EXO4" | b"EXO8" | b"M&K!" | b"N.T." | b"FEST" => tracker.timing = Timing::AlwaysSpeed,
        b"M.K." => guess_timing(&mut tracker, &score),
        _ => {}
    }
    Ok((tracker, score))
}

/// Orders past the song's end count too, unless they are rubbish for which the file has no room.
pub fn count_patterns(orders: &[u8], played: &[u8], room: usize) -> usize {
    let count = |orders: &[u8]| orders.iter().filter(|&&order| order < 128).max().map_or(0, |&n| usize::from(n) + 1);
    if count(orders) > room && count(played) == room { room } else { count(orders) }
}

pub fn amiga_score(title: String, channels: usize, orders: &[u8]) -> Score {
    Score {
        format: "mod",
        title,
        channels: (0..channels).map(|channel| ChannelSetup::at(Pan::At([64, 192, 192, 64][channel % 4]))).collect(),
        orders: orders.iter().copied().map(Order::Pattern).collect(),
        gain: GAIN,
        is_for_amiga: channels == 4,
        ..Score::default()
    }
}

/// A pattern is stored as one or more blocks of 64 rows, each `width` channels wide.
pub(super) fn read_patterns(
    score: &mut Score,
    mut data: Reader,
    count: usize,
    width: usize,
    dialect: Dialect,
    loading: &mut Loading,
) -> Result<(), Fault> {
    let channels = score.channels.len();
    for number in 0..count {
        let block_bytes = usize::from(USUAL_ROWS) * width * CELL_BYTES;
        let mut blocks: Vec<Reader> = (0..channels / width).map(|_| data.part_at_most(block_bytes)).collect();
        score.patterns.push(loading.pattern(number, USUAL_ROWS, |row| {
            for (channel, cell) in row[..channels].iter_mut().enumerate() {
                *cell = decode_cell(blocks[channel / width].array()?, dialect);
            }
            Ok(())
        })?);
    }
    Ok(())
}

fn decode_cell(bytes: [u8; CELL_BYTES], dialect: Dialect) -> Cell {
    let key = match (period_of(&bytes), dialect) {
        (0 | 0xFFF, _) => None,
        (period, Dialect::Original) => Some(tuning::key_at_or_above(i32::from(period) * QUARTERS, 0)),
        (period, Dialect::Generic) => Some(tuning::nearest_key(period)),
    };
    let mut cell = Cell { note: key.map(Note::Key), instrument: bytes[0] & 0x10 | bytes[2] >> 4, ..Cell::default() };
    cell.set_numbered_effect(bytes[2] & 15, bytes[3]);
    cell
}

/// ProTracker shortens a sample to its loop's end only if the loop does not start at 0.
fn played_whole_first(mut sample: Sample) -> Sample {
    let length = sample.frames.len();
    if let Some(looped) = sample.looped.take_if(|looped| looped.frames.start == 0 && looped.frames.end < length) {
        sample.frames.extend_from_within(looped.frames);
        sample.looped = Some(Loop { frames: length..sample.frames.len(), ping_pong: false });
        sample.loop_is_appended = true;
    }
    sample
}

fn pan_commands(score: &Score, dialect: Dialect) -> PanCommands {
    let full = score.cells().filter(|cell| cell.effect == b'8').map(|cell| cell.parameter);
    let coarse = score.cells().filter_map(|cell| cell.extended(b'E', 8)).map(|position| position << 4);
    if dialect == Dialect::Original && full.clone().chain(coarse).all(|position| position < 0x30) {
        PanCommands::Ignored
    } else if full.clone().any(|position| position < 0x80) && full.clone().all(|at| at <= 0x8F || at == 0xA4) {
        PanCommands::SevenBits
    } else {
        PanCommands::EightBits
    }
}

fn guess_timing(tracker: &mut ProTracker, score: &Score) {
    let with_tempos = first_pass_seconds(tracker, score);
    if with_tempos >= SUSPICIOUS_SECONDS {
        tracker.timing = Timing::AlwaysSpeed;
        if first_pass_seconds(tracker, score) >= with_tempos {
            tracker.timing = Timing::SpeedOrTempo;
        }
    }
}

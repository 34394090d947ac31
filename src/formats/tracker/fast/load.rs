//! XM files. Every header states its own size, and fields beyond that size are zero.
//!
//! ```text
//! 0   "Extended Module: ", title[20], 1A, tracker[20], u16 version
//! 60  u32 size; u16 x 8: orders, restart, channels, patterns, instruments, flags, speed, tempo; orders[256]
//!     patterns; then each instrument with its samples' headers and data
//! ```
//!
//! Before version 1.04 the instruments come first, and all sample data last.

use super::super::envelope::{Envelope, Point};
use super::super::loading::{Loading, MAX_PATTERNS, MAX_ROWS, check_channels};
use super::super::output::NO_SAMPLE;
use super::super::score::{BASE_RATE, Cell, ChannelSetup, MAX_VOLUME, Note, Order, Pattern, Sample, Score};
use super::FastTracker;
use super::instrument::{AutoVibrato, Instrument, KEYS, SampleSetup};
use super::tuning::Tuning;
use crate::formats::common::{Encoding, Reader};
use crate::input::Fault;
use crate::playback::PanLaw;
use crate::sound::sampler::Linger;

const SIGNATURE: &[u8] = b"Extended Module: ";
const FINAL_VERSION: u16 = 0x0104;

/// FastTracker ignores a higher number in a cell. Other trackers' files go on to what a byte holds.
const ORIGINAL_INSTRUMENTS: u16 = 128;
const MAX_INSTRUMENTS: u16 = 255;
const MAX_INSTRUMENT_SAMPLES: u16 = KEYS as u16;

const INSTRUMENT_BYTES: usize = 237;
const SAMPLE_HEADER_BYTES: usize = 40;
const ENVELOPE_POINTS: usize = 12;
const KEY_OFF: u8 = 97;

const GAIN: f32 = 0.16;

pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.get(..SIGNATURE.len()).is_some_and(|start| start.eq_ignore_ascii_case(SIGNATURE))
}

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(FastTracker, Score), Fault> {
    let mut file = Reader::new(bytes, "XM");
    file.take(SIGNATURE.len())?;
    let title = file.name(20)?;
    file.take(21)?;
    let version = file.u16()?;
    let mut header = sized(&mut file, "the header")?;
    let [orders, restart, channels, patterns] = [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    let [instruments, flags, speed, tempo] = [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    let channels = check_channels(channels.into(), "XM")?;
    if usize::from(patterns) > MAX_PATTERNS || instruments > MAX_INSTRUMENTS {
        return Err(header.damaged(format!("the header states {patterns} patterns and {instruments} instruments")));
    }
    let mut score = Score {
        format: "xm",
        variant: "FastTracker 2 XM".into(),
        title,
        channels: vec![ChannelSetup::default(); channels],
        orders: header.rest().iter().take(orders.into()).copied().map(Order::Pattern).collect(),
        restart,
        speed: speed.try_into().unwrap_or(u8::MAX),
        tempo: tempo.try_into().unwrap_or(u8::MAX),
        gain: GAIN,
        pan_law: PanLaw::ConstantPower,
        linger: Linger(2),
        ..Score::default()
    };
    let tuning = if flags & 1 == 0 { Tuning::Amiga } else { Tuning::Linear };
    let mut tracker = FastTracker { tuning, instruments: Vec::new(), samples: Vec::new() };

    let is_final = version >= FINAL_VERSION;
    if is_final {
        score.patterns = read_patterns(&mut file, patterns, channels, version, loading)?;
    }
    let mut headers = Vec::new();
    for _ in 0..instruments {
        let Some(instrument) = loading.if_intact(read_instrument(&mut file, &mut headers)) else { break };
        tracker.instruments.push(instrument);
        if is_final {
            read_samples(&mut file, &headers, &mut score.samples, loading)?;
        }
    }
    if !is_final {
        score.patterns = read_patterns(&mut file, patterns, channels, version, loading)?;
    }
    read_samples(&mut file, &headers, &mut score.samples, loading)?;
    let highest = instruments.max(ORIGINAL_INSTRUMENTS);
    score.cells_mut().filter(|cell| u16::from(cell.instrument) > highest).for_each(|cell| cell.instrument = 0);
    tracker.samples = headers.iter().map(|header| header.setup).collect();
    loading.complete(&mut score, "XM")?;
    Ok((tracker, score))
}

/// What follows a size that counts its own four bytes.
fn sized<'a>(file: &mut Reader<'a>, what: &'static str) -> Result<Reader<'a>, Fault> {
    let size = file.u32()?;
    file.part(size.saturating_sub(4) as usize, what)
}

fn read_patterns(
    file: &mut Reader,
    count: u16,
    channels: usize,
    version: u16,
    loading: &mut Loading,
) -> Result<Vec<Pattern>, Fault> {
    let read = |number| {
        let Ok((rows, mut data)) = read_pattern_header(file, version) else {
            // Nothing after it can be found.
            file.part_at_most(usize::MAX);
            return loading.lost_pattern(number);
        };
        let is_empty = data.is_empty();
        loading.pattern(number, rows, |row| {
            let channels = if is_empty { 0 } else { channels };
            row[..channels].iter_mut().try_for_each(|cell| read_cell(&mut data).map(|read| *cell = read))
        })
    };
    (0..count.into()).map(read).collect()
}

fn read_pattern_header<'a>(file: &mut Reader<'a>, version: u16) -> Result<(u16, Reader<'a>), Fault> {
    let mut header = sized(file, "a pattern's header")?;
    header.u8()?;
    let rows = if version <= 0x0102 { u16::from(header.u8()?) + 1 } else { header.u16()? };
    Ok((rows.clamp(1, MAX_ROWS), file.part_at_most(header.u16()?.into())))
}

/// A first byte with bit 7 says which of the five fields follow. Otherwise it is the first of all five.
fn read_cell(data: &mut Reader) -> Result<Cell, Fault> {
    let present = if data.rest().first().is_some_and(|first| first & 0x80 != 0) { data.u8()? } else { 0x1F };
    let mut fields = [0; 5];
    for (bit, field) in fields.iter_mut().enumerate() {
        *field = data.u8_if(present >> bit & 1 != 0)?.unwrap_or(0);
    }
    let [note, instrument, volume, effect, parameter] = fields;
    let note = match note {
        1..KEY_OFF => Some(Note::Key(note - 1)),
        KEY_OFF => Some(Note::Off),
        _ => None,
    };
    let mut cell = Cell { note, instrument, volume: Some(volume).filter(|&volume| volume != 0), ..Cell::default() };
    cell.set_numbered_effect(effect, parameter);
    Ok(cell)
}

/// Adds its samples' headers to `headers`.
fn read_instrument(file: &mut Reader, headers: &mut Vec<SampleHeader>) -> Result<Instrument, Fault> {
    let size = file.u32()?;
    let mut bytes = file.part_at_most(size.saturating_sub(4) as usize).rest().to_vec();
    bytes.resize(INSTRUMENT_BYTES, 0);
    let mut header = Reader::new(&bytes, "XM");
    let name = header.name(22)?;
    header.u8()?;
    let count = header.u16()?;
    if count == 0 {
        return Ok(Instrument::EMPTY);
    }
    if count > MAX_INSTRUMENT_SAMPLES {
        return Err(file.damaged(format!("an instrument states {count} samples")));
    }
    header.u32()?;
    let first = headers.len() as u16;
    let samples =
        header.array()?.map(|place| if u16::from(place) < count { first + u16::from(place) } else { NO_SAMPLE });
    let points = [header.take(4 * ENVELOPE_POINTS)?, header.take(4 * ENVELOPE_POINTS)?];
    let counts: [u8; 2] = header.array()?;
    let marks = [header.array()?, header.array()?];
    let kinds: [u8; 2] = header.array()?;
    let [volume, pan] = [0, 1].map(|n| envelope(points[n], counts[n], marks[n], kinds[n]));
    let [shape, sweep, depth, rate] = header.array()?;
    for _ in 0..count {
        headers.push(SampleHeader::read(file.part(SAMPLE_HEADER_BYTES, "a sample's header")?, &name)?);
    }
    Ok(Instrument {
        samples,
        volume,
        pan,
        fade_rate: header.u16()?,
        vibrato: AutoVibrato { shape, sweep, depth, rate },
    })
}

fn envelope(points: &[u8], count: u8, [sustain, loop_start, loop_end]: [u8; 3], kind: u8) -> Envelope {
    let point = |bytes: &[u8]| Point { tick: u16::from_le_bytes([bytes[0], bytes[1]]), value: bytes[2].min(64).into() };
    Envelope {
        is_on: kind & 1 != 0 && count > 0,
        points: points.chunks(4).take(count.into()).map(point).collect(),
        sustain: (kind & 2 != 0).then_some([sustain; 2]),
        looped: (kind & 4 != 0).then_some([loop_start, loop_end]),
    }
}

/// Reads the data of those `headers` that have no sample yet.
fn read_samples(
    file: &mut Reader,
    headers: &[SampleHeader],
    samples: &mut Vec<Sample>,
    loading: &mut Loading,
) -> Result<(), Fault> {
    for header in &headers[samples.len()..] {
        samples.push(header.read_data(file, loading)?);
    }
    Ok(())
}

struct SampleHeader {
    name: String,
    /// The length, the loop's start and the loop's length.
    bytes: [u32; 3],
    volume: u8,
    /// The kind of loop in bits 0 and 1, 16-bit in bit 4, and ModPlug's stereo in bit 5.
    flags: u8,
    is_adpcm: bool,
    setup: SampleSetup,
}

impl SampleHeader {
    /// Authors named the instrument and left the sample's name to the file that it came from.
    fn read(mut header: Reader, instrument_name: &str) -> Result<Self, Fault> {
        let bytes = [header.u32()?, header.u32()?, header.u32()?];
        let [volume, finetune, flags, pan, transpose, packing] = header.array()?;
        Ok(Self {
            name: if instrument_name.is_empty() { header.name(22)? } else { instrument_name.to_owned() },
            bytes,
            volume: volume.min(MAX_VOLUME),
            flags,
            is_adpcm: packing == 0xAD && flags & 0x30 == 0,
            setup: SampleSetup { finetune: finetune as i8, transpose: transpose as i8, pan },
        })
    }

    fn read_data(&self, file: &mut Reader, loading: &mut Loading) -> Result<Sample, Fault> {
        let encoding = Encoding { sixteen_bit: self.flags & 0x10 != 0, unsigned: false, deltas: true };
        let is_stereo = self.flags & 0x20 != 0;
        let frame_bytes = (encoding.frame_bytes() as u32) << u8::from(is_stereo);
        let [length, start, looped] = self.bytes.map(|bytes| bytes / frame_bytes);
        let semitones = f64::from(self.setup.transpose) + f64::from(self.setup.finetune) / 128.0;
        let rate = (f64::from(BASE_RATE) * (semitones / 12.0).exp2()).round() as u32;
        let mut sample = Sample { name: self.name.clone(), volume: self.volume, rate, ..Sample::EMPTY };
        if self.is_adpcm {
            sample.frames = loading.adpcm_frames(file, length)?;
        } else {
            let mut data = file.part_at_most(self.bytes[0] as usize);
            sample.frames = loading.plain_frames(&mut data, length, encoding)?;
            if is_stereo {
                sample.set_right(loading.plain_frames(&mut data, length, encoding)?);
            }
        }
        let looped = sample.loop_within([start, start.saturating_add(looped)], self.flags & 2 != 0);
        Ok(Sample { looped: looped.filter(|_| self.flags & 3 != 0), ..sample })
    }
}

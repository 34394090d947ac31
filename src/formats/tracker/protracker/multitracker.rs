//! MultiTracker's MTM: a MOD whose patterns are put together from tracks of one channel each.

use super::super::loading::{Loading, MIN_TEMPO, check_channels, message};
use super::super::score::{BASE_RATE, Cell, ChannelSetup, MAX_VOLUME, Note, Order, Pan, Sample, Score, USUAL_ROWS};
use super::load::{GAIN, ORDERS, rate_at_middle_c};
use super::tuning::FIRST_AMIGA_KEY;
use super::{Dialect, PanCommands, ProTracker, Timing};
use crate::formats::common::{Encoding, Reader};
use crate::input::Fault;

pub const SIGNATURE: &[u8] = b"MTM\x10";

const TRACKS_IN_PATTERN: usize = 32;
const TRACK_BYTES: usize = 3 * USUAL_ROWS as usize;
const SAMPLE_HEADER_BYTES: usize = 37;
const COMMENT_COLUMNS: usize = 40;

/// Middle C has a period of 428.
const CLOCK_HZ: f32 = (BASE_RATE * 428) as f32;

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(ProTracker, Score), Fault> {
    let mut file = Reader::new(bytes, "MTM");
    file.take(SIGNATURE.len())?;
    let title = file.name(20)?;
    let tracks = file.u16()?;
    let [last_pattern, last_order] = file.array()?;
    let comment_bytes = file.u16()?;
    let [samples, _, rows, channels] = file.array()?;
    let channels = check_channels(usize::from(channels).min(TRACKS_IN_PATTERN), "MTM")?;
    let pans: [u8; TRACKS_IN_PATTERN] = file.array()?;
    let mut sample_headers = file.part(usize::from(samples) * SAMPLE_HEADER_BYTES, "the list of samples")?;
    let orders = file.part(ORDERS, "the order list")?.rest();
    let tracks = file.part(usize::from(tracks) * TRACK_BYTES, "the tracks")?;

    let mut score = Score {
        format: "mtm",
        variant: "MultiTracker MTM".into(),
        title,
        channels: pans[..channels].iter().map(|pan| ChannelSetup::at(Pan::At(16 * u16::from(pan & 15) + 8))).collect(),
        orders: orders.iter().take(usize::from(last_order) + 1).copied().map(Order::Pattern).collect(),
        gain: GAIN,
        ..Score::default()
    };
    let rows = if rows == 0 { USUAL_ROWS } else { USUAL_ROWS.min(rows.into()) };
    for number in 0..=usize::from(last_pattern) {
        let (numbers, mut offset) = (file.part_at_most(2 * TRACKS_IN_PATTERN), 0);
        score.patterns.push(loading.pattern(number, rows, |row| {
            let mut numbers = numbers;
            for cell in &mut row[..channels] {
                let Some(track) = u32::from(numbers.u16()?).checked_sub(1) else { continue };
                *cell = decode_cell(tracks.at(track * TRACK_BYTES as u32 + offset, "a track")?.array()?);
            }
            offset += 3;
            Ok(())
        })?);
    }
    score.message = message(file.part_at_most(comment_bytes.into()).rest().chunks(COMMENT_COLUMNS));
    let samples = (0..samples).map(|_| read_sample(&mut sample_headers, &mut file, loading));
    let finetunes;
    (score.samples, finetunes) = samples.collect::<Result<_, _>>()?;
    loading.complete(&mut score, "MTM")?;

    let timing = if sets_speed_and_tempo_at_once(&score) { Timing::SpeedOrTempo } else { Timing::Exclusive };
    let (dialect, pans) = (Dialect::Generic, PanCommands::EightBits);
    Ok((ProTracker { dialect, timing, clock_hz: CLOCK_HZ, finetunes, pans }, score))
}

fn decode_cell([first, second, parameter]: [u8; 3]) -> Cell {
    let note = (first >> 2 != 0).then(|| Note::Key((first >> 2) + FIRST_AMIGA_KEY - 12));
    let mut cell = Cell { note, instrument: (first & 3) << 4 | second >> 4, ..Cell::default() };
    cell.set_numbered_effect(second & 15, parameter);
    cell
}

/// With its finetune.
fn read_sample(header: &mut Reader, data: &mut Reader, loading: &mut Loading) -> Result<(Sample, u8), Fault> {
    let name = header.name(22)?;
    let bytes = [header.u32()?, header.u32()?, header.u32()?];
    let [finetune, volume, flags] = header.array()?;
    let encoding = Encoding { sixteen_bit: flags & 1 != 0, unsigned: true, deltas: false };
    let [length, start, end] = bytes.map(|bytes| bytes / encoding.frame_bytes() as u32);
    let frames = loading.plain_frames(&mut data.part_at_most(bytes[0] as usize), length, encoding)?;
    let rate = rate_at_middle_c(CLOCK_HZ, finetune);
    let sample = Sample { name, frames, volume: volume.min(MAX_VOLUME), rate, ..Sample::EMPTY };
    let looped = sample.loop_within([start, end], false).filter(|looped| looped.frames.len() > 2);
    Ok((Sample { looped, ..sample }, finetune & 15))
}

/// Such a song was written for another player, in which the two are independent.
fn sets_speed_and_tempo_at_once(score: &Score) -> bool {
    let mut rows = score.patterns.iter().flat_map(|pattern| (0..pattern.rows()).map(|row| pattern.row(row)));
    rows.any(|row| {
        let values = row.iter().filter(|cell| cell.effect == b'F').map(|cell| cell.parameter);
        values.clone().any(|value| value < MIN_TEMPO) && values.clone().any(|value| value >= MIN_TEMPO)
    })
}

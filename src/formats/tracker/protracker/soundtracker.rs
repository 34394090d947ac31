//! The first MODs: 15 samples and no tag, so only their structure tells them from other files.

use super::super::loading::Loading;
use super::super::score::{Cell, MAX_VOLUME, Score, USUAL_ROWS};
use super::super::sequencer::nibbles;
use super::load::{CELL_BYTES, CLOCK_HZ, ORDERS, SampleHeader, amiga_score, count_patterns, period_of, read_patterns};
use super::{Dialect, PanCommands, ProTracker, Timing};
use crate::formats::common::Reader;
use crate::input::Fault;

const SAMPLES: usize = 15;
const CHANNELS: usize = 4;
const PATTERN_BYTES: usize = USUAL_ROWS as usize * CHANNELS * CELL_BYTES;

struct Header<'a> {
    title: String,
    samples: Vec<SampleHeader>,
    length: usize,
    orders: [u8; ORDERS],
    rest: Reader<'a>,
}

impl<'a> Header<'a> {
    fn read(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut file = Reader::new(bytes, "MOD");
        let title = file.name(20)?;
        let samples = (0..SAMPLES).map(|_| SampleHeader::read(&mut file)).collect::<Result<_, _>>()?;
        let [length, _] = file.array()?;
        Ok(Self { title, samples, length: length.into(), orders: file.array()?, rest: file })
    }
}

/// Judges by the header and the first patterns, where nearly every cell has to be one that Soundtracker could write.
pub fn is_plausible(start: &[u8]) -> bool {
    const JUDGED_PATTERNS: usize = 8;
    let Ok(Header { samples, length, orders, rest, .. }) = Header::read(start) else { return false };
    let patterns = (usize::from(orders.into_iter().max().unwrap_or(0)) + 1).min(JUDGED_PATTERNS);
    let Some(cells) = rest.rest().get(..patterns * PATTERN_BYTES) else { return false };
    let count = |is_counted: fn(&[u8]) -> bool| cells.chunks(CELL_BYTES).filter(|cell| is_counted(cell)).count();
    let notes = count(|cell| cell[0] < 0x10 && (113..=856).contains(&period_of(cell)));
    let rubbish = count(|cell| cell[0] >= 0x10 || !matches!(period_of(cell), 0 | 113..=856));
    samples.iter().all(|sample| sample.volume <= MAX_VOLUME && sample.finetune < 16)
        && samples.iter().any(|sample| sample.length > 2 && sample.volume > 0)
        && (1..=ORDERS).contains(&length)
        && orders.iter().all(|&order| order < 64)
        && notes > 16 * rubbish
}

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(ProTracker, Score), Fault> {
    let Header { title, samples, length, orders, rest: mut file } = Header::read(bytes)?;
    let played = &orders[..length.min(ORDERS)];
    let sample_bytes: usize = samples.iter().map(|header| header.length as usize).sum();
    let patterns = count_patterns(&orders, played, file.rest().len().saturating_sub(sample_bytes) / PATTERN_BYTES);
    let mut score = Score { variant: "Soundtracker MOD (15 samples)".into(), ..amiga_score(title, CHANNELS, played) };
    let data = file.part_at_most(patterns * PATTERN_BYTES);
    read_patterns(&mut score, data, patterns, CHANNELS, Dialect::Generic, loading)?;
    if score.cells().all(|cell| matches!(cell.effect, 0 | b'1' | b'2')) {
        score.cells_mut().for_each(translate_earliest_effect);
    }
    // A break had no row yet.
    score.cells_mut().filter(|cell| cell.effect == b'D').for_each(|cell| cell.parameter = 0);
    for header in &samples {
        let mut sample = header.read_data(&mut file, header.loop_start, loading)?;
        if let Some(looped) = &mut sample.looped {
            sample.frames.drain(..looped.frames.start);
            looped.frames = 0..looped.frames.len();
        }
        score.samples.push(sample);
    }
    loading.complete(&mut score, "MOD")?;
    let (dialect, timing, pans) = (Dialect::Generic, Timing::AlwaysSpeed, PanCommands::Ignored);
    Ok((ProTracker { dialect, timing, clock_hz: CLOCK_HZ, finetunes: Vec::new(), pans }, score))
}

/// The Ultimate Soundtracker had two effects: 1 is arpeggio, and 2xy slides down by x or up by y.
fn translate_earliest_effect(cell: &mut Cell) {
    match (cell.effect, nibbles(cell.parameter)) {
        (b'1', _) => cell.set_numbered_effect(0, cell.parameter),
        (b'2', (0, up)) => cell.set_numbered_effect(1, up),
        (b'2', (down, _)) => cell.set_numbered_effect(2, down),
        _ => {}
    }
}

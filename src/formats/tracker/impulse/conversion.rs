//! An S3M as Impulse Tracker sees it: in sample mode, with old effects and Amiga slides.

use super::super::score::{Cell, MAX_VOLUME, Note, Pan, Score};
use super::super::sequencer::{decimal, nibbles};
use super::instrument::SampleSetup;
use super::macros::Macros;
use super::pitch::{KEYS, Slides};
use super::{ChannelSetup, ImpulseTracker};

pub fn from_s3m(score: &mut Score, global_volume: u8) -> ImpulseTracker {
    score.cells_mut().for_each(convert);
    let channel = |pan| {
        let pan = if let Pan::At(position) = pan { (position + 2) / 4 } else { 32 };
        ChannelSetup { pan: pan as u8, volume: MAX_VOLUME, is_muted: false }
    };
    ImpulseTracker {
        instruments: None,
        samples: vec![SampleSetup::PLAIN; score.samples.len()],
        channels: score.channels.iter().map(|setup| channel(setup.pan)).collect(),
        global_volume: 2 * global_volume,
        separation: 128,
        slides: Slides::Amiga,
        has_old_effects: true,
        has_compatible_portamento: false,
        has_wide_filter: false,
        is_from_modplug: false,
        macros: Macros::NONE,
    }
}

fn convert(cell: &mut Cell) {
    if let Some(key) = cell.key() {
        cell.note = Some(key + 12).filter(|&key| usize::from(key) < KEYS).map(Note::Key);
    }
    cell.volume = cell.volume.map(|volume| if (128..=192).contains(&volume) { volume } else { volume.min(MAX_VOLUME) });
    match (cell.effect, nibbles(cell.parameter)) {
        (b'C', _) => cell.parameter = decimal(cell.parameter),
        (b'D', (1..0xF, down @ 1..0xF)) => cell.parameter = down,
        (b'X', (0xA, 4)) => (cell.effect, cell.parameter) = (b'S', 0x91),
        (b'V' | b'X', _) => cell.parameter = cell.parameter.saturating_mul(2),
        _ => {}
    }
}

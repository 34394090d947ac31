//! IT files.
//!
//! ```text
//! 0    "IMPM", title[26], rows in a beat, rows in a bar
//! 32   u16 x 8: orders, instruments, samples, patterns, tracker's version, format's version, flags, special
//! 48   global volume, mixing volume, speed, tempo, separation, spare, u16 message's length, u32 its place, 4 spare
//! 64   pans[64], volumes[64]
//! 192  orders; a u32 place for each instrument, sample and pattern; the edit history; the MIDI macros
//! ```

mod instruments;
mod patterns;
mod samples;

use super::super::loading::{Loading, MAX_CHANNELS, MAX_PATTERNS, message};
use super::super::score::{self, MAX_VOLUME, Order, Sample, Score};
use super::instrument::{Instrument, SampleSetup};
use super::macros::{self, Macros};
use super::pitch::Slides;
use super::{ChannelSetup, ImpulseTracker, MAX_GLOBAL_VOLUME, RIGHT, SURROUND};
use crate::formats::common::Reader;
use crate::input::Fault;
use crate::sound::sampler::Linger;

pub const SIGNATURE: &[u8] = b"IMPM";

/// Cells and maps number instruments and samples in one byte.
const MAX_NUMBER: usize = 255;

/// The level of a voice at the usual mixing volume.
const GAIN: f32 = 0.18;
const USUAL_MIXING_VOLUME: u8 = 48;
/// More would clip.
const LOUDEST_MIXING_VOLUME: u8 = 64;

/// The rows in a beat and in a bar that nearly all files state, whatever their music.
const DEFAULT_HIGHLIGHTS: [u8; 2] = [4, 16];

pub fn read(bytes: &[u8], loading: &mut Loading) -> Result<(ImpulseTracker, Score), Fault> {
    let file = Reader::new(bytes, "IT");
    let mut header = file;
    header.take(SIGNATURE.len())?;
    let title = header.name(26)?;
    let highlights = header.array()?;
    let [orders, instruments, samples, patterns] = [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    let [version, format_version, flags, special] = [header.u16()?, header.u16()?, header.u16()?, header.u16()?];
    let [global_volume, mixing_volume, speed, tempo, separation, _] = header.array()?;
    let (message_bytes, message_place) = (header.u16()?, header.u32()?);
    header.take(4)?;
    let [pans, volumes]: [[u8; MAX_CHANNELS]; 2] = [header.array()?, header.array()?];
    let orders = header.part(orders.into(), "the order list")?.rest().iter().copied().map(Order::with_marks).collect();
    let instrument_places = places(&mut header, instruments, MAX_NUMBER, "the list of instruments")?;
    let sample_places = places(&mut header, samples, MAX_NUMBER, "the list of samples")?;
    let pattern_places = places(&mut header, patterns, MAX_PATTERNS, "the list of patterns")?;

    let mut score = Score {
        format: "it",
        variant: "Impulse Tracker IT".into(),
        title,
        orders,
        speed,
        tempo,
        beat: stated_beat(highlights).filter(|_| special & 4 != 0),
        gain: GAIN * f32::from(mixing_volume.min(LOUDEST_MIXING_VOLUME)) / f32::from(USUAL_MIXING_VOLUME),
        linger: Linger(1),
        ..Score::default()
    };
    if let Some(mut text) = file.at(message_place, "the message").ok().filter(|_| special & 1 != 0) {
        score.message = message(text.part_at_most(message_bytes.into()).rest().split(|&byte| byte == b'\r'));
    }
    for (number, place) in pattern_places.enumerate() {
        score.patterns.push(patterns::read(file, place, number, loading)?);
    }
    let mut setups = Vec::new();
    for place in sample_places {
        let (sample, setup) = samples::read(file, place, loading)?.unwrap_or((Sample::EMPTY, SampleSetup::PLAIN));
        score.samples.push(sample);
        setups.push(setup);
    }
    let read_instrument = |place| {
        let read = loading.if_intact(instruments::read(file, place, format_version));
        let (name, instrument) = read.unwrap_or((String::new(), Instrument::EMPTY));
        name_samples(&mut score.samples, &name, &instrument);
        instrument
    };
    let instruments = (flags & 4 != 0).then(|| instrument_places.map(read_instrument).collect());
    let channels = score.cells().map(|cell| usize::from(cell.channel) + 1).max().unwrap_or(1);
    score.channels = vec![score::ChannelSetup::default(); channels];
    loading.complete(&mut score, "IT")?;

    let tracker = ImpulseTracker {
        instruments,
        samples: setups,
        channels: pans.into_iter().zip(volumes).map(set_up_channel).collect(),
        global_volume: global_volume.min(MAX_GLOBAL_VOLUME),
        separation: if flags & 1 == 0 { 0 } else { separation.min(128) },
        slides: if flags & 8 == 0 { Slides::Amiga } else { Slides::Linear },
        has_old_effects: flags & 0x10 != 0,
        has_compatible_portamento: flags & 0x20 != 0,
        has_wide_filter: flags & 0x1000 != 0,
        is_from_modplug: matches!((version, format_version), (0x0217, 0x0200) | (0x0888, _)),
        macros: read_macros(header, special).unwrap_or_else(Macros::standard),
    };
    Ok((tracker, score))
}

fn places<'a>(
    header: &mut Reader<'a>,
    count: u16,
    most: usize,
    what: &'static str,
) -> Result<impl Iterator<Item = u32> + use<'a>, Fault> {
    let mut list = header.part(4 * usize::from(count), what)?;
    Ok(std::iter::from_fn(move || list.u32().ok()).take(most))
}

fn stated_beat(highlights @ [beat, bar]: [u8; 2]) -> Option<(u8, u8)> {
    (highlights != DEFAULT_HIGHLIGHTS && bar.checked_rem(beat) == Some(0) && bar > beat).then(|| (beat, bar / beat))
}

fn set_up_channel((pan, volume): (u8, u8)) -> ChannelSetup {
    let position = if pan & 0x7F == SURROUND { SURROUND } else { (pan & 0x7F).min(RIGHT) };
    ChannelSetup { pan: position, volume: volume.min(MAX_VOLUME), is_muted: pan & 0x80 != 0 }
}

fn read_macros(mut header: Reader, special: u16) -> Option<Macros> {
    if special & 2 != 0 {
        let sessions = header.u16().ok()?;
        header.take(8 * usize::from(sessions)).ok()?;
    }
    header.take(macros::TABLE_BYTES).ok().filter(|_| special & 8 != 0).map(Macros::read)
}

/// A sample without a name takes that of the first instrument that plays it.
fn name_samples(samples: &mut [Sample], name: &str, instrument: &Instrument) {
    for [_, number] in instrument.map {
        if let Some(sample) = samples.get_mut(usize::from(number).wrapping_sub(1)).filter(|it| it.name.is_empty()) {
            name.clone_into(&mut sample.name);
        }
    }
}

//! Tells a module from other data, and its version, without a magic number.
//!
//! Almost any bytes parse as four tracks, so a reading must also show the habits of real modules. It needs more of
//! them when the file goes on after the last track.

use super::module::Module;
use super::track::{Command, END, ENVELOPE, EnvelopeMode, HIGHEST_NOTE, INSTRUMENT, Version};
use super::{NAME, unpack};
use crate::input::Fault;

/// Real songs have 1 to 10 frames a row.
const SLOWEST_LIKELY_TEMPO: u8 = 31;

/// What a module that names no sound has to hold in two of its tracks to be told from a table of small numbers.
const MIN_NOTES_OF_A_BARE_TRACK: usize = 4;

type Reading<'a> = Module<&'a [u8]>;

/// Ranks the readings of one file. Earlier fields count for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    fits_its_header: bool,
    ends_with_the_file: bool,
    habits: usize,
    /// Where no header fits, its bytes are taken for instruments.
    is_early: bool,
}

/// The module in a plain or packed file, with the packer's name.
pub fn module(bytes: &[u8]) -> Result<Option<(Module, Option<&'static str>)>, Fault> {
    let unpacked = [(unpack::zx0(bytes), "ZX0"), (unpack::aplib(bytes), "aPLib")];
    let unpacked = unpacked.iter().filter_map(|(bytes, packer)| Some((bytes.as_deref()?, Some(*packer))));
    let forms = unpacked.chain([(bytes, None)]).filter_map(|(bytes, packer)| Some((best_reading(bytes)?, packer)));
    let found =
        forms.max_by_key(|&((likelihood, _), _)| likelihood).map(|((_, module), packer)| (module.into_owned(), packer));
    if found.is_none() && is_damaged_module(bytes) {
        let found = "its tracks are cut short or do not fit its header".into();
        return Err(Fault::Damaged { format: NAME, offset: bytes.len(), found });
    }
    Ok(found)
}

/// The version that the header suggests wins a tie.
fn best_reading(bytes: &[u8]) -> Option<(Likelihood, Reading<'_>)> {
    let suggested = match bytes.get(1)? {
        0..2 => Version::V1,
        2..16 => Version::V2,
        _ => Version::V3,
    };
    let others =
        [Version::V1, Version::V3, Version::V2, Version::Early].into_iter().filter(|&other| other != suggested);
    let readings = others.chain([suggested]).filter_map(|version| Module::parse(bytes, version));
    let likely = readings.filter_map(|(module, rest)| Some((likelihood(&module, rest)?, module)));
    likely.max_by_key(|&(likelihood, _)| likelihood)
}

/// None if the reading is no module.
fn likelihood(module: &Reading, rest: &[u8]) -> Option<Likelihood> {
    let names_a_sound = module.tone_commands().any(|c| matches!(c, Command::Instrument { .. } | Command::Envelope(_)));
    // Without one, only first instruments in the header can make a sound.
    let is_usual = has_usual_header(module) && (module.version != Version::V1 || names_a_sound);
    let (is_clean, is_in_step, opens_well) = (is_clean(module), is_in_step(module), opens_with_a_sound(module));
    let habits = [is_usual, is_clean, is_in_step, opens_well].into_iter().filter(|&habit| habit).count();
    let has_every_track = module.tracks.iter().all(|track| track.rows > 0);
    let is_exact = rest.len() <= 1;
    let is_likely = if is_exact {
        (is_usual && has_every_track) || (is_clean && habits >= 2 && module.tracks.iter().any(|track| track.is_used()))
    } else {
        let is_padded = rest[1..].iter().all(|&byte| byte == rest[1]) || (rest[0] == END && has_every_track);
        is_padded
            && habits >= 3
            && (names_a_sound || (is_usual && is_clean && has_every_track && has_only_effects(module)))
    };
    let is_early = module.version == Version::Early;
    // A v3 header is evidence by itself, since its loop offsets have to fit the tracks.
    let is_music = names_a_sound
        || (is_usual && (module.version == Version::V3 || has_only_effects(module)))
        || (is_early && is_in_step && has_two_tunes(module));
    let fits_its_header = is_usual && (is_clean || is_in_step);
    (is_likely && is_music).then_some(Likelihood { fits_its_header, ends_with_the_file: is_exact, habits, is_early })
}

/// Such a module need not name an instrument.
fn has_only_effects(module: &Reading) -> bool {
    module.used_tone_tracks().next().is_none()
}

/// Only the early layout has its first instruments in the header, and so can play notes without naming one.
fn has_two_tunes(module: &Reading) -> bool {
    let notes = |track| module.entries(track).filter(|entry| matches!(entry.command, Command::Note(_))).count();
    (0..module.tone_tracks()).filter(|&track| notes(track) >= MIN_NOTES_OF_A_BARE_TRACK).count() >= 2
}

fn has_usual_header(module: &Reading) -> bool {
    match (module.version, module.header) {
        (Version::V1, [_, 0..2, 1, 1] | [_, 0..2, 0, 0]) | (Version::V2, [_, 2..16, 0, 0]) => true,
        (Version::V3, [_, flags @ 0..0x80, 0, 0]) => usize::from(flags >> 1 & 7) < module.tone_tracks(),
        _ => false,
    }
}

/// Whether it holds nothing that a tracker would not write.
fn is_clean(module: &Reading) -> bool {
    let is_clean_track = |track: usize| {
        let is_tone_track = track < module.tone_tracks();
        module.entries(track).all(|entry| match entry.command {
            Command::Instrument { .. } => is_tone_track,
            Command::Envelope(mode) => is_tone_track && mode.0 <= EnvelopeMode::BITS,
            Command::Effect(_) => !is_tone_track,
            Command::Note(note) => note <= HIGHEST_NOTE,
            _ => entry.rows <= 8,
        })
    };
    (1..=SLOWEST_LIKELY_TEMPO).contains(&module.tempo()) && (0..module.tracks.len()).all(is_clean_track)
}

/// Whether the tone tracks that play are equally long. One that falls silent for good does not loop.
fn is_in_step(module: &Reading) -> bool {
    let mut lengths = module.used_tone_tracks().map(|track| track.loop_rows()).filter(|&rows| rows > 0);
    let first = lengths.next();
    lengths.all(|rows| Some(rows) == first)
}

fn opens_with_a_sound(module: &Reading) -> bool {
    module.used_tone_tracks().any(|track| matches!(track.bytes, [INSTRUMENT | ENVELOPE, ..]))
}

/// Whether a file that is no module begins just like one.
fn is_damaged_module(bytes: &[u8]) -> bool {
    let Some(&header) = bytes.first_chunk() else { return false };
    [Version::V1, Version::V2, Version::V3].into_iter().any(|version| {
        let start = Reading { version, header, tracks: Vec::new() };
        has_usual_header(&start)
            && (1..=SLOWEST_LIKELY_TEMPO).contains(&start.tempo())
            && matches!(header, [_, 0 | 1, 1, 1] | [_, 6 | 7 | 0x30..0x36, 0, 0])
            && bytes.get(start.first_track_offset()) == Some(&INSTRUMENT)
    })
}

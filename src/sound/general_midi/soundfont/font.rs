//! Loads a SoundFont, and guards against what rustysynth takes on trust.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::SystemTime;

use rustysynth::{InstrumentRegion, LoopMode, Preset, PresetRegion, SoundFont, SoundFontError};

use crate::sound::general_midi::Sound;

const MAX_BYTES: u64 = 2 << 30;

const DAMAGED: &str = "it is cut short or damaged";

/// The bank of the drum kits.
const PERCUSSION: i32 = 128;

/// A file's path, size and time of change.
type Identity = (PathBuf, u64, Option<SystemTime>);

/// The fonts that some song still holds. They are immutable, so sharing them cannot make instances affect each other.
static IN_USE: Mutex<Vec<(Identity, Weak<SoundFont>)>> = Mutex::new(Vec::new());

/// A SoundFont with at least one preset. Clones share it.
#[derive(Clone)]
pub struct Font(Arc<SoundFont>);

impl Font {
    /// Reads the file, unless it is in use already and has not changed. The error says what is wrong with it.
    pub fn open(path: &Path) -> Result<Self, String> {
        // Checked before opening: opening a named pipe would wait for a writer.
        let metadata = std::fs::metadata(path).map_err(|error| error.to_string())?;
        if !metadata.is_file() {
            return Err("it is not a file".into());
        } else if metadata.len() > MAX_BYTES {
            return Err(format!("it holds {} bytes, and the limit is 2 GB", metadata.len()));
        }
        let identity = (path.to_owned(), metadata.len(), metadata.modified().ok());
        // Held while reading, so that the songs of a batch wait for one copy.
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|(_, font)| font.strong_count() > 0);
        if let Some(font) = in_use.iter().filter(|(known, _)| *known == identity).find_map(|(_, font)| font.upgrade()) {
            return Ok(Self(font));
        }
        let font =
            Arc::new(read(&mut BufReader::new(File::open(path).map_err(|error| error.to_string())?), metadata.len())?);
        in_use.push((identity, Arc::downgrade(&font)));
        Ok(Self(font))
    }

    pub fn shared(&self) -> &Arc<SoundFont> {
        &self.0
    }

    /// The General MIDI preset, or else the nearest that the font has. Of two with one number, rustysynth plays the last.
    pub(super) fn preset(&self, sound: Sound) -> &Preset {
        let (bank, program) = match sound {
            Sound::Program(program) => (0, program.into()),
            Sound::Drum(_) => (PERCUSSION, 0),
        };
        let presets = self.0.get_presets();
        let distance =
            |preset: &&Preset| (preset.get_bank_number().abs_diff(bank), preset.get_patch_number().abs_diff(program));
        presets.iter().rev().min_by_key(distance).unwrap_or(&presets[0])
    }

    /// The semitones by which a note can rise before a sample's loop is shorter than the step through it. Beyond that
    /// rustysynth would run off the end of the data and panic; the note would be far above hearing anyway.
    pub(super) fn headroom(&self, preset: &Preset, key: u8, velocity: u8, rate: u32) -> f32 {
        let (key, velocity) = (key.into(), velocity.into());
        let outer = preset.get_regions().iter().filter(|region| region.contains(key, velocity));
        let layers = outer.flat_map(|outer| {
            let inner = self.0.get_instruments()[outer.get_instrument_id()].get_regions().iter();
            inner.filter(move |inner| inner.contains(key, velocity)).map(move |inner| (outer, inner))
        });
        layers.map(|(outer, inner)| self.layer_headroom(outer, inner, key, rate)).fold(f32::INFINITY, f32::min)
    }

    fn layer_headroom(&self, outer: &PresetRegion, inner: &InstrumentRegion, key: i32, rate: u32) -> f32 {
        const LONGEST_STEP: i32 = 1 << 16;
        /// Covers the modulation wheel and rounding.
        const MARGIN: f32 = 1.0;
        let looped = inner.get_sample_end_loop().saturating_sub(inner.get_sample_start_loop());
        let has_loop = inner.get_sample_modes() != LoopMode::NoLoop && looped > 0;
        let step = if has_loop { looped.min(LONGEST_STEP) } else { LONGEST_STEP };
        let sample_rate = self.0.get_sample_headers()[inner.get_sample_id()].get_sample_rate();
        let scale = (outer.get_scale_tuning() + inner.get_scale_tuning()) as f32 / 100.0;
        if sample_rate <= 0 || scale < 0.0 {
            return f32::NEG_INFINITY;
        }
        let tune = (outer.get_coarse_tune() + inner.get_coarse_tune()) as f32
            + (outer.get_fine_tune() + inner.get_fine_tune()) as f32 / 100.0;
        let swing = (outer.get_vibrato_lfo_to_pitch() + inner.get_vibrato_lfo_to_pitch()).abs()
            + (outer.get_modulation_lfo_to_pitch() + inner.get_modulation_lfo_to_pitch()).abs()
            + (outer.get_modulation_envelope_to_pitch() + inner.get_modulation_envelope_to_pitch()).max(0);
        let highest = 12.0 * (step as f32 * rate as f32 / sample_rate as f32).log2() - tune - MARGIN;
        highest / scale.max(f32::MIN_POSITIVE) - (key - inner.get_root_key()) as f32 - swing as f32 / 100.0 - MARGIN
    }
}

fn read(file: &mut BufReader<File>, length: u64) -> Result<SoundFont, String> {
    /// The file's header and an empty list, in place of its own.
    const WITHOUT_INFO: &[u8] = b"RIFF\0\0\0\0sfbkLIST\x04\0\0\0INFO";
    skip_info(file).and_then(|()| check_chunks(file, length)).map_err(|error| error.to_string())?;
    // The parser indexes its tables with numbers from the file.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| SoundFont::new(&mut WITHOUT_INFO.chain(file)))) {
        Ok(Ok(font)) if !font.get_presets().is_empty() => Ok(font),
        Ok(Err(SoundFontError::UnsupportedSampleFormat)) => Err("it is compressed (SF3); convert it to SF2".into()),
        Ok(Err(error)) => Err(format!("it is damaged: {error}")),
        _ => Err("its tables are damaged".into()),
    }
}

/// Passes over the header and the `INFO` list, which playing does not need. The format says to ignore unknown chunks
/// in that list, and rustysynth refuses them.
fn skip_info(file: &mut BufReader<File>) -> io::Result<()> {
    let mut header = [[0; 4]; 6];
    let is_whole = file.read_exact(header.as_flattened_mut()).is_ok();
    let [riff, _, form, list, size, kind] = &header;
    if (riff, form) != (b"RIFF", b"sfbk") {
        return Err(io::Error::other("it is not a SoundFont 2 file"));
    } else if !is_whole || (list, kind) != (b"LIST", b"INFO") {
        return Err(io::Error::other(DAMAGED));
    }
    file.seek_relative(i64::from(u32::from_le_bytes(*size)) - 4)?;
    // Not every writer pads a list of odd length.
    let is_padded = file.fill_buf()?.first() == Some(&0);
    file.seek_relative(is_padded.into())
}

/// rustysynth allocates what a chunk claims to hold, so each claim is first checked against the file's length.
fn check_chunks(file: &mut BufReader<File>, length: u64) -> io::Result<()> {
    const MAX_CHUNKS: usize = 1000;
    /// A SoundFont ends with the nine chunks of its third list; what follows is padding.
    const LAST_CHUNK: &[u8] = b"shdr";
    let start = file.stream_position()?;
    for _ in 0..MAX_CHUNKS {
        let mut chunk = [[0; 4]; 2];
        let is_whole = file.read_exact(chunk.as_flattened_mut()).is_ok();
        let size = u32::from_le_bytes(chunk[1]);
        if !is_whole || file.stream_position()? + u64::from(size) > length {
            break;
        } else if chunk[0] == LAST_CHUNK {
            return file.seek(SeekFrom::Start(start)).map(drop);
        }
        file.seek_relative(if &chunk[0] == b"LIST" { 4 } else { size.into() })?;
    }
    Err(io::Error::other(DAMAGED))
}

//! A song's instruments, as the editor lists them and the exporter takes them out.

use crate::sound::fm::FmPatch;

/// An index into [`Metadata::instruments`](super::Metadata::instruments).
pub type InstrumentId = u16;

#[derive(Clone, Debug, Default)]
pub struct Instrument {
    /// Never empty: the file's own name, or one like "FM voice 12".
    pub name: String,
    /// Where `name` says nothing of the sound, the few letters that tell it from the others: "FM 12".
    pub tag: Option<String>,
    /// Drums are exempt from transposition.
    pub is_drum: bool,
    /// The General MIDI percussion key, for a drum whose kind is known.
    pub drum_key: Option<u8>,
    /// The drum of General MIDI that the user has chosen to hear on that key.
    pub chosen_drum: Option<u8>,
    /// The General MIDI program, where the song gives or suggests one.
    pub program: Option<u8>,
    /// Semitones by which it sounds above the pitch that its driver reports and its voice is given. It stands apart
    /// because it is a guess, which a project keeps and the user can correct.
    pub pitch_offset: f32,
}

/// An instrument as it can be taken out of its song.
#[derive(Clone, Debug)]
pub enum InstrumentData {
    Sample(SampleData),
    /// A four-operator voice.
    Fm(FmPatch),
    /// Sound that only its own hardware makes: the exporter records a [`Voice`](super::Voice) playing it.
    Rendered,
    /// Nothing to take out: an undefined voice, or a sample whose bank is missing.
    Empty,
}

#[derive(Clone, Debug)]
pub struct SampleData {
    /// The decoded mono data at full scale; 8-bit samples are shifted left by 8.
    pub frames: Vec<i16>,
    pub rate: u32,
    /// The fractional MIDI key that it sounds at `rate`.
    pub root_pitch: f32,
    pub looped: Option<std::ops::Range<usize>>,
    pub ping_pong: bool,
}

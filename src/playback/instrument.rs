//! A song's instruments, as the editor lists them and the exporter takes them out.

/// An index into [`Metadata::instruments`](super::Metadata::instruments).
pub type InstrumentId = u16;

#[derive(Clone, Debug, Default)]
pub struct Instrument {
    /// Never empty: the file's own name, or one like "FM voice 12".
    pub name: String,
    /// Drums are exempt from transposition.
    pub is_drum: bool,
    /// The General MIDI percussion key, for a drum whose kind is known.
    pub drum_key: Option<u8>,
    /// The General MIDI program, where the song gives or suggests one.
    pub program: Option<u8>,
}

#[derive(Clone, Debug)]
pub enum InstrumentData {
    Sample(SampleData),
    /// A four-operator voice.
    Fm(FmPatch),
    /// Sound that only its own hardware makes: the exporter records a [`Voice`](super::Voice) playing it.
    Rendered,
    /// Nothing to take out: an empty sample, or one whose bank is missing.
    Empty,
}

#[derive(Clone, Debug)]
pub struct SampleData {
    /// The decoded mono data at full scale; 8-bit samples are shifted left by 8.
    pub frames: Vec<i16>,
    pub rate: u32,
    /// The pitch, as a fractional MIDI key, that events report when the sample plays at `rate`.
    pub root_pitch: f32,
    pub looped: Option<std::ops::Range<usize>>,
    pub ping_pong: bool,
}

/// Register fields of a Yamaha OPN or OPM voice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmPatch {
    /// The number by which the song calls it.
    pub number: u8,
    pub algorithm: u8,
    pub feedback: u8,
    /// Operators 1 to 4. (Registers hold them in the order 1, 3, 2, 4.)
    pub operators: [FmOperator; 4],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmOperator {
    /// As in the register: 0 to 3 raise the pitch, 5 to 7 lower it.
    pub detune: u8,
    /// The OPM's DT2.
    pub coarse_detune: u8,
    pub multiple: u8,
    pub total_level: u8,
    pub key_scale: u8,
    pub attack_rate: u8,
    pub tremolo: bool,
    pub decay_rate: u8,
    pub sustain_rate: u8,
    pub sustain_level: u8,
    pub release_rate: u8,
}

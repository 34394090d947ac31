//! The parameters that a host automates. Their IDs and ranges are permanent: projects store both.

use std::sync::Arc;

use nice_plug::prelude::*;

pub use super::outputs::Outputs;
pub use crate::engine::SyncMode;
use crate::engine::{Controls, StemControls};
use crate::playback::MAX_STEMS;
use crate::song::Slices;
pub use crate::song::StemsBy;

/// The bottom of a gain's range, which stands for silence.
pub const SILENT_DB: f32 = -60.0;
const LOUDEST_DB: f32 = 12.0;

/// Hosts pass values as fractions of the range. With a span and a step that are powers of two, every step
/// survives that exactly.
const BEAT_SPAN: f32 = 16384.0;
const BEAT_STEP: f32 = 1.0 / 256.0;
const EARLIEST_START: f32 = -1024.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    Stereo,
    Stems,
    Both,
}

/// What MIDI input plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MidiIn {
    Instrument,
    Parts,
    Sections,
    Bars,
    Beats,
}

impl MidiIn {
    pub fn slices(self) -> Option<Slices> {
        match self {
            Self::Instrument | Self::Parts => None,
            Self::Sections => Some(Slices::Sections),
            Self::Bars => Some(Slices::Bars),
            Self::Beats => Some(Slices::Beats),
        }
    }
}

/// Makes an enum a parameter's value. Each word is both what is shown and what is saved.
macro_rules! choice {
    ($choice:ty: $($variant:ident = $word:literal),+) => {
        impl Enum for $choice {
            fn variants() -> &'static [&'static str] {
                &[$($word),+]
            }

            fn ids() -> Option<&'static [&'static str]> {
                Some(Self::variants())
            }

            fn to_index(self) -> usize {
                [$(Self::$variant),+].iter().take_while(|&&variant| variant != self).count()
            }

            fn from_index(index: usize) -> Self {
                let variants = [$(Self::$variant),+];
                variants[index.min(variants.len() - 1)]
            }
        }
    };
}

choice!(SyncMode: Grid = "grid", Original = "original");
choice!(Routing: Stereo = "stereo", Stems = "stems", Both = "both");
choice!(StemsBy: Channel = "channel", Instrument = "instrument");
choice!(Outputs: Fixed = "fixed", Packed = "packed", Groups = "groups");
choice!(MidiIn: Instrument = "instrument", Parts = "parts", Sections = "sections", Bars = "bars", Beats = "beats");

#[derive(Params)]
pub struct Parameters {
    #[id = "sync"]
    pub sync: EnumParam<SyncMode>,
    /// The host beat at which the song begins.
    #[id = "start"]
    pub start: FloatParam,
    /// Beats skipped into the song.
    #[id = "offset"]
    pub offset: FloatParam,
    /// 0 takes the detected number.
    #[id = "ticks_per_beat"]
    pub ticks_per_beat: IntParam,
    #[id = "routing"]
    pub routing: EnumParam<Routing>,
    #[id = "stems_by"]
    pub stems_by: EnumParam<StemsBy>,
    /// Counts from 1.
    #[id = "subsong"]
    pub subsong: IntParam,
    /// 0 is for ever.
    #[id = "loops"]
    pub loops: IntParam,
    /// In seconds.
    #[id = "fade"]
    pub fade: FloatParam,
    /// In decibels.
    #[id = "gain"]
    pub gain: FloatParam,
    /// In percent.
    #[id = "width"]
    pub width: FloatParam,
    #[id = "transpose"]
    pub transpose: IntParam,
    /// Each ID gets the stem's number appended: `stem_gain_1`.
    #[nested(array, group = "Stem")]
    pub stems: [StemParameters; MAX_STEMS],
    #[id = "outputs"]
    pub outputs: EnumParam<Outputs>,
    #[id = "midi_in"]
    pub midi_in: EnumParam<MidiIn>,
    /// A stem's number, or 0 for all.
    #[id = "midi_out"]
    pub midi_out: IntParam,
    /// In cents.
    #[id = "tune"]
    pub tune: IntParam,
    /// Apart from `stems`, whose parameters keep their places in the list.
    #[nested(array, group = "Stem")]
    pub shifts: [StemShift; MAX_STEMS],
}

#[derive(Params)]
pub struct StemShift {
    #[id = "stem_shift"]
    pub semitones: IntParam,
}

#[derive(Params)]
pub struct StemParameters {
    /// In decibels.
    #[id = "stem_gain"]
    pub gain: FloatParam,
    /// From -1 (left) to 1 (right).
    #[id = "stem_pan"]
    pub pan: FloatParam,
    #[id = "stem_mute"]
    pub mute: BoolParam,
    #[id = "stem_solo"]
    pub solo: BoolParam,
    /// Whether `Transpose` acts on this stem.
    #[id = "stem_transpose"]
    pub transposed: BoolParam,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            sync: EnumParam::new("Sync", SyncMode::Grid),
            start: beats("Start", EARLIEST_START),
            offset: beats("Offset", 0.0),
            ticks_per_beat: count_or("Ticks per beat", "auto", 1536),
            routing: EnumParam::new("Routing", Routing::Stereo),
            stems_by: EnumParam::new("Stems by", StemsBy::Channel),
            subsong: IntParam::new("Subsong", 1, IntRange::Linear { min: 1, max: 256 }),
            loops: count_or("Loops", "for ever", 99),
            fade: stepped("Fade", 0.0, [0.0, 60.0], 0.1).with_unit(" s"),
            gain: gain("Gain"),
            width: stepped("Width", 100.0, [0.0, 100.0], 1.0).with_unit("%"),
            transpose: semitones("Transpose"),
            stems: std::array::from_fn(|stem| StemParameters::new(stem + 1)),
            outputs: EnumParam::new("Outputs", Outputs::Fixed),
            midi_in: EnumParam::new("MIDI in", MidiIn::Instrument),
            midi_out: count_or("MIDI out", "all", MAX_STEMS as i32),
            tune: IntParam::new("Tune", 0, IntRange::Linear { min: -100, max: 100 }).with_unit(" ct"),
            shifts: std::array::from_fn(|stem| StemShift { semitones: semitones(&format!("Stem {} Shift", stem + 1)) }),
        }
    }
}

impl Parameters {
    /// The one stem that MIDI out sends, from 0.
    pub fn midi_out_stem(&self) -> Option<usize> {
        usize::try_from(self.midi_out.value() - 1).ok()
    }

    pub fn controls(&self) -> Controls {
        let count = |parameter: &IntParam| u32::try_from(parameter.value()).ok().filter(|&count| count > 0);
        Controls {
            slices: self.midi_in.value().slices(),
            excerpt: None,
            ignores_alignment: false,
            sync: self.sync.value(),
            start_beat: self.start.value().into(),
            offset_beats: self.offset.value().into(),
            ticks_per_beat: count(&self.ticks_per_beat),
            subsong: count(&self.subsong).map_or(0, |number| number as usize - 1),
            loops: count(&self.loops),
            // In whole tenths, so that a fade of 0.3 s is as long as the command line's.
            fade_seconds: f64::from((self.fade.value() * 10.0).round()) / 10.0,
            gain: amplitude(self.gain.value()),
            width: self.width.value() / 100.0,
            transpose: self.transpose.value() as i8,
            tune: self.tune.value() as i8,
            stems_by: self.stems_by.value(),
            stems: std::array::from_fn(|stem| self.stems[stem].controls(&self.shifts[stem])),
        }
    }
}

fn amplitude(decibels: f32) -> f32 {
    match decibels {
        0.0 => 1.0,
        ..=SILENT_DB => 0.0,
        _ => 10f32.powf(decibels / 20.0),
    }
}

impl StemParameters {
    /// The names carry the number because many hosts list parameters without their groups.
    fn new(number: usize) -> Self {
        let name = |control: &str| format!("Stem {number} {control}");
        Self {
            gain: gain(&name("Gain")),
            pan: stepped(&name("Pan"), 0.0, [-1.0, 1.0], 0.01)
                .with_value_to_string(formatters::v2s_f32_panning())
                .with_string_to_value(formatters::s2v_f32_panning()),
            mute: BoolParam::new(name("Mute"), false),
            solo: BoolParam::new(name("Solo"), false),
            transposed: BoolParam::new(name("Transpose"), true),
        }
    }

    fn controls(&self, shift: &StemShift) -> StemControls {
        StemControls {
            gain: amplitude(self.gain.value()),
            pan: self.pan.value(),
            mute: self.mute.value(),
            solo: self.solo.value(),
            transposed: self.transposed.value(),
            shift: shift.semitones.value() as i8,
        }
    }
}

fn stepped(name: &str, default: f32, [min, max]: [f32; 2], step: f32) -> FloatParam {
    FloatParam::new(name, default, FloatRange::Linear { min, max }).with_step_size(step)
}

/// The step makes 0 dB exact, however the host rounds it.
fn gain(name: &str) -> FloatParam {
    // Adding zero turns -0.0 into 0.0.
    let text = |decibels: f32| if decibels <= SILENT_DB { "-inf".into() } else { format!("{:.1}", decibels + 0.0) };
    stepped(name, 0.0, [SILENT_DB, LOUDEST_DB], 0.1)
        .with_unit(" dB")
        .with_value_to_string(Arc::new(text))
        .with_string_to_value(Arc::new(leading_number))
}

fn semitones(name: &str) -> IntParam {
    IntParam::new(name, 0, IntRange::Linear { min: -24, max: 24 }).with_unit(" st")
}

fn beats(name: &str, min: f32) -> FloatParam {
    let text = |beats: f32| format!("{:.3}", beats + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned();
    stepped(name, 0.0, [min, min + BEAT_SPAN], BEAT_STEP)
        .with_unit(" beats")
        .with_value_to_string(Arc::new(text))
        .with_string_to_value(Arc::new(leading_number))
}

/// A count whose default, 0, goes by a word.
fn count_or(name: &str, zero: &'static str, max: i32) -> IntParam {
    IntParam::new(name, 0, IntRange::Linear { min: 0, max })
        .with_value_to_string(Arc::new(move |count| if count == 0 { zero.into() } else { count.to_string() }))
        .with_string_to_value(Arc::new(move |text| text.eq_ignore_ascii_case(zero).then_some(0).or(text.parse().ok())))
}

/// Reads "-6", "-6 dB" and "-6dB" alike.
fn leading_number(text: &str) -> Option<f32> {
    let number = text.split_whitespace().next()?;
    number.parse().or_else(|_| number.trim_end_matches(char::is_alphabetic).parse()).ok().filter(|n: &f32| !n.is_nan())
}

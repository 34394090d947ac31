//! What the host and the user tell the engine.

use super::route::Excerpt;
use super::shifts::Shifts;
use crate::playback::{MAX_STEMS, Placement, Transpose};
use crate::song::{Slices, Song, StemsBy, Timeline};

/// The host's transport at a block's first frame. Leave out what the host does not know.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// A stopped transport gives silence.
    pub playing: bool,
    /// Quarter notes a minute. Without it the song plays at its own tempo.
    pub bpm: Option<f64>,
    /// Quarter notes since the project's start.
    pub beat: Option<f64>,
    /// Seconds since the project's start. With neither position the song runs freely from its beginning.
    pub seconds: Option<f64>,
}

/// What decides when a tick falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyncMode {
    /// The host's beats. The song's own tempo commands give way.
    #[default]
    Grid,
    /// The song's own tempo, from the host's position in seconds.
    Original,
}

/// How a song is played. The engine smooths changes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// What decides when a tick falls.
    pub sync: SyncMode,
    /// The host beat at which the song begins.
    pub start_beat: f64,
    /// Beats skipped at the song's beginning.
    pub offset_beats: f64,
    /// Overrides the song's detected ticks per quarter note.
    pub ticks_per_beat: Option<u32>,
    /// Counted from 0. Past the last means the last.
    pub subsong: usize,
    /// How often the loop plays; `None` for ever.
    pub loops: Option<u32>,
    /// After its last loop, a song plays on for this long while it fades.
    pub fade_seconds: f64,
    /// Linear master level.
    pub gain: f32,
    /// From 0 (mono) to 1 (as written).
    pub width: f32,
    /// Semitones. Drums are exempt.
    pub transpose: i8,
    /// Cents. Drums are exempt.
    pub tune: i8,
    /// What gets a stem of its own.
    pub stems_by: StemsBy,
    /// In the order of the song's stems.
    pub stems: [StemControls; MAX_STEMS],
    /// Keeps the song silent until a [key is down](crate::Player::strike). A [`Render`](crate::Render) ignores it.
    pub slices: Option<Slices>,
    pub(crate) excerpt: Option<Excerpt>,
    /// Leaves out the rests of the setting `align`, for a preview that has no bar lines to meet.
    pub(crate) ignores_alignment: bool,
}

/// One strip of the mixer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StemControls {
    /// Linear level.
    pub gain: f32,
    /// From -1 (left) to 1 (right); 0 keeps the song's own panning.
    pub pan: f32,
    /// Silences the output. The channel's commands still run.
    pub mute: bool,
    /// While any stem of the song is soloed, the others are silent.
    pub solo: bool,
    /// Whether the stem follows [`Controls::transpose`].
    pub transposed: bool,
    /// Semitones for this stem alone, whether or not it is `transposed`. Drums are exempt.
    pub shift: i8,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            sync: SyncMode::Grid,
            start_beat: 0.0,
            offset_beats: 0.0,
            ticks_per_beat: None,
            subsong: 0,
            loops: None,
            fade_seconds: 0.0,
            gain: 1.0,
            width: 1.0,
            transpose: 0,
            tune: 0,
            stems_by: StemsBy::Channel,
            stems: [StemControls::default(); MAX_STEMS],
            slices: None,
            excerpt: None,
            ignores_alignment: false,
        }
    }
}

impl Default for StemControls {
    fn default() -> Self {
        Self { gain: 1.0, pan: 0.0, mute: false, solo: false, transposed: true, shift: 0 }
    }
}

/// +60 dB, which keeps any product of gains finite.
const MAX_GAIN: f32 = 1000.0;

/// -160 dB. Less counts as nothing, or samples could become denormal.
const MIN_GAIN: f32 = 1e-8;

const MAX_TICKS_PER_BEAT: u32 = 4096;

impl Controls {
    pub(crate) fn subsong_of(&self, song: &Song) -> usize {
        self.subsong.min(song.timelines().len() - 1)
    }

    pub(crate) fn ticks_per_beat_of(&self, timeline: &Timeline) -> u32 {
        self.ticks_per_beat.unwrap_or(timeline.ticks_per_beat).clamp(1, MAX_TICKS_PER_BEAT)
    }

    /// The level of each stem, with the master level, mutes and solos in it. Only the song's `stems` can be soloed.
    pub(crate) fn gains(&self, stems: usize) -> [f32; MAX_STEMS] {
        let any_solo = self.stems.iter().take(stems).any(|stem| stem.solo);
        let is_heard = |stem: &StemControls| !stem.mute && (stem.solo || !any_solo);
        std::array::from_fn(|stem| if is_heard(&self.stems[stem]) { self.level(Some(stem)) } else { 0.0 })
    }

    /// The master level, with that of a stem but not its mute.
    pub(super) fn level(&self, stem: Option<usize>) -> f32 {
        let gain = self.gain * stem.map_or(1.0, |stem| self.stems[stem].gain);
        if gain >= MIN_GAIN { gain.min(MAX_GAIN) } else { 0.0 }
    }

    pub(super) fn placement(&self, stem: usize) -> Placement {
        // Steps of 1/4096 keep a gain that is meant to be 0 from being merely tiny.
        let tidy =
            |value: f32, min: f32| if value.is_nan() { 0.0 } else { (value.clamp(min, 1.0) * 4096.0).round() / 4096.0 };
        Placement { pan: tidy(self.stems[stem].pan, -1.0), width: tidy(self.width, 0.0) }
    }

    pub(crate) fn transposition(&self, song: &Song) -> Transpose {
        Shifts::of(self).transposition(song)
    }
}

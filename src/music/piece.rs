//! One pass of a subsong, as the analysis sees it.

use std::ops::Range;

use super::sections::Sections;
use crate::playback::{InstrumentId, Metadata, NoteSpan};
use crate::sound::tuning::common_detune;

/// Chips have no note-off where a sound dies away by itself, so a long note may be mostly silence.
const LONGEST_NOTE_SECONDS: f64 = 2.0;

/// What a format knows of a subsong's form. Any of it may be missing, and none of it is taken on trust.
#[derive(Clone, Debug, Default)]
pub struct Landmarks {
    /// The length of one pass.
    pub ticks: u32,
    pub loop_start: Option<u32>,
    /// How long a tick lasts at the song's own tempo.
    pub tick_seconds: f64,
    /// The ticks in a beat, by the format's custom.
    pub customary_beat: u32,
    /// Where patterns or arrange entries begin, in order.
    pub patterns: Vec<u32>,
    pub tempo_changes: Vec<u32>,
    /// From which tick each bar length holds, by the file's bar commands.
    pub stated_bars: Vec<(u32, u32)>,
    /// Those that the author has named.
    pub named_sections: Sections,
}

impl Landmarks {
    pub fn pattern_spans(&self) -> impl Iterator<Item = Range<u32>> {
        let ends = self.patterns.iter().skip(1).chain([&self.ticks]);
        self.patterns.iter().zip(ends).map(|(&start, &end)| start..end).filter(|span| !span.is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {
    Pitched,
    Kick,
    Snare,
    Crash,
    OtherDrum,
}

#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub start: u32,
    /// Cut short where the sound has surely died away.
    pub end: u32,
    /// The MIDI key in the song's own tuning; 0 for a drum.
    pub key: u8,
    pub channel: u8,
    pub instrument: InstrumentId,
    pub level: u8,
    pub sound: Sound,
}

impl Note {
    pub fn ticks(&self) -> u32 {
        self.end - self.start
    }

    pub fn is_pitched(&self) -> bool {
        self.sound == Sound::Pitched
    }

    pub fn pitch_class(&self) -> usize {
        usize::from(self.key % 12)
    }

    /// Tells apart what a musician would call parts: each channel's melody, and each drum.
    pub fn part(&self) -> u32 {
        if self.is_pitched() { self.channel.into() } else { 256 + u32::from(self.instrument) }
    }
}

pub struct Piece {
    pub landmarks: Landmarks,
    /// The audible notes, in order of their starts.
    pub notes: Vec<Note>,
    /// The same notes, part by part.
    pub parts: Vec<Vec<Note>>,
    /// Semitones from A 440, from -0.5 to 0.5.
    pub tuning: f64,
}

impl Piece {
    /// `spans` are in order of their starts, and at the pitch that the driver reports.
    pub fn new(spans: &[NoteSpan], metadata: &Metadata, landmarks: Landmarks) -> Self {
        let longest = (LONGEST_NOTE_SECONDS / landmarks.tick_seconds) as u32;
        let ticks = |span: &NoteSpan| span.end.saturating_sub(span.start).min(longest).max(1);
        let pitch = |span: &NoteSpan| f64::from(span.pitch + metadata.pitch_offset(span.instrument));
        let audible = spans.iter().filter(|span| span.level > 0 && span.pitch.is_finite());
        let pitched = audible.clone().filter(|span| sound_of(span, metadata) == Sound::Pitched);
        let tuning = common_detune(pitched.map(|span| (pitch(span), ticks(span).into())));
        let note = |span: &NoteSpan| {
            let NoteSpan { start, channel, instrument, level, .. } = *span;
            let sound = sound_of(span, metadata);
            let key = if sound == Sound::Pitched { (pitch(span) - tuning).round() as u8 } else { 0 };
            Note { start, end: start + ticks(span), key: key.min(127), channel, instrument, level, sound }
        };
        let notes: Vec<Note> = audible.map(note).collect();
        let mut by_part = notes.clone();
        by_part.sort_unstable_by_key(|note| (note.part(), note.start, note.key));
        let parts = by_part.chunk_by(|a, b| a.part() == b.part()).map(<[Note]>::to_vec).collect();
        Self { landmarks, notes, parts, tuning }
    }

    pub fn pitched(&self) -> impl Iterator<Item = &Note> + Clone {
        self.notes.iter().filter(|note| note.is_pitched())
    }

    pub fn bpm(&self, ticks_per_beat: u32) -> f64 {
        60.0 / (self.landmarks.tick_seconds * f64::from(ticks_per_beat))
    }
}

fn sound_of(span: &NoteSpan, metadata: &Metadata) -> Sound {
    let instrument = metadata.instruments.get(usize::from(span.instrument));
    let is_on_drum_channel = metadata.channels.get(usize::from(span.channel)).is_some_and(|it| it.is_drums);
    match instrument.and_then(|instrument| instrument.drum_key) {
        _ if !is_on_drum_channel && !instrument.is_some_and(|instrument| instrument.is_drum) => Sound::Pitched,
        Some(35 | 36) => Sound::Kick,
        Some(38..=40) => Sound::Snare,
        Some(49 | 52 | 55 | 57) => Sound::Crash,
        _ => Sound::OtherDrum,
    }
}

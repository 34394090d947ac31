//! What has to be known about a song's channels before their first message is sent.

use std::collections::BTreeMap;

use super::line::nearest_key;
use crate::playback::{ChannelEvent, Control, Event, InstrumentId, Metadata, Note, Source, Transpose};

/// How loud an instrument gets on one channel.
#[derive(Clone, Copy, Default)]
pub struct Dynamics {
    peak: f32,
    /// The most by which a note's level grows over the level at its start; infinite when one grows from silence.
    swell: f32,
}

impl Dynamics {
    /// A level that a note which starts at `level` will not pass.
    pub fn ceiling(self, level: f32) -> f32 {
        // `min` ignores the NaN of silence times an infinite swell.
        self.peak.min(level * self.swell).max(level)
    }
}

#[derive(Clone, Default)]
pub struct Usage {
    pub is_keyboard: bool,
    pub pitched_notes: usize,
    /// Notes that have a General MIDI percussion key.
    pub drum_notes: usize,
    /// The furthest, in semitones, that a line gets from the key on which its note began.
    pub widest_bend: f32,
    pub dynamics: BTreeMap<InstrumentId, Dynamics>,
    /// How many each instrument plays.
    pub notes: BTreeMap<InstrumentId, usize>,
    /// For each drum and the bits of each pitch at which it is struck: how often, and its first pan.
    pub hits: BTreeMap<(InstrumentId, u32), (usize, f32)>,
    /// The instrument that a keyboard plays after each program change, and before any.
    pub programs: BTreeMap<Option<u8>, InstrumentId>,
    program: Option<u8>,
    pan: f32,
    /// The latest note, as it began.
    note: Option<Note>,
}

pub struct Survey<'a> {
    metadata: &'a Metadata,
    transpose: &'a Transpose,
    /// One for each channel.
    pub usages: Vec<Usage>,
}

impl<'a> Survey<'a> {
    pub fn new(metadata: &'a Metadata, transpose: &'a Transpose) -> Self {
        Self { metadata, transpose, usages: vec![Usage::default(); metadata.channels.len()] }
    }

    pub fn record(&mut self, event: Event) {
        if let Event::Channel(channel, event) = event
            && let Some(usage) = self.usages.get_mut(usize::from(channel))
        {
            let shift = |instrument| self.transpose.semitones(Source { channel, instrument }) as f32;
            usage.record(event, self.metadata, &shift);
        }
    }
}

impl Usage {
    fn count(&mut self, instrument: InstrumentId, pitch: f32, is_drum: bool) {
        *self.notes.entry(instrument).or_default() += 1;
        *if is_drum { &mut self.drum_notes } else { &mut self.pitched_notes } += 1;
        if is_drum {
            self.hits.entry((instrument, pitch.to_bits())).or_insert((0, self.pan)).0 += 1;
        }
    }

    /// `shift` gives the semitones by which an instrument is transposed.
    fn record(&mut self, event: ChannelEvent, metadata: &Metadata, shift: &impl Fn(InstrumentId) -> f32) {
        let is_drum =
            |id: InstrumentId| metadata.instruments.get(usize::from(id)).is_some_and(|it| it.drum_key.is_some());
        match event {
            ChannelEvent::NoteOn { pitch, instrument, .. } => self.count(instrument, pitch, is_drum(instrument)),
            ChannelEvent::KeyOn { key, instrument, .. } => {
                self.count(instrument, key.into(), is_drum(instrument));
                self.programs.entry(self.program).or_insert(instrument);
            }
            ChannelEvent::Control(Control::Program(program)) => self.program = Some(program),
            ChannelEvent::Pan(pan) => self.pan = pan,
            _ => {}
        }
        match (event, self.note) {
            (ChannelEvent::NoteOn { pitch, level, instrument }, _) => {
                self.note = Some(Note { pitch, level, instrument });
                self.record(ChannelEvent::Pitch(pitch), metadata, shift);
                self.record(ChannelEvent::Level(level), metadata, shift);
            }
            (ChannelEvent::Pitch(pitch), Some(note)) if !is_drum(note.instrument) => {
                let offset = metadata.pitch_offset(note.instrument) + shift(note.instrument);
                let bend = pitch + offset - f32::from(nearest_key(note.pitch + offset));
                self.widest_bend = self.widest_bend.max(bend.abs());
            }
            (ChannelEvent::Level(level), Some(note)) => {
                let dynamics = self.dynamics.entry(note.instrument).or_default();
                *dynamics = Dynamics { peak: dynamics.peak.max(level), swell: dynamics.swell.max(level / note.level) };
            }
            (ChannelEvent::KeyOn { .. } | ChannelEvent::Control(_), _) => self.is_keyboard = true,
            _ => {}
        }
    }
}

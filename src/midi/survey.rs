//! What has to be known about a song's channels before their first message is sent.

use std::collections::BTreeMap;

use super::line::nearest_key;
use crate::playback::{ChannelEvent, Event, Format, Instrument, InstrumentId, Note};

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
    /// The latest note, as it began.
    note: Option<Note>,
}

/// The usage of each channel over the given subsongs, each with its length in ticks.
pub fn survey(format: &dyn Format, subsongs: impl Iterator<Item = (usize, u64)>) -> Vec<Usage> {
    let metadata = format.metadata();
    let mut usages = vec![Usage::default(); metadata.channels.len()];
    for (subsong, ticks) in subsongs {
        let mut driver = format.driver(subsong);
        let mut record = |event| {
            if let Event::Channel(channel, event) = event
                && let Some(usage) = usages.get_mut(usize::from(channel))
            {
                usage.record(event, &metadata.instruments);
            }
        };
        for _ in 0..ticks {
            driver.tick(&mut record);
        }
    }
    usages
}

impl Usage {
    pub fn record(&mut self, event: ChannelEvent, instruments: &[Instrument]) {
        let is_drum = |id: InstrumentId| instruments.get(usize::from(id)).is_some_and(|it| it.drum_key.is_some());
        if let ChannelEvent::NoteOn { instrument, .. } | ChannelEvent::KeyOn { instrument, .. } = event {
            *if is_drum(instrument) { &mut self.drum_notes } else { &mut self.pitched_notes } += 1;
        }
        match (event, self.note) {
            (ChannelEvent::NoteOn { pitch, level, instrument }, _) => {
                self.note = Some(Note { pitch, level, instrument });
                self.record(ChannelEvent::Pitch(pitch), instruments);
                self.record(ChannelEvent::Level(level), instruments);
            }
            (ChannelEvent::Pitch(pitch), Some(note)) if !is_drum(note.instrument) => {
                self.widest_bend = self.widest_bend.max((pitch - f32::from(nearest_key(note.pitch))).abs());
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

//! What a clip does to the song: it leaves sounds out, and shifts them.

use super::{ChannelEvent, Control, Event, MAX_CHANNELS, MIDI_KEYS, Source, StemMap, Transpose};

/// The sources of some stems.
#[derive(Clone, Debug)]
pub struct SourceSet {
    pub map: StemMap,
    /// A bit for each.
    pub stems: u32,
}

impl SourceSet {
    pub fn has(&self, source: Source) -> bool {
        self.stems >> self.map.stem(source) & 1 == 1
    }
}

#[derive(Clone, Debug, Default)]
pub struct Treatment {
    /// `None` for every source.
    pub selection: Option<SourceSet>,
    pub shift: Transpose,
}

impl Treatment {
    /// `None` for a source that is left out.
    fn semitones(&self, source: Source) -> Option<i8> {
        self.selection.as_ref().is_none_or(|selection| selection.has(source)).then(|| self.shift.steps(source).0 as i8)
    }
}

/// Makes a driver's events say what a treated clip plays. Only creating it allocates.
pub struct EventTreater {
    /// Change it only while no note is held.
    pub treatment: Treatment,
    /// What became of the latest note of each line, and of each key of each keyboard.
    lines: [Option<i8>; MAX_CHANNELS],
    keys: Vec<[Option<i8>; MIDI_KEYS]>,
}

impl Default for EventTreater {
    fn default() -> Self {
        let keys = vec![[Some(0); MIDI_KEYS]; MAX_CHANNELS];
        Self { treatment: Treatment::default(), lines: [Some(0); MAX_CHANNELS], keys }
    }
}

impl EventTreater {
    pub fn treat(&mut self, event: Event) -> Option<Event> {
        let Event::Channel(channel, mut event) = event else { return Some(event) };
        let index = usize::from(channel) % MAX_CHANNELS;
        let (line, keys) = (&mut self.lines[index], &mut self.keys[index]);
        match event {
            ChannelEvent::NoteOn { instrument, .. } => *line = self.treatment.semitones(Source { channel, instrument }),
            ChannelEvent::KeyOn { key, instrument, .. } => {
                keys[usize::from(key) % MIDI_KEYS] = self.treatment.semitones(Source { channel, instrument });
            }
            _ => {}
        }
        match &mut event {
            // It still ends the note before it.
            ChannelEvent::NoteOn { .. } if line.is_none() => event = ChannelEvent::NoteOff,
            ChannelEvent::NoteOn { pitch, .. } | ChannelEvent::Pitch(pitch) => *pitch += f32::from((*line)?),
            ChannelEvent::KeyOn { key, .. }
            | ChannelEvent::KeyOff { key, .. }
            | ChannelEvent::Control(Control::KeyPressure { key, .. }) => {
                let shifted = key.checked_add_signed(keys[usize::from(*key) % MIDI_KEYS]?);
                *key = shifted.filter(|&key| usize::from(key) < MIDI_KEYS)?;
            }
            _ => {}
        }
        Some(Event::Channel(channel, event))
    }
}

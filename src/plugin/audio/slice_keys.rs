//! MIDI input as the keys that play slices, on any channel.

use nice_plug::prelude::{NoteEvent, ProcessContext};

use crate::engine::{Player, Stroke};
use crate::plugin::lifecycle::Chipdeck;
use crate::sound::general_midi::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF};

/// Takes all of the block's events, before it is played.
pub fn strike_all(player: &mut Player, context: &mut impl ProcessContext<Chipdeck>) {
    while let Some(event) = context.next_event() {
        stroke_of(&event).into_iter().for_each(|stroke| player.strike(event.timing() as usize, stroke));
    }
}

fn stroke_of(event: &NoteEvent<()>) -> Option<Stroke> {
    match *event {
        NoteEvent::NoteOn { key, velocity, .. } => Some(Stroke::Press { key: key.number()?, velocity }),
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(Stroke::ReleaseAll, Stroke::Release))
        }
        // The mode messages above it end all notes too.
        NoteEvent::MidiCC { cc: ALL_SOUND_OFF | ALL_NOTES_OFF.., .. } => Some(Stroke::ReleaseAll),
        _ => None,
    }
}

//! MIDI input as the keys that play slices, on any channel.

use nice_plug::prelude::{NoteEvent, ProcessContext};

use super::crossfade::{Crossfade, players};
use crate::engine::Stroke;
use crate::plugin::handover::Rig;
use crate::plugin::lifecycle::Chipdeck;
use crate::sound::general_midi::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF};

/// Takes all of the block's events, before it is played.
pub fn strike_all(rig: &mut Rig, crossfade: &mut Option<Crossfade>, context: &mut impl ProcessContext<Chipdeck>) {
    while let Some(event) = context.next_event() {
        let Some(stroke) = stroke_of(&event) else { continue };
        players(rig, crossfade).for_each(|player| player.strike(event.timing() as usize, stroke));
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

//! Useful names for instruments whose own say nothing.

use crate::music::{Analysis, Role, Voicing};
use crate::playback::{Instrument, Metadata};
use crate::sound::general_midi::Sound;

/// Each instrument's name, or where that is a mere number or part of a message, what it does: "Bass (FM 181)".
pub fn of_instruments(metadata: &Metadata, analysis: &Analysis) -> Vec<String> {
    let label = |(instrument, voicing): (&Instrument, &Voicing)| match (&instrument.tag, kind(voicing)) {
        (Some(tag), Some(kind)) => format!("{kind} ({tag})"),
        (Some(tag), None) => tag.clone(),
        (None, _) => instrument.name.clone(),
    };
    metadata.instruments.iter().zip(&analysis.instruments).map(label).collect()
}

fn kind(voicing: &Voicing) -> Option<String> {
    match (voicing.drum_key, voicing.role) {
        (Some(36), _) => Some("Kick".into()),
        (Some(38), _) => Some("Snare".into()),
        (Some(49), _) => Some("Crash".into()),
        (Some(key), _) => Some(Sound::Drum(key).name()),
        (None, None | Some(Role::Other)) => None,
        (None, Some(role)) => Some(role.label().into()),
    }
}

//! Useful names for instruments whose own say nothing, and the names that the user gives.

use crate::input::{Fault, SettingValues, plain_text};
use crate::music::{Analysis, Role, corrections};
use crate::playback::Metadata;
use crate::sound::general_midi::Sound;

/// In characters. With a number before it, a name fits CLAP's 255 bytes and VST3's 127 UTF-16 units.
pub const LONGEST_NAME: usize = 60;

/// The user's name for each instrument, or its own, or where that is a mere number or part of a message, what it
/// does: "Bass (FM 181)".
pub fn of_instruments(
    metadata: &Metadata,
    analysis: &Analysis,
    settings: &SettingValues,
) -> Result<Vec<String>, Fault> {
    let instruments = metadata.instruments.iter().zip(&analysis.instruments).enumerate();
    let labels = instruments.map(|(index, (instrument, voicing))| {
        let own = || match (&instrument.tag, kind(voicing.drum_key, voicing.role)) {
            (Some(tag), Some(kind)) => format!("{kind} ({tag})"),
            (Some(tag), None) => tag.clone(),
            (None, _) => instrument.name.clone(),
        };
        Ok(chosen(settings, &corrections::numbered(corrections::INSTRUMENT_NAME, index))?.unwrap_or_else(own))
    });
    labels.collect()
}

/// The name that the user has given under `key`, made safe to show.
pub fn chosen(settings: &SettingValues, key: &str) -> Result<Option<String>, Fault> {
    let Some(given) = settings.get(key) else { return Ok(None) };
    let name = plain_text(given).trim().to_owned();
    if !(1..=LONGEST_NAME).contains(&name.chars().count()) {
        return Err(Fault::bad_setting(key, &format!("a name of 1 to {LONGEST_NAME} characters"), given));
    }
    Ok(Some(name))
}

/// What a player is, in a word or two.
pub fn kind(drum_key: Option<u8>, role: Option<Role>) -> Option<String> {
    match (drum_key, role) {
        (Some(36), _) => Some("Kick".into()),
        (Some(38), _) => Some("Snare".into()),
        (Some(49), _) => Some("Crash".into()),
        (Some(key), _) => Some(Sound::Drum(key).name()),
        (None, None | Some(Role::Other)) => None,
        (None, Some(role)) => Some(role.label().into()),
    }
}

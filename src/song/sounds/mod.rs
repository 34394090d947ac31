//! The user's swaps and edits of a song's instruments.
//!
//! They change how notes sound, and never which notes there are. So they are made on the loaded song, whose timelines,
//! analysis and stems stay as they are, and a change takes no longer than preparing that one sound.

mod settings;
mod swap;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use settings::{edit_key, keys, pattern, swap_key};

use self::settings::{Asked, Changes};
use super::{Loaded, Song, Sources};
use crate::input::{Fault, LoadError, Warning};
use crate::playback::timbre::{Edits, Timbre};
use crate::playback::{Format, InstrumentData, InstrumentId};
use crate::sound::fm::FmOperator;
use crate::sound::general_midi::Sound;

#[derive(Clone)]
pub struct Sounds {
    /// The song as its own files have it.
    original: Arc<dyn Format>,
    changes: BTreeMap<InstrumentId, Arc<Change>>,
}

/// What the user has done to one instrument. The roots of its samples are the pitches that are heard.
pub struct Change {
    asked: Asked,
    /// After the swap, if there is one.
    pub unedited: Timbre,
    pub edits: Edits,
    pub timbre: Timbre,
    /// The number and name of each voice in the file that was swapped in, and the number of the one that plays.
    pub bank: Option<(Vec<(u8, String)>, u8)>,
    /// False if it has come out as the instrument's own sound.
    differs: bool,
    warnings: Vec<Warning>,
}

/// What becomes of a swap or an edit that cannot be made.
#[derive(Clone, Copy, PartialEq)]
pub enum Misfit {
    Refused,
    /// With a warning. It is for those that another setting has taken the ground from.
    Dropped,
}

impl Sounds {
    pub fn new(original: Arc<dyn Format>) -> Self {
        Self { original, changes: BTreeMap::new() }
    }
}

impl Song {
    /// This song with these swaps and edits in the place of its own.
    pub(super) fn with_sounds(&self, changes: Changes, misfit: Misfit) -> Result<Self, LoadError> {
        let mut loaded = Loaded::clone(&self.0);
        loaded.sources.clone_from(self.sources());
        loaded.sources.set_sound_changes(changes);
        loaded.revoice(misfit).map_err(|fault| LoadError { file: self.sources().song.name.clone(), fault })?;
        Self::of(loaded)
    }

    /// With the swaps and edits of `sources`, if those are of the same file and can be made.
    pub(crate) fn with_sounds_of(self, sources: &Sources) -> Self {
        let [changes, own] = [sources, self.sources()].map(|sources| sources.clone().take_sound_changes());
        let is_worth_trying = changes != own && sources.song == self.sources().song;
        is_worth_trying.then(|| self.with_sounds(changes, Misfit::Refused).ok()).flatten().unwrap_or(self)
    }

    pub(crate) fn sound_change(&self, instrument: InstrumentId) -> Option<&Change> {
        self.0.sounds.changes.get(&instrument).map(Arc::as_ref)
    }

    /// How an instrument sounds without any swap or edit.
    pub(crate) fn own_timbre(&self, instrument: InstrumentId) -> Timbre {
        self.0.own_timbre(instrument)
    }

    pub(crate) fn timbre(&self, instrument: InstrumentId) -> Timbre {
        self.sound_change(instrument).map_or_else(|| self.own_timbre(instrument), |change| change.timbre.clone())
    }

    /// With the user's swap and edits. A sample's root is the pitch that is heard.
    pub(crate) fn instrument_data(&self, instrument: InstrumentId) -> InstrumentData {
        match self.timbre(instrument) {
            Timbre::Sample(sampled) if !sampled.frames.is_empty() => InstrumentData::Sample(sampled.data()),
            Timbre::FourOperator { patch, .. } if patch.operators != [FmOperator::default(); 4] => {
                InstrumentData::Fm(patch)
            }
            Timbre::Sample(_) | Timbre::FourOperator { .. } => InstrumentData::Empty,
            _ => InstrumentData::Rendered,
        }
    }

    /// Whether the two are one load of a song, with the same or other sounds.
    pub(crate) fn has_the_notes_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.sounds.original, &other.0.sounds.original)
    }

    /// The same, with the same clips too.
    pub(crate) fn differs_only_in_sounds_from(&self, other: &Self) -> bool {
        self.has_the_notes_of(other) && self.sources().arrangements == other.sources().arrangements
    }

    /// Without any swap or edit.
    pub(crate) fn own_format(&self) -> &dyn Format {
        self.0.sounds.original.as_ref()
    }
}

impl Loaded {
    /// Brings the sounds in line with the sources.
    pub(super) fn revoice(&mut self, misfit: Misfit) -> Result<(), Fault> {
        let before = std::mem::take(&mut self.sounds.changes);
        self.warnings.retain(|warning| !before.values().any(|change| change.warnings.contains(warning)));
        for instrument in (0..).take(self.metadata.instruments.len()) {
            let Some(asked) = Asked::of(&self.sources, instrument) else { continue };
            let kept = before.get(&instrument).filter(|change| change.asked == asked).cloned();
            match kept.map_or_else(|| self.change(instrument, asked).map(Arc::new), Ok) {
                Ok(change) => {
                    self.warnings.extend_from_slice(&change.warnings);
                    self.sounds.changes.insert(instrument, change);
                }
                Err(fault) if misfit == Misfit::Refused => return Err(fault),
                Err(fault) => {
                    self.warnings.push(Warning::new(format!("a change of sound was undone: {fault}")));
                    self.sources.swap(instrument, None);
                }
            }
        }
        self.give_to_format(&before);
        self.tell_general_midi(&before);
        Ok(())
    }

    fn own_timbre(&self, instrument: InstrumentId) -> Timbre {
        let mut timbre = self.sounds.original.timbre(instrument);
        if let Timbre::Sample(sampled) = &mut timbre {
            sampled.root += self.metadata.pitch_offset(instrument);
        }
        timbre
    }

    fn change(&self, instrument: InstrumentId, asked: Asked) -> Result<Change, Fault> {
        let own = self.own_timbre(instrument);
        let swap::Swapped { timbre: unedited, bank, warnings } = swap::make(self, instrument, &own, &asked)?;
        let refuse = |reason| Fault::BadSetting(format!("the setting {}: {reason}", edit_key(instrument)));
        let edits: Edits = asked.edits.as_deref().unwrap_or_default().parse().map_err(refuse)?;
        let mut timbre = unedited.edited(&edits).map_err(refuse)?;
        let differs = timbre != own;
        if let (Timbre::Sample(new), Timbre::Sample(own)) = (&mut timbre, &own) {
            new.speed = f64::from(new.rate) / f64::from(own.rate) * (f64::from(own.root - new.root) / 12.0).exp2();
        }
        Ok(Change { asked, unedited, edits, timbre, bank, differs, warnings })
    }

    /// A format cannot take a change back, so that means starting again from the original.
    fn give_to_format(&mut self, before: &BTreeMap<InstrumentId, Arc<Change>>) {
        let Sounds { original, changes } = &self.sounds;
        let is_taken_back =
            |(id, old): (_, &Arc<Change>)| old.differs && !changes.get(id).is_some_and(|new| new.differs);
        let starts_again = before.iter().any(is_taken_back);
        if starts_again {
            self.format = original.clone();
        }
        for (instrument, change) in changes.iter().filter(|(_, change)| change.differs) {
            if starts_again || !before.get(instrument).is_some_and(|old| Arc::ptr_eq(old, change)) {
                self.format = self.format.with_timbre(*instrument, &change.timbre).into();
            }
        }
    }

    /// A General MIDI sound is the one kind that a MIDI file can hold.
    fn tell_general_midi(&mut self, before: &BTreeMap<InstrumentId, Arc<Change>>) {
        self.metadata.has_chosen_sounds = self.sounds.original.metadata().has_chosen_sounds;
        for (&id, change) in before.iter().chain(&self.sounds.changes) {
            let Timbre::GeneralMidi(_) = change.timbre else { continue };
            let instrument = &mut self.metadata.instruments[usize::from(id)];
            match self.format.timbre(id) {
                Timbre::GeneralMidi(Sound::Program(program)) => instrument.program = Some(program),
                Timbre::GeneralMidi(Sound::Drum(key)) => instrument.chosen_drum = Some(key),
                _ => {}
            }
            self.metadata.has_chosen_sounds |= self.sounds.changes.get(&id).is_some_and(|change| change.differs);
        }
    }
}

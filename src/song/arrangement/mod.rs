//! Clips laid end to end, which take the place of a subsong.
//!
//! [`Clip`]s are what the user edits and the state holds. [`Terms`] read and write them as text. An [`Assembly`] is what
//! they come to once repeats are unrolled, and is played through a [`Sequence`](super::Sequence).

mod assembly;
mod clip;
mod places;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use assembly::{Assembly, Span};
pub use clip::{Arrangements, Clip, Effect, MAX_COUNT, MAX_SEMITONES, Only};
pub use text::{ArrangementError, Terms};

use super::{Sequence, Song, Sources, Timeline};

/// The part of a song that an edit of its clips replaces. All else is shared.
pub(super) struct Arranged {
    pub sources: Sources,
    assemblies: BTreeMap<usize, Assembly>,
}

impl Arranged {
    /// The clips of a subsong that a setting has taken away are kept for its return.
    pub fn new(sources: Sources, timelines: &[Timeline]) -> Result<Self, ArrangementError> {
        let assemble = |(&subsong, clips): (&usize, &Vec<Clip>)| {
            Some(Assembly::new(clips, timelines.get(subsong)?).map(|assembly| (subsong, assembly)))
        };
        let assemblies = sources.arrangements.iter().filter_map(assemble).collect::<Result<_, _>>();
        Ok(Self { assemblies: assemblies.map_err(ArrangementError)?, sources })
    }
}

impl Song {
    /// Empty where the subsong plays straight through.
    pub(crate) fn clips(&self, subsong: usize) -> &[Clip] {
        self.sources().arrangements.get(&subsong).map_or(&[], Vec::as_slice)
    }

    /// With no clips, the subsong plays straight through again.
    pub(crate) fn with_clips(&self, subsong: usize, clips: &[Clip]) -> Result<Self, ArrangementError> {
        let mut arrangements = self.sources().arrangements.clone();
        arrangements.insert(subsong, clips.to_vec());
        arrangements.retain(|_, clips| !clips.is_empty());
        self.with_arrangements(arrangements)
    }

    pub(crate) fn with_arrangements(&self, arrangements: Arrangements) -> Result<Self, ArrangementError> {
        let arranged = Arranged::new(Sources { arrangements, ..self.sources().clone() }, self.timelines())?;
        Ok(Self(Arc::clone(&self.0), Arc::new(arranged)))
    }

    /// Whether one was made from the other by a change of clips alone.
    pub(crate) fn differs_only_in_clips_from(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn sequence(&self, subsong: usize) -> Sequence<'_> {
        let timeline = &self.timelines()[subsong];
        let assembly = self.1.assemblies.get(&subsong);
        assembly.map_or_else(|| Sequence::straight(timeline), |assembly| Sequence::arranged(timeline, assembly))
    }
}

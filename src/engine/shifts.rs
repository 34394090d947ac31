//! The controls that move pitch.

use super::controls::Controls;
use crate::playback::{MAX_STEMS, Source, SourceSet, Transpose, Treatment};
use crate::song::{Effect, Only, Song, StemsBy};

/// All that a song's [`Transpose`] depends on, cheap to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shifts {
    pub transpose: i8,
    pub cents: i8,
    pub stems_by: StemsBy,
    /// Whether each stem follows `transpose`, and its own semitones.
    stems: [(bool, i8); MAX_STEMS],
}

impl Default for Shifts {
    fn default() -> Self {
        Self::of(&Controls::default())
    }
}

impl Shifts {
    pub fn of(controls: &Controls) -> Self {
        let stems = controls.stems.map(|stem| (stem.transposed, stem.shift));
        Self { transpose: controls.transpose, cents: controls.tune, stems_by: controls.stems_by, stems }
    }

    /// Inside a clip that is transposed by this much.
    pub fn raised(self, semitones: i8) -> Self {
        Self { transpose: self.transpose.saturating_add(semitones), ..self }
    }

    /// What a clip alone does. Its transposition spares the stems that `Transpose` spares.
    pub fn treatment(&self, song: &Song, effect: Effect) -> Treatment {
        let stems = self.stems.map(|(is_transposed, _)| (is_transposed, 0));
        let shift = Self { transpose: effect.transpose, cents: 0, stems, ..*self }.transposition(song);
        let selection = effect.only.map(|Only { by, stems }| SourceSet { map: song.stems(by).map.clone(), stems });
        Treatment { selection, shift }
    }

    pub fn transposition(&self, song: &Song) -> Transpose {
        let (metadata, map) = (song.metadata(), &song.stems(self.stems_by).map);
        let semitones = |by: StemsBy, source: Source| match self.stems[map.stem(source)] {
            _ if by != self.stems_by => 0,
            (true, shift) => self.transpose.saturating_add(shift),
            (false, shift) => shift,
        };
        let of_channel = |n: usize| {
            let is_pitched = metadata.channels.get(n).is_some_and(|channel| !channel.is_drums);
            is_pitched.then(|| semitones(StemsBy::Channel, Source { channel: n as u8, instrument: 0 }))
        };
        let of_instrument = |n: usize| {
            let is_pitched = metadata.instruments.get(n).is_none_or(|instrument| !instrument.is_drum);
            is_pitched.then(|| semitones(StemsBy::Instrument, Source { channel: 0, instrument: n as u16 }))
        };
        Transpose::new(self.cents, of_channel, of_instrument)
    }
}

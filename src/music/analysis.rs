//! All that is guessed about a song's music. A project saves it, so that better rules never change the project.

use serde::{Deserialize, Serialize};

use super::bars::Bars;
use super::key::Key;
use super::piece::{Note, Piece};
use super::roles::{self, Role};
use super::sections::Sections;
use super::{bar_lines, beat, form};
use crate::playback::{BeatSource, Metadata, Subsong};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Analysis {
    pub subsongs: Vec<Form>,
    pub instruments: Vec<Voicing>,
    /// For the stems by channel; `None` for one that is not used.
    pub stem_roles: Vec<Option<Role>>,
}

/// One subsong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Form {
    pub ticks_per_beat: u32,
    pub bars: Bars,
    pub sections: Sections,
    pub key: Option<Key>,
    /// From A 440.
    pub tuning_cents: i8,
}

/// One instrument. All but the role is as in [`Instrument`](crate::playback::Instrument).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Voicing {
    pub is_drum: bool,
    pub drum_key: Option<u8>,
    pub offset_cents: i16,
    /// `None` if it is never played.
    pub role: Option<Role>,
}

impl Analysis {
    /// There is a piece for each subsong.
    pub fn guess(pieces: &[Piece], metadata: &Metadata) -> Self {
        let roles = roles::cast(pieces, metadata.instruments.len(), |note| note.instrument.into());
        let instruments = metadata.instruments.iter().zip(roles).map(|(instrument, role)| Voicing {
            is_drum: instrument.is_drum,
            drum_key: instrument.drum_key,
            offset_cents: (100.0 * instrument.pitch_offset).round() as i16,
            role,
        });
        let stem =
            |note: &Note| metadata.channels.get(usize::from(note.channel)).map_or(usize::MAX, |it| it.stem.into());
        Self {
            subsongs: pieces
                .iter()
                .zip(&metadata.subsongs)
                .map(|(piece, subsong)| Form::guess(piece, subsong))
                .collect(),
            instruments: instruments.collect(),
            stem_roles: roles::cast(pieces, metadata.own_stems().count(), stem),
        }
    }

    /// Whether it can have been made of this song, whose longest subsong has `ticks`. A setting may have changed the song since.
    pub fn fits(&self, metadata: &Metadata, ticks: u64) -> bool {
        let has_its_beat = |(form, subsong): (&Form, &Subsong)| match subsong.beat_source {
            BeatSource::Stated => form.ticks_per_beat == subsong.ticks_per_beat,
            _ => (1..=u32::from(u16::MAX)).contains(&form.ticks_per_beat),
        };
        self.subsongs.len() == metadata.subsongs.len()
            && self.subsongs.iter().zip(&metadata.subsongs).all(has_its_beat)
            && self.subsongs.iter().all(|form| form.bars.are_listable(ticks))
            && self.instruments.len() == metadata.instruments.len()
            && self.instruments.iter().all(|voicing| voicing.drum_key.is_none_or(|key| key < 128))
            && self.stem_roles.len() == metadata.own_stems().count()
    }
}

impl Form {
    pub(super) fn guess(piece: &Piece, subsong: &Subsong) -> Self {
        let beat = beat::find(piece, subsong.beat_source);
        let bars = bar_lines::find(piece, beat);
        let lines: Vec<u32> = bars.until(piece.landmarks.ticks.max(1).into()).map(|bar| bar.start as u32).collect();
        let named = &piece.landmarks.named_sections;
        Self {
            ticks_per_beat: beat.ticks,
            sections: if named.list().len() > 1 { named.clone() } else { form::find(piece, &lines, beat.ticks) },
            bars,
            key: Key::estimate(piece),
            tuning_cents: (100.0 * piece.tuning).round() as i8,
        }
    }
}

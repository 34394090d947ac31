//! The two ways of dividing a song into stems.

use std::cmp::Reverse;

use super::Timeline;
use crate::music::{Analysis, Role};
use crate::playback::{MAX_INSTRUMENTS, MAX_STEMS, Metadata, StemMap};

/// What gets an output of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StemsBy {
    /// Each channel of the original hardware or sequencer.
    #[default]
    Channel,
    /// Each instrument that the song plays. Beyond 32, the least used share the last stem.
    Instrument,
}

#[derive(Clone)]
pub struct StemLayout {
    /// At least one.
    pub names: Vec<String>,
    /// Where stems go by instrument, that of each stem but a shared one.
    pub instruments: Vec<usize>,
    pub map: StemMap,
}

impl StemLayout {
    pub(super) fn by_channel(metadata: &Metadata) -> Self {
        let names = metadata.own_stems().map(|channel| channel.name.clone()).collect();
        Self { names, instruments: Vec::new(), map: StemMap::by_channel(metadata) }
    }

    /// Counts the notes of all subsongs, so that changing subsong does not move an instrument to another output.
    pub(super) fn by_instrument(metadata: &Metadata, timelines: &[Timeline]) -> Self {
        let mut uses = [0usize; MAX_INSTRUMENTS];
        for note in timelines.iter().flat_map(|timeline| &timeline.notes) {
            uses[usize::from(note.instrument) % MAX_INSTRUMENTS] += 1;
        }
        let mut played: Vec<usize> =
            (0..metadata.instruments.len().min(MAX_INSTRUMENTS)).filter(|&n| uses[n] > 0).collect();
        let needs_shared_stem = played.is_empty() || played.len() > MAX_STEMS;
        if needs_shared_stem {
            played.sort_by_key(|&instrument| Reverse(uses[instrument]));
            played.truncate(MAX_STEMS - 1);
            played.sort_unstable();
        }
        let mut names: Vec<String> =
            played.iter().map(|&instrument| metadata.instruments[instrument].name.clone()).collect();
        if needs_shared_stem {
            names.push("Others".into());
        }
        let mut stems = [names.len() as u8 - 1; MAX_INSTRUMENTS];
        played.iter().zip(0..).for_each(|(&instrument, stem)| stems[instrument] = stem);
        Self { names, instruments: played, map: StemMap::ByInstrument(stems) }
    }

    pub(super) fn is_by_channel(&self) -> bool {
        matches!(self.map, StemMap::ByChannel(_))
    }

    /// `None` for a stem that is not used.
    pub(super) fn roles(&self, analysis: &Analysis) -> Vec<Option<Role>> {
        if self.is_by_channel() {
            return analysis.stem_roles.clone();
        }
        let shared = (!self.instruments.is_empty()).then_some(Role::Other);
        let own = self.instruments.iter().map(|&instrument| analysis.instruments[instrument].role);
        own.chain([shared]).take(self.names.len()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::playback::{Instrument, NoteSpan, Source};

    /// Instrument n is named n and plays `uses[n]` notes.
    fn layout(uses: &[usize]) -> StemLayout {
        let instruments = (0..uses.len()).map(|n| Instrument { name: n.to_string(), ..Default::default() }).collect();
        let note = |instrument| NoteSpan { start: 0, end: 1, pitch: 60.0, instrument, ..NoteSpan::default() };
        let mut timeline = Timeline::default();
        timeline.notes = uses.iter().zip(0..).flat_map(|(&count, instrument)| vec![note(instrument); count]).collect();
        StemLayout::by_instrument(&Metadata { instruments, ..Default::default() }, &[timeline])
    }

    #[test]
    fn played_instruments_get_stems_in_their_own_order() {
        let layout = layout(&[1, 0, 9, 4]);
        assert_eq!(layout.names, ["0", "2", "3"]);
        assert_eq!(layout.map.stem(Source { channel: 0, instrument: 2 }), 1);
    }

    #[test]
    fn beyond_32_the_least_used_share_the_last_stem() {
        let mut uses = [5; 34];
        (uses[0], uses[7], uses[20]) = (1, 2, 3);
        let layout = layout(&uses);
        assert_eq!((layout.names.len(), layout.names[31].as_str()), (32, "Others"));
        let stems = [0, 7, 20, 1, 33].map(|instrument| layout.map.stem(Source { channel: 0, instrument }));
        assert_eq!(stems, [31, 31, 31, 0, 30]);
    }
}

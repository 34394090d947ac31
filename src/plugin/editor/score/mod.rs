//! The chosen subsong, arranged for drawing.

pub mod counting;
mod lane;

use std::sync::OnceLock;

pub use counting::Counting;
pub use lane::Lane;

use super::wording;
use crate::engine::{Controls, SyncMode};
use crate::midi::{Parts, Translator};
use crate::music::Alignment;
use crate::playback::{InstrumentId, MAX_STEMS, NoteSpan, Source};
use crate::song::{Sequence, Song, StemsBy, Timeline};

/// What a score is made for. It is made again when any of this changes.
#[derive(Clone, Copy, PartialEq)]
pub struct Edition {
    pub revision: u64,
    pub subsong: usize,
    pub stems_by: StemsBy,
    pub ticks_per_beat: u32,
}

impl Edition {
    pub fn new(song: &Song, revision: u64, controls: &Controls) -> Self {
        let subsong = controls.subsong_of(song);
        let ticks_per_beat = controls.ticks_per_beat_of(&song.timelines()[subsong]);
        Self { revision, subsong, stems_by: controls.stems_by, ticks_per_beat }
    }
}

pub struct Stem {
    pub name: String,
    pub lane: Lane,
}

pub struct Score {
    pub song: Song,
    pub edition: Edition,
    pub counting: Counting,
    /// The bars that the DAW hears: the arrangement's, or else the song's again.
    pub played: Counting,
    pub stems: Vec<Stem>,
    /// For each instrument that plays in this subsong, its first note's pitch and stem.
    pub entrances: Vec<Option<(f32, usize)>>,
    /// Made when first shown, since that takes a run of the driver.
    parts: OnceLock<Parts>,
}

impl Score {
    pub fn new(song: Song, edition: Edition) -> Self {
        let timeline = &song.timelines()[edition.subsong];
        let layout = song.stems(edition.stems_by);
        let mut notes = vec![Vec::new(); MAX_STEMS];
        let mut entrances = vec![None; song.metadata().instruments.len()];
        for &note in &timeline.notes {
            let stem = layout.map.stem(Source { channel: note.channel, instrument: note.instrument });
            notes[stem].push(NoteSpan { pitch: drawn_pitch(&song, note), ..note });
            if let Some(entrance) = entrances.get_mut(usize::from(note.instrument)) {
                entrance.get_or_insert((note.pitch, stem));
            }
        }
        let members = song.lineup(edition.stems_by).iter().zip(notes);
        let stems =
            members.map(|(member, notes)| Stem { name: member.label.clone(), lane: Lane::new(notes) }).collect();
        let counting = Counting { bars: timeline.bars(edition.ticks_per_beat), beat: edition.ticks_per_beat.into() };
        let played = Counting { bars: song.sequence(edition.subsong).bars(edition.ticks_per_beat), ..counting };
        Self { song, edition, counting, played, stems, entrances, parts: OnceLock::new() }
    }

    pub fn timeline(&self) -> &Timeline {
        &self.song.timelines()[self.edition.subsong]
    }

    /// As the DAW hears it.
    pub fn sequence(&self) -> Sequence<'_> {
        self.song.sequence(self.edition.subsong)
    }

    pub fn bpm(&self) -> f64 {
        self.timeline().bpm(self.edition.ticks_per_beat)
    }

    /// The rests that the DAW hears. Only the grid has any.
    pub fn alignment(&self, sync: SyncMode) -> &Alignment {
        if sync == SyncMode::Grid { self.sequence().alignment(self.edition.ticks_per_beat) } else { Alignment::NONE }
    }

    /// The tick at which Offset enters the first pass of the song or its arrangement.
    pub fn offset_tick(&self, controls: &Controls) -> f64 {
        self.sequence().in_first_pass(self.tick_of_offset(controls.sync, controls.offset_beats))
    }

    pub fn tick_of_offset(&self, sync: SyncMode, beats: f64) -> f64 {
        self.alignment(sync).tick_at_place(beats * self.counting.beat)
    }

    /// The stems that have notes.
    pub fn used_stems(&self) -> impl Iterator<Item = usize> {
        (0..self.stems.len()).filter(|&stem| !self.stems[stem].lane.is_empty())
    }

    pub fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| Translator::new(&self.song).parts(&self.song))
    }

    /// Those that carry a stem's notes, as in "ch 3, 10". Empty if none does.
    pub fn midi_channels(&self, stem: usize) -> String {
        let channels = self.parts().midi_channels(stem, &self.song.stems(self.edition.stems_by).map);
        let numbers = Vec::from_iter(channels.into_iter().map(|channel| usize::from(channel) + 1));
        if numbers.is_empty() { String::new() } else { format!("ch {}", wording::ranges(&numbers)) }
    }

    pub fn instrument_name(&self, instrument: InstrumentId) -> &str {
        self.song.instrument_labels().get(usize::from(instrument)).map_or("", String::as_str)
    }
}

/// Drum samples all play at about one pitch, so each drum is drawn on a line of its own.
fn drawn_pitch(song: &Song, note: NoteSpan) -> f32 {
    const BASS_DRUM_KEY: u8 = 36;
    match song.metadata().instruments.get(usize::from(note.instrument)) {
        Some(drum) if drum.is_drum => drum.drum_key.unwrap_or(BASS_DRUM_KEY + (note.instrument % 16) as u8).into(),
        _ => note.pitch,
    }
}

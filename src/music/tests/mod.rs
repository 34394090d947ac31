//! Songs whose truth is known because they are written here, our demos, and the corpus's model-labelled songs.

mod corpus;
mod form;
mod harmony;
mod maps;
mod noise;

use super::*;
use crate::playback::{Channel, Instrument, Metadata, NoteSpan, Subsong};
use crate::song::{Song, landmarks};

/// One subsong's notes, to cut, splice and transpose.
#[derive(Clone)]
struct Sheet {
    notes: Vec<NoteSpan>,
    metadata: Metadata,
    landmarks: Landmarks,
}

const BASS: u16 = 0;
const TUNE: u16 = 1;
const CHORDS: u16 = 2;
const KICK: u16 = 3;
const SNARE: u16 = 4;

impl Sheet {
    fn of(song: &Song) -> Self {
        let (timeline, mut metadata) = (&song.timelines()[0], song.metadata().clone());
        // The timeline's notes have these in them already.
        metadata.instruments.iter_mut().for_each(|instrument| instrument.pitch_offset = 0.0);
        metadata.subsongs.truncate(1);
        Self {
            notes: timeline.notes.clone(),
            landmarks: landmarks(timeline, &metadata.subsongs[0], &metadata),
            metadata,
        }
    }

    /// With 50 ticks a second, of which the format takes `customary_beat` for a beat. Each instrument has its own channel.
    fn blank(customary_beat: u32) -> Self {
        let instrument =
            |drum_key: Option<u8>| Instrument { is_drum: drum_key.is_some(), drum_key, ..Default::default() };
        let metadata = Metadata {
            subsongs: vec![Subsong { ticks_per_beat: customary_beat, ..Subsong::default() }],
            channels: (0..6).map(|stem| Channel { name: String::new(), stem, is_drums: false }).collect(),
            instruments: [None, None, None, Some(36), Some(38)].map(instrument).into(),
            ..Metadata::default()
        };
        Self {
            notes: Vec::new(),
            metadata,
            landmarks: Landmarks { tick_seconds: 0.02, customary_beat, ..Default::default() },
        }
    }

    /// Adds a note, some ticks after what was the end before the last [`advance`](Self::advance).
    fn play(&mut self, instrument: u16, after: u32, ticks: u32, pitch: f32) {
        let start = self.landmarks.ticks + after;
        self.notes.push(NoteSpan {
            start,
            end: start + ticks,
            pitch,
            instrument,
            channel: instrument as u8,
            level: 200,
        });
    }

    fn advance(&mut self, ticks: u32) {
        self.landmarks.ticks += ticks;
    }

    fn analysis(&self) -> Analysis {
        let mut notes = self.notes.clone();
        notes.sort_by_key(|note| note.start);
        Analysis::guess(&[Piece::new(&notes, &self.metadata, self.landmarks.clone())], &self.metadata)
    }

    fn form(&self) -> Form {
        self.analysis().subsongs.remove(0)
    }

    fn bar_lines(&self) -> Vec<u32> {
        self.form().bars.until(self.landmarks.ticks.into()).map(|bar| bar.start as u32).collect()
    }

    /// The ticks `kept`, one span after the other. The format's landmarks are lost.
    fn edited(&self, kept: &[std::ops::Range<u32>]) -> Self {
        let Landmarks { tick_seconds, customary_beat, .. } = self.landmarks;
        let landmarks = Landmarks { tick_seconds, customary_beat, ..Landmarks::default() };
        let mut edited = Self { notes: Vec::new(), metadata: self.metadata.clone(), landmarks };
        for span in kept {
            let moved = |tick: u32| tick.min(span.end) - span.start + edited.landmarks.ticks;
            let within = self.notes.iter().filter(|note| span.contains(&note.start));
            let notes: Vec<_> =
                within.map(|&note| NoteSpan { start: moved(note.start), end: moved(note.end), ..note }).collect();
            edited.notes.extend(notes);
            edited.advance(span.len() as u32);
        }
        edited
    }
}

fn demo(title: &str) -> Song {
    Song::load(crate::demos::DEMOS.iter().find(|demo| demo.title == title).unwrap().sources(), Vec::new()).unwrap()
}

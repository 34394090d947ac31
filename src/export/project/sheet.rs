//! What a project takes from the MIDI export: notes, tempo, bars, sections and loop.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use midly::{MetaMessage, MidiMessage, Timing, TrackEvent, TrackEventKind};

use super::ProjectOptions;
use super::tempo_map::TempoMap;
use crate::export::ExportError;
use crate::export::midi::{self, MidiOptions};
use crate::playback::Source;
use crate::song::{Song, StemsBy};

/// Its ticks are the MIDI file's, which count the rests of `align`.
pub struct Sheet {
    pub ticks_per_beat: u32,
    pub tempo_map: TempoMap,
    /// The first is at tick 0.
    pub metres: Vec<Metre>,
    /// The sections, and the two ends of the loop.
    pub markers: Vec<(u32, String)>,
    pub lines: Vec<Line>,
    /// Where the last note has ended, and the song too.
    pub end: u32,
}

#[derive(Clone, Copy)]
pub struct Metre {
    pub tick: u32,
    pub count: u8,
    pub unit: u32,
}

/// A track of the MIDI file. A stem has several if channels or instruments share it.
#[derive(Default)]
pub struct Line {
    pub stem: usize,
    pub name: String,
    pub events: Vec<Event>,
}

pub struct Event {
    pub tick: u32,
    /// The tick of a note's other end. Any other event has its own.
    pub other_end: u32,
    pub channel: u8,
    pub message: MidiMessage,
}

impl Event {
    pub fn is_note(&self) -> bool {
        matches!(self.message, MidiMessage::NoteOn { .. } | MidiMessage::NoteOff { .. })
    }
}

impl Sheet {
    pub fn compose(song: &Song, options: &ProjectOptions, loops: u32) -> Result<Self, ExportError> {
        let (controls, bpm) = (&options.audio.render.controls, options.audio.render.bpm);
        let subsong = controls.subsong_of(song);
        let song_beat = controls.ticks_per_beat_of(&song.timelines()[subsong]);
        let wanted = MidiOptions {
            subsong,
            loops,
            ticks_per_beat: Some(song_beat),
            general_midi: song.metadata().has_chosen_sounds,
            instrument_tracks: controls.stems_by == StemsBy::Instrument,
            notes: options.notes,
            ..MidiOptions::default()
        };
        let file = midi::compose(song, &wanted.pitched_like(controls).at_bpm(bpm))?;
        let (header, mut tracks) = midly::parse(&file.bytes).map_err(unreadable)?;
        let ticks_per_beat = match header.timing {
            Timing::Metrical(ticks) => ticks.as_int().into(),
            Timing::Timecode(..) => song_beat,
        };

        // The file's tempos are rounded to microseconds, by which the notes would drift from the audio.
        let steady = bpm.map(|bpm| vec![(0, 60.0 / (bpm * f64::from(song_beat)))]);
        let beat = f64::from(ticks_per_beat);
        let tempo = |(tick, seconds): (u64, f64)| (tick as f64 / beat, 60.0 / (seconds * beat));
        let tempo_map = TempoMap::new(steady.unwrap_or(file.tempos).into_iter().map(tempo));

        let metres = vec![Metre { tick: 0, count: 4, unit: 4 }];
        let mut sheet = Self { ticks_per_beat, tempo_map, metres, markers: Vec::new(), lines: Vec::new(), end: 0 };
        for conductor in tracks.by_ref().take(1) {
            read(conductor, |tick, kind| sheet.conduct(tick, kind))?;
        }
        for (track, owner) in tracks.zip(file.owners) {
            let stem = song.stems(controls.stems_by).map.stem(Source { channel: owner as u8, instrument: owner });
            sheet.lines.push(Line::read(track, stem)?);
        }
        Ok(sheet)
    }

    /// Leaves out the notes that lie wholly outside `heard`, and whatever else comes after it.
    pub fn keep(&mut self, heard: Range<u32>) {
        let is_kept = |event: &Event| {
            let (start, end) = (event.tick.min(event.other_end), event.tick.max(event.other_end));
            if event.is_note() { start < heard.end && end.max(start + 1) > heard.start } else { start <= heard.end }
        };
        self.lines.iter_mut().for_each(|line| line.events.retain(is_kept));
        self.lines.retain(|line| line.events.iter().any(Event::is_note));
        self.markers.retain(|&(tick, _)| tick <= heard.end);
        let last_events = self.lines.iter().filter_map(|line| line.events.last());
        self.end = last_events.map(|event| event.tick).fold(self.end.min(heard.end), u32::max);
    }

    pub fn beat(&self, tick: impl Into<f64>) -> f64 {
        tick.into() / f64::from(self.ticks_per_beat)
    }

    pub fn seconds(&self, tick: impl Into<f64>) -> f64 {
        self.tempo_map.seconds_at(self.beat(tick))
    }

    /// The loop's first pass.
    pub fn looped(&self) -> Option<Range<u32>> {
        let tick = |name: &str| self.markers.iter().find(|marker| marker.1 == name).map(|marker| marker.0);
        Some(tick("loopStart")?..tick("loopEnd")?)
    }

    fn conduct(&mut self, tick: u32, kind: TrackEventKind) {
        match kind {
            TrackEventKind::Meta(MetaMessage::TimeSignature(count, power, ..)) => {
                self.metres.pop_if(|metre| metre.tick == tick);
                self.metres.push(Metre { tick, count, unit: 1 << power });
            }
            TrackEventKind::Meta(MetaMessage::Marker(name)) => {
                self.markers.push((tick, String::from_utf8_lossy(name).into_owned()));
            }
            _ => self.end = tick,
        }
    }
}

impl Line {
    fn read(track: midly::Result<midly::EventIter>, stem: usize) -> Result<Self, ExportError> {
        let mut line = Self { stem, ..Self::default() };
        // The places of the note-ons that have not ended, by channel and key, the oldest first.
        let mut held = HashMap::<_, VecDeque<usize>>::new();
        read(track, |tick, kind| match kind {
            TrackEventKind::Meta(MetaMessage::TrackName(name)) => line.name = String::from_utf8_lossy(name).into(),
            TrackEventKind::Midi { channel, message } => {
                let mut other_end = tick;
                match message {
                    MidiMessage::NoteOn { key, .. } => {
                        held.entry((channel, key)).or_default().push_back(line.events.len());
                    }
                    MidiMessage::NoteOff { key, .. } => {
                        if let Some(start) = held.get_mut(&(channel, key)).and_then(VecDeque::pop_front) {
                            other_end = std::mem::replace(&mut line.events[start].other_end, tick);
                        }
                    }
                    _ => {}
                }
                line.events.push(Event { tick, other_end, channel: channel.into(), message });
            }
            _ => {}
        })?;
        Ok(line)
    }
}

/// Hands `visit` each event of a track, with its tick.
fn read<'a>(
    track: midly::Result<midly::EventIter<'a>>,
    mut visit: impl FnMut(u32, TrackEventKind<'a>),
) -> Result<(), ExportError> {
    let mut tick = 0u32;
    for event in track.map_err(unreadable)? {
        let TrackEvent { delta, kind } = event.map_err(unreadable)?;
        tick = tick.saturating_add(delta.into());
        visit(tick, kind);
    }
    Ok(())
}

fn unreadable(error: midly::Error) -> ExportError {
    ExportError::Refused(format!("the song's notes could not be read back: {error}"))
}

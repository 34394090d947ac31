//! The first track of a MIDI file: tempo, time and key signatures, and markers.

use midly::MetaMessage;

use super::take::Take;
use super::track::Track;
use crate::engine::Course;
use crate::midi::Timed;
use crate::music::Key;
use crate::playback::Event;
use crate::song::Song;

/// The most that a file's fields hold.
const MAX_TICKS_PER_BEAT: u32 = 0x7FFF;
const MAX_BEAT_MICROSECONDS: u32 = 0xFF_FFFF;

/// A looping song repeats its bars and sections. Past this many of either, the later loops go without.
const MAX_MARKS: usize = 1_000_000;

pub struct Conductor<'a> {
    pub song: &'a Song,
    /// In ticks.
    pub course: Course<'a>,
    /// As the user counts them.
    pub ticks_per_beat: u32,
    /// The first of the sequence's ticks that is not played.
    pub end: u64,
    /// The length of every tick, if it replaces the song's own tempo.
    pub tick_seconds: Option<f64>,
    pub key: Option<Key>,
}

type Mark<'a> = (u64, MetaMessage<'a>);

impl<'a> Conductor<'a> {
    /// The file's ticks in a quarter note: the beat, or fewer if that would be too long for the tempo field.
    pub fn resolution(&self) -> u32 {
        let longest_tick =
            self.course.sequence.timeline.tempo_map.iter().map(|run| run.tick_seconds).fold(0.0, f64::max);
        let most = (f64::from(MAX_BEAT_MICROSECONDS) / (self.tick_seconds.unwrap_or(longest_tick) * 1e6)) as u32;
        self.ticks_per_beat.min(most).clamp(1, MAX_TICKS_PER_BEAT)
    }

    /// Where one of the sequence's ticks falls in the file.
    pub fn place(&self, tick: u64) -> u64 {
        self.course.place_of(tick) as u64
    }

    /// Where the tick before it ends, which is earlier if a rest lies between them.
    pub fn place_of_end(&self, tick: u64) -> u64 {
        self.course.place_of_end(tick) as u64
    }

    pub fn track(&self, take: &Take) -> Track<'a> {
        let mut marks = self.time_signatures();
        marks.extend(self.tempos(take));
        marks.extend(self.key.map(|key| (0, key_signature(key))));
        marks.extend(self.loop_markers());
        marks.extend(self.section_markers(take));
        marks.sort_by_key(|mark| mark.0);
        let metadata = self.song.metadata();
        let mut track =
            Track::new(if metadata.title.is_empty() { &self.song.sources().song.name } else { &metadata.title });
        marks.into_iter().for_each(|(tick, message)| track.push_meta(tick, message));
        track
    }

    /// A pickup is a short first bar.
    fn time_signatures(&self) -> Vec<Mark<'a>> {
        const CLOCKS_PER_CLICK: u8 = 24;
        const THIRTY_SECONDS_PER_BEAT: u8 = 8;
        let (sequence, resolution) = (self.course.sequence, self.resolution());
        let bars = sequence.bars(self.ticks_per_beat);
        let lines = bars.lines_through_loops(sequence.ticks, sequence.loop_ticks).take(MAX_MARKS);
        let played = lines.take_while(|&line| line < self.end).map(|line| (line, self.place(line)));
        let mut lines: Vec<(u64, u64)> = [(0, 0)].into_iter().chain(played).collect();
        lines.dedup_by_key(|line| line.1);
        let (mut marks, mut last_length) = (Vec::new(), 0);
        for (index, &(line, place)) in lines.iter().enumerate() {
            let line = sequence.in_first_pass(line as f64) as u64;
            let length = lines.get(index + 1).map_or_else(|| bars.at(line).ticks, |next| next.1 - place);
            if std::mem::replace(&mut last_length, length) != length {
                let in_song = sequence.song_tick(line as f64).unwrap_or_default() as u64;
                let (count, unit) = sequence.timeline.time_signature(in_song, length, resolution);
                let power = unit.max(1).ilog2() as u8;
                marks
                    .push((place, MetaMessage::TimeSignature(count, power, CLOCKS_PER_CLICK, THIRTY_SECONDS_PER_BEAT)));
            }
        }
        marks
    }

    fn tempos(&self, take: &Take) -> Vec<Mark<'a>> {
        let ticks_per_beat = f64::from(self.resolution());
        let tempo = |&(tick, seconds): &(u64, f64)| {
            let seconds = self.tick_seconds.unwrap_or(seconds);
            let microseconds = ((seconds * ticks_per_beat * 1e6).round() as u32).clamp(1, MAX_BEAT_MICROSECONDS);
            (tick, MetaMessage::Tempo(microseconds.into()))
        };
        let mut marks: Vec<Mark> = take.tempos.iter().map(tempo).collect();
        marks.dedup_by_key(|mark| mark.1);
        marks
    }

    /// These are the names that game engines and looping players look for.
    fn loop_markers(&self) -> Vec<Mark<'a>> {
        let sequence = self.course.sequence;
        let (start, end) = (sequence.loop_start(), sequence.ticks);
        let marks = [(self.place(start), "loopStart"), (self.place_of_end(end), "loopEnd")];
        let marks = marks.into_iter().filter(|_| sequence.loop_ticks > 0 && end <= self.end);
        marks.map(|(place, name)| (place, MetaMessage::Marker(name.as_bytes()))).collect()
    }

    /// Parts that the author has named are markers too. A tracker's patterns would crowd those, so they are cue points.
    fn section_markers(&self, take: &Take) -> Vec<Mark<'a>> {
        let (metadata, sequence) = (self.song.metadata(), self.course.sequence);
        let kind = if metadata.has_named_sections { MetaMessage::Marker } else { MetaMessage::CuePoint };
        let pattern = |timed: &Timed| match timed.event {
            Event::Section(index) => Some((timed.tick, kind(metadata.sections.get(usize::from(index))?.as_bytes()))),
            _ => None,
        };
        let patterns: Vec<Mark> = take.events.iter().filter_map(pattern).collect();

        let looped: Vec<_> = sequence.sections.iter().filter(|section| section.0 >= sequence.loop_start()).collect();
        let passes = (1..).take_while(|_| sequence.loop_ticks > 0 && !looped.is_empty());
        let repeats =
            passes.flat_map(|pass| looped.iter().map(move |&(tick, name)| (tick + pass * sequence.loop_ticks, name)));
        let played = sequence.sections.iter().chain(repeats).take_while(|section| section.0 < self.end).take(MAX_MARKS);
        let is_new = |mark: &Mark| {
            let on_its_tick = patterns[patterns.partition_point(|other| other.0 < mark.0)..].iter();
            on_its_tick.take_while(|other| other.0 == mark.0).all(|other| other != mark)
        };
        let sections = played.map(|(tick, name)| (self.place(tick), MetaMessage::Marker(name.as_bytes())));
        sections.filter(is_new).chain(patterns.iter().copied()).collect()
    }
}

fn key_signature<'a>(key: Key) -> MetaMessage<'a> {
    let major_tonic = key.tonic + if key.is_minor { 3 } else { 0 };
    let sharps = (major_tonic * 7 % 12) as i8;
    // Six sharps are F# major, and six flats Eb minor.
    MetaMessage::KeySignature(if sharps + i8::from(key.is_minor) > 6 { sharps - 12 } else { sharps }, key.is_minor)
}

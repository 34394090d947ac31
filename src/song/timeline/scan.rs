//! Runs a driver through two passes to build a timeline.

use std::collections::BTreeMap;

use super::fingerprints::Fingerprints;
use super::{TempoRun, Timeline};
use crate::input::Fault;
use crate::playback::{ChannelEvent, Event, Flow, Format, MAX_CHANNELS, Note, NoteSpan};

const MAX_PASS_SECONDS: f64 = 2.0 * 3600.0;

/// What all of a file's subsongs may hold between them, so that loading ends quickly and fits in memory.
pub struct Budget {
    ticks: u64,
    entries: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { ticks: 24_000_000, entries: 4_000_000 }
    }
}

pub fn scan(format: &dyn Format, subsong: usize, budget: &mut Budget) -> Result<Timeline, Fault> {
    let described = &format.metadata().subsongs[subsong];
    let mut recorder = Recorder { held: vec![Vec::new(); MAX_CHANNELS], ..Recorder::default() };
    recorder.timeline.metres.push((0, described.metre));
    let mut driver = format.driver(subsong);
    let mut tempo = TempoRun::START;
    let mut length = None;
    let mut pass_start = 0.0;
    let mut events = Vec::new();
    let mut fingerprints = Fingerprints::default();
    for tick in 0.. {
        events.clear();
        let result = driver.tick(&mut |event| events.push(event));
        tempo = tempo.continued(tick, result.seconds);
        if tempo.tick == tick {
            recorder.timeline.tempo_map.push(tempo);
        }
        let seconds = tempo.seconds_at(tick as f64);
        fingerprints.record(tick, &events);
        match (result.flow, length) {
            (Flow::Playing, None) => events.iter().for_each(|&event| recorder.record(tick, event)),
            (Flow::Playing, Some(_)) => {}
            (Flow::Looped, None) => (length, pass_start) = (Some(tick), seconds),
            (Flow::Looped, Some(length)) => {
                recorder.timeline.loop_ticks = tick - length;
                break;
            }
            (Flow::Ended, _) => {
                length = length.or(Some(tick));
                break;
            }
        }
        if seconds - pass_start > MAX_PASS_SECONDS {
            return Err(Fault::OverLimit("one pass of the song lasts more than 2 hours, or never ends".into()));
        }
        if tick >= budget.ticks || recorder.entries() > budget.entries {
            return Err(Fault::OverLimit("the song has more than 24 million ticks or 4 million notes".into()));
        }
    }
    budget.entries = budget.entries.saturating_sub(recorder.entries());
    let mut timeline = recorder.finish(length.unwrap_or(0));
    budget.ticks = budget.ticks.saturating_sub(timeline.ticks + timeline.loop_ticks);
    timeline.repeats_from = fingerprints.find_repeat(&timeline, driver.as_mut());
    timeline.ticks_per_beat = described.ticks_per_beat.max(1);
    timeline.tick_seconds = match described.stated_bpm {
        Some(bpm) => 60.0 / (bpm * f64::from(timeline.ticks_per_beat)),
        None => prevailing_tick_seconds(&timeline),
    };
    Ok(timeline)
}

/// The tick length that holds for the most ticks of the first pass.
fn prevailing_tick_seconds(timeline: &Timeline) -> f64 {
    let ends = timeline.tempo_map.iter().skip(1).map(|run| run.tick).chain([u64::MAX]);
    let mut ticks_by_length = BTreeMap::<u64, u64>::new();
    for (run, end) in timeline.tempo_map.iter().zip(ends) {
        *ticks_by_length.entry(run.tick_seconds.to_bits()).or_default() +=
            end.min(timeline.ticks).saturating_sub(run.tick);
    }
    ticks_by_length.into_iter().max_by_key(|&(_, ticks)| ticks).map_or(1.0, |(bits, _)| f64::from_bits(bits))
}

/// Rounds up, so that only silence is 0.
fn byte_of(level: f32) -> u8 {
    (level * 255.0).ceil() as u8
}

#[derive(Default)]
struct Recorder {
    timeline: Timeline,
    /// Per channel, the indices of the notes that have not ended, oldest first.
    held: Vec<Vec<usize>>,
}

impl Recorder {
    fn entries(&self) -> usize {
        let Timeline { notes, tempo_map, patterns, metres, .. } = &self.timeline;
        notes.len() + tempo_map.len() + patterns.len() + metres.len()
    }

    fn record(&mut self, tick: u64, event: Event) {
        match event {
            Event::Channel(channel, event) => self.record_note(tick as u32, channel % MAX_CHANNELS as u8, event),
            Event::Section(index) => self.timeline.patterns.push((tick, index)),
            Event::Metre { numerator, denominator } => {
                self.timeline.metres.pop_if(|last| last.0 == tick);
                if self.timeline.metres.last().is_none_or(|last| last.1 != (numerator, denominator)) {
                    self.timeline.metres.push((tick, (numerator, denominator)));
                }
            }
        }
    }

    fn record_note(&mut self, tick: u32, channel: u8, event: ChannelEvent) {
        match event {
            ChannelEvent::NoteOn { pitch, level, instrument } => {
                self.end_note(tick, channel, None);
                self.start_note(tick, channel, Note { pitch, level, instrument });
            }
            ChannelEvent::NoteOff => self.end_note(tick, channel, None),
            ChannelEvent::Level(level) => {
                if let Some(&held) = self.held[usize::from(channel)].last() {
                    let note = &mut self.timeline.notes[held];
                    note.level = note.level.max(byte_of(level));
                }
            }
            ChannelEvent::KeyOn { key, velocity, instrument } => {
                let level = (f32::from(velocity) / 127.0).powi(2);
                self.start_note(tick, channel, Note { pitch: key.into(), level, instrument });
            }
            ChannelEvent::KeyOff { key, .. } => self.end_note(tick, channel, Some(key.into())),
            _ => {}
        }
    }

    fn start_note(&mut self, start: u32, channel: u8, Note { pitch, level, instrument }: Note) {
        self.held[usize::from(channel)].push(self.timeline.notes.len());
        self.timeline.notes.push(NoteSpan { start, end: u32::MAX, pitch, instrument, channel, level: byte_of(level) });
    }

    fn end_note(&mut self, tick: u32, channel: u8, pitch: Option<f32>) {
        let (held, notes) = (&mut self.held[usize::from(channel)], &mut self.timeline.notes);
        if let Some(place) = held.iter().position(|&note| pitch.is_none_or(|pitch| notes[note].pitch == pitch)) {
            notes[held.remove(place)].end = tick;
        }
    }

    fn finish(mut self, ticks: u64) -> Timeline {
        self.timeline.ticks = ticks;
        self.timeline.notes.iter_mut().for_each(|note| note.end = note.end.min(ticks as u32));
        self.timeline.notes.shrink_to_fit();
        let mut latest = 0;
        let ends = self.timeline.notes.iter().map(|note| {
            latest = note.end.max(latest);
            latest
        });
        self.timeline.latest_ends = ends.collect();
        self.timeline
    }
}

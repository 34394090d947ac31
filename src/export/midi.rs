//! A Standard MIDI File of type 1: a conductor track, then a track for each stem or original track that plays.

#[cfg(test)]
mod tests;
mod track;

use std::collections::BTreeMap;

use midly::{Header, MetaMessage, Smf, Timing};
use track::Track;

use super::{Destination, ExportError, Exported};
use crate::engine::{Controls, Route};
use crate::midi::{Layout, Message, Out, Translator};
use crate::playback::{Channel, ChannelEvent, Driver, Event, Events, Metadata};
use crate::song::{Song, Timeline};

/// These bound the time and the memory that a number of loops can ask for.
const MAX_TICKS: u64 = 50_000_000;
const MAX_EVENTS: usize = 8_000_000;

/// The most that a file's fields hold.
const MAX_TICKS_PER_BEAT: u32 = 0x7FFF;
const MAX_BEAT_MICROSECONDS: u32 = 0xFF_FFFF;

/// How long to wait for a key that is still down at the song's end.
const MAX_OVERHANG_TICKS: u64 = 1 << 16;

/// What goes into a MIDI file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MidiOptions {
    /// From 0.
    pub subsong: usize,
    /// How many times a looping song plays its loop.
    pub loops: u32,
    /// Replaces the detected number of the song's ticks in a quarter note.
    pub ticks_per_beat: Option<u32>,
    /// Writes tempo, metre and markers alone, for a DAW's grid to follow.
    pub tempo_only: bool,
    /// Gives a song that is MIDI already the programs that Chipdeck plays it with, and moves its drums to channel 10.
    pub general_midi: bool,
    /// Writes a track for each that the author worked in, where the song has such tracks, instead of one for each stem.
    pub original_tracks: bool,
}

impl Default for MidiOptions {
    fn default() -> Self {
        Self {
            subsong: 0,
            loops: 1,
            ticks_per_beat: None,
            tempo_only: false,
            general_midi: false,
            original_tracks: false,
        }
    }
}

/// Writes a song's notes, tempo map and markers as a MIDI file in which a tick is one of the song's own.
pub fn midi(song: &Song, options: &MidiOptions, destination: &Destination) -> Result<Exported, ExportError> {
    destination.check_free()?;
    destination.write(&encode(song, options)?)
}

pub(crate) fn encode(song: &Song, options: &MidiOptions) -> Result<Vec<u8>, ExportError> {
    let missing = || ExportError::Refused(format!("there is no subsong {}", options.subsong.saturating_add(1)));
    let timeline = song.timelines().get(options.subsong).ok_or_else(missing)?;
    let route =
        Route::new(song, &Controls { subsong: options.subsong, loops: Some(options.loops), ..Controls::default() });
    let end = route.end().map_or(u64::MAX, |tick| tick.count());
    let mut recorder = Recorder::new(song, timeline, options);
    let mut driver = song.format().driver(route.subsong);
    for tick in 0..end {
        recorder.mark_loop(tick, timeline);
        let seconds = driver.tick(&mut Listener { recorder: &mut recorder, tick, wants: |_| true }).seconds;
        recorder.set_tempo(tick, seconds);
        if end > MAX_TICKS || recorder.events > MAX_EVENTS {
            let limits = "the MIDI file would pass 50 million ticks or 8 million events; play fewer loops";
            return Err(ExportError::Refused(limits.into()));
        }
    }
    recorder.mark_loop(end, timeline);
    let last = if timeline.loop_ticks == 0 { recorder.ring_out(driver.as_mut(), end) } else { end };
    recorder.translate(last, |translator, out| translator.release(out));
    recorder.finish(end)
}

/// The wanted resolution, or a coarser one if a beat would be too long for the file's tempo field.
fn resolution(timeline: &Timeline, wanted: Option<u32>) -> u32 {
    let longest_tick = timeline.tempo_map.iter().map(|run| run.tick_seconds).fold(0.0, f64::max);
    let most = (f64::from(MAX_BEAT_MICROSECONDS) / (longest_tick * 1e6)) as u32;
    wanted.unwrap_or(timeline.ticks_per_beat).min(most).clamp(1, MAX_TICKS_PER_BEAT)
}

struct Recorder<'a> {
    metadata: &'a Metadata,
    ticks_per_beat: u32,
    /// None when only the conductor track is wanted.
    translator: Option<Translator>,
    conductor: Track<'a>,
    /// By their place among `names`, and port. A stem has a second port only if it has more than 15 channels.
    tracks: BTreeMap<(u16, u8), Track<'a>>,
    names: Vec<&'a str>,
    /// Where each of the song's channels writes.
    track_of_channel: Vec<u16>,
    /// The original track that is speaking, if those are wanted.
    original_track: Option<u16>,
    beat_microseconds: u32,
    events: usize,
}

/// Records the events of one tick that it `wants`.
struct Listener<'r, 'a> {
    recorder: &'r mut Recorder<'a>,
    tick: u64,
    wants: fn(Event) -> bool,
}

impl Events for Listener<'_, '_> {
    fn push(&mut self, event: Event) {
        if (self.wants)(event) {
            self.recorder.record(self.tick, event);
        }
    }

    fn enter_track(&mut self, track: u16) {
        self.recorder.original_track = self.recorder.original_track.and(Some(track));
    }
}

impl<'a> Recorder<'a> {
    fn new(song: &'a Song, timeline: &Timeline, options: &MidiOptions) -> Self {
        let metadata = song.metadata();
        let layout = Layout { many_ports: true, general_midi: options.general_midi, subsong: Some(options.subsong) };
        let title = if metadata.title.is_empty() { &song.sources().song.name } else { &metadata.title };
        let is_original = options.original_tracks && !metadata.tracks.is_empty();
        let names = match is_original {
            true => metadata.tracks.iter().map(String::as_str).collect(),
            false => metadata.channels.iter().map(|channel| channel.name.as_str()).collect(),
        };
        // MIDI channels share a stem only for want of outputs, which is no reason to share a track.
        let track = |(index, channel): (u16, &Channel)| {
            if metadata.midi_channels.is_empty() { channel.stem.into() } else { index }
        };
        let mut recorder = Self {
            metadata,
            ticks_per_beat: resolution(timeline, options.ticks_per_beat),
            translator: (!options.tempo_only).then(|| Translator::new(song, layout)),
            conductor: Track::new(title),
            tracks: BTreeMap::new(),
            names,
            track_of_channel: (0..).zip(&metadata.channels).map(track).collect(),
            original_track: is_original.then_some(0),
            beat_microseconds: 0,
            events: 0,
        };
        recorder.conductor.set_metre(0, metadata.subsongs[options.subsong].metre);
        recorder.set_tempo(0, timeline.tempo_map[0].tick_seconds);
        recorder
    }

    fn record(&mut self, tick: u64, event: Event) {
        match event {
            Event::Channel(channel, _) => {
                if let Some((track, original)) =
                    self.track_of_channel.get_mut(usize::from(channel)).zip(self.original_track)
                {
                    *track = original;
                }
                self.translate(tick, |translator, out| translator.translate(event, out));
            }
            Event::Metre { numerator, denominator } => self.conductor.set_metre(tick, (numerator, denominator)),
            Event::Section(index) => {
                if let Some(name) = self.metadata.sections.get(usize::from(index)) {
                    self.conduct(tick, MetaMessage::Marker(name.as_bytes()));
                }
            }
        }
    }

    fn translate(&mut self, tick: u64, act: impl FnOnce(&mut Translator, Out)) {
        let Some(translator) = &mut self.translator else { return };
        act(translator, &mut |message: Message| {
            let (index, port) = (self.track_of_channel[usize::from(message.address.source)], message.address.port);
            let new_track = || Track::on_port(self.names[usize::from(index)], port);
            let track = self.tracks.entry((index, port)).or_insert_with(new_track);
            track.push_message(tick, message);
            self.events += 1;
        });
    }

    fn conduct(&mut self, tick: u64, message: MetaMessage<'a>) {
        self.conductor.push_meta(tick, message);
        self.events += 1;
    }

    fn set_tempo(&mut self, tick: u64, tick_seconds: f64) {
        let beat =
            ((tick_seconds * f64::from(self.ticks_per_beat) * 1e6).round() as u32).clamp(1, MAX_BEAT_MICROSECONDS);
        if std::mem::replace(&mut self.beat_microseconds, beat) != beat {
            self.conduct(tick, MetaMessage::Tempo(beat.into()));
        }
    }

    /// These are the names that game engines and looping players look for.
    fn mark_loop(&mut self, tick: u64, timeline: &Timeline) {
        for (place, name) in [(timeline.loop_start(), "loopStart"), (timeline.ticks, "loopEnd")] {
            if tick == place && timeline.loop_ticks > 0 {
                self.conduct(tick, MetaMessage::Marker(name.as_bytes()));
            }
        }
    }

    /// Records the ending, and the keys that a delayed track lifts after it. Returns the last tick that it ran.
    fn ring_out(&mut self, driver: &mut dyn Driver, end: u64) -> u64 {
        let wants = |event| {
            matches!(
                event,
                Event::Section(_) | Event::Channel(_, ChannelEvent::KeyOff { .. } | ChannelEvent::Control(_))
            )
        };
        let mut tick = end;
        loop {
            driver.tick(&mut Listener { recorder: self, tick, wants });
            if tick == end + MAX_OVERHANG_TICKS || !self.translator.as_ref().is_some_and(Translator::has_keys_down) {
                return tick;
            }
            tick += 1;
        }
    }

    fn finish(self, end: u64) -> Result<Vec<u8>, ExportError> {
        let mut file =
            Smf::new(Header::new(midly::Format::Parallel, Timing::Metrical((self.ticks_per_beat as u16).into())));
        file.tracks
            .extend([self.conductor].into_iter().chain(self.tracks.into_values()).map(|track| track.finish(end)));
        let mut bytes = Vec::new();
        file.write_std(&mut bytes).map_err(|error| ExportError::Refused(error.to_string()))?;
        Ok(bytes)
    }
}

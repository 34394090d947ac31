//! Shares a take's notes out among the tracks of a MIDI file.

use std::collections::{BTreeMap, VecDeque};

use super::track::Track;
use crate::midi::{Body, Message, Timed, Translator};
use crate::playback::{ChannelEvent, Event, InstrumentId, MAX_CHANNELS};
use crate::song::Song;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TracksBy {
    Stem,
    /// Those that the author worked in.
    Original,
    Instrument,
}

impl TracksBy {
    pub fn names(self, song: &Song) -> Vec<String> {
        let metadata = song.metadata();
        match self {
            Self::Stem => metadata.channels.iter().map(|channel| channel.name.clone()).collect(),
            Self::Original => metadata.tracks.clone(),
            Self::Instrument => song.instrument_labels().to_vec(),
        }
    }
}

/// The tracks that have anything in them, in the order of `names` and with their places in it.
pub fn tracks<'a>(
    song: &Song,
    by: TracksBy,
    names: &'a [String],
    events: &[Timed],
    mut translator: Translator,
) -> Vec<(u16, Track<'a>)> {
    let metadata = song.metadata();
    let mut sheets = Sheets { names, tracks: BTreeMap::new(), held: BTreeMap::new() };
    // What comes before a channel's first note belongs with that note.
    let mut instruments: [Option<InstrumentId>; MAX_CHANNELS] = [None; _];
    for (channel, instrument) in events.iter().rev().filter_map(|timed| struck(timed.event)) {
        instruments[usize::from(channel) % MAX_CHANNELS] = Some(instrument);
    }
    for &Timed { tick, track, event } in events {
        let Event::Channel(channel, _) = event else { continue };
        let Some(stem) = metadata.channels.get(usize::from(channel)).map(|channel| channel.stem) else { continue };
        let instrument = &mut instruments[usize::from(channel) % MAX_CHANNELS];
        if let Some((_, next)) = struck(event).filter(|_| by == TracksBy::Instrument)
            && instrument.replace(next) != Some(next)
        {
            // The new track may be played by another synthesiser, which has heard none of the channel's controllers.
            translator.release_line(channel, &mut |message| sheets.write(tick, None, message));
        }
        let track = match by {
            // MIDI channels share a stem only for want of outputs, which is no reason to share a track.
            TracksBy::Stem if !metadata.midi_channels.is_empty() => Some(channel.into()),
            TracksBy::Stem => Some(stem.into()),
            TracksBy::Original => Some(track),
            TracksBy::Instrument => *instrument,
        };
        translator.translate(event, &mut |message| {
            let follows_its_note = by == TracksBy::Instrument && matches!(message.body, Body::NoteOff { .. });
            sheets.write(tick, track.filter(|_| !follows_its_note), message);
        });
    }
    sheets.tracks.into_iter().map(|((place, _), track)| (place, track)).collect()
}

fn struck(event: Event) -> Option<(u8, InstrumentId)> {
    match event {
        Event::Channel(channel, ChannelEvent::NoteOn { instrument, .. } | ChannelEvent::KeyOn { instrument, .. }) => {
            Some((channel, instrument))
        }
        _ => None,
    }
}

struct Sheets<'a> {
    names: &'a [String],
    /// By their place among `names`, and port. A stem has a second port only if it has more than 15 channels.
    tracks: BTreeMap<(u16, u8), Track<'a>>,
    /// For each of the song's channels and each key, the tracks of the notes that are down, the oldest first.
    held: BTreeMap<(u8, u8), VecDeque<u16>>,
}

impl Sheets<'_> {
    /// A note-off with no track goes to that of its note.
    fn write(&mut self, tick: u64, track: Option<u16>, message: Message) {
        let (source, port) = (message.address.source, message.address.port);
        let track = match message.body {
            Body::NoteOn { key, .. } => {
                track.inspect(|&track| self.held.entry((source, key)).or_default().push_back(track))
            }
            Body::NoteOff { key, .. } => track.or(self.held.get_mut(&(source, key)).and_then(VecDeque::pop_front)),
            Body::Control(_) => track,
        };
        if let Some((index, name)) = track.and_then(|index| Some((index, self.names.get(usize::from(index))?))) {
            self.tracks.entry((index, port)).or_insert_with(|| Track::on_port(name, port)).push_message(tick, message);
        }
    }
}

//! One track of a MIDI file, written in time order.

use midly::live::LiveEvent;
use midly::{MetaMessage, TrackEvent, TrackEventKind};

use crate::midi::Message;

pub struct Track<'a> {
    events: Vec<TrackEvent<'a>>,
    tick: u64,
}

impl<'a> Track<'a> {
    pub fn new(name: &'a str) -> Self {
        let mut track = Self { events: Vec::new(), tick: 0 };
        track.push_meta(0, MetaMessage::TrackName(name.as_bytes()));
        track
    }

    pub fn on_port(name: &'a str, port: u8) -> Self {
        let mut track = Self::new(name);
        track.push_meta(0, MetaMessage::MidiPort(port.into()));
        track
    }

    pub fn push_message(&mut self, tick: u64, message: Message) {
        if let Ok(LiveEvent::Midi { channel, message }) = LiveEvent::parse(&message.bytes()) {
            self.push(tick, TrackEventKind::Midi { channel, message });
        }
    }

    pub fn push_meta(&mut self, tick: u64, message: MetaMessage<'a>) {
        self.push(tick, TrackEventKind::Meta(message));
    }

    /// Ends the track at `end`, or with its last event if that is later.
    pub fn finish(mut self, end: u64) -> Vec<TrackEvent<'a>> {
        self.push_meta(end.max(self.tick), MetaMessage::EndOfTrack);
        self.events
    }

    fn push(&mut self, tick: u64, kind: TrackEventKind<'a>) {
        let delta = tick - std::mem::replace(&mut self.tick, tick);
        self.events.push(TrackEvent { delta: (delta as u32).into(), kind });
    }
}

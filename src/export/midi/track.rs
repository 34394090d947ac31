//! One track of a MIDI file, written in time order.

use midly::live::LiveEvent;
use midly::{MetaMessage, TrackEvent, TrackEventKind};

use crate::midi::Message;

pub struct Track<'a> {
    events: Vec<TrackEvent<'a>>,
    tick: u64,
    /// The latest time signature: its tick, its value and its place among the events.
    metre: Option<(u64, (u8, u8), usize)>,
}

impl<'a> Track<'a> {
    pub fn new(name: &'a str) -> Self {
        let mut track = Self { events: Vec::new(), tick: 0, metre: None };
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

    /// Replaces a time signature on the same tick, and leaves out one that changes nothing.
    pub fn set_metre(&mut self, tick: u64, metre: (u8, u8)) {
        const CLOCKS_PER_CLICK: u8 = 24;
        const THIRTY_SECONDS_PER_BEAT: u8 = 8;
        let denominator = metre.1.max(1).ilog2() as u8;
        let signature = MetaMessage::TimeSignature(metre.0, denominator, CLOCKS_PER_CLICK, THIRTY_SECONDS_PER_BEAT);
        match &mut self.metre {
            Some((_, last, _)) if *last == metre => {}
            Some((since, last, place)) if *since == tick => {
                (*last, self.events[*place].kind) = (metre, TrackEventKind::Meta(signature));
            }
            _ => {
                self.metre = Some((tick, metre, self.events.len()));
                self.push_meta(tick, signature);
            }
        }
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

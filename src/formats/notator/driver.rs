//! Sends a score's cues, a tick at a time.

use std::sync::Arc;

use arrayvec::ArrayVec;

use super::score::{Cue, Score};
use crate::playback::{ChannelEvent, Driver, Event, Events, Flow, InstrumentId, Tick};

/// Keys beyond this many still play, but are not chased.
const MAX_HELD_KEYS: usize = 128;

#[derive(Clone, Copy)]
struct HeldKey {
    channel: u8,
    key: u8,
    velocity: u8,
    instrument: InstrumentId,
}

#[derive(Clone)]
pub struct Position {
    tick: u64,
    next_cue: usize,
    bpm: f64,
    held: ArrayVec<HeldKey, MAX_HELD_KEYS>,
}

pub struct Sequencer {
    score: Arc<Score>,
    pub position: Position,
}

impl Sequencer {
    pub fn new(score: Arc<Score>) -> Self {
        let position = Position { tick: 0, next_cue: 0, bpm: score.bpm, held: ArrayVec::new() };
        Self { score, position }
    }

    /// Most ticks are: there are hundreds to a beat.
    pub fn is_next_tick_idle(&self) -> bool {
        let Position { tick, next_cue, .. } = self.position;
        tick != self.score.ticks && self.score.cues.get(next_cue).is_none_or(|&(due, _)| due > tick)
    }
}

impl Position {
    fn follow_keys(&mut self, event: Event) {
        match event {
            Event::Channel(channel, ChannelEvent::KeyOn { key, velocity, instrument }) => {
                let _ = self.held.try_push(HeldKey { channel, key, velocity, instrument });
            }
            Event::Channel(channel, ChannelEvent::KeyOff { key, .. }) => {
                if let Some(oldest) = self.held.iter().position(|held| (held.channel, held.key) == (channel, key)) {
                    self.held.remove(oldest);
                }
            }
            _ => {}
        }
    }
}

impl Driver for Sequencer {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let (score, position) = (&*self.score, &mut self.position);
        while let Some(&(_, cue)) = score.cues.get(position.next_cue).filter(|(tick, _)| *tick <= position.tick) {
            events.enter_track(score.tracks[position.next_cue]);
            position.next_cue += 1;
            match cue {
                Cue::Tempo { bpm } => position.bpm = bpm.into(),
                Cue::Event(event) => {
                    position.follow_keys(event);
                    events.push(event);
                }
            }
        }
        let flow = if position.tick < score.ticks { Flow::Playing } else { Flow::Ended };
        position.tick += 1;
        Tick { seconds: 60.0 / (position.bpm * f64::from(score.ticks_per_quarter)), flow }
    }

    fn chase(&self, events: &mut dyn Events) {
        self.score.lanes.chase(self.position.next_cue, events);
        for &HeldKey { channel, key, velocity, instrument } in &self.position.held {
            events.push(Event::Channel(channel, ChannelEvent::KeyOn { key, velocity, instrument }));
        }
    }
}

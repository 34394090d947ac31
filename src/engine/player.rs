//! Real-time playback against a host's transport.

use super::block::Block;
use super::checkpointer::{Checkpointer, Checkpoints};
use super::checkpoints::Conditions;
use super::clock::{Clock, Reading};
use super::controls::{Controls, Transport};
use super::deck::Deck;
use super::ending::{Ending, Fade};
use super::schedule::nearest;
use super::supported_rate;
use crate::song::{Song, StemsBy};

/// Where a player is in its song.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Ticks since the song's beginning, counting every loop. Negative before it.
    pub tick: f64,
    /// The song's own time for that tick.
    pub seconds: f64,
    /// False while the transport is stopped, and before and after the song.
    pub playing: bool,
}

/// Plays a song against a transport. Only creating and dropping it, and [`checkpointer`](Self::checkpointer),
/// allocate or free; the rest is safe on an audio thread.
pub struct Player {
    song: Song,
    rate: u32,
    deck: Deck,
    clock: Clock,
    checkpoints: Checkpoints,
    /// A change of either is a jump.
    selection: (usize, StemsBy),
    /// The ending in force, and its frames. Once it has begun, a tempo change no longer moves it.
    ending: Option<(Ending, Fade)>,
    position: Position,
}

impl Player {
    /// A stopped player for output at `rate` frames a second.
    pub fn new(song: &Song, rate: u32) -> Self {
        let rate = supported_rate(rate);
        Self {
            song: song.clone(),
            rate,
            deck: Deck::new(song, 0, rate),
            clock: Clock::new(rate),
            checkpoints: Checkpoints::new(song, rate),
            selection: (0, StemsBy::Channel),
            ending: None,
            position: Position::default(),
        }
    }

    /// The worker that makes this player's locates bit-exact. Without one, oscillator and noise phase may differ
    /// from playing through. A new one replaces the last.
    pub fn checkpointer(&mut self) -> Checkpointer {
        self.checkpoints.connect(&self.song)
    }

    /// The song that this player was made for.
    pub fn song(&self) -> &Song {
        &self.song
    }

    /// Where the last call to [`play`](Self::play) ended, or where the stopped transport stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Takes over from the player of another song without a click.
    pub fn continue_from(&mut self, other: &Self) {
        self.clock.stop();
        self.deck.continue_from(&other.deck);
    }

    /// Forgets the last output, as when the host has flushed its own.
    pub fn reset(&mut self) {
        self.clock.stop();
        self.deck.reset();
    }

    /// Makes the next `frames` frames, and hands them to `output` in consecutive blocks.
    pub fn play(&mut self, transport: &Transport, controls: &Controls, frames: usize, mut output: impl FnMut(&Block)) {
        let wait = self.prepare(transport, controls, frames);
        let mut offset = 0;
        while offset < frames {
            let end = match wait {
                Some((wait, _)) if offset < wait => wait,
                Some((wait, ref reading)) if offset == wait => {
                    self.enter(reading, controls);
                    frames
                }
                _ => frames,
            };
            let fade = self.ending.as_ref().map_or(&Fade::NEVER, |(_, fade)| fade);
            let block = self.deck.next_block(offset, end - offset, &self.clock.schedule, fade);
            output(&block);
            offset += block.frames();
            self.clock.pass(block.frames());
        }
        let timeline = &self.song.timelines()[self.selection.0];
        let tick = self.clock.schedule.tick_at(self.clock.frame, timeline);
        self.position = Position { tick, seconds: timeline.seconds_at(tick), playing: self.deck.is_sounding() };
    }

    /// Follows the transport. If the song has to be entered in this call, says after how many frames.
    fn prepare(&mut self, transport: &Transport, controls: &Controls, frames: usize) -> Option<(usize, Reading)> {
        let selection = (controls.subsong_of(&self.song), controls.stems_by);
        if std::mem::replace(&mut self.selection, selection) != selection {
            self.deck.stop();
        }
        self.deck.configure(controls);
        let reading = self.clock.read(transport, controls, &self.song.timelines()[selection.0]);
        self.checkpoints.exchange(&self.conditions(&reading));
        if !transport.playing {
            self.clock.park(&reading);
            self.deck.stop();
            return None;
        }
        if frames == 0 {
            return None;
        }
        if self.clock.follow(&reading, frames) {
            self.deck.stop();
            self.ending = None;
        }
        self.update_ending(controls);
        let is_over = self.ending.as_ref().is_some_and(|(_, fade)| self.clock.frame >= fade.0.end);
        let wait = nearest(self.clock.schedule.frame_at(reading.entry)).saturating_sub(self.clock.frame).max(0);
        (!self.deck.is_sounding() && !is_over && wait < frames as i64).then_some((wait as usize, reading))
    }

    fn conditions(&self, reading: &Reading) -> Conditions {
        Conditions { subsong: self.selection.0, pace: reading.pace, transpose: *self.deck.transpose() }
    }

    /// Starts sounding at the clock's position.
    fn enter(&mut self, reading: &Reading, controls: &Controls) {
        self.clock.straighten(reading);
        self.ending = None;
        self.update_ending(controls);
        if self.ending.as_ref().is_some_and(|(_, fade)| self.clock.frame >= fade.0.end) {
            return;
        }
        let conditions = self.conditions(reading);
        let timeline = &self.song.timelines()[conditions.subsong];
        self.deck.locate(self.clock.frame, &self.clock.schedule, |playhead, sample| {
            self.checkpoints.seek(playhead, sample, &conditions, timeline);
        });
    }

    fn update_ending(&mut self, controls: &Controls) {
        let ending = Ending::of(&self.song.timelines()[self.selection.0], controls);
        let has_begun = |(old, fade): &(Ending, Fade)| Some(*old) == ending && self.clock.frame > fade.0.start;
        if !self.ending.as_ref().is_some_and(has_begun) {
            self.ending = ending.map(|ending| (ending, ending.fade(&self.clock.schedule, self.rate)));
        }
    }
}

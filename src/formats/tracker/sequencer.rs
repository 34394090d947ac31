//! The contract between a tracker's own sequencer and what plays it.

use super::clock::Clock;
use super::output::Output;
use super::score::Score;

/// The rules of one tracker, with what only its files hold. Immutable: all that changes is in a [`State`].
pub trait Tracker: Sized + Send + Sync + 'static {
    /// What all channels share.
    type Globals: Copy + Send + Sync;
    type Channel: Copy + Send + Sync;
    /// What it keeps beside each [`Output`].
    type Voice: Copy + Default + Send + Sync;

    /// The most voices that can sound, if there can be more than one for each channel.
    fn most_voices(&self) -> Option<usize> {
        None
    }

    fn globals(&self, first_order: u16) -> Self::Globals;

    fn channel(&self, score: &Score, index: usize) -> Self::Channel;

    fn tick(&self, score: &Score, state: &mut State<Self>);

    /// A row that comes again with the same counts of its pattern loops is the song's loop.
    fn loop_counts(state: &State<Self>) -> impl Iterator<Item = u8>;
}

pub struct State<T: Tracker> {
    pub clock: Clock,
    pub globals: T::Globals,
    pub channels: Vec<T::Channel>,
    pub voices: Vec<T::Voice>,
    /// One for each voice. Unless the tracker allots them, voice n is channel n's.
    pub outputs: Vec<Output>,
}

impl<T: Tracker> State<T> {
    pub fn new(tracker: &T, score: &Score, first_order: u16, voices: usize) -> Self {
        Self {
            clock: Clock::new(score, first_order),
            globals: tracker.globals(first_order),
            channels: (0..score.channels.len()).map(|index| tracker.channel(score, index)).collect(),
            voices: vec![T::Voice::default(); voices],
            outputs: (0..voices).map(|voice| Output::silent(voice as u8)).collect(),
        }
    }

    pub fn add_voices_up_to(&mut self, count: usize) {
        let count = count.max(self.voices.len());
        self.voices.resize_with(count, T::Voice::default);
        self.outputs.resize_with(count, Output::default);
    }

    /// Lets the last tick's time pass, and runs the next.
    pub fn tick(&mut self, tracker: &T, score: &Score) {
        let seconds = self.clock.tick_seconds();
        self.outputs.iter_mut().for_each(|output| output.pass(score, seconds));
        self.clock.arrival = None;
        if !self.clock.has_ended {
            tracker.tick(score, self);
        }
    }

    /// Takes on the state of another sequencer of the same song, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        (self.clock, self.globals) = (other.clock, other.globals);
        self.channels.clone_from(&other.channels);
        self.voices.clone_from(&other.voices);
        self.outputs.clone_from(&other.outputs);
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.channels[..]) + size_of_val(&self.voices[..]) + size_of_val(&self.outputs[..])
    }
}

impl<T: Tracker> Clone for State<T> {
    fn clone(&self) -> Self {
        Self { channels: self.channels.clone(), voices: self.voices.clone(), outputs: self.outputs.clone(), ..*self }
    }
}

/// Stores a parameter that is not zero, and returns the one in force.
pub fn remember(memory: &mut u8, parameter: u8) -> u8 {
    if parameter != 0 {
        *memory = parameter;
    }
    *memory
}

pub fn nibbles(parameter: u8) -> (u8, u8) {
    (parameter >> 4, parameter & 15)
}

/// The row that a break names in two decimal digits.
pub fn decimal(parameter: u8) -> u8 {
    10 * (parameter >> 4) + (parameter & 15)
}

/// Moves a value towards its target by at most `step`.
pub fn approach(value: i32, target: i32, step: i32) -> i32 {
    target.clamp(value.saturating_sub(step), value.saturating_add(step))
}

/// The volume after a retrigger of kind `x`. The trackers differ in what they take for two thirds of it.
pub fn retriggered_volume(volume: u8, x: u8, two_thirds: u8) -> u8 {
    match x {
        1..=5 => volume.saturating_sub(1 << (x - 1)),
        6 => two_thirds,
        7 => volume / 2,
        9..=13 => volume + (1 << (x - 9)),
        14 => volume + volume / 2,
        15 => 2 * volume,
        _ => volume,
    }
}

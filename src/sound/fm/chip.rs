//! A chip is the engine behind a set of registers.

use super::block::Modulation;
use super::{Channel, Engine, Sides, Workspace};
use crate::sound::pieces;

/// What sets one chip apart from the others.
pub trait FrontEnd {
    /// Sets up a channel from the registers.
    fn decode(&self, index: usize, channel: &mut Channel);

    /// Runs the LFO and the noise generator through a block.
    fn modulate(&mut self, frames: usize, modulation: &mut Modulation);

    /// Runs the LFO through any number of frames.
    fn skim(&mut self, frames: usize);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chip<F, const CHANNELS: usize> {
    pub(super) engine: Engine,
    pub(super) channels: [Channel; CHANNELS],
    pub(super) front_end: F,
    /// A bit for each channel whose registers have changed since its last sample.
    pub(super) stale: u16,
}

/// Marks every channel as stale.
pub const ALL: u16 = u16::MAX;

impl<F: FrontEnd, const CHANNELS: usize> Chip<F, CHANNELS> {
    pub(super) fn assemble(engine: Engine, front_end: F) -> Self {
        Self { engine, channels: [Channel::default(); CHANNELS], front_end, stale: ALL }
    }

    /// Gives `sink` each sounding channel's index, its next `frames` samples and its sides.
    pub fn render(&mut self, frames: usize, workspace: &mut Workspace, mut sink: impl FnMut(usize, &[f32], Sides)) {
        self.prepare(frames, workspace);
        let sides = self.channels.each_ref().map(|channel| channel.sides);
        self.engine.render(&mut self.channels, frames, workspace, |index, samples| sink(index, samples, sides[index]));
    }

    /// See [`Engine::advance`].
    pub fn advance(&mut self, frames: usize, workspace: &mut Workspace) {
        for frames in pieces(frames) {
            self.prepare(frames, workspace);
            self.engine.advance(&mut self.channels, frames, workspace);
        }
    }

    /// See [`Engine::skim`].
    pub fn skim(&mut self, frames: usize) {
        self.refresh();
        self.front_end.skim(frames);
        self.engine.skim(&mut self.channels, frames);
    }

    /// See [`Channel::is_silent`].
    pub fn is_silent(&self, channel: usize) -> bool {
        self.stale >> channel & 1 == 0 && self.channels[channel].is_silent()
    }

    pub(super) fn prepare(&mut self, frames: usize, workspace: &mut Workspace) {
        self.refresh();
        self.front_end.modulate(frames, &mut workspace.modulation);
    }

    fn refresh(&mut self) {
        let stale = std::mem::take(&mut self.stale);
        for (index, channel) in self.channels.iter_mut().enumerate().filter(|(index, _)| stale >> index & 1 == 1) {
            self.front_end.decode(index, channel);
        }
    }
}

/// Stores a value. Returns the `channels` that depend on it if it is new, and none otherwise.
pub fn store(register: &mut u8, value: u8, channels: u16) -> u16 {
    if std::mem::replace(register, value) == value { 0 } else { channels }
}

//! Runs any number of channels through time.

use super::block::{Block, Clock, Modulation};
use super::channel::{Channel, Scratch, Wiring};
use super::kernels::{Lane, MAX_LANES, feed_back};
use super::tables::Tables;
use crate::sound::{MAX_FRAMES, pieces};

/// Two effects of the time that things take inside a real chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// Operators 1 and 2 of a four-operator channel reach later operators up to two samples late.
    pub modulation_delays: bool,
    /// A key that moves and moves back with no sample in between still acts, so off and on again retriggers.
    pub brief_keys: bool,
}

impl Timing {
    /// What a driver hears from a real chip.
    pub const HARDWARE: Self = Self { modulation_delays: true, brief_keys: true };
    /// Neither effect, as in the ymfm emulator.
    pub const IDEAL: Self = Self { modulation_delays: false, brief_keys: false };
}

/// Scratch space, kept apart from the chips so that they stay small. Nothing in it lasts from one call to the next.
pub struct Workspace {
    pub(super) modulation: Modulation,
    pub(super) lanes: [Lane; MAX_LANES],
    pub(super) scratch: Scratch,
    pub(super) tables: &'static Tables,
}

impl Workspace {
    pub fn new() -> Box<Self> {
        let lanes = [Lane::ZERO; MAX_LANES];
        Box::new(Self { modulation: Modulation::new(), lanes, scratch: Scratch::ZERO, tables: Tables::get() })
    }

    /// A buffer for the other generators of a chip.
    pub fn buffer(&mut self, frames: usize) -> &mut [f32] {
        &mut self.scratch.output[..frames]
    }
}

/// Takes the index of a channel and its samples.
pub type Sink<'a> = &'a mut dyn FnMut(usize, &mut [f32]);

/// What the channels of one chip have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Engine {
    pub(super) clock: Clock,
    pub(super) timing: Timing,
    /// 1 on chips that drop the lowest bit of each carrier.
    pub(super) carrier_shift: u8,
}

impl Engine {
    /// The YM2608's.
    pub fn new(timing: Timing) -> Self {
        Self { clock: Clock::EVERY_THIRD_SAMPLE, timing, carrier_shift: 1 }
    }

    /// Gives `sink` the index and the next `frames` samples, at most [`MAX_FRAMES`], of each sounding channel in turn.
    pub fn render(
        &mut self,
        channels: &mut [Channel],
        frames: usize,
        workspace: &mut Workspace,
        mut sink: impl FnMut(usize, &mut [f32]),
    ) {
        self.run(channels, frames, workspace, Some(&mut sink));
    }

    /// Leaves exactly the state that rendering would, after any number of frames.
    pub fn advance(&mut self, channels: &mut [Channel], frames: usize, workspace: &mut Workspace) {
        pieces(frames).for_each(|frames| self.run(channels, frames, workspace, None));
    }

    /// Advances the envelopes exactly, but leaves out feedback and vibrato. Its time hardly depends on `frames`.
    pub fn skim(&mut self, channels: &mut [Channel], frames: usize) {
        if frames == 0 {
            return;
        }
        for channel in channels {
            channel.apply_keys(self.timing);
            channel.skim(self.clock, frames);
        }
        self.clock.pass(frames);
    }

    pub(super) fn run(
        &mut self,
        channels: &mut [Channel],
        frames: usize,
        workspace: &mut Workspace,
        mut sink: Option<Sink>,
    ) {
        debug_assert!(frames <= MAX_FRAMES);
        if frames == 0 {
            return;
        }
        let Workspace { modulation, lanes, scratch, tables } = workspace;
        let block = Block { frames, clock: self.clock, modulation, tables };
        let wiring = Wiring { has_delays: self.timing.modulation_delays, carrier_shift: self.carrier_shift };
        for (group, channels) in channels.chunks_mut(MAX_LANES).enumerate() {
            let plans = run_first_operators(&block, channels, lanes, self.timing, sink.is_some());
            for (index, channel) in channels.iter_mut().enumerate() {
                let first = plans[index].lane.map(|lane| &lanes[lane].signal);
                match &mut sink {
                    Some(sink) if plans[index].is_heard => {
                        channel.finish(&block, first, wiring, scratch);
                        sink(group * MAX_LANES + index, &mut scratch.output[..frames]);
                    }
                    _ => channel.finish_unheard(&block, first, wiring),
                }
                channel.history = first.map_or([0; 2], |signal| signal.before(frames));
            }
        }
        self.clock.pass(frames);
    }
}

/// What a channel has to compute in a block.
#[derive(Clone, Copy, Default)]
struct Plan {
    is_heard: bool,
    /// Where its first operator is, unless that is silent.
    lane: Option<usize>,
}

/// Channels with feedback fill the lanes from the front, the others from the back.
fn run_first_operators(
    block: &Block,
    channels: &mut [Channel],
    lanes: &mut [Lane; MAX_LANES],
    timing: Timing,
    is_wanted: bool,
) -> [Plan; MAX_LANES] {
    let mut plans = [Plan::default(); MAX_LANES];
    let mut free = 0..MAX_LANES;
    for (channel, plan) in channels.iter_mut().zip(&mut plans) {
        channel.apply_keys(timing);
        plan.is_heard = is_wanted && channel.sides != [false; 2] && channel.has_live_carrier();
        if channel.is_live(0) {
            plan.lane = if channel.feedback > 0 { free.next() } else { free.next_back() };
        }
        match plan.lane {
            Some(lane) => channel.begin(block, &mut lanes[lane]),
            None => channel.operators[0].pass(block.clock, block.frames, &block.modulation.vibrato),
        }
    }
    feed_back(block, &mut lanes[..free.start]);
    plans
}

//! A sequencer with emulated chips on its bus.
//!
//! The band-limited SSG sounds a fixed number of samples after it is written to. Everything else is kept in step by
//! holding its writes back for as long.

mod ibm_pc;
mod pc98;
mod samples;
mod x68000;

use std::ops::Range;
use std::sync::Arc;

pub use ibm_pc::IbmPc;
pub use pc98::Pc98;
pub use samples::full_scale;
pub use x68000::X68000;

use super::Loaded;
use super::driver::Performance;
use super::sequence::{Bus, Sequence};
use crate::playback::{Driver, Events, Machine, Snapshot, Source, Stems, Tick, Transpose};
use crate::sound::fm::{Sides, Workspace};

/// Several times what a tick writes when every channel changes its voice. Any more are not held back.
const MAX_HELD_WRITES: usize = 2048;

/// What to do with a stretch of time.
pub enum Mode<'a> {
    Render(&'a mut Stems),
    Advance,
    Skim,
}

/// A computer's sound chips: plain state, which is saved by cloning.
pub trait Hardware: Clone + Send + Sync + 'static {
    type Sequence: Sequence;

    /// From the FM chip's units to the output's.
    const GAIN: f32;
    const LATENCY: usize = 0;
    const WARM_UP: usize = 0;

    fn new() -> Self;

    /// Whether a write to this register is heard [`LATENCY`](Self::LATENCY) samples late by itself.
    fn lags(_register: u16) -> bool {
        false
    }

    fn write(&mut self, register: u16, value: u8);

    /// After a tick, routes and transposes what lags by itself.
    fn lead(&mut self, _performance: &Performance<Self::Sequence>, _transpose: &Transpose) {}

    /// Does the same for the rest, once the tick's writes have reached it.
    fn follow(&mut self, performance: &Performance<Self::Sequence>, transpose: &Transpose, song: &Loaded);

    /// Runs what lags by itself, for some frames of the present call.
    fn run_lagging(&mut self, _frames: Range<usize>, _mode: &mut Mode, _song: &Loaded) {}

    fn run(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded, workspace: &mut Workspace);
}

/// The channels whose pitch on the chip is not the one that the sequencer wrote.
#[derive(Clone, Copy, Default)]
struct Transposed(u32);

impl Transposed {
    /// The factor on a channel's frequency, if its pitch has to be written again: to shift it, or to put it back.
    fn ratio(&mut self, source: Source, transpose: &Transpose, plays_drums: bool) -> Option<f64> {
        let bit = 1 << source.channel;
        let (was_shifted, is_shifted) = (self.0 & bit != 0, !plays_drums && transpose.semitones(source) != 0.0);
        self.0 = if is_shifted { self.0 | bit } else { self.0 & !bit };
        if is_shifted { Some(transpose.ratio(source)) } else { was_shifted.then_some(1.0) }
    }
}

fn gains(sides: Sides, gain: f32) -> [f32; 2] {
    sides.map(|is_on| if is_on { gain } else { 0.0 })
}

struct Wiring<'a, H> {
    hardware: &'a mut H,
    held: &'a mut Vec<(u16, u8)>,
}

impl<H: Hardware> Wiring<'_, H> {
    fn release(&mut self) {
        self.held.drain(..).for_each(|(register, value)| self.hardware.write(register, value));
    }
}

impl<H: Hardware> Bus for Wiring<'_, H> {
    fn write(&mut self, register: u16, value: u8) {
        if H::lags(register) {
            return self.hardware.write(register, value);
        }
        if self.held.len() == MAX_HELD_WRITES {
            self.release();
        }
        self.held.push((register, value));
    }
}

#[derive(Clone)]
struct State<H: Hardware> {
    performance: Performance<H::Sequence>,
    hardware: H,
    /// Samples until the latest tick's writes are let through.
    holding: Option<usize>,
}

struct Saved<H: Hardware> {
    state: State<H>,
    held: Vec<(u16, u8)>,
}

pub struct Computer<H: Hardware> {
    song: Arc<Loaded>,
    state: State<H>,
    held: Vec<(u16, u8)>,
    transpose: Transpose,
    workspace: Box<Workspace>,
}

impl<H: Hardware> Computer<H> {
    pub fn new(song: Arc<Loaded>) -> Self {
        let (mut hardware, mut held) = (H::new(), Vec::with_capacity(MAX_HELD_WRITES));
        let mut wiring = Wiring { hardware: &mut hardware, held: &mut held };
        let performance = Performance::start(&song, &mut wiring);
        wiring.release();
        let state = State { performance, hardware, holding: None };
        Self { song, state, held, transpose: Transpose::default(), workspace: Workspace::new() }
    }

    fn release_tick(&mut self) {
        let State { performance, hardware, holding } = &mut self.state;
        if holding.take().is_some() {
            Wiring { hardware, held: &mut self.held }.release();
            hardware.follow(performance, &self.transpose, &self.song);
        }
    }

    fn pass(&mut self, frames: usize, mut mode: Mode) {
        let mut start = 0;
        if let Some(left) = self.state.holding {
            start = left.min(frames);
            self.run(0..start, &mut mode);
            self.state.holding = Some(left - start);
            if start < frames {
                self.release_tick();
            }
        }
        self.run(start..frames, &mut mode);
    }

    /// Timer A's writes are for the SSG, so only that is interrupted by it.
    fn run(&mut self, frames: Range<usize>, mode: &mut Mode) {
        let State { performance, hardware, .. } = &mut self.state;
        let mut at = frames.start;
        while at < frames.end {
            let mut wiring = Wiring { hardware, held: &mut self.held };
            let passed = performance.sequence.pass(frames.end - at, &self.song.score, &mut wiring);
            hardware.run_lagging(at..at + passed, mode, &self.song);
            at += passed;
        }
        if !frames.is_empty() {
            hardware.run(frames, mode, &self.song, &mut self.workspace);
        }
    }
}

impl<H: Hardware> Driver for Computer<H> {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        self.release_tick();
        let State { performance, hardware, holding } = &mut self.state;
        let tick = performance.tick(&self.song, &mut Wiring { hardware, held: &mut self.held }, events);
        hardware.lead(performance, &self.transpose);
        *holding = Some(H::LATENCY);
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.state.performance.chase(&self.song, events);
    }
}

impl<H: Hardware> Machine for Computer<H> {
    fn render(&mut self, frames: usize, stems: &mut Stems) {
        self.pass(frames, Mode::Render(stems));
    }

    fn advance(&mut self, frames: usize) {
        self.pass(frames, Mode::Advance);
    }

    fn skim(&mut self, frames: usize) {
        self.pass(frames, Mode::Skim);
    }

    fn set_transpose(&mut self, transpose: &Transpose) {
        self.transpose = *transpose;
    }

    fn save(&self) -> Snapshot {
        Snapshot::new(Saved { state: self.state.clone(), held: self.held.clone() }, size_of_val(&self.held[..]))
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        if let Some(saved) = snapshot.downcast_ref::<Saved<H>>() {
            self.state.clone_from(&saved.state);
            self.held.clone_from(&saved.held);
        }
    }
}

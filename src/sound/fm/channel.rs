//! A channel: up to four operators, their wiring and their keys.

use super::Sides;
use super::block::{Block, Clock, SILENCE, Samples, Signal};
use super::engine::Timing;
use super::envelope::MAX_ATTENUATION;
use super::kernels::{Lane, make_noise, operate, sum_carriers};
use super::operator::{Course, Operator, Sensitivity};
use super::pitch::Frequency;
use super::routing::{ALGORITHMS, Routing, Tap};
use crate::sound::MAX_FRAMES;
use crate::sound::fm::FmPatch;

/// The keys of a channel's operators, a bit each. The chip looks at them when the next sample starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Keys {
    down: u8,
    wanted: u8,
    /// Those that have been asked to move since the last sample, even if back again.
    moved: u8,
}

/// Room for the operators after the first.
#[repr(C, align(64))]
pub struct Scratch {
    pub course: Course,
    signals: [Signal; 3],
    pub output: [f32; MAX_FRAMES],
}

impl Scratch {
    pub const ZERO: Self = Self { course: Course::ZERO, signals: [Signal::ZERO; 3], output: [0.0; MAX_FRAMES] };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel {
    pub(super) operators: [Operator; 4],
    pub(super) routing: &'static Routing,
    pub(super) feedback: u8,
    /// On neither side, the channel runs on unheard.
    pub(super) sides: Sides,
    /// Whether noise takes the place of the fourth operator.
    pub(super) has_noise: bool,
    /// The first operator's last two outputs, the older first.
    pub(super) history: [i16; 2],
    /// The second operator's last output.
    second_output: i16,
    keys: Keys,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            operators: Default::default(),
            routing: &ALGORITHMS[0],
            feedback: 0,
            sides: [true; 2],
            has_noise: false,
            history: [0; 2],
            second_output: 0,
            keys: Keys::default(),
        }
    }
}

impl Channel {
    pub const ALL_KEYS: u8 = 0b1111;

    /// Sets the sound and the pitch without registers, also in mid-note. The carriers are lowered by `attenuation`,
    /// in steps of 0.094 dB.
    pub fn set_patch(&mut self, patch: &FmPatch, frequency: Frequency, attenuation: u16) {
        self.set_wiring(patch.feedback << 3 | patch.algorithm & 7);
        for (operator, patch) in self.operators.iter_mut().zip(&patch.operators) {
            operator.set_patch(patch, frequency, Sensitivity::default());
        }
        self.attenuate(attenuation.min(MAX_ATTENUATION) as i16);
    }

    /// Lowers the carriers by further steps of 0.094 dB, or takes such steps back.
    pub fn attenuate(&mut self, steps: i16) {
        for carrier in self.routing.carriers {
            let level = &mut self.operators[carrier.operator].total_level;
            *level = level.saturating_add_signed(steps);
        }
    }

    /// Gives each operator any pitch, in place of the patch's multiple and detune. See [`PHASE_CYCLE`](super::PHASE_CYCLE).
    pub fn set_steps(&mut self, steps: [u32; 4]) {
        self.operators.iter_mut().zip(steps).for_each(|(operator, step)| operator.step = step);
    }

    /// Takes the register that holds the feedback in bits 5-3 and the algorithm in bits 2-0.
    pub(super) fn set_wiring(&mut self, register: u8) {
        self.feedback = register >> 3 & 7;
        self.routing = &ALGORITHMS[usize::from(register & 7)];
    }

    /// Holds down the operators whose bits are set, from bit 0, and releases the others.
    pub fn set_keys(&mut self, keys: u8) {
        self.keys.wanted = keys;
        self.keys.moved |= keys ^ self.keys.down;
    }

    /// Whether nothing more will be heard until the channel is keyed or changed.
    pub fn is_silent(&self) -> bool {
        !self.has_moved_keys() && !self.has_live_carrier()
    }

    pub(super) fn has_moved_keys(&self) -> bool {
        self.keys.moved != 0
    }

    pub(super) fn has_live_carrier(&self) -> bool {
        self.routing.carriers.iter().any(|carrier| self.is_live(carrier.operator))
    }

    /// Whether an operator's signal may hold anything but zeros during the coming block.
    pub(super) fn is_live(&self, operator: usize) -> bool {
        match operator {
            0 => !self.operators[0].is_silent() || self.history != [0; 2],
            1 => !self.operators[1].is_silent() || self.second_output != 0,
            3 if self.has_noise => self.operators[3].floor() < MAX_ATTENUATION,
            _ => !self.operators[operator % 4].is_silent(),
        }
    }

    pub(super) fn apply_keys(&mut self, timing: Timing) {
        let Keys { down, wanted, moved } = self.keys;
        if moved == 0 {
            return;
        }
        let changed = down ^ wanted;
        let acting = if timing.brief_keys { moved } else { changed };
        for (index, operator) in self.operators.iter_mut().enumerate().filter(|(index, _)| acting >> index & 1 == 1) {
            let mut press = |is_down: bool| if is_down { operator.key_on() } else { operator.envelope.key_off() };
            let ends_down = wanted >> index & 1 == 1;
            if changed >> index & 1 == 0 {
                press(!ends_down);
            }
            press(ends_down);
        }
        self.keys = Keys { down: wanted, wanted, moved: 0 };
    }

    /// Plots the first operator, and computes it too unless it has feedback.
    pub(super) fn begin(&mut self, block: &Block, lane: &mut Lane) {
        let first = &mut self.operators[0];
        first.plot(block, &mut lane.course);
        lane.signal.continue_from(self.history);
        lane.wave = block.tables.wave(first.waveform);
        lane.feedback_shift = 10 - self.feedback;
        if self.feedback == 0 {
            operate(block, &mut lane.course, first.waveform, [&SILENCE; 2], lane.signal.samples_mut());
        }
    }

    /// Computes the operators after the first, and leaves the sum of the carriers in `scratch.output`.
    pub(super) fn finish(&mut self, block: &Block, first: Option<&Signal>, wiring: Wiring, scratch: &mut Scratch) {
        let mut signals = [first, None, None, None];
        for ((index, inputs), signal) in (1..4).zip(self.routing.inputs).zip(&mut scratch.signals) {
            let is_live = self.is_live(index);
            let operator = &mut self.operators[index];
            if !is_live {
                operator.pass(block.clock, block.frames, &block.modulation.vibrato);
                continue;
            }
            operator.plot(block, &mut scratch.course);
            if index == 3 && self.has_noise {
                make_noise(block, &scratch.course, signal.samples_mut());
            } else {
                operate(
                    block,
                    &mut scratch.course,
                    operator.waveform,
                    wiring.read(inputs, &signals),
                    signal.samples_mut(),
                );
            }
            if index == 1 {
                signal.continue_from([0, self.second_output]);
                self.second_output = signal.before(block.frames)[1];
            }
            signals[index] = Some(signal);
        }
        sum_carriers(
            block.frames,
            &wiring.read(self.routing.carriers, &signals),
            wiring.carrier_shift,
            &mut scratch.output,
        );
    }

    /// Leaves the state that `finish` would.
    pub(super) fn finish_unheard(&mut self, block: &Block, first: Option<&Signal>, wiring: Wiring) {
        for operator in &mut self.operators[1..=self.routing.inputs.len()] {
            operator.pass(block.clock, block.frames, &block.modulation.vibrato);
        }
        let [input] = wiring.read(self.routing.inputs[0], &[first, None, None, None]);
        self.second_output = self.operators[1].last_output(block, input[block.frames - 1]);
    }

    pub(super) fn skim(&mut self, clock: Clock, frames: usize) {
        for operator in &mut self.operators[..=self.routing.inputs.len()] {
            operator.pass(clock, frames, &[]);
        }
        (self.history, self.second_output) = ([0; 2], 0);
    }
}

/// What differs between chips in the connections of a channel.
#[derive(Clone, Copy)]
pub struct Wiring {
    pub has_delays: bool,
    pub carrier_shift: u8,
}

impl Wiring {
    /// The samples that the taps give, filled up with silence.
    fn read<'a, const N: usize>(self, taps: &[Tap], signals: &[Option<&'a Signal>; 4]) -> [&'a Samples; N] {
        let mut samples = [&SILENCE; N];
        for (samples, tap) in samples.iter_mut().zip(taps) {
            if let Some(signal) = signals[tap.operator % 4] {
                *samples = signal.delayed(if self.has_delays { tap.delay } else { 0 });
            }
        }
        samples
    }
}

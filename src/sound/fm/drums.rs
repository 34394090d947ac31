//! The YM3812's snare, tom, cymbal and hi-hat. In rhythm mode each operator of the last two channels sounds alone.
//! The tom is a plain wave; the others jump between a few positions, picked by noise and by bits of two phases.

use super::block::{Block, Row, SILENCE, chunks, lanewise};
use super::engine::Sink;
use super::kernels::{Lane, operate, sum_carriers};
use super::{Channel, Engine, Workspace};
use crate::sound::simd::vectorised;

/// The channel of the pair and its operator, for snare, tom, cymbal and hi-hat.
const OPERATORS: [(usize, usize); 4] = [(0, 1), (1, 0), (1, 1), (0, 0)];

/// A 23-bit shift register that shifts with every sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Noise(u32);

impl Noise {
    pub const START: Self = Self(1);

    const LENGTH: usize = 23;

    /// Makes eight bits at a time: each is the XOR of those 1, 8, 9 and 23 places before it.
    #[inline(always)]
    pub fn run(&mut self, frames: usize, mut output: Option<&mut Row>) {
        for start in (0..frames).step_by(8) {
            let old = self.0;
            if let Some(output) = &mut output {
                output.0.as_chunks_mut().0[start / 8] =
                    lanewise::<_, 8>(|n| (old >> (Self::LENGTH - 1 - n) & 1) as u16);
            }
            let far_taps = (old >> (Self::LENGTH - 8) ^ old >> 1 ^ old) & 0xff;
            let new = [1, 2, 4].iter().fold(far_taps ^ (old & 1) << 7, |bits, distance| bits ^ bits >> distance);
            self.0 = ((old << 8 | new) >> (8 - (frames - start).min(8))) % (1 << Self::LENGTH);
        }
    }
}

pub fn is_silent(pair: &[Channel], drum: usize) -> bool {
    let (channel, operator) = OPERATORS[drum];
    !pair[channel].has_moved_keys() && pair[channel].operators[operator].is_silent()
}

vectorised! {
    /// Runs the pair of channels through the block at the engine's clock. The drums count up from `first_voice`.
    pub fn run(
        engine: &Engine,
        pair: &mut [Channel; 2],
        frames: usize,
        workspace: &mut Workspace,
        sink: Option<Sink>,
        first_voice: usize,
    ) {
        let Workspace { modulation, lanes, scratch, tables } = workspace;
        let block = Block { frames, clock: engine.clock, modulation, tables };
        for channel in pair.iter_mut() {
            channel.apply_keys(engine.timing);
            channel.history = [channel.history[1]; 2];
        }
        let is_silent: [bool; 4] = lanewise(|drum| is_silent(pair, drum));
        let Some(sink) = sink.filter(|_| is_silent != [true; 4]) else {
            for (channel, operator) in OPERATORS {
                pair[channel].operators[operator].pass(block.clock, frames, &modulation.vibrato);
            }
            return;
        };
        for ((channel, operator), lane) in OPERATORS.into_iter().zip(lanes.iter_mut()) {
            pair[channel].operators[operator].plot(&block, &mut lane.course);
        }
        let [snare, _, cymbal, hi_hat, ..] = lanes;
        scramble(&block, snare, cymbal, hi_hat);
        for (drum, lane) in lanes[..4].iter_mut().enumerate().filter(|&(drum, _)| !is_silent[drum]) {
            let (channel, operator) = OPERATORS[drum];
            let waveform = pair[channel].operators[operator].waveform;
            operate(&block, &mut lane.course, waveform, [&SILENCE; 2], lane.signal.samples_mut());
            sum_carriers(frames, &[lane.signal.delayed(0), &SILENCE, &SILENCE, &SILENCE], 1, &mut scratch.output);
            sink(first_voice + drum, &mut scratch.output[..frames]);
        }
    }
}

/// Replaces the positions of three drums.
#[inline(always)]
fn scramble(block: &Block, snare: &mut Lane, cymbal: &mut Lane, hi_hat: &mut Lane) {
    for chunk in chunks(block.frames) {
        let [snare, cymbal, hi_hat] = [&mut *snare, cymbal, hi_hat].map(|lane| lane.course.positions.chunk_mut(chunk));
        for (((snare, cymbal), hi_hat), &noise) in
            snare.iter_mut().zip(cymbal).zip(hi_hat).zip(block.modulation.noise.chunk(chunk))
        {
            let ring = ((*hi_hat >> 2 ^ *hi_hat >> 7) | *hi_hat >> 3 | (*cymbal >> 5 ^ *cymbal >> 3)) & 1;
            *snare = (0x100 + (*hi_hat & 0x100)) ^ noise << 8;
            *cymbal = ring << 9 | 0x100;
            *hi_hat = ring << 9 | if noise == ring { 0xd0 } else { 0x34 };
        }
    }
}

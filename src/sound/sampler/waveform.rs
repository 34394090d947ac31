//! A sample laid out for playback, so that the inner loop meets no special case.

use std::ops::Range;

use super::baseline::{Baseline, to_float};
use super::lanes::WINDOW;
use super::{FRACTION_BITS, TAPS, TAPS_BEFORE, sinc};

/// Shorter loops are repeated to this length, so that a block is seldom cut at the seam.
const MIN_LOOP_FRAMES: usize = 1024;

/// A sample that ends away from zero glides there over this many frames.
const RUN_OUT_FRAMES: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub frames: Range<usize>,
    pub ping_pong: bool,
}

#[derive(Clone, Debug)]
pub struct Waveform {
    /// Begins `TAPS_BEFORE` frames before position 0 and runs on for a `WINDOW` past `end`.
    data: Vec<f32>,
    /// The position at which the sample stops or wraps.
    end: u64,
    /// How far back it wraps; 0 if it stops.
    loop_length: u64,
    /// Where the sample's own frames end for the first time, and how long each later pass is; 0 without a loop.
    first_pass: u64,
    later_passes: u64,
}

impl Waveform {
    /// Takes any DC out, so that players need no filter for it. A loop that is empty or not within `frames` is ignored.
    pub fn new(frames: &[i16], looped: Option<&Loop>) -> Self {
        sinc::prepare();
        match looped.filter(|looped| !looped.frames.is_empty() && looped.frames.end <= frames.len()) {
            Some(looped) => Self::looping(frames, looped),
            None => Self::one_shot(frames),
        }
    }

    fn one_shot(frames: &[i16]) -> Self {
        let centred = Baseline::of(frames).removed_from(frames);
        let last = centred.clone().next_back().unwrap_or(0.0);
        let run_out = (0..RUN_OUT_FRAMES).rev().map(|left| last * left as f32 / RUN_OUT_FRAMES as f32);
        let played = centred.chain(run_out).chain(std::iter::repeat(0.0));
        Self::lay_out(played, [frames.len() + RUN_OUT_FRAMES, 0], [frames.len(), 0])
    }

    fn looping(frames: &[i16], looped: &Loop) -> Self {
        let (head, forwards) = (&frames[..looped.frames.start], &frames[looped.frames.clone()]);
        let between_turns = forwards.get(1..forwards.len() - 1).filter(|_| looped.ping_pong).unwrap_or_default();
        let cycle = forwards.iter().chain(between_turns.iter().rev()).map(to_float);
        let cycle_frames = forwards.len() + between_turns.len();
        let mean = (cycle.clone().map(f64::from).sum::<f64>() / cycle_frames as f64) as f32;

        let centred_head = Baseline::of(head).ending_at(mean).removed_from(head);
        let played = centred_head.chain(cycle.map(|frame| frame - mean).cycle());
        let loop_frames = MIN_LOOP_FRAMES.next_multiple_of(cycle_frames);
        // Wrapping a little late means that the taps behind the seam read the loop's end, not the head.
        Self::lay_out(played, [head.len() + TAPS + loop_frames, loop_frames], [head.len() + cycle_frames, cycle_frames])
    }

    fn lay_out(played: impl Iterator<Item = f32>, [end, loop_length]: [usize; 2], passes: [usize; 2]) -> Self {
        let mut data = Vec::with_capacity(TAPS_BEFORE + end + WINDOW);
        data.extend([0.0; TAPS_BEFORE]);
        data.extend(played.take(end + WINDOW));
        let [end, loop_length, first_pass, later_passes] =
            [end, loop_length, passes[0], passes[1]].map(|frames| (frames as u64) << FRACTION_BITS);
        Self { data, end, loop_length, first_pass, later_passes }
    }

    pub fn loops(&self) -> bool {
        self.loop_length != 0
    }

    pub(super) fn data(&self) -> &[f32] {
        &self.data
    }

    /// How many output frames can be read from `position` on before the sample stops or wraps.
    pub(super) fn frames_to_end(&self, position: u64, step: u64) -> u64 {
        (self.end - position).div_ceil(step)
    }

    /// How far it is from `position` to the end of the loop, or of a sample without one. `None` past that sample's end.
    pub(super) fn rest_of_pass(&self, position: u64) -> Option<u64> {
        let Some(later) = position.checked_sub(self.first_pass) else { return Some(self.first_pass - position) };
        Some(self.later_passes - later.checked_rem(self.later_passes)?)
    }

    /// Where a position that may have run past the end really lies; `None` once the sample is over.
    pub(super) fn wrap(&self, position: u64) -> Option<u64> {
        let Some(past_end) = position.checked_sub(self.end) else { return Some(position) };
        Some(self.end - self.loop_length + past_end.checked_rem(self.loop_length)?)
    }
}

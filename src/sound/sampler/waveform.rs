//! A sample laid out for playback, so that the inner loop meets no special case.

use std::ops::Range;
use std::sync::Arc;

use super::baseline::{Baseline, to_float};
use super::lanes::WINDOW;
use super::{FRACTION_BITS, TAPS, TAPS_BEFORE, sinc};

/// Shorter loops are repeated to this length, so that a block is seldom cut at the seam.
const MIN_LOOP_FRAMES: usize = 1024;

/// About that of an Amiga's middle C.
const LOW_RATE: u32 = 8192;

/// A sample that ends away from zero glides there over this many frames.
const RUN_OUT_FRAMES: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub frames: Range<usize>,
    pub ping_pong: bool,
}

/// How many more times a ping-pong loop plays its last frame before it goes back. It never repeats its first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Linger(pub usize);

impl Loop {
    /// The frames after which it repeats.
    pub fn cycle_frames(&self, linger: Linger) -> usize {
        self.frames.len() + if self.ping_pong { linger.0 + self.frames.len().saturating_sub(2) } else { 0 }
    }

    /// The frames that follow the last before the first comes again.
    fn way_back(&self, Linger(repeats): Linger) -> impl Iterator<Item = usize> + Clone + use<> {
        let last = self.frames.end - 1;
        let (repeats, between) = if self.ping_pong { (repeats, self.frames.start + 1..last) } else { (0, 0..0) };
        std::iter::repeat_n(last, repeats).chain(between.rev())
    }
}

/// Clones share their data.
#[derive(Clone, Debug)]
pub struct Waveform {
    /// Begins `TAPS_BEFORE` frames before position 0 and runs on for a `WINDOW` past `end`.
    data: Arc<Vec<f32>>,
    /// The position at which the sample stops or wraps.
    end: u64,
    /// How far back it wraps; 0 if it stops.
    loop_length: u64,
    /// Where the sample's own frames end for the first time, and how long each later pass is; 0 without a loop.
    first_pass: u64,
    later_passes: u64,
    /// The frame past the loop's last, at which a ping-pong loop turns back.
    turn: u64,
}

impl Waveform {
    /// Takes any DC out, so that players need no filter for it. A loop that is empty or not within `frames` is ignored.
    pub fn new(frames: &[i16], looped: Option<&Loop>) -> Self {
        Self::at_rate(frames, looped, Linger(0), LOW_RATE)
    }

    /// Like `new`, for a sample whose frames pass `speed` times as fast as an old one's.
    pub fn at_speed(frames: &[i16], looped: Option<&Loop>, speed: f64) -> Self {
        Self::at_rate(frames, looped, Linger(0), (f64::from(LOW_RATE) * speed) as u32)
    }

    #[must_use]
    pub fn amplified(mut self, gain: f32) -> Self {
        Arc::make_mut(&mut self.data).iter_mut().for_each(|frame| *frame *= gain);
        self
    }

    /// Like `new`, for a sample that may be recorded at a high `rate`, where its bass would be taken for DC.
    pub fn at_rate(frames: &[i16], looped: Option<&Loop>, linger: Linger, rate: u32) -> Self {
        sinc::prepare();
        match looped.filter(|looped| !looped.frames.is_empty() && looped.frames.end <= frames.len()) {
            Some(looped) => Self { turn: looped.frames.end as u64, ..Self::looping(frames, looped, linger, rate) },
            None => Self::one_shot(frames, rate),
        }
    }

    fn one_shot(frames: &[i16], rate: u32) -> Self {
        let centred = Baseline::of(frames, rate).removed_from(frames);
        let last = centred.clone().next_back().unwrap_or(0.0);
        let run_out = (0..RUN_OUT_FRAMES).rev().map(|left| last * left as f32 / RUN_OUT_FRAMES as f32);
        let played = centred.chain(run_out).chain(std::iter::repeat(0.0));
        Self::lay_out(played, [frames.len() + RUN_OUT_FRAMES, 0], [frames.len(), 0])
    }

    fn looping(frames: &[i16], looped: &Loop, linger: Linger, rate: u32) -> Self {
        let (head, forwards) = (&frames[..looped.frames.start], &frames[looped.frames.clone()]);
        let cycle = forwards.iter().chain(looped.way_back(linger).map(|frame| &frames[frame])).map(to_float);
        let cycle_frames = looped.cycle_frames(linger);
        let mean = (cycle.clone().map(f64::from).sum::<f64>() / cycle_frames as f64) as f32;

        let centred_head = Baseline::of(head, rate).ending_at(mean).removed_from(head);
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
        Self { data: Arc::new(data), end, loop_length, first_pass, later_passes, turn: u64::MAX }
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

    /// The frame of the sample that is played at a position, to within two on the way back.
    pub(super) fn frame_at(&self, position: u64) -> u32 {
        let frame = self.rest_of_pass(position).map_or(position, |rest| self.first_pass - rest) >> FRACTION_BITS;
        (if frame < self.turn { frame } else { (2 * self.turn - 1).saturating_sub(frame) }) as u32
    }

    /// Where a position that may have run past the end really lies; `None` once the sample is over.
    pub(super) fn wrap(&self, position: u64) -> Option<u64> {
        let Some(past_end) = position.checked_sub(self.end) else { return Some(position) };
        Some(self.end - self.loop_length + past_end.checked_rem(self.loop_length)?)
    }
}

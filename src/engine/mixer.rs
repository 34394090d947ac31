//! Applies levels to the stems, smooths over jumps, and sums the mix.

use super::ending::Fade;
use super::units::Frame;
use crate::playback::{MAX_STEMS, Shape, Stem, Stems};
use crate::sound::MAX_FRAMES;
use crate::sound::simd::vectorised;

const GAIN_RAMP_SECONDS: f64 = 0.005;
const DECLICK_SECONDS: f64 = 0.0025;
/// A declick that begins a little late is shortened, to end within this time of the jump.
const EXACT_AFTER_SECONDS: f64 = 0.003;

/// What comes after a break in the audio.
#[derive(Clone, Copy, PartialEq)]
pub enum Break {
    /// Sound that starts from nothing and must stay as it is: the song's beginning, or silence.
    ToFreshStart,
    /// The sound comes this many frames after the jump.
    ToMidSong { late: usize },
}

#[derive(Clone, Copy, Default)]
struct Strip {
    target: f32,
    /// The gain is `target - slope * ramp_left`.
    slope: f32,
    ramp_left: u32,
    /// The last frame that went out.
    last: [f32; 2],
    /// The step that a break would have made. It is added back and dies away, so a drum right on a jump keeps its
    /// attack, which a crossfade would blunt.
    step: [f32; 2],
}

#[derive(Clone, Copy)]
pub struct Mixer {
    strips: [Strip; MAX_STEMS],
    ramp_frames: u32,
    full_declick_frames: usize,
    exact_after_frames: usize,
    /// The length of the latest declick.
    declick_frames: usize,
    since_break: usize,
    pending_break: Option<Break>,
}

/// The sum of the stems.
#[repr(align(64))]
pub struct Mix(pub [[f32; MAX_FRAMES]; 2]);

impl Mixer {
    pub fn new(rate: u32) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(rate)).ceil();
        let declick_frames = frames(DECLICK_SECONDS) as usize;
        Self {
            strips: [Strip::default(); MAX_STEMS],
            ramp_frames: frames(GAIN_RAMP_SECONDS) as u32,
            full_declick_frames: declick_frames,
            exact_after_frames: (EXACT_AFTER_SECONDS * f64::from(rate)) as usize,
            declick_frames,
            since_break: declick_frames,
            pending_break: None,
        }
    }

    pub fn set_gains(&mut self, gains: [f32; MAX_STEMS]) {
        for (strip, target) in self.strips.iter_mut().zip(gains).filter(|(strip, target)| strip.target != *target) {
            let now = strip.target - strip.slope * strip.ramp_left as f32;
            (strip.target, strip.slope, strip.ramp_left) =
                (target, (target - now) / self.ramp_frames as f32, self.ramp_frames);
        }
    }

    /// The next block does not continue the last.
    pub fn interrupt(&mut self, kind: Break) {
        self.pending_break = Some(kind);
        self.strips.iter_mut().for_each(|strip| strip.ramp_left = 0);
    }

    /// Takes over the last frame of another mixer, to be smoothed away at the next break.
    pub fn continue_from(&mut self, other: &Self) {
        self.strips.iter_mut().zip(&other.strips).for_each(|(strip, other)| strip.last = other.last);
        self.interrupt(Break::ToFreshStart);
    }

    /// Forgets the last frame: the host has flushed its output.
    pub fn reset(&mut self) {
        self.strips.iter_mut().for_each(|strip| strip.last = [0.0; 2]);
        self.interrupt(Break::ToFreshStart);
    }

    /// Finishes a block of `frames` (at least 1) that begins at `first_frame`.
    pub fn process(&mut self, stems: &mut Stems, first_frame: Frame, frames: usize, fade: &Fade, mix: &mut Mix) {
        let fresh_break = self.pending_break.take();
        if let Some(kind) = fresh_break {
            (self.since_break, self.declick_frames) = (0, self.declick_frames_for(kind));
        }
        let is_fading = first_frame + frames as i64 > fade.0.start;
        mix.0.iter_mut().for_each(|side| side[..frames].fill(0.0));
        for (stem, strip) in stems.iter_mut().zip(&mut self.strips) {
            strip.apply_gain(stem, frames);
            for side in stem.sides_mut().iter_mut().filter(|_| is_fading) {
                side[..frames]
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(sample, frame)| *sample *= fade.gain(first_frame + frame));
            }
            if let Some(kind) = fresh_break {
                let first = if kind == Break::ToFreshStart { [0.0; 2] } else { frame_of(stem, 0) };
                strip.step = [strip.last[0] - first[0], strip.last[1] - first[1]];
            }
            if self.since_break < self.declick_frames && strip.step != [0.0; 2] {
                strip.declick(stem, frames, self.since_break, self.declick_frames);
            }
            strip.last = frame_of(stem, frames - 1);
            if let Some(sides) = stem.stereo() {
                add_to_mix(mix, sides.map(|side| &side[..frames]));
            }
        }
        self.since_break = self.declick_frames.min(self.since_break + frames);
    }

    fn declick_frames_for(&self, kind: Break) -> usize {
        match kind {
            Break::ToMidSong { late } if 2 * late <= self.exact_after_frames => {
                self.full_declick_frames.min(self.exact_after_frames - late)
            }
            _ => self.full_declick_frames,
        }
    }
}

impl Strip {
    fn apply_gain(&mut self, stem: &mut Stem, frames: usize) {
        if self.ramp_left == 0 && self.target == 0.0 {
            stem.clear();
        } else if self.ramp_left > 0 || self.target != 1.0 {
            stem.sides_mut()
                .iter_mut()
                .for_each(|side| scale(&mut side[..frames], self.target, self.slope, self.ramp_left));
        }
        self.ramp_left = self.ramp_left.saturating_sub(frames as u32);
    }

    fn declick(&self, stem: &mut Stem, frames: usize, age: usize, length: usize) {
        stem.widen(Shape::Stereo, frames);
        for (side, step) in stem.sides_mut().iter_mut().zip(self.step) {
            for (sample, age) in side[..frames].iter_mut().zip(age..length) {
                let left = 1.0 - age as f32 / length as f32;
                *sample += step * (left * left * (3.0 - 2.0 * left));
            }
        }
    }
}

/// Values too small to hear count as 0, or breaks in quick succession could shrink them until they were denormal.
fn frame_of(stem: &Stem, frame: usize) -> [f32; 2] {
    stem.stereo().map_or([0.0; 2], |sides| sides.map(|side| if side[frame].abs() < 1e-12 { 0.0 } else { side[frame] }))
}

vectorised! {
    fn scale(samples: &mut [f32], target: f32, slope: f32, ramp_left: u32) {
        for (sample, frame) in samples.iter_mut().zip(1..) {
            *sample *= target - slope * (ramp_left as i32 - frame).max(0) as f32;
        }
    }
}

vectorised! {
    fn add_to_mix(mix: &mut Mix, sides: [&[f32]; 2]) {
        for (sums, side) in mix.0.iter_mut().zip(sides) {
            sums.iter_mut().zip(side).for_each(|(sum, sample)| *sum += sample);
        }
    }
}

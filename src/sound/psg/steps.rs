//! Band-limited steps: a wave is its plain levels plus, after each edge, a short correction.
//!
//! Nothing accumulates, so a sample depends only on the last [`TAPS`] samples' edges, however time is cut up.

use std::sync::LazyLock;

use crate::sound::MAX_FRAMES;
use crate::sound::sinc::windowed_sinc;

/// Samples that an edge touches.
pub const TAPS: usize = 48;

/// Samples from an edge to the middle of its step.
pub const LATENCY: usize = TAPS / 2 - 1;

/// Places between two samples for which the correction is tabled. Those in between are interpolated.
const PHASES: usize = 64;

/// The cut-off, as a fraction of half the sample rate, from which the stop band begins just at that half.
const BANDWIDTH: f64 = 0.882;
const STOP_BAND_DB: f64 = 87.0;

/// Floats in the widest vector.
const LANES: usize = 16;

/// For each phase, a band-limited unit step minus a plain one.
#[repr(align(64))]
pub struct Kernel([[f32; TAPS]; PHASES + 1]);

impl Kernel {
    /// The first call builds the table.
    pub fn shared() -> &'static Self {
        static KERNEL: LazyLock<Kernel> = LazyLock::new(Kernel::new);
        &KERNEL
    }

    fn new() -> Self {
        let half = (TAPS / 2) as f64;
        let impulse = |point: f64| windowed_sinc(point / PHASES as f64 - half, BANDWIDTH, half, STOP_BAND_DB);
        let mut rise = vec![0.0];
        for point in 0..TAPS * PHASES {
            rise.push(rise[point] + impulse(point as f64 + 0.5));
        }
        let correction = |point: usize| (rise[point] / rise[TAPS * PHASES] - 1.0) as f32;
        Self(std::array::from_fn(|phase| std::array::from_fn(|tap| correction((tap + 1) * PHASES - phase))))
    }
}

/// What a wave carries from one block into the next.
#[derive(Clone, Copy)]
pub struct Wave {
    level: f32,
    corrections: [f32; TAPS],
    /// How many of them may not be zero.
    ringing: usize,
}

impl Wave {
    pub const SILENT: Self = Self { level: 0.0, corrections: [0.0; TAPS], ringing: 0 };

    pub fn is_silent(&self) -> bool {
        self.level == 0.0 && self.ringing == 0
    }

    /// Adds another wave to this one, and leaves that silent.
    pub fn take_over(&mut self, other: &mut Self) {
        self.level += other.level;
        self.corrections.iter_mut().zip(other.corrections).for_each(|(own, other)| *own += other);
        self.ringing = self.ringing.max(other.ringing);
        *other = Self::SILENT;
    }
}

/// Scratch space in which one block of a wave is drawn.
#[repr(align(64))]
pub struct Canvas {
    corrections: [f32; MAX_FRAMES + TAPS],
    levels: [f32; MAX_FRAMES + LANES],
}

impl Canvas {
    pub const BLANK: Self = Self { corrections: [0.0; _], levels: [0.0; _] };

    pub fn samples(&self, frames: usize) -> &[f32] {
        &self.levels[..frames]
    }
}

/// Draws a block of a wave, edge by edge in order of time.
pub struct Pen<'a> {
    kernel: &'a Kernel,
    canvas: &'a mut Canvas,
    frames: usize,
    level: f32,
    level_since: usize,
    ringing_until: usize,
}

impl<'a> Pen<'a> {
    #[inline(always)]
    pub fn new(kernel: &'a Kernel, canvas: &'a mut Canvas, wave: &Wave, frames: usize) -> Self {
        canvas.corrections[..TAPS].copy_from_slice(&wave.corrections);
        canvas.corrections[TAPS..][..frames].fill(0.0);
        Self { kernel, canvas, frames, level: wave.level, level_since: 0, ringing_until: wave.ringing }
    }

    #[inline(always)]
    pub fn level(&self) -> f32 {
        self.level
    }

    /// Steps to `level` at `fraction` (0 to 1) of the way from `frame` to the next.
    #[inline(always)]
    pub fn step(&mut self, frame: usize, fraction: f32, level: f32) {
        self.hold_until(frame);
        let height = level - std::mem::replace(&mut self.level, level);
        let place = fraction * PHASES as f32;
        let phase = (place as u32 as usize).min(PHASES - 1);
        let late = height * (place - phase as f32);
        let early = height - late;
        let (before, after) = (&self.kernel.0[phase], &self.kernel.0[phase + 1]);
        // Worked on a copy, which the compiler knows to be apart from the kernel, so that it is a few whole vectors.
        let corrections = &mut self.canvas.corrections[frame..frame + TAPS];
        let mut sums = [0.0; TAPS];
        for tap in 0..TAPS {
            sums[tap] = corrections[tap] + (before[tap] * early + after[tap] * late);
        }
        corrections.copy_from_slice(&sums);
        self.ringing_until = frame + TAPS;
    }

    /// Writes whole vectors, past `end` too: the next level overwrites the excess.
    #[inline(always)]
    fn hold_until(&mut self, end: usize) {
        let mut frame = std::mem::replace(&mut self.level_since, end);
        loop {
            self.canvas.levels[frame..frame + LANES].copy_from_slice(&[self.level; LANES]);
            frame += LANES;
            if frame >= end {
                break;
            }
        }
    }

    /// Completes the canvas's samples and leaves the rest in `wave`.
    #[inline(always)]
    pub fn finish(mut self, wave: &mut Wave) {
        self.hold_until(self.frames);
        let Canvas { corrections, levels } = self.canvas;
        let samples = levels[..self.frames.next_multiple_of(LANES)].iter_mut();
        samples.zip(&*corrections).for_each(|(sample, correction)| *sample += correction);
        wave.corrections.copy_from_slice(&corrections[self.frames..][..TAPS]);
        wave.level = self.level;
        wave.ringing = self.ringing_until.saturating_sub(self.frames);
    }
}

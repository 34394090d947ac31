//! Band-limited steps: a wave is its plain levels plus, after each edge, a short correction.
//!
//! Nothing accumulates, so a sample depends only on the last [`TAPS`] samples' edges, however time is cut up.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::sound::MAX_FRAMES;

/// Samples that an edge touches.
pub const TAPS: usize = 48;

/// Samples from an edge to the middle of its step.
pub const LATENCY: usize = TAPS / 2 - 1;

/// Places between two samples for which the correction is tabled. Those in between are interpolated.
const PHASES: usize = 64;

/// With this window and cutoff (in cycles a sample) everything from half the sample rate up is 85 dB down or more.
const KAISER_BETA: f64 = 8.6;
const CUTOFF: f64 = 0.441;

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
        let impulse = |point: f64| {
            let time = point / PHASES as f64 - (TAPS / 2) as f64;
            let angle = 2.0 * PI * CUTOFF * time;
            let window = bessel_i0(KAISER_BETA * (1.0 - (time / (TAPS / 2) as f64).powi(2)).sqrt());
            window * angle.sin() / angle
        };
        let mut rise = vec![0.0];
        for point in 0..TAPS * PHASES {
            rise.push(rise[point] + impulse(point as f64 + 0.5));
        }
        let correction = |point: usize| (rise[point] / rise[TAPS * PHASES] - 1.0) as f32;
        Self(std::array::from_fn(|phase| std::array::from_fn(|tap| correction((tap + 1) * PHASES - phase))))
    }
}

fn bessel_i0(x: f64) -> f64 {
    (1..32).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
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
        let rows = self.kernel.0[phase].iter().zip(&self.kernel.0[phase + 1]);
        for (correction, (before, after)) in self.canvas.corrections[frame..frame + TAPS].iter_mut().zip(rows) {
            *correction += before * early + after * late;
        }
        self.ringing_until = frame + TAPS;
    }

    /// Writes whole vectors, past `end` too: the next level overwrites the excess.
    #[inline(always)]
    fn hold_until(&mut self, end: usize) {
        let mut frame = std::mem::replace(&mut self.level_since, end);
        loop {
            self.canvas.levels[frame..frame + LANES].fill(self.level);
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

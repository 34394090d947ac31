//! The inner loops: from courses to samples.

use super::block::{Block, CHUNK, Row, Samples, Signal, chunks, lanewise};
use super::envelope::MAX_ATTENUATION;
use super::operator::{Course, LOGARITHMS_PER_STEP};
use super::tables::{Wave, Waveform};
use crate::sound::MAX_FRAMES;
use crate::sound::simd::vectorised;

/// The most first operators that are computed side by side.
pub const MAX_LANES: usize = 9;

/// The work on one channel's first operator.
#[derive(Clone)]
pub struct Lane {
    pub course: Course,
    pub signal: Signal,
    pub wave: &'static Wave,
    /// By how much the sum of the last two outputs is shifted right on its way back in.
    pub feedback_shift: u8,
}

impl Lane {
    pub const ZERO: Self = Self { course: Course::ZERO, signal: Signal::ZERO, wave: &[0; _], feedback_shift: 0 };
}

/// Computes an operator that is modulated by the sum of two inputs. It uses up the course.
pub fn operate(block: &Block, course: &mut Course, waveform: Waveform, inputs: [&Samples; 2], out: &mut Samples) {
    #[cfg(target_arch = "x86_64")]
    if crate::sound::simd::level() == crate::sound::simd::Level::Avx512 {
        // SAFETY: `level` found AVX-512 F and BW on this processor.
        return unsafe { super::avx512::operate(block, course, waveform, inputs, out) };
    }
    operate_portably(block, course, waveform, inputs, out);
}

/// Scalar loads beat AVX2's gathers, so only the modulation is left to the vectoriser.
pub fn operate_portably(
    block: &Block,
    course: &mut Course,
    waveform: Waveform,
    inputs: [&Samples; 2],
    out: &mut Samples,
) {
    modulate(block.frames, &mut course.positions, inputs[0], inputs[1]);
    let (tables, wave) = (block.tables, block.tables.wave(waveform));
    let look_up = |frame: usize| tables.output(wave, course.positions.0[frame].into(), course.attenuations.0[frame]);
    for group in 0..block.frames.min(MAX_FRAMES).div_ceil(8) {
        for (n, out) in out[8 * group..][..8].iter_mut().enumerate() {
            *out = look_up(8 * group + n);
        }
    }
}

vectorised! {
    fn modulate(frames: usize, positions: &mut Row, first: &Samples, second: &Samples) {
        for chunk in chunks(frames) {
            let positions = positions.chunk_mut(chunk);
            let input = |frame: usize| first[frame].wrapping_add(second[frame]) >> 1;
            *positions = lanewise(|n| positions[n].wrapping_add_signed(input(CHUNK * chunk + n)));
        }
    }
}

/// Computes the YM2151's noise, which takes the place of an operator and follows its envelope linearly.
pub fn make_noise(block: &Block, course: &Course, out: &mut Samples) {
    let sources = block.modulation.noise.0.iter().zip(&course.attenuations.0);
    for (out, (&noise, &attenuation)) in out[..block.frames].iter_mut().zip(sources) {
        let amplitude = 2 * (MAX_ATTENUATION - attenuation / LOGARITHMS_PER_STEP) as i16;
        *out = if noise == 0 { amplitude } else { -amplitude };
    }
}

vectorised! {
    /// Adds up a channel's carriers, each shifted on its own.
    pub fn sum_carriers(frames: usize, carriers: &[&Samples; 4], shift: u8, out: &mut [f32; MAX_FRAMES]) {
        for chunk in chunks(frames) {
            let carrier = |index: usize, n: usize| carriers[index][CHUNK * chunk + n] >> (shift & 1);
            let pair = |first: usize, n: usize| carrier(first, n).wrapping_add(carrier(first + 1, n));
            let sums: [i16; CHUNK] = lanewise(|n| pair(0, n).wrapping_add(pair(2, n)));
            out.as_chunks_mut::<CHUNK>().0[chunk] = lanewise(|n| sums[n].into());
        }
    }
}

vectorised! {
    /// Computes operators that modulate themselves. Each sample waits for two loads that depend on the sample
    /// before, so several operators side by side take little longer than one.
    pub fn feed_back(block: &Block, lanes: &mut [Lane]) {
        match lanes.len() {
            1 => interleave::<1>(block, lanes),
            2 => interleave::<2>(block, lanes),
            3 => interleave::<3>(block, lanes),
            4 => interleave::<4>(block, lanes),
            5 => interleave::<5>(block, lanes),
            6 => interleave::<6>(block, lanes),
            7 => interleave::<7>(block, lanes),
            8 => interleave::<8>(block, lanes),
            _ => interleave::<MAX_LANES>(block, lanes),
        }
    }
}

#[inline(always)]
fn interleave<const LANES: usize>(block: &Block, lanes: &mut [Lane]) {
    let Some(lanes) = lanes.first_chunk_mut::<LANES>() else { return };
    let tables = block.tables;

    let mut latest: [i32; LANES] = lanewise(|n| lanes[n].signal.before(0)[1].into());
    for frame in 0..block.frames.min(MAX_FRAMES) {
        for (index, lane) in lanes.iter_mut().enumerate() {
            let latest = &mut latest[index];
            let older = i32::from(lane.signal.before(frame)[0]);
            let feedback = latest.wrapping_add(older).wrapping_shr(lane.feedback_shift.into());
            let position = feedback.wrapping_add(lane.course.positions.0[frame].into());
            let output = tables.output(lane.wave, position as usize, lane.course.attenuations.0[frame]);
            lane.signal.samples_mut()[frame] = output;
            *latest = output.into();
        }
    }
}

//! Captured output, and measurements on it.

use std::ops::Range;

use super::is_plain;
use crate::fourier::power_spectrum;

/// The main bus and 32 stems.
pub const BUSES: usize = 33;

#[derive(Default)]
pub struct Recording {
    pub frames: usize,
    /// Left and right of each bus in turn. Silence at a side's end is not stored.
    sides: Vec<Vec<f32>>,
    /// Each message with its frame.
    pub midi: Vec<(usize, [u8; 3])>,
}

impl Recording {
    /// Adds a block of each bus, the main one first; `None` is silence.
    pub fn append<'a>(&mut self, buses: impl Iterator<Item = Option<[&'a [f32]; 2]>>) {
        self.sides.resize(BUSES * 2, Vec::new());
        let start = self.frames;
        for (side, block) in self.sides.iter_mut().zip(buses.flat_map(Option::unwrap_or_default)) {
            self.frames = self.frames.max(start + block.len());
            if block.iter().fold(false, |any, &sample| any | (sample != 0.0)) {
                side.resize(start, 0.0);
                side.extend(block);
            }
        }
    }

    /// The left (0) or right (1) side of a bus.
    pub fn side(&self, bus: usize, side: usize, frames: Range<usize>) -> Vec<f32> {
        assert!(frames.end <= self.frames, "{frames:?} of {} frames", self.frames);
        let stored = &self.sides[bus * 2 + side];
        let mut samples = stored[frames.start.min(stored.len())..frames.end.min(stored.len())].to_vec();
        samples.resize(frames.len(), 0.0);
        samples
    }

    /// Both sides of the main bus, added.
    pub fn mono(&self, frames: Range<usize>) -> Vec<f32> {
        let [left, right] = [0, 1].map(|side| self.side(0, side, frames.clone()));
        left.iter().zip(right).map(|(left, right)| left + right).collect()
    }

    pub fn is_silent(&self, buses: Range<usize>, frames: Range<usize>) -> bool {
        let is_silent = |side: &Vec<f32>| side.iter().take(frames.end).skip(frames.start).all(|&sample| sample == 0.0);
        self.sides[buses.start * 2..buses.end * 2].iter().all(is_silent)
    }

    /// Where `frames` of these `buses` first differ from those of `expected`, counted from `origin` in that.
    /// A plain build has only the main bus to compare.
    pub fn difference(
        &self,
        buses: Range<usize>,
        frames: Range<usize>,
        expected: &Self,
        origin: usize,
    ) -> Option<String> {
        let buses = if is_plain() { buses.start..1 } else { buses };
        let theirs = origin.wrapping_add(frames.start)..origin.wrapping_add(frames.end);
        assert!(!expected.is_silent(buses.clone(), theirs.clone()), "there is only silence to compare with");
        let stored = |side: &usize| !(self.sides[*side].is_empty() && expected.sides[*side].is_empty());
        (buses.start * 2..buses.end * 2).filter(stored).find_map(|side| {
            let (bus, side) = (side / 2, side % 2);
            let pairs = self.side(bus, side, frames.clone()).into_iter().zip(expected.side(bus, side, theirs.clone()));
            let (frame, (ours, theirs)) = frames.clone().zip(pairs).find(|(_, (ours, theirs))| ours != theirs)?;
            Some(format!("bus {bus}, side {side}, frame {frame} is {ours:e}, not {theirs:e}"))
        })
    }

    /// Where `frames` of any bus first differ from those of `expected` that begin at `first`.
    pub fn difference_from(&self, frames: Range<usize>, expected: &Self, first: usize) -> Option<String> {
        self.difference(0..BUSES, frames.clone(), expected, first.wrapping_sub(frames.start))
    }

    /// The frames of the notes in the MIDI output.
    pub fn note_frames(&self) -> Vec<usize> {
        self.midi.iter().filter(|(_, message)| message[0] & 0xF0 == 0x90).map(|&(frame, _)| frame).collect()
    }

    /// Asserts that every bus equals the beginning of `expected`.
    #[track_caller]
    pub fn assert_equals(&self, expected: &Self, case: &str) {
        assert_eq!(self.difference(0..BUSES, 0..self.frames, expected, 0), None, "{case}");
    }
}

pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

/// The frequency in Hz of the lowest partial that is within 20 dB of the strongest.
pub fn pitch(samples: &[f32], rate: u32) -> f64 {
    let hann = |n: usize| (std::f64::consts::PI * n as f64 / samples.len() as f64).sin().powi(2);
    let mut input: Vec<f64> = samples.iter().enumerate().map(|(n, &sample)| f64::from(sample) * hann(n)).collect();
    input.resize(1 << 18, 0.0);

    let bin_hz = f64::from(rate) / input.len() as f64;
    let lowest = (50.0 / bin_hz) as usize;
    let levels: Vec<f64> = power_spectrum(&input)[lowest..].iter().map(|power| power.sqrt()).collect();
    let threshold = levels.iter().copied().fold(0.0, f64::max) / 10.0;
    let peak = levels.windows(2).position(|pair| pair[0] > threshold && pair[0] > pair[1]).expect("no tone");
    (lowest + peak) as f64 * bin_hz
}

/// How far `hz` is from a MIDI key.
pub fn cents(hz: f64, key: f64) -> f64 {
    (1200.0 * (hz / 440.0).log2() - 100.0 * (key - 69.0)).abs()
}

//! The buffer into which a machine renders: it routes each sound to its stem and places it between the speakers.

use super::{InstrumentId, MAX_CHANNELS, MAX_INSTRUMENTS, MAX_STEMS, Metadata, SourceSet};
use crate::sound::MAX_FRAMES;
use crate::sound::simd::vectorised;

/// Where a sound comes from. One or the other decides its stem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub channel: u8,
    pub instrument: InstrumentId,
}

/// The stem of each channel, or of each instrument.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "copied on the audio thread, so it cannot be boxed")]
pub enum StemMap {
    ByChannel([u8; MAX_CHANNELS]),
    ByInstrument([u8; MAX_INSTRUMENTS]),
}

impl StemMap {
    pub fn by_channel(metadata: &Metadata) -> Self {
        Self::ByChannel(std::array::from_fn(|n| metadata.channels.get(n).map_or(0, |channel| channel.stem)))
    }

    pub fn stem(&self, source: Source) -> usize {
        let stem = match self {
            Self::ByChannel(stems) => stems.get(usize::from(source.channel)),
            Self::ByInstrument(stems) => stems.get(usize::from(source.instrument)),
        };
        stem.map_or(0, |&stem| usize::from(stem) % MAX_STEMS)
    }
}

/// The user's pan and width for a stem. They act on each source's two gains, not on the finished stereo signal,
/// so that a surround channel (right = -left) does not cancel when it is narrowed or moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// From -1 to 1.
    pub pan: f32,
    /// From 0 (mono) to 1.
    pub width: f32,
}

impl Placement {
    pub const AS_WRITTEN: Self = Self { pan: 0.0, width: 1.0 };

    pub fn apply(self, [left, right]: [f32; 2]) -> [f32; 2] {
        if self == Self::AS_WRITTEN {
            return [left, right];
        }
        let towards = |from: f32, to: f32, amount: f32| from * (1.0 - amount) + to * amount;
        let middle = (left.abs() + right.abs()) / 2.0;
        let [left, right] = [left, right].map(|gain| towards(middle, gain, self.width));
        let one_side = (left * left + right * right).sqrt();
        let [hard_left, hard_right] = if self.pan < 0.0 { [one_side, 0.0] } else { [0.0, one_side] };
        [towards(left, hard_left, self.pan.abs()), towards(right, hard_right, self.pan.abs())]
    }
}

/// How much of a stem holds sound. Later stages skip what does not. Each value is its number of sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Silent,
    /// The left side stands for both.
    Mono,
    Stereo,
}

/// One block of one stem.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Stem {
    sides: [[f32; MAX_FRAMES]; 2],
    shape: Shape,
    /// Samples from here on are left over from an earlier block.
    filled: usize,
    /// The placement at the block's start and at its end.
    placement: [Placement; 2],
}

impl Stem {
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The sides that hold samples: none, the left or both.
    pub fn sides_mut(&mut self) -> &mut [[f32; MAX_FRAMES]] {
        &mut self.sides[..self.shape as usize]
    }

    /// Left and right, unless the stem is silent.
    pub fn stereo(&self) -> Option<[&[f32; MAX_FRAMES]; 2]> {
        let right = (self.shape as usize).checked_sub(1)?;
        Some([&self.sides[0], &self.sides[right]])
    }

    pub fn clear(&mut self) {
        (self.shape, self.filled) = (Shape::Silent, 0);
    }

    /// Gives the stem at least this shape and this many samples, without changing how it sounds.
    pub fn widen(&mut self, shape: Shape, end: usize) {
        if shape > self.shape {
            let [left, right] = &mut self.sides;
            right[..self.filled].copy_from_slice(&left[..self.filled]);
            self.shape = shape;
        }
        let filled = self.filled;
        if filled < end && self.shape != Shape::Silent {
            self.sides_mut().iter_mut().for_each(|side| side[filled..end].fill(0.0));
            self.filled = end;
        }
    }
}

/// One block of every stem. Sounds that share a stem are summed in the order in which they are added.
pub struct Stems {
    stems: Vec<Stem>,
    map: StemMap,
    /// Other sources are left out.
    pub selection: Option<SourceSet>,
    frames: usize,
    /// Where the machine's present `render` call begins.
    cursor: usize,
}

impl Stems {
    pub fn new(map: StemMap) -> Self {
        let placement = [Placement::AS_WRITTEN; 2];
        let stem = Stem { sides: [[0.0; MAX_FRAMES]; 2], shape: Shape::Silent, filled: 0, placement };
        Self { stems: vec![stem; MAX_STEMS], map, selection: None, frames: 0, cursor: 0 }
    }

    /// Adds a mono sound with a left and a right gain, `at` samples into the present `render` call.
    /// Leave out silence: a stem that gets nothing costs nothing.
    pub fn add(&mut self, source: Source, at: usize, samples: &[f32], gains: [f32; 2]) {
        let start = (self.cursor + at).min(self.frames);
        let end = (start + samples.len()).min(self.frames);
        if gains == [0.0; 2] || start == end || self.selection.as_ref().is_some_and(|only| !only.has(source)) {
            return;
        }
        let stem = &mut self.stems[self.map.stem(source)];
        let [from, to] = stem.placement.map(|placement| placement.apply(gains));
        let shape = if from[0] == from[1] && to[0] == to[1] { Shape::Mono } else { Shape::Stereo };
        let overwrite = stem.filled <= start && from == to;
        stem.widen(shape, if overwrite { start } else { end });
        stem.filled = stem.filled.max(end);
        for ((side, from), to) in stem.sides_mut().iter_mut().zip(from).zip(to) {
            let out = &mut side[start..end];
            if overwrite {
                write_scaled(out, samples, to);
            } else if from == to {
                add_scaled(out, samples, to);
            } else {
                let step = (to - from) / self.frames as f32;
                for ((out, sample), frame) in out.iter_mut().zip(samples).zip(start..) {
                    *out += sample * (from + step * frame as f32);
                }
            }
        }
    }

    pub fn set_map(&mut self, map: &StemMap) {
        self.map.clone_from(map);
    }

    /// Glides a stem from one placement to another over each block.
    pub fn place(&mut self, stem: usize, from: Placement, to: Placement) {
        self.stems[stem].placement = [from, to];
    }

    /// Starts a silent block.
    pub fn begin(&mut self, frames: usize) {
        self.frames = frames.min(MAX_FRAMES);
        self.cursor = 0;
        self.stems.iter_mut().for_each(Stem::clear);
    }

    /// Moves on past the samples of one `render` call.
    pub fn step(&mut self, frames: usize) {
        self.cursor += frames;
    }

    /// Tells the stems that a filter has left `frames` samples in each side that holds any.
    pub fn set_length(&mut self, frames: usize) {
        self.stems.iter_mut().filter(|stem| stem.shape != Shape::Silent).for_each(|stem| stem.filled = frames);
    }

    pub fn get(&self, stem: usize) -> Option<&Stem> {
        self.stems.get(stem)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Stem> {
        self.stems.iter_mut()
    }

    /// The finished block of a stem. Only the sides that its shape names hold samples.
    #[cfg(test)]
    pub fn finish(&mut self, stem: usize) -> (Shape, [&mut [f32]; 2]) {
        let stem = &mut self.stems[stem];
        stem.widen(Shape::Silent, self.frames);
        (stem.shape, stem.sides.each_mut().map(|side| &mut side[..self.frames]))
    }
}

vectorised! {
    fn write_scaled(out: &mut [f32], samples: &[f32], gain: f32) {
        // Adding 0 turns -0 into 0, as adding to silence does, so the bits do not depend on where a block begins.
        out.iter_mut().zip(samples).for_each(|(out, sample)| *out = sample * gain + 0.0);
    }
}

vectorised! {
    fn add_scaled(out: &mut [f32], samples: &[f32], gain: f32) {
        out.iter_mut().zip(samples).for_each(|(out, sample)| *out += sample * gain);
    }
}

//! A finished piece of output.

use super::cues::Cue;
use super::mixer::Mix;
use crate::playback::Stems;

/// Up to a few hundred frames of the mix and of every stem. The stems add up to the mix.
pub struct Block<'a> {
    pub(super) offset: usize,
    pub(super) frames: usize,
    pub(super) mix: &'a Mix,
    pub(super) stems: &'a Stems,
    pub(super) cues: &'a [(usize, Cue)],
}

impl Block<'_> {
    /// The frames that came before this block in the same call.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The block's length, at least 1.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Left and right.
    pub fn mix(&self) -> [&[f32]; 2] {
        self.mix.0.each_ref().map(|side| &side[..self.frames])
    }

    /// Left and right of a stem, counted from 0; `None` while it is silent.
    pub fn stem(&self, stem: usize) -> Option<[&[f32]; 2]> {
        Some(self.stems.get(stem)?.stereo()?.map(|side| &side[..self.frames]))
    }

    /// What the driver played, in order. Frames count like [`offset`](Self::offset), from the start of the call.
    pub(crate) fn cues(&self) -> &[(usize, Cue)] {
        self.cues
    }
}

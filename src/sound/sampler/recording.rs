//! A sample with all that a note may play of it.

use super::{Linger, Loop, Waveform};

#[derive(Clone)]
pub struct Recording {
    /// One side or two, with the ordinary loop.
    released: Vec<Waveform>,
    /// The same with the sustain loop; empty if there is none.
    held: Vec<Waveform>,
    pub(super) loop_start: Option<u32>,
}

impl Recording {
    /// `right` is empty in a mono sample, and otherwise as long as `left`.
    pub fn new([left, right]: [&[i16]; 2], [looped, sustain]: [Option<&Loop>; 2], linger: Linger, rate: u32) -> Self {
        let sides = std::iter::once(left).chain((!right.is_empty()).then_some(right));
        let lay_out = |looped| sides.clone().map(|side| Waveform::at_rate(side, looped, linger, rate)).collect();
        Self {
            released: lay_out(looped),
            held: if sustain.is_some() { lay_out(sustain) } else { Vec::new() },
            loop_start: looped.map(|looped| looped.frames.start as u32),
        }
    }

    #[must_use]
    pub fn amplified(self, gain: f32) -> Self {
        let amplify = |sides: Vec<Waveform>| sides.into_iter().map(|side| side.amplified(gain)).collect();
        Self { released: amplify(self.released), held: amplify(self.held), ..self }
    }

    pub(super) fn has_sustain(&self) -> bool {
        !self.held.is_empty()
    }

    /// At least one. They share their positions.
    pub(super) fn sides(&self, is_held: bool) -> &[Waveform] {
        if is_held && self.has_sustain() { &self.held } else { &self.released }
    }
}

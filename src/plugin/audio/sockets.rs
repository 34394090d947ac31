//! Where a block's sound goes: the main output, the stems' buses, or both.

use nice_plug::prelude::Buffer;

use crate::engine::{Block, add_sides};
use crate::playback::MAX_STEMS;
use crate::plugin::outputs::Wiring;
use crate::plugin::params::Routing;

pub struct Sockets<'a, 'b> {
    pub main: [&'a mut [f32]; 2],
    /// They arrive silent.
    pub buses: &'a mut [Buffer<'b>],
    pub routing: Routing,
    pub wiring: Wiring,
}

impl Sockets<'_, '_> {
    /// The first sound of these frames, so it replaces what the host has left in the main output.
    pub fn write(&mut self, block: &Block) {
        for (out, mix) in self.main.iter_mut().zip(block.mix()) {
            let out = &mut out[block.offset()..][..block.frames()];
            if self.routing == Routing::Stems { out.fill(0.0) } else { out.copy_from_slice(mix) }
        }
        for (stem, sides) in self.routed_stems(block) {
            self.add_stem(stem, block.offset(), sides);
        }
    }

    /// Those of a block's stems that sound and have a bus to go to.
    pub fn routed_stems<'c>(&self, block: &'c Block) -> impl Iterator<Item = (usize, [&'c [f32]; 2])> + use<'c> {
        let count = if self.routing == Routing::Stereo { 0 } else { MAX_STEMS };
        (0..count).filter_map(move |stem| Some((stem, block.stem(stem)?)))
    }

    pub fn add_mix(&mut self, frame: usize, sides: [&[f32]; 2]) {
        if self.routing != Routing::Stems {
            add_sides(&mut self.main, frame, sides);
        }
    }

    pub fn add_stem(&mut self, stem: usize, frame: usize, sides: [&[f32]; 2]) {
        if self.routing != Routing::Stereo {
            self.wiring.add(stem, sides, frame, self.buses);
        }
    }

    /// A note of no stem is on the main output whatever the routing.
    pub fn add_note(&mut self, stem: Option<usize>, frame: usize, sides: [&[f32]; 2]) {
        let Some(stem) = stem else { return add_sides(&mut self.main, frame, sides) };
        self.add_mix(frame, sides);
        self.add_stem(stem, frame, sides);
    }

    /// Multiplies every output by the gain of each frame.
    pub fn scale(&mut self, gain: impl Fn(usize) -> f32) {
        let scale = |side: &mut [f32]| side.iter_mut().enumerate().for_each(|(frame, sample)| *sample *= gain(frame));
        self.main.iter_mut().for_each(|side| scale(side));
        self.buses.iter_mut().flat_map(Buffer::as_slice).for_each(|side| scale(side));
    }
}

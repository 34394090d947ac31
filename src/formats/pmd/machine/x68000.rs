//! The X68000's YM2151.

use std::ops::Range;

use super::{Hardware, Mode, Pc98, Transposed, gains};
use crate::formats::pmd::Loaded;
use crate::formats::pmd::driver::Performance;
use crate::formats::pmd::sequencer::{Sequencer, opm_pitch_writes};
use crate::playback::{Source, Transpose};
use crate::sound::fm::{Opm, Timing, Workspace};

#[derive(Clone)]
pub struct X68000 {
    chip: Opm,
    sources: [Source; 8],
    transposed: Transposed,
}

impl Hardware for X68000 {
    type Sequence = Sequencer;

    /// This chip's carriers are twice the YM2608's, and a voice should be as loud on either.
    const GAIN: f32 = Pc98::GAIN / 2.0;

    fn new() -> Self {
        Self { chip: Opm::new(Timing::HARDWARE), sources: Default::default(), transposed: Transposed::default() }
    }

    fn write(&mut self, register: u16, value: u8) {
        self.chip.write(register as u8, value);
    }

    fn follow(&mut self, performance: &Performance<Sequencer>, transpose: &Transpose, _song: &Loaded) {
        self.sources = std::array::from_fn(|channel| performance.source(channel as u8));
        for source in self.sources {
            if self.transposed.ratio(source, transpose, false).is_some() {
                let shift = (64.0 * transpose.semitones(source)).round() as i32;
                let pitch = performance.sequence.registers.opm_pitch(source.channel) + shift;
                opm_pitch_writes(source.channel, pitch)
                    .into_iter()
                    .for_each(|(register, value)| self.write(register, value));
            }
        }
    }

    fn run(&mut self, frames: Range<usize>, mode: &mut Mode, _song: &Loaded, workspace: &mut Workspace) {
        match mode {
            Mode::Advance => self.chip.advance(frames.len(), workspace),
            Mode::Skim => self.chip.skim(frames.len()),
            Mode::Render(stems) => self.chip.render(frames.len(), workspace, |channel, samples, sides| {
                stems.add(self.sources[channel], frames.start, samples, gains(sides, Self::GAIN));
            }),
        }
    }
}

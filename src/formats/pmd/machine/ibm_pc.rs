//! The IBM PC's YM3812.

use std::ops::Range;

use super::{Hardware, Mode, Transposed};
use crate::formats::pmd::Loaded;
use crate::formats::pmd::channels::IBM_DRUMS;
use crate::formats::pmd::driver::Performance;
use crate::formats::pmd::ibm::{IbmSequencer, KEY_ON, PITCH_HIGH, PITCH_LOW, RHYTHM, RHYTHM_MODE, pitch_registers};
use crate::playback::{Source, Transpose};
use crate::sound::fm::{Opl2, Timing, Workspace};

/// In rhythm mode the channels from this one on give the drums their pitches.
const FIRST_DRUM_CHANNEL: u8 = 6;

#[derive(Clone)]
pub struct IbmPc {
    chip: Opl2,
    sources: [Source; 14],
    transposed: Transposed,
}

impl Hardware for IbmPc {
    type Sequence = IbmSequencer;

    const GAIN: f32 = 1.0 / 36_000.0;

    fn new() -> Self {
        Self { chip: Opl2::new(Timing::HARDWARE), sources: Default::default(), transposed: Transposed::default() }
    }

    fn write(&mut self, register: u16, value: u8) {
        self.chip.write(register as u8, value);
    }

    fn follow(&mut self, performance: &Performance<IbmSequencer>, transpose: &Transpose, _song: &Loaded) {
        self.sources = std::array::from_fn(|channel| performance.source(channel as u8));
        let registers = &performance.sequence.shared.registers;
        for channel in 0..IBM_DRUMS {
            let is_drum = channel >= FIRST_DRUM_CHANNEL && registers.get(RHYTHM) & RHYTHM_MODE != 0;
            let Some(ratio) = self.transposed.ratio(self.sources[usize::from(channel)], transpose, is_drum) else {
                continue;
            };
            let written = [PITCH_LOW, PITCH_HIGH].map(|register| registers.get(register + channel));
            let [low, high] =
                if ratio == 1.0 { written } else { pitch_registers(f64::from(registers.frequency(channel)) * ratio) };
            self.chip.write(PITCH_LOW + channel, low);
            self.chip.write(PITCH_HIGH + channel, high | written[1] & KEY_ON);
        }
    }

    fn run(&mut self, frames: Range<usize>, mode: &mut Mode, _song: &Loaded, workspace: &mut Workspace) {
        match mode {
            Mode::Advance => self.chip.advance(frames.len(), workspace),
            Mode::Skim => self.chip.skim(frames.len()),
            Mode::Render(stems) => self.chip.render(frames.len(), workspace, |voice, samples| {
                stems.add(self.sources[voice], frames.start, samples, [Self::GAIN; 2]);
            }),
        }
    }
}

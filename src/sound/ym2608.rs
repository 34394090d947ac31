//! The digital side of the YM2608: FM, rhythm and ADPCM-B. Its SSG has a clock and an output of its own.

use super::Rate;
use super::adpcm::AdpcmB;
use super::fm::{Opna, Sides, Timing, Workspace};
use super::rhythm::{Kit, Rhythm};

/// One of the chip's thirteen sounds. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Fm(usize),
    Rhythm(usize),
    Adpcm,
}

/// The samples that the chip plays from.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub kit: &'a Kit,
    /// From address 0. It may be shorter than the board's 256 KB, or empty.
    pub adpcm: &'a [u8],
}

/// Samples are the chip's own integers: the parts of one side add up to its 16-bit output, before clipping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ym2608 {
    fm: Opna,
    rhythm: Rhythm,
    adpcm: AdpcmB,
}

impl Ym2608 {
    /// On the PC-98.
    pub const RATE: Rate = Rate::new(7_987_200, 144);

    pub fn new(timing: Timing) -> Self {
        Self { fm: Opna::new(timing), rhythm: Rhythm::default(), adpcm: AdpcmB::default() }
    }

    /// Registers from `100` on are the second port. The SSG's, the timers and the prescaler are ignored.
    pub fn write(&mut self, register: u16, value: u8) {
        match register {
            0x010..=0x01f => self.rhythm.write(register as u8, value),
            0x100..=0x10f => self.adpcm.write(register as u8, value),
            _ => self.fm.write(register, value),
        }
    }

    /// Gives `sink` the next `frames` samples, at most [`MAX_FRAMES`](super::MAX_FRAMES), of each sounding part.
    pub fn render(
        &mut self,
        frames: usize,
        memory: Memory,
        workspace: &mut Workspace,
        mut sink: impl FnMut(Part, &[f32], Sides),
    ) {
        self.fm.render(frames, workspace, |channel, samples, sides| sink(Part::Fm(channel), samples, sides));
        let buffer = workspace.buffer(frames);
        self.rhythm.render(memory.kit, buffer, |drum, samples, sides| sink(Part::Rhythm(drum), samples, sides));
        if let Some(sides) = self.adpcm.render(memory.adpcm, buffer) {
            sink(Part::Adpcm, buffer, sides);
        }
    }

    /// Leaves exactly the state that rendering would, after any number of frames.
    pub fn advance(&mut self, frames: usize, memory: Memory, workspace: &mut Workspace) {
        self.fm.advance(frames, workspace);
        self.advance_samples(frames, memory);
    }

    /// Like `advance`, but much faster: FM feedback and the phase of operators with vibrato come out differently.
    pub fn skim(&mut self, frames: usize, memory: Memory) {
        self.fm.skim(frames);
        self.advance_samples(frames, memory);
    }

    fn advance_samples(&mut self, frames: usize, memory: Memory) {
        self.rhythm.advance(frames);
        self.adpcm.advance(memory.adpcm, frames);
    }
}

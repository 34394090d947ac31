//! Everything that a sequencer reads: the module, its voices and banks, and the hardware that it is played on.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::banks::Banks;
use super::module::Module;
use super::sound::SsgSound;
use super::voices::Voices;
use crate::sound::Rate;
use crate::sound::fm::{Opl2, Opm};

const PC98_CLOCK: u32 = 7_987_200;
/// The rate at which the SSG counts.
pub const SSG_TICK_RATE: Rate = Rate::new(PC98_CLOCK, 32);
/// An SSG tone's frequency times its period.
pub const SSG_TONE_CLOCK: f32 = (PC98_CLOCK / 64) as f32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Board {
    /// A PC-98 with the YM2608, as on the PC-9801-86 board.
    Ym2608,
    /// A PC-98 with the YM2203, as on the PC-9801-26K. It is played on the same emulation, with the rest left out.
    Ym2203,
    /// The FM Towns' YM2612, played as the six FM channels of a PC-98. Its own clock and driver are unknown.
    Towns,
    X68000,
    Ibm,
}

impl Board {
    /// The FM chip's sample rate.
    pub const fn rate(self) -> Rate {
        match self {
            Self::Ym2608 | Self::Ym2203 | Self::Towns => Rate::new(PC98_CLOCK, 144),
            Self::X68000 => Opm::RATE,
            Self::Ibm => Opl2::RATE,
        }
    }

    pub fn has_ssg(self) -> bool {
        matches!(self, Self::Ym2608 | Self::Ym2203)
    }

    pub fn fm_channels(self) -> u8 {
        match self {
            Self::Ym2203 => 3,
            Self::Ym2608 | Self::Towns => 6,
            Self::X68000 => 8,
            Self::Ibm => 9,
        }
    }
}

#[derive(Clone)]
pub struct Score {
    pub module: Module,
    pub board: Board,
    pub voices: Voices,
    pub banks: Arc<Banks>,
    /// What the user has chosen to hear in the place of some of the SSG's sounds, and of the built-in effects.
    pub ssg_sounds: BTreeMap<SsgSound, SsgSound>,
    pub effects: BTreeMap<u8, u8>,
}

impl Score {
    pub fn new(voices: Voices, module: Module, board: Board, banks: Banks) -> Self {
        Self { module, board, voices, banks: Arc::new(banks), ssg_sounds: BTreeMap::new(), effects: BTreeMap::new() }
    }

    pub fn heard_ssg(&self, written: SsgSound) -> SsgSound {
        self.ssg_sounds.get(&written).copied().unwrap_or(written)
    }

    /// Whether the user has given some sound this noise period.
    pub fn has_chosen_noise(&self, period: u8) -> bool {
        self.ssg_sounds.iter().any(|(written, heard)| heard.noise == Some(period) && written.noise != heard.noise)
    }

    pub fn heard_effect(&self, written: u8) -> u8 {
        self.effects.get(&written).copied().unwrap_or(written)
    }
}

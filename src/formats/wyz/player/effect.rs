//! Effects: the drums, which take a channel over for a few frames. Each step is a frame:
//!
//! ```text
//! pppppppp PPPPvvvv Ennnnnnn    period, volume, noise period (0 for none); FF in the first byte ends the effect
//! low high shape                follow in v3 if E is set: the envelope, whose shape 1 means "carry on"
//! ```

use crate::formats::wyz::bank::{Bank, EFFECT_END};
use crate::formats::wyz::track::Version;

pub const WITH_ENVELOPE: u8 = 0x80;

const KEEP_SHAPE: u8 = 1;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub period: u16,
    pub volume: u8,
    pub noise: u8,
    /// The period, and a shape if it restarts.
    pub envelope: Option<(u16, Option<u8>)>,
}

/// The steps that remain of an effect.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    /// None for an effect that is not in the bank.
    position: Option<usize>,
}

impl Effect {
    pub fn new(bank: &Bank, number: u8) -> Self {
        Self { position: bank.effects.get(&number).map(|program| program.start) }
    }

    pub fn next_step(&mut self, bank: &Bank, version: Version) -> Option<Step> {
        let position = self.position.as_mut()?;
        let mut next_bytes = || {
            *position += 3;
            [3, 2, 1].map(|back| bank.byte(*position - back))
        };
        let [low, high, noise] = Some(next_bytes()).filter(|bytes| bytes[0] != EFFECT_END)?;
        let mut step = Step { period: u16::from_le_bytes([low, high >> 4]), volume: high & 0xf, noise, envelope: None };
        if version == Version::V3 && noise & WITH_ENVELOPE != 0 {
            let [low, high, shape] = next_bytes();
            step.envelope = Some((u16::from_le_bytes([low, high]), Some(shape).filter(|&shape| shape != KEEP_SHAPE)));
            step.noise &= !WITH_ENVELOPE;
        }
        Some(step)
    }
}

//! A project's instruments and effects, and their byte code.

use std::collections::BTreeMap;

use super::{Parsed, base64, boolean, number};
use crate::formats::wyz::bank::{EFFECT_END, JUMP_BACK, Program};
use crate::formats::wyz::player::effect::WITH_ENVELOPE;

/// The longest jump that an instrument can make.
const MAX_LOOP_STEPS: usize = 31;

/// The fields of an `<Instrument>` or an `<Effect>`. Lists other than the volumes may be short or absent.
#[derive(Default)]
pub struct Draft {
    /// None for the entry that stands for envelope mode.
    number: Option<u8>,
    name: String,
    volumes: Vec<u8>,
    is_looped: bool,
    loop_start: usize,
    /// An instrument's changes of period, or an effect's periods.
    periods: Vec<i32>,
    noises: Vec<u8>,
    envelope_periods: Vec<i32>,
    envelope_shapes: Vec<u8>,
}

fn at<T: Copy + Default>(list: &[T], step: usize) -> T {
    list.get(step).copied().unwrap_or_default()
}

impl Draft {
    pub fn read(&mut self, field: &[&str], text: &str) -> Parsed<()> {
        match field {
            ["ID"] => self.number = text.parse().ok(),
            ["Name"] => self.name = text.into(),
            ["Volumes"] => self.volumes = base64(text)?,
            ["Looped"] => self.is_looped = boolean(text)?,
            ["LoopStart"] => self.loop_start = number(text)?.max(0) as usize,
            ["PitchModifiers" | "Frequencies", "int"] => self.periods.push(number(text)?),
            ["Noises"] => self.noises = base64(text)?,
            ["EnvFreqs", "int"] => self.envelope_periods.push(number(text)?),
            ["EnvTypes"] => self.envelope_shapes = base64(text)?,
            _ => {}
        }
        Ok(())
    }

    /// One without a loop falls silent, as in the tracker.
    pub fn instrument_code(&self, image: &mut Vec<u8>) {
        image.extend((0..).zip(&self.volumes).flat_map(|(step, &volume)| [volume, at(&self.periods, step) as u8]));
        match self.volumes.len().saturating_sub(self.loop_start) {
            steps @ 1.. if self.is_looped => image.push(JUMP_BACK + steps.min(MAX_LOOP_STEPS) as u8),
            _ => image.extend([0, 0, JUMP_BACK + 1]),
        }
    }

    pub fn effect_code(&self, image: &mut Vec<u8>) {
        for (step, &volume) in self.volumes.iter().enumerate() {
            let (period, noise) = (at(&self.periods, step), at(&self.noises, step));
            image.extend([period as u8, ((period >> 4) as u8 & 0xf0).wrapping_add(volume), noise]);
            if noise & WITH_ENVELOPE != 0 {
                image.extend((at(&self.envelope_periods, step) as u16 & 0xfff).to_le_bytes());
                image.push(at(&self.envelope_shapes, step));
            }
        }
        image.push(EFFECT_END);
    }

    /// Of several with one number, the tracker plays the first.
    pub fn file(self, programs: &mut BTreeMap<u8, Program>, image: &mut Vec<u8>, code: fn(&Self, &mut Vec<u8>)) {
        if let Some(number) = self.number.filter(|number| !programs.contains_key(number)) {
            let start = image.len();
            code(&self, image);
            programs.insert(number, Program { start, name: self.name });
        }
    }
}

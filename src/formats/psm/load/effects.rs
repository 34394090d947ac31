//! Decodes effect numbers, and brings the parameters of Sinaria and PSM16 into the units of MASI.

use super::super::score::{Effect, Pan, Variant};
use crate::formats::common::Reader;
use crate::input::Fault;

const OFFSET: u8 = 0x29;
const LAST_OFFSET: u8 = 0x2D;
const JUMP: u8 = 0x33;
const UNDEFINED: u8 = 0;

/// Reads an effect's number and parameter.
pub fn read(reader: &mut Reader, variant: Variant) -> Result<Effect, Fault> {
    let stored = reader.u8()?;
    let number = if variant == Variant::Psm16 { from_psm16(stored) } else { stored };
    if number == OFFSET {
        let [low, middle, high] = reader.array()?;
        return Ok(Effect::Offset(u32::from_le_bytes([low, middle, high, 0])));
    }
    if variant == Variant::Masi && decode(number, 0, variant).is_none() {
        // MASI reads no parameter for a number that it has no handler for.
        return Ok(if number == LAST_OFFSET { Effect::LastOffset } else { Effect::Unknown });
    }
    let parameter = reader.u8()?;
    reader.u8_if(variant == Variant::Sinaria && number == JUMP)?;
    Ok(decode(number, parameter, variant).unwrap_or(Effect::Unknown))
}

/// PSM16 has the same families of effects, each starting at a multiple of ten.
fn from_psm16(number: u8) -> u8 {
    match number {
        1..=4 => number,
        10..=14 | 20..=23 | 30..=31 | 40..=43 | 50..=53 | 60..=61 | 70..=72 => number + 1,
        16..=17 => number,
        _ => UNDEFINED,
    }
}

fn decode(number: u8, parameter: u8, variant: Variant) -> Option<Effect> {
    let is_masi = variant == Variant::Masi;
    let (coarseness, period_scale) = if is_masi { (1, 1) } else { (2, 4) };
    let volume_step = i16::from(parameter) * i16::from(coarseness);
    let [high, low] = [parameter >> 4, parameter & 15];
    let portamento = |up, fine: bool| match high {
        // Scream Tracker's extra-fine and fine slides.
        0xE if !is_masi && !fine => Effect::Portamento { up, step: low.into(), fine: true },
        0xF if !is_masi && !fine => Effect::Portamento { up, step: u16::from(low) * period_scale, fine: true },
        _ => Effect::Portamento { up, step: u16::from(parameter) * period_scale, fine },
    };
    Some(match number {
        0x01 => Effect::FineVolumeSlide(volume_step),
        0x02 => Effect::VolumeSlide(volume_step),
        0x03 => Effect::FineVolumeSlide(-volume_step),
        0x04 => Effect::VolumeSlide(-volume_step),
        0x0B => portamento(true, true),
        0x0C => portamento(true, false),
        0x0D => portamento(false, true),
        0x0E => portamento(false, false),
        0x0F => Effect::TonePortamento(u16::from(parameter) * period_scale),
        0x10 => Effect::TonePortamentoAndVolumeSlide(volume_step),
        0x11 => Effect::TonePortamentoAndVolumeSlide(-volume_step),
        0x12 => Effect::Unknown,
        0x15 => Effect::Vibrato { speed: high, depth: low },
        0x16 => Effect::VibratoShape(parameter),
        0x17 => Effect::VibratoAndVolumeSlide(volume_step),
        0x18 => Effect::VibratoAndVolumeSlide(-volume_step),
        0x1F => Effect::Tremolo { speed: high, depth: low * coarseness },
        0x20 => Effect::TremoloShape(parameter),
        0x2A => Effect::Retrigger { every: parameter },
        0x2B => Effect::Cut { tick: parameter },
        0x2C => Effect::Delay { tick: parameter },
        JUMP if variant == Variant::Psm16 => Effect::Jump { step: parameter },
        JUMP => Effect::Unknown,
        0x34 => Effect::Break { row: if variant == Variant::Psm16 { parameter } else { 0 } },
        0x35 if parameter == 0 => Effect::MarkLoop,
        0x35 => Effect::Loop { times: parameter },
        // MASI counts the row itself among the rows of a delay.
        0x36 => Effect::Stretch { rows: (u16::from(parameter) + u16::from(!is_masi)).max(1) },
        0x3D => Effect::Speed(parameter),
        0x3E => Effect::Tempo(parameter),
        0x47 => Effect::Arpeggio([high, low]),
        0x48 => Effect::Finetune(low),
        0x49 if is_masi => Effect::Pan(Pan::At(parameter.cast_signed())),
        0x49 => Effect::Pan(Pan::from_nibble(low)),
        _ => return None,
    })
}

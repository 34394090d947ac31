//! The controllers of one MIDI channel.

use super::controller::*;
use super::{amplitude, pan_gains};

#[derive(Clone, Copy)]
pub struct Channel {
    pub modulation: u8,
    pub is_sustained: bool,
    pub bend: u16,
    volume: u8,
    expression: u8,
    pan: u8,
    /// The coarse and the fine half of the selected registered parameter's number.
    selected: [u8; 2],
    /// The coarse and the fine half of bend range, fine tuning and coarse tuning.
    parameters: [[u8; 2]; 3],
}

impl Channel {
    pub const INITIAL: Self = Self {
        modulation: 0,
        is_sustained: false,
        bend: BEND_CENTRE,
        volume: INITIAL_VOLUME,
        expression: 127,
        pan: CENTRE,
        selected: [NO_PARAMETER; 2],
        parameters: [[INITIAL_BEND_RANGE, 0], [CENTRE, 0], [CENTRE, 0]],
    };

    pub fn set(&mut self, number: u8, value: u8) {
        match number {
            MODULATION => self.modulation = value,
            VOLUME => self.volume = value,
            PAN => self.pan = value,
            EXPRESSION => self.expression = value,
            SUSTAIN => self.is_sustained = value >= CENTRE,
            RPN => self.selected[0] = value,
            RPN_FINE => self.selected[1] = value,
            NRPN | NRPN_FINE => self.selected = [NO_PARAMETER; 2],
            DATA_ENTRY | DATA_ENTRY_FINE if self.selected[0] == 0 => {
                if let Some(parameter) = self.parameters.get_mut(usize::from(self.selected[1])) {
                    *parameter = if number == DATA_ENTRY { [value, 0] } else { [parameter[0], value] };
                }
            }
            RESET_CONTROLLERS => {
                *self = Self { volume: self.volume, pan: self.pan, parameters: self.parameters, ..Self::INITIAL };
            }
            _ => {}
        }
    }

    pub fn level(&self) -> f32 {
        amplitude(self.volume) * amplitude(self.expression)
    }

    /// From -1 to 1.
    pub fn pan(&self) -> f32 {
        ((f32::from(self.pan) - f32::from(CENTRE)) / 63.0).clamp(-1.0, 1.0)
    }

    pub fn gains(&self) -> [f32; 2] {
        pan_gains(self.pan())
    }

    /// Bend and tuning together.
    pub fn semitones(&self) -> f32 {
        let [range, fine, coarse] = self.parameters.map(|halves| halves.map(f32::from));
        let around_centre = |value: f32| value / f32::from(BEND_CENTRE) - 1.0;
        let bend = around_centre(self.bend.into()) * (range[0] + range[1] / 100.0);
        bend + around_centre(128.0 * fine[0] + fine[1]) + (coarse[0] - f32::from(CENTRE))
    }
}

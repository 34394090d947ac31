//! The choices of sound that every format with a sampler offers.

use crate::input::{Fault, Settings};
use crate::sound::sampler::Interpolation;

pub fn choose_interpolation(settings: &mut Settings) -> Result<Interpolation, Fault> {
    let help = "How samples are read between their frames. Most games used none, which is bright and gritty.";
    let choices = [
        ("sinc", "Sinc", Interpolation::Sinc),
        ("cubic", "Cubic", Interpolation::Cubic),
        ("linear", "Linear", Interpolation::Linear),
        ("none", "None (original)", Interpolation::None),
    ];
    settings.choice(["interpolation", "Interpolation", help], &choices, Interpolation::Sinc)
}

/// Whether surround channels are put in the centre.
pub fn choose_surround(settings: &mut Settings) -> Result<bool, Fault> {
    let help = "Surround channels have their right side inverted, so they vanish when the mix is summed to mono.";
    let choices = [("stored", "As stored", false), ("centre", "Centre", true)];
    settings.choice(["surround", "Surround", help], &choices, false)
}

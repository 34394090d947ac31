//! How a song is to sound, by its file and the user's settings.

use super::super::output::Tone;
use super::super::score::{Pan, Score};
use super::super::survey::Survey;
use crate::formats::common::{choose_interpolation, choose_surround};
use crate::input::{Fault, Settings};
use crate::playback::{Clocking, PanLaw};
use crate::sound::fm::Opl2;
use crate::sound::sampler::{Interpolation, LowPass};
use crate::sound::{Rate, dc_blocker};

/// Lets a filter's history fill after a locate that has skimmed.
const FILTER_WARM_UP_SECONDS: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AmigaFilter {
    Off,
    A500,
    A1200,
}

#[derive(Clone)]
pub struct Mixing {
    pub interpolation: Interpolation,
    /// The samples are then read at the YM3812's rate, and resampled with it.
    pub has_fm: bool,
    pub gain: f32,
    pan_law: PanLaw,
    centres_surround: bool,
    amiga_filter: AmigaFilter,
    /// The most that are filtered at once.
    pub filtered_voices: usize,
}

impl Mixing {
    pub fn choose(score: &Score, survey: &Survey, settings: &mut Settings) -> Result<Self, Fault> {
        let interpolation = choose_interpolation(settings)?;
        let centres_surround = score.pan_law == PanLaw::Linear && choose_surround(settings)?;
        let amiga_filter = if score.is_for_amiga { choose_amiga_filter(settings)? } else { AmigaFilter::Off };
        Ok(Self {
            interpolation,
            has_fm: score.samples.iter().any(|sample| sample.fm.is_some()),
            gain: score.gain,
            pan_law: score.pan_law,
            centres_surround,
            amiga_filter,
            filtered_voices: if amiga_filter == AmigaFilter::Off {
                survey.filtered_voices
            } else {
                score.channels.len()
            },
        })
    }

    pub fn clocking(&self, output_rate: u32) -> Clocking {
        let rate = if self.has_fm { Opl2::RATE } else { Rate::whole(output_rate) };
        let warm_up = if self.filtered_voices > 0 { (FILTER_WARM_UP_SECONDS * rate.hz()) as usize } else { 0 };
        Clocking { rate, latency: 0, warm_up, dc_window: self.has_fm.then_some(dc_blocker::FULL_WINDOW) }
    }

    /// The machine's rate to the nearest hertz, which is within 0.01 cents.
    pub fn sampler_rate(&self, output_rate: u32) -> u32 {
        self.clocking(output_rate).rate.hz().round() as u32
    }

    pub fn gains(&self, pan: Pan) -> [f32; 2] {
        let shares = match pan {
            Pan::At(position) => [256 - position, position].map(|share| f32::from(share) / 256.0),
            Pan::Surround => [0.5, if self.centres_surround { 0.5 } else { -0.5 }],
        };
        shares.map(|share| self.gain * if self.pan_law == PanLaw::ConstantPower { share.sqrt() } else { share })
    }

    pub fn filter(&self, tone: Tone, rate: u32) -> Option<LowPass> {
        match (tone, self.amiga_filter) {
            (Tone::Resonant { cutoff_hz, resonance }, _) => Some(LowPass::resonant(cutoff_hz, resonance, rate.into())),
            (_, AmigaFilter::Off) => None,
            (_, model) => LowPass::amiga(model == AmigaFilter::A500, tone == Tone::Muffled, rate.into()),
        }
    }
}

fn choose_amiga_filter(settings: &mut Settings) -> Result<AmigaFilter, Fault> {
    let help =
        "The Amiga's output filters. Songs switch one at 3 kHz on and off, and the A500 always has one at 4.4 kHz.";
    let choices =
        [("off", "Off", AmigaFilter::Off), ("a500", "A500", AmigaFilter::A500), ("a1200", "A1200", AmigaFilter::A1200)];
    settings.choice(["amiga-filter", "Amiga filter", help], &choices, AmigaFilter::Off)
}

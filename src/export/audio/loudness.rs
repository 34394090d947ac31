//! Integrated loudness after EBU R 128, and the gain that reaches a target.

use ebur128::{EbuR128, Mode};

use super::{AudioOptions, Depth, Recording};
use crate::export::ExportError;
use crate::input::Warning;
use crate::song::Song;

/// R 128's limit for the true peak, in dB.
const CEILING: f64 = -1.0;

/// The meter's buffer grows with its rate, and it accepts none lower.
const LOWEST_METER_RATE: u32 = 16;

/// The measure of one mix.
pub struct Loudness {
    meter: EbuR128,
    /// 0 for floats, which cannot clip.
    true_peak: f64,
}

impl Loudness {
    /// Renders the mix as it would be written with no gain for loudness.
    pub fn measure(
        song: &Song,
        options: &AudioOptions,
        progress: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Self, ExportError> {
        let recording = Recording::plan(song, options, None)?;
        let (channels, can_clip) = (options.channels(), options.encoding.depth() != Depth::Float);
        // Without the histogram, memory would grow with the length.
        let mode = Mode::I | Mode::HISTOGRAM | if can_clip { Mode::TRUE_PEAK } else { Mode::empty() };
        let mut meter = EbuR128::new(channels as u32, options.render.rate, mode).map_err(failed)?;
        recording.listen(progress, |block| meter.add_frames_planar_f32(&block.mix()[..channels]).map_err(failed))?;
        let true_peak = (0..channels as u32).filter_map(|channel| meter.true_peak(channel).ok()).fold(0.0, f64::max);
        // An album keeps the meters of all its songs, for their histograms alone.
        meter.change_parameters(channels as u32, LOWEST_METER_RATE).map_err(failed)?;
        Ok(Self { meter, true_peak })
    }

    /// The one linear gain that brings these mixes together to `target` LUFS, and why if it falls short.
    pub fn gain(mixes: &[Self], target: f64) -> Result<(f32, Option<Warning>), ExportError> {
        if !target.is_finite() {
            return Err(ExportError::Refused(format!("{target} is no loudness")));
        }
        let loudness = EbuR128::loudness_global_multiple(mixes.iter().map(|mix| &mix.meter)).map_err(failed)?;
        if !loudness.is_finite() {
            return Ok((
                1.0,
                Some(Warning::new("too short or too quiet to have a loudness, so the level is unchanged")),
            ));
        }
        let room = CEILING - 20.0 * mixes.iter().map(|mix| mix.true_peak).fold(0.0, f64::max).log10();
        let decibels = room.min(target - loudness);
        let shortfall = (loudness + room < target).then(|| {
            let reached = format!("the loudness is {:.1} LUFS, not {target}", loudness + room);
            Warning::new(format!("{reached}, to keep the peak at {CEILING} dBTP; 32-bit float has no such limit"))
        });
        Ok((10f64.powf(decibels / 20.0) as f32, shortfall))
    }
}

fn failed(error: ebur128::Error) -> ExportError {
    ExportError::Refused(format!("cannot measure the loudness: {error}"))
}

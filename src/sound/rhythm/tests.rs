use std::f64::consts::TAU;

use super::*;
use crate::fourier::power_spectrum;
use crate::sound::spectrum::Spectrum;
use crate::sound::ym2608::Ym2608;

/// Measurements of a sound in the chip's ROM. Levels are in dB below 2048.
struct Figures {
    rate: u32,
    length: usize,
    peak: f64,
    /// The RMS level of eight equal slices.
    slices: [f64; 8],
    /// The share of the energy in bands that are split at 125, 250, 500, 1000, 2000 and 4000 Hz.
    bands: [f64; 7],
    centroid_hz: f64,
}

#[rustfmt::skip]
const ROM: [Figures; DRUMS] = [
    Figures { rate: 18_489, length: 896, peak: 2038.0, centroid_hz: 136.0,
        slices: [-11.0, -3.0, -9.0, -9.0, -16.0, -10.0, -25.0, -15.0], bands: [-1.0, -7.0, -35.0, -39.0, -31.0, -20.0, -24.0] },
    Figures { rate: 18_489, length: 1280, peak: 1931.0, centroid_hz: 1256.0,
        slices: [-9.0, -13.0, -18.0, -21.0, -19.0, -23.0, -26.0, -27.0], bands: [-18.0, -2.0, -16.0, -31.0, -17.0, -6.0, -11.0] },
    Figures { rate: 18_489, length: 11_904, peak: 1994.0, centroid_hz: 5724.0,
        slices: [-19.0, -24.0, -26.0, -29.0, -32.0, -34.0, -38.0, -43.0], bands: [-25.0, -28.0, -17.0, -13.0, -15.0, -6.0, -2.0] },
    Figures { rate: 18_489, length: 768, peak: 1650.0, centroid_hz: 7506.0,
        slices: [-9.0, -9.0, -12.0, -14.0, -15.0, -21.0, -21.0, -22.0], bands: [-13.0, -33.0, -30.0, -29.0, -25.0, -21.0, 0.0] },
    Figures { rate: 9244, length: 1280, peak: 1799.0, centroid_hz: 325.0,
        slices: [-9.0, -11.0, -16.0, -19.0, -19.0, -21.0, -22.0, -25.0], bands: [-24.0, -1.0, -11.0, -14.0, -22.0, -17.0, -19.0] },
    Figures { rate: 9244, length: 256, peak: 1916.0, centroid_hz: 1487.0,
        slices: [-8.0, -12.0, -17.0, -18.0, -21.0, -27.0, -25.0, -26.0], bands: [-23.0, -21.0, -13.0, -5.0, -5.0, -6.0, -17.0] },
];

fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

impl Figures {
    fn measure(Recording { frames, rate }: &Recording) -> Self {
        let values: Vec<f64> = frames.iter().map(|&frame| f64::from(frame) / 32_768.0).collect();
        let (length, peak) = (values.len(), 2048.0 * values.iter().fold(0.0, |peak, value| value.abs().max(peak)));
        let slice = |n: usize| values[n * length / 8..][..length / 8].iter().map(|value| value * value).sum::<f64>();
        let slices = std::array::from_fn(|n| decibels(slice(n) / (length / 8) as f64));

        let bins = power_spectrum(&values);
        let total: f64 = bins.iter().sum();
        let (mut bands, mut centroid_hz) = ([0.0; 7], 0.0);
        for (index, bin) in bins.iter().enumerate() {
            let (hz, share) = (index as f64 * f64::from(*rate) / length as f64, bin / total);
            bands[((hz / 62.5).log2() as usize).min(6)] += share;
            centroid_hz += hz * share;
        }
        Self { rate: *rate, length, peak, slices, bands: bands.map(decibels), centroid_hz }
    }
}

#[test]
fn the_synthesised_drums_have_the_figures_of_the_rom_s() {
    let kit = Kit::synthesised();
    let worst =
        |ours: &[f64], theirs: &[f64]| ours.iter().zip(theirs).fold(0.0, |worst, (a, b)| (a - b).abs().max(worst));
    for (drum, rom) in ROM.iter().enumerate() {
        let ours = Figures::measure(kit.recording(drum));
        assert_eq!((ours.rate, ours.length), (rom.rate, rom.length), "drum {drum}");
        assert!(decibels((ours.peak / rom.peak).powi(2)).abs() < 1.0, "drum {drum} peaks at {}", ours.peak);
        assert!(worst(&ours.slices, &rom.slices) < 1.0, "drum {drum}: slices {:.1?}", ours.slices);
        assert!(worst(&ours.bands, &rom.bands) < 3.0, "drum {drum}: bands {:.1?}", ours.bands);
        assert!((ours.centroid_hz / rom.centroid_hz - 1.0).abs() < 0.1, "drum {drum}: centroid {}", ours.centroid_hz);
    }
}

#[test]
fn a_recording_keeps_its_pitch_and_length_and_plays_at_the_chip_s_level() {
    let frames = (0..11_025).map(|n| (32_000.0 * (TAU * 1000.0 * f64::from(n) / 44_100.0).sin()) as i16).collect();
    let (mut kit, mut rhythm) = (Kit::from_rom(&[0; Kit::ROM_BYTES]), Rhythm::default());
    kit.set_recording(4, Recording { frames, rate: 44_100 });
    rhythm.write(0x11, 63);
    rhythm.write(0x10, 1 << 4);
    let mut sound = Vec::new();
    while !rhythm.rest(&kit, 4).is_empty() {
        rhythm.render(&kit, &mut [0.0; 16], |_, samples, _| sound.extend_from_slice(samples));
    }
    assert!((sound.len() as f64 / Ym2608::RATE.hz() - 0.25).abs() < 0.001);
    let spectrum = Spectrum::new(&sound, Ym2608::RATE.hz());
    assert!((spectrum.amplitude(1000.0) / (32_000.0 * 15.0 / 32.0) - 1.0).abs() < 0.01);
}

#[test]
fn any_recording_is_taken_and_kept_short() {
    let mut kit = Kit::from_rom(&[0; Kit::ROM_BYTES]);
    for (length, rate) in [(0, 44_100), (1, u32::MAX), (1000, 0)] {
        kit.set_recording(0, Recording { frames: vec![i16::MIN; length], rate });
        assert!(kit.sound(0).len() < 11 * Ym2608::RATE.hz() as usize);
    }
}

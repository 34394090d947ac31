use std::array::from_fn;

use super::block::{Block, Clock, SILENCE};
use super::kernels::{operate, operate_portably};
use super::operator::Course;
use super::tables::Waveform;
use super::*;
use crate::sound::fm::{FmOperator, FmPatch};
use crate::sound::spectrum::Spectrum;
use crate::sound::{MAX_FRAMES, pieces};

const RATE: f64 = 48_000.0;

/// Operator 1 alone, at once at full level, with this decay.
fn sine(decay_rate: u8) -> FmPatch {
    let silent = FmOperator { total_level: 127, ..FmOperator::default() };
    let carrier = FmOperator {
        multiple: 1,
        attack_rate: 31,
        decay_rate,
        sustain_level: 15,
        release_rate: 15,
        ..Default::default()
    };
    FmPatch { algorithm: 7, operators: [carrier, silent, silent, silent], ..FmPatch::default() }
}

fn keyed(patch: &FmPatch, hz: f64, attenuation: u16) -> Channel {
    let mut channel = Channel::default();
    channel.set_patch(patch, Frequency::from_hz(hz, RATE), attenuation);
    channel.set_keys(Channel::ALL_KEYS);
    channel
}

fn record(engine: &mut Engine, channels: &mut [Channel], frames: usize) -> Vec<Vec<f32>> {
    let (mut sounds, mut workspace) = (vec![Vec::new(); channels.len()], Workspace::new());
    for frames in pieces(frames) {
        engine.render(channels, frames, &mut workspace, |index, samples| sounds[index].extend_from_slice(samples));
    }
    sounds
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn a_channel_without_registers_has_the_pitch_and_level_asked_for() {
    for (hz, halvings) in [(55.0, 0), (440.0, 1), (4186.0, 3)] {
        let sound =
            record(&mut Engine::new(Timing::HARDWARE), &mut [keyed(&sine(0), hz, 64 * halvings)], 32_768).remove(0);
        assert!((Spectrum::new(&sound, RATE).strongest_hz() - hz).abs() < 0.05, "{hz} Hz");
        assert!((peak(&sound) - CARRIER_PEAK / f32::from(1u16 << halvings)).abs() <= 1.0, "{hz} Hz");
    }
}

#[test]
fn each_of_many_channels_sounds_as_it_does_alone() {
    let mut channels: [Channel; 48] = from_fn(|n| {
        let patch =
            FmPatch { algorithm: n as u8 % 8, feedback: n as u8 % 7, operators: [sine(12).operators[0]; 4], number: 0 };
        if n % 5 == 4 { Channel::default() } else { keyed(&patch, 100.0 + 20.0 * n as f64, 0) }
    });
    let alone = channels.map(|channel| record(&mut Engine::new(Timing::HARDWARE), &mut [channel], 1000).remove(0));
    assert_eq!(record(&mut Engine::new(Timing::HARDWARE), &mut channels, 1000), alone);
    assert!(alone.iter().enumerate().all(|(n, sound)| sound.is_empty() == (n % 5 == 4)));
}

#[test]
fn off_and_on_at_one_instant_retriggers_only_with_the_hardware_s_timing() {
    for timing in [Timing::HARDWARE, Timing::IDEAL] {
        let (mut engine, mut channels) = (Engine::new(timing), [keyed(&sine(20), 440.0, 0)]);
        engine.advance(&mut channels, 3000, &mut Workspace::new());
        channels[0].set_keys(0);
        channels[0].set_keys(Channel::ALL_KEYS);
        let is_loud_again = peak(&record(&mut engine, &mut channels, 200)[0]) > 0.9 * CARRIER_PEAK;
        assert_eq!(is_loud_again, timing == Timing::HARDWARE);
    }
}

#[test]
fn a_released_note_falls_silent_and_is_left_out() {
    let (mut engine, mut channels) = (Engine::new(Timing::HARDWARE), [keyed(&sine(0), 440.0, 0)]);
    assert!(!channels[0].is_silent());
    engine.skim(&mut channels, 1_000_000);
    assert!(!channels[0].is_silent());
    channels[0].set_keys(0);
    // The fastest release takes 8 steps on every third sample, and 832 steps are silence.
    engine.skim(&mut channels, 3 * (832 / 8 - 1));
    assert!(!channels[0].is_silent());
    engine.skim(&mut channels, 3);
    assert!(channels[0].is_silent() && record(&mut engine, &mut channels, 100)[0].is_empty());
}

#[test]
fn each_ym3812_drum_has_a_voice_of_its_own() {
    for (key, voice) in [(0x10, 9), (0x08, 10), (0x04, 11), (0x02, 12), (0x01, 13)] {
        let mut chip = Opl2::new(Timing::HARDWARE);
        (0x70..0x76).for_each(|register| chip.write(register, 0xf0));
        (0xb6..0xb9).for_each(|register| chip.write(register, 0x11));
        chip.write(0xbd, 0x20 | key);
        let mut heard = Vec::new();
        chip.render(MAX_FRAMES, &mut Workspace::new(), |voice, samples| {
            heard.push((voice, peak(samples) > CARRIER_PEAK))
        });
        assert_eq!(heard, [(voice, true)]);
        assert!(
            (0..14).all(|other| other == voice || (6..9).contains(&other) || chip.is_silent(other))
                && !chip.is_silent(voice)
        );
    }
}

#[test]
fn the_vector_operator_equals_the_portable_one_for_every_position_and_attenuation() {
    let workspace = Workspace::new();
    let block = Block {
        frames: MAX_FRAMES,
        clock: Clock::EVERY_SAMPLE,
        modulation: &workspace.modulation,
        tables: workspace.tables,
    };
    let input = from_fn(|n| (31 * n as i16) - 8000);
    for waveform in Waveform::ALL {
        for (half, attenuation) in (0..2).flat_map(|half| (0..1024).map(move |attenuation| (half, attenuation))) {
            let mut course = Course::ZERO;
            course.positions.0 =
                from_fn(|n| ((512 * half + n) as u16).wrapping_add_signed(-(input[n % MAX_FRAMES] >> 1)));
            course.attenuations.0.fill(4 * attenuation);
            let (mut chosen, mut portable) = (SILENCE, SILENCE);
            operate(&block, &mut course.clone(), waveform, [&SILENCE, &input], &mut chosen);
            operate_portably(&block, &mut course, waveform, [&SILENCE, &input], &mut portable);
            assert_eq!(chosen, portable, "{waveform:?} at {attenuation}");
        }
    }
}

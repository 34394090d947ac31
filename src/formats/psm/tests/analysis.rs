//! Guesses about songs whose truth is known, because they were built here.

use std::f64::consts::TAU;

use super::files::{Chunked, NOTE, Rows, Sample};
use super::{load, sample_data};
use crate::input::{File, Guesses};
use crate::song::{Song, Sources};

/// Ticks per beat and beats per bar of a pattern with a note every `beat_rows` and a loud one every `bar_rows`.
fn beat(speeds: &[u8], tempo: u8, [beat_rows, bar_rows, rows]: [usize; 3]) -> (u32, u8) {
    let row = |row: usize| {
        let volume = if row.is_multiple_of(bar_rows) { 127 } else { 60 };
        let note = if row.is_multiple_of(beat_rows) { &[0xE0, 0, 0x40, 0, volume][..] } else { &[] };
        [note, &[0x10, 1, 0x3D, speeds[row % speeds.len()]]].concat()
    };
    let file = Chunked::of((0..rows).map(row).collect()).playing(&[&[0x08, tempo], &b"\x01P0  \x01P0  "[..]].concat());
    let sources = Sources { guesses: Guesses::OF_VERSION_1, ..Sources::alone(File::new("song.psm", file.bytes())) };
    let subsong = &Song::load(sources, Vec::new()).unwrap().subsongs()[0];
    (subsong.ticks_per_beat, subsong.metre.0)
}

#[test]
fn in_a_project_of_the_first_release_the_beat_follows_speed_swing_and_accents() {
    assert_eq!(beat(&[6], 125, [4, 16, 64]), (24, 4));
    assert_eq!(beat(&[6], 174, [4, 16, 64]), (24, 4));
    assert_eq!(beat(&[3], 110, [8, 32, 64]), (24, 4));
    assert_eq!(beat(&[7], 125, [4, 16, 64]), (28, 4));
    assert_eq!(beat(&[5, 5, 3, 3], 128, [8, 32, 64]), (32, 4));
    assert_eq!(beat(&[7, 4], 125, [4, 16, 64]), (22, 4));
    assert_eq!(beat(&[6], 125, [4, 12, 48]), (24, 3));
    assert_eq!(beat(&[6], 125, [4, 16, 48]), (24, 4));
    assert_eq!(beat(&[5], 125, [6, 24, 48]), (30, 4));
}

#[test]
fn a_tone_is_tuned_to_its_fundamental_even_when_that_is_weak() {
    for hz in [55.0, 130.0, 440.0, 1046.5] {
        let partial = |n: usize, number: f64| (TAU * number * hz * n as f64 / 8448.0).sin();
        let data = (0..3000).map(|n| (30.0 * partial(n, 1.0) + 50.0 * partial(n, 2.0) + 30.0 * partial(n, 3.0)) as i8);
        let samples = vec![Sample { name: "Kickin' lead", data: data.collect(), loops: false }];
        let song = load(&Chunked { samples, ..Chunked::of(vec![NOTE.to_vec()]) }.bytes());
        let error = f64::from(sample_data(&song, 0).root_pitch) - (69.0 + 12.0 * (hz / 440.0).log2());
        assert!(error.abs() < 0.02, "{hz} Hz is {error} semitones out");
    }
}

#[test]
fn the_demo_has_its_drums_and_its_pitches() {
    let song = load(include_bytes!("../../../../demos/copper-comet.psm"));
    let drums = [("Kick", 36), ("Snare", 38), ("Closed hi-hat", 42), ("Open hi-hat", 46), ("Crash cymbal", 49)];
    for (instrument, number) in song.metadata().instruments.iter().zip(0..) {
        let key = drums.iter().find(|(name, _)| *name == instrument.name).map(|&(_, key)| key);
        assert_eq!((instrument.is_drum, instrument.drum_key), (key.is_some(), key), "{}", instrument.name);
        assert!((sample_data(&song, number).root_pitch - 60.0).abs() < 0.05, "{}", instrument.name);
    }
}

#[test]
fn unnamed_noise_is_a_drum_unless_it_plays_a_tune() {
    let hiss = (0..1500u32).map(|n| (n.wrapping_pow(3).wrapping_mul(2_654_435_761) >> 24) as i8).collect();
    let samples = vec![Sample { name: "", data: hiss, loops: false }];
    let is_drum = |pitches: u8| {
        let pattern: Rows = (0..16).map(|row| vec![0xC0, 0, 0x50 + row % pitches, 0]).collect();
        load(&Chunked { samples: samples.clone(), ..Chunked::of(pattern) }.bytes()).metadata().instruments[0].is_drum
    };
    assert!(is_drum(1) && !is_drum(8));
}

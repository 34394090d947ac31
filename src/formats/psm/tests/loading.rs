//! Layouts, sample data, and bad files.

use super::files::{Chunked, NOTE, Psm16, SQUARE, rows};
use super::{first_seconds, load, render, sample_data};
use crate::input::Fault;
use crate::song::{LoadOptions, Song};

fn fault(bytes: &[u8]) -> Fault {
    Song::from_bytes("test.psm", bytes, &LoadOptions::default()).err().expect("the file loaded").fault
}

/// The same music in each layout.
fn each_layout() -> [Vec<u8>; 3] {
    [
        Chunked::of(rows(&[&[0xF0, 0, 0x47, 0, 80, 0x15, 0x46], &[0x10, 0, 0x0C, 8], &[0x90, 0, 0x40, 0x0F, 16]]))
            .bytes(),
        Chunked::sinaria(rows(&[&[0xF0, 0, 32, 0, 80, 0x15, 0x46], &[0x10, 0, 0x0C, 2], &[0x90, 0, 25, 0x0F, 4]]))
            .bytes(),
        Psm16::of(rows(&[&[0xE0, 32, 1, 40, 20, 0x46], &[0x20, 11, 2], &[0xA0, 25, 0, 14, 4]])).bytes(),
    ]
}

fn left_side(bytes: &[u8]) -> Vec<f32> {
    let [left, _] = render(&load(bytes), first_seconds(0.3));
    left
}

#[test]
fn all_layouts_give_the_same_samples_and_sound() {
    let files = each_layout();
    for file in &files {
        let data = sample_data(&load(file), 0);
        assert_eq!(data.frames, SQUARE.map(|value| i16::from(value) << 8));
        assert_eq!((data.rate, data.looped), (8448, Some(0..8)));
        assert!(left_side(file) == left_side(&files[0]));
    }
    assert!(left_side(&files[0]).iter().any(|&sample| sample > 0.05));
}

#[test]
fn text_is_code_page_437_without_control_characters() {
    assert_eq!(load(&each_layout()[0]).title(), "Café");
    let mut file = Chunked::of(rows(&[NOTE]));
    file.samples[0].name = "Organ\0mpet";
    assert_eq!(load(&file.bytes()).metadata().instruments[0].name, "Organ");
}

#[test]
fn psm16_samples_come_in_several_encodings() {
    let decoded = |sample_flags, bytes: &[u8]| {
        let file = Psm16 { sample_flags, sample_bytes: bytes.to_vec(), ..Psm16::of(rows(&[&[0x80, 25, 1]])) };
        sample_data(&load(&file.bytes()), 0)
    };
    assert_eq!(decoded(0x10, &[1, 0xFF]).frames, [256, -256]);
    assert_eq!(decoded(0x18, &[0x80, 0]).frames, [0, -32768]);
    assert_eq!(decoded(0x04, &[1, 1, 0xFF, 0xFF]).frames, [257, 256]);
    let ping_pong = decoded(0xA4, &[0; 8]);
    assert_eq!((ping_pong.looped, ping_pong.ping_pong), (Some(0..4), true));
}

#[test]
fn psm16_tuning_is_semitones_and_signed_sixteenths() {
    for (tuning, semitones) in [(0x70, 0.0), (0x80, 1.0), (0x74, 0.25), (0x68, -1.5)] {
        let rate = sample_data(&load(&Psm16 { tuning, ..Psm16::of(rows(&[&[]])) }.bytes()), 0).rate;
        assert_eq!(f64::from(rate), (8448.0 * f64::exp2(semitones / 12.0)).round());
    }
}

#[test]
fn padding_changes_nothing() {
    for file in each_layout() {
        for padding in [&[0; 300][..], &[0x1A; 77], &file] {
            assert!(left_side(&[&file, padding].concat()) == left_side(&file));
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_reported_as_cut_short() {
    for file in each_layout() {
        for length in 4..file.len() {
            let fault = fault(&file[..length]);
            assert!(matches!(&fault, Fault::Damaged { found, .. } if found.contains("cut short")), "{length}: {fault}");
        }
    }
}

#[test]
fn damage_is_named() {
    let playing = |steps| fault(&Chunked::of(rows(&[NOTE])).playing(steps).bytes()).to_string();
    assert!(playing(b"\x01P7  ").contains("pattern 7, which is not in the file"));
    assert!(playing(b"\x63").contains("unknown command 0x63"));
    assert!(
        fault(&Chunked { playlists: Vec::new(), ..Chunked::of(rows(&[])) }.bytes()).to_string().contains("no SONG")
    );
}

#[test]
fn other_files_called_psm_are_not_claimed() {
    let spectrum = [&[8, 0, 20, 0, 30, 0, 40, 0][..], b"psm1\0", &[0; 99]].concat();
    for bytes in [&spectrum[..], b"PSM is the name of several formats", b""] {
        assert!(matches!(super::super::load::read(bytes), Ok(None)));
    }
}

#[test]
fn endless_and_crowded_songs_are_refused() {
    let endless = rows(&[&[0x10, 0, 0x35, 1], &[0x10, 0, 0x35, 1]]);
    for pattern in [endless, vec![NOTE.repeat(129)]] {
        assert!(matches!(fault(&Chunked::of(pattern).bytes()), Fault::OverLimit(_)));
    }
}

#[test]
fn corrupted_files_are_refused_or_play() {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let noise: Vec<Vec<u8>> =
        (0..64).map(|_| vec![0xF0, 0, 0x40, 0, 99, random(0x4A) as u8, random(4) as u8]).collect();
    let (mut played, mut refused) = (0, 0);
    for file in each_layout().into_iter().chain([Chunked::of(noise).bytes()]) {
        for _ in 0..400 {
            let mut bytes = file.clone();
            for _ in 0..=random(6) {
                bytes[random(file.len())] = [0, 0xFF, random(256) as u8, random(0x50) as u8][random(4)];
            }
            let Ok(song) = Song::from_bytes("test.psm", &bytes, &LoadOptions::default()) else {
                refused += 1;
                continue;
            };
            assert!(render(&song, first_seconds(2.0))[0].iter().all(|sample| sample.is_finite()));
            played += 1;
        }
    }
    assert!(played > 300 && refused > 300, "{played} played, {refused} refused");
}

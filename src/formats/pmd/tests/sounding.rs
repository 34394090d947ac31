//! The pitch at which FM voices sound, and those that are drums. A project of the first release knows of neither.

use super::*;
use crate::engine::{Controls, Keyboard};
use crate::input::Guesses;
use crate::playback::Source;
use crate::state::SavedSong;

/// Sixteen notes of `note`, with a lone carrier of this multiple and rate of decay.
fn song(multiple: u8, decay: u8, note: u8, guesses: Guesses) -> Song {
    let mut voice = SINE;
    (voice[3], voice[15], voice[23]) = (multiple, decay, 0xff);
    let bank = File::new("voice.ff", [&voice[..], &[0; 7]].concat());
    let part = [&[0xff, 0][..], &[note, 24].repeat(16)].concat();
    let sources =
        Sources { supplied: vec![bank], guesses, ..Sources::alone(File::new("song.m", module(0, &[('A', &part)]))) };
    let saved = SavedSong { sources: Song::load(sources, Vec::new()).unwrap().sources().clone(), path: None }.to_json();
    Song::load(SavedSong::from_json(&saved).unwrap().sources, Vec::new()).unwrap()
}

/// MML's `o4 a`.
const A440: u8 = 0x39;

fn live_hz(song: &Song, key: u8) -> f64 {
    let (mut keyboard, mut left, mut right) = (Keyboard::new(song, 48_000), vec![0.0; 16_384], vec![0.0; 16_384]);
    keyboard.note_on(0, key, 1.0);
    keyboard.add_to([&mut left, &mut right]);
    left.array_windows().filter(|[a, b]| *a < 0.0 && *b >= 0.0).count() as f64 * 48_000.0 / 16_384.0
}

#[test]
fn notes_and_live_play_go_by_the_sound() {
    let written = song(1, 0, A440, Guesses::default()).timelines()[0].notes[0].pitch;
    for (multiple, semitones, ratio) in [(0, -12.0, 0.5), (2, 12.0, 2.0), (3, 19.02, 3.0), (4, 24.0, 4.0)] {
        let (new, old) = (song(multiple, 0, A440, Guesses::default()), song(multiple, 0, A440, Guesses::OF_VERSION_1));
        let pitches = [&new, &old].map(|song| song.timelines()[0].notes[0].pitch - written);
        assert!((pitches[0] - semitones).abs() < 0.01 && pitches[1] == 0.0, "{multiple}: {pitches:?}");
        assert!(
            (live_hz(&new, 69) - 440.0).abs() < 5.0 && (live_hz(&old, 69) - 440.0 * ratio).abs() < 5.0,
            "{multiple}"
        );
    }
}

#[test]
fn a_low_thud_on_one_key_is_a_drum_that_transpose_leaves() {
    let shift = |song: Song| {
        Controls { transpose: 5, ..Controls::default() }
            .transposition(&song)
            .steps(Source { channel: 0, instrument: 0 })
            .0
    };
    let (low, fast) = (0x10, 20);
    assert_eq!(shift(song(1, fast, low, Guesses::default())), 0);
    let others = [
        song(1, fast, low, Guesses::OF_VERSION_1),
        song(1, 0, low, Guesses::default()),
        song(1, fast, A440, Guesses::default()),
    ];
    assert_eq!(others.map(shift), [5; 3]);
}

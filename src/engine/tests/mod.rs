//! What the public API does not show: cues, live play and the budget of a seek. The promises are in `tests/promises`.

mod seeking;

use std::path::Path;

use super::*;
use crate::playback::{ChannelEvent, Control, Event};
use crate::song::{LoadOptions, Song};
use crate::sound::spectrum::Spectrum;

const RATE: u32 = 48_000;
const ENDINGS: [&str; 11] =
    [".psm", ".mod", ".s3m", "-adlib.s3m", ".xm", ".it", ".m", "-ibm.m", "-x68.m", ".son", ".wyz"];

fn songs(kind: &str) -> impl Iterator<Item = (String, Song)> {
    ENDINGS.into_iter().map(move |ending| {
        let name = format!("{kind}{ending}");
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(&name);
        (name, Song::open(path, &LoadOptions::default()).unwrap())
    })
}

/// The cues of `frames`, played at 133.37 BPM in blocks of 100.
fn cues(player: &mut Player, frames: std::ops::Range<usize>) -> Vec<(usize, Cue)> {
    let mut cues = Vec::new();
    for frame in frames.step_by(100) {
        let beat = Some(frame as f64 / f64::from(RATE) * 133.37 / 60.0);
        let transport = Transport { playing: true, bpm: Some(133.37), beat, seconds: None };
        player.play(&transport, &Controls::default(), 100, |block| {
            cues.extend(block.cues().iter().map(|&(offset, cue)| (frame + offset, cue)));
        });
    }
    cues
}

fn note_starts(cues: &[(usize, Cue)]) -> Vec<usize> {
    let is_start =
        |cue| matches!(cue, Cue::Event(Event::Channel(_, ChannelEvent::NoteOn { .. } | ChannelEvent::KeyOn { .. })));
    cues.iter().filter(|(_, cue)| is_start(*cue)).map(|(frame, _)| *frame).collect()
}

#[test]
fn cues_fall_on_the_frame_of_their_beat() {
    for (name, song) in songs("click") {
        let beats: Vec<usize> =
            (0..23).map(|beat| (f64::from(beat) * 60.0 / 133.37 * 48_000.0).round() as usize).collect();
        assert_eq!(note_starts(&cues(&mut Player::new(&song, RATE), 0..480_000)), beats, "{name}");
    }
}

#[test]
fn a_jump_interrupts_and_then_chases_the_held_note() {
    for (name, song) in songs("tone") {
        let mut player = Player::new(&song, RATE);
        cues(&mut player, 0..1000);
        player.seeking_allowance = 1e6;
        let after = cues(&mut player, 30_000..30_500);
        assert_eq!((after[0], note_starts(&after)), ((30_000, Cue::Interrupt), vec![30_000]), "{name}");
    }
}

fn listen(keyboard: &mut Keyboard, frames: usize) -> Vec<f32> {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    keyboard.add_to([&mut left, &mut right]);
    left
}

#[test]
fn a_live_note_is_in_tune_bends_sustains_and_ends() {
    for (name, song) in songs("tone") {
        let cents =
            |samples: &[f32], hz: f64| 1200.0 * (Spectrum::new(samples, RATE.into()).strongest_hz() / hz).log2().abs();
        let mut keyboard = Keyboard::new(&song, RATE);
        keyboard.note_on(song.timelines()[0].notes[0].instrument, 69, 1.0);
        assert!(cents(&listen(&mut keyboard, 24_000), 440.0) < 6.0, "{name}");
        keyboard.control(Keyboard::OWN_CHANNEL, Control::Controller { number: 64, value: 127 });
        keyboard.note_off(69);
        for (number, value) in [(101, 0), (100, 0), (6, 12)] {
            keyboard.control(Keyboard::OWN_CHANNEL, Control::Controller { number, value });
        }
        keyboard.control(Keyboard::OWN_CHANNEL, Control::Bend(0));
        assert!(cents(&listen(&mut keyboard, 48_000)[24_000..], 220.0) < 6.0, "{name}");
        keyboard.control(Keyboard::OWN_CHANNEL, Control::Controller { number: 64, value: 0 });
        listen(&mut keyboard, 5 * 48_000);
        assert!(!keyboard.is_sounding(), "{name}");
    }
}

#[test]
fn a_live_note_has_no_latency() {
    for (name, song) in songs("click") {
        let mut keyboard = Keyboard::new(&song, RATE);
        let note = song.timelines()[0].notes[0];
        keyboard.note_on(note.instrument, note.pitch.round() as u8, 1.0);
        let samples = listen(&mut keyboard, 2000);
        let peak = samples.iter().fold(0.0f32, |peak, sample| peak.max(sample.abs()));
        let onset = samples.iter().position(|sample| sample.abs() > 0.1 * peak);
        assert!(onset.is_some_and(|onset| onset < 8), "{name}: {onset:?}");
    }
}

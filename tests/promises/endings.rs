//! Loops, fades and ringing out.

use chipdeck::Controls;

use crate::rig::*;

#[test]
fn a_looping_song_ends_with_its_last_pass_and_names_its_loop() {
    for (name, song) in test_songs("held") {
        let about = song.subsongs().remove(0);
        let frames = |ticks: u64| (ticks as f64 / f64::from(about.ticks_per_beat) * 24_000.0).round() as u64;
        if about.loop_ticks == 0 {
            continue;
        }
        let three = plan(&song, |options| (options.bpm, options.controls.loops) = (Some(120.0), Some(3)));
        let end = frames(about.ticks + 2 * about.loop_ticks);
        assert_eq!(three.frames(), end, "{name}");
        assert_eq!(three.loop_frames(), Some(frames(about.ticks + about.loop_ticks)..end), "{name}");
        assert_eq!(plan(&song, |_| {}).frames(), (about.seconds * f64::from(RATE)).round() as u64, "{name}");
    }
}

#[test]
fn a_fade_follows_the_last_pass_alike_offline_and_live() {
    for (name, song) in test_songs("held").into_iter().filter(|(_, song)| song.subsongs()[0].loop_ticks > 0) {
        let fading = controls(|controls| (controls.loops, controls.fade_seconds) = (Some(1), 2.0));
        let offline = render(&song, |options| (options.bpm, options.controls) = (Some(240.0), fading)).mix;
        let pass = offline.len() - 96_000;
        let endless = bounce(&song, 240.0, Controls::default(), offline.len() as f64 / f64::from(RATE)).mix;
        assert_identical(&offline[..pass], &endless[..pass], &name);
        let level = |at: usize| rms(&offline[pass + at..][..2000]) / rms(&endless[pass + at..][..2000]);
        assert!(level(0) > 0.99 && (level(47_000) - 0.5).abs() < 0.02 && level(94_000) < 0.01, "{name}");

        let live = Host::new(&song, RATE, 240.0, fading).play(offline.len() + 10_000).mix;
        assert_identical(&live[..offline.len()], &offline, &name);
        assert_eq!(peak(&live[offline.len() + DECLICK..]), 0.0, "{name}");
    }
}

#[test]
fn a_song_that_ends_rings_out_unless_the_tail_is_given() {
    let ending: Vec<_> =
        test_songs("held").into_iter().filter(|(_, song)| song.subsongs()[0].loop_ticks == 0).collect();
    assert!(!ending.is_empty());
    for (name, song) in ending {
        let length = (song.subsongs()[0].seconds * f64::from(RATE)).round() as u64;
        assert_eq!(plan(&song, |options| options.tail = Some(0.0)).frames(), length, "{name}");
        let long = render(&song, |options| options.tail = Some(12.0)).mix;
        assert_eq!(long.len() as u64, length + 12 * 48_000, "{name}");
        let natural = plan(&song, |_| {}).frames() as usize;
        assert!(peak(&long[natural..]) < 1e-4 && peak(&long[natural - 480..]) > 1e-5, "{name} is cut at {natural}");
    }
}

//! The same audio every time.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;

use chipdeck::Controls;

use crate::rig::*;

#[test]
fn any_block_sizes_give_the_offline_samples() {
    for (name, song) in musical_songs() {
        for (controls, rate) in modes().into_iter().chain([Controls::default()]).zip([48_000, 44_100, 192_000]) {
            let offline =
                render(&song, |o| (o.rate, o.bpm, o.controls, o.length) = (rate, Some(133.37), controls, Some(2.0)));
            assert!(peak(&offline.mix) > 0.01, "{name} is silent");
            for sizes in [&[64][..], &[1, 0, 4099, 7, 513, 100]] {
                let live = Host::new(&song, rate, 133.37, controls).play_with(offline.mix.len(), sizes, |_| {});
                let what = format!("{name} at {rate} Hz in blocks of {sizes:?}");
                assert_identical(&live.mix, &offline.mix, &what);
                live.stems
                    .iter()
                    .zip(&offline.stems)
                    .for_each(|(live, offline)| assert_identical(live, offline, &what));
            }
        }
    }
}

#[test]
fn jitter_changes_nothing() {
    for (name, song) in test_songs("held") {
        let steady = bounce(&song, 133.37, Controls::default(), 6.0).mix;
        let mut count = 0.0f64;
        let shaken = Host::new(&song, RATE, 133.37, Controls::default()).play_with(steady.len(), &[128], |transport| {
            transport.beat = transport.beat.map(|beat| beat + 0.0005 * (count * count).sin());
            count += 1.0;
        });
        assert_identical(&shaken.mix, &steady, &name);
        let truncated =
            Host::new(&song, RATE, 133.37, Controls::default()).play_with(steady.len(), &[512], |transport| {
                transport.beat = transport.beat.map(|beat| (beat * 1920.0).floor() / 1920.0);
            });
        assert_identical(&truncated.mix, &steady, &name);
    }
}

/// Ardour rolls in from before the project's start, and rounds its beats but not its samples.
#[test]
fn a_start_on_a_rounded_beat_is_still_on_the_sample() {
    for (name, song) in test_songs("click") {
        let mut host = Host::new(&song, RATE, 150.0, Controls::default());
        host.frame = -768;
        let rounded = host.play_with(768 + 48_000, &[1024], |transport| {
            transport.beat = transport.beat.map(|beat| (beat * 1920.0).round() / 1920.0);
        });
        assert_identical(&rounded.mix[768..], &bounce(&song, 150.0, Controls::default(), 1.0).mix, &name);
    }
}

/// The instruction set is chosen once per process, so the test runs itself again under each cap.
#[test]
fn every_instruction_set_gives_the_same_samples() {
    let mut hasher = DefaultHasher::new();
    for (_, song) in musical_songs() {
        for rate in [44_100, 48_000] {
            let mix =
                render(&song, |options| (options.rate, options.start, options.length) = (rate, 9.0, Some(3.0))).mix;
            mix.as_flattened().iter().for_each(|sample| sample.to_bits().hash(&mut hasher));
        }
    }
    let digest = format!("digest {:016x}", hasher.finish());
    if std::env::var_os("CHIPDECK_SIMD").is_some() {
        return println!("{digest}");
    }
    for cap in ["portable", "avx2"] {
        let arguments = ["sameness::every_instruction_set", "--nocapture"];
        let run =
            Command::new(std::env::current_exe().unwrap()).args(arguments).env("CHIPDECK_SIMD", cap).output().unwrap();
        let printed = String::from_utf8_lossy(&run.stdout);
        assert!(printed.contains(&digest), "{cap} does not give {digest}: {printed}");
    }
}

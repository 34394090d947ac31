//! Locate equals playing through.

use chipdeck::export::{AudioOptions, Destination, ExportError, audio};
use chipdeck::{Controls, SyncMode, Transport};

use crate::fourier::power_spectrum;
use crate::rig::*;

const TARGETS: [usize; 7] = [700_001, 90_000, 1_234_567, 17, 480_000, 3000, 1_000_000];
const PIECE: usize = 6000;

#[test]
fn with_checkpoints_a_jump_is_bit_identical_after_the_declick() {
    let original = controls(|controls| controls.sync = SyncMode::Original);
    for (name, song) in musical_songs() {
        for controls in modes().into_iter().chain([original]) {
            let bpm = (controls.sync == SyncMode::Grid).then_some(141.5);
            let through = render(&song, |o| (o.bpm, o.controls, o.length) = (bpm, controls, Some(26.0))).mix;
            let mut host = Host::new(&song, RATE, 141.5, controls);
            host.build_checkpoints();
            for target in TARGETS {
                host.frame = target as i64;
                let what =
                    format!("{name} from frame {target}, {:?}, transposed by {}", controls.sync, controls.transpose);
                assert_identical(&host.play(PIECE).mix[DECLICK..], &through[target + DECLICK..target + PIECE], &what);
            }
        }
    }
}

#[test]
fn checkpoints_reach_15_minutes_and_offline_starts_are_exact() {
    for (name, song) in test_songs("held") {
        let from = |start: f64, length: f64| {
            render(&song, |o| (o.bpm, o.start, o.length) = (Some(99.9), start, Some(length))).mix
        };
        let through = from(890.0, 10.0);
        assert_identical(&from(899.0, 1.0), &through[9 * 48_000..], &name);
        let mut host = Host::new(&song, RATE, 99.9, Controls::default());
        host.build_checkpoints();
        host.frame = 899 * 48_000;
        assert_identical(&host.play(48_000).mix[DECLICK..], &through[9 * 48_000 + DECLICK..], &name);
    }
}

/// Amplitude in half-octave bands, summed over the stems so that their phases against each other do not count.
fn bands(take: &Take) -> Vec<f64> {
    let mut power = vec![0.0; 16];
    for stem in &take.stems {
        let window = |n: usize| (std::f64::consts::PI * n as f64 / stem.len() as f64).sin().powi(2);
        let samples: Vec<f64> = stem.iter().enumerate().map(|(n, frame)| f64::from(frame[0]) * window(n)).collect();
        for (bin, value) in power_spectrum(&samples).iter().enumerate().skip(1) {
            let hz = bin as f64 * f64::from(RATE) / stem.len() as f64;
            power[((2.0 * (hz / 60.0).log2()) as usize).min(15)] += value;
        }
    }
    power.into_iter().map(f64::sqrt).collect()
}

#[test]
fn without_checkpoints_the_first_block_has_the_right_notes_even_after_an_hour() {
    let usual = [(83.0, 7.3), (171.0, 21.9), (120.0, 200.2), (120.0, 4000.7)];
    // Its parts have loops of 32 and 5 beats, so no pass is like the first.
    let polymetric = (extreme_song("poly.m"), [(120.0, 60.2), (120.0, 60.7), (97.0, 131.3), (150.0, 400.1)]);
    for ((name, song), places) in musical_songs().into_iter().map(|song| (song, usual)).chain([polymetric]) {
        for (bpm, start) in places {
            let exact = render(&song, |o| (o.bpm, o.start, o.length) = (Some(bpm), start, Some(0.125)));
            let mut host = Host::new(&song, RATE, bpm, Controls::default());
            host.frame = (start * f64::from(RATE)).round() as i64;
            let (got, wanted) = (bands(&host.play_with(exact.mix.len(), &[512], |_| {})), bands(&exact));
            let error: f64 = got.iter().zip(&wanted).map(|(got, wanted)| (got - wanted).powi(2)).sum();
            let total: f64 = wanted.iter().map(|wanted| wanted * wanted).sum();
            assert!(error <= 0.01 * total, "{name} at {start} s, {bpm} BPM: {:.1} dB", 10.0 * (error / total).log10());
        }
    }
}

#[test]
fn jumps_stops_and_song_swaps_make_no_click() {
    let songs = test_songs("tone");
    for (index, (name, song)) in songs.iter().enumerate() {
        let other = &songs[(index + 1) % songs.len()].1;
        let natural = [song, other].map(|song| steepest(&bounce(song, 120.0, Controls::default(), 1.0).mix));
        let mut host = Host::new(song, RATE, 120.0, Controls::default());
        let mut heard = host.play(10_000).mix;
        for target in (20_000..20_110).step_by(10) {
            host.frame = target;
            heard.extend(host.play(500).mix);
        }
        let mut swapped = Host { frame: host.frame, ..Host::new(other, RATE, 120.0, Controls::default()) };
        swapped.player.continue_from(&host.player);
        heard.extend(swapped.play(511).mix);
        let stopped = swapped.play_with(1000, &[64], |transport: &mut Transport| transport.playing = false).mix;
        assert_eq!(peak(&stopped[DECLICK..]), 0.0, "{name}");
        heard.extend(stopped);
        assert!(steepest(&heard) <= natural[0].max(natural[1]) + 0.04 * peak(&heard), "{name}: {}", steepest(&heard));
    }
}

#[test]
fn offline_a_jump_is_the_same_with_and_without_checkpoints() {
    for (name, song) in demos() {
        let exact = render(&song, |o| (o.bpm, o.start, o.length) = (Some(141.5), 20.0, Some(0.125))).mix;
        let [cold, warm] = [false, true].map(|has_checkpoints| {
            let mut host = Host::new(&song, RATE, 141.5, Controls::default());
            if has_checkpoints {
                host.build_checkpoints();
            }
            host.player.set_offline(true);
            host.frame = 20 * i64::from(RATE);
            host.play_with(exact.len(), &[16], |_| {}).mix
        });
        assert_identical(&cold, &warm, &name);
        assert_identical(&cold[DECLICK..], &exact[DECLICK..], &name);
    }
}

#[test]
fn an_export_can_be_cancelled_while_it_winds_to_a_late_start() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), AudioOptions::default());
    // So short that there is only one report once the output has begun.
    (options.render.start, options.render.length) = (1000.0, Some(0.1));
    let mut reports = 0;
    let mut progress = |_| {
        reports += 1;
        reports < 2
    };
    let result = audio(&test_song("held.m"), &options, &Destination::new(folder.path().join("out.wav")), &mut progress);
    assert!(matches!(result, Err(ExportError::Cancelled)) && folder.path().read_dir().unwrap().count() == 0);
}

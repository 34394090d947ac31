//! Stems null, and the mixer acts on output alone.

use chipdeck::Controls;

use crate::rig::*;

#[test]
fn stems_add_up_to_the_mix() {
    for (name, song) in musical_songs() {
        for controls in modes() {
            let take = bounce(&song, 140.0, controls, 12.0);
            assert!(take.stems.iter().filter(|stem| peak(stem) > 0.001).count() >= 2, "{name}");
            let residue = |frame: usize, side: usize| {
                take.stems.iter().map(|stem| f64::from(stem[frame][side])).sum::<f64>()
                    - f64::from(take.mix[frame][side])
            };
            let worst = (0..take.mix.len())
                .map(|frame| residue(frame, 0).abs().max(residue(frame, 1).abs()))
                .fold(0.0, f64::max);
            assert!(worst < 1e-6, "{name}: {worst}");
        }
    }
}

#[test]
fn stems_by_instrument_hold_the_same_music() {
    for (name, song) in musical_songs() {
        let by_channel = bounce(&song, 140.0, Controls::default(), 12.0).mix;
        let by_instrument = bounce(&song, 140.0, controls(|c| c.stems_by = chipdeck::StemsBy::Instrument), 12.0).mix;
        let difference: Audio = by_channel.iter().zip(by_instrument).map(|(a, b)| [a[0] - b[0], a[1] - b[1]]).collect();
        assert!(peak(&difference) < 1e-6, "{name}: {}", peak(&difference));
    }
}

#[test]
fn mute_and_solo_leave_the_other_stems_and_the_sequence_alone() {
    for (name, song) in musical_songs() {
        let all = bounce(&song, 140.0, Controls::default(), 4.0);
        let first = all.stems.iter().position(|stem| peak(stem) > 0.0).unwrap();
        let solo = bounce(&song, 140.0, controls(|controls| controls.stems[first].solo = true), 4.0);
        assert_identical(&solo.mix, &all.stems[first], &name);

        let mut host = Host::new(&song, RATE, 140.0, controls(|controls| controls.stems[first].mute = true));
        let muted = host.play(96_000);
        assert_eq!(muted.stems.get(first).map_or(0.0, |stem| peak(stem)), 0.0, "{name}");
        host.controls = Controls::default();
        assert_identical(&host.play(96_000).mix[480..], &all.mix[96_480..], &name);
    }
}

#[test]
fn gain_pan_and_width_do_what_they_say() {
    for (name, song) in musical_songs() {
        let plain = bounce(&song, 140.0, Controls::default(), 3.0);
        let half = bounce(&song, 140.0, controls(|controls| controls.gain = 0.5), 3.0).mix;
        assert_identical(
            &half,
            &plain.mix.iter().map(|frame| frame.map(|sample| sample / 2.0)).collect::<Audio>(),
            &name,
        );

        let left = bounce(&song, 140.0, controls(|c| c.stems.iter_mut().for_each(|stem| stem.pan = -1.0)), 3.0);
        assert!(left.mix.iter().all(|frame| frame[1] == 0.0), "{name}");
        let mono = bounce(&song, 140.0, controls(|controls| controls.width = 0.0), 3.0);
        assert!(mono.mix.iter().all(|frame| frame[0] == frame[1]), "{name}");
        // Surround channels would cancel in a plain sum of the sides.
        for (index, stem) in plain.stems.iter().enumerate().filter(|(_, stem)| rms(stem) > 1e-4) {
            let ratios = [&left, &mono].map(|take| rms(&take.stems[index]) / rms(stem));
            assert!(ratios.iter().all(|ratio| (0.7..1.1).contains(ratio)), "{name}, stem {index}: {ratios:?}");
        }
    }
}

#[test]
fn sudden_changes_are_smoothed() {
    let changes: [fn(&mut Controls); 4] =
        [|c| c.stems[0].mute = true, |c| c.stems[0].mute = false, |c| c.stems[0].pan = 1.0, |c| c.gain = 0.1];
    for (name, song) in test_songs("tone").into_iter().filter(|(_, song)| song.format_name() != "wyz") {
        let mut host = Host::new(&song, RATE, 120.0, Controls::default());
        let mut heard = host.play(10_000).mix;
        let natural = steepest(&heard);
        for change in changes {
            change(&mut host.controls);
            heard.extend(host.play(1013).mix);
        }
        assert!(steepest(&heard) <= 1.5 * natural + 0.01 * peak(&heard), "{name}");
    }
}

#[test]
fn transposing_changes_the_pitch_unless_the_stem_is_exempt() {
    for (name, song) in test_songs("tone") {
        let hz = |controls: Controls| {
            let mix = &bounce(&song, 120.0, controls, 1.0).mix[12_000..];
            let rising: Vec<usize> = (1..mix.len()).filter(|&n| mix[n - 1][0] < 0.0 && mix[n][0] >= 0.0).collect();
            (rising.len() - 1) as f64 * f64::from(RATE) / (rising[rising.len() - 1] - rising[0]) as f64
        };
        let plain = hz(Controls::default());
        let fifth = hz(controls(|controls| controls.transpose = 7));
        assert!((1200.0 * (fifth / plain).log2() - 700.0).abs() < 6.0, "{name}: {plain} Hz became {fifth}");
        assert_eq!(hz(controls(|c| (c.transpose, c.stems[0].transposed) = (7, false))), plain, "{name}");
    }
}

//! `tune` and the stems' shifts move pitch, and nothing else.

use chipdeck::{Controls, Role, Song, StemsBy};

use crate::rig::*;

/// How far the song's tone is from where it is by default, by the time between its first and last rising zero.
fn cents_moved(song: &Song, change: impl FnOnce(&mut Controls)) -> f64 {
    let [plain, moved] = [Controls::default(), controls(change)].map(|controls| {
        let mix = &bounce(song, 120.0, controls, 1.5).mix[12_000..];
        let rising: Vec<usize> = (1..mix.len()).filter(|&n| mix[n - 1][0] < 0.0 && mix[n][0] >= 0.0).collect();
        (rising.len() - 1) as f64 / (rising[rising.len() - 1] - rising[0]) as f64
    });
    1200.0 * (moved / plain).log2()
}

#[test]
fn tuning_is_right_within_three_cents() {
    for (name, song) in test_songs("tone") {
        for cents in [-100, -37, 4, 63] {
            let moved = cents_moved(&song, |controls| controls.tune = cents);
            assert!((moved - f64::from(cents)).abs() < 3.0, "{name}: {cents} cents measure {moved}");
        }
    }
}

#[test]
fn transpose_tune_and_a_stems_shift_add_up_and_only_transpose_can_be_declined() {
    for (name, song) in test_songs("tone") {
        for (by, transposed, expected) in [(StemsBy::Channel, true, 463.0), (StemsBy::Instrument, false, 663.0)] {
            let moved = cents_moved(&song, |controls| {
                (controls.stems_by, controls.transpose, controls.tune) = (by, -2, -37);
                (controls.stems[0].shift, controls.stems[0].transposed, controls.stems[1].shift) = (7, transposed, 12);
            });
            assert!((moved - expected).abs() < 3.0, "{name}: {moved} cents, not {expected}");
        }
    }
}

#[test]
fn tuning_moves_no_click_and_no_end() {
    const BEAT: usize = RATE as usize / 2;
    for (name, song) in test_songs("click") {
        let [plain, tuned] = [0, -37].map(|cents| {
            let mix = render(&song, |options| (options.bpm, options.controls.tune) = (Some(120.0), cents)).mix;
            // Each window begins a little before its beat, when the click before has died away.
            let onset = |beat: &[[f32; 2]]| {
                let threshold = 0.1 * peak(beat);
                beat.iter().position(|frame| frame[0].abs() > threshold).unwrap()
            };
            (mix.len(), Vec::from_iter(mix[BEAT - 100..].chunks(BEAT).take(14).map(onset)))
        });
        assert_eq!(plain.0, tuned.0, "{name}");
        assert!(plain.1.iter().zip(&tuned.1).all(|(a, b)| a.abs_diff(*b) <= 1), "{name}: {plain:?}, {tuned:?}");
    }
}

#[test]
fn a_shift_moves_its_stem_alone_and_drums_stay() {
    for (name, song) in demos() {
        let by_instrument = controls(|controls| controls.stems_by = StemsBy::Instrument);
        let plain = bounce(&song, 200.0, by_instrument, 12.0).stems;
        let roles = song.stem_roles(StemsBy::Instrument);
        let is_heard = |stem: &usize, role| roles[*stem] == Some(role) && peak(&plain[*stem]) > 0.0;
        let [bass, drums] = [Role::Bass, Role::Drums].map(|role| (0..plain.len()).find(|stem| is_heard(stem, role)));
        let (bass, drums) = (bass.expect(&name), drums.expect(&name));

        let mut changed = by_instrument;
        (changed.stems[bass].shift, changed.stems[drums].shift) = (12, 12);
        let shifted = bounce(&song, 200.0, changed, 12.0).stems;
        let moved = Vec::from_iter((0..plain.len()).filter(|&stem| plain[stem] != shifted[stem]));
        assert_eq!(moved, [bass], "{name}");
    }
}

//! The setting `align` puts rests into the song, and the promises hold across them.

use chipdeck::{Controls, LoadOptions, Song, SyncMode};

use crate::rig::*;

/// A beat is 24,000 frames.
const BPM: f64 = 120.0;
const BEAT: usize = 24_000;

/// Each song as it is, and with a pickup of one beat and a second bar of two, aligned.
fn plain_and_aligned(align: &str) -> Vec<(String, Song, Song)> {
    let with_bars = |(name, song): (String, Song)| {
        let beat = song.subsongs()[0].ticks_per_beat;
        let bars = format!("{beat}:{bar},{}:{},{}:{bar}", 5 * beat, 2 * beat, 7 * beat, bar = 4 * beat);
        let options = LoadOptions::default().set("bars", &bars).set("align", align);
        let aligned = Song::open(format!("{}/tests/songs/{name}", env!("CARGO_MANIFEST_DIR")), &options).unwrap();
        (name, song, aligned)
    };
    test_songs("held").into_iter().map(with_bars).collect()
}

#[test]
fn first_delays_the_song_by_what_its_pickup_lacks() {
    for (name, plain, aligned) in plain_and_aligned("first") {
        let (wanted, got) =
            (bounce(&plain, BPM, Controls::default(), 4.0).mix, bounce(&aligned, BPM, Controls::default(), 5.5).mix);
        assert_eq!(peak(&got[..3 * BEAT]), 0.0, "{name}");
        assert_identical(&got[3 * BEAT..], &wanted, &name);

        let length = |song: &Song, bpm| plan(song, |options| options.bpm = bpm).frames();
        assert_eq!(
            [Some(BPM), None].map(|bpm| length(&aligned, bpm) - length(&plain, bpm)),
            [3 * BEAT as u64, 0],
            "{name}"
        );
    }
}

#[test]
fn all_fills_a_short_bar_with_silence_and_goes_on_with_the_held_notes() {
    for (name, plain, aligned) in plain_and_aligned("all") {
        let (wanted, got) =
            (bounce(&plain, BPM, Controls::default(), 5.0).mix, bounce(&aligned, BPM, Controls::default(), 7.5).mix);
        assert_identical(&got[3 * BEAT..10 * BEAT], &wanted[..7 * BEAT], &name);
        assert_eq!(peak(&got[10 * BEAT + DECLICK..12 * BEAT]), 0.0, "{name}");
        assert_identical(&got[12 * BEAT + DECLICK..], &wanted[7 * BEAT + DECLICK..], &name);
    }
}

#[test]
fn a_player_equals_the_render_for_any_blocks_through_the_loops() {
    for (name, _, song) in plain_and_aligned("all") {
        let about = &song.subsongs()[0];
        let beats = (about.ticks + about.loop_ticks) / u64::from(about.ticks_per_beat) + 24;
        for (bpm, offset_beats, sizes) in [(433.3, 0.0, &[1, 64, 4096, 17][..]), (777.0, 2.5, &[100_000])] {
            let controls = controls(|controls| controls.offset_beats = offset_beats);
            let wanted = bounce(&song, bpm, controls, beats.min(120) as f64 * 60.0 / bpm).mix;
            let mut host = Host::new(&song, RATE, bpm, controls);
            host.player.set_offline(true);
            let got = host.play_with(wanted.len(), sizes, |_| {}).mix;
            assert_identical(&got[DECLICK..], &wanted[DECLICK..], &format!("{name} at {bpm}"));
        }
    }
}

#[test]
fn a_locate_into_a_rest_or_past_it_equals_playing_through() {
    for (name, _, song) in plain_and_aligned("all") {
        let through = bounce(&song, BPM, Controls::default(), 8.0).mix;
        let mut host = Host::new(&song, RATE, BPM, Controls::default());
        host.build_checkpoints();
        for target in [13 * BEAT, 11 * BEAT + 77, BEAT + 5, 9 * BEAT] {
            host.frame = target as i64;
            let what = format!("{name} from {target}");
            assert_identical(&host.play(3 * BEAT).mix[DECLICK..], &through[target + DECLICK..target + 3 * BEAT], &what);
            let late =
                render(&song, |o| (o.bpm, o.start, o.length) = (Some(BPM), target as f64 / 48_000.0, Some(1.5))).mix;
            assert_identical(&late[DECLICK..], &through[target + DECLICK..target + 3 * BEAT], &what);
        }
    }
}

#[test]
fn at_its_own_tempo_a_song_has_no_rests() {
    let original = controls(|controls| controls.sync = SyncMode::Original);
    for (name, plain, aligned) in plain_and_aligned("all") {
        let mut host = Host::new(&aligned, RATE, BPM, original);
        assert_identical(&host.play(10 * BEAT).mix, &render(&plain, |options| options.length = Some(5.0)).mix, &name);
    }
}

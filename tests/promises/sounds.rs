//! The promises hold when every instrument has been swapped or edited.

use std::path::Path;
use std::sync::LazyLock;

use chipdeck::{Controls, Song};

use crate::changed_sounds::{changes, options};
use crate::heap::measure;
use crate::rig::*;

const BPM: f64 = 141.5;

/// Each with the song as it was.
fn changed(kind: &str) -> Vec<(String, Song, Song)> {
    let change = |(name, own): (String, Song)| {
        let (path, folder) =
            (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(&name), tempfile::tempdir().unwrap());
        let song = Song::open(&path, &options(&changes(&path, folder.path()))).unwrap();
        (name, song, own)
    };
    test_songs(kind).into_iter().map(change).collect()
}

static HELD: LazyLock<Vec<(String, Song, Song)>> = LazyLock::new(|| changed("held"));

#[test]
fn any_block_sizes_give_the_offline_samples_and_the_stems_null() {
    for (name, song, own) in &*HELD {
        for controls in modes() {
            let offline = bounce(song, BPM, controls, 3.0);
            assert!(peak(&offline.mix) > 0.01 && offline.mix != bounce(own, BPM, controls, 3.0).mix, "{name}");
            let live = Host::new(song, RATE, BPM, controls).play_with(offline.mix.len(), &[1, 0, 4099, 7, 513], |_| {});
            assert_identical(&live.mix, &offline.mix, name);
            let residue = |(frame, mix): (usize, &[f32; 2])| {
                [0, 1].map(|side| mix[side] - offline.stems.iter().map(|stem| stem[frame][side]).sum::<f32>())
            };
            assert!(peak(&offline.mix.iter().enumerate().map(residue).collect::<Audio>()) < 1e-6, "{name}");
        }
    }
}

#[test]
fn a_jump_equals_playing_through_and_allocates_nothing() {
    for (name, song, _) in &*HELD {
        let through = bounce(song, BPM, modes()[1], 9.0).mix;
        let mut host = Host::new(song, RATE, BPM, modes()[1]);
        host.build_checkpoints();
        for target in [400_001, 90_000, 17, 234_567] {
            host.frame = target as i64;
            assert_identical(&host.play(6000).mix[DECLICK..], &through[target + DECLICK..target + 6000], name);
            host.frame += 50_000;
            let transport = host.transport();
            assert_eq!(measure(|| host.player.play(&transport, &host.controls, 6000, |_| {})).calls, 0, "{name}");
        }
    }
}

/// At 120 BPM a beat is 24,000 frames. A new sound has an attack of its own, but each click must have the same.
#[test]
fn clicks_stay_on_the_grid_after_an_hour() {
    // The WYZ song's table has no other effect to choose.
    for (name, own) in test_songs("click").into_iter().filter(|(name, _)| name != "click.wyz") {
        // Notator songs cannot loop, so that format has a click song of full length.
        let (name, own) =
            if own.format_name() == "notator" { ("hour.son".into(), test_song("hour.son")) } else { (name, own) };
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(&name);
        let edits = ["level:-3,root:62", "multiple-4:5", "multiple-2:5", "drum:37"];
        let edited = |edits: &str| Song::open(&path, &options(&[("instrument-edit-1".into(), edits.into())])).ok();
        let song = edits.into_iter().find_map(edited).unwrap();
        let [changed, own] = [&song, &own].map(|song| bounce(song, 120.0, Controls::default(), 0.2).mix);
        assert!(changed != own, "{name}");
        let onset = |beat: i64| {
            let mut host = Host::new(&song, RATE, 120.0, Controls::default());
            host.frame = beat * 24_000 - 2000;
            let heard = host.play(4000).mix;
            let threshold = 0.3 * peak(&heard);
            heard.iter().position(|frame| peak(&[*frame]) > threshold).unwrap() as i64 - 2000
        };
        let [early, late] = [4, 7196].map(onset);
        assert!((-2..12).contains(&early) && (late - early).abs() <= 2, "{name}: {early} and {late} frames");
    }
}

//! The browser as a track list: containers, sorting, keys and auditions.

use std::path::PathBuf;

use egui::{Key, Role};
use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::{Rig, own};
use crate::containers::{Fat16, hdi, lzh, zip};
use crate::plugin::editor::preferences::PreferencesFile;
use crate::plugin::from_audio::HostStatus;

fn read(path: &str) -> Vec<u8> {
    std::fs::read(own(path)).unwrap()
}

/// An editor with a game in its folder: two songs on a disk image, and two more in a folder beside that.
fn with_game() -> (Rig, PathBuf) {
    let demos =
        ["copper-comet.psm", "midnight-harbour.m", "lantern-run.wyz"].map(|name| read(&format!("demos/{name}")));
    let disk = hdi(&Fat16::with(&[("ST10.M", &demos[1]), ("ST2.PSM", &demos[0]), ("GAME.EXE", b"MZ")]).bytes);
    let tone = read("tests/songs/tone.psm");
    let rig = Rig::new();
    let game = rig.folder.path().join("game.zip");
    std::fs::write(&game, zip(&[("DISK.HDI", &disk), ("extra/run.wyz", &demos[2]), ("extra/tone.psm", &tone)]))
        .unwrap();
    (rig, game)
}

fn browsing_game() -> Rig {
    let (mut rig, game) = with_game();
    rig.click("Open a song");
    rig.go_to(&game);
    rig
}

/// The names in the list, from the top.
fn rows(rig: &Rig) -> Vec<String> {
    let list = rig.control("Files").rect();
    let rows = rig.harness.query_all_by_role(Role::ListBoxOption).filter(|row| list.contains(row.rect().center()));
    rows.map(|row| row.accesskit_node().label().unwrap()).collect()
}

fn press(rig: &mut Rig, keys: &[Key]) {
    for &key in keys {
        rig.harness.key_press(key);
        rig.settle();
    }
}

#[test]
fn a_dropped_game_lists_all_its_songs_with_tempo_and_key() {
    let (mut rig, game) = with_game();
    rig.drop_file(&game);
    assert_eq!(rows(&rig), ["ST2.PSM", "ST10.M", "run.wyz", "tone.psm"]);
    assert!(["4 songs", "DISK.HDI", "Midnight Harbour", "D minor", "E minor"].iter().all(|text| rig.shows(text)));
    assert!(rig.shows("125") && rig.shared.deck.status().song.is_none());
    rig.click("Filter");
    rig.type_text("minor disk");
    assert_eq!(rows(&rig), ["ST2.PSM", "ST10.M"]);
    press(&mut rig, &[Key::ArrowDown, Key::Enter]);
    assert_eq!(rig.shared.deck.status().path, Some(game.join("DISK.HDI").join("ST2.PSM")));
}

#[test]
fn the_arrow_keys_walk_through_containers_as_through_folders() {
    let mut rig = browsing_game();
    rig.click("All songs in here");
    assert_eq!(rows(&rig), ["extra", "DISK.HDI"]);
    press(&mut rig, &[Key::Home, Key::ArrowRight]);
    assert_eq!(rows(&rig), ["run.wyz", "tone.psm"]);
    press(&mut rig, &[Key::ArrowLeft, Key::ArrowDown, Key::Enter, Key::ArrowDown, Key::ArrowDown, Key::Enter]);
    assert_eq!(rig.file_name(), "ST10.M");
    for (button, file) in [("Next song", "ST2.PSM"), ("Previous song", "ST10.M")] {
        rig.click(button);
        assert_eq!(rig.file_name(), file);
    }
    assert!(!rig.harness.ctx.egui_wants_keyboard_input());
    rig.click("Open a song");
    assert!(rig.harness.ctx.egui_wants_keyboard_input());
    press(&mut rig, &[Key::Escape]);
    assert!(rig.shows("Timeline"));
}

#[test]
fn next_follows_the_sorted_track_list_and_the_browser_returns_to_it() {
    let mut rig = browsing_game();
    // The single tone has no key, so it is last either way.
    rig.click("Key");
    assert_eq!(rows(&rig), ["ST2.PSM", "ST10.M", "run.wyz", "tone.psm"]);
    rig.click("Key");
    let sorted = ["ST10.M", "run.wyz", "ST2.PSM", "tone.psm"];
    assert_eq!(rows(&rig), sorted);
    rig.double_click("ST10.M");
    rig.click("Next song");
    assert_eq!(rig.file_name(), "run.wyz");
    rig.click("Open a song");
    assert_eq!(rows(&rig), sorted);
    press(&mut rig, &[Key::ArrowDown, Key::Enter]);
    assert_eq!(rig.file_name(), "ST2.PSM");
}

#[test]
fn the_selection_is_scrolled_into_view() {
    let mut rig = Rig::new();
    (0..60).for_each(|number| _ = rig.copy("tests/songs/tone.psm", &format!("{number}.psm")));
    rig.click("Open a song");
    let folder = rig.folder.path().to_owned();
    rig.go_to(&folder);
    for (key, shown, hidden) in [(Key::End, "59.psm", "0.psm"), (Key::Home, "0.psm", "59.psm")] {
        press(&mut rig, &[key]);
        assert!(rows(&rig).contains(&shown.into()) && !rows(&rig).contains(&hidden.into()), "{:?}", rows(&rig));
    }
}

#[test]
fn an_audition_follows_the_selection_and_leaves_the_project_alone() {
    let mut rig = browsing_game();
    let heard = |rig: &Rig| {
        let mut take = None;
        rig.shared.audition.exchange(&mut take, false);
        take.map(|take| take.player.song().sources().song.name.clone())
    };
    let host = |playing| HostStatus { playing, sample_rate: 44_100, ..HostStatus::default() };
    rig.shared.from_audio.show_host(host(true));
    press(&mut rig, &[Key::ArrowDown, Key::Space]);
    assert_eq!(heard(&rig), None);
    rig.shared.from_audio.show_host(host(false));
    for (key, song) in [(Key::Space, "ST2.PSM"), (Key::ArrowDown, "ST10.M")] {
        press(&mut rig, &[key]);
        assert!(heard(&rig).as_deref() == Some(song) && rig.shared.audition.is_on());
    }
    rig.click("Audition");
    assert!(!rig.shared.audition.is_on());
    rig.click("Audition");
    assert!(rig.shared.audition.is_on());
    rig.click("Cancel");
    assert!(
        !rig.shared.audition.is_on() && rig.shared.deck.status().song.is_none() && rig.host.take_calls().is_empty()
    );
}

#[test]
fn a_bank_is_located_inside_an_archive_and_an_export_stays_outside_it() {
    let mut rig = Rig::new();
    let [songs, banks] = ["songs.lzh", "banks.lzh"].map(|name| rig.folder.path().join(name));
    std::fs::write(&songs, lzh(&[("PCM86.M", &read("tests/songs/pcm86.m"))])).unwrap();
    std::fs::write(&banks, lzh(&[("SINE.P86", &read("tests/songs/sine.p86"))])).unwrap();
    rig.load(&songs.join("PCM86.M"));
    let locate = rig.harness.get_by_label_contains("Locate ").accesskit_node().label().unwrap();
    rig.click(&locate);
    rig.click("Parent folder");
    rig.double_click("banks.lzh");
    rig.double_click("SINE.P86");
    assert_eq!(rig.song().warnings(), []);

    rig.click("Export");
    rig.click("Change folder");
    rig.click("Choose");
    assert_eq!(
        PreferencesFile::in_folder(&rig.folder.path().join(".config")).read().export_folder.as_deref(),
        Some(rig.folder.path())
    );
}

#[test]
fn a_container_that_gives_nothing_says_why() {
    let mut rig = Rig::new();
    for (name, bytes, reason) in [
        ("a.rar", b"Rar!\x1a\x07\0".to_vec(), "RAR archive"),
        ("b.zip", zip(&[("a.txt", b"text")]), "No songs anywhere"),
        ("c.zip", zip(&[("ST0.MDT", b"\x02\x03\x06\0\x01\0")]), "ST0.MDT"),
    ] {
        let path = rig.folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        rig.drop_file(&path);
        assert!(rig.shows(reason), "{name}");
    }
}

//! Finding songs and their companions.

use super::rig::{Rig, own};
use crate::demos::DEMOS;
use crate::plugin::editor::preferences::PreferencesFile;

#[test]
fn every_demo_opens_from_the_start_page_and_marks_the_project_as_changed() {
    let mut rig = Rig::new();
    assert!(!DEMOS.is_empty());
    for demo in DEMOS {
        rig.click(demo.title);
        assert_eq!(rig.song().sources().song, demo.sources().song);
        assert_eq!(rig.host.take_calls(), ["begin Subsong", "set Subsong", "end Subsong"]);
        ["Info", "Settings", "Instruments"].into_iter().for_each(|tab| rig.click(tab));
        rig.click("Start page");
    }
}

#[test]
fn browsing_lists_songs_filters_them_and_loads_one() {
    let mut rig = Rig::new();
    rig.copy("tests/songs/click.psm", "game/level.psm");
    let boss = rig.copy("tests/songs/tone.psm", "game/boss.dat");
    rig.copy("LICENSE", "game/notes.txt");
    rig.click("Browse for a song");
    rig.go_to(boss.ancestors().nth(2).unwrap());
    rig.double_click("game");
    assert!(rig.shows("2 songs") && rig.shows("level.psm") && rig.shows("PSM") && !rig.shows("notes.txt"));
    rig.click("All files");
    assert!(rig.shows("notes.txt"));

    rig.click("Filter");
    rig.type_text("BOS");
    assert!(!rig.shows("level.psm"));
    rig.click("boss.dat");
    rig.click("Open");
    assert_eq!(rig.file_name(), "boss.dat");
    assert!(rig.shows("Timeline") && !rig.shows("Filter"));
    assert_eq!(PreferencesFile::in_folder(&rig.folder.path().join(".config")).read().recent[0].path, boss);
}

#[test]
fn a_path_that_does_not_exist_is_named() {
    let mut rig = Rig::new();
    rig.click("Open a song");
    rig.go_to(&rig.folder.path().join("nowhere"));
    assert!(rig.shows("Cannot open") && rig.shows("nowhere"));
}

#[test]
fn a_failed_load_names_the_cause_and_keeps_the_song() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.psm"));
    let cut = rig.folder.path().join("cut.psm");
    std::fs::write(&cut, &std::fs::read(own("tests/songs/tone.psm")).unwrap()[..20]).unwrap();
    for (path, cause) in [(cut, "cut.psm: damaged"), (own("LICENSE"), "LICENSE: not a PSM")] {
        rig.click("Open a song");
        rig.go_to(&path);
        assert!(rig.shows(cause), "{:?}", rig.shared.deck.status().error);
        assert_eq!(rig.file_name(), "tone.psm");
        rig.click("Dismiss");
        assert!(!rig.shows(cause));
    }
    assert!(rig.host.take_calls().is_empty());
}

#[test]
fn next_and_previous_pass_over_files_that_do_not_load() {
    let mut rig = Rig::new();
    rig.copy("LICENSE", "2.psm");
    rig.copy("tests/songs/click.psm", "10.psm");
    rig.copy("tests/songs/click.psm", "11.psm");
    rig.load(&rig.copy("tests/songs/tone.psm", "1.psm"));
    for (button, file) in [("Next song", "10.psm"), ("Previous song", "1.psm"), ("Previous song", "11.psm")] {
        rig.click(button);
        assert_eq!(rig.file_name(), file);
    }
}

#[test]
fn a_dropped_file_loads() {
    let mut rig = Rig::new();
    rig.drop_file(&own("tests/songs/tone.psm"));
    assert_eq!(rig.file_name(), "tone.psm");
}

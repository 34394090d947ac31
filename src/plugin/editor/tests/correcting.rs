//! Correcting the musical analysis.

use egui::{PointerButton, Pos2, pos2, vec2};

use super::rig::{Rig, own};
use crate::music::Role;
use crate::song::{Song, StemsBy};
use crate::state::SavedSong;

/// 32 bars of 96 ticks.
fn demo() -> Rig {
    Rig::with_song(&own("demos/midnight-harbour.m"))
}

/// A place among the sections' tabs.
fn on_ruler(rig: &Rig, tick: f32) -> Pos2 {
    let ruler = rig.control("Ruler").rect();
    pos2(ruler.left() + ruler.width() * tick / 3072.0, ruler.top() + 12.0)
}

fn ruler_menu(rig: &mut Rig, tick: f32, item: &str) {
    rig.click_at(on_ruler(rig, tick), PointerButton::Secondary, 1);
    rig.choose(item);
}

/// The song as the project would reopen it.
fn reopened(rig: &Rig) -> Song {
    let saved = SavedSong { sources: rig.song().sources().clone(), path: None }.to_json();
    Song::load(SavedSong::from_json(&saved).unwrap().sources, Vec::new()).unwrap()
}

fn bars(rig: &Rig) -> String {
    reopened(rig).timelines()[0].bars(24).to_string()
}

fn type_into(rig: &mut Rig, name: &str, text: &str) {
    rig.click_at(rig.control(name).rect().center(), PointerButton::Secondary, 1);
    rig.enter(text);
}

#[test]
fn bar_lines_are_set_from_the_ruler_and_the_host_hears_of_it() {
    let mut rig = demo();
    ruler_menu(&mut rig, 50.0, "Bar 1 is here");
    assert_eq!(bars(&rig), "48:96");
    assert!(!rig.host.take_calls().is_empty());
    ruler_menu(&mut rig, 958.0, "A bar begins here");
    assert_eq!(bars(&rig), "48:96,960:96");
    ruler_menu(&mut rig, 240.0, "Even bars from here on");
    assert_eq!(bars(&rig), "48:96");
    ruler_menu(&mut rig, 500.0, "Bars back to the guess");
    assert_eq!(bars(&rig), "0:96");
}

#[test]
fn start_and_offset_are_typed_in_bars_and_a_pickup_is_aligned() {
    let mut rig = demo();
    ruler_menu(&mut rig, 24.0, "Bar 1 is here");
    assert!(!rig.shows("From here"));
    type_into(&mut rig, "Start", "3.2");
    type_into(&mut rig, "Offset", "5");
    // The rest and the pickup make one bar more.
    assert_eq!([&rig.shared.params.start, &rig.shared.params.offset].map(|param| param.value()), [9.0, 20.0]);
    assert!(rig.shows("From here"));
}

#[test]
fn sections_are_added_renamed_moved_and_removed() {
    let mut rig = demo();
    let sections = |rig: &Rig| {
        Vec::from_iter(reopened(rig).subsongs()[0].sections.iter().take(3).map(|it| (it.tick, it.name.clone())))
    };
    ruler_menu(&mut rig, 200.0, "Add a section here");
    rig.enter("Build");
    assert_eq!(sections(&rig), [(0, "Intro".into()), (192, "Build".into()), (384, "A".into())]);
    rig.click_at(on_ruler(&rig, 600.0), PointerButton::Primary, 2);
    rig.enter("Verse");
    let bar = on_ruler(&rig, 96.0).x - on_ruler(&rig, 0.0).x;
    let end = rig.hold_and_move("Start of section 3, Verse", &[vec2(bar, 0.0); 2]);
    rig.harness.drop_at(end);
    rig.settle();
    assert_eq!(sections(&rig)[2], (576, "Verse".into()));
    ruler_menu(&mut rig, 300.0, "Remove this section");
    assert_eq!(sections(&rig)[..2], [(0, "Intro".into()), (576, "Verse".into())]);
}

#[test]
fn half_and_double_time_change_the_beat_and_come_back_to_auto() {
    let mut rig = demo();
    let mut press = |button| {
        rig.click(button);
        rig.shared.params.ticks_per_beat.value()
    };
    assert_eq!(["Half time", "Double time", "Double time"].map(&mut press), [48, 0, 12]);
    assert!(rig.shows("298.85"));
}

#[test]
fn the_key_a_role_an_octave_and_a_drum_are_corrected() {
    let mut rig = demo();
    assert!(rig.shows("Em"));
    for (control, item) in [("Key", "F major"), ("Sounding octave", "+2"), ("Role of the instrument", "Harmony")] {
        rig.click(control);
        rig.choose(item);
    }
    rig.click("Bass (FM 1)");
    rig.click("Is a drum");
    rig.click("Settings");
    rig.click("Role of FM1");
    rig.choose("Other");

    let song = reopened(&rig);
    assert_eq!(song.subsongs()[0].key.unwrap().to_string(), "F major");
    assert_eq!((song.metadata().pitch_offset(0), song.instrument_labels()[0].as_str()), (24.0, "Harmony (FM 0)"));
    assert!(song.metadata().instruments[1].is_drum);
    assert_eq!(song.stem_roles(StemsBy::Channel)[0], Some(Role::Other));
    rig.click("Role of FM1");
    rig.choose("Back to the guess");
    assert_eq!(rig.song().stem_roles(StemsBy::Channel)[0], Some(Role::Lead));
}

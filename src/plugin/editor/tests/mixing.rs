//! Parameters, the preview and live play.

use egui::{Key, PointerButton, vec2};

use super::rig::{Rig, own};
use crate::plugin::from_audio::HostStatus;
use crate::plugin::patches::IS_PATCHED;
use crate::song::StemsBy;

/// The rig, and the name of its song's first stem.
fn held_notes() -> (Rig, String) {
    let rig = Rig::with_song(&own("tests/songs/held.psm"));
    let first_stem = rig.song().stems(StemsBy::Channel).names[0].clone();
    (rig, first_stem)
}

#[test]
fn each_switch_of_a_stem_is_one_gesture() {
    let (mut rig, stem) = held_notes();
    for switch in ["Mute", "Solo", "Transpose"] {
        rig.click(&format!("{switch} {stem}"));
        assert_eq!(rig.host.take_calls(), ["begin", "set", "end"].map(|call| format!("{call} Stem 1 {switch}")));
    }
    let switches = |rig: &Rig, stem: usize| {
        let stem = rig.shared.params.controls().stems[stem];
        [stem.mute, stem.solo, stem.transposed]
    };
    assert_eq!([switches(&rig, 0), switches(&rig, 1)], [[true, true, false], [false, false, true]]);
    rig.click("Clear mutes and solos");
    assert_eq!(switches(&rig, 0), [false; 3]);
}

#[test]
fn a_drag_is_one_gesture_and_a_double_click_resets() {
    let (mut rig, stem) = held_notes();
    let (fader, params) = (format!("Gain {stem}"), rig.shared.params.clone());
    let end = rig.hold_and_move(&fader, &[vec2(-8.0, 0.0), vec2(-8.0, 0.0)]);
    rig.harness.drop_at(end);
    rig.settle();
    assert_eq!(rig.host.take_calls(), ["begin", "set", "set", "end"].map(|call| format!("{call} Stem 1 Gain")));
    // A quarter of the fader's 64 points, on a range of 72 dB.
    assert!((params.stems[0].gain.value() + 18.0).abs() < 0.01);
    rig.double_click(&fader);
    assert_eq!(params.stems[0].gain.value(), 0.0);
}

#[test]
fn closing_in_mid_drag_ends_the_gesture_the_preview_and_the_monitoring() {
    let (mut rig, _) = held_notes();
    rig.click("Preview");
    assert!(rig.shared.to_audio.is_previewing() && rig.shared.from_audio.is_watched());
    rig.hold_and_move("Transpose", &[vec2(0.0, -12.0)]);
    assert_eq!(rig.shared.params.transpose.value(), 3);
    rig.harness.state_mut().close();
    assert_eq!(rig.host.take_calls(), ["begin Transpose", "set Transpose", "end Transpose"]);
    assert!(!rig.shared.to_audio.is_previewing() && !rig.shared.from_audio.is_watched());
}

#[test]
fn every_number_can_be_typed() {
    let (mut rig, _) = held_notes();
    let mut type_into = |name, text| {
        rig.click_at(rig.control(name).rect().center(), PointerButton::Secondary, 1);
        rig.enter(text);
    };
    for (name, text) in [("Start", "17"), ("Offset", "1.3+0.5"), ("Ticks/beat", "12"), ("Loops", "3"), ("Fade", "8")] {
        type_into(name, text);
    }
    for (name, text) in [("Transpose", "-5"), ("Width", "50"), ("Gain", "-6"), ("Gain", "loud")] {
        type_into(name, text);
    }
    let params = &rig.shared.params;
    let fractions =
        [&params.start, &params.offset, &params.fade, &params.width, &params.gain].map(|param| param.value());
    assert_eq!(fractions, [64.0, 2.5, 8.0, 50.0, -6.0]);
    assert_eq!([&params.ticks_per_beat, &params.loops, &params.transpose].map(|param| param.value()), [12, 3, -5]);
}

#[test]
fn routing_stems_names_the_outputs_to_enable() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.psm"));
    assert!(!rig.shows("enable stem outputs"));
    rig.click("Routing: Stems");
    let advice = ["enable stem outputs 1. The main output is silent.", "This build has no stem outputs."];
    assert_eq!(advice.map(|text| rig.shows(text)), [IS_PATCHED, !IS_PATCHED]);
    rig.click("Stems by: Instrument");
    assert!(rig.shows(&format!("Mute {}", rig.song().metadata().instruments[0].name)));
}

#[test]
fn a_click_in_the_timeline_moves_the_preview_also_when_zoomed() {
    let (mut rig, _) = held_notes();
    let timeline = rig.song().timelines()[0].clone();
    let middle_is_at = |rig: &mut Rig, fraction: f64| {
        rig.click("Timeline");
        let miss = rig.shared.to_audio.playhead() - timeline.ticks as f64 * fraction;
        miss.abs() <= f64::from(timeline.ticks_per_beat) / 2.0
    };
    assert!(middle_is_at(&mut rig, 0.5));
    rig.click("Rewind");
    rig.click("Zoom in");
    assert!(middle_is_at(&mut rig, 0.25));
}

#[test]
fn the_preview_gives_way_to_the_host() {
    let (mut rig, _) = held_notes();
    rig.shared.from_audio.show_host(HostStatus { playing: true, bpm: Some(133.37), ..HostStatus::default() });
    rig.click("Preview");
    assert!(!rig.shared.to_audio.is_previewing() && rig.shows("133.37"));
}

#[test]
fn clicking_an_instrument_makes_it_the_live_one() {
    let (mut rig, _) = held_notes();
    rig.click(&rig.song().metadata().instruments[1].name);
    assert_eq!(rig.shared.to_audio.live_instrument(), 1);
}

#[test]
fn the_host_keeps_its_space_bar_unless_text_is_being_typed() {
    let (mut rig, stem) = held_notes();
    rig.click(&format!("Mute {stem}"));
    rig.harness.key_press(Key::Tab);
    rig.harness.key_press(Key::Space);
    rig.settle();
    assert!(!rig.harness.ctx.egui_wants_keyboard_input() && rig.shared.params.stems[0].mute.value());
    rig.click("Open a song");
    rig.click("Filter");
    assert!(rig.harness.ctx.egui_wants_keyboard_input());
}

#[test]
fn the_editor_stops_repainting_once_the_meters_have_fallen() {
    let (mut rig, _) = held_notes();
    rig.shared.from_audio.show_audio(0, 1, Some([&[0.5], &[0.5]]));
    let asks_for_a_frame = |rig: &mut Rig| {
        rig.harness.step();
        rig.harness.ctx.has_requested_repaint()
    };
    assert!(asks_for_a_frame(&mut rig));
    rig.harness.run_steps(60);
    assert!(!asks_for_a_frame(&mut rig));
}

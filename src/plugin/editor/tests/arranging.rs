//! Cutting the song into clips, and the keys of its slices.

use egui::{OutputCommand, PointerButton, Pos2, pos2, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::Params;

use super::rig::{Rig, own};
use crate::engine::Controls;
use crate::plugin::params::MidiIn;

/// The recipe's edit: the intro, the chorus twice, a breakdown and a stutter.
const REMIX: &str = "Intro, B x2, 21-24 only 3 11 12, 24.4 x4";

/// 32 bars of 96 ticks.
fn demo() -> Rig {
    Rig::with_song(&own("demos/midnight-harbour.m"))
}

fn text(rig: &Rig) -> String {
    let song = rig.song();
    Controls::default().terms(&song).write(song.clips(0))
}

/// Where the ruler has this many bars behind it, when it shows `bars` from the `first`.
fn on_ruler(rig: &Rig, bar: f32, [first, bars]: [f32; 2], depth: f32) -> Pos2 {
    let ruler = rig.control("Ruler").rect();
    pos2(ruler.left() + ruler.width() * (bar - first) / bars, ruler.top() + depth)
}

fn click_section(rig: &mut Rig, bar: f32) {
    rig.click_at(on_ruler(rig, bar, [0.0, 32.0], 12.0), PointerButton::Primary, 1);
}

fn drag(rig: &mut Rig, from: Pos2, to: Pos2) {
    rig.pause();
    rig.harness.hover_at(from);
    rig.harness.drag_at(from);
    [from + vec2(10.0, 0.0), from.lerp(to, 0.5), to].into_iter().for_each(|pos| rig.harness.hover_at(pos));
    rig.harness.drop_at(to);
    rig.settle();
}

fn drag_control(rig: &mut Rig, name: &str, points: f32) {
    let from = rig.control(name).rect().center();
    drag(rig, from, from + vec2(points, 0.0));
}

pub fn select_bars(rig: &mut Rig, bars: [f32; 2], view: [f32; 2]) {
    let [from, to] = bars.map(|bar| on_ruler(rig, bar, view, 32.0));
    drag(rig, from, to);
}

fn type_clips(rig: &mut Rig, text: &str) {
    rig.click("Clips as text");
    rig.enter(text);
}

pub fn play_slices(rig: &mut Rig, slices: MidiIn) {
    GuiContext::new(rig.host.clone()).param_setter().set_parameter(&rig.shared.params.midi_in, slices);
    rig.settle();
}

/// By mouse alone.
pub fn make_the_remix(rig: &mut Rig) {
    click_section(rig, 2.0);
    rig.click("Add clip");
    click_section(rig, 14.0);
    rig.click("Add clip");
    drag_control(rig, "Repeats", 16.0);

    select_bars(rig, [20.5, 23.5], [0.0, 32.0]);
    rig.click("Add clip");
    rig.click("Stems of the clip");
    ["3 ", "11 ", "12 "].into_iter().for_each(|stem| rig.choose(stem));
    rig.click("Stems of the clip");

    // Zooming keeps the selection's start, bar 24, where it is.
    select_bars(rig, [23.3, 23.7], [0.0, 32.0]);
    ["Zoom in"; 3].into_iter().for_each(|button| rig.click(button));
    select_bars(rig, [23.8, 23.95], [23.0 - 23.0 / 8.0, 4.0]);
    rig.click("Add clip");
    drag_control(rig, "Repeats", 48.0);
    rig.click("Zoom to fit");
}

#[test]
fn the_remix_is_made_by_mouse_undone_redone_and_reopened() {
    let mut rig = demo();
    assert!(!rig.shows("Add clip") && !rig.shows("Undo"));
    make_the_remix(&mut rig);
    assert_eq!(text(&rig), REMIX);
    assert!(!rig.host.take_calls().is_empty());

    let undo = |rig: &mut Rig, times: usize| {
        (0..times).for_each(|_| rig.click("Undo"));
        text(rig)
    };
    assert_eq!(undo(&mut rig, 1), "Intro, B x2, 21-24 only 3 11 12, 24.4");
    assert_eq!(undo(&mut rig, 4), "Intro, B x2, 21-24");
    assert_eq!(undo(&mut rig, 4), "");
    (0..9).for_each(|_| rig.click("Redo"));

    let mut reopened = Rig::new();
    reopened.shared.deserialize_fields(&rig.shared.serialize_fields());
    reopened.settle();
    assert_eq!(text(&reopened), REMIX);
    assert!(reopened.shows("Clip 4"));
}

#[test]
fn clips_are_moved_trimmed_transposed_and_deleted() {
    let mut rig = demo();
    rig.click("Arrange");
    type_clips(&mut rig, "1-2, 5-8, 9-10");
    let bar = rig.control("Clip 1").rect().width() / 2.0;
    drag_control(&mut rig, "Clip 1", 4.0 * bar);
    assert_eq!(text(&rig), "5-8, 1-2, 9-10");
    drag_control(&mut rig, "End of clip 1", -bar);
    drag_control(&mut rig, "Start of clip 3", bar / 4.0);
    assert_eq!(text(&rig), "5-7, 1-2, 9.2-10.4");
    drag_control(&mut rig, "Start of clip 2", -3.0 * bar);
    drag_control(&mut rig, "Transpose the clip", -32.0);
    rig.click("Add rest");
    drag_control(&mut rig, "End of clip 4", bar);
    assert_eq!(text(&rig), "5-7, 1-2 -2, 9.2-10.4, rest 2");
    rig.click("Clip 1");
    rig.click("Delete the clip");
    assert_eq!(text(&rig), "1-2 -2, 9.2-10.4, rest 2");
}

#[test]
fn the_text_is_copied_and_a_bad_one_leaves_the_clips_as_they_were() {
    let mut rig = demo();
    rig.click("Arrange");
    type_clips(&mut rig, "b x2,rest 1");
    let copy = rig.control("Copy").rect().center();
    rig.harness.hover_at(copy);
    rig.harness.drag_at(copy);
    rig.harness.run_steps(1);
    rig.harness.input_mut().events.push(egui::Event::PointerButton {
        pos: copy,
        button: PointerButton::Primary,
        pressed: false,
        modifiers: Default::default(),
    });
    rig.harness.step();
    assert_eq!(rig.harness.output().platform_output.commands, [OutputCommand::CopyText("B x2, rest 1".into())]);

    for (typed, error) in
        [("A, Z", "Clip 2 (Z): there is no section Z; the song has Intro, A, B"), ("A x9999", "2 hours")]
    {
        type_clips(&mut rig, typed);
        assert!(rig.shows(error), "{typed}");
        assert_eq!(text(&rig), "B x2, rest 1");
    }
    rig.click("Clips as text");
    rig.type_text("A");
    rig.harness.event(egui::Event::Paste(", B +2".into()));
    rig.harness.key_press(egui::Key::Enter);
    rig.settle();
    assert_eq!((text(&rig).as_str(), rig.shows("2 hours")), ("A, B +2", false));
}

#[test]
fn the_selection_is_auditioned_or_looped() {
    let mut rig = demo();
    let playing = |rig: &Rig| rig.shared.to_audio.excerpt().map(|excerpt| (excerpt.ticks(), excerpt.is_looped));
    select_bars(&mut rig, [5.5, 2.5], [0.0, 32.0]);
    rig.click("Audition the selection");
    assert_eq!(playing(&rig), Some((192..576, false)));
    rig.click("Loop the selection");
    click_section(&mut rig, 2.0);
    assert_eq!(playing(&rig), Some((0..384, true)));
    rig.click("Timeline");
    assert!(!rig.shared.to_audio.is_previewing() && !rig.shows("Add clip"));
}

#[test]
fn the_keys_of_the_slices_are_shown_and_the_one_that_sounds() {
    let mut rig = demo();
    assert!(!rig.shows("Slice on"));
    GuiContext::new(rig.host.clone()).param_setter().set_parameter(&rig.shared.params.offset, 8.0);
    play_slices(&mut rig, MidiIn::Bars);
    assert!(rig.shows("from C2 (36) to F4 (65)"));
    assert!((rig.control("Slice on D2").rect().left() - on_ruler(&rig, 4.0, [0.0, 32.0], 0.0).x).abs() < 1.0);
    rig.shared.from_audio.show_slice_key(Some(38));
    rig.settle();
    assert!(rig.shows("Key D2 (38) is playing"));
}

//! How the editor's changes reach the host.

use scripted_host::Edit;
use scripted_host::window::Button;

use super::desk::{Desk, Host};
use super::screen::on_a_screen;
use super::{BY_INSTRUMENT, START};
use crate::support::*;

/// Drags `Start` down, so that the song plays on, and does not let go. Each step reaches the host before the next.
fn drag(desk: &mut Desk<impl Host>) {
    desk.take_hold(START);
    for step in 1..=5 {
        let before = desk.host.edits().len();
        desk.window.point_at([START[0] - 25 * step, START[1]]).unwrap();
        desk.wait_until("an edit", |desk| desk.host.edits().len() > before);
    }
}

#[track_caller]
fn assert_is_one_gesture(edits: &[Edit]) {
    let [Edit::Begin(begun), steps @ .., Edit::End(ended)] = edits else { panic!("{edits:?}") };
    let is_step = |edit: &Edit| matches!(edit, Edit::Set(id, _) if id == begun);
    assert!(begun == ended && !steps.is_empty() && steps.iter().all(is_step), "{edits:?}");
}

/// Every block's events are checked for their order.
#[test]
fn clap_events_stay_sorted_while_a_control_is_dragged_during_playback() {
    on_a_screen(|| {
        let mut desk = Desk::clap(binary().instantiate().unwrap());
        drag(&mut desk);
        desk.window.button(Button::Left, false).unwrap();
        assert_is_one_gesture(&desk.wait_for_the_gesture_to_end());
        assert!(desk.host.mixed_blocks > 0, "no block put the order to the test");
    });
}

#[test]
fn vst3_edits_come_on_the_ui_thread_even_if_the_window_closes_during_a_drag() {
    on_a_screen(|| {
        let mut desk = Desk::vst3("Scripted host", |_, _| {});
        drag(&mut desk);
        desk.host.view = None;
        desk.window.button(Button::Left, false).unwrap();
        let calls = desk.host.plugin.calls();
        assert_is_one_gesture(&calls.edits);
        assert_eq!((calls.off_the_ui_thread, calls.is_dirty), (0, true));
    });
}

#[test]
fn choosing_other_stems_in_the_editor_renames_the_outputs() {
    on_a_screen(|| {
        let mut desk = Desk::vst3("Scripted host", |_, _| {});
        desk.click(Button::Left, BY_INSTRUMENT);
        desk.wait_until("a renaming after the song's", |desk| desk.host.plugin.calls().renamings == 2);
        assert_eq!(desk.host.plugin.outputs().unwrap()[1].name, "1 FM voice 0 Lead");
        assert_eq!(desk.host.plugin.calls().off_the_ui_thread, 0);
        drop(desk);

        let mut desk = Desk::clap(binary().instantiate().unwrap());
        desk.click(Button::Left, BY_INSTRUMENT);
        desk.wait_until("a renaming after the song's", |desk| desk.host.session.plugin.renamings() == 2);
        assert_eq!(desk.host.session.plugin.outputs().unwrap()[1].0, "1 FM voice 0 Lead");
    });
}

#[test]
fn the_editor_works_in_a_clap_host_without_the_gui_extension() {
    on_a_screen(|| {
        let mut desk = Desk::clap(binary().instantiate_without_gui().unwrap());
        desk.click(Button::Left, BY_INSTRUMENT);
        assert_is_one_gesture(&desk.wait_for_the_gesture_to_end());
        // It has nobody to ask for another size.
        desk.drag_the_grip_towards(super::SMALLEST);
        assert_eq!(desk.keys_that_reached_the_host(), []);
        desk.wait_for_size(super::SIZE);
    });
}

//! The window's size and scale.

use scripted_host::window::Button;

use super::desk::{Desk, Host};
use super::screen::on_a_screen;
use super::{BY_INSTRUMENT, SIZE, SMALLEST};
use crate::support::*;

fn check_the_grip(mut desk: Desk<impl Host>) {
    for size in [[1340, 800], [1100, 700], [900, 500], SIZE] {
        desk.drag_the_grip_towards(size);
        desk.wait_for_size([0, 1].map(|side| size[side].max(SMALLEST[side])));
    }
}

#[test]
fn the_grip_resizes_the_window_in_both_formats() {
    on_a_screen(|| {
        check_the_grip(Desk::vst3("Scripted host", |_, _| {}));
        check_the_grip(Desk::clap(binary().instantiate().unwrap()));
    });
}

#[test]
#[cfg(target_os = "linux")]
fn in_ardour_the_grip_and_the_border_make_the_window_larger_and_smaller() {
    on_a_screen(|| {
        check_the_grip(Desk::vst3("Ardour", |_, _| {}));
        let mut desk = Desk::vst3("Ardour", |_, _| {});
        desk.wait_for_size(SIZE);
        desk.host.view.as_ref().unwrap().resize(&desk.window, [800, 650]).unwrap();
        desk.wait_for_size([SMALLEST[0], 650]);
    });
}

#[test]
fn the_window_opens_at_the_size_that_the_project_holds() {
    on_a_screen(|| {
        let mut state: serde_json::Value = serde_json::from_slice(&pmd_demo().state).unwrap();
        state["fields"]["window"] = "[1100,670]".into();
        let mut desk = Desk::vst3("Scripted host", |plugin, view| {
            plugin.load_state(state.to_string().as_bytes()).unwrap();
            assert_eq!(view.size().unwrap(), [1100, 670]);
        });
        desk.wait_for_size([1100, 670]);
    });
}

/// Windows has a factor of its own for each window, which wins over the host's, and is 1 under Wine.
#[test]
fn a_scale_factor_that_comes_before_the_window_is_kept() {
    const SCALED: [u32; 2] = [SIZE[0] * 5 / 4, SIZE[1] * 5 / 4];
    on_a_screen(|| {
        let mut desk = Desk::vst3("Scripted host", |_, view| {
            view.set_scale(1.25).unwrap();
            assert_eq!(view.size().unwrap(), SCALED);
        });
        let (size, quarters) = if cfg!(windows) { (SIZE, 4) } else { (SCALED, 5) };
        desk.wait_for_size(size);
        assert_eq!(desk.host.view.as_ref().unwrap().size().unwrap(), size);
        desk.click(Button::Left, BY_INSTRUMENT.map(|place| place * quarters / 4));
        desk.wait_for_the_gesture_to_end();
        assert_eq!(desk.host.plugin.outputs().unwrap()[1].name, "1 FM voice 0 Lead", "the controls are scaled too");
    });
}

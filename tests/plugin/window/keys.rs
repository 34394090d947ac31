//! Each key goes to the editor or to the host, and never to both.

use scripted_host::Edit;
use scripted_host::window::Button;
use scripted_host::window::Key::*;

use super::desk::{Desk, Host, strokes};
use super::screen::on_a_screen;
use super::{BROWSE, START};
use crate::support::*;

fn check_keys(mut desk: Desk<impl Host>) {
    desk.type_keys(&[Space, A, Enter, Escape]);
    assert_eq!(desk.keys_that_reached_the_host(), strokes(&[Space, A, Enter, Escape]), "after a click");

    for keys in [&[A, Enter][..], &[Four, Space, F9, Enter]] {
        desk.click(Button::Right, START);
        desk.type_keys(keys);
        assert_eq!(desk.keys_that_reached_the_host(), [], "while a text field has the cursor");
    }
    // "a" is no bar. Bar 4 is beat 12, on a range of 16,384 that begins at -1,024.
    let edits = desk.wait_for_the_gesture_to_end();
    assert!(matches!(edits[..], [_, Edit::Set(_, value), _] if value == 1036.0 / 16384.0), "{edits:?}");

    desk.click(Button::Left, BROWSE);
    desk.type_keys(&[Space, A]);
    assert_eq!(desk.keys_that_reached_the_host(), strokes(&[A]), "in the browser, which uses Space");
    desk.type_keys(&[Escape, Space]);
    assert_eq!(desk.keys_that_reached_the_host(), strokes(&[Space]), "once Escape has closed the browser");
}

#[test]
fn a_vst3_host_gets_the_keys_that_the_editor_does_not_use() {
    on_a_screen(|| check_keys(Desk::vst3("Scripted host", |_, _| {})));
}

#[test]
fn a_clap_host_gets_the_keys_that_the_editor_does_not_use() {
    on_a_screen(|| check_keys(Desk::clap(binary().instantiate().unwrap())));
}

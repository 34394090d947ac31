//! What must not end the host: a panic while drawing, and a call to a plugin that is being destroyed.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::GuiContext;

use super::rig::{Rig, own};
use crate::plugin::deck::Request;
use crate::plugin::editor::app::App;
use crate::plugin::editor::guard::GuardedApp;
use crate::plugin::editor::headless::Host;
use crate::plugin::editor::preferences::PreferencesFile;
use crate::plugin::editor::theme;
use crate::plugin::shared::Shared;

#[test]
fn a_panic_in_drawing_is_shown_and_the_editor_can_go_on() {
    let (shared, host, folder) = (Shared::default(), Arc::<Host>::default(), tempfile::tempdir().unwrap());
    let app = GuardedApp::new(App::new(shared.clone(), PreferencesFile::in_folder(folder.path())));
    let builder = Harness::builder().with_size(theme::DEFAULT_SIZE).allow_missing_glyphs();
    let mut harness = builder.build_ui_state(|ui, app: &mut GuardedApp| app.show(ui), app);
    let context = harness.ctx.clone();
    harness.state_mut().open(&context, GuiContext::new(host.clone()));
    shared.deck.request(Request::Open(own("tests/songs/tone.psm")));
    shared.deck.settle();
    harness.run_steps(3);

    shared.to_audio.set_previewing(true);
    host.is_faulty.store(true, Ordering::Relaxed);
    harness.get_by_label_contains("Mute ").click();
    harness.run_steps(4);
    harness.get_by_label_contains("Please report this: a fault on purpose");
    assert!(!shared.to_audio.is_previewing() && harness.query_by_label("Export").is_none());

    host.is_faulty.store(false, Ordering::Relaxed);
    harness.get_by_label("Try again").click();
    harness.run_steps(4);
    harness.get_by_label_contains("Mute ").click();
    harness.run_steps(4);
    assert!(shared.params.controls().stems[0].mute);
}

#[test]
fn an_editor_that_is_destroyed_without_being_closed_leaves_the_host_alone() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.psm"));
    rig.hold_and_move("Start", &[egui::vec2(20.0, 0.0); 2]);
    assert_eq!(rig.host.take_calls()[0], "begin Start");
    drop(rig.harness);
    assert_eq!(rig.host.take_calls(), [""; 0]);
}

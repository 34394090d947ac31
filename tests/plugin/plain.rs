//! A plain `cargo build` lacks our patches, and leaves out what would crash a host without them.

use crate::support::*;

#[test]
fn only_a_patched_build_has_stem_buses_and_a_clap_editor() {
    let mut plugin = binary().instantiate().unwrap();
    let buses = [plugin.outputs().unwrap().len(), vst3_plugin("Scripted host").outputs().unwrap().len()];
    assert_eq!((buses, plugin.has_editor()), if is_plain() { ([1, 1], false) } else { ([BUSES, BUSES], true) });
}

#[test]
fn every_build_plays_the_mix_in_a_vst3_host_that_takes_only_that() {
    const FRAMES: usize = 8000;
    let fixture = songs("held")[0];
    let mut session = Vst3Session::new(fixture);
    session.play(0, FRAMES);
    assert_eq!(session.recording.difference(0..1, 0..FRAMES, &fixture.expected(&Mode::DEFAULT, FRAMES), 0), None);
}

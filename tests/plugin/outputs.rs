//! The outputs are named after the song's stems, and the host is told when they change.

use scripted_host::{clap, vst3};

use crate::support::*;

const NO_SONG: &[u8] = br#"{"version": "0.1.0", "params": {}, "fields": {}}"#;

/// Some outputs with no song, with the PMD demo by channel, and with that by instrument.
const SHOWN: [usize; 5] = [0, 1, 7, 25, 26];
const UNNAMED: [&str; 5] = ["Main", "Stem 1", "Stem 7", "Stem 25", "Stem 26"];
const BY_CHANNEL: [&str; 5] = ["Main", "1 FM1", "7 SSG1", "25 PPZ8", "Stem 26"];
const BY_INSTRUMENT: [&str; 5] = ["Main", "1 FM voice 0", "7 SSG tone E2,-1,24,2", "Stem 25", "Stem 26"];

#[track_caller]
fn assert_clap_has(plugin: &mut clap::Plugin, names: [&str; 5], renamings: usize) {
    plugin.idle();
    let outputs = plugin.outputs().unwrap();
    assert_eq!((SHOWN.map(|bus| outputs[bus].0.as_str()), plugin.renamings()), (names, renamings));
}

#[track_caller]
fn assert_vst3_has(plugin: &vst3::Plugin, names: [&str; 5], renamings: usize) {
    let (outputs, calls) = (plugin.outputs().unwrap(), plugin.calls());
    assert_eq!((SHOWN.map(|bus| outputs[bus].name.as_str()), calls.renamings), (names, renamings));
    assert_eq!(calls.off_the_ui_thread, 0);
}

#[test]
fn clap_outputs_follow_the_song_and_parameter_names_stay() {
    if !is_patched() {
        return;
    }
    let mut session = Session::empty();
    let names = |plugin: &mut clap::Plugin| Vec::from_iter(plugin.parameters().unwrap().into_iter().map(|it| it.name));
    let parameters = names(&mut session.plugin);
    assert_clap_has(&mut session.plugin, UNNAMED, 0);
    // The second load changes nothing, as an undo may not.
    for _ in 0..2 {
        session.plugin.load_state(&pmd_demo().state).unwrap();
        assert_clap_has(&mut session.plugin, BY_CHANNEL, 1);
    }
    session.set("Stems by", "instrument");
    session.rest(64);
    assert_clap_has(&mut session.plugin, BY_INSTRUMENT, 2);
    assert_eq!(names(&mut session.plugin), parameters);
    session.plugin.load_state(NO_SONG).unwrap();
    assert_clap_has(&mut session.plugin, UNNAMED, 3);
}

#[test]
fn vst3_outputs_follow_the_song_and_parameter_names_stay() {
    if !is_patched() {
        return;
    }
    let unloaded = vst3_plugin("Scripted host");
    assert_vst3_has(&unloaded, UNNAMED, 0);
    let mut session = Vst3Session::new(pmd_demo());
    session.plugin.load_state(&pmd_demo().state).unwrap();
    assert_vst3_has(&session.plugin, BY_CHANNEL, 1);

    let parameters = session.plugin.parameters().unwrap();
    assert!(parameters.iter().map(|it| &it.name).eq(unloaded.parameters().unwrap().iter().map(|it| &it.name)));
    let stems_by = parameters.iter().find(|parameter| parameter.name == "Stems by").unwrap().id;
    session.processor.send_change(stems_by, 1.0);
    session.rest(64);
    session.plugin.show_change(stems_by, 1.0).unwrap();
    assert_vst3_has(&session.plugin, BY_INSTRUMENT, 2);
    session.plugin.load_state(NO_SONG).unwrap();
    assert_vst3_has(&session.plugin, UNNAMED, 3);
}

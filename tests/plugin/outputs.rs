//! Which output carries which stem, what the outputs are called, and how the host is told when that changes.

use std::ops::Range;

use scripted_host::{clap, vst3};

use crate::support::*;

const NO_SONG: &[u8] = br#"{"version": "0.1.0", "params": {}, "fields": {}}"#;

/// Some outputs with no song, with the PMD demo by channel, and with that by instrument.
const SHOWN: [usize; 5] = [0, 1, 7, 25, 26];
const UNNAMED: [&str; 5] = ["Main", "Stem 1", "Stem 7", "Stem 25", "Stem 26"];
const BY_CHANNEL: [&str; 5] = ["Main", "1 FM1 Lead", "7 SSG1 Harmony", "25 PPZ8", "Stem 26"];
const BY_INSTRUMENT: [&str; 5] = ["Main", "1 FM voice 0 Lead", "7 SSG tone E2,-1,24,2 Lead", "Stem 25", "Stem 26"];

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

/// The stems of the PMD demo that have notes, as its source has them, and those of each role.
const USED: [usize; 14] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];
const BY_ROLE: [&[usize]; 4] = [&[10, 11, 12, 13, 14, 15], &[3], &[1, 2, 8], &[4, 5, 6, 7]];

/// Bars 16 and 17, in which all of them play.
const TUTTI: Range<usize> = 27 * SECOND..30 * SECOND;

/// The largest difference between a bus of `found` and the sum of some buses of `parts`.
fn distance(found: &Recording, bus: usize, parts: &Recording, buses: impl Iterator<Item = usize> + Clone) -> f64 {
    let side = |side: usize| {
        let mut rest: Vec<f64> = found.side(bus, side, 0..found.frames).into_iter().map(f64::from).collect();
        for part in buses.clone().filter(|&part| !parts.is_silent(part..part + 1, 0..found.frames)) {
            let samples = parts.side(part, side, 0..found.frames);
            rest.iter_mut().zip(samples).for_each(|(rest, sample)| *rest -= f64::from(sample));
        }
        rest.iter().fold(0.0, |most: f64, rest| most.max(rest.abs()))
    };
    side(0).max(side(1))
}

fn bounce(fixture: &Fixture, parameters: &[(&str, &str)]) -> (Recording, Vec<String>) {
    let mut session = Session::bouncing(fixture);
    parameters.iter().for_each(|(name, text)| session.set(name, text));
    let recording = session.play(TUTTI);
    session.plugin.idle();
    (recording, session.plugin.outputs().unwrap().into_iter().map(|output| output.0).collect())
}

#[test]
fn packed_and_grouped_outputs_add_up_to_the_mix_in_every_format() {
    if !is_patched() {
        return;
    }
    let trackers = songs("held").into_iter().filter(|it| ["mod", "s3m", "xm"].contains(&it.song.format_name()));
    for fixture in songs("demo").into_iter().chain(trackers) {
        let mut session = Session::new(fixture);
        for (outputs, by) in
            [("packed", "channel"), ("groups", "instrument"), ("groups", "channel"), ("packed", "instrument")]
        {
            [("Outputs", outputs), ("Stems by", by)].into_iter().for_each(|(name, text)| session.set(name, text));
            let (recording, case) = (session.play(0..SECOND), format!("{}, {outputs} by {by}", fixture.name));
            let buses = if outputs == "groups" { 1..9 } else { 1..BUSES };
            assert!(!recording.is_silent(0..1, 0..SECOND), "{case}");
            assert!(distance(&recording, 0, &recording, buses) < 1e-6, "{case}");
        }
    }
}

#[test]
fn packed_outputs_carry_the_used_stems_without_gaps_and_a_mute_moves_none() {
    if !is_patched() {
        return;
    }
    let (fixed, _) = bounce(pmd_demo(), &[("Stem 2 Mute", "on")]);
    let (packed, names) = bounce(pmd_demo(), &[("Outputs", "packed"), ("Stem 2 Mute", "on")]);
    for (bus, stem) in (1..).zip(USED) {
        assert_eq!(fixed.is_silent(stem..stem + 1, 0..fixed.frames), stem == 2, "stem {stem}");
        assert_eq!(distance(&packed, bus, &fixed, stem..stem + 1), 0.0, "stem {stem}");
    }
    assert!(packed.is_silent(USED.len() + 1..BUSES, 0..packed.frames));
    assert_eq!([&names[3], &names[9], &names[14], &names[15]], ["3 FM3 Bass", "10 SSG drums", "15 Tom", "9 SSG3"]);
}

#[test]
fn a_group_carries_its_roles_stems_and_those_that_the_user_moved_there() {
    if !is_patched() {
        return;
    }
    let (fixed, _) = bounce(pmd_demo(), &[]);
    let moves = [("stem-group-3", "8"), ("group-name-8", "Low end"), ("stem-group-11", "8"), ("stem-group-7", "lead")];
    let moved: [&[usize]; 8] = [&[10, 12, 13, 14, 15], &[], &[1, 2, 7, 8], &[4, 5, 6], &[], &[], &[], &[3, 11]];
    for (fixture, groups, expected) in [
        (pmd_demo(), &BY_ROLE[..], ["1 Drums", "2 Bass", "3 Lead", "4 Harmony", "Stem 8"]),
        (&pmd_demo().with(&moves), &moved, ["1 Drums", "Stem 2", "3 Lead", "4 Harmony", "8 Low end"]),
    ] {
        let (grouped, names) = bounce(fixture, &[("Outputs", "groups")]);
        for bus in 1..BUSES {
            let stems = groups.get(bus - 1).copied().unwrap_or_default();
            assert!(distance(&grouped, bus, &fixed, stems.iter().copied()) < 1e-6, "bus {bus}");
        }
        assert_eq!([1, 2, 3, 4, 8].map(|bus| &names[bus]), expected);
    }
}

#[test]
fn a_preset_brings_its_outputs_and_groups() {
    if !is_patched() {
        return;
    }
    let options = ["preset", "--set", "outputs=groups", "--set", "group-name-2=Low end"];
    let preset = chipdeck(&options, &pmd_demo().path, "out.vstpreset");
    let mut session = Session::open(scripted_host::state_in_preset(&preset).unwrap(), RATE);
    assert_eq!(session.plugin.outputs().unwrap()[2].0, "2 Low end");
}

#[test]
fn a_renamed_stem_names_its_output() {
    if !is_patched() {
        return;
    }
    let renamed = pmd_demo().with(&[("stem-name-1", " Tune\n"), ("instrument-name-1", "笛")]);
    let names = ["channel", "instrument"].map(|by| bounce(&renamed, &[("Stems by", by)]).1.swap_remove(1));
    assert_eq!(names, ["1 Tune", "1 笛"]);
}

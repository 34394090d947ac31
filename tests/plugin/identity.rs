//! What projects refer to the plugin by. None of it may ever change.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

/// ID, name, default, and the number of steps (1 for a continuous range or a switch).
const GLOBAL: [(&str, &str, &str, f64); 12] = [
    ("sync", "Sync", "grid", 1.0),
    ("start", "Start", "0 beats", 1.0),
    ("offset", "Offset", "0 beats", 1.0),
    ("ticks_per_beat", "Ticks per beat", "auto", 1536.0),
    ("routing", "Routing", "stereo", 2.0),
    ("stems_by", "Stems by", "channel", 1.0),
    ("subsong", "Subsong", "1", 255.0),
    ("loops", "Loops", "for ever", 99.0),
    ("fade", "Fade", "0.0 s", 1.0),
    ("gain", "Gain", "0.0 dB", 1.0),
    ("width", "Width", "100%", 1.0),
    ("transpose", "Transpose", "0 st", 48.0),
];

/// These follow the stems'.
const ADDED: &[(&str, &str, &str, f64)] = &[
    ("outputs", "Outputs", "fixed", 2.0),
    ("midi_in", "MIDI in", "instrument", 4.0),
    ("midi_out", "MIDI out", "all", 32.0),
    ("tune", "Tune", "0 ct", 200.0),
];

const PER_STEM: [(&str, &str); 5] =
    [("Gain", "0.0 dB"), ("Pan", "C"), ("Mute", "Off"), ("Solo", "Off"), ("Transpose", "On")];

/// The number by which hosts know a parameter: Java's string hash, less its top bit.
fn hash(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & 0x7FFF_FFFF
}

#[test]
fn parameters_keep_their_ids_order_and_defaults() {
    let entry = |&(id, name, text, max): &(&str, &str, &str, f64)| (hash(id), name.to_owned(), text.to_owned(), max);
    let stems = (1..=32).flat_map(|n| {
        PER_STEM.map(|(name, text)| {
            (hash(&format!("stem_{}_{n}", name.to_lowercase())), format!("Stem {n} {name}"), text.to_owned(), 1.0)
        })
    });
    let parameters = binary().instantiate().unwrap().parameters().unwrap();
    assert_eq!(parameters.iter().map(|parameter| parameter.id).collect::<BTreeSet<_>>().len(), parameters.len());
    let found: Vec<_> = parameters.into_iter().map(|found| (found.id, found.name, found.text, found.max)).collect();
    let shifts = (1..=32).map(|n| entry(&(&format!("stem_shift_{n}"), &format!("Stem {n} Shift"), "0 st", 48.0)));
    let added = ADDED.iter().map(entry).chain(shifts);
    assert_eq!(found, GLOBAL.iter().map(entry).chain(stems).chain(added).collect::<Vec<_>>());
}

/// Automation is stored as fractions of the range.
#[test]
fn parameters_keep_their_ranges() {
    let mut plugin = binary().instantiate().unwrap();
    let middles = [("Start", "7168"), ("Offset", "8192"), ("Fade", "30"), ("Gain", "-24"), ("Stem 9 Gain", "-24")];
    for (name, middle) in middles {
        assert_eq!(plugin.change(name, middle).unwrap().value, 0.5, "{name}");
    }
    assert_eq!(plugin.change("Start", "-1024").unwrap().value, 0.0);
    assert_eq!(plugin.change("Gain", "12").unwrap().value, 1.0);
}

#[test]
fn whole_and_half_beats_survive_the_host() {
    let mut session = Session::empty();
    for beats in [0.0, 0.5, 1.0, 3.0, 127.5, 1001.0, 8000.5, 15_359.5] {
        ["Start", "Offset"].into_iter().for_each(|name| session.set(name, &beats.to_string()));
        session.rest(1);
        let state: Value = serde_json::from_slice(&session.plugin.save_state().unwrap()).unwrap();
        assert_eq!([&state["params"]["start"]["f32"], &state["params"]["offset"]["f32"]], [beats; 2]);
    }
}

#[test]
fn the_plugin_keeps_its_id_and_its_buses() {
    if !is_patched() {
        return;
    }
    assert_eq!(binary().plugin_id().unwrap().to_str(), Ok("org.chipdeck.player"));
    let mut plugin = binary().instantiate().unwrap();
    let names = std::iter::once("Main".to_owned()).chain((1..=32).map(|n| format!("Stem {n}")));
    let buses: Vec<_> = names.map(|name| (name, 2)).collect();
    assert_eq!(plugin.outputs().unwrap(), buses);
    assert_eq!(plugin.note_ports().unwrap(), [1, 1]);
    plugin.select_layout(1).unwrap();
    assert_eq!(plugin.outputs().unwrap(), buses[..1]);
}

#[test]
fn no_song_has_latency() {
    for fixture in songs("tone") {
        let mut session = Session::new(fixture);
        session.play(0..512);
        assert_eq!(session.plugin.latency().unwrap(), 0, "{}", fixture.name);
    }
}

/// The other tests run on whichever songs they find, so this one makes sure that they find them.
#[test]
fn every_format_has_every_kind_of_test_song() {
    for kind in ["click", "held", "tone", "demo"] {
        let formats: BTreeSet<_> = songs(kind).iter().map(|fixture| fixture.song.format_name()).collect();
        // One demo stands for all the trackers.
        let is_due = |format: &&str| kind != "demo" || !["mod", "s3m", "xm"].contains(format);
        assert_eq!(formats, FORMATS.into_iter().filter(is_due).collect(), "{kind}");
    }
}

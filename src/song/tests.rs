//! What a project keeps of the musical analysis.

use super::*;
use crate::input::Guesses;
use crate::music::Role;
use crate::state::SavedSong;

fn sources(path: &str) -> Sources {
    let song = Song::open(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), &LoadOptions::default()).unwrap();
    song.sources().clone()
}

fn saved(song: &Song) -> String {
    SavedSong { sources: song.sources().clone(), path: None }.to_json()
}

fn reopened(state: &str) -> Song {
    Song::load(SavedSong::from_json(state).unwrap().sources, Vec::new()).unwrap()
}

fn with_setting(song: &Song, key: &str, value: &str) -> Song {
    let mut sources = song.sources().clone();
    sources.settings.insert(key.into(), value.into());
    reopened(&saved(&song.reload(sources, Vec::new()).unwrap()))
}

const FAST: &str = "tests/faults/wyz-double-tempo/fast.mus";

#[test]
fn a_project_of_the_first_release_keeps_its_beat_and_its_version() {
    let old =
        Song::load(Sources { guesses: Guesses::OF_VERSION_1, analysis: None, ..sources(FAST) }, Vec::new()).unwrap();
    assert!(saved(&old).starts_with(r#"{"version":1,"#));
    let edited = with_setting(&old, "align", "first");
    assert!(saved(&edited).contains(r#""analysis""#));
    let new = Song::load(sources(FAST), Vec::new()).unwrap();
    assert_eq!([reopened(&saved(&old)), edited, new].map(|song| song.subsongs()[0].bpm.round()), [250.0, 250.0, 125.0]);
}

/// Other rules would have saved other guesses.
#[test]
fn a_project_keeps_guesses_that_todays_rules_would_not_make() {
    let mut state: serde_json::Value =
        serde_json::from_str(&saved(&Song::load(sources(FAST), Vec::new()).unwrap())).unwrap();
    let analysis = &mut state["analysis"];
    analysis["subsongs"][0] = serde_json::json!({"ticks_per_beat": 8, "bars": "8:24", "sections": "8:Old", "key": "F major", "tuning_cents": 9});
    analysis["instruments"][0] =
        serde_json::json!({"is_drum": true, "drum_key": 56, "offset_cents": 0, "role": "other"});
    analysis["stem_roles"][0] = "harmony".into();
    let song = with_setting(&reopened(&state.to_string()), "panning", "abc");
    let about = &song.subsongs()[0];
    assert_eq!((about.ticks_per_beat, &about.bars[..2], about.sections[0].name.as_str()), (8, &[8, 32][..], "Old"));
    assert_eq!((about.key.unwrap().to_string(), about.tuning_cents), ("F major".into(), 9));
    assert_eq!(
        (song.metadata().instruments[0].drum_key, song.stem_roles(StemsBy::Channel)[0]),
        (Some(56), Some(Role::Harmony))
    );
    assert_eq!(with_setting(&song, "rows-per-beat", "4").subsongs()[0].bars[..2], [0, 48]);

    state["analysis"]["subsongs"][0]["bars"] = "0:0".into();
    assert!(SavedSong::from_json(&state.to_string()).is_err());
}

#[test]
fn a_correction_follows_its_instrument_when_a_setting_renumbers_them() {
    let place = |song: &Song| song.metadata().instruments.iter().position(|it| it.name == "Flute").unwrap();
    let song = Song::load(sources("demos/night-ferry.son"), Vec::new()).unwrap();
    let corrected = with_setting(&song, &format!("instrument-octave-{}", place(&song) + 1), "1");
    // The piano's channel now has the bass's sound, so there is one instrument fewer.
    let renumbered = with_setting(&corrected, "program-1", "34");
    assert_ne!(place(&renumbered), place(&song));
    let raised = renumbered.metadata().instruments.iter().filter(|it| it.pitch_offset != 0.0);
    assert_eq!(Vec::from_iter(raised.map(|it| it.name.as_str())), ["Flute"]);
}

#[test]
fn a_bad_name_or_group_is_refused_with_what_it_must_be() {
    let long = "a".repeat(61);
    for (key, value, wanted) in [
        ("stem-name-1", " \x1b[31m", "1 to 60 characters"),
        ("instrument-name-1", &long, "1 to 60 characters"),
        ("group-name-8", "", "1 to 60 characters"),
        ("stem-group-1", "9", "from 1 to 8, or one of drums, bass"),
        ("instrument-group-1", "pads", "from 1 to 8, or one of drums, bass"),
    ] {
        let mut sources = sources("tests/songs/tone.psm");
        sources.settings.insert(key.into(), value.into());
        let refusal = Song::load(sources, Vec::new()).err().expect(key).to_string();
        assert!(refusal.contains(key) && refusal.contains(wanted), "{refusal}");
    }
}

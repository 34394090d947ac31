//! The project is self-contained, and nothing that was saved is lost.

use serde_json::{Value, json};

use crate::support::*;

const FRAMES: usize = SECOND / 2;

fn parse(state: &[u8]) -> Value {
    serde_json::from_slice(state).unwrap()
}

fn saved(session: &mut Session) -> Value {
    parse(&session.plugin.save_state().unwrap())
}

fn load(session: &mut Session, state: &Value) {
    session.plugin.load_state(state.to_string().as_bytes()).unwrap();
}

#[test]
fn a_project_reopens_with_its_files_gone() {
    for fixture in [songs("held"), songs("demo")].concat() {
        let folder = tempfile::tempdir().unwrap();
        for file in fixture.path.parent().unwrap().read_dir().unwrap().flatten().filter(|file| file.path().is_file()) {
            std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let song = folder.path().join(fixture.path.file_name().unwrap());
        let preset = chipdeck(&["preset", "--routing", "both"], &song, "out.vstpreset");
        folder.close().unwrap();

        let mode = &MODES[2];
        let mut first = Session::open(scripted_host::state_in_preset(&preset).unwrap(), RATE);
        mode.parameters.iter().for_each(|(name, text)| first.set(name, text));
        first.rest(1);
        let mut second = Session::open(&first.plugin.save_state().unwrap(), RATE);
        second.play(0..FRAMES).assert_equals(&fixture.expected(mode, FRAMES), &fixture.name);
        assert_eq!(saved(&mut second), saved(&mut first), "{}", fixture.name);
    }
}

#[test]
fn the_last_of_many_loads_into_an_active_plugin_is_right_from_the_first_sample() {
    let mut session = Session::empty();
    let others = songs("click");
    for fixture in songs("held") {
        session.rest(SECOND / 10);
        for other in others.iter().cycle().take(10) {
            session.plugin.load_state(&other.state).unwrap();
        }
        session.plugin.load_state(&fixture.state).unwrap();
        session.play(0..FRAMES).assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), &fixture.name);
    }
}

#[test]
fn restoring_the_same_song_does_not_disturb_it() {
    let fixture = songs("held")[0];
    let mut session = Session::new(fixture);
    session.play(0..SECOND);
    session.plugin.load_state(&fixture.state).unwrap();
    let expected = fixture.expected(&Mode::DEFAULT, SECOND + FRAMES);
    assert_eq!(session.play(SECOND..SECOND + FRAMES).difference(0..BUSES, 0..FRAMES, &expected, SECOND), None);
}

#[test]
fn a_preset_leaves_no_parameter_of_the_last_song() {
    let fixture = songs("held")[0];
    let mut session = Session::new(fixture);
    for (name, text) in [("Stem 1 Mute", "on"), ("Transpose", "5"), ("Offset", "8"), ("Gain", "-9"), ("Loops", "3")] {
        session.set(name, text);
    }
    session.rest(512);
    session.plugin.load_state(&fixture.state).unwrap();
    assert_eq!(saved(&mut session), saved(&mut Session::new(fixture)));
    session.play(0..FRAMES).assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), &fixture.name);
}

#[test]
fn values_out_of_range_are_brought_into_it() {
    let mut state = parse(&songs("tone")[0].state);
    state["params"] = json!({
        "gain": {"f32": 1e30}, "subsong": {"i32": -7}, "transpose": {"i32": 2_000_000_000},
        "sync": {"i32": 99}, "routing": {"string": "surround"}, "unheard_of": {"bool": true},
    });
    let mut session = Session::open(state.to_string().as_bytes(), RATE);
    assert!(!session.play(0..FRAMES).is_silent(0..1, 0..FRAMES));
    let params = &saved(&mut session)["params"];
    let found = json!(["gain", "subsong", "transpose", "sync", "routing"].map(|id| &params[id]));
    assert_eq!(found, json!([{"f32": 12.0}, {"i32": 1}, {"i32": 24}, {"string": "original"}, {"string": "stereo"}]));
}

#[test]
fn a_song_that_cannot_be_read_is_saved_back_untouched_while_the_last_plays_on() {
    let fixture = songs("held")[0];
    let good = parse(&fixture.state);
    let song = good["fields"]["song"].as_str().unwrap();
    let foreign = r#"{"version":1,"path":null,"settings":{},"supplied":[],"found":[],
        "song":{"name":"digits.txt","crc32":3421780262,"base64":"MTIzNDU2Nzg5"}}"#;
    let newer = r#"{"version":999,"playlist":["a","b"]}"#;
    let corrupt = song.replacen(r#""base64":""#, r#""base64":"AAAA"#, 1);

    let expected = fixture.expected(&Mode::DEFAULT, 5 * FRAMES);
    let mut session = Session::new(fixture);
    for (n, unreadable) in [newer, foreign, &corrupt, &song[..song.len() / 2], "\u{0}"].into_iter().enumerate() {
        let mut state = good.clone();
        state["fields"] = json!({"song": unreadable, "of_a_later_release": "[1]"});
        load(&mut session, &state);
        assert_eq!(saved(&mut session)["fields"], state["fields"], "case {n}");
        let recording = session.play(n * FRAMES..(n + 1) * FRAMES);
        assert_eq!(recording.difference(0..BUSES, 0..FRAMES, &expected, n * FRAMES), None, "case {n}");

        let mut fresh = Session::open(state.to_string().as_bytes(), RATE);
        assert!(fresh.play(0..512).is_silent(0..BUSES, 0..512));
        assert_eq!(saved(&mut fresh)["fields"], state["fields"], "case {n}");
    }
    load(&mut session, &good);
    assert_eq!(saved(&mut session)["fields"], good["fields"]);
}

#[test]
fn bytes_that_are_no_state_are_refused_and_change_nothing() {
    let fixture = songs("held")[0];
    let mut session = Session::new(fixture);
    for junk in [&fixture.state[..fixture.state.len() / 2], b"", b"\xFF\xFE", b"[]"] {
        assert!(session.plugin.load_state(junk).is_err());
    }
    session.play(0..FRAMES).assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), &fixture.name);
}

#[test]
fn a_state_without_a_song_unloads_it() {
    let nothing = saved(&mut Session::empty());
    let mut session = Session::new(songs("tone")[0]);
    session.play(0..FRAMES);
    load(&mut session, &nothing);
    assert!(session.play(FRAMES..2 * SECOND).is_silent(0..BUSES, DECLICK..3 * FRAMES));
    assert_eq!(saved(&mut session), nothing);
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/plugin/states/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Plays a second of a sample of saved state, which must be saved back as it was. Never regenerate the samples.
fn play_sample(name: &str) -> (Recording, Value) {
    let state = sample(name);
    let mut session = Session::open(&state, RATE);
    let recording = session.play_at(120.0, 0..SECOND);
    let (before, after) = (parse(&state), saved(&mut session));
    assert_eq!(after["fields"], before["fields"], "{name}");
    for (id, value) in before["params"].as_object().unwrap() {
        assert_eq!(&after["params"][id], value, "{name}: {id}");
    }
    (recording, after)
}

/// Each holds a steady A 440, set to start on beat 1, an octave up, on its stem's bus alone.
#[test]
fn projects_of_every_state_version_still_play() {
    if !is_patched() {
        return;
    }
    for name in ["notator", "pmd", "psm", "wyz"]
        .into_iter()
        .flat_map(|format| [1, 2].map(|version| format!("{format}-{version}")))
        // There a rest and a clip do it, with the instrument from a file.
        .chain(["arranged-2".to_owned()])
    {
        let (recording, _) = play_sample(&name);
        assert!(recording.is_silent(0..1, 0..SECOND) && recording.is_silent(1..2, 0..FRAMES), "{name}");
        let hz = pitch(&recording.side(1, 0, FRAMES..SECOND), RATE);
        assert!(cents(hz, 81.0) < 10.0, "{name} sounds at {hz} Hz");
    }
}

/// The song has a track on channel 1 of port A, and one on that of port B.
#[test]
fn a_project_of_the_first_release_keeps_its_merged_ports_when_saved_again() {
    if !is_patched() {
        return;
    }
    for (name, buses) in [("ports-1", &[1][..]), ("ports-2", &[1, 17])] {
        let (recording, saved_again) = play_sample(name);
        assert_eq!(Vec::from_iter((0..BUSES).filter(|&bus| !recording.is_silent(bus..bus + 1, 0..SECOND))), buses);
        let mut reopened = Session::open(saved_again.to_string().as_bytes(), RATE);
        reopened.play_at(120.0, 0..SECOND).assert_equals(&recording, name);
    }
}

/// Its parameters say nothing of `outputs`, and it holds no roles until groups come to depend on them.
#[test]
fn a_project_of_the_first_release_has_fixed_outputs_and_saves_the_roles_of_its_groups() {
    if !is_patched() {
        return;
    }
    let (recording, state) = play_sample("ports-1");
    let mut session = Session::open(state.to_string().as_bytes(), RATE);
    session.set("Outputs", "groups");
    session.rest(1);
    let grouped = saved(&mut session);
    assert!(grouped["fields"]["song"].as_str().unwrap().contains("stem_roles"));
    assert_eq!(saved(&mut Session::open(grouped.to_string().as_bytes(), RATE)), grouped);

    load(&mut session, &parse(&sample("ports-1")));
    session.rest(SECOND / 10);
    assert_eq!(saved(&mut session)["params"]["outputs"], json!({"string": "fixed"}));
    session.play_at(120.0, 0..SECOND).assert_equals(&recording, "after groups");
}

//! `midi_in = parts`: MIDI plays the song's own parts, each on its stem's output.

use chipdeck::StemsBy;

use crate::support::*;

const FRAMES: usize = SECOND / 4;
const A_440: [u8; 3] = [0x90, 69, 100];

fn with_parts(fixture: &Fixture) -> Session {
    let mut session = Session::new(fixture);
    session.set("MIDI in", "parts");
    session
}

/// Sends `messages` at the start of `frames` with the transport stopped.
fn perform(session: &mut Session, messages: &[[u8; 3]], frames: usize) -> Recording {
    messages.iter().for_each(|&message| session.processor.send_midi(0, message));
    session.rest(frames)
}

/// Both sides' levels on `Main` after `messages`, past any glide.
fn levels(session: &mut Session, messages: &[[u8; 3]]) -> [f64; 2] {
    let recording = perform(session, messages, FRAMES);
    [0, 1].map(|side| rms(&recording.side(0, side, 1000..FRAMES)))
}

fn heard_buses(recording: &Recording) -> Vec<usize> {
    (0..BUSES).filter(|&bus| !recording.is_silent(bus..bus + 1, 0..recording.frames)).collect()
}

#[test]
fn a_muted_stem_is_replaced_by_its_own_midi_at_its_pitch_and_level() {
    for fixture in songs("tone") {
        let song = Session::new(fixture).play(0..FRAMES);
        let mut session = with_parts(fixture);
        session.set("Stem 1 Mute", "on");
        song.midi.iter().for_each(|&(frame, message)| session.processor.send_midi(frame, message));
        let replaced = session.play(0..FRAMES);
        for side in 0..2 {
            let [ours, theirs] = [&replaced, &song].map(|it| rms(&it.side(0, side, FRAMES / 2..FRAMES)));
            assert!((ours - theirs).abs() <= 0.05 * theirs, "{}: {ours} for {theirs}", fixture.name);
        }
        let [ours, theirs] = [&replaced, &song].map(|it| cents(pitch(&it.mono(0..FRAMES), RATE), 60.0));
        assert!((ours - theirs).abs() < 3.0, "{}: {ours} cents for {theirs}", fixture.name);
        assert_eq!(heard_buses(&replaced), heard_buses(&song), "{}", fixture.name);
    }
}

#[test]
fn notes_sound_as_sent_and_follow_the_bends_range() {
    let octave_range = [[0xB0, 101, 0], [0xB0, 100, 0], [0xB0, 6, 12]];
    let cases: [(&[[u8; 3]], f64); 3] = [
        (&[A_440, [0xE1, 0, 0]], 69.0),
        (&[A_440, [0xE0, 0, 0]], 67.0),
        (&[&octave_range[..], &[A_440, [0xE0, 0, 0x20]]].concat(), 63.0),
    ];
    for fixture in songs("tone") {
        for (messages, key) in cases {
            let mut session = with_parts(fixture);
            ["Transpose", "Stem 1 Shift", "Tune"].into_iter().for_each(|name| session.set(name, "20"));
            let hz = pitch(&perform(&mut session, messages, FRAMES).mono(0..FRAMES), RATE);
            assert!(cents(hz, key) < 5.0, "{}: {hz} Hz for {messages:?}", fixture.name);
        }
    }
}

#[test]
fn controllers_act_on_parts_and_on_the_one_instrument() {
    for (fixture, mode) in songs("tone").into_iter().flat_map(|it| [(it, "parts"), (it, "instrument")]) {
        let (mut session, case) = (Session::new(fixture), format!("{} as {mode}", fixture.name));
        session.set("MIDI in", mode);
        perform(&mut session, &[A_440], 2 * FRAMES);
        let [plain, _] = levels(&mut session, &[]);
        // General MIDI's amplitude goes with the square, and its volume starts at 100.
        let [quiet, _] = levels(&mut session, &[[0xB0, 7, 50], [0xB0, 11, 90]]);
        assert!((quiet / plain / (0.5 * 90.0 / 127.0f64).powi(2) - 1.0).abs() < 0.03, "{case}: {quiet} of {plain}");
        let [left, right] = levels(&mut session, &[[0xB0, 7, 100], [0xB0, 121, 0], [0xB0, 10, 127]]);
        assert!(left == 0.0 && right > 0.97 * plain, "{case}: {left} and {right}");

        // A cycle of the vibrato takes 185 ms, so some of these windows lie near each of its ends.
        let wobbling = perform(&mut session, &[[0xB0, 1, 127]], FRAMES);
        let hz = [0, 1, 2, 3].map(|n| pitch(&wobbling.mono(2220 * n..2220 * (n + 1)), RATE));
        let swing = 1200.0 * (hz.into_iter().fold(0.0, f64::max) / hz.into_iter().fold(1e9, f64::min)).log2();
        assert!((55.0..105.0).contains(&swing), "{case}: {swing} cents");

        assert!(levels(&mut session, &[[0xB0, 64, 127], [0x80, 69, 0]])[1] > 0.9 * plain, "{case}");
        perform(&mut session, &[[0xB0, 64, 0]], 3 * SECOND);
        assert_eq!(levels(&mut session, &[]), [0.0; 2], "{case}");
    }
}

#[test]
fn a_released_project_ignores_the_new_controllers_until_it_plays_parts() {
    let state = std::fs::read(format!("{}/tests/plugin/states/pmd-1.json", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let play = |mode: &str, controllers: &[[u8; 3]]| {
        let mut session = Session::open(&state, RATE);
        [("MIDI in", mode), ("Routing", "stereo")].into_iter().for_each(|(name, text)| session.set(name, text));
        let recording = perform(&mut session, &[controllers, &[A_440]].concat(), FRAMES);
        [0, 1].map(|side| recording.side(0, side, 0..FRAMES))
    };
    let controllers = [[0xB0, 1, 127], [0xB0, 7, 20], [0xB0, 10, 0], [0xB0, 11, 20]];
    assert!(rms(&play("instrument", &[])[1]) > 0.0 && play("instrument", &controllers) == play("instrument", &[]));
    assert!(play("parts", &controllers) != play("parts", &[]));
}

#[test]
fn the_stems_level_pan_and_routing_apply_but_not_mute_or_solo() {
    if !is_patched() {
        return;
    }
    let fixture = songs("tone")[0];
    let play = |settings: &[(&str, &str)]| {
        let mut session = with_parts(fixture);
        settings.iter().for_each(|(name, text)| session.set(name, text));
        perform(&mut session, &[A_440], FRAMES)
    };
    let plain = play(&[]);
    play(&[("Stem 1 Mute", "on"), ("Stem 2 Solo", "on")]).assert_equals(&plain, "muted");
    let buses = ["stereo", "stems", "both"].map(|routing| heard_buses(&play(&[("Routing", routing)])));
    assert_eq!(buses, [vec![0], vec![1], vec![0, 1]]);
    let moved = play(&[("Stem 1 Gain", "-20"), ("Stem 1 Pan", "100L")]);
    let [left, right] = [0, 1].map(|side| rms(&moved.side(1, side, 0..FRAMES)) / rms(&plain.side(1, side, 0..FRAMES)));
    assert!((left - 0.1 * 2f64.sqrt()).abs() < 1e-4 && right == 0.0, "{left} and {right}");
}

#[test]
fn parts_sound_the_same_in_any_blocks_and_whatever_came_before() {
    const LENGTH: usize = 2 * SECOND;
    for fixture in songs("demo") {
        let mut midi = Session::new(fixture).play(20 * SECOND..20 * SECOND + LENGTH).midi;
        midi.splice(0..0, (0..16).map(|channel| (0, [0xB0 | channel, 1, 60])));
        let mut session = Session::new(fixture).with_parts_alone();
        let first = session.play_back(&midi, LENGTH, 1000, |_| None);
        session.processor.reset();
        session.play_back(&midi, LENGTH, 61, |_| None).assert_equals(&first, &fixture.name);
    }
}

#[test]
fn by_instrument_each_note_finds_its_instruments_output_and_midi_out_sends_one_stem() {
    if !is_patched() {
        return;
    }
    const LENGTH: usize = 3 * SECOND;
    for fixture in songs("demo") {
        let sent = |stem: usize| {
            let mut session = Session::bouncing(fixture);
            session.set("Stems by", "instrument");
            session.set("MIDI out", &stem.to_string());
            session.play(20 * SECOND..20 * SECOND + LENGTH)
        };
        let notes = |recording: &Recording| {
            let notes = recording.midi.iter().filter(|(_, message)| message[0] & 0xF0 == 0x90);
            Vec::from_iter(notes.map(|&(frame, [_, key, velocity])| (frame, key, velocity)))
        };
        let (all, mut of_stems, mut pitched) = (sent(0), Vec::new(), Vec::new());
        for (stem, role) in (1..).zip(fixture.song.stem_roles(StemsBy::Instrument)) {
            let alone = sent(stem);
            assert!(alone.midi.iter().all(|(_, message)| message[0] & 0x0F == 0), "{}", fixture.name);
            of_stems.extend(notes(&alone));
            pitched.extend((!notes(&alone).is_empty() && role != Some(chipdeck::Role::Drums)).then_some(stem));
        }
        let mut expected = notes(&all);
        [&mut expected, &mut of_stems].into_iter().for_each(|notes| notes.sort_unstable());
        assert_eq!(of_stems, expected, "{}", fixture.name);

        let mut session = Session::new(fixture).with_parts_alone();
        session.set("Stems by", "instrument");
        let roles = fixture.song.stem_roles(StemsBy::Instrument);
        let mut heard = heard_buses(&session.play_back(&all.midi, LENGTH, 512, |_| None));
        heard.retain(|&bus| bus > 0 && roles[bus - 1] != Some(chipdeck::Role::Drums));
        assert!(pitched.len() > 1 && heard == pitched, "{}: {heard:?}, not {pitched:?}", fixture.name);
    }
}

#[test]
fn a_parts_chosen_instrument_and_the_part_that_takes_all_channels_are_saved_and_heard() {
    if !is_patched() {
        return;
    }
    let fixture = pmd_demo();
    let mut state: serde_json::Value = serde_json::from_slice(&fixture.state).unwrap();
    let choices = r#"{"instruments":{"2":4},"takes_all":{"channel":2}}"#;
    state["fields"]["parts"] = choices.into();
    let mut session = Session::open(state.to_string().as_bytes(), RATE);
    session.set("MIDI in", "parts");
    let on_any_channel = perform(&mut session, &[[0x9D, 69, 100]], FRAMES);
    assert_eq!(heard_buses(&on_any_channel), [0, 3]);
    on_any_channel
        .assert_equals(&perform(&mut with_parts(fixture), &[[0xC2, 4, 0], [0x92, 69, 100]], FRAMES), "chosen");
    assert!(
        on_any_channel.mono(0..FRAMES) != perform(&mut with_parts(fixture), &[[0x92, 69, 100]], FRAMES).mono(0..FRAMES)
    );
    let saved: serde_json::Value = serde_json::from_slice(&session.plugin.save_state().unwrap()).unwrap();
    assert_eq!(saved["fields"]["parts"], choices);
}

#[test]
fn held_notes_go_on_through_changes_of_the_songs_settings_and_still_end() {
    for fixture in songs("tone") {
        let messages = [[0xE0, 0, 0x30], A_440, [0x90, 76, 90]];
        let expected = perform(&mut with_parts(fixture), &messages, 3 * FRAMES);
        let changed = ["C", "D"].map(|key| fixture.with(&[("midi-in", "parts"), ("key", key)]));
        let mut session = with_parts(fixture);
        perform(&mut session, &messages, FRAMES);
        for (changed, start) in changed.iter().zip([FRAMES, 2 * FRAMES]) {
            session.plugin.load_state(&changed.state).unwrap();
            assert_eq!(
                session.rest(FRAMES).difference(0..BUSES, 0..FRAMES, &expected, start),
                None,
                "{}",
                fixture.name
            );
        }
        let ending = perform(&mut session, &[[0x80, 69, 0], [0x80, 76, 0]], 3 * SECOND);
        assert!(ending.is_silent(0..BUSES, 3 * SECOND - FRAMES..3 * SECOND), "{}", fixture.name);
        assert!(levels(&mut session, &[A_440]) != [0.0; 2], "{}", fixture.name);
    }
}

#[test]
fn sixty_four_notes_sound_at_once_and_another_mode_ends_them() {
    let fixture = songs("tone").into_iter().find(|fixture| fixture.name.ends_with("tone.psm")).unwrap();
    let note = |key| [0x90, key, 20];
    let mut session = with_parts(fixture);
    let chord = perform(&mut session, &Vec::from_iter((30..94).map(note)), 2000).mono(0..2000);
    let mut sum = vec![0.0; 2000];
    for key in 30..94 {
        let alone = perform(&mut with_parts(fixture), &[note(key)], 2000).mono(0..2000);
        sum.iter_mut().zip(alone).for_each(|(sum, sample)| *sum += sample);
    }
    assert!(rms(&chord) > 0.0 && chord.iter().zip(sum).all(|(chord, sum)| (chord - sum).abs() < 1e-6));
    session.set("MIDI in", "instrument");
    assert!(session.rest(FRAMES).is_silent(0..BUSES, FRAMES / 2..FRAMES));
}

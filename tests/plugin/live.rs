//! MIDI input plays the song's own instruments.

use crate::support::*;

const FRAMES: usize = SECOND / 4;

const A_440: [u8; 3] = [0x90, 69, 100];
const A_OFF: [u8; 3] = [0x80, 69, 64];

/// Sends `messages` at the start of `frames` with the transport stopped.
fn perform(session: &mut Session, messages: &[[u8; 3]], frames: usize) -> Vec<f32> {
    messages.iter().for_each(|&message| session.processor.send_midi(0, message));
    session.rest(frames).mono(0..frames)
}

/// Whether a note still sounds two seconds after `messages`.
fn outlasts(session: &mut Session, messages: &[[u8; 3]]) -> bool {
    rms(&perform(session, messages, 2 * SECOND)[2 * SECOND - FRAMES..]) > 1e-3
}

#[test]
fn a_note_sounds_from_its_own_frame() {
    for fixture in songs("tone") {
        // A slow attack begins below the chip's least step, in the song as on the keyboard.
        let in_the_song = fixture.expected(&Mode::DEFAULT, FRAMES).mono(0..FRAMES);
        let attack = in_the_song.iter().position(|&sample| sample != 0.0).unwrap();
        let [early, late] = [100, 317].map(|frame| {
            let mut session = Session::new(fixture);
            session.processor.send_midi(frame, A_440);
            let recording = session.rest(FRAMES);
            assert!(
                recording.is_silent(0..1, 0..frame) && recording.is_silent(1..BUSES, 0..FRAMES),
                "{}",
                fixture.name
            );
            assert!(!recording.is_silent(0..1, frame..frame + attack + 4), "{}", fixture.name);
            recording
        });
        assert_eq!(early.difference(0..1, 0..FRAMES - 217, &late, 217), None, "{}", fixture.name);
    }
}

#[test]
fn keys_and_the_bend_set_the_pitch() {
    let cases: [(&[[u8; 3]], f64); 4] = [
        (&[A_440], 69.0),
        (&[[0x95, 52, 100]], 52.0),
        (&[A_440, [0xE0, 0x7F, 0x7F]], 71.0),
        (&[[0xE0, 0, 0x20], A_440], 68.0),
    ];
    for fixture in songs("tone") {
        for (messages, key) in cases {
            let hz = pitch(&perform(&mut Session::new(fixture), messages, FRAMES), RATE);
            assert!(cents(hz, key) < 5.0, "{}: {hz} Hz for {messages:?}", fixture.name);
        }
    }
}

#[test]
fn velocity_and_gain_set_the_level_and_chords_add_up() {
    for fixture in songs("tone") {
        let play = |messages: &[[u8; 3]]| perform(&mut Session::new(fixture), messages, FRAMES);
        let (root, fifth) = (play(&[A_440]), play(&[[0x90, 76, 100]]));
        assert!(rms(&play(&[[0x90, 69, 50]])) < 0.7 * rms(&root), "{}", fixture.name);

        let chord = play(&[A_440, [0x90, 76, 100]]);
        assert!((0..FRAMES).all(|n| (chord[n] - root[n] - fifth[n]).abs() < 1e-6), "{}", fixture.name);

        let mut quiet = Session::new(fixture);
        quiet.set("Gain", "-20");
        assert!((rms(&perform(&mut quiet, &[A_440], FRAMES)) / rms(&root) - 0.1).abs() < 1e-4, "{}", fixture.name);
    }
}

#[test]
fn notes_end_with_the_key_the_pedal_or_all_notes_off() {
    for fixture in songs("tone") {
        let mut session = Session::new(fixture);
        assert!(outlasts(&mut session, &[A_440]) && !outlasts(&mut session, &[A_OFF]), "{}", fixture.name);
        assert!(outlasts(&mut session, &[[0xB0, 64, 127], A_440, A_OFF]), "{}", fixture.name);
        assert!(!outlasts(&mut session, &[[0xB0, 64, 0]]), "{}", fixture.name);
        assert!(!outlasts(&mut session, &[A_440, [0xB0, 123, 0]]), "{}", fixture.name);
    }
}

#[test]
fn a_program_change_chooses_the_instrument_and_is_saved() {
    for fixture in songs("demo") {
        let mut session = Session::new(fixture);
        let second = perform(&mut session, &[[0xC0, 1, 0], A_440], FRAMES);
        assert!(
            rms(&second) > 0.0 && second != perform(&mut Session::new(fixture), &[A_440], FRAMES),
            "{}",
            fixture.name
        );
        let mut reopened = Session::open(&session.plugin.save_state().unwrap(), RATE);
        assert!(second == perform(&mut reopened, &[A_440], FRAMES), "{}", fixture.name);
    }
}

#[test]
fn a_storm_of_notes_leaves_the_song_as_it_is() {
    if !is_patched() {
        return;
    }
    let storm: Vec<[u8; 3]> = (30..90).map(|key| [0x90, key, 40]).collect();
    for fixture in songs("held") {
        let (expected, alone) =
            (fixture.expected(&Mode::DEFAULT, FRAMES), perform(&mut Session::new(fixture), &storm, FRAMES));
        let mut session = Session::new(fixture);
        storm.iter().for_each(|&message| session.processor.send_midi(0, message));
        let recording = session.play(0..FRAMES);
        assert_eq!(recording.difference(1..BUSES, 0..FRAMES, &expected, 0), None, "{}", fixture.name);
        let (both, song) = (recording.mono(0..FRAMES), expected.mono(0..FRAMES));
        assert!(
            rms(&alone) > 0.0 && (0..FRAMES).all(|n| (both[n] - song[n] - alone[n]).abs() < 1e-6),
            "{}",
            fixture.name
        );
    }
}

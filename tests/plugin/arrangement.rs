//! Clips and slices through the built plugin.

use std::collections::BTreeMap;

use crate::support::*;

pub const REMIX: &str = "2.2, 1.2.3 x3 only 1 2, 2.1 +2, 1.3-1.4 -1";
const FRAMES: usize = 2 * SECOND + SECOND / 4;

fn frame_of_beat(beat: f64) -> usize {
    (beat * 60.0 / BPM * f64::from(RATE)).round() as usize
}

/// How many notes were sent. Each must have ended once.
fn count_ended_notes(recording: &Recording, name: &str) -> usize {
    let mut held = BTreeMap::<_, u32>::new();
    for &(frame, [status, key, _]) in &recording.midi {
        let count = held.entry((status & 0x0F, key)).or_default();
        match status & 0xF0 {
            0x90 => *count += 1,
            0x80 => *count = count.checked_sub(1).unwrap_or_else(|| panic!("{name}: a stray note-off at {frame}")),
            _ => {}
        }
    }
    assert!(held.values().all(|&count| count == 0), "{name}: a note hangs");
    recording.note_frames().len()
}

#[test]
fn a_bounce_equals_the_command_line_from_any_place_and_every_note_ends() {
    for fixture in songs("held") {
        let wav = chipdeck(&["render", "--bpm", &BPM.to_string(), "--arrange", REMIX], &fixture.path, "out.wav");
        let samples: Vec<f32> = hound::WavReader::new(&wav[..]).unwrap().samples().map(Result::unwrap).collect();
        let (left, remix) = (Vec::from_iter(samples.into_iter().step_by(2)), fixture.arranged(REMIX));
        let mut session = Session::bouncing(&remix);
        session.set("Loops", "1");
        let bounce = session.play(0..FRAMES);
        assert!(bounce.side(0, 0, DECLICK..left.len()) == left[DECLICK..], "{}", fixture.name);
        assert!(bounce.is_silent(0..BUSES, left.len() + DECLICK..FRAMES), "{}", fixture.name);
        assert!(count_ended_notes(&bounce, &fixture.name) >= 6, "{}", fixture.name);

        let expected = remix.expected(&Mode::DEFAULT, left.len());
        let late = Session::bouncing(&remix).play(30_001..left.len());
        assert_eq!(late.difference_from(DECLICK..late.frames, &expected, 30_001 + DECLICK), None, "{}", fixture.name);
    }
}

#[test]
fn midi_out_plays_what_the_exported_arrangement_holds() {
    use midly::{MidiMessage, Smf, TrackEventKind};
    const TEXT: &str = "3.2-3.4, 2.4 x2 +3, 5.1-5.2 only 1 3";
    for fixture in songs("demo") {
        let file = chipdeck(&["midi", "--arrange", TEXT], &fixture.path, "out.mid");
        let struck = |event: &midly::TrackEvent| match event.kind {
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, .. }, .. } => Some(key.as_int()),
            _ => None,
        };
        let mut written: Vec<u8> = Smf::parse(&file).unwrap().tracks.iter().flatten().filter_map(struck).collect();
        let mut session = Session::bouncing(&fixture.arranged(TEXT));
        session.set("Loops", "1");
        let recording = session.play(0..frame_of_beat(7.5));
        let notes = recording.midi.iter().filter(|(_, message)| message[0] & 0xF0 == 0x90);
        let mut sent: Vec<u8> = notes.map(|(_, message)| message[1]).collect();
        [&mut written, &mut sent].into_iter().for_each(|keys| keys.sort_unstable());
        assert!(count_ended_notes(&recording, &fixture.name) > 8);
        assert_eq!(sent, written, "{}", fixture.name);
    }
}

#[test]
fn a_key_plays_its_slice_from_its_own_frame_with_the_transport_running_or_stopped() {
    for (fixture, is_running) in songs("held").into_iter().zip([true, false].into_iter().cycle()) {
        let through = fixture.expected(&Mode::DEFAULT, frame_of_beat(6.0));
        let mut session = Session::bouncing(fixture);
        session.set("MIDI in", "beats");
        let keys = [(100, [0x93, 41, 127]), (3001, [0x90, 38, 127]), (6000, [0x80, 41, 0]), (7000, [0x80, 38, 0])];
        keys.into_iter().for_each(|(frame, message)| session.processor.send_midi(frame, message));
        session.block(
            8000,
            Some(scripted_host::Transport { playing: is_running, ..scripted_host::Transport::steady(BPM, RATE, 777) }),
        );
        let got = session.take();
        assert!(got.is_silent(0..BUSES, 0..100) && got.is_silent(0..BUSES, 7000 + DECLICK..8000), "{}", fixture.name);
        for (frames, beat) in [(100..3001, 5.0), (3001..7000, 2.0)] {
            let difference =
                got.difference_from(frames.start + DECLICK..frames.end, &through, frame_of_beat(beat) + DECLICK);
            assert_eq!(difference, None, "{}", fixture.name);
        }
        assert!(count_ended_notes(&got, &fixture.name) >= 2);
    }
}

/// As when the host undoes an edit.
#[test]
fn a_state_with_other_clips_takes_over_without_a_seam() {
    for fixture in songs("held") {
        let (before, after) = (fixture.arranged("1.1-2.1"), fixture.arranged("1.1-1.2, 2.2 x2"));
        let mut session = Session::bouncing(&before);
        session.play(0..10_000);
        session.plugin.load_state(&after.state).unwrap();
        let got = session.play(10_000..80_000);
        let expected = after.expected(&Mode::DEFAULT, 80_000);
        assert_eq!(got.difference_from(0..got.frames, &expected, 10_000), None, "{}", fixture.name);
    }
}

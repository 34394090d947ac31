//! `tune`, Transpose and the shifts, in audio, MIDI and presets alike.

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use crate::sandbox::{Sandbox, songs};

/// What a General MIDI module makes of a file's first note.
#[derive(Debug, Default)]
struct Heard {
    key: u8,
    /// With bend and fine tuning.
    pitch: f64,
    beat_microseconds: Vec<u32>,
    sharps: Option<i8>,
}

fn midi(sandbox: &Sandbox, line: &str) -> Heard {
    sandbox.run(&format!("midi {line} -o out.mid --force")).succeeds();
    let bytes = sandbox.read("out.mid");
    // The bend's range, and the fine tuning.
    let (mut heard, mut parameters, mut selected, mut bend) = (Heard::default(), [2.0, 64.0], 127, 0.0);
    for event in Smf::parse(&bytes).unwrap().tracks.concat() {
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(beat)) => heard.beat_microseconds.push(beat.as_int()),
            TrackEventKind::Meta(MetaMessage::KeySignature(sharps, _)) => heard.sharps = Some(sharps),
            TrackEventKind::Midi { message: MidiMessage::PitchBend { bend: to }, .. } => bend = to.as_f64(),
            TrackEventKind::Midi { message: MidiMessage::Controller { controller, value }, .. } => {
                match (controller.as_int(), value.as_int()) {
                    (100, number) => selected = usize::from(number),
                    (6, coarse) => parameters[selected] = coarse.into(),
                    (38, fine) => parameters[selected] += f64::from(fine) / 128.0,
                    _ => {}
                }
            }
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, .. }, .. } => {
                let pitch = f64::from(key.as_int()) + bend * parameters[0] + parameters[1] / 64.0 - 1.0;
                return Heard { key: key.as_int(), pitch, ..heard };
            }
            _ => {}
        }
    }
    panic!("{line}: no note");
}

#[test]
fn midi_follows_transpose_the_shifts_and_tuning() {
    for song in songs("tone") {
        let sandbox = Sandbox::with(&[&song]);
        let plain = midi(&sandbox, &song).pitch;
        for (options, semitones) in [
            ("--set transpose=-2", -2.0),
            ("--set transpose=-2 --set stem-shift-1=12 --set stem-shift-2=5 --set tune=-37", 9.63),
            ("--set transpose=-2 --set stem-transpose-1=off --set stem-shift-1=3 --tracks instruments", 3.0),
        ] {
            let moved = midi(&sandbox, &format!("{song} {options}")).pitch - plain;
            assert!((moved - semitones).abs() < 0.005, "{song} {options}: {moved}");
        }
    }
}

#[test]
fn plain_notes_stay_on_keys_and_the_key_signature_moves() {
    let sandbox = Sandbox::with(&["tone.m"]);
    for (cents, key) in [(-37, 67), (-90, 66)] {
        let heard = midi(&sandbox, &format!("tone.m --notes --set key=A --set transpose=-2 --set tune={cents}"));
        // G major has one sharp.
        assert_eq!((heard.key, heard.pitch, heard.sharps), (key, key.into(), Some(1)));
    }
}

#[test]
fn midi_takes_one_tempo() {
    let sandbox = Sandbox::with(&["held.son"]);
    assert_eq!(midi(&sandbox, "held.son --bpm 150").beat_microseconds, [400_000]);
    sandbox.run("midi held.son -o other.mid --bpm 0").exits(2).says("1 to 9999");
}

#[test]
fn midi_out_writes_one_stem_on_channel_1() {
    let sandbox = Sandbox::with(&["held.m"]);
    sandbox.run("midi held.m -o one.mid --set midi-out=2").succeeds();
    let bytes = sandbox.read("one.mid");
    let [_, track] = &Smf::parse(&bytes).unwrap().tracks[..] else { panic!("not one track after the first") };
    assert_eq!(track[0].kind, TrackEventKind::Meta(MetaMessage::TrackName(b"FM2")));
    assert!(track.iter().all(|event| !matches!(event.kind, TrackEventKind::Midi { channel, .. } if channel != 0)));
    sandbox.run("midi held.m -o none.mid --set midi-out=32").exits(1).says("there is no stem 32");
}

#[test]
fn auto_undoes_each_songs_own_tuning() {
    let sandbox = Sandbox::new();
    sandbox.put("run.wyz", include_bytes!("../../demos/lantern-run.wyz"));
    // This clock is not the one that the song's periods were made for.
    let song = "run.wyz --set clock=cpc";
    let cents = -sandbox.info(song)["tuning_cents"].as_i64().unwrap();
    assert_ne!(cents, 0);
    let [auto, given, plain] =
        ["auto", &cents.to_string(), "0"].map(|tune| sandbox.render(&format!("{song} --length 1 --set tune={tune}")));
    assert!(auto == given && auto != plain);
    let pitch = midi(&sandbox, &format!("{song} --set tune=auto")).pitch - midi(&sandbox, song).pitch;
    assert!((100.0 * pitch - cents as f64).abs() < 0.5, "{pitch}");
    sandbox.run(&format!("preset {song} -o auto.vstpreset --set tune=auto")).succeeds();
    let preset = String::from_utf8_lossy(&sandbox.read("auto.vstpreset")).into_owned();
    assert!(preset.contains(&format!(r#""tune":{{"i32":{cents}}}"#)));
    sandbox.run("render run.wyz -o no.wav --set tune=101").exits(2).says("-100 to 100, or \"auto\"");
}

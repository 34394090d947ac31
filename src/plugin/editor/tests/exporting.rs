//! The export dialog.

use std::path::{Path, PathBuf};

use super::rig::{Rig, own};
use crate::plugin::from_audio::HostStatus;

/// The dialog for a song, with the rig's folder `out` chosen.
pub fn dialog(song: &str) -> (Rig, PathBuf) {
    let mut rig = Rig::with_song(&own(song));
    let out = rig.folder.path().join("out");
    std::fs::create_dir(&out).unwrap();
    rig.shared.from_audio.show_host(HostStatus { bpm: Some(200.0), sample_rate: 44_100, ..HostStatus::default() });
    rig.click("Export");
    rig.click("Change folder");
    rig.go_to(&out);
    rig.click("Choose");
    (rig, out)
}

pub fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn stems_have_the_daws_tempo_and_rate_and_replace_nothing() {
    let (mut rig, out) = dialog("tests/songs/tone.psm");
    rig.click("Format: WAV 16");
    rig.click("Start export");
    assert!(rig.shows("Wrote 2 files"));
    let timeline = rig.song().timelines()[0].clone();
    let frames = timeline.ticks as f64 / f64::from(timeline.ticks_per_beat) * 60.0 / 200.0 * 44_100.0;
    for name in names(&out.join("tone stems")) {
        let wav = hound::WavReader::open(out.join("tone stems").join(name)).unwrap();
        assert_eq!((wav.spec().sample_rate, wav.spec().bits_per_sample), (44_100, 16));
        assert!((f64::from(wav.duration()) - frames).abs() <= 1.0);
    }
    rig.click("Start export");
    assert_eq!(names(&out), ["tone stems", "tone stems (2)"]);
}

#[test]
fn midi_and_instruments_are_exported_beside_the_stems() {
    let (mut rig, out) = dialog("tests/songs/tone.psm");
    for kind in ["MIDI", "Tempo map", "Instruments"] {
        rig.click(&format!("Export: {kind}"));
        rig.click("Start export");
    }
    assert_eq!(names(&out), ["tone instruments", "tone tempo.mid", "tone.mid"]);
    assert!(names(&out.join("tone instruments")).iter().any(|name| name.ends_with(".sfz")));
    let has_notes = |name| {
        let bytes = std::fs::read(out.join(name)).unwrap();
        let is_note = |event: &midly::TrackEvent| {
            matches!(event.kind, midly::TrackEventKind::Midi { message: midly::MidiMessage::NoteOn { .. }, .. })
        };
        midly::Smf::parse(&bytes).unwrap().tracks.iter().flatten().any(is_note)
    };
    assert!(has_notes("tone.mid") && !has_notes("tone tempo.mid"));
}

#[test]
fn a_cancelled_export_leaves_nothing() {
    let (mut rig, out) = dialog("tests/songs/held.psm");
    // At this tempo the export would run for far longer than the two clicks take.
    rig.shared.from_audio.show_host(HostStatus { bpm: Some(1.0), sample_rate: 96_000, ..HostStatus::default() });
    for choice in ["Export: Stems", "Export: Project", "DAW: REAPER"] {
        rig.click(choice);
        rig.control("Start export").click();
        rig.harness.run_steps(2);
        assert!(rig.shows("Export progress"));
        rig.control("Cancel export").click();
        rig.settle();
        assert!(rig.shows("Cancelled") && !rig.shows("Open folder"));
        assert_eq!(names(&out), [""; 0]);
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_reported() {
    let (mut rig, out) = dialog("tests/songs/tone.psm");
    std::fs::remove_dir(&out).unwrap();
    std::fs::write(&out, "a file where the folder was").unwrap();
    rig.click("Start export");
    assert!(rig.shows("The export failed: cannot write"));
}

#[test]
fn plain_notes_by_instrument_are_what_the_library_writes() {
    let (mut rig, out) = dialog("demos/lantern-run.wyz");
    ["Export: MIDI", "Detail: Plain notes", "Tracks: By instrument", "Start export"]
        .into_iter()
        .for_each(|name| rig.click(name));
    let options = crate::export::MidiOptions { notes: true, instrument_tracks: true, ..Default::default() };
    assert!(
        std::fs::read(out.join("lantern-run.mid")).unwrap()
            == crate::export::midi::encode(&rig.song(), &options).unwrap()
    );
}

/// Clicks the button, and returns what the system is asked to open.
fn opened_folder(rig: &mut Rig) -> PathBuf {
    rig.control("Open folder").click();
    rig.harness.step();
    match &rig.harness.output().platform_output.commands[..] {
        [egui::OutputCommand::OpenUrl(opened)] => opened.url.clone().into(),
        commands => panic!("{commands:?}"),
    }
}

#[test]
fn a_project_has_the_daws_tempo_and_its_folder_can_be_opened() {
    let (mut rig, out) = dialog("tests/songs/tone.psm");
    rig.click("Export: Project");
    assert!(!rig.shows("Open folder"));
    rig.click("Start export");
    assert_eq!(opened_folder(&mut rig), out);
    ["DAW: REAPER", "Start export", "Start export"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(opened_folder(&mut rig), out.join("tone (2)"));
    assert_eq!(names(&out), ["tone", "tone (2)", "tone.dawproject"]);
    assert_eq!(names(&out.join("tone")), ["tone audio", "tone.rpp"]);
    let project = std::fs::read_to_string(out.join("tone/tone.rpp")).unwrap();
    assert!(project.contains("TEMPO 200 ") && project.contains("SAMPLERATE 44100"), "{project}");
}

#[test]
fn stems_can_be_grouped_and_mono() {
    let (mut rig, out) = dialog("tests/songs/tone.psm");
    ["Files: Each group", "Channels: Mono", "Start export"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(names(&out.join("tone stems")), ["05 Other.wav", "mix.wav"]);
    assert_eq!(hound::WavReader::open(out.join("tone stems/05 Other.wav")).unwrap().spec().channels, 1);
}

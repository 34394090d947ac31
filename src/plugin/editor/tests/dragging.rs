//! The files that drags out of the window make. The window systems' part is in `tests/plugin/window`.

use std::path::{Path, PathBuf};

use egui::{Key, vec2};
use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};
use nice_plug::context::gui::GuiContext;

use super::arranging::select_bars;
use super::exporting::{dialog, names};
use super::rig::Rig;
use crate::export::{self, AudioOptions, Destination};
use crate::plugin::from_audio::HostStatus;
use crate::plugin::outputs::Outputs;

/// In a DAW at 200 BPM and 44,100 Hz. With the folder that the song's dragged files go to.
fn editor(song: &str) -> (Rig, PathBuf) {
    let (mut rig, out) = dialog(song);
    rig.click("Close");
    (rig, out.join(format!("{} clips", Path::new(song).file_stem().unwrap().display())))
}

/// Without a window there is nowhere to drop, so this lets go once the file is there.
fn drag(rig: &mut Rig, handle: &str) {
    rig.pause();
    let place = rig.hold_and_move(handle, &[vec2(10.0, 0.0), vec2(10.0, 0.0)]);
    rig.harness.drop_at(place);
    rig.settle();
}

fn point_at(rig: &mut Rig, control: &str) {
    rig.harness.hover_at(rig.control(control).rect().center());
    rig.settle();
}

fn samples(path: &Path) -> Vec<f32> {
    hound::WavReader::open(path).unwrap().into_samples().map(Result::unwrap).collect()
}

#[test]
fn a_stem_is_that_of_an_export_even_while_it_is_muted() {
    let (mut rig, clips) = editor("demos/lantern-run.wyz");
    rig.click("Mute B");
    drag(&mut rig, "Drag the audio of B");
    let [name] = &names(&clips)[..] else { panic!("{:?}", names(&clips)) };
    assert!(name.starts_with("B ") && name.ends_with(", lantern-run, 200 BPM.wav"), "{name}");
    assert!(rig.shows("Ready: drag it again"));

    let mut options = AudioOptions { stems: true, ..AudioOptions::default() };
    (options.render.rate, options.render.bpm) = (44_100, Some(200.0));
    export::audio(&rig.song(), &options, &Destination::new(clips.join("all")), &mut |_| true).unwrap();
    assert!(samples(&clips.join(name)) == samples(&clips.join("all/02 B.wav")));
}

#[test]
fn selected_bars_are_dragged_alone_and_once() {
    let (mut rig, clips) = editor("demos/midnight-harbour.m");
    GuiContext::new(rig.host.clone()).param_setter().set_parameter(&rig.shared.params.loops, 3);
    select_bars(&mut rig, [5.5, 6.5], [0.0, 32.0]);
    drag(&mut rig, "Drag the mix");
    let mut options = AudioOptions::default();
    // A bar lasts 1.2 seconds.
    (options.render.rate, options.render.bpm) = (44_100, Some(200.0));
    (options.render.start, options.render.length) = (6.0, Some(2.4));
    export::audio(&rig.song(), &options, &Destination::new(clips.join("part.wav")), &mut |_| true).unwrap();
    assert!(samples(&clips.join("mix, midnight-harbour 6-7, 200 BPM.wav")) == samples(&clips.join("part.wav")));
}

#[test]
fn the_stems_follow_the_groups_and_are_refused_when_all_are_silent() {
    let (mut rig, clips) = editor("demos/midnight-harbour.m");
    let outputs = &rig.shared.params.outputs;
    GuiContext::new(rig.host.clone()).param_setter().set_parameter(outputs, Outputs::Groups);
    drag(&mut rig, "Drag the stems");
    let expected = ["01 Drums.wav", "02 Bass.wav", "03 Lead.wav", "04 Harmony.wav", "mix.wav"];
    assert_eq!(names(&clips.join("stems, midnight-harbour, 200 BPM")), expected);

    let (mut rig, _) = editor("tests/songs/tone.psm");
    rig.click("Mute Ch1");
    drag(&mut rig, "Drag the stems");
    assert!(rig.shows("every stem is silent"));
}

#[test]
fn a_stems_midi_has_its_notes_alone_at_the_daws_tempo() {
    let (mut rig, clips) = editor("demos/midnight-harbour.m");
    point_at(&mut rig, "Mute FM3");
    drag(&mut rig, "Drag the MIDI of FM3");
    let bytes = std::fs::read(clips.join("FM3 Bass, midnight-harbour, 200 BPM.mid")).unwrap();
    let (mut tempos, mut keys) = (Vec::new(), Vec::new());
    for event in Smf::parse(&bytes).unwrap().tracks.iter().flatten() {
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => tempos.push(microseconds.as_int()),
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, .. }, .. } => keys.push(key.as_int()),
            _ => {}
        }
    }
    let song = rig.song();
    let bass = song.timelines()[0].notes.iter().filter(|note| note.channel == 2);
    assert_eq!((tempos, keys), (vec![300_000], Vec::from_iter(bass.map(|note| note.pitch.round() as u8))));
}

#[test]
fn a_file_serves_again_until_it_or_the_sound_changes_and_is_never_replaced() {
    let (mut rig, clips) = editor("tests/songs/tone.psm");
    rig.click("Drag the mix");
    let place = rig.hold_and_move("Drag the mix", &[]);
    rig.pause();
    rig.settle();
    rig.harness.drop_at(place);
    assert!(!clips.exists(), "neither a click nor a long press is a drag");
    let first = clips.join("mix, tone, 200 BPM.wav");
    let mut count_after = |change: &dyn Fn(&mut Rig)| {
        change(&mut rig);
        drag(&mut rig, "Drag the mix");
        names(&clips).len()
    };
    assert_eq!([count_after(&|_| {}), count_after(&|_| {})], [1, 1]);
    let edit = || std::fs::File::create(&first).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_eq!(count_after(&|_| edit()), 2);
    assert_eq!(count_after(&|rig| rig.click("Solo Ch1")), 3);
    assert_eq!(count_after(&|rig| rig.click("Sync: Original")), 4);
    assert!(std::fs::read(&first).unwrap().is_empty() && clips.join("mix, tone.wav").exists());

    rig.drop_file(&clips.join("mix, tone.wav"));
    assert_eq!(rig.shared.deck.status().error, None, "it was taken for a song");
}

#[test]
fn an_instrument_is_its_exported_sample_and_an_fm_voice_a_recording() {
    let (mut rig, clips) = editor("demos/copper-comet.psm");
    let label = rig.song().instrument_labels()[1].clone();
    drag(&mut rig, &label);
    let all = export::instruments(&rig.song(), &Destination::new(clips.join("all")), &mut |_| true).unwrap().files;
    let second = all.iter().filter(|file| file.extension().unwrap() == "wav").nth(1).unwrap();
    assert!(std::fs::read(clips.join(format!("{label}, copper-comet.wav"))).unwrap() == std::fs::read(second).unwrap());

    let (mut rig, clips) = editor("demos/midnight-harbour.m");
    drag(&mut rig, "Bass (FM 1)");
    let recording = hound::WavReader::open(clips.join("Bass (FM 1), midnight-harbour.wav")).unwrap();
    assert!(recording.into_samples::<i32>().any(|sample| sample.unwrap() > 1 << 16));
}

#[test]
fn the_editor_works_on_while_a_file_is_written_and_escape_leaves_nothing() {
    let (mut rig, clips) = editor("tests/songs/held.psm");
    // At this tempo the file would take far longer than these frames.
    rig.shared.from_audio.show_host(HostStatus { bpm: Some(1.0), sample_rate: 96_000, ..HostStatus::default() });
    let place = rig.control("Drag the mix").rect().center();
    rig.harness.hover_at(place);
    rig.harness.drag_at(place);
    rig.harness.hover_at(place + vec2(20.0, 0.0));
    rig.harness.run_steps(3);
    assert!(rig.shows("Writing mix, held, 1 BPM"));
    rig.harness.key_press(Key::Escape);
    rig.settle();
    assert!(!rig.shows("Writing") && (!clips.exists() || names(&clips).is_empty()));
}

#[test]
fn a_folder_that_cannot_be_written_is_reported() {
    let (mut rig, clips) = editor("tests/songs/tone.psm");
    std::fs::write(clips, "a file where the folder would be").unwrap();
    point_at(&mut rig, "Mute Ch1");
    drag(&mut rig, "Drag the audio of Ch1");
    assert!(rig.shows("Nothing to drag: cannot write"));
}

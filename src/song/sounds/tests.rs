use std::path::{Path, PathBuf};

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::corpus;
use crate::engine::{Controls, Keyboard, Render, RenderOptions};
use crate::export::{self, Destination, MidiOptions};
use crate::input::Guesses;
use crate::input::sound_file::SoundFile;
use crate::playback::Source;
use crate::playback::timbre::{FieldKind, Sampled};
use crate::song::{LoadOptions, Sources, StemsBy};
use crate::state::SavedSong;

const RATE: u32 = 48_000;
const DEMO: &str = "demos/midnight-harbour.m";
const SAMPLED: [&str; 7] = ["held.psm", "held.mod", "held.s3m", "held.xm", "held.it", "held-samples.m", "pcm86.m"];
const SYNTHESISED: [&str; 6] = ["held.m", "held-x68.m", "held-ibm.m", "held-adlib.s3m", "held.wyz", "held.son"];

/// A bare name is one of the test songs.
fn open(name: impl AsRef<Path>) -> Song {
    let folder = if name.as_ref().components().count() > 1 { "" } else { "tests/songs" };
    Song::open(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name), &LoadOptions::default()).unwrap()
}

fn changed(song: &Song, change: impl FnOnce(&mut Sources)) -> Result<Song, LoadError> {
    let mut sources = song.sources().clone();
    change(&mut sources);
    song.reload(sources, Vec::new())
}

fn set(song: &Song, key: &str, value: &str) -> Song {
    changed(song, |sources| _ = sources.settings.insert(key.into(), value.into())).unwrap()
}

fn swapped_in(song: &Song, instrument: InstrumentId, path: &Path) -> Result<Song, LoadError> {
    changed(song, |sources| sources.swap_in(instrument, path).unwrap())
}

fn instruments(song: &Song) -> impl Iterator<Item = InstrumentId> + use<> {
    (0..).take(song.metadata().instruments.len())
}

fn named(song: &Song, name: &str) -> InstrumentId {
    song.metadata().instruments.iter().position(|it| it.name.starts_with(name)).unwrap() as InstrumentId
}

/// Both sides added, of the mix or of one instrument.
fn audio(song: &Song, seconds: f64, only: Option<InstrumentId>) -> Vec<f32> {
    let controls = Controls { stems_by: StemsBy::Instrument, ..Controls::default() };
    let stem = only.map(|instrument| song.stems(StemsBy::Instrument).map.stem(Source { channel: 0, instrument }));
    let (options, mut audio) =
        (RenderOptions { rate: RATE, controls, length: Some(seconds), ..Default::default() }, Vec::new());
    let Ok(()) = Render::new(song, &options).run::<std::convert::Infallible>(|block| {
        let end = audio.len() + block.frames();
        let [left, right] = stem.map_or(Some(block.mix()), |stem| block.stem(stem)).unwrap_or_default();
        audio.extend(left.iter().zip(right).map(|(left, right)| left + 0.5 * right));
        audio.resize(end, 0.0);
        Ok(())
    });
    audio
}

fn rms(audio: &[f32]) -> f32 {
    (audio.iter().map(|sample| sample * sample).sum::<f32>() / audio.len() as f32).sqrt()
}

fn trace(song: &Song) -> String {
    let mut text = Vec::new();
    song.format().trace(0, 400, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn saved(song: &Song) -> String {
    SavedSong { sources: song.sources().clone(), path: None }.to_json()
}

fn reopened(song: &Song) -> Song {
    Song::load(SavedSong::from_json(&saved(song)).unwrap().sources, Vec::new()).unwrap()
}

/// Each exported file with its instrument, whose number its name begins with.
fn exported(song: &Song, folder: &Path) -> Vec<(InstrumentId, PathBuf)> {
    let files = export::instruments(song, &Destination::new(folder).overwrite(true), &mut |_| true);
    let number = |path: &Path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        name[..name.find(|it: char| !it.is_ascii_digit()).unwrap()].parse::<InstrumentId>().unwrap()
    };
    files.map_or(Vec::new(), |exported| exported.files).into_iter().map(|path| (number(&path) - 1, path)).collect()
}

/// A 440 at 44 kHz, without a `smpl` chunk.
fn sine(folder: &Path, seconds: f64) -> PathBuf {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(folder.join("sine.wav"), spec).unwrap();
    for frame in 0..(seconds * 44_000.0) as u32 {
        writer.write_sample((16_000.0 * (f64::from(frame) * std::f64::consts::TAU / 100.0).sin()) as i16).unwrap();
    }
    writer.finalize().unwrap();
    folder.join("sine.wav")
}

/// Returns how many files went back in.
fn check_round_trip(song: &Song, seconds: f64) -> usize {
    let (folder, name, own) = (tempfile::tempdir().unwrap(), &song.sources().song.name, audio(song, seconds, None));
    let files = exported(song, folder.path());
    let mut count = 0;
    for extension in ["wav", "opm", "tfi", "mml"] {
        let mut back = song.clone();
        for (id, path) in files.iter().filter(|(_, path)| path.extension().unwrap() == extension) {
            let is_recording = extension == "wav" && !matches!(song.timbre(*id), Timbre::Sample(_));
            match swapped_in(&back, *id, path) {
                Ok(song) if !is_recording => (back, count) = (song, count + 1),
                result => {
                    assert!(result.err().unwrap().to_string().contains("can only play") && is_recording, "{path:?}")
                }
            }
        }
        assert_eq!(back.warnings(), song.warnings(), "{name}");
        assert!(!back.sources().has_sound_changes() || audio(&back, seconds, None) == own, "{name} by {extension}");
    }
    count
}

#[test]
fn exported_instruments_swap_back_in_and_leave_the_audio_the_same() {
    for name in SAMPLED.iter().chain(&SYNTHESISED[..4]).chain(&[DEMO, "demos/glass-orchard.it"]) {
        assert!(check_round_trip(&open(name), 4.0) > 0, "{name}");
    }
    ["held.wyz", "held.son"].into_iter().for_each(|name| assert_eq!(check_round_trip(&open(name), 0.1), 0));
}

/// A sound that equals the instrument's own never reaches the format, so this takes it there by hand.
fn check_given_its_own_timbres(song: &Song, seconds: f64) {
    let mut loaded = Loaded::clone(&song.0);
    for id in instruments(song) {
        let timbre = song.format().timbre(id);
        if !matches!(&timbre, Timbre::Sample(sampled) if sampled.frames.is_empty()) {
            loaded.format = loaded.format.with_timbre(id, &timbre).into();
        }
    }
    let again = Song::of(loaded).unwrap();
    assert!(audio(&again, seconds, None) == audio(song, seconds, None), "{}", song.sources().song.name);
}

#[test]
fn a_format_that_is_given_its_own_timbres_sounds_the_same() {
    let demos = [DEMO, "demos/glass-orchard.it", "demos/lantern-run.wyz", "demos/night-ferry.son"];
    SAMPLED.iter().chain(&SYNTHESISED).chain(&demos).for_each(|name| check_given_its_own_timbres(&open(name), 6.0));
}

#[test]
#[ignore = "exports and plays every song of the corpus, for minutes"]
fn the_whole_corpus_survives_both_round_trips() {
    let Some(root) = corpus::folder("") else { return };
    let (mut paths, mut songs, mut files) = (vec![root], 0, 0);
    while let Some(path) = paths.pop() {
        if path.is_dir() && !["faults", "containers"].iter().any(|name| path.ends_with(name)) {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if let Ok(song) = Song::open(&path, &LoadOptions::default()) {
            (songs, files) = (songs + 1, files + check_round_trip(&song, 5.0));
            check_given_its_own_timbres(&song, 5.0);
        }
    }
    println!("{files} files of {songs} songs");
}

#[test]
fn the_voices_in_mml_sources_are_those_that_the_compiler_made_of_them() {
    for folder in ["pmd-ibm", "pmd-x68", "pmd-variants/ym2203"].into_iter().filter_map(corpus::folder) {
        let mut compared = 0;
        for source in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let Ok(song) = Song::open(source.with_extension("M"), &LoadOptions::default()) else { continue };
            let (true, Ok(SoundFile::Voices(voices))) =
                (source.extension().unwrap() == "MML", SoundFile::read(&std::fs::read(&source).unwrap()))
            else {
                continue;
            };
            for (id, instrument) in instruments(&song).zip(&song.metadata().instruments) {
                let Some(voice) = voices.iter().find(|it| instrument.name == format!("FM voice {}", it.number)) else {
                    continue;
                };
                let with_file = swapped_in(&song, id, &source).unwrap();
                let chosen =
                    set(&with_file, &swap_key(id), &with_file.sources().other_voice(id, voice.number).unwrap());
                assert_eq!(chosen.timbre(id), song.timbre(id), "{source:?}, voice {}", voice.number);
                compared += 1;
            }
        }
        assert!(compared > 0, "{folder:?}");
    }
}

#[test]
fn an_edited_operator_shows_in_the_trace_and_nothing_else_does() {
    // The second operator's register for sustain level and release, on the first channel of each chip.
    for (name, register) in [("tone.m", "88"), ("tone-x68.m", "f0"), ("tone-ibm.m", "83")] {
        let song = open(name);
        let [before, after] = [&song, &set(&song, "instrument-edit-1", "sustain-2:9,release-2:3")].map(trace);
        assert_eq!(before.len(), after.len(), "{name}");
        let mut others: Vec<&str> =
            before.split(' ').zip(after.split(' ')).filter(|(a, b)| a != b).map(|it| it.1.trim()).collect();
        others.dedup();
        assert_eq!(others, [format!("{register}=93")], "{name}");
    }
}

#[test]
fn a_level_scales_its_sample_on_every_mixer() {
    for name in SAMPLED.iter().chain(&[DEMO]) {
        let song = open(name);
        let mut heard = 0;
        for id in instruments(&song).filter(|&id| matches!(song.timbre(id), Timbre::Sample(_))).take(8) {
            let [own, quiet] =
                [&song, &set(&song, &edit_key(id), "level:-6")].map(|song| rms(&audio(song, 5.0, Some(id))));
            if own > 0.0 {
                heard += 1;
                assert!((20.0 * (quiet / own).log10() + 6.0).abs() < 0.3, "{name}, instrument {id}: {quiet} of {own}");
            }
        }
        assert!(heard > 0, "{name}");
    }
}

#[test]
fn an_adpcm_sample_keeps_its_level_when_it_leaves_the_chip_and_takes_a_root_on_it() {
    let song = open("held-samples.m");
    let id = named(&song, "ADPCM");
    let start = song.timelines()[0].notes.iter().find(|note| note.instrument == id).unwrap().start;
    // Its first pass lasts a tenth of a second.
    let end = song.timelines()[0].seconds_at(start.into()) + 0.06;
    let heard = |edits| audio(&set(&song, &edit_key(id), edits), end, Some(id));
    let [own, on_sampler, lower] = ["", "loop:off", "root:79"].map(heard);
    assert!(own != on_sampler && (rms(&on_sampler) / rms(&own) - 1.0).abs() < 0.03);
    let cycles =
        |audio: &[f32]| audio[audio.len() - 2400..].windows(2).filter(|it| it[0] < 0.0 && it[1] >= 0.0).count();
    assert!(cycles(&own) > 10 && cycles(&own).abs_diff(2 * cycles(&lower)) <= 2);
}

#[test]
fn a_wav_plays_the_notes_at_their_pitch() {
    let folder = tempfile::tempdir().unwrap();
    let (wav, mut measured) = (sine(folder.path(), 2.0), Vec::new());
    for name in ["tone.psm", "tone.mod", "tone.s3m", "tone.xm", "tone.it", "held-samples.m", "pcm86.m"] {
        let song = open(name);
        let timeline = &song.timelines()[0];
        for id in
            instruments(&song).filter(|&id| matches!(song.timbre(id), Timbre::Sample(Sampled { can_loop: true, .. })))
        {
            let Some(note) = timeline.notes.iter().find(|note| note.instrument == id) else { continue };
            let start = timeline.seconds_at(note.start.into()) + 0.01;
            let swapped = set(&swapped_in(&song, id, &wav).unwrap(), &edit_key(id), "root:69");
            let heard = &audio(&swapped, start + 0.06, Some(id))[(start * f64::from(RATE)) as usize..];
            let rising = heard.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
            let zeros: Vec<f32> = rising.map(|(at, pair)| at as f32 + pair[0] / (pair[0] - pair[1])).collect();
            let hz = RATE as f32 * (zeros.len() - 1) as f32 / (zeros[zeros.len() - 1] - zeros[0]);
            let cents = 1200.0 * (hz / 440.0).log2() - 100.0 * (note.pitch - 69.0);
            assert!(cents.abs() < 3.0, "{name}, instrument {id}: {cents} cents off");
            measured.push(song.metadata().instruments[usize::from(id)].name.clone());
        }
    }
    assert!(["ADPCM", "PPZ8", "86-PCM"].iter().all(|mixer| measured.iter().any(|name| name.starts_with(mixer))));
}

#[test]
fn a_long_sample_in_a_short_one_s_place_is_not_cut() {
    let folder = tempfile::tempdir().unwrap();
    let wav = sine(folder.path(), 2.0);
    for name in ["click.psm", "click.mod", "click.s3m", "click.xm", "click.it"] {
        let song = open(name);
        let beat = 60.0 / song.subsongs()[0].bpm;
        let end = |song: &Song| rms(audio(song, 0.95 * beat, None).rchunks(1000).next().unwrap());
        assert!(end(&song) < 1e-4 && end(&swapped_in(&song, 0, &wav).unwrap()) > 0.005, "{name}");
    }
}

#[test]
fn another_instrument_plays_the_notes_and_the_other_stems_stay() {
    for name in
        [DEMO, "demos/copper-comet.psm", "demos/glass-orchard.it", "demos/lantern-run.wyz", "demos/night-ferry.son"]
    {
        let song = open(name);
        let is_early = |id: &InstrumentId| {
            song.timelines()[0]
                .notes
                .iter()
                .any(|it| it.instrument == *id && song.timelines()[0].seconds_at(it.start.into()) < 3.0)
        };
        let mut kinds = BTreeMap::<&str, Vec<InstrumentId>>::new();
        instruments(&song).for_each(|id| kinds.entry(song.timbre(id).kind()).or_default().push(id));
        for alike in kinds.values().filter(|alike| alike.len() > 1) {
            let Some(&target) = alike.iter().find(|id| is_early(id)) else { continue };
            let other = alike.iter().rfind(|&&id| id != target).unwrap();
            let swapped = set(&song, &swap_key(target), &(other + 1).to_string());
            let [before, after] = [&song, &swapped].map(|song| audio(song, 4.0, Some(target)));
            assert!(before != after && rms(&after) > 0.0, "{name}: {target} by {other}");
            assert_eq!(swapped.timelines()[0].notes, song.timelines()[0].notes);
        }
    }
    let (song, bass) = (open(DEMO), 1);
    let swapped = set(&song, "instrument-1", "2");
    assert_eq!(swapped.timbre(0).fields(), song.timbre(bass).fields());
    assert!(audio(&swapped, 4.0, Some(bass)) == audio(&song, 4.0, Some(bass)));
}

#[test]
fn a_carrier_s_level_is_in_the_sound_and_not_in_the_midi() {
    let song = open("tone.m");
    let edited = set(&song, "instrument-edit-1", "level-4:16");
    let [own, quiet] = [&song, &edited].map(|song| rms(&audio(song, 0.5, Some(0))));
    assert!((20.0 * (quiet / own).log10() + 12.0).abs() < 0.3, "{quiet} of {own}");
    let [own, quiet] = [&song, &edited].map(|song| export::midi::encode(song, &MidiOptions::default()).unwrap());
    assert!(own == quiet);
}

#[test]
fn an_edited_ssg_sound_shows_in_the_trace() {
    let song = open(DEMO);
    let edited = set(&song, &edit_key(named(&song, "SSG tone")), "noise:on,noise-period:29");
    // Register 6 is the noise period.
    assert!(trace(&edited).contains(" 06=1d") && !trace(&song).contains(" 06=1d"));
}

#[test]
fn what_the_hardware_cannot_play_is_refused_with_the_reason() {
    let (folder, song) = (tempfile::tempdir().unwrap(), open(DEMO));
    let by_number = |name| changed(&song, |it| it.swap(0, Some((named(&song, name) + 1).to_string()))).err().unwrap();
    assert!(by_number("SSG tone").to_string().contains("it is an SSG tone or noise, and the channels"));
    assert!(by_number("Snare").to_string().contains("it is a sample, and the channels"));

    let x68000 = set(&open("tone-x68.m"), "instrument-edit-1", "coarse-detune-3:2");
    let files = exported(&x68000, folder.path());
    for (_, path) in files.iter().filter(|(_, path)| path.extension().unwrap() != "tfi") {
        assert!(
            swapped_in(&song, 0, path).err().unwrap().to_string().contains("DT2, which the YM2151 has and the YM2608")
        );
        assert!(swapped_in(&open("tone.xm"), 0, path).err().unwrap().to_string().contains("can only play a sample"));
        assert!(
            swapped_in(&open("tone-adlib.s3m"), 0, path)
                .err()
                .unwrap()
                .to_string()
                .contains("only play a two-operator")
        );
    }

    let (_, looped) = exported(&open("tone.psm"), folder.path()).remove(0);
    let drum = swapped_in(&song, named(&song, "Snare"), &looped).unwrap();
    assert!(drum.warnings().last().unwrap().to_string().ends_with("without its loop, since nothing would end it"));
    assert_eq!(changed(&drum, |it| it.swap(named(&song, "Snare"), None)).unwrap().warnings(), song.warnings());
}

#[test]
fn changes_made_one_by_one_equal_the_saved_project_and_revert_without_a_trace() {
    let (folder, song) = (tempfile::tempdir().unwrap(), open("demos/glass-orchard.it"));
    let mut edited = swapped_in(&set(&song, "instrument-edit-2", "level:-9"), 0, &sine(folder.path(), 0.5)).unwrap();
    // Another file of the same name.
    edited = swapped_in(&edited, 2, &sine(folder.path(), 0.1)).unwrap();
    folder.close().unwrap();
    for (key, value) in
        [("instrument-edit-1", "loop:ping-pong"), ("instrument-edit-1", "root:50"), ("instrument-2", "4")]
    {
        edited = set(&edited, key, value);
    }
    assert!(edited.has_the_notes_of(&song) && edited.sources().instrument_files.len() == 2);
    assert!(audio(&reopened(&edited), 6.0, None) == audio(&edited, 6.0, None));
    assert!(audio(&song, 6.0, None) != audio(&edited, 6.0, None));

    let reverted = (0..3).fold(edited, |song, id| changed(&song, |sources| sources.swap(id, None)).unwrap());
    assert!(saved(&reverted) == saved(&song) && audio(&reverted, 6.0, None) == audio(&song, 6.0, None));
}

#[test]
fn a_project_of_the_first_release_changes_its_version_only_while_it_has_an_edit() {
    let sources = Sources { guesses: Guesses::OF_VERSION_1, analysis: None, ..open("tone.m").sources().clone() };
    let song = Song::load(sources, Vec::new()).unwrap();
    let edited = reopened(&set(&song, "instrument-edit-1", "feedback:7"));
    assert!(saved(&song).starts_with(r#"{"version":1"#) && saved(&edited).starts_with(r#"{"version":2"#));
    assert_eq!(saved(&changed(&edited, |sources| sources.swap(0, None)).unwrap()), saved(&song));
}

#[test]
fn any_values_of_the_fields_play_and_are_read_back() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, b"every field, any");
    let demos = [DEMO, "demos/lantern-run.wyz"];
    for name in SAMPLED.iter().chain(&SYNTHESISED).chain(&demos).cycle().take(60) {
        let mut song = open(name);
        for id in instruments(&song) {
            let (own, mut edits, mut values) = (song.timbre(id), Edits::default(), Vec::new());
            for field in own.fields() {
                let (least, most) = field.range().into_inner();
                let value = match &field.kind {
                    FieldKind::Choice(options) => options[random.random_range(0..options.len())].0.into(),
                    _ => [least, most, random.random_range(least..=most).round()][random.random_range(0..3)],
                };
                edits.set(&field, value);
                values.push(value);
            }
            // A loop's ends may have crossed, and one that is off has none.
            let Ok(edited) = own.edited(&edits) else { continue };
            let known =
                if matches!(&edited, Timbre::Sample(it) if it.held_loop().is_none()) { 2 } else { values.len() };
            assert_eq!(Vec::from_iter(edited.fields().iter().map(|field| field.value))[..known], values[..known]);
            song = set(&song, &edit_key(id), &edits.to_string());
        }
        let (mut keyboard, mut live) = (Keyboard::new(&song, RATE), [[0.0; 1000]; 2]);
        instruments(&song).for_each(|id| keyboard.note_on(id, random.random_range(0..128), 1.0));
        keyboard.add_to(live.each_mut().map(|side| &mut side[..]));
        assert!(audio(&song, 2.0, None).iter().chain(&live[0]).all(|sample| sample.is_finite()), "{name}");
    }
}

#[test]
fn a_saved_state_never_reads_a_file_by_its_path() {
    let (folder, mut sources) = (tempfile::tempdir().unwrap(), open("tone.psm").sources().clone());
    sources.swap(0, Some(sine(folder.path(), 0.1).display().to_string()));
    assert!(Song::load(sources, Vec::new()).err().unwrap().to_string().contains("does not hold that file"));
}

#[test]
fn changes_follow_their_instruments_through_another_setting() {
    let song = open(DEMO);
    let edited = set(
        &set(&song, &edit_key(named(&song, "SSG snare")), "effect:9"),
        &edit_key(named(&song, "Snare")),
        "level:-3",
    );
    let other_board = set(&edited, "board", "ym2203");
    assert_eq!(other_board.timbre(named(&other_board, "SSG snare")).choice("effect"), 9);
    assert_eq!(instruments(&other_board).filter(|&id| other_board.sound_change(id).is_some()).count(), 1);
    let back = set(&reopened(&other_board), "board", "ym2608");
    assert!(instruments(&song).all(|id| back.timbre(id) == edited.timbre(id)));
}

#[test]
fn exports_hold_the_edits() {
    let (folder, song) = (tempfile::tempdir().unwrap(), open("tone.psm"));
    let edited = set(&song, "instrument-edit-1", "level:-6.0206,root:57.5,loop:ping-pong,loop-start:3,loop-end:20");
    let read = |song: &Song| match SoundFile::read(&std::fs::read(&exported(song, folder.path())[0].1).unwrap()) {
        Ok(SoundFile::Wave(wave)) => wave,
        _ => panic!("no WAV"),
    };
    let [own, wave] = [&song, &edited].map(read);
    assert_eq!((wave.root, wave.looped.map(|it| (it.frames, it.ping_pong))), (Some(57.5), Some((3..20, true))));
    assert!(wave.frames.iter().zip(own.frames).all(|(half, whole)| (whole / 2 - half).abs() <= 1));

    let song = open("demos/night-ferry.son");
    let find = |is_drum| instruments(&song).find(|&id| song.metadata().instruments[usize::from(id)].is_drum == is_drum);
    let edited =
        set(&set(&song, &edit_key(find(false).unwrap()), "program:111"), &edit_key(find(true).unwrap()), "drum:81");
    let holds = |song: &Song| {
        let options = MidiOptions { general_midi: song.metadata().has_chosen_sounds, ..MidiOptions::default() };
        let file = export::midi::encode(song, &options).unwrap();
        let mut found = [false; 2];
        for event in midly::Smf::parse(&file).unwrap().tracks.concat() {
            let midly::TrackEventKind::Midi { channel, message } = event.kind else { continue };
            found[0] |= matches!(message, midly::MidiMessage::ProgramChange { program } if program == 110);
            found[1] |= channel == 9 && matches!(message, midly::MidiMessage::NoteOn { key, .. } if key == 81);
        }
        found
    };
    assert_eq!([holds(&song), holds(&edited)], [[false; 2], [true; 2]]);
}

use std::collections::BTreeMap;

use midly::{MetaMessage, MidiMessage, TrackEventKind};

use super::*;
use crate::{LoadOptions, corpus};

fn open(path: &str) -> Song {
    open_with(path, &[])
}

fn open_with(path: &str, settings: &[(&str, &str)]) -> Song {
    let options = settings.iter().fold(LoadOptions::default(), |options, (key, value)| options.set(key, value));
    Song::open(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path), &options).unwrap()
}

/// Every event with its tick, track by track.
fn events<'a>(file: &Smf<'a>) -> Vec<(u64, TrackEventKind<'a>)> {
    let timed = |tick: &mut u64, event: &midly::TrackEvent<'a>| {
        *tick += u64::from(event.delta.as_int());
        Some((*tick, event.kind))
    };
    file.tracks.iter().flat_map(|track| track.iter().scan(0, timed)).collect()
}

fn markers(file: &Smf) -> Vec<(u64, String)> {
    let marker = |(tick, kind)| match kind {
        TrackEventKind::Meta(MetaMessage::Marker(name)) => Some((tick, String::from_utf8_lossy(name).into_owned())),
        _ => None,
    };
    events(file).into_iter().filter_map(marker).collect()
}

/// The tick, channel from 1, key and velocity of each note-on, and the same with velocity 0 of each note-off, sorted.
fn keys(file: &Smf) -> Vec<[u64; 4]> {
    let key = |(tick, kind)| {
        let TrackEventKind::Midi { channel, message } = kind else { return None };
        let (key, velocity) = match message {
            MidiMessage::NoteOn { key, vel } => (key, vel.as_int()),
            MidiMessage::NoteOff { key, .. } => (key, 0),
            _ => return None,
        };
        Some([tick, u64::from(channel.as_int()) + 1, key.as_int().into(), velocity.into()])
    };
    let mut keys: Vec<_> = events(file).into_iter().filter_map(key).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn exported_notator_songs_have_the_reference_notes_and_a_marker_for_each_entry() {
    for entry in corpus::manifest("son") {
        let bytes =
            encode(&Song::open(&entry.path, &LoadOptions::default()).unwrap(), &MidiOptions::default()).unwrap();
        let file = Smf::parse(&bytes).unwrap();
        let reference = String::from_utf8(corpus::read(&entry.path.with_extension("notes.tsv"))).unwrap();
        let rows = reference
            .lines()
            .filter_map(|line| line.split('\t').map(|field| field.parse().ok()).collect::<Option<Vec<u64>>>());
        let mut expected: Vec<_> =
            rows.flat_map(|row| [[row[0], row[3], row[4], row[5]], [row[0] + row[6], row[3], row[4], 0]]).collect();
        expected.sort_unstable();
        assert!(keys(&file) == expected, "{}", entry.path.display());
        assert_eq!(file.header.timing, Timing::Metrical(entry.expected["ppq"].parse::<u16>().unwrap().into()));
        // A song of one entry also has markers for the sections that are guessed.
        if !expected.is_empty() && entry.expected["arrange_entries"] != "1" {
            assert_eq!(markers(&file).len().to_string(), entry.expected["arrange_entries"]);
        }
    }
}

#[test]
fn each_original_track_holds_its_reference_notes() {
    for entry in corpus::manifest("son") {
        let song = Song::open(&entry.path, &LoadOptions::default()).unwrap();
        let bytes = encode(&song, &MidiOptions { original_tracks: true, ..MidiOptions::default() }).unwrap();
        let file = Smf::parse(&bytes).unwrap();
        let mut expected = BTreeMap::<_, Vec<_>>::new();
        for line in String::from_utf8(corpus::read(&entry.path.with_extension("notes.tsv"))).unwrap().lines() {
            let row: Vec<u64> = line.split('\t').map_while(|field| field.parse().ok()).collect();
            if let [tick, pattern, track, channel, key, velocity, length] = row[..] {
                let both = [[tick, channel, key, velocity], [tick + length, channel, key, 0]];
                expected.entry((pattern, track)).or_default().extend(both);
            }
        }
        expected.values_mut().for_each(|keys| keys.sort_unstable());
        let alone = |track: &Vec<_>| keys(&Smf { header: file.header, tracks: vec![track.clone()] });
        let found = file.tracks.iter().map(alone).filter(|keys| !keys.is_empty());
        assert!(found.eq(expected.into_values()), "{}", entry.path.display());
    }
}

#[test]
fn a_loop_is_marked_and_repeats_on_request() {
    // One pattern of 16 beats with 24 ticks each, and a click on every beat.
    let bytes = encode(&open("tests/songs/click.psm"), &MidiOptions { loops: 3, ..MidiOptions::default() }).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let starts: Vec<u64> = keys(&file).iter().filter(|key| key[3] > 0).map(|key| key[0]).collect();
    assert_eq!(starts, Vec::from_iter((0..48).map(|beat| 24 * beat)));
    assert_eq!(keys(&file).len(), 2 * starts.len());
    let loop_markers: Vec<_> = markers(&file).into_iter().filter(|(_, name)| name.starts_with("loop")).collect();
    assert_eq!(loop_markers, [(0, "loopStart".into()), (384, "loopEnd".into())]);
}

#[test]
fn the_tempo_map_alone_is_the_first_track_of_the_whole_file() {
    let song = open("tests/songs/held.son");
    let [whole, alone] =
        [false, true].map(|tempo_only| encode(&song, &MidiOptions { tempo_only, ..MidiOptions::default() }).unwrap());
    let (whole, alone) = (Smf::parse(&whole).unwrap(), Smf::parse(&alone).unwrap());
    assert!(whole.tracks.len() > 1);
    assert_eq!(alone.tracks, whole.tracks[..1]);
}

#[test]
fn a_beat_too_long_for_the_tempo_field_is_divided() {
    // Ticks of 20 ms, so 2,000 of them would make a beat of 40 s.
    let options = MidiOptions { ticks_per_beat: Some(2000), ..MidiOptions::default() };
    let bytes = encode(&open("tests/songs/click.psm"), &options).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(ticks_per_beat) = file.header.timing else { panic!("not in beats") };
    let tempo = MetaMessage::Tempo((20_000 * u32::from(ticks_per_beat.as_int())).into());
    assert!(events(&file).contains(&(0, TrackEventKind::Meta(tempo))));
}

#[test]
fn a_missing_subsong_and_too_many_loops_are_refused() {
    let song = open("tests/songs/click.psm");
    for options in [
        MidiOptions { subsong: 1, ..MidiOptions::default() },
        MidiOptions { loops: u32::MAX, ..MidiOptions::default() },
    ] {
        assert!(matches!(encode(&song, &options), Err(ExportError::Refused(_))));
    }
}

fn signatures(file: &Smf) -> Vec<(u64, u8, u8)> {
    let signature = |(tick, kind)| match kind {
        TrackEventKind::Meta(MetaMessage::TimeSignature(count, power, ..)) => Some((tick, count, 1 << power)),
        _ => None,
    };
    events(file).into_iter().filter_map(signature).collect()
}

/// Sixteen clicks, as a pickup of one, a bar, a break of two and two bars, with one click over.
fn clicks(align: &str) -> Vec<u8> {
    let form = [("bars", "24:96,120:48,168:96"), ("sections", "24:A,168:B"), ("key", "Eb minor"), ("align", align)];
    encode(&open_with("tests/songs/click.psm", &form), &MidiOptions { loops: 2, ..MidiOptions::default() }).unwrap()
}

#[test]
fn bars_are_time_signatures_and_sections_are_markers_in_every_loop() {
    let bytes = clicks("off");
    let file = Smf::parse(&bytes).unwrap();
    let counts = [(0, 1), (24, 4), (120, 2), (168, 4), (360, 2), (408, 4), (504, 2), (552, 4)];
    assert_eq!(signatures(&file), counts.map(|(tick, count)| (tick, count, 4)));
    let sections: Vec<_> = markers(&file).into_iter().filter(|(_, name)| !name.starts_with("loop")).collect();
    assert_eq!(sections, [(24, "A"), (168, "B"), (408, "A"), (552, "B")].map(|(tick, name)| (tick, name.into())));
    assert!(events(&file).contains(&(0, TrackEventKind::Meta(MetaMessage::KeySignature(-6, true)))));
}

#[test]
fn aligned_notes_and_markers_move_past_the_rests() {
    let beats = |align| {
        let bytes = clicks(align);
        let file = Smf::parse(&bytes).unwrap();
        let clicks: Vec<u64> = keys(&file).iter().filter(|key| key[3] > 0).map(|key| key[0] / 24).collect();
        let b = markers(&file).into_iter().find(|(_, name)| name == "B").unwrap().0 / 24;
        (clicks, b, signatures(&file).len())
    };
    assert_eq!(beats("first"), ((3..35).collect(), 10, 7));
    assert_eq!(beats("all"), ([3..10, 12..21, 23..30, 32..41].into_iter().flatten().collect(), 12, 1));
}

#[test]
fn a_note_that_is_held_through_a_rest_is_struck_again() {
    for name in ["tone.psm", "tone.m", "tone.wyz", "tone.son"].map(|name| format!("tests/songs/{name}")) {
        let beat = u64::from(open(&name).subsongs()[0].ticks_per_beat);
        let bars = format!("0:{},{}:{0}", 2 * beat, beat);
        let bytes = encode(&open_with(&name, &[("bars", &bars), ("align", "all")]), &MidiOptions::default()).unwrap();
        let found: Vec<_> = keys(&Smf::parse(&bytes).unwrap()).iter().take(3).map(|key| (key[0], key[3] > 0)).collect();
        assert_eq!(found, [(0, true), (beat, false), (2 * beat, true)], "{name}");
    }
}

#[test]
fn tracks_by_instrument_hold_the_same_notes_under_useful_names() {
    for demo in ["midnight-harbour.m", "copper-comet.psm", "lantern-run.wyz", "night-ferry.son"] {
        let song = open(&format!("demos/{demo}"));
        for notes in [false, true] {
            let [by_stem, by_instrument] = [false, true].map(|instrument_tracks| {
                encode(&song, &MidiOptions { instrument_tracks, notes, ..MidiOptions::default() }).unwrap()
            });
            let (by_stem, by_instrument) = (Smf::parse(&by_stem).unwrap(), Smf::parse(&by_instrument).unwrap());
            assert!(keys(&by_stem) == keys(&by_instrument), "{demo}");
            for track in &by_instrument.tracks[1..] {
                let TrackEventKind::Meta(MetaMessage::TrackName(name)) = track[0].kind else { panic!("no name") };
                let instrument = song.instrument_labels().iter().position(|label| label.as_bytes() == name).unwrap();
                let keys = keys(&Smf { header: by_instrument.header, tracks: vec![track.clone()] });
                let struck = keys.iter().filter(|key| key[3] > 0).count();
                let played = song.timelines()[0].notes.iter().filter(|note| usize::from(note.instrument) == instrument);
                assert!(
                    keys.len() == 2 * struck && (notes || struck == played.count()),
                    "{demo}: instrument {instrument}"
                );
            }
        }
    }
}

#[test]
fn an_arrangement_has_its_clips_notes_bars_and_markers() {
    let song = open_with(
        "tests/songs/click.psm",
        &[("bars", "0:96"), ("sections", "0:A,96:B,192:C"), ("instrument-drum-1", "off")],
    );
    let remix = song.arranged("B +2, 1.4 x2, rest 1, A", &Controls::default()).unwrap();
    let [plain, bytes] = [song, remix].map(|song| encode(&song, &MidiOptions::default()).unwrap());
    let (click, file) = (keys(&Smf::parse(&plain).unwrap())[0][2], Smf::parse(&bytes).unwrap());
    let struck: Vec<_> = keys(&file).iter().filter(|key| key[3] > 0).map(|key| (key[0] / 24, key[2] - click)).collect();
    let beats = [0..4, 4..6, 10..14].into_iter().zip([2, 0, 0]);
    assert_eq!(struck, Vec::from_iter(beats.flat_map(|(beats, shift)| beats.map(move |beat| (beat, shift)))));
    assert_eq!(keys(&file).len(), 2 * struck.len());
    assert_eq!(signatures(&file), [(0, 4, 4), (192, 2, 4), (240, 4, 4)]);
    let marks = [(0, "loopStart"), (0, "B"), (96, "1.4"), (240, "A"), (336, "loopEnd")];
    assert_eq!(markers(&file), marks.map(|(tick, name)| (tick, name.into())));
}

#[test]
fn a_clip_strikes_the_note_that_is_held_into_it_and_ends_it() {
    for name in ["tone.psm", "tone.m", "tone.wyz", "tone.son", "tone.it"].map(|name| format!("tests/songs/{name}")) {
        let remix = open(&name).arranged("1.2, 1.2 -12", &Controls::default()).unwrap();
        let beat = u64::from(remix.subsongs()[0].ticks_per_beat);
        let bytes = encode(&remix, &MidiOptions::default()).unwrap();
        let found: Vec<_> = keys(&Smf::parse(&bytes).unwrap()).iter().map(|key| (key[0], key[2], key[3] > 0)).collect();
        assert_eq!(found, [(0, 69, true), (beat, 57, true), (beat, 69, false), (2 * beat, 57, false)], "{name}");
    }
}

#[test]
fn an_arrangements_tempo_map_lasts_as_long_as_its_audio() {
    let song = open("demos/night-ferry.son");
    assert!(song.timelines()[0].tempo_map.len() > 1);
    let last = song.subsongs()[0].bars.len();
    let remix = song.arranged(&format!("rest 1, {last}, 1 x2, rest 2, 2-{last}"), &Controls::default()).unwrap();
    let bytes = encode(&remix, &MidiOptions { tempo_only: true, ..MidiOptions::default() }).unwrap();
    let (mut seconds, mut last_tick, mut beat_seconds) = (0.0, 0, 0.0);
    for (tick, kind) in events(&Smf::parse(&bytes).unwrap()) {
        seconds += (tick - last_tick) as f64 / f64::from(song.subsongs()[0].ticks_per_beat) * beat_seconds;
        last_tick = tick;
        if let TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) = kind {
            beat_seconds = f64::from(microseconds.as_int()) / 1e6;
        }
    }
    let frames = crate::Render::new(&remix, &crate::RenderOptions::default()).frames();
    assert!((seconds - frames as f64 / 48_000.0).abs() < 1e-3, "{seconds} s, and {frames} frames");
}

//! Other boards, machines and compilers.

use super::corpus::{assert_same_trace, reference_trace, songs};
use super::*;
use crate::corpus::{self, Entry};
use crate::formats::pmd::module::{Module, Target};

/// The songs of one folder of cases.
fn cases(folder: &str) -> Vec<(Entry, Song)> {
    let entries = corpus::manifest("pmd-variants");
    let is_skipped = entries.is_empty();
    let is_case = |entry: &Entry| entry.path.parent().unwrap().ends_with(folder) && entry.expected.contains_key("type");
    let open = |entry: Entry| {
        let board = entry.expected.get("board").into_iter();
        let song = Song::open(&entry.path, &board.fold(LoadOptions::default(), |it, board| it.set("board", board)));
        (entry, song.unwrap())
    };
    let cases: Vec<_> = entries.into_iter().filter(is_case).map(open).collect();
    assert!(is_skipped || !cases.is_empty());
    cases
}

#[test]
fn writes_and_mixer_calls_equal_the_original_drivers() {
    for (entry, song) in ["ym2203", "ppz8", "pvi", "older", "towns"].into_iter().flat_map(cases) {
        let ticks = entry.expected.get("trace_ticks").unwrap_or_else(|| &entry.expected["ticks"]);
        assert_same_trace(&reference_trace(&entry.path), &trace(&song, ticks.parse().unwrap()), &entry.path);
        let title = &song.metadata().title;
        assert_eq!(title, entry.expected.get("title").unwrap_or(title));
    }
}

#[test]
fn towns_songs_are_named_keep_the_compilers_lengths_and_play_fm_alone() {
    for (Entry { path, expected }, song) in cases("towns") {
        let (name, timeline) = (path.display(), &song.timelines()[0]);
        let lengths = [timeline.ticks, timeline.loop_ticks].map(|ticks| ticks.to_string());
        assert_eq!(lengths, ["ticks", "loop_ticks"].map(|key| expected[key].clone()), "{name}");
        let is_known = expected["known_as_towns"] == "yes";
        assert_eq!(song.metadata().variant.contains("FM Towns"), is_known, "{name}");
        assert_eq!(warnings(&song).contains("(J and K) are silent"), is_known, "{name}");
        assert_eq!(sounding_stems(&Recorder::new(&song).record(96, MAX_FRAMES)), [0, 3, 5], "{name}");
    }
}

#[test]
fn a_towns_song_has_only_fm_whatever_its_commands_ask() {
    let rhythm_effect_and_ssg = [0xeb, 1, 0xd4, 3, 0xef, 7, 0, 0xef, 8, 15, 0xef, 0, 99, 0x0f, 9];
    let song = load(&module(0xff, &[('A', &rhythm_effect_and_ssg), ('G', &[0x40, 30])]), &[], &[]).unwrap();
    assert_eq!((song.timelines()[0].ticks, song.metadata().instruments.len(), warnings(&song)), (30, 0, String::new()));
    assert_eq!(sounding_stems(&Recorder::new(&song).record(30, MAX_FRAMES)), [0; 0]);
}

#[test]
fn every_pc98_song_is_known_as_one_with_or_without_its_type_byte() {
    for (entry, song) in songs("pmd") {
        for bytes in [&song.sources().song.bytes[..], &song.sources().song.bytes[1..]] {
            let target = Module::parse(bytes).unwrap().map(|module| module.target);
            assert_eq!(target, Some(Target::Pc98), "{}", entry.path.display());
        }
    }
}

#[test]
fn a_module_without_a_type_byte_plays_and_a_table_of_offsets_does_not() {
    let bytes = file("held.m").bytes;
    assert_eq!(trace(&load(&bytes[1..], &[], &[]).unwrap(), 400), trace(&open("held.m"), 400));
    for (first, step) in [(0x18, 7), (0x1a, 7), (0x1a, 0), (0x1a, 300)] {
        let offsets = (0..13).flat_map(|index: u16| (first + step * index).to_le_bytes());
        assert!(matches!(Module::parse(&Vec::from_iter(offsets.chain(1..=200))), Ok(None)));
    }
}

#[test]
fn the_driver_passes_on_a_write_to_the_lfo_and_the_ym2203_ignores_it() {
    // The carrier's tremolo is on, and the second song starts the LFO and gives the channel its full depth.
    let note = [0xff, 0, 0xef, 0x6c, 0x80, 0x49, 40];
    let [steady, shaken] = [&note[..], &[&[0xef, 0x22, 0x0f, 0xef, 0xb4, 0xf7], &note[..]].concat()]
        .map(|part| ["ym2203", "ym2608"].map(|board| song_of(&[('A', part)], &[("board", board)])));
    let sound = |song| Recorder::new(song).record(20, MAX_FRAMES);
    assert!(sound(&steady[0]) == sound(&shaken[0]) && sound(&steady[1]) != sound(&shaken[1]));
    assert!(trace(&shaken[0], 0).contains(" 22=0f") && !trace(&steady[0], 0).contains(" 22="));
}

#[test]
fn an_old_ppc_bank_sounds_as_its_converted_copy() {
    let Some(folder) = corpus::folder("pmd-variants/older") else { return };
    let read = |name| File::read(&folder.join(name)).unwrap();
    let [old, converted] = ["OLD.PPC", "CONVERTED.PPC"]
        .map(|bank| Recorder::new(&load(&read("OLDPPC.M").bytes, &[read(bank)], &[]).unwrap()).record(192, MAX_FRAMES));
    assert!(old == converted && sounding_stems(&old) == [16]);
}

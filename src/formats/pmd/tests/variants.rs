//! Other boards, machines and compilers.

use super::corpus::{assert_same_trace, reference_trace, songs};
use super::*;
use crate::corpus::{self, Entry};
use crate::formats::pmd::module::{Module, Target};
use crate::playback::InstrumentData;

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

fn suggests_ym2203(name: &str, bytes: &[u8]) -> bool {
    let song = Song::from_bytes(name, bytes, &LoadOptions::default()).unwrap();
    song.metadata().suggestions.iter().any(|it| (it.key, it.value) == ("board", "ym2203"))
}

#[test]
fn the_ym2203_is_suggested_for_a_song_that_needs_no_more() {
    let fits = |part: (char, &[u8])| suggests_ym2203("song.m", &module(0, &[('A', &[0x40, 9]), part]));
    let ppz = [&[0xb4, 0x18][..], &[0; 15]].concat();
    let demands: [(char, &[u8]); 9] = [
        ('J', &[0x40, 9]),
        ('J', &ppz),
        ('E', &[0x40, 9]),
        ('F', &[0xcf, 0xf0, 0xda, 0x40, 0x50, 9]),
        ('B', &[0xec, 1]),
        ('B', &[0xc3, 5, 0]),
        ('B', &[0xe0, 8]),
        ('B', &[0xe1, 1]),
        ('K', &[0xeb, 1]),
    ];
    demands.into_iter().for_each(|part| assert!(!fits(part), "{part:x?}"));
    let modest: [(char, &[u8]); 5] =
        [('J', &[0x0f, 9]), ('D', &[0x0f, 9]), ('D', &[0xcf, 0x30, 0x40, 9]), ('B', &[0xec, 3]), ('K', &[0xe8, 50])];
    modest.into_iter().for_each(|part| assert!(fits(part), "{part:x?}"));

    let plain = |target| module(target, &[('A', &[0x40, 9])]);
    assert_eq!(["a.M26", "a.M2", "a.M86"].map(|name| suggests_ym2203(name, &plain(0))), [true, false, false]);
    assert_eq!([1, 2, 0xff].map(|target| suggests_ym2203("a.m", &plain(target))), [false; 3]);
}

#[test]
fn content_alone_tells_a_games_two_arrangements_apart() {
    for (entry, song) in songs("pmd") {
        let for_ym2203 = entry.path.extension().is_some_and(|extension| extension == "M26");
        if for_ym2203 || entry.path.extension().is_some_and(|extension| extension == "M86") {
            assert_eq!(suggests_ym2203("a.m", &song.sources().song.bytes), for_ym2203, "{}", entry.path.display());
        }
    }
}

/// An X68000 song that selects these samples, and the length in bytes of each of its instruments.
fn x68000_sample_bytes(numbers: std::ops::Range<u8>, bank: File) -> Vec<usize> {
    let part = Vec::from_iter(numbers.clone().flat_map(|number| [0xff, number, 0x40, 9]));
    let song = load(&module(1, &[('J', &part)]), &[bank], &[]).unwrap();
    assert!(warnings(&song).contains("(J) are silent") && song.timelines()[0].notes.is_empty());
    let bytes = |id: u8| match song.instrument_data(id.into()) {
        InstrumentData::Sample(sample) => sample.frames.len() / 2,
        _ => 0,
    };
    numbers.map(bytes).collect()
}

#[test]
fn an_x68000_banks_samples_become_instruments() {
    for first in [0, 0x400_u32] {
        let mut bank = Vec::from_iter([0, 10, 11, 41].into_iter().flat_map(|offset| (first + offset).to_be_bytes()));
        bank.resize(0x400 + 41, 0);
        assert_eq!(x68000_sample_bytes(0..4, File::new("drums", bank)), [10, 0, 30, 0]);
    }
}

#[test]
fn an_x68000_bank_splits_as_by_the_authors_tool() {
    for entry in corpus::manifest("pmd-variants").iter().filter(|entry| entry.expected.contains_key("sample_bytes")) {
        let sizes = x68000_sample_bytes(0..255, File::read(&entry.path).unwrap()).into_iter().enumerate();
        let listed = Vec::from_iter(sizes.filter(|size| size.1 > 0).map(|(number, bytes)| format!("{number}:{bytes}")));
        assert_eq!(listed.join(","), entry.expected["sample_bytes"]);
    }
}

#[test]
fn every_kind_of_bank_is_found_by_the_songs_name_if_the_song_has_its_part() {
    let kept = |part: char, beside: &str, bank: &str| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("song.m"), module(0, &[(part, &[0xfd, 9])])).unwrap();
        std::fs::write(folder.path().join(beside), file(bank).bytes).unwrap();
        Song::open(folder.path().join("song.m"), &LoadOptions::default()).unwrap().sources().found.len()
    };
    for (part, extension) in [('J', "ppc"), ('J', "p86"), ('J', "pvi"), ('J', "pzi"), ('K', "pps")] {
        let [own, other, bank] = ["SONG", "other", "sine"].map(|stem| format!("{stem}.{extension}"));
        assert_eq!([kept(part, &own, &bank), kept(part, &other, &bank), kept('A', &own, &bank)], [1, 0, 0], "{bank}");
    }
}

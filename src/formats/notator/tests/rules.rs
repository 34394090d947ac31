use super::builder::{BAR, Builder, Entry, entry, event, note};
use super::*;
use crate::playback::Control;

fn assert_plays(song: Builder, notes: &[[u64; 5]]) -> Song {
    let song = load(&song.finish());
    assert_eq!(keys(&song), keys_of(notes.iter().copied()));
    song
}

#[test]
fn an_entry_lasts_until_the_next_on_its_chain_and_cuts_its_notes() {
    let song = Builder::new().track(1, 1, &[], &[note(0, 60, 2 * BAR), note(BAR, 61, 5)].concat());
    let song = song.track(2, 1, &[], &note(10, 70, 9 * BAR));
    let second_chain = Entry { chain: 1, ..entry(100, 2) };
    let song = song.arrange(&[entry(0, 1), second_chain, entry(BAR, 0), Entry { chain: 2, ..entry(3 * BAR, 0) }]);
    let song = assert_plays(song, &[[0, 1, 60, 100, 768], [110, 1, 70, 100, 2194]]);
    assert_eq!(song.timelines()[0].ticks, 2304);
}

#[test]
fn track_parameters_act_on_playback() {
    let header = [(3, 5), (5, -12i8 as u8), (6, 40), (9, 50), (16, 0xFF), (17, 0xFB)];
    let song = Builder::new().track(1, 1, &header, &[note(20, 60, 10), note(40, 49, 10)].concat());
    let song = song.track(1, 2, &[(0, 1)], &note(0, 60, 10)).arrange(&[entry(0, 1)]);
    assert_plays(song, &[[15, 5, 48, 127, 10]]);
}

#[test]
fn a_loop_has_its_upbeat_once_and_an_upbeat_to_bar_1_moves_the_song() {
    let song =
        Builder::new().track(1, 1, &[(19, 1)], &[note(-50, 50, 10), note(100, 60, 150), note(192, 70, 1)].concat());
    let song = song.arrange(&[Entry { start: -96, ..entry(-96, 1) }, entry(384, 0)]);
    assert_plays(song, &[[718, 1, 50, 100, 10], [868, 1, 60, 100, 92], [1060, 1, 60, 100, 92]]);
}

#[test]
fn entries_transpose_and_mute_but_exempt_channels_keep_their_keys() {
    let on_own_channel = |song: Builder, track| song.track(1, track, &[(3, track as u8)], &note(0, 60, 10));
    let song = [1, 2, 8, 9, 10, 16].into_iter().fold(Builder::new().header(0x42, 1 << 9), on_own_channel);
    let song = song.arrange(&[Entry { transpose: -3, mutes: [3, 0x81, 0x82], ..entry(0, 1) }]);
    assert_plays(song, &[[0, 1, 57, 100, 10], [0, 10, 60, 100, 10]]);
}

#[test]
fn pseudo_events_set_the_tempo_and_mute_other_tracks() {
    let song = Builder::new().track(1, 1, &[], &[note(0, 60, 300), note(192, 61, 10), note(384, 62, 192)].concat());
    let song = song.track(1, 2, &[], &[event(192, 7, 1, 60), event(192, 7, 3, 1), event(300, 7, 4, 1)]);
    let song = assert_plays(song.arrange(&[entry(0, 1)]), &[[0, 1, 60, 100, 300], [384, 1, 62, 100, 192]]);
    assert!((song.timelines()[0].seconds() - 2.5).abs() < 1e-9);
}

#[test]
fn positions_have_20_bits_and_a_long_bar_means_the_fine_resolution() {
    let song = Builder::new().header(0x22, 1536).track(1, 1, &[], &note(500_000, 60, 10)).arrange(&[entry(0, 1)]);
    assert_eq!(assert_plays(song, &[[500_000, 1, 60, 100, 10]]).timelines()[0].ticks_per_beat, 384);
}

#[test]
fn without_a_usable_arrangement_the_patterns_play_in_order() {
    for arrangement in [&[][..], &[entry(0, 1)]] {
        let song = Builder::new().track(3, 1, &[], &note(0, 60, BAR)).track(7, 1, &[], &note(5, 70, 10));
        let song = assert_plays(song.arrange(arrangement), &[[0, 1, 60, 100, 768], [773, 1, 70, 100, 10]]);
        assert!(warnings(&song).contains("patterns play in order"));
    }
}

#[test]
fn events_that_cannot_be_decoded_are_counted() {
    let strange = [event(0, 15, 0, 0), [0x80; 6], event(1, 5, 0, 0), event(2, 7, 99, 0), event(3, 7, 60, 0), [0xC1; 6]];
    let song = Builder::new().track(1, 1, &[], &[&strange[..], &note(5, 60, 1), &note(6, 127, 1)].concat());
    let warnings = warnings(&assert_plays(song.arrange(&[entry(0, 1)]), &[[5, 1, 60, 100, 1]]));
    assert!(warnings.starts_with("events that cannot be decoded are skipped: 2\nSystem Exclusive"), "{warnings}");
    assert!(warnings.ends_with("skipped: 1\n"), "{warnings}");
}

#[test]
fn settings_replace_guesses_and_program_changes_but_not_the_events() {
    let with_program = [&[event(0, 12, 40, 0)][..], &note(0, 60, 9)].concat();
    let song = Builder::new().named_track(1, 1, "Flute", &note(0, 60, 9)).named_track(2, 2, "Flute", &with_program);
    let bytes = song.named_track(3, 3, "Snare", &note(0, 38, 9)).arrange(&[entry(0, 1)]).finish();
    let names =
        |song: &Song| Vec::from_iter(song.metadata().instruments.iter().map(|instrument| instrument.name.clone()));
    assert_eq!(names(&load(&bytes)), ["Flute", "Violin", "Acoustic Snare"]);
    let changed = load_with(&bytes, &[("drums-1", "on"), ("program-2", "33"), ("program-3", "1")]);
    assert_eq!(names(&changed), ["Hi Bongo", "Acoustic Bass", "Acoustic Grand Piano"]);
    assert_eq!(
        Vec::from_iter(changed.metadata().channels[..3].iter().map(|channel| channel.is_drums)),
        [true, false, false]
    );
    assert_eq!(events(&changed), events(&load(&bytes)));
}

#[test]
fn a_saved_guess_outranks_a_new_one() {
    let song = load(&Builder::new().named_track(1, 1, "Flute", &note(0, 38, 9)).arrange(&[entry(0, 1)]).finish());
    let mut sources = song.sources().clone();
    assert_eq!(sources.guesses.values, [("sound-1".into(), "74".into())].into());
    for (guess, name) in [("41", "Violin"), ("drums", "Acoustic Snare"), ("0", "Flute")] {
        sources.guesses.values.insert("sound-1".into(), guess.into());
        assert_eq!(Song::load(sources.clone(), Default::default()).unwrap().metadata().instruments[0].name, name);
    }
}

#[test]
fn a_chase_gives_what_is_in_force_and_undoes_what_is_yet_to_come() {
    let controllers = [(0, 101, 0), (0, 100, 0), (1, 6, 12), (2, 100, 127), (3, 10, 20), (4, 10, 30), (99, 7, 0)];
    let mut records = controllers.map(|(tick, number, value)| event(tick, 11, number, value)).to_vec();
    records.extend([[event(5, 12, 9, 0), event(99, 14, 0, 0)], note(6, 60, 1), note(7, 62, 100)].concat());
    let song = load(&Builder::new().track(1, 1, &[], &records).arrange(&[entry(0, 1)]).finish());
    let (mut driver, mut chased) = (song.format().driver(0), Vec::new());
    for _ in 0..50 {
        driver.tick(&mut |_| {});
    }
    driver.chase(&mut |event| chased.push(event));
    let set = [(7, 100), (101, 0), (101, 0), (100, 0), (6, 12), (100, 127), (10, 30)];
    let controls =
        [Control::Bend(8192)].into_iter().chain(set.map(|(number, value)| Control::Controller { number, value }));
    let held = ChannelEvent::KeyOn { key: 62, velocity: 100, instrument: 0 };
    let expected = controls.chain([Control::Program(9)]).map(ChannelEvent::Control).chain([held]);
    assert_eq!(chased, Vec::from_iter(expected.map(|event| Event::Channel(0, event))));
}

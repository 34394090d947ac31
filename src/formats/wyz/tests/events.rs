//! The song's flow and the notes that it reports.

use super::*;
use crate::playback::ChannelEvent::{self, NoteOff, NoteOn};
use crate::{LoadOptions, Song};

const DECAYING: &str = "PAUTA_0: DB 15,0,9,0,0,0,129\nSONIDO0: DB 0,12,3,0,8,3,255";

/// The ticks on which a channel's events of one kind fall.
fn ticks_of(format: &dyn Format, channel: u8, ticks: u64, is_wanted: fn(&ChannelEvent) -> bool) -> Vec<u64> {
    let mut driver = format.driver(0);
    let is_wanted = |event: &Event| matches!(event, Event::Channel(on, event) if *on == channel && is_wanted(event));
    (0..ticks).filter(|_| events(driver.as_mut()).0.iter().any(is_wanted)).collect()
}

fn onsets(format: &dyn Format, channel: u8, ticks: u64) -> Vec<u64> {
    ticks_of(format, channel, ticks, |event| matches!(event, NoteOn { .. }))
}

#[test]
fn a_note_ends_when_it_has_died_away_and_one_without_an_instrument_never_begins() {
    let format = loaded(&module_of(5, [&[0x02, 0x3f, 0, 0, 0x23, 0x63], &[], &[], &[]]), DECAYING, &[]);
    assert_eq!(onsets(format.as_ref(), 0, 20), [5, 10]);
    assert_eq!(ticks_of(format.as_ref(), 0, 20, |event| *event == NoteOff), [7, 12]);
}

#[test]
fn drums_have_their_own_channel_and_keys() {
    let format = loaded(MODULE, TABLE, &[]);
    assert_eq!(onsets(format.as_ref(), 3, 96), [0, 24, 48, 72, 84]);
    assert_eq!(onsets(format.as_ref(), 1, 96), [0, 48]);
    let listed: Vec<_> = format.metadata().instruments.iter().map(|sound| (&*sound.name, sound.drum_key)).collect();
    let names = ["Canción", "Chord", "Rising sawtooth x16", "Kick", "Snare"];
    assert_eq!(listed, names.into_iter().zip([None, None, None, Some(36), Some(38)]).collect::<Vec<_>>());
}

#[test]
fn hybrid_tempo_and_tempo_commands_set_the_rows() {
    let hybrid = loaded(&module_of(0x84, [&[0x3f, 0, 0, 0x20, 0x20], &[], &[], &[]]), DECAYING, &[]);
    assert_eq!(onsets(hybrid.as_ref(), 0, 15), [0, 3, 7, 10, 14]);
    assert_eq!(hybrid.metadata().subsongs[0].ticks_per_beat, 14);
    let slowing = loaded(&module_of(2, [&[0x3f, 0, 0x40, 0x20], &[], &[], &[]]), DECAYING, &[]);
    assert_eq!(onsets(slowing.as_ref(), 0, 15), [0, 3, 7, 12]);
}

#[test]
fn frame_rate_and_rows_per_beat_set_the_tempo() {
    for (key, value, bpm) in [("frame-rate", "50", 150.0), ("frame-rate", "60", 180.0), ("rows-per-beat", "8", 75.0)] {
        let song = Song::from_bytes("demo", DEMO, &LoadOptions::default().set(key, value)).unwrap();
        let timeline = &song.timelines()[0];
        assert!((timeline.bpm(timeline.ticks_per_beat) - bpm).abs() < 1e-9);
    }
}

#[test]
fn a_project_s_order_gives_its_sections_and_loop() {
    let song = Song::from_bytes("demo", DEMO, &LoadOptions::default()).unwrap();
    let timeline = &song.timelines()[0];
    assert_eq!((timeline.ticks, timeline.loop_ticks), (8 * 320, 7 * 320));
    assert_eq!(timeline.patterns, (0..).step_by(320).zip([0, 1, 2, 3, 4, 5, 3, 6]).collect::<Vec<_>>());
    assert_eq!((&*song.metadata().title, &*song.metadata().sections[5]), ("Lantern Run", "05 Bridge"));
}

#[test]
fn a_song_without_a_loop_plays_its_longest_track_and_falls_silent() {
    let mut module = module_of(1, [&[0x3f, 0, 0, 0xe3, 0xfe], &[], &[], &[]]);
    module[1] &= !1;
    let format = loaded(&module, "PAUTA_0: DB 15,0,129", &[]);
    let mut driver = format.driver(0);
    assert_eq!((0..20).position(|_| events(driver.as_mut()).1 == Flow::Ended), Some(12));
    assert_eq!(ticks_of(format.as_ref(), 0, 20, |event| *event == NoteOff), [12]);
    let volumes: Vec<u8> = writes(&trace(format.as_ref(), 13)).iter().map(|tick| tick[8].1).collect();
    assert_eq!(volumes[11..], [15, 0, 0]);
}

#[test]
fn a_chase_gives_the_pans_and_the_held_notes() {
    let format = loaded(HELD, "", &[("panning", "acb")]);
    let mut driver = format.driver(0);
    (0..100).for_each(|_| drop(events(driver.as_mut())));
    let (mut pans, mut keys) = (Vec::new(), Vec::new());
    driver.chase(&mut |event| match event {
        Event::Channel(_, ChannelEvent::Pan(pan)) => pans.push(pan.partial_cmp(&0.0).unwrap() as i8),
        Event::Channel(_, NoteOn { pitch, .. }) => keys.push(pitch.round()),
        _ => {}
    });
    assert_eq!((pans, keys), (vec![-1, 1, 0, 1], vec![76.0, 60.0, 45.0]));
}

//! What the drivers report of the songs that `demos/source/tracker_test_songs.py` describes.

use super::{open, our_song};
use crate::playback::{ChannelEvent, Driver, Event};

/// Each with its tick.
fn record(driver: &mut dyn Driver, ticks: u64) -> Vec<(u64, Event)> {
    let mut events = Vec::new();
    for tick in 0..ticks {
        driver.tick(&mut |event| events.push((tick, event)));
    }
    events
}

#[test]
fn sections_and_notes_come_on_their_rows_at_their_true_pitches() {
    // Channel 4 plays c5 on row 8, and glides down by a fourth from row 32 on. Its sample's c4 is middle C.
    for name in ["held.mod", "held.s3m", "held-adlib.s3m", "held.xm", "held.it"] {
        let events = record(open(&our_song(name)).unwrap().format().driver(0).as_mut(), 2 * 384 + 1);
        let sections = events.iter().filter(|(_, event)| matches!(event, Event::Section(_)));
        assert!(sections.eq(&[(0, Event::Section(0)), (384, Event::Section(1)), (768, Event::Section(0))]), "{name}");
        let pitches = events.iter().filter_map(|&(tick, event)| match event {
            Event::Channel(3, ChannelEvent::NoteOn { pitch, .. } | ChannelEvent::Pitch(pitch)) => Some((tick, pitch)),
            _ => None,
        });
        let pitches: Vec<(u64, f32)> = pitches.take_while(|&(tick, _)| tick < 384).collect();
        let [(start, first), .., (_, last)] = pitches[..] else { panic!("{name}") };
        // A PAL Amiga plays its middle C 17 cents flat, and the G of the tables of periods is 4 cents sharp.
        let flat = if name == "held.mod" { 0.17 } else { 0.0 };
        assert!(
            start == 48 && (first + flat - 72.0).abs() < 0.05 && (last + flat - 67.0).abs() < 0.08,
            "{name}: {pitches:?}"
        );
    }
}

#[test]
fn a_released_note_ends_when_it_has_faded() {
    // Released on tick 240. The IT's fade of 6 in 1024 is over in 171 ticks, after the next note has come; the XM's
    // envelope ends 60 ticks after its sustain; the YM3812 is left to its own release.
    for (name, end) in [("held.it", None), ("held.xm", Some(300)), ("held-adlib.s3m", Some(240))] {
        let events = record(open(&our_song(name)).unwrap().format().driver(0).as_mut(), 400);
        let found = events.iter().find(|(_, event)| *event == Event::Channel(2, ChannelEvent::NoteOff));
        assert_eq!(found.map(|&(tick, _)| tick), end, "{name}");
    }
}

#[test]
fn a_machine_reports_the_same_however_much_time_passes_between_its_ticks() {
    for name in ["held.mod", "held.it"] {
        let song = open(&our_song(name)).unwrap();
        let (mut machine, mut events) = (song.format().machine(0, 8000), Vec::new());
        for tick in 0..800 {
            machine.tick(&mut |event| events.push((tick, event)));
            machine.advance(1000);
        }
        assert_eq!(events, record(song.format().driver(0).as_mut(), 800), "{name}");
    }
}

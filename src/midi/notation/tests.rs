use super::*;
use crate::playback::Instrument;

const SNARE: InstrumentId = 1;
const OTHER_SNARE: InstrumentId = 2;
const HAT: InstrumentId = 3;

fn notated(events: impl IntoIterator<Item = (u64, u8, ChannelEvent)>, tuning: f32) -> Vec<(u64, u8, ChannelEvent)> {
    let instrument = |drum_key: Option<u8>| Instrument { is_drum: drum_key.is_some(), drum_key, ..Default::default() };
    let metadata =
        Metadata { instruments: [None, Some(38), Some(40), Some(42)].map(instrument).into(), ..Default::default() };
    let timed = events.into_iter().map(|(tick, channel, event)| Timed {
        tick,
        track: 0,
        event: Event::Channel(channel, event),
    });
    let plain = |timed: Timed| match timed.event {
        Event::Channel(channel, event) => (timed.tick, channel, event),
        other => panic!("{other:?}"),
    };
    notate(timed.collect(), &metadata, tuning).into_iter().map(plain).collect()
}

/// Each note's tick and key, and each bend's tick and pitch.
type Written = (Vec<(u64, f32)>, Vec<(u64, f32)>);

/// One key-on with a pitch for each tick.
fn written(pitches: impl IntoIterator<Item = f32>, tuning: f32) -> Written {
    let mut events: Vec<_> = (0..).zip(pitches).map(|(tick, pitch)| (tick, 0, ChannelEvent::Pitch(pitch))).collect();
    let ChannelEvent::Pitch(pitch) = events[0].2 else { panic!() };
    events[0].2 = ChannelEvent::NoteOn { pitch, level: 1.0, instrument: 0 };
    events.push((events.len() as u64, 0, ChannelEvent::NoteOff));
    let (mut notes, mut bends) = (Vec::new(), Vec::new());
    for (tick, _, event) in notated(events, tuning) {
        match event {
            ChannelEvent::NoteOn { pitch, .. } => notes.push((tick, pitch)),
            ChannelEvent::Pitch(pitch) => bends.push((tick, pitch)),
            _ => {}
        }
    }
    (notes, bends)
}

fn vibrato(centre: f32, depth: f32, ticks: usize) -> impl Iterator<Item = f32> {
    (0..ticks).map(move |tick| centre + depth * (tick as f32 * 0.6).sin())
}

#[test]
fn detune_and_vibrato_leave_a_plain_note() {
    for depth in [0.0, 0.2, 0.6, 1.2] {
        assert_eq!(written(vibrato(60.2, depth, 60), 0.0), (vec![(0, 60.0)], vec![]), "{depth}");
    }
    // In a song that is a quarter tone sharp, a note that is sharper still belongs to the key below.
    assert_eq!(written([60.6; 4], 0.45), (vec![(0, 60.0)], vec![]));
}

#[test]
fn arpeggios_ties_and_stepped_slides_become_notes() {
    let starts =
        |keys: &[f32], ticks: u64| (Vec::from_iter((0..).step_by(ticks as usize).zip(keys.iter().copied())), vec![]);
    let arpeggio = [60.0, 64.0, 67.0].repeat(2);
    assert_eq!(written(arpeggio.iter().map(|key| key + 0.1), 0.0), starts(&arpeggio, 1));
    let scale = [60.0, 61.0, 62.0, 63.0];
    assert_eq!(written(scale.into_iter().flat_map(|key| [key; 2]), 0.0), starts(&scale, 2));
    assert_eq!(written(vibrato(60.0, 0.4, 40).chain(vibrato(65.0, 0.4, 40)), 0.0), starts(&[60.0, 65.0], 40));
}

#[test]
fn a_pitch_beyond_the_keyboard_stays_on_its_last_key() {
    assert_eq!([-30.0, 150.0].map(|pitch| written([pitch; 4], 0.0)), [0.0, 127.0].map(|key| (vec![(0, key)], vec![])));
}

#[test]
fn the_blip_of_an_attack_is_no_note() {
    assert_eq!(written([72.0, 60.0, 60.0, 60.0, 60.0], 0.0), (vec![(0, 60.0)], vec![]));
}

#[test]
fn a_slide_of_a_tone_is_a_bend_and_a_scoop_is_written_where_it_arrives() {
    let slide = [60.5, 61.0, 61.5, 62.0];
    let late = written([60.0; 20].into_iter().chain(slide), 0.0);
    assert_eq!(late, (vec![(0, 60.0)], (20..).zip(slide).collect()));
    let scoop = written([60.0].into_iter().chain(slide).chain([62.0; 20]), 0.0);
    assert_eq!(scoop, (vec![(0, 62.0)], (0..).zip([60.0].into_iter().chain(slide)).collect()));
}

#[test]
fn a_wide_slide_is_struck_again_and_keeps_its_pitch_within_the_range() {
    let pitches: Vec<f32> = (0..80).map(|tick| (60.0 + 0.25 * tick as f32).min(72.0)).collect();
    let (notes, bends) = written(pitches.clone(), 0.0);
    assert_eq!((notes[0], notes[notes.len() - 1].1), ((0, 60.0), 72.0));
    assert!(notes.len() <= 4 && bends.len() == 48, "{notes:?}");
    for (tick, pitch) in bends {
        let key = notes.iter().rfind(|note| note.0 <= tick).unwrap().1;
        assert!((pitch - pitches[tick as usize]).abs() < 1e-4 && (pitch - key).abs() <= 2.0, "tick {tick}");
    }
}

#[test]
fn a_note_has_its_loudest_level_and_ends_where_it_falls_silent() {
    use ChannelEvent::{Level, NoteOff, NoteOn};
    let note = |level| NoteOn { pitch: 60.0, level, instrument: 0 };
    let played = [(0, note(0.1)), (1, Level(1.0)), (2, Level(0.5)), (3, Level(0.0)), (9, note(0.0)), (12, NoteOff)];
    assert_eq!(notated(played.map(|(tick, event)| (tick, 0, event)), 0.0), [(0, 0, note(1.0)), (3, 0, NoteOff)]);
}

#[test]
fn a_drum_on_two_channels_is_struck_once() {
    let hit = |instrument| ChannelEvent::NoteOn { pitch: 60.0, level: 1.0, instrument };
    let hits = [(0, 0, OTHER_SNARE), (0, 1, SNARE), (0, 2, HAT), (6, 1, SNARE)]
        .map(|(tick, channel, drum)| (tick, channel, hit(drum)));
    let events = notated(hits.into_iter().chain((0..3).map(|channel| (9, channel, ChannelEvent::NoteOff))), 0.0);
    let mut struck: Vec<_> = events.into_iter().filter(|event| event.2 != ChannelEvent::NoteOff).collect();
    struck.sort_by_key(|event| (event.0, event.1));
    assert_eq!(struck, [hits[0], hits[2], hits[3]]);
}

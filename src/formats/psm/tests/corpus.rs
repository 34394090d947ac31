//! Game songs against the traces of the original sequencer.

use std::collections::BTreeMap;

use super::{HZ, OFFSET, SAMPLE, Trace, VOLUME, events, parse_trace, render, sample_data, trace};
use crate::corpus::{self, Entry};
use crate::engine::RenderOptions;
use crate::playback::{ChannelEvent, Event};
use crate::song::{LoadOptions, Song};

fn songs() -> impl Iterator<Item = (Song, Entry)> {
    corpus::manifest("psm").into_iter().map(|entry| (Song::open(&entry.path, &LoadOptions::default()).unwrap(), entry))
}

fn traced_songs() -> impl Iterator<Item = (Song, Trace)> {
    songs().filter(|(_, entry)| entry.expected.contains_key("ticks")).map(|(song, entry)| {
        let name = entry.path.with_extension("trace.gz");
        (song, parse_trace(corpus::read(&entry.path.with_file_name("traces").join(name.file_name().unwrap()))))
    })
}

fn name(song: &Song) -> &str {
    &song.sources().song.name
}

#[test]
fn every_tick_matches_the_original_sequencer() {
    for (song, expected) in traced_songs() {
        let found = trace(&song, song.timelines()[0].ticks);
        for tick in expected.keys().chain(found.keys()) {
            assert_eq!(found.get(tick), expected.get(tick), "{}, tick {tick}", name(&song));
        }
    }
}

#[test]
fn lengths_channels_and_titles_match_the_manifest() {
    for (song, Entry { expected, .. }) in songs() {
        let subsongs = song.subsongs();
        assert_eq!(subsongs.len().to_string(), expected["subsongs"], "{}", name(&song));
        assert_eq!(song.metadata().channels.len().to_string(), expected["channels"], "{}", name(&song));
        assert_eq!(song.title(), expected["title"].trim(), "{}", name(&song));
        if let Some(ticks) = expected.get("ticks") {
            assert_eq!(&subsongs[0].ticks.to_string(), ticks, "{}", name(&song));
            assert_eq!(format!("{:.3}", subsongs[0].seconds), expected["exact_s"], "{}", name(&song));
        }
        // libopenmpt rounds its ticks down to whole samples.
        for (subsong, seconds) in subsongs.iter().zip(expected["duration_s"].split(',')) {
            assert!((subsong.seconds / seconds.parse::<f64>().unwrap() - 1.0).abs() < 0.002, "{}", name(&song));
        }
    }
}

/// A note as the events tell it. An instrument's exported rate and root turn its pitch back into hertz.
struct Heard {
    hz_of_key_0: f64,
    pitch: f32,
    level: f32,
}

#[test]
fn events_give_the_traced_starts_pitches_and_levels() {
    for (song, expected) in traced_songs() {
        let data: Vec<_> = (0..song.metadata().instruments.len() as u16).map(|n| sample_data(&song, n)).collect();
        let (mut registers, mut notes, mut numbers) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (events, tick) in events(&song).into_iter().zip(0..) {
            let written = expected.get(&tick).cloned().unwrap_or_default();
            registers.extend(written.clone());
            let mut starts = Vec::new();
            for event in events {
                let Event::Channel(channel, event) = event else { continue };
                let base = u32::from(channel) * 16;
                match (event, notes.get_mut(&base)) {
                    (ChannelEvent::NoteOn { pitch, level, instrument }, _) => {
                        let data = &data[usize::from(instrument)];
                        let hz_of_key_0 = f64::from(data.rate) / (f64::from(data.root_pitch) / 12.0).exp2();
                        notes.insert(base, Heard { hz_of_key_0, pitch, level });
                        starts.push(base + OFFSET);
                        let number = registers[&(base + SAMPLE)];
                        assert_eq!(*numbers.entry(instrument).or_insert(number), number);
                    }
                    (ChannelEvent::Pitch(pitch), Some(note)) => note.pitch = pitch,
                    (ChannelEvent::Level(level), Some(note)) => note.level = level,
                    (ChannelEvent::NoteOff, _) => assert!(notes.remove(&base).is_some()),
                    _ => {}
                }
            }
            let place = format!("{}, tick {tick}", name(&song));
            assert!(written.into_keys().filter(|register| register % 16 == OFFSET).eq(starts), "{place}");
            for (base, note) in &notes {
                let hz = note.hz_of_key_0 * (f64::from(note.pitch) / 12.0).exp2();
                assert!((1200.0 * (hz / f64::from(registers[&(base + HZ)])).log2()).abs() < 0.01, "{place}");
                assert_eq!((note.level * 127.0).round() as u32, registers[&(base + VOLUME)], "{place}");
            }
        }
    }
}

#[test]
fn tempos_are_believable_and_patterns_begin_on_bars() {
    for (song, _) in songs() {
        let (subsong, sections) = (&song.subsongs()[0], &song.timelines()[0].patterns);
        assert!((80.0..150.0).contains(&subsong.bpm), "{}: {} BPM", name(&song), subsong.bpm);
        assert!(sections.iter().all(|(tick, _)| subsong.bars.contains(tick)), "{}", name(&song));
    }
}

#[test]
fn no_song_holds_dc() {
    for (song, _) in songs() {
        let [left, _] = render(&song, RenderOptions::default());
        let mean = left.iter().map(|&sample| f64::from(sample)).sum::<f64>() / left.len() as f64;
        assert!(mean.abs() < 1.4e-3, "{}: {mean}", name(&song));
    }
}

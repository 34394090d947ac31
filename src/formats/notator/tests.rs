mod builder;
mod corpus;
mod damage;
mod ports;
mod rules;
mod sound;

use std::path::Path;

use crate::playback::{ChannelEvent, Event, Flow};
use crate::{LoadOptions, Song};

fn load_with(bytes: &[u8], settings: &[(&str, &str)]) -> Song {
    let options = settings.iter().fold(LoadOptions::default(), |options, (key, value)| options.set(key, value));
    Song::from_bytes("TEST.SON", bytes, &options).unwrap()
}

fn load(bytes: &[u8]) -> Song {
    load_with(bytes, &[])
}

fn own_song(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn warnings(song: &Song) -> String {
    song.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

fn setting(song: &Song, key: &str) -> String {
    song.metadata().settings.iter().find(|setting| setting.key == key).unwrap().value.clone()
}

/// All that the driver reports, up to a bar after the end.
fn events(song: &Song) -> Vec<(u64, Event)> {
    let (mut driver, mut events) = (song.format().driver(0), Vec::new());
    let length = song.timelines()[0].ticks;
    for tick in 0..length + 768 {
        let flow = driver.tick(&mut |event| events.push((tick, event))).flow;
        assert_eq!(flow == Flow::Ended, tick >= length);
    }
    events
}

/// The tick, channel from 1, key and velocity of each key that goes down, or with velocity 0, that comes up; sorted.
fn keys(song: &Song) -> Vec<[u64; 4]> {
    let key = |(tick, event)| {
        let (channel, key, velocity) = match event {
            Event::Channel(channel, ChannelEvent::KeyOn { key, velocity, .. }) => (channel, key, velocity),
            Event::Channel(channel, ChannelEvent::KeyOff { key, .. }) => (channel, key, 0),
            _ => return None,
        };
        Some([tick, u64::from(channel) + 1, key.into(), velocity.into()])
    };
    let mut keys: Vec<_> = events(song).into_iter().filter_map(key).collect();
    keys.sort_unstable();
    keys
}

/// What [`keys`] gives for notes of a tick, a channel, a key, a velocity and a length.
fn keys_of(notes: impl IntoIterator<Item = [u64; 5]>) -> Vec<[u64; 4]> {
    let both = |[tick, channel, key, velocity, length]: [u64; 5]| {
        [[tick, channel, key, velocity], [tick + length, channel, key, 0]]
    };
    let mut keys: Vec<_> = notes.into_iter().flat_map(both).collect();
    keys.sort_unstable();
    keys
}

fn trace(song: &Song) -> String {
    let mut text = Vec::new();
    song.format().trace(0, song.timelines()[0].ticks, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The lines of a trace, without its comments.
fn rows(trace: &str) -> Vec<&str> {
    trace.lines().filter(|line| !line.starts_with('#')).collect()
}

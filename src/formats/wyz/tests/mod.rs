mod corpus;
mod events;
mod files;
mod sound;

use super::*;
use crate::input::{Companions, File, Settings};
use crate::playback::{Event, Flow, StemMap, Stems};
use crate::sound::pieces;

const RATE: u32 = 48_000;
const FRAME_SAMPLES: usize = 960;

const DEMO: &[u8] = include_bytes!("../../../../demos/lantern-run.wyz");
const HELD: &[u8] = include_bytes!("../../../../tests/songs/held.wyz");
const MODULE: &[u8] = include_bytes!("../../../../tests/songs/module.mus");
const TABLE: &str = include_str!("../../../../tests/songs/module.mus.asm");

/// A song named `song.mus`, with these files beside it.
fn input(song: &[u8], beside: &[(&str, &[u8])], settings: &[(&str, &str)]) -> Input {
    let beside = beside.iter().map(|&(name, bytes)| File::new(name, bytes)).collect();
    Input {
        song: File::new("song.mus", song),
        companions: Companions::new(Vec::new(), beside, Vec::new()),
        settings: Settings::new(settings.iter().map(|&(key, value)| (key.into(), value.into())).collect()),
        warnings: Vec::new(),
    }
}

fn loaded(song: &[u8], table: &str, settings: &[(&str, &str)]) -> Box<dyn Format> {
    load(&mut input(song, &[("song.mus.asm", table.as_bytes())], settings)).unwrap().unwrap()
}

/// A looping v3 module, with effects on A. Each track is given without its end.
fn module_of(tempo: u8, tracks: [&[u8]; 4]) -> Vec<u8> {
    let tracks = tracks.map(|track| [if track.is_empty() { &[track::UNUSED_TRACK] } else { track }, &[0]].concat());
    [&[tempo, 0x31][..], &[0; 10], &tracks.concat(), &[0]].concat()
}

fn trace(format: &dyn Format, last_tick: u64) -> String {
    let mut text = Vec::new();
    format.trace(0, last_tick, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// What a trace writes on each tick from 0.
fn writes(trace: &str) -> Vec<Vec<(usize, u8)>> {
    let write = |word: &str| {
        let (register, value) = word.split_once('=').unwrap();
        (usize::from_str_radix(register, 16).unwrap(), u8::from_str_radix(value, 16).unwrap())
    };
    let ticks = trace.lines().filter(|line| !line.starts_with(['#', '-']));
    ticks.map(|line| line.split_whitespace().skip(1).map(write).collect()).collect()
}

fn events(driver: &mut dyn Driver) -> (Vec<Event>, Flow) {
    let mut events = Vec::new();
    let flow = driver.tick(&mut |event| events.push(event)).flow;
    (events, flow)
}

/// The left side of each stem over the next ticks, rendered in calls of at most `block` samples.
fn play(format: &dyn Format, machine: &mut dyn Machine, ticks: usize, block: usize) -> Vec<Vec<f32>> {
    let mut stems = Stems::new(StemMap::by_channel(format.metadata()));
    let mut sound = vec![Vec::new(); format.metadata().channels.len()];
    for _ in 0..ticks {
        machine.tick(&mut |_| {});
        for frames in (0..FRAME_SAMPLES).step_by(block).flat_map(|start| pieces(block.min(FRAME_SAMPLES - start))) {
            stems.begin(frames);
            machine.render(frames, &mut stems);
            for (stem, sound) in sound.iter_mut().enumerate() {
                match stems.finish(stem) {
                    (crate::playback::Shape::Silent, _) => sound.resize(sound.len() + frames, 0.0),
                    (_, [left, _]) => sound.extend(&*left),
                }
            }
        }
    }
    sound
}

mod analysis;
mod corpus;
mod effects;
mod files;
mod flow;
mod loading;
mod sound;

use std::collections::BTreeMap;

use crate::engine::{Render, RenderOptions};
use crate::playback::timbre::Timbre;
use crate::playback::{Event, SampleData};
use crate::song::{LoadOptions, Song};

const SAMPLE: u32 = 0;
const OFFSET: u32 = 1;
const HZ: u32 = 2;
const VOLUME: u32 = 3;
const TEMPO: u32 = 0x200;

fn load(bytes: &[u8]) -> Song {
    Song::from_bytes("test.psm", bytes, &LoadOptions::default()).unwrap()
}

/// The registers written on each tick that writes any.
type Trace = BTreeMap<u64, BTreeMap<u32, u32>>;

fn parse_trace(text: Vec<u8>) -> Trace {
    let hex = |digits| u32::from_str_radix(digits, 16).unwrap();
    let text = String::from_utf8(text).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '));
    let pair = |pair| str::split_once(pair, '=').map(|(register, value)| (hex(register), hex(value))).unwrap();
    lines.map(|(tick, pairs)| (tick.parse().unwrap(), pairs.split(' ').map(pair).collect())).collect()
}

fn trace(song: &Song, ticks: u64) -> Trace {
    let mut text = Vec::new();
    song.format().trace(0, ticks - 1, &mut text).unwrap();
    parse_trace(text)
}

/// A register's value after each tick; 0 until it is first written.
fn values(bytes: &[u8], register: u32, ticks: u64) -> Vec<u32> {
    let trace = trace(&load(bytes), ticks);
    let value_after = |tick| trace.range(..=tick).rev().find_map(|(_, written)| written.get(&register).copied());
    (0..ticks).map(|tick| value_after(tick).unwrap_or(0)).collect()
}

/// The ticks on which a register is written, with the values.
fn writes(bytes: &[u8], register: u32, ticks: u64) -> Vec<(u64, u32)> {
    let trace = trace(&load(bytes), ticks).into_iter();
    trace.filter_map(|(tick, written)| Some((tick, *written.get(&register)?))).collect()
}

/// Each tick's events, for one pass.
fn events(song: &Song) -> Vec<Vec<Event>> {
    let mut driver = song.format().driver(0);
    let tick = |_| {
        let mut events = Vec::new();
        driver.tick(&mut |event| events.push(event));
        events
    };
    (0..song.timelines()[0].ticks).map(tick).collect()
}

fn sample_data(song: &Song, instrument: u16) -> SampleData {
    match song.format().timbre(instrument) {
        Timbre::Sample(sampled) => sampled.data(),
        _ => panic!("instrument {instrument} is not a sample"),
    }
}

/// The left and right of the mix.
fn render(song: &Song, options: RenderOptions) -> [Vec<f32>; 2] {
    let mut mix = [Vec::new(), Vec::new()];
    let Ok(()) = Render::new(song, &options).run::<std::convert::Infallible>(|block| {
        mix.iter_mut().zip(block.mix()).for_each(|(side, samples)| side.extend(samples));
        Ok(())
    });
    mix
}

fn first_seconds(seconds: f64) -> RenderOptions {
    RenderOptions { length: Some(seconds), ..RenderOptions::default() }
}

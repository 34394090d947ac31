//! Tests of the whole format. Expected values come from the original drivers' traces, from the test songs' MML and
//! from the chips' formulas.

mod corpus;
mod events;
mod input;
mod machine;
mod mixers;
mod sounding;
mod variants;

use std::path::{Path, PathBuf};

use crate::input::File;
use crate::playback::{Event, Machine, Shape, StemMap, Stems};
use crate::song::Sources;
use crate::sound::spectrum::Spectrum;
use crate::sound::{MAX_FRAMES, pieces};
use crate::{LoadError, LoadOptions, Song};

fn song_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs")
}

fn open(name: &str) -> Song {
    Song::open(song_folder().join(name), &LoadOptions::default()).unwrap()
}

fn file(name: &str) -> File {
    File::read(&song_folder().join(name)).unwrap()
}

fn load(song: &[u8], supplied: &[File], settings: &[(&str, &str)]) -> Result<Song, LoadError> {
    let settings = settings.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
    let sources = Sources { supplied: supplied.to_vec(), settings, ..Sources::alone(File::new("song.m", song)) };
    Song::load(sources, Vec::new())
}

/// A voice whose fourth operator alone sounds, at full level until its key goes up.
const SINE: [u8; 25] = [1, 1, 1, 1, 127, 127, 127, 0, 0, 0, 0, 31, 0, 0, 0, 0, 0, 0, 0, 0, 15, 15, 15, 15, 7];

/// A module of these parts, with no voices of its own.
pub fn module(target: u8, parts: &[(char, &[u8])]) -> Vec<u8> {
    let (mut header, mut body) = (vec![target], Vec::new());
    for letter in 'A'..='L' {
        header.extend((0x18 + body.len() as u16).to_le_bytes());
        body.extend(parts.iter().filter(|part| part.0 == letter).flat_map(|part| part.1).chain(&[0x80]));
    }
    [header, body].concat()
}

/// A PC-98 song in which voice 0 is [`SINE`].
fn song_of(parts: &[(char, &[u8])], settings: &[(&str, &str)]) -> Song {
    load(&module(0, parts), &[File::new("sine.ff", [&SINE[..], b"sine\0\0\0"].concat())], settings).unwrap()
}

fn warnings(song: &Song) -> String {
    song.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

fn trace(song: &Song, last_tick: u64) -> String {
    let mut text = Vec::new();
    song.format().trace(0, last_tick, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The events of each tick.
fn events(song: &Song, ticks: u64) -> impl Iterator<Item = Vec<Event>> {
    let mut driver = song.format().driver(0);
    (0..ticks).map(move |_| {
        let mut events = Vec::new();
        driver.tick(&mut |event| events.push(event));
        events
    })
}

/// Samples to a tick, in the tests that play a machine.
const TICK: usize = 1111;

/// Plays a machine and keeps the sum of the two sides of every stem.
struct Recorder {
    machine: Box<dyn Machine>,
    stems: Stems,
    rate: f64,
}

impl Recorder {
    fn new(song: &Song) -> Self {
        let (machine, rate) = (song.format().machine(0, 48_000), song.format().clocking(48_000).rate.hz());
        Self { machine, stems: Stems::new(StemMap::by_channel(song.metadata())), rate }
    }

    fn record(&mut self, ticks: usize, block: usize) -> Vec<Vec<f32>> {
        let mut take = vec![Vec::new(); 25];
        for _ in 0..ticks {
            self.machine.tick(&mut |_| {});
            (0..TICK).step_by(block).for_each(|start| self.render(block.min(TICK - start), &mut take));
        }
        take
    }

    fn render(&mut self, frames: usize, take: &mut [Vec<f32>]) {
        self.stems.begin(frames);
        self.machine.render(frames, &mut self.stems);
        for (stem, samples) in take.iter_mut().enumerate() {
            match self.stems.finish(stem) {
                (Shape::Silent, _) => samples.resize(samples.len() + frames, 0.0),
                (Shape::Mono, [left, _]) => samples.extend(left.iter().map(|sample| 2.0 * sample)),
                (Shape::Stereo, [left, right]) => {
                    samples.extend(left.iter().zip(right).map(|(left, right)| left + *right))
                }
            }
        }
    }

    fn hz(&self, samples: &[f32]) -> f64 {
        Spectrum::new(samples, self.rate).strongest_hz()
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

fn sounding_stems(take: &[Vec<f32>]) -> Vec<usize> {
    (0..take.len()).filter(|&stem| peak(&take[stem]) > 0.001).collect()
}

#[track_caller]
fn assert_in_tune(hz: f64, wanted: f64, what: &str) {
    assert!((1200.0 * (hz / wanted).log2()).abs() < 5.0, "{what}: {hz} Hz instead of {wanted}");
}

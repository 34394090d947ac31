//! A new clip or a new key on every sixteenth note at 180 BPM.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use chipdeck::{Controls, LoadOptions, Player, Slices, Song, Stroke, Transport};

use crate::seeking::{BLOCK, HALF_A_BLOCK, worst_place};
use crate::songs::{RATE, worst_of_each_format};
use crate::table::Table;
use crate::timing::{cpu_time, medians};

const BPM: f64 = 180.0;
const SIXTEENTH_FRAMES: usize = 4000;
const SIXTEENTHS: usize = 92;

pub fn rows(table: &mut Table) {
    worst_of_each_format(table, "Worst block, clips on sixteenths", HALF_A_BLOCK, clips);
    worst_of_each_format(table, "Worst block, keys on sixteenths", HALF_A_BLOCK, |path| keys(path, true));
    worst_of_each_format(table, "Worst block, keys without checkpoints", HALF_A_BLOCK, |path| keys(path, false));
    worst_of_each_format(table, "Loading 1,000 clips", ("1 s", Duration::from_secs(1), 1.0), load);
}

fn open(path: &Path) -> Song {
    Song::open(path, &LoadOptions::default()).unwrap()
}

/// Sixteenths from all over the song, of which a quarter are transposed and a fifth have two stems.
fn arranged(song: &Song) -> Song {
    let about = &song.subsongs()[0];
    let ticks = u64::from(about.ticks_per_beat).div_ceil(4);
    let clip = |index: u64| {
        let first = index * 7919 % (about.ticks / ticks) * ticks;
        let transpose = if index.is_multiple_of(3) { index % 5 } else { 0 };
        format!(
            "@{first}-@{} +{transpose} {}",
            first + ticks - 1,
            if index.is_multiple_of(5) { "only 1 2" } else { "" }
        )
    };
    song.arranged(&Vec::from_iter((0..1000).map(clip)).join(","), &Controls::default()).unwrap()
}

fn load(path: &Path) -> Duration {
    medians(|| [cpu_time(|| Player::new(&arranged(&open(path)), RATE))])[0]
}

fn clips(path: &Path) -> Duration {
    perform(&arranged(&open(path)), &Controls::default(), true, |_| None)
}

/// Every key in turn, each far from the last.
fn keys(path: &Path, has_checkpoints: bool) -> Duration {
    let mut controls = Controls::default();
    controls.slices = Some(Slices::Beats);
    let stroke =
        |sixteenth: usize| Some(Stroke::Press { key: 36 + (sixteenth * 37 % SIXTEENTHS) as u8, velocity: 1.0 });
    perform(&open(path), &controls, has_checkpoints, stroke)
}

fn perform(song: &Song, controls: &Controls, has_checkpoints: bool, stroke: fn(usize) -> Option<Stroke>) -> Duration {
    let mut player = Player::new(song, RATE);
    let mut checkpointer = player.checkpointer();
    player.play(&Transport { bpm: Some(BPM), ..Transport::default() }, controls, 0, |_| {});
    while has_checkpoints && checkpointer.work() {}
    worst_place::<SIXTEENTHS>(|sixteenth| {
        let [start, end] = [sixteenth, sixteenth + 1].map(|count| count * SIXTEENTH_FRAMES);
        stroke(sixteenth).into_iter().for_each(|stroke| player.strike(start % BLOCK, stroke));
        let play = |block: usize| {
            let beat = Some((block * BLOCK) as f64 / (4 * SIXTEENTH_FRAMES) as f64);
            let transport = Transport { playing: true, bpm: Some(BPM), beat, seconds: None };
            cpu_time(|| player.play(&transport, controls, BLOCK, |block| _ = black_box(block.mix())))
        };
        (start / BLOCK..end / BLOCK).map(play).max()
    })
}

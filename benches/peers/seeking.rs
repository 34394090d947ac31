//! The worst block of 64 frames, whatever the transport does.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use chipdeck::{Controls, LoadOptions, Player, Song, Transport};

use crate::songs::{RATE, worst_of_each_format};
use crate::table::Table;
use crate::timing::{cpu_time, medians};

pub const BLOCK: usize = 64;
const BLOCK_SECONDS: f64 = BLOCK as f64 / RATE as f64;
pub const HALF_A_BLOCK: (&str, Duration, f64) =
    ("a 64-frame block", Duration::from_nanos((BLOCK_SECONDS * 1e9) as u64), 0.5);

const JUMPS: usize = 250;
const SPAN_SECONDS: f64 = 300.0;
/// The 10 ms within which a jump has to sound, and a block more.
const BLOCKS_AFTER_A_JUMP: usize = 9;

const LOOPS: usize = 25;
/// Over a lap of a beat, so that the loop wraps.
const BLOCKS_IN_A_LOOP: usize = 600;

pub fn rows(table: &mut Table) {
    worst_of_each_format(table, "Worst block, jumps with checkpoints", HALF_A_BLOCK, with_checkpoints);
    worst_of_each_format(table, "Worst block, jumps without them", HALF_A_BLOCK, without_checkpoints);
    worst_of_each_format(table, "Worst block, loops under tempo automation", HALF_A_BLOCK, under_automation);
}

fn open(path: &Path) -> (Player, f64) {
    let song = Song::open(path, &LoadOptions::default()).unwrap();
    (Player::new(&song, RATE), song.subsongs()[0].bpm)
}

fn time_block(player: &mut Player, bpm: f64, beat: f64) -> Duration {
    let transport = Transport { playing: true, bpm: Some(bpm), beat: Some(beat), seconds: None };
    cpu_time(|| {
        player.play(&transport, &Controls::default(), BLOCK, |block| {
            black_box(block.mix());
        })
    })
}

/// Multiples of the golden ratio scatter evenly, each far from the last.
fn beat_of_place(place: usize, bpm: f64) -> f64 {
    (place as f64 * 0.618_033_988_75).fract() * SPAN_SECONDS * bpm / 60.0
}

/// Each place gets the median of its worst blocks, so that an interrupt does not pass for a slow seek.
pub fn worst_place<const PLACES: usize>(mut worst_block: impl FnMut(usize) -> Option<Duration>) -> Duration {
    let times: [Duration; PLACES] = medians(|| std::array::from_fn(|place| worst_block(place).unwrap_or_default()));
    times.into_iter().max().unwrap_or_default()
}

fn jumps(mut player: Player, bpm: f64) -> Duration {
    worst_place::<JUMPS>(|place| {
        let beat = |block: usize| beat_of_place(place, bpm) + block as f64 * BLOCK_SECONDS * bpm / 60.0;
        (0..BLOCKS_AFTER_A_JUMP).map(|block| time_block(&mut player, bpm, beat(block))).max()
    })
}

fn with_checkpoints(path: &Path) -> Duration {
    let (mut player, bpm) = open(path);
    let mut checkpointer = player.checkpointer();
    time_block(&mut player, bpm, 0.0);
    while checkpointer.work() {}
    jumps(player, bpm)
}

fn without_checkpoints(path: &Path) -> Duration {
    let (player, bpm) = open(path);
    jumps(player, 1.1 * bpm)
}

/// A jump into a loop of one beat, while the tempo swings by a fifth and differs in every block.
fn under_automation(path: &Path) -> Duration {
    let (mut player, own_bpm) = open(path);
    worst_place::<LOOPS>(|place| {
        let start = beat_of_place(place, own_bpm);
        player.set_loop(Some(start..start + 1.0));
        let mut beats = 0.0f64;
        let play = |block: usize| {
            let bpm = own_bpm * (1.0 + 0.2 * (block as f64 / 100.0).sin());
            let time = time_block(&mut player, bpm, start + beats.fract());
            beats += BLOCK_SECONDS * bpm / 60.0;
            time
        };
        (0..BLOCKS_IN_A_LOOP).map(play).max()
    })
}

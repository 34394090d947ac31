//! A player that has no time to spare: each block takes one step of a seek, until the seek can wait no longer.

use std::time::{Duration, Instant};

use super::*;

const BLOCK: usize = 64;
const BPM: f64 = 133.37;

fn transport(frame: usize) -> Transport {
    let seconds = frame as f64 / f64::from(RATE);
    Transport { playing: true, bpm: Some(BPM), beat: Some(seconds * BPM / 60.0), seconds: Some(seconds) }
}

fn player(song: &Song, seeking_allowance: f64) -> Player {
    let mut player = Player::new(song, RATE);
    player.seeking_allowance = seeking_allowance;
    player
}

/// The left side of the blocks that begin at these frames of the host.
fn hear(player: &mut Player, starts: impl Iterator<Item = usize>) -> Vec<f32> {
    let mut left = Vec::new();
    for start in starts {
        player.play(&transport(start), &Controls::default(), BLOCK, |block| left.extend(block.mix()[0]));
        assert!(player.position().playing);
    }
    left
}

fn first_sound(samples: &[f32]) -> usize {
    samples.iter().position(|&sample| sample != 0.0).unwrap()
}

#[test]
fn a_jump_that_cannot_be_made_in_one_block_fades_in_within_10_ms() {
    let blocks = || (300_007..302_007).step_by(BLOCK);
    for (name, song) in songs("held") {
        let [starved, unhurried] = [0.0, 1e6].map(|allowance| hear(&mut player(&song, allowance), blocks()));
        let late = first_sound(&starved);
        assert!(first_sound(&unhurried) <= 1 && (BLOCK..=480).contains(&late), "{name}: {late} frames late");
        assert_eq!(late % BLOCK, 1, "{name}: the declick begins a block from silence");
        assert_eq!(starved[late + 120..], unhurried[late + 120..], "{name}");
    }
}

#[test]
fn with_checkpoints_it_is_exact_after_3_ms_all_the_same() {
    let blocks = || (300_007..301_007).step_by(BLOCK);
    for (name, song) in songs("held") {
        let (mut starved, mut offline) = (player(&song, 0.0), player(&song, 0.0));
        let mut checkpointer = starved.checkpointer();
        hear(&mut starved, 0..1);
        while checkpointer.work() {}
        offline.set_offline(true);
        assert_eq!(hear(&mut starved, blocks())[144..], hear(&mut offline, blocks())[144..], "{name}");
    }
}

#[test]
fn a_wrap_and_a_start_from_where_the_host_stood_are_on_time() {
    let lap = 302_314..323_908;
    for (name, song) in songs("held") {
        let [starved, unhurried] = [0.0, 1e6].map(|allowance| {
            let mut player = player(&song, allowance);
            player.set_loop(Some(14.0..15.0));
            for _ in 0..8 {
                player.play(&Transport { playing: false, ..transport(lap.start) }, &Controls::default(), BLOCK, |_| {});
            }
            hear(&mut player, (0..3 * lap.len()).step_by(BLOCK).map(|played| lap.start + played % lap.len()))
        });
        assert!(starved == unhurried, "{name}");
    }
}

#[test]
fn a_build_of_checkpoints_gives_way_and_carries_on() {
    for (name, song) in songs("held") {
        let mut player = Player::new(&song, RATE);
        let mut checkpointer = player.checkpointer();
        hear(&mut player, 0..1);
        let (mut calls_with_work, mut has_more) = (0, true);
        while has_more {
            has_more = checkpointer.work_until(|| {
                calls_with_work += 1;
                true
            });
        }
        assert!(calls_with_work > 100, "{name}: {calls_with_work}");
    }
}

#[test]
fn a_tempo_step_on_every_beat_soon_leaves_the_worker_idle() {
    let (_, song) = songs("held").next().unwrap();
    let mut player = Player::new(&song, RATE);
    let (mut checkpointer, began) = (player.checkpointer(), Instant::now());
    let mut builds_at = Vec::new();
    for milliseconds in (0..30_000).step_by(20) {
        // Beats of half a second, for 20 seconds.
        let bpm = Some(120.0 + (milliseconds.min(20_000) / 500 % 2) as f64);
        player.play(&Transport { bpm, ..Transport::default() }, &Controls::default(), BLOCK, |_| {});
        let now = began + Duration::from_millis(milliseconds);
        if std::iter::from_fn(|| checkpointer.step(now).then_some(())).count() > 0 {
            builds_at.push(milliseconds);
        }
    }
    assert!(matches!(builds_at[..], [..100, ..1000, 20_000..21_500]), "{builds_at:?}");
}

#[test]
fn clips_and_keys_are_on_time() {
    let blocks = || (0..57_600).step_by(BLOCK);
    for (name, song) in songs("held") {
        let remix = song.arranged("1.1, 2.2.3 x3, 1.4 +3, 2.1 only 1", &Controls::default()).unwrap();
        let [starved, unhurried] = [0.0, 1e6].map(|allowance| hear(&mut player(&remix, allowance), blocks()));
        assert!(starved == unhurried, "{name}");

        let mut starved = player(&song, 0.0);
        let controls = Controls { slices: Some(crate::Slices::Beats), ..Controls::default() };
        let mut left = Vec::new();
        starved.strike(20, Stroke::Press { key: 42, velocity: 1.0 });
        starved.play(&transport(0), &controls, BLOCK, |block| left.extend(block.mix()[0]));
        assert!((20..=22).contains(&first_sound(&left)), "{name}");
    }
}

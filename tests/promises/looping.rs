//! The host's loop in real time, however the host counts it.

use chipdeck::{Controls, Player, Song, SyncMode, Transport};

use crate::rig::*;

const BPM: f64 = 133.37;
const BEAT: f64 = 60.0 / BPM * RATE as f64;
const LOOP: std::ops::Range<f64> = 5.0..6.0;
const FRAMES: usize = 90_000;

/// The host's position, in frames, on each frame of its output.
fn positions(round: Option<fn(f64) -> f64>) -> Vec<f64> {
    let [start, end] = [LOOP.start, LOOP.end].map(|beat| round.unwrap_or(|frame| frame)(beat * BEAT));
    (0..FRAMES).map(|frame| start + frame as f64 % (end - start)).collect()
}

fn play(host: &mut Host, positions: &[f64], block: usize, splits: bool) -> Audio {
    host.player.reset();
    host.player.set_loop(Some(LOOP));
    let at =
        |frame: f64| Transport { playing: true, bpm: Some(BPM), beat: Some(frame / BEAT), seconds: Some(frame / 48e3) };
    // A long stopped block gives the player time to wind to the start, so that it is never late.
    host.player.play(&Transport { playing: false, ..at(positions[0]) }, &host.controls, 1 << 20, |_| {});
    let mut take = Take::default();
    while take.mix.len() < positions.len() {
        let ahead = &positions[take.mix.len()..];
        let wrap = ahead.windows(2).take(block).position(|pair| pair[1] < pair[0]).filter(|_| splits);
        let frames = wrap.map_or(block, |last| last + 1).min(ahead.len());
        host.player.play(&at(ahead[0]), &host.controls, frames, |block| take.record(block));
    }
    take.mix
}

#[test]
fn an_unsplit_loop_sounds_like_a_split_one_however_the_host_rounds_it() {
    for (name, song) in test_songs("held") {
        let mut host = Host::new(&song, RATE, BPM, Controls::default());
        for (case, round) in
            [None, Some(f64::round as _), Some(f64::floor as _), Some(f64::ceil as _)].iter().enumerate()
        {
            let positions = positions(*round);
            let split = play(&mut host, &positions, 512, true);
            for (block, splits) in [(64, false), (61, true), (4099, false)] {
                let what = format!("{name}, rounding {case}, blocks of {block}");
                assert_identical(&play(&mut host, &positions, block, splits), &split, &what);
            }
        }
    }
}

#[test]
fn with_checkpoints_every_lap_is_that_stretch_of_the_song() {
    let positions = positions(Some(f64::round));
    let (start, lap) =
        (positions[0] as usize, positions.iter().skip(1).position(|&at| at == positions[0]).unwrap() + 1);
    for (name, song) in musical_songs() {
        for sync in [SyncMode::Grid, SyncMode::Original] {
            let bpm = (sync == SyncMode::Grid).then_some(BPM);
            let through = render(&song, |options| (options.bpm, options.length) = (bpm, Some(3.0))).mix;
            let mut host = Host::new(&song, RATE, BPM, controls(|controls| controls.sync = sync));
            host.build_checkpoints();
            for played in play(&mut host, &positions, 64, false).chunks_exact(lap) {
                assert_identical(
                    &played[DECLICK..],
                    &through[start + DECLICK..start + lap],
                    &format!("{name}, {sync:?}"),
                );
            }
        }
    }
}

/// The frames at which clicks begin, while the tempo climbs from 100 BPM to 150 over a loop of two beats, and the
/// frames at which the host passes a beat.
fn clicks_and_beats_under_a_ramp(song: &Song) -> [Vec<usize>; 2] {
    let (mut player, mut take, mut beats, mut beat) = (Player::new(song, RATE), Take::default(), vec![0], 0.0f64);
    let bpm = |beat: f64| 100.0 + 25.0 * beat;
    player.set_loop(Some(0.0..2.0));
    while beats.len() < 8 || beat.fract() < 0.5 {
        let transport = Transport { playing: true, bpm: Some(bpm(beat)), beat: Some(beat), seconds: None };
        let first = take.mix.len();
        player.play(&transport, &Controls::default(), 128, |block| take.record(block));
        for frame in first + 1..=first + 128 {
            let next = beat + bpm(beat) / 60.0 / f64::from(RATE);
            beats.extend((next.floor() > beat.floor()).then_some(frame));
            beat = next % 2.0;
        }
    }
    let threshold = 0.3 * peak(&take.mix);
    let mut clicks: Vec<usize> =
        (0..take.mix.len()).filter(|&frame| peak(&take.mix[frame..=frame]) > threshold).collect();
    clicks.dedup_by(|later, first| *later - *first < 15_000);
    [clicks, beats]
}

#[test]
fn a_loop_under_tempo_automation_keeps_its_downbeat() {
    for (name, song) in test_songs("click") {
        let [clicks, beats] = clicks_and_beats_under_a_ramp(&song);
        assert_eq!(clicks.len(), beats.len(), "{name}");
        // A click takes up to a millisecond to rise.
        let is_on_time = |(&click, &beat): (&usize, &usize)| (-2..48).contains(&(click as i64 - beat as i64));
        assert!(clicks.iter().zip(&beats).all(is_on_time), "{name}: {clicks:?}, not {beats:?}");
    }
}

#[test]
fn a_host_that_starts_past_its_loop_or_switches_it_off_plays_on() {
    for (name, song) in test_songs("held") {
        let through = bounce(&song, 120.0, Controls::default(), 2.0).mix;
        let mut host = Host::new(&song, RATE, 120.0, Controls::default());
        host.player.set_loop(Some(0.0..1.0));
        let mut heard = host.play(23_990).mix;
        host.player.set_loop(None);
        heard.extend(host.play(10).mix);
        host.player.set_loop(Some(0.0..1.0));
        heard.extend(host.play(72_000).mix);
        assert_identical(&heard, &through, &name);
    }
}

//! Starting in mid-song, jumping and looping give what playing through would.

use std::time::{Duration, Instant};

use clap_host::Transport;

use crate::support::*;

const LENGTH: usize = 7 * SECOND;
const PASSAGE: usize = SECOND / 4;

/// Lets the worker build the checkpoints, until `attempt` finds no difference. How soon it has them depends on the
/// machine's load, so the deadline is generous.
fn once_checkpoints_exist(case: &str, mut attempt: impl FnMut() -> Option<String>) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while let Some(difference) = attempt() {
        assert!(Instant::now() < deadline, "{case}: {difference}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

#[test]
fn jumps_are_exact_in_every_mode() {
    for fixture in songs("held") {
        for mode in &MODES {
            let expected = fixture.expected(mode, LENGTH);
            let mut session = Session::in_mode(fixture, mode);
            once_checkpoints_exist(&format!("{} {:?}", fixture.name, mode.parameters), || {
                [300_007, 41_113, 170_000, 0].into_iter().find_map(|start| {
                    session.play(start..start + PASSAGE).difference(0..BUSES, DECLICK..PASSAGE, &expected, start)
                })
            });
        }
    }
}

#[test]
fn a_host_loop_that_wraps_in_mid_block_is_exact() {
    const LOOP: std::ops::Range<i64> = 100_003..190_000;
    for fixture in [songs("held"), songs("demo")].concat() {
        let expected = fixture.expected(&Mode::DEFAULT, 3 * SECOND);
        let mut session = Session::new(fixture);
        once_checkpoints_exist(&fixture.name, || {
            session.processor.send_transport(1000, Transport::steady(BPM, RATE, LOOP.start));
            session.block(8000, Some(Transport::steady(BPM, RATE, LOOP.end - 1000)));
            let origin = LOOP.start as usize - 1000;
            session.take().difference(0..BUSES, 1000 + DECLICK..8000, &expected, origin)
        });
    }
}

#[test]
fn an_offset_skips_into_the_song() {
    for fixture in songs("held") {
        let expected = fixture.render(3 * SECOND, |options| options.bpm = Some(120.0));
        let mut session = Session::new(fixture);
        session.set("Offset", "4.5");
        once_checkpoints_exist(&fixture.name, || {
            session.play_at(120.0, 0..PASSAGE).difference(0..BUSES, DECLICK..PASSAGE, &expected, 108_000)
        });
    }
}

/// The worker cannot have delivered anything before the first block.
#[test]
fn the_very_first_block_has_the_held_notes_at_their_level() {
    const START: usize = 200_001;
    for fixture in songs("held") {
        let mut session = Session::new(fixture);
        session.block(4096, Some(Transport::steady(BPM, RATE, START as i64)));
        let (first, expected) = (session.take(), fixture.expected(&Mode::DEFAULT, START + 4096));
        assert!(!first.is_silent(1..BUSES, 0..4096), "{}", fixture.name);
        for stem in 1..BUSES {
            let level = rms(&first.side(stem, 0, DECLICK..4096));
            let wanted = rms(&expected.side(stem, 0, START + DECLICK..START + 4096));
            assert!(
                (level - wanted).abs() <= 0.25 * wanted + 1e-4,
                "{} stem {stem}: {level}, not {wanted}",
                fixture.name
            );
        }
    }
}

fn steepest_step(samples: &[f32]) -> f32 {
    samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

#[test]
fn stops_jumps_and_song_swaps_make_no_click() {
    let tones = songs("tone");
    for (fixture, other) in tones.iter().zip(tones.iter().cycle().skip(1)) {
        let steady = [fixture, other].map(|song| song.expected(&Mode::DEFAULT, SECOND).mono(4800..SECOND)).concat();
        let natural = steady.chunks(SECOND - 4800).map(steepest_step).fold(0.0, f32::max);
        // At worst a seam joins a crest to a trough. The steepest part of an S-curve is 1.5 times its mean slope.
        let peak = steady.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        let limit = natural + 1.5 * 2.0 * peak / (0.0025 * SECOND as f32);
        let mut session = Session::new(fixture);
        let mut samples = session.play(0..10_027).mono(4800..10_027);
        samples.extend(session.play(20_000..21_013).mono(0..1013));
        session.plugin.load_state(&other.state).unwrap();
        let swapped = session.play(21_013..21_013 + PASSAGE).mono(0..PASSAGE);
        assert!(cents(pitch(&swapped, RATE), 69.0) < 5.0, "{}", other.name);
        samples.extend(swapped);
        let stopped = session.rest(PASSAGE);
        assert!(stopped.is_silent(0..BUSES, DECLICK..PASSAGE), "{}", other.name);
        samples.extend(stopped.mono(0..PASSAGE));
        let step = steepest_step(&samples);
        assert!(step <= limit, "{} to {}: a step of {step}, over {limit}", fixture.name, other.name);
    }
}

#[test]
fn a_song_swapped_in_during_playback_becomes_exact() {
    let held = songs("held");
    let mut session = Session::new(songs("tone")[0]);
    session.play(0..SECOND);
    for fixture in held {
        session.plugin.load_state(&fixture.state).unwrap();
        let expected = fixture.expected(&Mode::DEFAULT, 2 * SECOND);
        once_checkpoints_exist(&fixture.name, || {
            session.play(SECOND..SECOND + PASSAGE).difference(0..BUSES, DECLICK..PASSAGE, &expected, SECOND)
        });
    }
}

//! Starting in mid-song and jumping give what playing through would. Offline that is exact from the first block on.

use scripted_host::Transport;

use crate::support::*;

const LENGTH: usize = 7 * SECOND;
const PASSAGE: usize = SECOND / 4;

#[test]
fn jumps_in_a_bounce_are_exact_in_every_mode() {
    for fixture in songs("held") {
        for mode in &MODES {
            let expected = fixture.expected(mode, LENGTH);
            let mut session = Session::bouncing(fixture).in_mode(mode);
            for start in [300_007, 41_113, 170_000, 0] {
                let played =
                    session.drive(start..start + PASSAGE, |frame| (64, Some(Transport::steady(BPM, RATE, frame))));
                let difference = played.difference(0..BUSES, DECLICK..PASSAGE, &expected, start);
                assert_eq!(difference, None, "{} {:?} from {start}", fixture.name, mode.parameters);
            }
        }
    }
}

#[test]
fn a_jump_that_is_announced_in_mid_block_is_exact() {
    const TARGET: usize = 100_003;
    for fixture in [songs("held"), songs("demo")].concat() {
        let mut session = Session::bouncing(fixture);
        session.processor.send_transport(1000, Transport::steady(BPM, RATE, TARGET as i64));
        session.block(8000, Some(Transport::steady(BPM, RATE, 189_000)));
        let expected = fixture.expected(&Mode::DEFAULT, 3 * SECOND);
        let difference = session.take().difference_from(1000 + DECLICK..8000, &expected, TARGET + DECLICK);
        assert_eq!(difference, None, "{}", fixture.name);
    }
}

#[test]
fn an_offset_skips_into_the_song() {
    const SKIPPED: usize = 32 * SECOND / 2 + 12_000;
    for fixture in songs("demo") {
        let expected = fixture.render(SKIPPED + PASSAGE, |options| options.bpm = Some(120.0));
        let mut session = Session::bouncing(fixture);
        session.set("Offset", "32.5");
        let difference = session.play_at(120.0, 0..PASSAGE).difference(0..BUSES, DECLICK..PASSAGE, &expected, SKIPPED);
        assert_eq!(difference, None, "{}", fixture.name);
    }
}

/// A second of tempo steps, then one at a steady tempo, with `Offset` moving throughout.
fn bounce_under_automation(session: &mut Session) -> Recording {
    let (mut beat, mut seconds) = (9.0, 4.0);
    for block in 0..200 {
        if block % 16 == 0 {
            session.set("Offset", &(block * 7 % 23).to_string());
        }
        let bpm = if block < 100 { 90.0 + f64::from(block / 10 * 9) } else { BPM };
        session.block(480, Some(Transport { playing: true, bpm: Some(bpm), beat: Some(beat), seconds: Some(seconds) }));
        (beat, seconds) = (beat + bpm / 6000.0, seconds + 0.01);
    }
    session.take()
}

#[test]
fn a_bounce_under_automation_does_not_depend_on_what_was_played_before() {
    if !is_patched() {
        return;
    }
    for fixture in songs("demo") {
        let cold = bounce_under_automation(&mut Session::bouncing(fixture));
        let mut session = Session::new(fixture);
        session.play(SECOND..3 * SECOND);
        session.plugin.render_offline().unwrap();
        let warm = bounce_under_automation(&mut session);
        warm.assert_equals(&cold, &fixture.name);
        assert_eq!(warm.note_frames(), cold.note_frames(), "{}", fixture.name);
    }
}

#[test]
fn a_position_that_stands_still_is_silence_and_not_a_stutter() {
    const HERE: usize = 100_003;
    for fixture in songs("held") {
        let expected = fixture.expected(&Mode::DEFAULT, HERE + PASSAGE);
        let mut session = Session::bouncing(fixture);
        let frozen = session.drive(0..SECOND, |_| (256, Some(Transport::steady(BPM, RATE, HERE as i64))));
        assert!(frozen.is_silent(0..BUSES, SECOND / 15..SECOND), "{}", fixture.name);
        assert!(frozen.note_frames().iter().all(|&frame| frame < SECOND / 15), "{}", fixture.name);
        // This host cuts its blocks in four, and gives each piece the block's position.
        let coarse = |frame| (256, Some(Transport::steady(BPM, RATE, frame - (frame - HERE as i64 - 1) % 1024)));
        let rolling = session.drive(HERE + 1..HERE + PASSAGE, coarse);
        assert_eq!(rolling.difference(0..BUSES, DECLICK..PASSAGE - 1, &expected, HERE + 1), None, "{}", fixture.name);
    }
}

/// The worker cannot have delivered anything before the first block.
#[test]
fn the_very_first_block_has_the_held_notes_at_their_level() {
    if !is_patched() {
        return;
    }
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
fn a_song_swapped_in_during_a_bounce_is_exact() {
    let mut session = Session::bouncing(songs("tone")[0]);
    session.play(0..SECOND);
    for fixture in songs("held") {
        session.plugin.load_state(&fixture.state).unwrap();
        let expected = fixture.expected(&Mode::DEFAULT, 2 * SECOND);
        let difference =
            session.play(SECOND..SECOND + PASSAGE).difference(0..BUSES, DECLICK..PASSAGE, &expected, SECOND);
        assert_eq!(difference, None, "{}", fixture.name);
    }
}

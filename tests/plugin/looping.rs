//! A host's loop wraps on its own sample, whether or not the host ends a block there.

use std::ops::Range;

use scripted_host::Transport;

use crate::support::*;

/// Beats 2 to 4, neither of which falls on a whole frame.
const BEATS: [f64; 2] = [2.0, 4.0];
const LAPS: usize = 3;

fn lap() -> Range<usize> {
    let [start, end] = BEATS.map(|beat| (beat * 60.0 / BPM * f64::from(RATE)).round() as usize);
    start..end
}

/// Plays from the loop's start. A host that `splits` ends a block at the loop's end, as REAPER does and Cubase does not.
fn play_laps(mut session: Session, block: usize, splits: bool) -> Recording {
    let lap = lap();
    session.processor.loop_beats = Some(BEATS);
    session.drive(0..LAPS * lap.len(), |played| {
        let frame = lap.start + played as usize % lap.len();
        let transport = Transport::steady(BPM, RATE, frame as i64);
        (if splits { block.min(lap.end - frame) } else { block }, Some(transport))
    })
}

#[test]
fn every_lap_of_a_bounce_is_that_stretch_of_the_song_in_any_blocks() {
    let lap = lap();
    for fixture in [songs("held"), songs("demo")].concat() {
        let through = fixture.expected(&Mode::DEFAULT, lap.end);
        let split = play_laps(Session::bouncing(fixture), 512, true);
        for start in (0..LAPS).map(|count| count * lap.len()) {
            let difference = split.difference_from(start + DECLICK..start + lap.len(), &through, lap.start + DECLICK);
            assert_eq!(difference, None, "{}", fixture.name);
        }
        for block in [64, 1021, 8192] {
            let unsplit = play_laps(Session::bouncing(fixture), block, false);
            unsplit.assert_equals(&split, &format!("{} in blocks of {block}", fixture.name));
            assert_eq!(unsplit.midi, split.midi, "{} in blocks of {block}", fixture.name);
        }
    }
}

#[test]
fn in_real_time_every_downbeat_is_sent_once_and_on_its_frame() {
    let lap = lap();
    let second_beat = (3.0 * 60.0 / BPM * f64::from(RATE)).round() as usize - lap.start;
    let beats: Vec<usize> = (1..LAPS).flat_map(|count| [0, second_beat].map(|at| count * lap.len() + at)).collect();
    for fixture in songs("click") {
        for (block, splits) in [(64, false), (64, true), (1021, false), (8192, false)] {
            let mut notes = play_laps(Session::new(fixture), block, splits).note_frames();
            // Nobody could foresee the first lap's start.
            notes.retain(|&frame| frame >= lap.len() - DECLICK);
            assert_eq!(notes, beats, "{} in blocks of {block}", fixture.name);
        }
    }
}

#[test]
fn in_vst3_too_a_bounce_wraps_on_its_frame() {
    const BLOCK: usize = 1021;
    if !is_patched() {
        return;
    }
    let lap = lap();
    for fixture in songs("demo") {
        let mut session = Vst3Session::new(fixture);
        (session.processor.loop_beats, session.processor.is_offline) = (Some(BEATS), true);
        let frames = LAPS * lap.len();
        for played in (0..frames).step_by(BLOCK) {
            session.play(lap.start + played % lap.len(), BLOCK.min(frames - played));
        }
        let split = play_laps(Session::bouncing(fixture), 512, true);
        assert_eq!(session.recording.difference(0..1, 0..frames, &split, 0), None, "{}", fixture.name);
        assert_eq!(session.recording.note_frames(), split.note_frames(), "{}", fixture.name);
    }
}

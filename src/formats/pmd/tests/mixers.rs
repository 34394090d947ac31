//! What 86-PCM and PPZ8 do to a sample that is already playing, and how much a bank may hold.

use super::*;
use crate::playback::InstrumentData;

/// The test sample is three tones, each this many frames long: about ten ticks.
const TONE_FRAMES: usize = 3200;
const PERIODS: [usize; 3] = [32, 16, 8];

/// Full volume, a slow release, and sample 0.
const SET_UP: &[u8] = &[0xfd, 255, 0xf0, 1, 0, 0, 120, 0xff, 0];
const REST: u8 = 0x0f;
const TIE: u8 = 0xfb;
const NO_RELEASE: usize = 0x8000;

fn tones() -> Vec<i8> {
    let tone = |period: usize| {
        (0..TONE_FRAMES).map(move |n| (100.0 * (std::f64::consts::TAU * n as f64 / period as f64).sin()) as i8)
    };
    PERIODS.into_iter().flat_map(tone).collect()
}

fn looping(tone: usize, release: usize) -> Vec<u8> {
    let words = [tone * TONE_FRAMES, (tone + 1) * TONE_FRAMES, release].map(|frame| (frame as u16).to_le_bytes());
    [&[0xce], words.as_flattened()].concat()
}

fn on_pcm86(part: &[&[u8]]) -> Song {
    let mut bank = [&b"PCM86 DATA\0\0\0\0\0\0\x10\x06\0"[..], &(3 * TONE_FRAMES).to_le_bytes()[..3]].concat();
    bank.resize(0x610, 0);
    bank.extend(tones().into_iter().map(i8::cast_unsigned));
    load(&module(0, &[('J', &[SET_UP, &part.concat()].concat())]), &[File::new("tones.p86", bank)], &[]).unwrap()
}

/// Each slot is a start, a length and a rate.
fn pzi(slots: impl IntoIterator<Item = (u32, u32, u16)>, data: impl IntoIterator<Item = u8>) -> File {
    let mut bank = [&b"PZI1"[..], &[0; 28]].concat();
    for (start, length, rate) in slots {
        bank.extend(
            [start, length, u32::MAX, u32::MAX].into_iter().flat_map(u32::to_le_bytes).chain(rate.to_le_bytes()),
        );
    }
    bank.resize(0x920, 0);
    bank.extend(data);
    File::new("tones.pzi", bank)
}

fn ppz_song(part: &[u8], bank: File) -> Song {
    // The part follows J's only command, which begins after nine empty parts.
    let start = [&[0xb4, 0x18 + 9 + 18][..], &[0; 15], &[0x80], SET_UP, part].concat();
    load(&module(0, &[('J', &start)]), &[bank], &[]).unwrap()
}

/// Sample 1 is sample 0 at half its rate.
fn on_ppz(part: &[&[u8]]) -> Song {
    let slots = [16_000, 8000].map(|rate| (0, 3 * TONE_FRAMES as u32, rate));
    ppz_song(&part.concat(), pzi(slots, tones().into_iter().map(|frame| frame.cast_unsigned() ^ 0x80)))
}

/// Which tone is heard at its own pitch on each of these ticks. Other blocks, and skipping ahead, must agree.
#[track_caller]
fn heard<const N: usize>(song: &Song, ticks: [usize; N]) -> [Option<usize>; N] {
    let (mut recorder, mut skipper) = (Recorder::new(song), Recorder::new(song));
    let take = recorder.record(60, MAX_FRAMES);
    assert!(take == Recorder::new(song).record(60, 23));
    for _ in 0..33 {
        skipper.machine.tick(&mut |_| {});
        skipper.machine.advance(TICK);
    }
    let stem = sounding_stems(&take)[0];
    assert!(skipper.record(27, MAX_FRAMES)[stem] == take[stem][33 * TICK..]);
    ticks.map(|tick| {
        let samples = Some(&take[stem][tick * TICK..][..2 * TICK]).filter(|samples| peak(samples) > 0.001)?;
        let is_heard = |&period: &usize| (recorder.hz(samples) * period as f64 / 16_270.0 - 1.0).abs() < 0.05;
        Some(PERIODS.iter().position(is_heard).expect("a tone at its own pitch"))
    })
}

#[test]
fn on_86_pcm_a_new_voice_lets_the_loop_finish_its_pass() {
    let song = on_pcm86(&[&looping(1, NO_RELEASE), &[0x47, 24, 0xff, 0, REST, 48]]);
    assert_eq!(heard(&song, [5, 15, 26, 30]), [Some(0), Some(1), Some(1), None]);
}

#[test]
fn on_86_pcm_a_new_loop_follows_the_present_pass() {
    let song = on_pcm86(&[&looping(1, NO_RELEASE), &[0x47, 24, TIE], &looping(0, NO_RELEASE), &[0x47, 48]]);
    assert_eq!(heard(&song, [26, 30, 45]), [Some(1), Some(0), Some(0)]);
    let unlooped_at_first = on_pcm86(&[&[0x47, 12, TIE], &looping(1, NO_RELEASE), &[0x47, 60]]);
    assert_eq!(heard(&unlooped_at_first, [26, 30, 45]), [Some(2), Some(1), Some(1)]);
}

#[test]
fn on_86_pcm_the_end_of_a_rest_starts_the_release_again() {
    let song = on_pcm86(&[&looping(0, TONE_FRAMES), &[0x47, 12, REST, 13, REST, 30, REST, 30]]);
    assert_eq!(heard(&song, [13, 22, 26, 38, 46, 57]), [Some(1), Some(2), Some(1), Some(2), None, None]);
}

#[test]
fn on_ppz8_pan_0_stops_the_sample_until_the_next_key_on() {
    let song = on_ppz(&[&[0x40, 6, TIE, 0xec, 0, 0x40, 6, TIE, 0xec, 3, 0x40, 12, 0x40, 12]]);
    assert_eq!(heard(&song, [2, 14, 26]), [Some(0), None, Some(0)]);
}

#[test]
fn on_ppz8_a_loop_ends_at_once_and_new_points_wait() {
    let ended = on_ppz(&[&looping(1, 0), &[0x40, 24, 0xff, 0, REST, 48]]);
    assert_eq!(heard(&ended, [26, 32, 42]), [Some(1), Some(2), None]);
    let moved = on_ppz(&[&looping(1, 0), &[0x40, 24, 0xff, 0], &looping(0, 0), &[REST, 48]]);
    assert_eq!(heard(&moved, [32, 42]), [Some(1); 2]);
}

#[test]
fn on_ppz8_a_new_rate_waits_for_the_next_pitch() {
    assert_eq!(heard(&on_ppz(&[&[0x40, 6, 0xff, 1, REST, 48]]), [7, 13]), [Some(0), Some(1)]);
}

/// Plays each slot of a bank once.
fn play_all(slots: Vec<(u32, u32, u16)>, bytes: usize) -> (usize, String) {
    let part = Vec::from_iter((0..slots.len() as u8).flat_map(|number| [0xff, number, 0x40, 1]));
    let song = ppz_song(&part, pzi(slots, std::iter::repeat_n(200, bytes)));
    let ids = 0..song.metadata().instruments.len() as u16;
    (ids.filter(|&id| matches!(song.instrument_data(id), InstrumentData::Empty)).count(), warnings(&song))
}

#[test]
fn a_large_bank_is_whole_and_only_overlaps_meet_a_limit_that_is_named() {
    const MILLION: u32 = 1_000_000;
    let end_to_end = (0..10).map(|slot| (4 * MILLION * slot, 4 * MILLION, 16_000));
    assert_eq!(play_all(end_to_end.collect(), 40_000_000), (0, String::new()));
    assert_eq!(play_all(vec![(0, MILLION, 16_000); 128], 1_000_000), (0, String::new()));

    let (lost, warning) = play_all((0..40).map(|slot| (slot, MILLION, 16_000)).collect(), 1_000_040);
    assert_eq!(lost, 7);
    assert!(warning.starts_with("7 of") && warning.contains("32 million") && !warning.contains("wrong"), "{warning}");
}

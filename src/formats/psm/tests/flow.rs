//! Lengths and loops. Rows have four ticks unless a playlist leaves the default of six.

use super::files::{Chunked, NOTE, Psm16, Rows, rows};
use super::{TEMPO, events, load, writes};
use crate::playback::Event;

fn length_and_loop(file: &[u8]) -> (u64, u64) {
    let song = load(file);
    (song.timelines()[0].ticks, song.timelines()[0].loop_ticks)
}

fn empty(rows: usize) -> Rows {
    vec![Vec::new(); rows]
}

fn two_patterns(first: Rows, steps: &[u8]) -> Vec<u8> {
    Chunked { patterns: vec![first, empty(5)], ..Chunked::of(Vec::new()) }.playing(steps).bytes()
}

#[test]
fn a_playlist_ends_loops_or_plays_part_of_a_pattern() {
    assert_eq!(length_and_loop(&two_patterns(empty(2), b"\x01P00 \x01P1  ")), (42, 0));
    assert_eq!(length_and_loop(&two_patterns(empty(2), b"\x01P0  \x01P1  \x04\x01\0")), (42, 30));
    assert_eq!(length_and_loop(&two_patterns(empty(2), b"\x06\x05\x02P1  \x01\x03\x03\0\0\x01")), (12, 12));
}

#[test]
fn where_there_is_no_such_pattern_order_254_is_skipped_and_255_ends_the_list() {
    assert_eq!(length_and_loop(&two_patterns(empty(2), b"\x01P0  \x01P254\x01P1  \x04\x02\0")), (42, 30));
    assert_eq!(length_and_loop(&two_patterns(empty(2), b"\x01P0  \x01P255\x01P1  \x01P9  \x04\0\0")), (12, 12));
    let patterns = vec![empty(2), empty(5)];
    let psm16 = Psm16 { patterns, orders: vec![254, 0, 254, 1, 255, 0, 9], ..Psm16::of(Vec::new()) };
    assert_eq!(length_and_loop(&psm16.bytes()), (7 * 4, 7 * 4));
}

#[test]
fn a_loop_with_no_rows_in_it_ends_the_song() {
    for steps in [&b"\x01P1  \x04\x01\0"[..], b"\x01P1  \x01P0  \x04\x01\0", b"\x01P1  \x04\xFF\xFF"] {
        assert_eq!(length_and_loop(&two_patterns(empty(0), steps)), (30, 0));
    }
}

#[test]
fn the_loop_runs_the_set_up_again() {
    let file = Chunked::of(rows(&[NOTE, &[0x10, 0, 0x3E, 200]])).playing(b"\x08\x64\x01P0  \x04\0\0").bytes();
    assert_eq!(writes(&file, TEMPO, 13), [(0, 100), (6, 200), (12, 100)]);
}

#[test]
fn a_break_goes_to_row_0_and_a_jump_is_ignored() {
    let file = two_patterns(rows(&[&[0x10, 0, 0x33, 0], &[0x10, 0, 0x34, 3], &[]]), b"\x01P0  \x01P1  ");
    assert_eq!(length_and_loop(&file), (42, 0));
    let song = load(&file);
    assert_eq!(events(&song)[12], [Event::Section(1)]);
    assert_eq!(song.metadata().sections[1], "Pattern 1");
}

#[test]
fn pattern_loops_repeat_and_pattern_delays_stretch() {
    let looped = rows(&[&[], &[0x10, 0, 0x35, 0], &[0x10, 1, 0x35, 2], &[]]);
    assert_eq!(length_and_loop(&Chunked::of(looped).bytes()), (32, 32));
    let delayed = rows(&[&[0x10, 0, 0x36, 3]]);
    assert_eq!(length_and_loop(&Chunked::of(delayed.clone()).bytes()), (12, 12));
    assert_eq!(length_and_loop(&Chunked::sinaria(delayed).bytes()), (16, 16));
}

#[test]
fn psm16_breaks_to_a_row_and_loops_by_jumping_back() {
    let song = |patterns, orders: &[u8]| Psm16 { patterns, orders: orders.to_vec(), ..Psm16::of(Vec::new()) }.bytes();
    assert_eq!(length_and_loop(&song(vec![rows(&[&[0x20, 51, 3], &[]]), empty(5)], &[0, 1])), (12, 12));
    let jumps = |order| rows(&[&[0x21, 50, order], &[]]);
    assert_eq!(length_and_loop(&song(vec![empty(5), jumps(1)], &[0, 0, 1, 0])), (44, 24));
    assert_eq!(length_and_loop(&song(vec![jumps(2), jumps(0), jumps(1)], &[0, 1, 2])), (12, 12));
}

#[test]
fn each_subsong_has_its_own_speed_and_tempo() {
    let playlists = vec![b"\x07\x02\x01P0  ".to_vec(), b"\x08\xFA\x01P0  ".to_vec()];
    let subsongs = load(&Chunked { playlists, ..Chunked::of(empty(10)) }.bytes()).subsongs();
    let lengths: Vec<_> = subsongs.iter().map(|subsong| (subsong.ticks, (subsong.seconds * 1e3).round())).collect();
    assert_eq!(lengths, [(20, 400.0), (60, 600.0)]);
}

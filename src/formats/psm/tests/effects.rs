//! Each effect against values worked out from MASI's rules. Rows have four ticks.

use super::files::{Chunked, NOTE, Psm16, rows};
use super::{HZ, OFFSET, SAMPLE, TEMPO, VOLUME, values, writes};

fn masi(pattern: &[&[u8]]) -> Vec<u8> {
    Chunked::of(rows(pattern)).bytes()
}

fn note_with(effect: u8, parameter: u8) -> [u8; 6] {
    [0xD0, 0, 0x40, 0, effect, parameter]
}

fn just(effect: u8, parameter: u8) -> [u8; 4] {
    [0x10, 0, effect, parameter]
}

#[track_caller]
fn assert_periods(file: &[u8], periods: &[u32]) {
    let expected: Vec<u32> = periods.iter().map(|period| 14_462_976 / period).collect();
    assert_eq!(values(file, HZ, periods.len() as u64), expected);
}

#[track_caller]
fn assert_volumes(file: &[u8], volumes: &[u32]) {
    assert_eq!(values(file, VOLUME, volumes.len() as u64), volumes);
}

#[test]
fn volume_slides_share_a_memory_that_keeps_its_direction() {
    let file = masi(&[&note_with(0x04, 10), &just(0x02, 0), &just(0x01, 100), &just(0x03, 0)]);
    assert_volumes(&file, &[100, 90, 80, 70, 70, 60, 50, 40, 127, 127, 127, 127, 127]);
}

#[test]
fn a_sample_number_clears_the_slide_memory() {
    assert_volumes(&masi(&[&note_with(0x04, 50), &note_with(0x04, 0)]), &[100, 50, 0, 0, 100, 100]);
}

#[test]
fn portamento_stops_at_the_limits_and_has_no_memory() {
    assert_periods(&masi(&[&[0xD0, 0, 0x57, 0, 0x0C, 50], &just(0x0E, 0)]), &[570, 520, 470, 452, 452, 452]);
    assert_periods(&masi(&[&[0xD0, 0, 0x31, 0, 0x0E, 99]]), &[3232, 3331, 3424, 3424]);
    assert_periods(&masi(&[&note_with(0x0B, 3), &just(0x0D, 9)]), &[1709, 1709, 1709, 1709, 1718]);
}

#[test]
fn tone_portamento_stops_on_its_note_and_carries_on_under_a_volume_slide() {
    let file = masi(&[NOTE, &[0x90, 0, 0x42, 0x0F, 40], &just(0x11, 5), &just(0x10, 1)]);
    assert_periods(&file, &[1712, 1712, 1712, 1712, 1712, 1672, 1632, 1592, 1592, 1552, 1524, 1524]);
    assert_eq!(values(&file, VOLUME, 16)[8..], [100, 95, 90, 85, 85, 86, 87, 88]);
    assert_eq!(writes(&file, SAMPLE, 16), [(0, 0)]);
}

#[test]
fn vibrato_stays_where_it_was_until_the_next_entry() {
    let file = masi(&[&note_with(0x15, 0x88), &[], &just(0x18, 2)]);
    assert_periods(&file, &[1712, 1712, 1757, 1775, 1775, 1775, 1775, 1775, 1712, 1757, 1712, 1667]);
    assert_eq!(values(&file, VOLUME, 12)[8..], [100, 98, 96, 94]);
}

#[test]
fn vibrato_and_tremolo_take_other_shapes() {
    assert_periods(
        &masi(&[&note_with(0x16, 1), &just(0x15, 0xF4), &just(0x15, 0)]),
        &[1712, 1712, 1712, 1712, 1712, 1712, 1727, 1742, 1712, 1694],
    );
    assert_volumes(&masi(&[&note_with(0x1F, 0x88)]), &[100, 100, 122, 127]);
    assert_volumes(&masi(&[&note_with(0x20, 2), &just(0x1F, 0x14)]), &[100, 100, 100, 100, 100, 115, 115]);
}

#[test]
fn arpeggio_and_finetune_use_the_period_table() {
    assert_periods(&masi(&[&note_with(0x47, 0x4C)]), &[1712, 1356, 856, 1712]);
    assert_periods(&masi(&[&note_with(0x48, 8)]), &[14_462_976 / 7974]);
}

#[test]
fn an_offset_has_24_bits_and_can_be_used_again() {
    let file = masi(&[&[0xD0, 0, 0x40, 0, 0x29, 1, 2, 3], NOTE, &[0x90, 0, 0x40, 0x2D]]);
    assert_eq!(writes(&file, OFFSET, 12), [(0, 0x03_02_01), (4, 0), (8, 0x03_02_01)]);
}

#[test]
fn retrigger_cut_and_delay_act_on_their_ticks() {
    let starts = |file: Vec<u8>| writes(&file, SAMPLE, 8).into_iter().map(|(tick, _)| tick).collect::<Vec<_>>();
    assert_eq!(starts(masi(&[&note_with(0x2A, 2), &just(0x2A, 3)])), [0, 2, 4, 7]);
    assert_eq!(starts(masi(&[&note_with(0x2A, 0), &just(0x2A, 0)])), [0]);
    assert_eq!(starts(masi(&[&note_with(0x2C, 3), &note_with(0x2C, 4)])), [3]);
    assert_volumes(&masi(&[&note_with(0x2B, 2), &note_with(0x2B, 0)]), &[100, 100, 0, 0, 0]);
    assert_volumes(&masi(&[NOTE, &[0x80, 0, 0xFF]]), &[100, 100, 100, 100, 0]);
}

#[test]
fn a_speed_of_zero_and_a_tempo_below_32_are_ignored() {
    let file = masi(&[&note_with(0x3D, 0), &note_with(0x3E, 31), &note_with(0x3E, 32)]);
    assert_eq!(writes(&file, TEMPO, 12), [(0, 125), (8, 32)]);
}

#[test]
fn a_second_entry_keeps_what_it_lacks() {
    assert_volumes(&masi(&[&[&note_with(0x04, 5)[..], &[0x20, 0, 60]].concat()]), &[60, 55, 50, 45]);
}

#[test]
fn an_undefined_effect_has_no_parameter() {
    assert_volumes(&masi(&[&[&[0x10, 1, 0x77], NOTE].concat()]), &[100]);
}

#[test]
fn the_playlist_scales_and_freezes_volume() {
    let song = Chunked::of(rows(&[&note_with(0x04, 99)]));
    assert_volumes(&song.clone().playing(b"\x0E\0\x80\x01P0  ").bytes(), &[50, 1, 0]);
    assert_volumes(&song.playing(b"\x05\0\x01\x01P0  ").bytes(), &[100, 100, 100]);
}

#[test]
fn sinaria_and_psm16_slide_by_scream_tracker_rules() {
    let sinaria =
        rows(&[&[0xD0, 0, 37, 0, 0x0C, 40], &just(0x0E, 0), &just(0x0E, 0xF2), &just(0x0C, 0xE3), &just(4, 5)]);
    let psm16 = rows(&[&[0xA0, 37, 1, 11, 40], &[0x20, 13, 0], &[0x20, 13, 0xF2], &[0x20, 11, 0xE3], &[0x20, 4, 5]]);
    for file in [Chunked::sinaria(sinaria).bytes(), Psm16::of(psm16).bytes()] {
        assert_periods(&file, &[856, 696, 536, 376, 376, 536, 696, 856, 864, 864, 864, 864, 861]);
        assert_eq!(values(&file, VOLUME, 20)[16..], [100, 90, 80, 70]);
    }
}

#[test]
fn psm16_numbers_its_effects_by_tens() {
    let with = |effect: &[u8]| Psm16::of(rows(&[&[&[0xA0, 25, 1], effect].concat()])).bytes();
    assert_periods(&with(&[20, 0x88]), &[1712, 1712, 1757]);
    assert_periods(&with(&[70, 0x4C]), &[1712, 1356, 856]);
    assert_volumes(&with(&[30, 0x84]), &[100, 100, 122]);
    assert_volumes(&with(&[42, 1]), &[100, 0]);
    assert_eq!(writes(&with(&[40, 1, 2, 0]), OFFSET, 1), [(0, 0x201)]);
    assert_eq!(writes(&with(&[61, 150]), TEMPO, 1), [(0, 150)]);
}

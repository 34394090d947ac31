//! A key plays the song from its slice, from its own frame, for as long as it is the newest that is down.

use chipdeck::{Controls, Slices, Song, Stroke, Transport};

use crate::arrangement::{in_four, songs};
use crate::rig::*;

/// A beat is 12,000 frames.
const BPM: f64 = 240.0;
const BEAT: usize = 12_000;

fn press(key: u8) -> Stroke {
    Stroke::Press { key, velocity: 1.0 }
}

fn sliced(song: &Song, slices: Slices) -> Host {
    Host::new(song, RATE, BPM, controls(|controls| controls.slices = Some(slices)))
}

/// Plays in blocks of 64, with each stroke on its frame.
fn perform(host: &mut Host, frames: usize, strokes: &[(usize, Stroke)], distort: fn(&mut Transport)) -> Audio {
    let mut mix = Audio::new();
    for start in (0..frames).step_by(64) {
        let due = strokes.iter().filter(|(frame, _)| (start..start + 64).contains(frame));
        due.for_each(|&(frame, stroke)| host.player.strike(frame - start, stroke));
        mix.extend(host.play_with(64, &[64], distort).mix);
    }
    mix
}

#[test]
fn each_slice_equals_its_stretch_of_the_song_whatever_the_transport_does() {
    let transports: [fn(&mut Transport); 3] =
        [|_| {}, |transport| transport.playing = false, |transport| transport.beat = transport.beat.map(f64::sin)];
    for ((name, song), distort) in songs().into_iter().zip(transports.into_iter().cycle()) {
        let through = bounce(&song, BPM, Controls::default(), 2.0).mix;
        let mut host = sliced(&song, Slices::Beats);
        host.build_checkpoints();
        host.player.set_loop(Some(0.0..0.3));
        let strokes = [
            (1001, press(41)),
            (5003, press(38)),
            (9000, Stroke::Release(38)),
            (12_345, press(41)),
            (13_000, press(35)),
            (16_001, Stroke::ReleaseAll),
        ];
        let got = perform(&mut host, 17_000, &strokes, distort);
        assert_eq!([&got[..1001], &got[16_001 + DECLICK..]].map(peak), [0.0; 2], "{name}");
        // The older key has played on beneath the newer.
        let heard = [
            (1001..5003, 5 * BEAT),
            (5003..9000, 2 * BEAT),
            (9000..12_345, 5 * BEAT + 7999),
            (12_345..16_001, 5 * BEAT),
        ];
        for (frames, source) in heard {
            let wanted = &through[source + DECLICK..source + frames.len()];
            assert_identical(
                &got[frames.start + DECLICK..frames.end],
                wanted,
                &format!("{name} from {}", frames.start),
            );
        }
    }
}

#[test]
fn keys_count_from_offset_and_velocity_sets_the_level() {
    for (name, song) in in_four("held") {
        let through = bounce(&song, BPM, Controls::default(), 1.2).mix;
        let mut host = sliced(&song, Slices::Bars);
        host.player.set_offline(true);
        host.controls.offset_beats = 4.0;
        let got = perform(&mut host, 4096, &[(0, Stroke::Press { key: 36, velocity: 0.5 })], |_| {});
        let louder: Audio = got[DECLICK..].iter().map(|frame| frame.map(|sample| 4.0 * sample)).collect();
        assert_identical(&louder, &through[4 * BEAT + DECLICK..][..louder.len()], &name);
        assert_eq!(host.player.position().key, Some(36));
    }
}

#[test]
fn the_sections_of_an_arrangement_are_its_clips() {
    for (name, song) in in_four("held") {
        let remix = song.arranged("2.2, 1.3 +5, rest 1, 1.2", &Controls::default()).unwrap();
        let through = bounce(&remix, BPM, Controls::default(), 1.0).mix;
        let mut host = sliced(&remix, Slices::Sections);
        host.build_checkpoints();
        let got = perform(&mut host, 2 * BEAT, &[(0, press(37)), (100, press(127))], |_| {});
        assert_identical(&got[DECLICK..2 * BEAT], &through[BEAT + DECLICK..3 * BEAT], &name);
    }
}

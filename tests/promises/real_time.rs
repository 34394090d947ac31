//! Whatever the host says, the player neither allocates nor panics, and its output is clean.

use chipdeck::{Controls, Slices, StemsBy, Stroke, SyncMode, Transport};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::heap::measure;
use crate::rig::*;

fn odd_number(random: &mut TestRng, usual: std::ops::Range<f64>) -> f64 {
    let odd = [f64::NAN, f64::INFINITY, -1e300, 9.9e6, -9.9e6, 0.0, 1e-300, -1.0];
    if random.random_ratio(1, 6) { odd[random.random_range(0..odd.len())] } else { random.random_range(usual) }
}

fn disturb(random: &mut TestRng, host: &mut Host) {
    let Controls { sync, stems, .. } = &mut host.controls;
    match random.random_range(0..21) {
        0 => *sync = [SyncMode::Grid, SyncMode::Original][random.random_range(0..2)],
        1 => stems[random.random_range(0..4)].pan = odd_number(random, -1.0..1.0) as f32,
        2 => stems[random.random_range(0..4)].gain = odd_number(random, 0.0..2.0) as f32,
        3 => host.bpm = odd_number(random, 20.0..999.0),
        4 => host.frame = random.random_range(-50_000..50_000_000),
        5 => host.controls.start_beat = odd_number(random, 0.0..8.0),
        6 => host.controls.offset_beats = odd_number(random, 0.0..80.0),
        7 => host.controls.ticks_per_beat = [None, Some(0), Some(7), Some(u32::MAX)][random.random_range(0..4)],
        8 => host.controls.loops = [None, Some(0), Some(3), Some(u32::MAX)][random.random_range(0..4)],
        9 => host.controls.fade_seconds = odd_number(random, 0.0..9.0),
        10 => host.controls.transpose = random.random(),
        11 => host.controls.stems_by = [StemsBy::Channel, StemsBy::Instrument][random.random_range(0..2)],
        12 => host.controls.subsong = random.random_range(0..5),
        13 => {
            let start = host.transport().beat.unwrap() - odd_number(random, 0.0..0.1);
            host.player.set_loop(Some(start..start + odd_number(random, 0.0..0.2)));
        }
        14 => host.player.set_loop(None),
        15 => {
            host.controls.slices =
                [Slices::Sections, Slices::Bars, Slices::Beats].get(random.random_range(0..4)).copied()
        }
        16..=18 => {
            let (key, velocity) = (random.random_range(30..60), odd_number(random, 0.0..1.0) as f32);
            let stroke = if random.random() { Stroke::Press { key, velocity } } else { Stroke::Release(key) };
            (0..random.random_range(1..300)).step_by(50).for_each(|frame| host.player.strike(frame, stroke));
        }
        19 => {
            let text = ["1.1.2 x9, rest 1, 2 +7 only 1", "rest 1", "@0-@0 x99, 1-2 -24"][random.random_range(0..3)];
            let mut song = host.player.song().arranged(text, &Controls::default()).unwrap();
            host.player.rearrange(&mut song);
        }
        _ => (host.controls, host.bpm) = (Controls::default(), 120.0),
    }
}

#[test]
fn a_wild_host_causes_no_allocation_and_no_bad_sample() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, b"a wild transport");
    for ((name, song), rate) in musical_songs().into_iter().zip([48_000, 8000, 192_000].into_iter().cycle()) {
        let mut host = Host::new(&song, rate, 120.0, Controls::default());
        let mut checkpointer = host.player.checkpointer();
        for step in 0..1500 {
            if step % 5 == 0 {
                disturb(&mut random, &mut host);
            }
            if step == 1000 {
                while checkpointer.work() {}
            }
            let transport = Transport { playing: !random.random_ratio(1, 50), ..host.transport() };
            let frames = [0, 1, 64, 333, 1500][random.random_range(0..5)];
            let (mut played, mut is_clean) = (0, true);
            let heap = measure(|| {
                host.player.play(&transport, &host.controls, frames, |block| {
                    played += block.frames();
                    is_clean &= block.mix().into_iter().flatten().all(|sample| sample.is_normal() || *sample == 0.0);
                });
            });
            assert_eq!((heap.calls, played, is_clean), (0, frames, true), "{name}, step {step}: {transport:?}");
            host.frame += frames as i64;
        }
    }
}

#[test]
fn no_stem_holds_lasting_dc() {
    for (name, song) in [musical_songs(), test_songs("tone")].concat() {
        for (index, stem) in bounce(&song, 120.0, Controls::default(), 10.0).stems.iter().enumerate() {
            let mean = stem.iter().map(|frame| f64::from(frame[0])).sum::<f64>() / stem.len() as f64;
            assert!(mean.abs() < 1e-3, "{name}, stem {index}: {mean}");
        }
    }
}

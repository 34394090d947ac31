//! The sound of the demos, from their first note to their last, is what it was in the first release.
//!
//! `pinned.tsv` was measured with numpy on that release's `chipdeck render --stems`. Levels are blind to another
//! platform's last bit, but not to a change of timbre, level or panning.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use crate::fourier::power_spectrum;
use crate::rig::*;

const LATER_DEMO: &str = "glass-orchard.it";

const WINDOW: usize = 4096;
/// The mix has a row for each stretch of this many windows: about four seconds.
const STRETCH: usize = 48;
const OCTAVES: usize = 10;
const FLOOR_DB: f64 = -90.0;
const TOLERANCE_DB: f64 = 0.03;

/// The level of the left, of the right, and of both in each octave from 23 Hz up.
fn levels(audio: &[[f32; 2]]) -> Vec<f64> {
    let hann: Vec<f64> = (0..WINDOW).map(|n| (PI * n as f64 / WINDOW as f64).sin().powi(2)).collect();
    let mut power = [0.0; 2 + OCTAVES];
    for window in audio.chunks_exact(WINDOW).filter(|window| peak(window) > 0.0) {
        for side in 0..2 {
            let samples: Vec<f64> =
                window.iter().zip(&hann).map(|(frame, hann)| f64::from(frame[side]) * hann).collect();
            for (bin, value) in power_spectrum(&samples).into_iter().enumerate().take(WINDOW / 2).skip(2) {
                power[side] += value;
                power[1 + bin.ilog2() as usize] += value;
            }
        }
    }
    power.map(|power| (10.0 * (power / (WINDOW * audio.len()) as f64).log10()).max(FLOOR_DB)).into()
}

#[test]
fn the_demos_sound_as_in_the_first_release() {
    let mut measured = BTreeMap::new();
    for (name, song) in demos().into_iter().filter(|(name, _)| name != LATER_DEMO) {
        let take = render(&song, |_| {});
        for (index, stretch) in take.mix.chunks(STRETCH * WINDOW).enumerate() {
            measured.insert(format!("{name} mix {index}"), levels(stretch));
        }
        for (index, stem) in take.stems.iter().enumerate().filter(|(_, stem)| peak(stem) > 0.0) {
            measured.insert(format!("{name} stem {}", index + 1), levels(stem));
        }
    }
    for line in include_str!("pinned.tsv").lines().skip(1) {
        let (what, pinned) = line.split_once('\t').unwrap();
        let pinned: Vec<f64> = pinned.split('\t').map(|level| level.parse().unwrap()).collect();
        let got = measured.remove(what).unwrap_or_else(|| panic!("{what} is missing"));
        let is_same = got.iter().zip(&pinned).all(|(got, pinned)| (got - pinned).abs() <= TOLERANCE_DB);
        assert!(is_same && got.len() == pinned.len(), "{what} has the levels {got:.2?}, not {pinned:?}");
    }
    assert!(measured.is_empty(), "these are new: {:?}", measured.keys());
}

//! No real song clips, and the formats are about equally loud.

use std::convert::Infallible;
use std::path::Path;

use chipdeck::{LoadOptions, Song};
use rayon::prelude::*;

use crate::corpus;
use crate::rig::plan;

/// Peak, and RMS in dBFS, of one pass.
fn measure(song: &Song) -> (f32, f64) {
    let (render, mut peak, mut energy) = (plan(song, |_| {}), 0.0f32, 0.0);
    let Ok(()) = render.run::<Infallible>(|block| {
        for side in block.mix() {
            peak = side.iter().fold(peak, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak });
            energy += f64::from(side.iter().step_by(7).map(|sample| sample * sample).sum::<f32>()) * 7.0;
        }
        Ok(())
    });
    (peak, 10.0 * (energy / (2 * render.frames().max(1)) as f64).log10())
}

fn check(folder: &str, is_music: impl Fn(&str) -> bool + Sync) {
    let entries = corpus::manifest(folder);
    let level_of_music = |path: &Path| {
        // The manifests also list banks and tables; each format's own tests check that all songs load.
        let song = Song::open(path, &LoadOptions::default()).ok()?;
        let (peak, level) = measure(&song);
        assert!(peak < 1.0, "{} peaks at {peak}", path.display());
        (song.subsongs()[0].seconds > 20.0 && is_music(&path.to_string_lossy())).then_some(level)
    };
    let mut levels: Vec<f64> = entries.par_iter().filter_map(|entry| level_of_music(&entry.path)).collect();
    if !entries.is_empty() {
        levels.sort_by(f64::total_cmp);
        let median = levels[levels.len() / 2];
        println!("{folder}: median {median:.1} dBFS over {} songs", levels.len());
        // Equally loud: within 3 dB of one level.
        assert!((median + 26.0).abs() < 3.0, "{folder}: the median song is at {median} dBFS");
    }
}

#[test]
fn psm() {
    check("psm", |_| true);
}

#[test]
fn trackers() {
    // The others are test cases, of which many are silent or last a few seconds.
    check("trackers", |path| !path.contains("/mpt_") && !path.contains("/xmp_"));
}

#[test]
fn pmd() {
    check("pmd", |path| !path.contains("synthetic"));
}

#[test]
fn pmd_for_the_ibm_pc() {
    check("pmd-ibm", |path| path.ends_with("MUS1.M"));
}

#[test]
fn pmd_for_the_x68000() {
    // The others are PC-98 songs that have lost their SSG and drum parts.
    check("pmd-x68", |path| !path.contains("PUB_"));
}

#[test]
fn wyz() {
    check("wyz", |_| true);
}

#[test]
fn notator() {
    check("son", |_| true);
}

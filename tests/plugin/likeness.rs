//! How like each stem is to its own MIDI, played back through `midi_in = parts`, on songs of the corpus.

use std::collections::BTreeMap;

use scripted_host::Transport;

use crate::corpus;
use crate::support::*;

const FOLDERS: [&str; 7] = ["psm", "trackers", "pmd", "pmd-ibm", "pmd-x68", "wyz", "son"];
const WINDOW: usize = 2048;
const BLOCK: usize = 512;

/// Magnitudes, under a Hann window that moves by half its length.
fn spectrogram(samples: &[f32]) -> Vec<f64> {
    let hann: [f32; WINDOW] = std::array::from_fn(|n| (std::f32::consts::PI * n as f32 / WINDOW as f32).sin().powi(2));
    let mut magnitudes = Vec::new();
    for window in samples.windows(WINDOW).step_by(WINDOW / 2) {
        let mut windowed = std::array::from_fn(|n| window[n] * hann[n]);
        magnitudes.extend(microfft::real::rfft_2048(&mut windowed).iter().map(|bin| f64::from(bin.norm_sqr().sqrt())));
    }
    magnitudes
}

/// Pearson's. Silence is like nothing.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let [mean_a, mean_b] = [a, b].map(|values| values.iter().sum::<f64>() / values.len() as f64);
    let add = |[ab, aa, bb]: [f64; 3], (a, b): (f64, f64)| [ab + a * b, aa + a * a, bb + b * b];
    let [ab, aa, bb] = a.iter().zip(b).map(|(a, b)| (a - mean_a, b - mean_b)).fold([0.0; 3], add);
    if bb == 0.0 { 0.0 } else { ab / (aa * bb).sqrt() }
}

/// For each stem that is heard in the song's first seconds, on its louder side: the correlation, and the part's level
/// over the stem's in decibels.
fn likenesses(fixture: &Fixture, seconds: usize) -> Vec<[f64; 2]> {
    let (bpm, frames) = (fixture.song.subsongs()[0].bpm, seconds * SECOND);
    let song = Session::bouncing(fixture).play_at(bpm, 0..frames);
    let mut session = Session::bouncing(fixture).with_parts_alone();
    let parts = session.play_back(&song.midi, frames, BLOCK, |frame| Some(Transport::steady(bpm, RATE, frame)));

    let likeness = |bus: usize| {
        let side = usize::from(rms(&song.side(bus, 1, 0..frames)) > rms(&song.side(bus, 0, 0..frames)));
        let [stem, part] = [&song, &parts].map(|recording| recording.side(bus, side, 0..frames));
        let likeness =
            [correlation(&spectrogram(&stem), &spectrogram(&part)), 20.0 * (rms(&part) / rms(&stem)).log10()];
        println!("{} stem {bus}: {likeness:.2?}", fixture.name);
        likeness
    };
    (1..BUSES).filter(|&bus| !song.is_silent(bus..bus + 1, 0..frames)).map(likeness).collect()
}

/// Takes this many songs of each format, evenly through its folder.
fn measure(songs_of_each: usize, seconds: usize) {
    let mut formats = BTreeMap::<_, Vec<_>>::new();
    for (folder, entry) in FOLDERS.into_iter().flat_map(|it| corpus::manifest(it).into_iter().map(move |e| (it, e))) {
        let extension = entry.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        formats.entry(if folder == "trackers" { extension } else { folder.into() }).or_default().push(entry.path);
    }
    let mut medians = Vec::new();
    for (format, paths) in formats {
        let step = paths.len().div_ceil(songs_of_each);
        let songs = Vec::from_iter(paths.chunks(step).filter_map(|some| some.iter().find_map(|it| Fixture::of(it))));
        let stems = Vec::from_iter(songs.iter().flat_map(|fixture| likenesses(fixture, seconds)));
        if stems.is_empty() {
            continue;
        }
        let [correlations, levels] = [0, 1].map(|measure| {
            let mut values = Vec::from_iter(stems.iter().map(|stem| stem[measure]));
            values.sort_by(f64::total_cmp);
            [1, 2].map(|quarters| values[values.len() * quarters / 4])
        });
        let (songs, stems, [quartile, median]) = (songs.len(), stems.len(), correlations);
        println!("| {format} | {songs} | {stems} | {median:.3} | {quartile:.3} | {:.1} dB |", levels[1]);
        medians.push((format, median, levels[1]));
    }
    assert!(medians.iter().all(|&(_, median, decibels)| median >= 0.9 && decibels.abs() < 1.5), "{medians:.3?}");
}

#[test]
fn the_parts_of_a_few_songs_sound_like_their_stems() {
    if is_patched() {
        measure(2, 6);
    }
}

#[test]
#[ignore = "measures the table in docs/midi.md"]
fn the_parts_of_many_songs_sound_like_their_stems() {
    measure(12, 20);
}

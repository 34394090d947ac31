//! Sound files and settings that change every instrument of a song.

use std::path::{Path, PathBuf};

use chipdeck::{LoadOptions, Song};

/// A tenth of a second of a sawtooth with a loop, at a rate that no song's sample has.
fn write_wav(folder: &Path) -> PathBuf {
    let (path, frames) = (folder.join("saw.wav"), 0..4400_i32);
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&path, spec).unwrap();
    frames.for_each(|frame| writer.write_sample((frame % 100 * 400 - 19_800) as i16).unwrap());
    writer.finalize().unwrap();
    path
}

/// For each instrument, the first of these swaps and edits that it takes. The WAV is written into `folder`.
pub fn changes(song: &Path, folder: &Path) -> Vec<(String, String)> {
    let wav = write_wav(folder).display().to_string();
    let candidates = [
        (Some(&*wav), "root:69,level:-4,loop:forward,loop-start:400"),
        (Some(&*wav), "level:-4"),
        (Some("1"), "feedback:5,multiple-1:3,release-2:4"),
        (None, "envelope:extended,attack:20,decay:12,sustain:4,noise:on,noise-period:9"),
        (Some("1"), "volume:-1"),
        (None, "program:20"),
        (None, "drum:45"),
        (None, "effect:1"),
    ];
    let mut changes = Vec::new();
    for number in 1.. {
        let settings = |(swap, edits): (Option<&str>, &str)| -> Vec<(String, String)> {
            let edits = (format!("instrument-edit-{number}"), edits.into());
            swap.map(|swap| (format!("instrument-{number}"), swap.into())).into_iter().chain([edits]).collect()
        };
        let mut tried =
            candidates.into_iter().map(settings).filter_map(|it| Some((Song::open(song, &options(&it)).ok()?, it)));
        match tried.next() {
            Some((song, _)) if song.warnings().iter().any(|it| it.to_string().contains("does not have it")) => break,
            taken => changes.extend(taken.into_iter().flat_map(|(_, settings)| settings)),
        }
    }
    changes
}

pub fn options(settings: &[(String, String)]) -> LoadOptions {
    settings.iter().fold(LoadOptions::default(), |options, (key, value)| options.set(key, value))
}

//! The probes against the loaders.

use std::path::{Path, PathBuf};

use super::{LOADERS, PROBED_BYTES, PROBES};
use crate::corpus;
use crate::input::{Companions, File, Input, Settings};

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// Returns whether it is a song.
fn assert_agreement(bytes: &[u8], name: &Path) -> bool {
    let verdicts = LOADERS.iter().zip(PROBES).enumerate().map(|(format, (load, probe))| {
        let (song, companions, settings) = (File::new("song", bytes), Companions::default(), Settings::default());
        let is_song = !matches!(load(&mut Input { song, companions, settings, warnings: Vec::new() }), Ok(None));
        let start = &bytes[..bytes.len().min(PROBED_BYTES)];
        assert_eq!(probe(start), is_song, "format {format} on {} bytes of {}", bytes.len(), name.display());
        is_song
    });
    verdicts.filter(|&is_song| is_song).count() > 0
}

#[test]
fn probes_and_loaders_agree_on_our_songs_whole_and_cut_short() {
    let files = files_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs"));
    for path in files.iter().filter(|path| !path.ends_with("hour.son")) {
        let bytes = std::fs::read(path).unwrap();
        let is_song = assert_agreement(&bytes, path);
        assert_eq!(is_song, crate::song::has_song_extension(path), "{}", path.display());
        for length in [0, 5, 30, bytes.len() / 2] {
            assert_agreement(&bytes[..length.min(bytes.len())], path);
        }
    }
}

#[test]
fn probes_and_loaders_agree_on_every_file_of_the_corpus() {
    use rayon::prelude::*;

    let Some(root) = corpus::folder("") else { return };
    let is_song = |path: &&PathBuf| assert_agreement(&std::fs::read(path).unwrap(), path);
    assert!(files_below(&root).par_iter().filter(is_song).count() > 400);
}

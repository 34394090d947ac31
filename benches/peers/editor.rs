//! The editor's frame for the song with the most notes.

use std::path::{Path, PathBuf};
use std::time::Duration;

use chipdeck::internals::PlayingEditor;
use chipdeck::{LoadOptions, Song};

use crate::songs::corpus;
use crate::table::{Row, Table, Target};
use crate::timing::{cpu_time, medians};

const FRAMES: u32 = 50;

pub fn rows(table: &mut Table) {
    let row = Row { work: "Editor frame, song with most notes", beside: "4 ms", target: Target::ShareUnder(1.0) };
    if !table.wants(row) {
        return;
    }
    let folder = corpus("").unwrap_or_else(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("demos"));
    let songs = files(&folder).into_iter().filter_map(|path| Song::open(path, &LoadOptions::default()).ok());
    let Some(song) = songs.max_by_key(PlayingEditor::notes_of) else { return table.skip(row, "no songs") };
    eprintln!("the most notes in a song: {}", PlayingEditor::notes_of(&song));

    let scratch = tempfile::tempdir().expect("no temporary folder");
    let mut editor = PlayingEditor::new(&song, scratch.path());
    let [time] = medians(|| [cpu_time(|| (0..FRAMES).map(|_| editor.frame()).sum::<usize>())]);
    table.add(row, [time / FRAMES, Duration::from_millis(4)]);
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

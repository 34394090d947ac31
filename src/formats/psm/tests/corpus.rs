//! Game songs against the traces of the original sequencer.

use std::path::Path;

use crate::corpus;
use crate::song::{LoadOptions, Song};

fn open(path: &Path) -> Song {
    Song::open(path, &LoadOptions::default()).unwrap()
}

/// Each song that has a trace, with the trace's lines.
fn traced_songs() -> impl Iterator<Item = (Song, Vec<String>)> {
    corpus::manifest("psm").into_iter().filter(|entry| entry.expected.contains_key("ticks")).map(|entry| {
        let name = entry.path.with_extension("trace.gz");
        let trace = corpus::read(&entry.path.with_file_name("traces").join(name.file_name().unwrap()));
        let text = String::from_utf8(trace).unwrap();
        (open(&entry.path), text.lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect())
    })
}

#[test]
fn every_tick_matches_the_original_sequencer() {
    for (song, expected) in traced_songs() {
        let mut trace = Vec::new();
        song.format().trace(0, song.timelines()[0].ticks - 1, &mut trace).unwrap();
        let trace = String::from_utf8(trace).unwrap();
        let has_changes = |line: &&str| line.contains('=');
        let mut found = trace.lines().filter(has_changes);
        for line in expected.iter().map(String::as_str).filter(has_changes) {
            assert_eq!(found.next(), Some(line), "{}", song.sources().song.name);
        }
        assert_eq!(found.next(), None, "{}", song.sources().song.name);
    }
}

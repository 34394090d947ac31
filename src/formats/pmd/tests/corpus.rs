//! Against the original drivers, on other people's songs.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::*;
use crate::corpus::{self, Entry};

/// Loaded once for all tests.
pub fn songs(folder: &'static str) -> &'static [(Entry, Song)] {
    static LOADED: Mutex<BTreeMap<&str, &[(Entry, Song)]>> = Mutex::new(BTreeMap::new());
    if corpus::folder(folder).is_none() {
        return &[];
    }
    LOADED.lock().unwrap().entry(folder).or_insert_with(|| load_songs(folder).collect::<Vec<_>>().leak())
}

fn load_songs(folder: &str) -> impl Iterator<Item = (Entry, Song)> {
    corpus::manifest(folder).into_iter().filter(|entry| entry.expected.contains_key("ticks")).map(|entry| {
        let mut options = LoadOptions::default();
        if let Some(voices) = entry.expected.get("banks").and_then(|banks| banks.strip_suffix("(stand-in voices)")) {
            options = options.with(entry.path.parent().unwrap().join("..").join(voices));
        }
        // This trace was recorded without the bank that has the song's name.
        let song = if entry.path.ends_with("misc/CLABLOGO.M") {
            Song::from_bytes("CLABLOGO.M", &corpus::read(&entry.path), &options).unwrap()
        } else {
            Song::open(&entry.path, &options).unwrap()
        };
        (entry, song)
    })
}

pub fn reference_trace(song: &Path) -> String {
    String::from_utf8(corpus::read(&song.with_added_extension("trace.gz"))).unwrap()
}

pub fn assert_same_trace(expected: &str, actual: &str, song: &Path) {
    for (expected, actual) in expected.lines().chain(["the end"]).zip(actual.lines().chain(["the end"])) {
        assert!(expected == actual, "{}\n  expected {expected}\n  got      {actual}", song.display());
    }
}

fn assert_traces_are_equal(folder: &'static str) {
    for (entry, song) in songs(folder) {
        let actual = trace(song, entry.expected["ticks"].parse().unwrap());
        assert_same_trace(&reference_trace(&entry.path), &actual, &entry.path);
    }
}

#[test]
fn pc98_writes_and_mixer_calls_equal_the_original_drivers() {
    assert_traces_are_equal("pmd");
}

#[test]
fn ibm_writes_equal_the_original_drivers() {
    assert_traces_are_equal("pmd-ibm");
}

#[test]
fn lengths_loops_and_titles_match_the_manifests() {
    for (entry, song) in ["pmd", "pmd-ibm", "pmd-x68"].into_iter().flat_map(songs) {
        let (name, timeline, metadata) = (entry.path.display(), &song.timelines()[0], song.format().metadata());
        assert_eq!(timeline.ticks.to_string(), entry.expected["ticks"], "{name}");
        assert_eq!(timeline.loop_ticks.to_string(), entry.expected["loop_ticks"], "{name}");
        for (key, seconds) in [("duration_s", timeline.seconds()), ("loop_s", timeline.loop_seconds())] {
            assert!(
                (seconds - entry.expected[key].parse::<f64>().unwrap()).abs() < 0.000_51,
                "{name}: {key} is {seconds}"
            );
        }
        for (key, text) in [("title", &metadata.title), ("composer", &metadata.composer)] {
            assert_eq!(text, entry.expected.get(key).unwrap_or(text), "{name}");
        }
    }
}

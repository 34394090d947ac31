//! The rules must hold for songs that nobody has labelled, too. These are made by editing the labelled ones.

use super::*;
use crate::{LoadOptions, Soundtrack, corpus};

struct Labelled {
    name: String,
    sheet: Sheet,
    beat: u32,
    lines: Vec<u32>,
}

/// Those that are labelled `sure`, and whose labelled bars are found when they are whole.
fn labelled() -> Vec<Labelled> {
    let Some(folder) = corpus::folder("") else { return Vec::new() };
    let table = std::fs::read_to_string(folder.join("LABELS.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>()).filter(|row| row.get(4) == Some(&"sure"));
    let song = |row: Vec<&str>| {
        let sheet = Sheet::of(&Song::open(folder.join(row[0]), &LoadOptions::default()).unwrap());
        let beat = sheet.form().ticks_per_beat;
        let (_, runs) = row[1].split('|').zip(row[2].split('|')).find(|(ticks, _)| ticks.parse() == Ok(beat))?;
        let lines: Vec<u32> =
            runs.parse::<Bars>().unwrap().until(sheet.landmarks.ticks.into()).map(|bar| bar.start as u32).collect();
        agree(&lines, &sheet.bar_lines()).then(|| Labelled { name: row[0].into(), sheet, beat, lines })
    };
    let songs: Vec<Labelled> = rows.filter_map(song).collect();
    assert!(songs.len() >= 48, "only {} songs have their bars", songs.len());
    songs
}

/// An F-measure of 0.9.
fn agree(wanted: &[u32], found: &[u32]) -> bool {
    20 * wanted.iter().filter(|line| found.contains(line)).count() >= 9 * (wanted.len() + found.len())
}

/// `edit` gives the spans to keep, and the bar lines that they make.
fn assert_mostly_found(what: &str, edit: impl Fn(&Labelled) -> (Vec<std::ops::Range<u32>>, Vec<u32>)) {
    let songs = labelled();
    let is_missed = |song: &&Labelled| {
        let (kept, wanted) = edit(song);
        !agree(&wanted, &song.sheet.edited(&kept).bar_lines())
    };
    let missed: Vec<&str> = songs.iter().filter(is_missed).map(|song| song.name.as_str()).collect();
    println!("{what}: {} of {} found; missed {missed:?}", songs.len() - missed.len(), songs.len());
    assert!(5 * missed.len() <= songs.len(), "{what}: {missed:?}");
}

#[test]
fn bars_are_found_with_the_first_cut_down_to_a_pickup_or_cut_off() {
    for beats_kept in [0, 1, 2] {
        assert_mostly_found(&format!("a pickup of {beats_kept} beats"), |song| {
            let cut = song.lines[1] - beats_kept * song.beat;
            (vec![cut..song.sheet.landmarks.ticks; 1], song.lines[1..].iter().map(|line| line - cut).collect())
        });
    }
}

#[test]
fn bars_are_found_with_a_break_spliced_in() {
    for beats in [1, 2] {
        assert_mostly_found(&format!("a break of {beats} beats"), |song| {
            let (bar, ticks) = ((song.lines.len() / 8 * 4).max(1), beats * song.beat);
            let (at, later) = (song.lines[bar], song.lines[bar..].iter().map(|line| line + ticks));
            (
                vec![0..at, at - ticks..song.sheet.landmarks.ticks],
                song.lines[..=bar].iter().copied().chain(later).collect(),
            )
        });
    }
}

#[test]
fn every_song_of_eight_bars_has_a_tempo_that_can_be_counted() {
    for folder in
        ["psm", "pmd", "pmd-ibm", "pmd-x68", "pmd-variants", "wyz", "trackers"].into_iter().filter_map(corpus::folder)
    {
        let soundtrack = Soundtrack::find(&folder);
        for path in soundtrack.paths() {
            for subsong in soundtrack.open(path, &LoadOptions::default()).iter().flat_map(Song::subsongs) {
                let is_short = subsong.bars.len() < 8;
                assert!(is_short || (50.0..=220.0).contains(&subsong.bpm), "{}: {} BPM", path.display(), subsong.bpm);
            }
        }
    }
}

#[test]
fn fm_voices_that_are_played_as_drums_are_drums() {
    let Some(folder) = corpus::folder("pmd") else { return };
    let drums = |name: &str| -> Vec<String> {
        let song = Song::open(folder.join(name), &LoadOptions::default()).unwrap();
        let drums = song.metadata().instruments.iter().filter(|it| it.is_drum && it.name.starts_with("FM"));
        drums.map(|it| it.name.clone()).collect()
    };
    assert_eq!(drums("touhou/TH4_ST02.M26"), ["FM voice 229", "FM voice 234", "FM voice 241"]);
    // Its voice 26 is short and rough, but repeats a fifth.
    assert!(!drums("kaja/SAM4.M").contains(&"FM voice 26".into()));
}

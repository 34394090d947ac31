//! The built plugin in a CLAP host, at the small blocks of live work.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use chipdeck::{LoadOptions, Song};
use scripted_host::Transport;
use scripted_host::clap::{Binary, Processor};

use crate::songs::{RATE, corpus, worst_of_each_format};
use crate::table::{Row, Table, Target};
use crate::timing::{cpu_time, medians};

const BLOCK_FRAMES: usize = 64;
const BLOCKS: usize = 20_000;

/// How many of each corpus folder's songs are played, the largest first.
const SONGS_PER_FOLDER: usize = 3;

pub fn rows(table: &mut Table) {
    let deadline = Duration::from_secs_f64(BLOCK_FRAMES as f64 / f64::from(RATE));
    let work = "Plugin at 64 frames, 64 live notes on 16 channels beside the song, 99.9th percentile block";
    worst_of_each_format(table, work, ("its duration", deadline, 0.25), |path| {
        slow_block(&binary(), path, Song::open(path, &LoadOptions::default()).unwrap().subsongs()[0].bpm, play_parts)
    });

    let work = "Plugin at 64 frames, all stems, 99.9th percentile block";
    let row = Row { work, beside: "its duration", target: Target::ShareUnder(0.05) };
    if !table.wants(row) {
        return;
    }
    let binary = binary();
    let demos = Path::new(env!("CARGO_MANIFEST_DIR")).join("demos");
    let folders = ["psm", "trackers", "pmd", "wyz", "son"].into_iter().filter_map(corpus);
    let songs = folders.flat_map(|folder| largest_first(&folder).take(SONGS_PER_FOLDER)).chain(largest_first(&demos));
    let slowest = songs.map(|(path, bpm)| slow_block(&binary, &path, bpm, |_, _| {})).max().unwrap_or_default();
    table.add(row, [slowest, deadline]);
}

fn binary() -> Binary {
    Binary::load(&std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}chipdeck{DLL_SUFFIX}"))).unwrap()
}

/// Holds four notes on each MIDI channel, with a program of its own and a bend that moves in every block. One note is
/// struck again in every block too, so that none has time to die away.
fn play_parts(block: usize, processor: &mut Processor) {
    const NOTES: usize = 64;
    for channel in 0..16 {
        if block == 0 {
            processor.send_midi(0, [0xC0 | channel, channel, 0]);
        }
        processor.send_midi(0, [0xE0 | channel, 0, 60 + block as u8 % 8]);
    }
    let struck = if block == 0 { 0..NOTES } else { block % NOTES..block % NOTES + 1 };
    struck.for_each(|note| processor.send_midi(0, [0x90 | (note as u8 % 16), 36 + note as u8 / 2, 100]));
}

/// A folder's songs, each with its own tempo.
fn largest_first(folder: &Path) -> impl Iterator<Item = (PathBuf, f64)> + use<> {
    let mut paths = files_under(folder);
    paths.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().len()));
    paths.into_iter().filter_map(|path| {
        let bpm = Song::open(&path, &LoadOptions::default()).ok()?.subsongs()[0].bpm;
        Some((path, bpm))
    })
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The 99.9th percentile of the blocks' times, in the median run. `perform` sends each block's MIDI.
fn slow_block(binary: &Binary, song: &Path, bpm: f64, perform: fn(usize, &mut Processor)) -> Duration {
    let folder = tempfile::tempdir().unwrap();
    let preset = folder.path().join("song.vstpreset");
    let mut chipdeck = Command::new(env!("CARGO_BIN_EXE_chipdeck"));
    chipdeck
        .args(["preset", "--routing", "both", "--set", "midi-in=parts", "-o"])
        .args([&preset, song])
        .output()
        .unwrap();
    let mut plugin = binary.instantiate().unwrap();
    let preset = std::fs::read(preset).unwrap();
    let mut state: serde_json::Value =
        serde_json::from_slice(scripted_host::state_in_preset(&preset).unwrap()).unwrap();
    // Few songs have 16 parts. This way every channel sounds, and a note costs the same on any stem.
    state["fields"]["parts"] = r#"{"instruments":{"0":0},"takes_all":{"channel":0}}"#.into();
    plugin.load_state(state.to_string().as_bytes()).unwrap();

    let [time] = medians(|| {
        let mut processor = plugin.activate(RATE, BLOCK_FRAMES).unwrap();
        let play = |block: usize| {
            let transport = Transport::steady(bpm, RATE, (block * BLOCK_FRAMES) as i64);
            perform(block, &mut processor);
            cpu_time(|| processor.process(BLOCK_FRAMES, Some(transport)).unwrap())
        };
        let mut times: Vec<Duration> = (0..BLOCKS).map(play).collect();
        plugin.deactivate(processor);
        [*times.select_nth_unstable(BLOCKS - BLOCKS / 1000).1]
    });
    eprintln!("{}: {time:.1?}", song.file_name().unwrap_or_default().display());
    time
}

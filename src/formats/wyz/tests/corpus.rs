//! Real songs, against register traces of the original Z80 players.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::*;
use crate::corpus::{self, Entry};
use crate::playback::ChannelEvent;
use crate::{LoadOptions, Song};

fn songs() -> impl Iterator<Item = Entry> {
    corpus::manifest("wyz").into_iter().filter(|entry| entry.expected["kind"] != "tables")
}

fn open(entry: &Entry) -> Song {
    Song::open(&entry.path, &LoadOptions::default()).unwrap()
}

/// The manifest gives a module the clock of its note table, so that of a project of its name is looked up here.
fn clock_of_cpc_project(module: &Entry) -> Option<u64> {
    let project = songs().find(|other| other.path == module.path.with_extension("wyz"))?;
    (project.expected["clock"] == "1000000" && module.expected["clock"] != "1000000").then_some(1_000_000)
}

fn reference(song: &Path, suffix: &str) -> Option<Vec<Vec<(usize, u8)>>> {
    let path = PathBuf::from(format!("{}{suffix}.trace.gz", song.display()));
    path.exists().then(|| writes(&String::from_utf8(corpus::read(&path)).unwrap()))
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn every_write_matches_the_original_player() {
    for entry in songs() {
        assert_eq!(reference(&entry.path, "").is_none(), entry.expected.contains_key("trace"));
        for (suffix, options) in
            [("", LoadOptions::default()), (".fxA", LoadOptions::default().set("effect-channel", "a"))]
        {
            let Some(expected) = reference(&entry.path, suffix) else { continue };
            let song = Song::open(&entry.path, &options).unwrap();
            let found = writes(&trace(song.format(), expected.len() as u64 - 1));
            assert_eq!(found.len(), expected.len());
            for (tick, (found, expected)) in found.iter().zip(&expected).enumerate() {
                assert_eq!(found, expected, "{}{suffix}, tick {tick}", entry.path.display());
            }
        }
    }
}

#[test]
fn projects_compile_and_modules_unpack_to_the_known_bytes() {
    for Entry { path, expected } in songs() {
        let bytes = corpus::read(&path);
        let (found, expected) = match expected.get("packing").map(String::as_str) {
            None => (Project::read(&bytes).unwrap().unwrap().compile().unwrap(), &expected["compiled_sha256"]),
            Some("aplib") => (unpack::aplib(&bytes).unwrap(), &expected["unpacked_sha256"]),
            Some("zx0") => (unpack::zx0(&bytes).unwrap(), &expected["unpacked_sha256"]),
            Some(_) => continue,
        };
        assert_eq!(&sha256(&found), expected, "{}", path.display());
    }
}

#[test]
fn loops_tables_and_clocks_match_the_manifest() {
    for entry in songs() {
        let (song, name) = (open(&entry), entry.path.display());
        let number = |key: &str| entry.expected.get(key).map(|value| value.parse::<u64>().unwrap());
        let timeline = &song.timelines()[0];
        match entry.expected.get("end").map(String::as_str) {
            Some("loop") => {
                let found = (Some(timeline.loop_start()), Some(timeline.loop_ticks));
                assert_eq!(found, (number("loop_frame"), number("loop_frames")), "{name}");
            }
            Some(_) => assert!(timeline.loop_ticks == 0 && Some(timeline.ticks) >= number("frames"), "{name}"),
            None => {}
        }
        let Some(table) = entry.expected.get("tables") else { continue };
        let found = song.sources().found.first().map_or("fallback", |file| &file.name);
        let lacks_a_sound = entry.expected.get("uses").is_some_and(|uses| uses.contains("missing_"));
        let warnings = [table == "fallback", lacks_a_sound, clock_of_cpc_project(&entry).is_some()];
        assert_eq!((found, song.warnings().len()), (table.as_str(), warnings.map(usize::from).iter().sum()), "{name}");
        assert!(song.metadata().variant.contains(&format!("v{}", entry.expected["version"])), "{name}");
        let clock = if number("clock") == Some(1_000_000) { "cpc" } else { "spectrum" };
        assert_eq!(
            song.metadata().settings[0].value,
            clock_of_cpc_project(&entry).map_or(clock, |_| "project"),
            "{name}"
        );
        let reopened = Song::load(song.sources().clone(), Vec::new()).unwrap();
        assert!(trace(reopened.format(), 300) == trace(song.format(), 300), "{name}");
    }
}

/// The chip has no key-on: a note shows in a trace as a channel that sounds, or as a restart of the envelope.
#[test]
fn events_give_the_traced_notes_and_pitches() {
    for entry in songs() {
        let Some(reference) = reference(&entry.path, "") else { continue };
        let clock = clock_of_cpc_project(&entry).unwrap_or_else(|| entry.expected["clock"].parse().unwrap());
        let (song, clock) = (open(&entry), clock as f32);
        let has_no_table = entry.expected.get("tables").is_some_and(|table| table == "fallback");
        let effect_channel = usize::from(entry.expected["fx_channel"].as_bytes()[0] - b'A');
        let (mut driver, mut registers, mut held) = (song.format().driver(0), [0_u16; 14], [None; 4]);
        for (tick, writes) in reference.iter().enumerate() {
            let place = format!("{}, tick {tick}", entry.path.display());
            writes.iter().for_each(|&(register, value)| registers[register] = value.into());
            let (had_drum, mut has_onset) = (held[3].is_some(), false);
            for event in events(driver.as_mut()).0 {
                let Event::Channel(channel, event) = event else { continue };
                has_onset |= matches!(event, ChannelEvent::NoteOn { .. });
                match event {
                    ChannelEvent::NoteOn { pitch, .. } | ChannelEvent::Pitch(pitch) => {
                        held[usize::from(channel)] = Some(pitch)
                    }
                    ChannelEvent::NoteOff => held[usize::from(channel)] = None,
                    _ => {}
                }
            }
            let has_drums = had_drum || held[3].is_some() || has_no_table;
            assert!(writes.len() < 14 || has_onset || has_drums, "{place}: a restart without a note");
            for channel in (0..3).filter(|&channel| registers[7] >> channel & 1 == 0) {
                let word = |low: usize| f32::from(registers[low] | registers[low + 1] << 8);
                let ramps = if registers[13] & 2 == 0 { 1.0 } else { 2.0 };
                let hz = match (word(2 * channel) % 4096.0, registers[8 + channel]) {
                    (_, 0) => continue,
                    (0.0, 16) if registers[13] & 9 == 8 => clock / (256.0 * ramps * word(11)),
                    (period, _) => clock / (16.0 * period),
                };
                let pitch = if channel == effect_channel { held[3].or(held[channel]) } else { held[channel] };
                // An envelope rest leaves the channel open to another channel's envelope notes.
                if (8.0..20_000.0).contains(&hz) && (pitch.is_some() || registers[8 + channel] != 16) {
                    let error = pitch.map(|pitch| (pitch - 69.0 - 12.0 * (hz / 440.0).log2()).abs());
                    assert!(error.is_some_and(|error| error < 0.001), "{place}: {pitch:?} for {hz} Hz");
                }
            }
        }
    }
}

#[test]
fn padding_changes_nothing() {
    let junk: Vec<u8> = (0..700_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for entry in songs().filter(|entry| entry.expected["kind"] == "module") {
        let bytes = corpus::read(&entry.path);
        let expected = trace(loaded(&bytes, TABLE, &[]).as_ref(), 200);
        for padding in [&[0][..], &[0; 128], &[0x1a; 77], &[0xe5; 512], b"\r\n", &junk] {
            let padded = load(&mut input(&[&bytes, padding].concat(), &[("song.mus.asm", TABLE.as_bytes())], &[]));
            let found = padded.ok().flatten().map(|format| trace(format.as_ref(), 200));
            assert!(found.as_ref() == Some(&expected), "{} + {:x?}", entry.path.display(), &padding[..1]);
        }
    }
}

#[test]
fn no_other_file_is_taken_for_a_song() {
    let Some(root) = corpus::folder("") else { return };
    let own: Vec<PathBuf> = songs().map(|entry| entry.path).collect();
    let is_faulty_song = |path: &Path| {
        path.starts_with(root.join("faults")) && path.extension().is_some_and(|end| end == "mus" || end == "wyz")
    };
    let mut paths = vec![root.clone()];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if !own.contains(&path) && !is_faulty_song(&path) {
            let result = load(&mut input(&std::fs::read(&path).unwrap(), &[], &[]));
            assert!(matches!(result, Ok(None)), "{}", path.display());
        }
    }
}

//! What the fuzz targets do with their input. Here it is compiled and tested with the rest of the crate.

use std::io;
use std::sync::LazyLock;

use crate::engine::{Controls, Keyboard, Player, Render, RenderOptions, Transport};
use crate::export::{MidiOptions, midi};
use crate::input::File;
use crate::input::sound_file::SoundFile;
use crate::playback::{InstrumentId, SettingKind};
use crate::song::{Song, Sources, StemsBy};
use crate::state::SavedSong;

/// Goes before each file of a bundle, and is followed by the file's name and a line feed.
const FILE_MARK: &[u8] = b"\n=FILE=";

const RATE: u32 = 22_050;
const PLAYED_SECONDS: f64 = 2.0;
const FRAMES_AFTER_LOCATE: usize = 2048;
/// Longer songs would slow the fuzzer without reaching more of the MIDI export.
const MOST_MIDI_TICKS: u64 = 20_000;
/// Sample banks may hold the same data many times over.
const MOST_INSTRUMENTS: usize = 8;

/// Plays a song that has no companions. Returns false for a song of another format, which is no use as a seed.
pub fn song(format: &str, bytes: &[u8]) -> bool {
    play(Sources::alone(File::new("song", bytes))).is_none_or(|played| played == format)
}

/// Plays the first file of a bundle with the others beside it.
pub fn companions(bundle: &[u8]) {
    let mut files = unbundle(bundle).into_iter();
    if let Some(song) = files.next() {
        play(Sources { found: files.collect(), ..Sources::alone(song) });
    }
}

/// Swaps a file in for an instrument of each kind that takes one.
pub fn sound_file(bytes: &[u8]) {
    static SONGS: LazyLock<Vec<Song>> = LazyLock::new(|| {
        let files: [&[u8]; 4] = [
            include_bytes!("../../tests/songs/tone.it"),
            include_bytes!("../../tests/songs/tone.psm"),
            include_bytes!("../../tests/songs/tone-x68.m"),
            include_bytes!("../../tests/songs/tone-adlib.s3m"),
        ];
        files.into_iter().flat_map(|file| Song::load(Sources::alone(File::new("song", file)), Vec::new())).collect()
    });
    for song in SONGS.iter().filter(|_| SoundFile::read(bytes).is_ok()) {
        let mut sources = song.sources().clone();
        sources.instrument_files.push(File::new("sound", bytes));
        sources.swap(0, Some("sound".into()));
        if let Ok(song) = song.reload(sources, Vec::new()) {
            let transport = Transport { playing: true, bpm: Some(300.0), beat: Some(0.0), seconds: None };
            let controls = Controls::default();
            Player::new(&song, RATE)
                .play(&transport, &controls, FRAMES_AFTER_LOCATE, |block| assert_finite(block.mix()));
            song.instrument_data(0);
        }
    }
}

/// Plays a saved state, which must survive being saved again.
pub fn state(text: &str) {
    if let Ok(saved) = SavedSong::from_json(text) {
        assert_eq!(SavedSong::from_json(&saved.to_json()).as_ref(), Ok(&saved));
        play(saved.sources);
    }
}

/// The name of each target that this song is a seed for, with the seed.
pub fn seeds(song: &Song) -> Vec<(String, Vec<u8>)> {
    let (sources, format) = (song.sources(), song.format_name());
    let state = SavedSong { sources: sources.clone(), path: None }.to_json();
    let mut seeds = vec![(format.to_owned(), sources.song.bytes.to_vec()), ("state".into(), state.into_bytes())];
    if !sources.found.is_empty() {
        let entry = |file: &File| [FILE_MARK, file.name.as_bytes(), b"\n", &file.bytes].concat();
        seeds.push((
            format!("{format}_companions"),
            [&sources.song].into_iter().chain(&sources.found).flat_map(entry).collect(),
        ));
    }
    // Mutations of packed data hardly ever unpack.
    if let Ok(unpacked) = io::read_to_string(flate2::read::GzDecoder::new(&sources.song.bytes[..])) {
        seeds.push((format.to_owned(), unpacked.into_bytes()));
    }
    seeds
}

fn unbundle(bundle: &[u8]) -> Vec<File> {
    let marks = (0..bundle.len()).filter(|&offset| bundle[offset..].starts_with(FILE_MARK));
    let edges: Vec<usize> = marks.chain([bundle.len()]).collect();
    let file = |edges: &[usize]| {
        let mut parts = bundle.get(edges[0] + FILE_MARK.len()..edges[1])?.splitn(2, |&byte| byte == b'\n');
        Some(File::new(&String::from_utf8_lossy(parts.next()?), parts.next()?))
    };
    edges.windows(2).filter_map(file).collect()
}

/// Returns the song's format, if it loads. The fuzzer's panic hook aborts before `Song` can catch a panic.
fn play(sources: Sources) -> Option<&'static str> {
    let mut dice = Dice::of(&sources.song.bytes);
    let song = Song::load(sources, Vec::new()).ok()?;
    let song = with_another_setting(&song, &mut dice).unwrap_or(song);
    let controls = Controls {
        subsong: dice.below(song.timelines().len()),
        transpose: [0, 0, -24, 24][dice.below(4)],
        tune: [0, 0, -100, 37][dice.below(4)],
        stems_by: [StemsBy::Channel, StemsBy::Instrument][dice.below(2)],
        ..Controls::default()
    };
    let options = RenderOptions { rate: RATE, controls, length: Some(PLAYED_SECONDS), ..RenderOptions::default() };
    let Ok(()) = Render::new(&song, &options).run::<std::convert::Infallible>(|block| {
        assert_finite(block.mix());
        Ok(())
    });
    let transport = Transport { playing: true, bpm: Some(300.0), beat: Some(dice.below(100) as f64), seconds: None };
    Player::new(&song, RATE).play(&transport, &controls, FRAMES_AFTER_LOCATE, |block| assert_finite(block.mix()));
    song.format().trace(controls.subsong, 100, &mut io::sink()).expect("a sink takes everything");
    if song.timelines()[controls.subsong].ticks <= MOST_MIDI_TICKS
        && let Ok(file) = midi::encode(&song, &MidiOptions { subsong: controls.subsong, ..MidiOptions::default() })
    {
        midly::Smf::parse(&file).expect("an exported MIDI file parses");
    }
    play_instruments(&song, &mut dice);
    Some(song.format_name())
}

fn with_another_setting(song: &Song, dice: &mut Dice) -> Option<Song> {
    let settings = &song.metadata().settings;
    let setting = settings.get(dice.below(2 * settings.len()))?;
    let value = match &setting.kind {
        SettingKind::Choice(choices) => choices[dice.below(choices.len())].0.clone(),
        SettingKind::Number { min, max, .. } => [min, max][dice.below(2)].to_string(),
        SettingKind::Path => return None,
    };
    let mut sources = song.sources().clone();
    sources.settings.insert(setting.key.clone(), value);
    Song::load(sources, Vec::new()).ok()
}

fn play_instruments(song: &Song, dice: &mut Dice) {
    let count = song.metadata().instruments.len();
    let mut keyboard = Keyboard::new(song, RATE);
    for _ in 0..count.min(MOST_INSTRUMENTS) {
        let instrument = dice.below(count) as InstrumentId;
        song.instrument_data(instrument);
        keyboard.note_on(instrument, dice.below(128) as u8, 1.0);
    }
    let [mut left, mut right] = [[0.0; 512]; 2];
    keyboard.add_to([&mut left, &mut right]);
    keyboard.all_off();
    keyboard.add_to([&mut left, &mut right]);
    assert_finite([&left, &right]);
}

fn assert_finite(sides: [&[f32]; 2]) {
    assert!(sides.into_iter().flatten().all(|sample| sample.is_finite()));
}

/// Choices that follow from the input, so that a crash can be repeated.
struct Dice(u64);

impl Dice {
    fn of(bytes: &[u8]) -> Self {
        Self(bytes.iter().map(|&byte| u64::from(byte)).sum())
    }

    /// A step of Knuth's linear congruential generator. 0 if there is no choice.
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit.max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::demos::DEMOS;

    #[test]
    fn the_seeds_of_the_demos_reach_playback() {
        for demo in DEMOS {
            let song = Song::load(demo.sources(), Vec::new()).unwrap();
            for (target, seed) in seeds(&song) {
                let sources = match target.as_str() {
                    "state" => SavedSong::from_json(str::from_utf8(&seed).unwrap()).unwrap().sources,
                    "pmd_companions" | "wyz_companions" => {
                        assert_eq!(unbundle(&seed)[1..], song.sources().found);
                        Sources::alone(unbundle(&seed).remove(0))
                    }
                    _ => Sources::alone(File::new("song", seed)),
                };
                assert_eq!(play(sources), Some(song.format_name()), "{} as {target}", demo.title);
            }
        }
    }
}

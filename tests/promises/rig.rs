//! Test songs, a scripted transport and ways to compare audio.

use std::convert::Infallible;
use std::path::Path;

use chipdeck::{Block, Controls, LoadOptions, Player, Render, RenderOptions, Song, StemsBy, Transport};

pub const RATE: u32 = 48_000;
/// The most that a declick may change.
pub const DECLICK: usize = 144;

const SONG_EXTENSIONS: [&str; 10] = ["psm", "mod", "s3m", "xm", "it", "m", "m2", "wyz", "mus", "son"];

fn songs_in(folder: &str, prefix: &str) -> Vec<(String, Song)> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| {
        name.starts_with(prefix) && SONG_EXTENSIONS.contains(&&*name.rsplit('.').next().unwrap().to_lowercase())
    });
    names.sort();
    let open =
        |name: &str| Song::open(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name), &LoadOptions::default());
    let songs: Vec<(String, Song)> = names.into_iter().map(|name| (name.clone(), open(&name).unwrap())).collect();
    // One demo stands for all the trackers.
    let trackers: &[&str] = if folder == "demos" { &[] } else { &["mod", "s3m", "xm"] };
    for &format in ["psm", "it", "pmd", "wyz", "notator"].iter().chain(trackers) {
        assert!(songs.iter().any(|(_, song)| song.format_name() == format), "no {format} song in {folder}/{prefix}*");
    }
    songs
}

/// `click` (a click on every beat), `held` (long notes) or `tone` (one A), in every format.
pub fn test_songs(kind: &str) -> Vec<(String, Song)> {
    songs_in("tests/songs", kind)
}

pub fn test_song(name: &str) -> Song {
    Song::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(name), &LoadOptions::default()).unwrap()
}

/// One of the songs that were written to reach a limit.
pub fn extreme_song(name: &str) -> (String, Song) {
    (name.into(), test_song(&format!("../faults/extreme/{name}")))
}

pub fn demos() -> Vec<(String, Song)> {
    songs_in("demos", "")
}

/// The held-note songs and the demos.
pub fn musical_songs() -> Vec<(String, Song)> {
    [test_songs("held"), demos()].concat()
}

/// The default controls, and those that take the other paths through the engine.
pub fn modes() -> [Controls; 2] {
    let remix = controls(|controls| {
        controls.stems_by = StemsBy::Instrument;
        (controls.transpose, controls.tune, controls.stems[1].shift) = (-3, -37, 5);
        controls.width = 0.5;
    });
    [Controls::default(), remix]
}

pub fn controls(change: impl FnOnce(&mut Controls)) -> Controls {
    let mut controls = Controls::default();
    change(&mut controls);
    controls
}

pub type Audio = Vec<[f32; 2]>;

/// The mix, and each stem up to the last that sounded.
#[derive(Default)]
pub struct Take {
    pub mix: Audio,
    pub stems: Vec<Audio>,
}

impl Take {
    pub fn record(&mut self, block: &Block) {
        let before = self.mix.len();
        let frames = |[left, right]: [&[f32]; 2]| left.iter().zip(right).map(|(&l, &r)| [l, r]).collect::<Audio>();
        self.mix.extend(frames(block.mix()));
        for (index, sides) in (0..32).filter_map(|index| Some((index, block.stem(index)?))) {
            self.stems.resize(self.stems.len().max(index + 1), Vec::new());
            self.stems[index].resize(before, [0.0; 2]);
            self.stems[index].extend(frames(sides));
        }
        self.stems.iter_mut().for_each(|stem| stem.resize(self.mix.len(), [0.0; 2]));
    }
}

pub fn plan(song: &Song, change: impl FnOnce(&mut RenderOptions)) -> Render {
    let mut options = RenderOptions::default();
    change(&mut options);
    Render::new(song, &options)
}

pub fn render(song: &Song, change: impl FnOnce(&mut RenderOptions)) -> Take {
    let mut take = Take::default();
    let Ok(()) = plan(song, change).run::<Infallible>(|block| {
        take.record(block);
        Ok(())
    });
    take
}

/// The first `seconds` on the grid of `bpm`.
pub fn bounce(song: &Song, bpm: f64, controls: Controls, seconds: f64) -> Take {
    render(song, |options| (options.bpm, options.controls, options.length) = (Some(bpm), controls, Some(seconds)))
}

/// A host that plays at a constant tempo from any frame.
pub struct Host {
    pub player: Player,
    pub controls: Controls,
    pub rate: u32,
    pub bpm: f64,
    pub frame: i64,
}

impl Host {
    pub fn new(song: &Song, rate: u32, bpm: f64, controls: Controls) -> Self {
        Self { player: Player::new(song, rate), controls, rate, bpm, frame: 0 }
    }

    pub fn transport(&self) -> Transport {
        let seconds = self.frame as f64 / f64::from(self.rate);
        Transport { playing: true, bpm: Some(self.bpm), beat: Some(seconds * self.bpm / 60.0), seconds: Some(seconds) }
    }

    /// Plays `frames`, going round the block sizes, and lets `distort` change what the player is told.
    pub fn play_with(&mut self, frames: usize, sizes: &[usize], mut distort: impl FnMut(&mut Transport)) -> Take {
        let mut take = Take::default();
        for &size in sizes.iter().cycle() {
            let size = size.min(frames - take.mix.len());
            let mut transport = self.transport();
            distort(&mut transport);
            self.player.play(&transport, &self.controls, size, |block| take.record(block));
            self.frame += size as i64;
            if take.mix.len() == frames {
                break;
            }
        }
        take
    }

    pub fn play(&mut self, frames: usize) -> Take {
        self.play_with(frames, &[256], |_| {})
    }

    /// Does what the plugin's worker does between blocks, until nothing is left.
    pub fn build_checkpoints(&mut self) {
        let mut checkpointer = self.player.checkpointer();
        let stopped = Transport { playing: false, ..self.transport() };
        self.player.play(&stopped, &self.controls, 0, |_| {});
        while checkpointer.work() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        self.player.play(&stopped, &self.controls, 0, |_| {});
    }
}

pub fn peak(audio: &[[f32; 2]]) -> f32 {
    audio.as_flattened().iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

pub fn rms(audio: &[[f32; 2]]) -> f64 {
    (audio.as_flattened().iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / (2 * audio.len()) as f64)
        .sqrt()
}

/// The largest step from one frame to the next.
pub fn steepest(audio: &[[f32; 2]]) -> f32 {
    peak(&audio.windows(2).map(|pair| [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]).collect::<Audio>())
}

#[track_caller]
pub fn assert_identical(got: &[[f32; 2]], wanted: &[[f32; 2]], what: &str) {
    assert_eq!(got.len(), wanted.len(), "{what}: lengths");
    if let Some(frame) = (0..got.len()).find(|&frame| got[frame].map(f32::to_bits) != wanted[frame].map(f32::to_bits)) {
        panic!("{what}: frame {frame} is {:?}, not {:?}", got[frame], wanted[frame]);
    }
}

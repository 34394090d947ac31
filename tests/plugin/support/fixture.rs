//! The songs under test, each with a saved state and with the library's rendering to compare against.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use chipdeck::{Controls, LoadOptions, Render, RenderOptions, Song, StemsBy, SyncMode};

use super::{BPM, RATE, Recording};

pub struct Fixture {
    /// From the repository's root.
    pub name: String,
    pub path: PathBuf,
    pub song: Song,
    /// As `chipdeck preset` makes it, with `Routing` on `both`.
    pub state: Vec<u8>,
}

/// A way of playing in which the promises must hold, as the plugin's parameters and as the library's controls.
pub struct Mode {
    pub parameters: &'static [(&'static str, &'static str)],
    pub controls: fn(&mut Controls),
}

pub const MODES: [Mode; 3] = [
    Mode::DEFAULT,
    Mode { parameters: &[("Sync", "original")], controls: |controls| controls.sync = SyncMode::Original },
    Mode {
        parameters: &[("Stems by", "instrument"), ("Transpose", "-3"), ("Tune", "-37"), ("Stem 2 Shift", "5")],
        controls: |controls| {
            controls.stems_by = StemsBy::Instrument;
            (controls.transpose, controls.tune, controls.stems[1].shift) = (-3, -37, 5);
        },
    },
];

impl Mode {
    pub const DEFAULT: Self = Self { parameters: &[], controls: |_| {} };
}

/// The songs whose path begins with `tests/songs/KIND`, or for `"demo"` the demos.
pub fn songs(kind: &str) -> Vec<&'static Fixture> {
    static ALL: LazyLock<Vec<Fixture>> =
        LazyLock::new(|| ["tests/songs", "demos"].into_iter().flat_map(find).collect());
    let prefix = if kind == "demo" { "demos/".into() } else { format!("tests/songs/{kind}") };
    let songs: Vec<_> = ALL.iter().filter(|fixture| fixture.name.starts_with(&prefix)).collect();
    assert!(!songs.is_empty(), "no song begins with {prefix}");
    songs
}

pub fn pmd_demo() -> &'static Fixture {
    static DEMO: LazyLock<Fixture> = LazyLock::new(|| Fixture::named("demos", "midnight-harbour.m"));
    &DEMO
}

/// Companions do not load as songs, and so are left out.
fn find(folder: &str) -> Vec<Fixture> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().filter_map(|path| Fixture::load(folder, path)).collect()
}

/// The file that the command line makes of a song.
pub fn chipdeck(arguments: &[&str], song: &Path, output: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join(output);
    let run = Command::new(env!("CARGO_BIN_EXE_chipdeck")).args(arguments).arg(song).arg("-o").arg(&output).output();
    std::fs::read(output).unwrap_or_else(|_| panic!("{arguments:?} failed on {}: {run:?}", song.display()))
}

impl Fixture {
    /// One of the songs that were written to reach a limit.
    pub fn extreme(name: &str) -> Self {
        Self::named("tests/faults/extreme", name)
    }

    /// Any file that is a song.
    pub fn of(path: &Path) -> Option<Self> {
        Self::load_with(path.file_name()?.display().to_string(), path.into(), &[])
    }

    /// The same song with these settings.
    pub fn with(&self, settings: &[(&str, &str)]) -> Self {
        Self::load_with(self.name.clone(), self.path.clone(), settings).unwrap()
    }

    /// The same song cut into clips.
    pub fn arranged(&self, text: &str) -> Self {
        let preset = chipdeck(&["preset", "--routing", "both", "--arrange", text], &self.path, "out.vstpreset");
        let state = scripted_host::state_in_preset(&preset).unwrap().to_vec();
        let song = self.song.arranged(text, &Controls::default()).unwrap();
        Self { name: self.name.clone(), path: self.path.clone(), song, state }
    }

    fn named(folder: &str, name: &str) -> Self {
        Self::load(folder, Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)).unwrap()
    }

    fn load(folder: &str, path: PathBuf) -> Option<Self> {
        Self::load_with(format!("{folder}/{}", path.file_name()?.display()), path, &[])
    }

    fn load_with(name: String, path: PathBuf, settings: &[(&str, &str)]) -> Option<Self> {
        let options = settings.iter().fold(LoadOptions::default(), |options, (key, value)| options.set(key, value));
        let song = Song::open(&path, &options).ok()?;
        let flags: Vec<String> = settings.iter().map(|(key, value)| format!("--set={key}={value}")).collect();
        let arguments: Vec<&str> =
            ["preset", "--routing", "both"].into_iter().chain(flags.iter().map(String::as_str)).collect();
        let state = scripted_host::state_in_preset(&chipdeck(&arguments, &path, "out.vstpreset")).unwrap().to_vec();
        Some(Self { name, path, song, state })
    }

    /// The library's first `frames` at the tests' usual rate and tempo.
    pub fn expected(&self, mode: &Mode, frames: usize) -> Recording {
        self.render(frames, |options| {
            (mode.controls)(&mut options.controls);
            options.bpm = options.bpm.filter(|_| options.controls.sync == SyncMode::Grid);
        })
    }

    pub fn render(&self, frames: usize, adjust: impl FnOnce(&mut RenderOptions)) -> Recording {
        let mut options = RenderOptions::default();
        (options.rate, options.bpm) = (RATE, Some(BPM));
        adjust(&mut options);
        options.length = Some(frames as f64 / f64::from(options.rate));
        let mut recording = Recording::default();
        let outcome = Render::new(&self.song, &options).run(|block| {
            recording.append(std::iter::once(Some(block.mix())).chain((0..32).map(|stem| block.stem(stem))));
            Ok::<(), ()>(())
        });
        outcome.unwrap();
        assert_eq!(recording.frames, frames, "{}", self.name);
        recording
    }
}

//! A loaded song: its format, its files and its timelines.

mod sources;
mod timeline;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use sources::{LoadOptions, Sources};
pub use timeline::{TempoRun, Timeline};

use crate::formats;
use crate::input::{Companions, Fault, File, Input, LoadError, Settings, Warning};
use crate::playback::{Format, Metadata, StemMap};
use crate::sound::simd;

/// A song that is ready to play. It is immutable, and clones share it.
#[derive(Clone)]
pub struct Song(Arc<Loaded>);

struct Loaded {
    format: Box<dyn Format>,
    sources: Sources,
    warnings: Vec<Warning>,
    timelines: Vec<Timeline>,
}

impl Song {
    /// Loads a file of any format that Chipdeck plays, with the companions that lie beside it.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, LoadError> {
        let path = path.as_ref();
        let named = |fault| LoadError { file: path.display().to_string(), fault };
        let sources = options.sources(File::read(path).map_err(named)?)?;
        let beside = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self::load(sources, options.folders(beside)).map_err(|error| named(error.fault))
    }

    /// Loads a song from memory. `name` is its file name, used in messages and to match companions.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Self, LoadError> {
        Self::load(options.sources(File::new(name, bytes))?, Vec::new())
    }

    /// Loads from `sources`, looking in `folders` (the song's own first) for companions that they lack.
    pub(crate) fn load(sources: Sources, folders: Vec<PathBuf>) -> Result<Self, LoadError> {
        let file = sources.song.name.clone();
        simd::level();
        Loaded::new(sources, folders).map(|loaded| Self(Arc::new(loaded))).map_err(|fault| LoadError { file, fault })
    }

    /// What is missing, lost or approximate in this song.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn format(&self) -> &dyn Format {
        self.0.format.as_ref()
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        self.0.format.metadata()
    }

    /// Everything needed to load this song again with no file present.
    pub(crate) fn sources(&self) -> &Sources {
        &self.0.sources
    }

    /// One per subsong.
    pub(crate) fn timelines(&self) -> &[Timeline] {
        &self.0.timelines
    }
}

impl Loaded {
    fn new(sources: Sources, folders: Vec<PathBuf>) -> Result<Self, Fault> {
        let Sources { song, supplied, found, settings } = sources;
        File::check_size(song.bytes.len() as u64)?;
        let mut input = Input {
            song,
            companions: Companions::new(supplied, found, folders),
            settings: Settings::new(settings.clone()),
            warnings: Vec::new(),
        };
        let format =
            formats::load(&mut input)?.ok_or_else(|| Fault::Foreign("not a song that Chipdeck plays".into()))?;
        let timelines = Timeline::scan_all(format.as_ref())?;
        let (supplied, found) = input.companions.into_files();
        let sources = Sources { song: input.song, supplied, found, settings };
        Ok(Self { format, sources, warnings: input.warnings, timelines })
    }
}

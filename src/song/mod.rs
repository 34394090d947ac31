//! A loaded song: its format, its files and its timelines.

mod arrangement;
mod clean;
mod colours;
mod folders;
mod foreign;
mod info;
mod interpret;
mod kind;
mod labels;
mod lineup;
mod packed;
mod search;
mod sequence;
pub mod sounds;
mod soundtrack;
mod sources;
mod stems;
#[cfg(test)]
mod tests;
mod timeline;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use arrangement::{ArrangementError, Arrangements, Clip, Effect, MAX_COUNT, MAX_SEMITONES, Only, Span, Terms};
pub use colours::stem_colour;
pub use folders::search_folders;
pub use foreign::has_song_extension;
pub use info::SubsongInfo;
#[cfg(test)]
pub use interpret::landmarks;
#[cfg(feature = "internals")]
pub use interpret::pieces;
pub use kind::Kind;
pub use labels::LONGEST_NAME;
pub use search::{Candidate, Finding, Search};
pub use sequence::{Sequence, Slices};
pub use soundtrack::Soundtrack;
pub use sources::{LoadOptions, Sources};
pub use stems::{StemLayout, StemsBy};
pub use timeline::{TempoRun, Timeline};

use self::arrangement::Arranged;
use self::sounds::{Misfit, Sounds};
use crate::formats;
use crate::input::{
    Companions, Entry, Fault, File, Folder, Folders, Input, LoadError, Settings, Warning, contain_panic,
};
use crate::music::{Align, Analysis, corrections};
use crate::playback::{Format, Metadata};
use crate::sound::simd;

/// A song that is ready to play. It is immutable, and clones share it.
#[derive(Clone)]
pub struct Song(Arc<Loaded>, Arc<Arranged>);

#[derive(Clone)]
struct Loaded {
    /// With the user's swaps and edits.
    format: Arc<dyn Format>,
    sounds: Sounds,
    /// The format's metadata with its text made safe, and its instruments as the analysis has them.
    metadata: Metadata,
    sources: Sources,
    /// With the user's corrections.
    analysis: Analysis,
    instrument_labels: Vec<String>,
    warnings: Vec<Warning>,
    timelines: Vec<Timeline>,
    by_channel: StemLayout,
    by_instrument: StemLayout,
    lineup: lineup::Lineup,
    midi_seats: OnceLock<Vec<Option<u8>>>,
}

impl Song {
    /// Loads a file of any format that Chipdeck plays, with the companions that lie beside it.
    ///
    /// The path may lead through archives and disk images, as in `GAME.ZIP/DISK.HDI/OP.M`. For many songs from the
    /// same place, [`Soundtrack`] is quicker.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, LoadError> {
        Self::open_in(&Folders::default(), path.as_ref(), options)
    }

    /// Like `open`, with folders that earlier loads have listed.
    pub(crate) fn open_in(folders: &Folders, path: &Path, options: &LoadOptions) -> Result<Self, LoadError> {
        let entry = folders.entry(path).map_err(|fault| LoadError::at(path, fault))?;
        Self::open_entry(folders, &entry, options).map_err(|error| match error.fault {
            Fault::Foreign(_) | Fault::Unrecognised(_) | Fault::OverLimit(_) if error.is_about(entry.path()) => {
                search::explain_container(folders, &entry).unwrap_or(error)
            }
            _ => error,
        })
    }

    pub(crate) fn open_entry(folders: &Folders, entry: &Entry, options: &LoadOptions) -> Result<Self, LoadError> {
        let named = |fault| LoadError::at(entry.path(), fault);
        let song = entry.read().map_err(|fault| named(foreign::explain_unread(entry, fault)))?;
        let sources = options.sources(song, folders)?;
        Self::load_chosen(sources, folders::around(entry, folders)).map_err(|error| named(error.fault))
    }

    /// Loads a song from memory. `name` is its file name, used in messages and to match companions.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Self, LoadError> {
        Self::load_chosen(options.sources(File::new(name, bytes), &Folders::default())?, Vec::new())
    }

    /// Loads from `sources`, looking in `folders` (the song's own first) for companions that they lack.
    pub(crate) fn load(sources: Sources, folders: Vec<Folder>) -> Result<Self, LoadError> {
        Self::of(Loaded::guarded(sources, folders)?)
    }

    /// Like `load`, for settings that were chosen for this very song, so that one it does not have is a mistake.
    fn load_chosen(sources: Sources, folders: Vec<Folder>) -> Result<Self, LoadError> {
        let mut loaded = Loaded::guarded(sources, folders)?;
        loaded.warnings.extend(loaded.sources.unused_settings(&loaded.setting_keys()));
        Self::of(loaded)
    }

    fn of(loaded: Loaded) -> Result<Self, LoadError> {
        let arranged = Arranged::new(loaded.sources.clone(), &loaded.timelines);
        let arranged = arranged.map_err(|error| error.of_file(&loaded.sources.song.name))?;
        Ok(Self(Arc::new(loaded), Arc::new(arranged)))
    }

    /// This song again, from its sources as the user has changed them. A change of nothing but sounds is quick.
    pub(crate) fn reload(&self, mut sources: Sources, folders: Vec<Folder>) -> Result<Self, LoadError> {
        let mut before = self.sources().clone();
        let [changes, changes_before] = [&mut sources, &mut before].map(Sources::take_sound_changes);
        if sources == before && changes != changes_before && folders.is_empty() {
            return self.with_sounds(changes, Misfit::Refused);
        }
        let song = self.load_again(sources, folders)?;
        let places = interpret::places(self.metadata(), song.metadata());
        song.with_sounds(changes.moved(&places, song.metadata().instruments.len()), Misfit::Dropped)
    }

    /// If the sources give the song other instruments or channels, its music is guessed afresh.
    fn load_again(&self, sources: Sources, folders: Vec<Folder>) -> Result<Self, LoadError> {
        let names = |metadata: &Metadata| -> Vec<String> {
            let instruments = metadata.instruments.iter().map(|instrument| instrument.name.clone());
            instruments.chain(metadata.channels.iter().map(|channel| channel.name.clone())).collect()
        };
        let song = Self::load(sources, folders)?;
        if names(song.metadata()) == names(self.metadata()) {
            return Ok(song);
        }
        let mut sources = Sources { analysis: None, ..song.sources().clone() };
        interpret::follow_instruments(&mut sources.settings, &interpret::places(self.metadata(), song.metadata()));
        Self::load(sources, Vec::new())
    }

    /// What is missing, lost or approximate in this song.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn format(&self) -> &dyn Format {
        self.0.format.as_ref()
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.0.metadata
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.0.analysis
    }

    /// The names to show: an instrument's own, or a better one.
    pub(crate) fn instrument_labels(&self) -> &[String] {
        &self.0.instrument_labels
    }

    /// Every key that has a meaning for this song.
    pub(crate) fn setting_keys(&self) -> BTreeSet<String> {
        self.0.setting_keys()
    }

    /// Everything needed to load this song again with no file present.
    pub(crate) fn sources(&self) -> &Sources {
        &self.1.sources
    }

    pub(crate) fn stems(&self, by: StemsBy) -> &StemLayout {
        match by {
            StemsBy::Channel => &self.0.by_channel,
            StemsBy::Instrument => &self.0.by_instrument,
        }
    }

    /// The plugin's MIDI channel for each of the song's. It takes a pass of every subsong to `find`, so it is kept.
    pub(crate) fn midi_seats(&self, find: impl FnOnce() -> Vec<Option<u8>>) -> &[Option<u8>] {
        self.0.midi_seats.get_or_init(find)
    }

    /// One per subsong.
    pub(crate) fn timelines(&self) -> &[Timeline] {
        &self.0.timelines
    }
}

impl Loaded {
    fn guarded(sources: Sources, folders: Vec<Folder>) -> Result<Self, LoadError> {
        let file = sources.song.name.clone();
        simd::level();
        let loaded = contain_panic(|| Self::new(sources, folders)).unwrap_or_else(|panic| Err(Fault::Internal(panic)));
        loaded.map_err(|fault| LoadError { file, fault })
    }

    fn new(sources: Sources, folders: Vec<Folder>) -> Result<Self, Fault> {
        let Sources { song, supplied, found, instrument_files, settings, guesses, analysis, arrangements } = sources;
        File::check_size(song.bytes.len() as u64)?;
        let mut input = Input {
            song,
            companions: Companions::new(supplied, found, folders),
            settings: Settings::new(settings.clone()).with_guesses(guesses),
            warnings: Vec::new(),
        };
        let format = formats::load(&mut input)
            .map_err(|fault| foreign::explain_refused(&input.song, fault))?
            .ok_or_else(|| foreign::explain_unclaimed(&input.song))?;
        let mut metadata = clean::metadata(format.metadata());
        input.warnings.extend(input.companions.warnings());
        let mut timelines = Timeline::scan_all(format.as_ref())?;
        let align = Align::choose(&mut input.settings)?;
        metadata.settings.extend(input.settings.declared().pop());
        let (supplied, found) = input.companions.into_files();
        let mut sources = Sources {
            song: input.song,
            supplied,
            found,
            instrument_files,
            settings,
            guesses: input.settings.guesses,
            analysis,
            arrangements,
        };
        let analysis = interpret::interpret(&mut sources, align, &mut metadata, &mut timelines)?;
        let instrument_labels = labels::of_instruments(&metadata, &analysis, &sources.settings)?;
        let by_channel = StemLayout::by_channel(&metadata);
        let by_instrument = StemLayout::by_instrument(&metadata, &timelines);
        let cast = lineup::Cast {
            metadata: &metadata,
            analysis: &analysis,
            timelines: &timelines,
            instrument_labels: &instrument_labels,
            settings: &sources.settings,
        };
        let lineup = lineup::Lineup::new(&cast, &by_channel, &by_instrument)?;
        let format: Arc<dyn Format> = format.into();
        let mut loaded = Self {
            sounds: Sounds::new(format.clone()),
            format,
            metadata,
            sources,
            analysis,
            instrument_labels,
            warnings: input.warnings,
            timelines,
            by_channel,
            by_instrument,
            lineup,
            midi_seats: OnceLock::new(),
        };
        loaded.revoice(Misfit::Refused)?;
        Ok(loaded)
    }

    fn setting_keys(&self) -> BTreeSet<String> {
        self.metadata
            .settings
            .iter()
            .map(|setting| setting.key.clone())
            .chain(corrections::keys(&self.analysis))
            .chain(sounds::keys(self.metadata.instruments.len()))
            .collect()
    }
}

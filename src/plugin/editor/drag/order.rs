//! The files that a drag carries: what goes into them, what they are called, and how they are written.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::engine::{Controls, RenderOptions, SyncMode};
use crate::export::names::safe_name;
use crate::export::{self, AudioOptions, Destination, ExportError, Exported, MidiOptions};
use crate::input::Warning;
use crate::playback::InstrumentId;
use crate::plugin::editor::export::{file_name, free_path, render_options};
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::wording;
use crate::plugin::outputs::Outputs;
use crate::song::{Clip, Song};

/// What can be dragged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Mix,
    /// A file for each stem that sounds, or for each group while the outputs are groups.
    Stems,
    Stem(usize),
    /// A stem's MIDI.
    Notes(usize),
    Instrument(InstrumentId),
}

/// Equal orders give equal files, so a second drag takes the file of the first.
#[derive(Clone, PartialEq)]
pub struct Order {
    /// Stands for the song.
    revision: u64,
    /// The selected bars and their subsong, which take the place of the song or its arrangement.
    excerpt: Option<(usize, Clip)>,
    content: Content,
    folder: PathBuf,
    /// Without the extension.
    pub name: String,
}

#[derive(Clone, PartialEq)]
enum Content {
    Audio(Box<AudioOptions>),
    Midi(MidiOptions),
    Instrument(InstrumentId),
}

/// An order's files.
#[derive(Clone)]
pub struct Delivery {
    /// The only one, or their folder.
    pub path: PathBuf,
    /// At least one, and all in one folder.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Warning>,
    modified: Option<Vec<SystemTime>>,
}

impl Order {
    /// As the song is heard now. `folder` is the user's, and each song gets its own in there.
    pub fn new(item: Item, selection: Option<Range<u64>>, scene: &Scene, score: &Score, folder: &Path) -> Self {
        let (song, heard) = (&score.song, scene.shared.params.controls());
        let bpm = scene.shared.from_audio.host().bpm.filter(|_| heard.sync == SyncMode::Grid);
        let is_timed = !matches!(item, Item::Instrument(_));
        let excerpt = selection.filter(|_| is_timed).map(|ticks| (score.edition.subsong, Clip::of(ticks)));
        let mut render = render_options(scene, score, bpm);
        if excerpt.is_some() {
            (render.controls.loops, render.controls.fade_seconds) = (Some(1), 0.0);
        }
        let groups = scene.shared.params.outputs.value() == Outputs::Groups;
        let one_file = AudioOptions { render, ..AudioOptions::default() };
        let audio = |options| Content::Audio(Box::new(options));
        let title = |stem: usize| song.lineup(score.edition.stems_by)[stem].title.as_str();
        let (content, what) = match item {
            Item::Mix => (audio(one_file), "mix"),
            Item::Stems => (audio(AudioOptions { stems: true, groups, titled: true, ..one_file }), "stems"),
            Item::Stem(stem) => (audio(AudioOptions { render: alone(render, stem), ..one_file }), title(stem)),
            Item::Notes(stem) => (Content::Midi(notes(&render.controls, stem, bpm)), title(stem)),
            Item::Instrument(instrument) => (Content::Instrument(instrument), score.instrument_name(instrument)),
        };
        let bars = excerpt.map_or(String::new(), |(_, clip)| format!(" {}", heard.terms(song).source_text(&clip)));
        let tempo = bpm.filter(|_| is_timed).map_or(String::new(), |bpm| format!(", {} BPM", wording::bpm(bpm)));
        let file = file_name(song, score.edition.subsong);
        // DAWs name a track after its file, and cut a long name short.
        let name = safe_name(&format!("{what}, {file}{bars}{tempo}"));
        Self { revision: score.edition.revision, excerpt, content, folder: folder.join(format!("{file} clips")), name }
    }

    /// Never replaces a file, since a DAW's project may refer to it. `progress` is as for an export.
    pub fn write(&self, song: &Song, progress: &mut dyn FnMut(f64) -> bool) -> Result<Delivery, ExportError> {
        let excerpt = self.excerpt.map(|(subsong, clip)| song.with_clips(subsong, &[clip])).transpose();
        let excerpt = excerpt.map_err(|error| ExportError::Refused(error.to_string()))?;
        let song = excerpt.as_ref().unwrap_or(song);
        let is_folder = matches!(&self.content, Content::Audio(options) if options.stems);
        let extension = if matches!(self.content, Content::Midi(_)) { ".mid" } else { ".wav" };
        let path = free_path(&self.folder, &self.name, if is_folder { "" } else { extension });
        let destination = Destination::new(&path);
        let exported = match &self.content {
            Content::Audio(options) => export::audio(song, options, &destination, progress),
            Content::Midi(options) => export::midi(song, options, &destination),
            Content::Instrument(instrument) => export::instrument_wav(song, *instrument, &destination),
        };
        // Only succeeds if the folder is empty.
        let Exported { mut files, warnings, .. } = exported.inspect_err(|_| drop(std::fs::remove_dir(&path)))?;
        // Beside its stems, the mix would double them.
        files.retain(|file| !(is_folder && file.ends_with("mix.wav")));
        if files.is_empty() {
            return Err(ExportError::Refused("every stem is silent".into()));
        }
        Ok(Delivery { path, modified: modified(&files), files, warnings })
    }
}

impl Delivery {
    /// Whether the files are still there, and nobody has edited them.
    pub fn is_intact(&self) -> bool {
        self.modified.is_some() && modified(&self.files) == self.modified
    }
}

fn modified(files: &[PathBuf]) -> Option<Vec<SystemTime>> {
    files.iter().map(|file| file.metadata().and_then(|file| file.modified()).ok()).collect()
}

/// Muted or not: a stem is often muted so that its file can take its place.
fn alone(mut render: RenderOptions, stem: usize) -> RenderOptions {
    for (index, each) in render.controls.stems.iter_mut().enumerate() {
        (each.solo, each.mute) = (index == stem, false);
    }
    render
}

/// Plain ones, since they are dragged out to be edited or given to another instrument.
fn notes(controls: &Controls, stem: usize, bpm: Option<f64>) -> MidiOptions {
    let (subsong, loops, ticks_per_beat) = (controls.subsong, controls.loops.unwrap_or(1), controls.ticks_per_beat);
    let options =
        MidiOptions { subsong, loops, ticks_per_beat, notes: true, stem: Some(stem), ..MidiOptions::default() };
    options.pitched_like(controls).at_bpm(bpm)
}

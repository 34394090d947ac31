//! A song as a DAW's project: its stems, their notes, and the song's tempo, bars and sections.
//!
//! The MIDI export gives a [`Sheet`], `placement` lays the audio on its beats, and `tracks` sorts both into groups.
//! The two writers see only the [`Project`] that results.

mod archive;
mod dawproject;
mod placement;
mod reaper;
mod sheet;
mod tempo_map;
mod tracks;

use std::ops::RangeInclusive;

use self::placement::{Clip, Placement};
use self::sheet::Sheet;
use self::tracks::Group;
use super::audio::{Part, Recording};
use super::{AudioOptions, Destination, ExportError, Exported};
use crate::input::{Warning, plain_text};
use crate::song::Song;

/// A kind of project file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProjectFormat {
    /// For Bitwig Studio, Studio One and Cubase: one file, with the audio inside.
    #[default]
    DawProject,
    /// For REAPER: `NAME.rpp`, with the audio in the folder `NAME audio` beside it.
    Reaper,
}

impl ProjectFormat {
    /// `dawproject` or `rpp`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::DawProject => "dawproject",
            Self::Reaper => "rpp",
        }
    }

    /// The tempos that all of its DAWs play. Cubase has the lowest limit, and Bitwig the highest floor.
    fn tempos(self) -> RangeInclusive<f64> {
        match self {
            Self::DawProject => 20.0..=360.0,
            Self::Reaper => 1.0..=960.0,
        }
    }
}

/// What project to make of a song. Start from the default and change its fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProjectOptions {
    /// The audio, and with it the tempo, length and pitch of the notes. `stems` is taken for granted.
    pub audio: AudioOptions,
    /// The kind of file.
    pub format: ProjectFormat,
    /// Writes plain notes, as [`MidiOptions::notes`](super::MidiOptions::notes) does.
    pub notes: bool,
}

/// Writes a project with a track for each stem that sounds, and a muted one beside it for its notes. The project's own
/// file comes last in the result. `progress` is told how much is done, from 0 to 1, and returns whether to go on.
pub fn project(
    song: &Song,
    options: &ProjectOptions,
    destination: &Destination,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    destination.check_free()?;
    let audio = placement::without_needless_rests(song, &options.audio);
    let recording = Recording::plan(song, &audio, destination.album())?;
    let placement = Placement::new(song, &audio.render, recording.seconds());
    let mut sheet = Sheet::compose(song, options, placement.passes())?;
    let clips = placement.clips(&sheet);
    sheet.keep(placement.heard(&sheet, &clips));

    let parts = Part::stems(song, &audio);
    let project = Project { song, audio: &audio, destination, recording: &recording, parts: &parts, sheet, clips };
    let mut exported = match options.format {
        ProjectFormat::DawProject => dawproject::write(&project, progress),
        ProjectFormat::Reaper => reaper::write(&project, progress),
    }?;
    exported.warnings.extend(project.tempo_warning(options.format));
    Ok(exported)
}

/// All that is known before the audio is rendered.
struct Project<'a> {
    song: &'a Song,
    audio: &'a AudioOptions,
    destination: &'a Destination,
    recording: &'a Recording<'a>,
    parts: &'a [Part],
    sheet: Sheet,
    /// The same on every audio track.
    clips: Vec<Clip>,
}

impl Project<'_> {
    fn title(&self) -> String {
        match self.song.title().trim() {
            "" => plain_text(&self.song.sources().song.name),
            title => title.to_owned(),
        }
    }

    /// `sounding` are the parts that have got a file.
    fn groups<'p>(&'p self, sounding: &[&'p Part]) -> Vec<Group<'p>> {
        tracks::groups(self.song, self.audio, sounding, &self.sheet.lines)
    }

    fn tempo_warning(&self, format: ProjectFormat) -> Option<Warning> {
        let tempos = format.tempos();
        let bpm = self.sheet.tempo_map.tempos().iter().map(|tempo| tempo.bpm).find(|bpm| !tempos.contains(bpm))?;
        let (slowest, fastest) = tempos.into_inner();
        let problem = format!("the song reaches {bpm:.0} BPM, and a DAW may only follow from {slowest} to {fastest}");
        Some(Warning::new(format!("{problem}; choose one tempo for the project, or another ticks-per-beat")))
    }
}

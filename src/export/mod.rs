//! Writes a song out as audio, MIDI, a DAW's project, instruments or a preset. Files appear whole or not at all.
//!
//! ```no_run
//! use chipdeck::export::{self, AudioOptions, Destination};
//! use chipdeck::{LoadOptions, Song};
//!
//! let song = Song::open("TITLE.M", &LoadOptions::default())?;
//! let mut options = AudioOptions::default();
//! options.stems = true;
//! options.render.bpm = Some(140.0);
//! let exported = export::audio(&song, &options, &Destination::new("Title"), &mut |_| true)?;
//! println!("{} files", exported.files.len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audio;
mod destination;
mod error;
mod instruments;
pub(crate) mod long_path;
pub(crate) mod midi;
pub(crate) mod names;
#[cfg(feature = "cli")]
pub(crate) mod preset;
mod project;
pub(crate) mod unfinished;

use std::path::PathBuf;

pub(crate) use audio::Loudness;
pub use audio::{AudioOptions, Encoding, audio};
use destination::AlbumTrack;
pub use destination::Destination;
pub use error::ExportError;
pub(crate) use instruments::instrument_wav;
pub use instruments::instruments;
pub use midi::{MidiOptions, midi};
pub use project::{ProjectFormat, ProjectOptions, project};

use crate::input::Warning;

/// What an export has written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The finished files.
    pub files: Vec<PathBuf>,
    /// What the user should know about them, such as clipping.
    pub warnings: Vec<Warning>,
    /// How long its audio lasts, if it is a render.
    pub seconds: Option<f64>,
}

//! Writes a song out as audio, MIDI, instruments or a preset. Files appear whole or not at all.

mod destination;
mod error;
pub mod names;
pub mod preset;

use std::path::PathBuf;

pub use destination::Destination;
pub use error::ExportError;

use crate::input::Warning;

/// What an export has written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The finished files.
    pub files: Vec<PathBuf>,
    /// What the user should know about them, such as clipping.
    pub warnings: Vec<Warning>,
}

/// Is told how much of an export is done, from 0 to 1, and returns whether to go on.
pub type Progress<'a> = &'a mut dyn FnMut(f64) -> bool;

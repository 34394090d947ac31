//! What a loader works with: the song's bytes, its companion files and their folders,
//! the user's settings, errors and warnings.

mod companions;
pub mod container;
mod error;
pub mod fields;
mod file;
mod folder;
mod guesses;
pub mod hidden;
pub mod names;
mod settings;
pub mod sound_file;
mod text;
mod warning;

pub use companions::Companions;
pub use error::{Fault, LoadError, contain_panic};
pub use file::{File, MAX_FILE_BYTES};
pub use folder::{Entry, Folder, Folders};
pub use guesses::{Guesses, Rules};
pub use settings::{SettingValues, Settings, number_within, switch};
pub use text::plain_text;
pub use warning::Warning;

/// Everything that a loader is given, and where it leaves its warnings.
pub struct Input {
    pub song: File,
    pub companions: Companions,
    pub settings: Settings,
    pub warnings: Vec<Warning>,
}

//! Why an export failed.

use std::io;
use std::path::{Path, PathBuf};

use crate::input::plain_text;

/// Why an export failed. No half-written file is left behind.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// This file is in the way, and overwriting was not allowed.
    #[error("{} already exists", shown(.0))]
    Exists(PathBuf),
    /// This file could not be written.
    #[error("cannot write {}: {}", shown(.0), .1)]
    Write(PathBuf, io::Error),
    /// What was asked for cannot be made. The text says why, and what to do.
    #[error("{0}")]
    Refused(String),
    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,
}

fn shown(path: &Path) -> String {
    plain_text(&path.to_string_lossy())
}

//! What an entry of a folder is, told cheaply from its first bytes.

use super::foreign::{self, has_song_extension};
use crate::formats::{self, PROBED_BYTES};
use crate::input::container::{Layout, START_BYTES};
use crate::input::{Entry, Fault, File, contain_panic};

pub enum Kind {
    Folder,
    Container(Layout),
    /// Worth loading. The loader has the last word.
    Song,
    /// With the reason why it does not play, if the user may have hoped for music from it.
    Other(Option<Fault>),
}

impl Kind {
    pub fn of(entry: &Entry) -> Result<Self, Fault> {
        if entry.is_folder() {
            return Ok(Self::Folder);
        }
        let start = entry.start(START_BYTES)?;
        contain_panic(|| Self::of_file(entry, &start)).map_err(Fault::Internal)
    }

    fn of_file(entry: &Entry, start: &[u8]) -> Self {
        let size = if start.len() < START_BYTES { start.len() as u64 } else { entry.size() };
        let by_structure = || Layout::by_structure(start, size, |limit| entry.start(limit).ok());
        if let Some(layout) = Layout::by_signature(start) {
            Self::Container(layout)
        } else if formats::probe(start) {
            Self::Song
        } else if let Some(layout) = by_structure() {
            Self::Container(layout)
        } else if size > PROBED_BYTES as u64 && has_song_extension(entry.path()) {
            // The probes have not seen all of it.
            Self::Song
        } else {
            let oversized = || File::check_size(size).err().filter(|_| entry.on_disk().is_none());
            Self::Other(foreign::explain_skipped(entry.name(), start).or_else(oversized))
        }
    }
}

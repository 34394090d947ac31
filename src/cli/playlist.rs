//! An extended M3U playlist in UTF-8, whose paths are relative so that its folder can move.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::runner::{Job, report};
use super::{Failure, Outcome};
use crate::export::names::safe_name;
use crate::export::{Destination, Exported};
use crate::input::plain_text;

pub struct Playlist {
    folder: PathBuf,
    destination: Destination,
    /// The lines of each song, by its place in the batch.
    entries: BTreeMap<usize, String>,
}

impl Playlist {
    /// Fails if its name is taken, before any song is rendered.
    pub fn new(folder: &Destination, album: Option<&str>) -> Result<Self, Failure> {
        let destination = folder.child(&format!("{}.m3u8", safe_name(album.unwrap_or("playlist"))));
        report("--playlist".as_ref(), destination.check_free().map(|()| Exported::default()))?;
        Ok(Self { folder: folder.path().to_owned(), destination, entries: BTreeMap::new() })
    }

    /// Lists the first file, which is the mix.
    pub fn add(&mut self, job: &Job, exported: &Exported) {
        let Some(file) = exported.files.first().and_then(|file| file.strip_prefix(&self.folder).ok()) else { return };
        let path = file.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join("/");
        // Such a line would be a comment.
        let path = if path.starts_with('#') { format!("./{path}") } else { path };
        let title = match job.song.title().trim() {
            "" => plain_text(&job.path.file_stem().unwrap_or_default().to_string_lossy()),
            title => title.to_owned(),
        };
        let credit = match job.song.composer().trim() {
            "" => title,
            composer => format!("{composer} - {title}"),
        };
        self.entries.insert(job.place, format!("#EXTINF:{:.0},{credit}\n{path}\n", exported.seconds.unwrap_or(-1.0)));
    }

    pub fn write(self) -> Outcome {
        if self.entries.is_empty() {
            return Ok(());
        }
        let text = format!("#EXTM3U\n{}", self.entries.into_values().collect::<String>());
        report("--playlist".as_ref(), self.destination.write(text.as_bytes()))
    }
}

//! A file or a subfolder, wherever it lies.

use std::path::{Path, PathBuf};

use super::listing::Target;
use super::{Folder, Place};
use crate::input::container::{Container, Data, Layout, Tally};
use crate::input::{Fault, File, MAX_FILE_BYTES, hidden};

/// It keeps the containers around it open.
#[derive(Clone)]
pub struct Entry {
    path: PathBuf,
    name: String,
    folder: Folder,
    pub(super) target: Target,
}

impl Entry {
    pub(super) fn new(path: PathBuf, name: String, folder: Folder, target: Target) -> Self {
        Self { path, name, folder, target }
    }

    /// In Unicode, whatever the names are on disk. Opening it gives this entry again.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The folder that it lies in.
    pub fn folder(&self) -> &Folder {
        &self.folder
    }

    /// What the system calls it; none for what lies in a container.
    pub fn on_disk(&self) -> Option<&Path> {
        if let Target::Disk(path) = &self.target { Some(path) } else { None }
    }

    /// The file on disk that it is, or that holds it.
    pub fn outermost(&self) -> &Path {
        match &self.folder.place {
            Place::Disk(_) => self.on_disk().unwrap_or(&self.path),
            Place::Inside(tree, _) => &tree.outermost,
        }
    }

    /// Whether it is a plain folder. A container is a file.
    pub fn is_folder(&self) -> bool {
        matches!(self.target, Target::Subfolder(_)) || self.on_disk().is_some_and(Path::is_dir)
    }

    pub fn is_hidden(&self) -> bool {
        self.on_disk().map_or(self.name.starts_with('.'), hidden::is_hidden)
    }

    /// For a member, what its container claims.
    pub fn size(&self) -> u64 {
        match self.member() {
            Some((container, index)) => container.members()[index].size,
            None => self.on_disk().and_then(|path| path.metadata().ok()).map_or(0, |metadata| metadata.len()),
        }
    }

    /// The whole of a song or a companion.
    pub fn read(&self) -> Result<File, Fault> {
        File::check_size(self.size())?;
        let bytes = self.start(MAX_FILE_BYTES + 1)?;
        File::check_size(bytes.len() as u64)?;
        Ok(File::new(&self.name, bytes))
    }

    /// At most the first `limit` bytes of a file of any size.
    pub fn start(&self, limit: usize) -> Result<Vec<u8>, Fault> {
        self.data(limit as u64)?.bytes(0, limit as u64).map_err(|error| Fault::Unreadable(error.to_string()))
    }

    pub(super) fn open(&self, layout: Layout, tally: &Tally) -> Result<Container, Fault> {
        match self.member() {
            Some((container, index)) => container.inner(layout, index),
            None => Container::outermost(layout, self.data(u64::MAX)?, tally),
        }
    }

    fn data(&self, limit: u64) -> Result<Data, Fault> {
        if let Some((container, index)) = self.member() {
            return container.read(index, limit);
        }
        // Checked before opening: opening a named pipe would wait for a writer.
        match self.on_disk().map(|path| (path, path.metadata())) {
            Some((path, Ok(metadata))) if metadata.is_file() => Ok(Data::on_disk(path.to_owned(), metadata.len())),
            Some((_, Err(error))) => Err(Fault::Unreadable(error.to_string())),
            _ => Err(Fault::Unreadable("it is a folder or a device, not a file".into())),
        }
    }

    fn member(&self) -> Option<(&Container, usize)> {
        match (&self.folder.place, &self.target) {
            (Place::Inside(tree, _), Target::Member(index)) => Some((&tree.container, *index)),
            _ => None,
        }
    }
}

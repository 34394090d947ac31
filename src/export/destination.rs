//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::long_path::unlimited;
use super::unfinished::{self, Listing};
use super::{ExportError, Exported};
use crate::input::{hidden, plain_text};

/// The file or folder that an export makes. Missing folders above it are made too.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    overwrite: bool,
    album: Option<AlbumTrack>,
}

/// A song's place in an album, for the tags of its files.
#[derive(Clone, Debug)]
pub struct AlbumTrack {
    pub album: String,
    /// From 1.
    pub number: usize,
    pub count: usize,
}

impl Destination {
    /// A destination that never replaces a file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), overwrite: false, album: None }
    }

    /// Whether files that are in the way may be replaced.
    #[must_use]
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Tags audio files and projects as track `number`, from 1, of an album's `count`.
    #[must_use]
    pub fn in_album(self, album: &str, number: usize, count: usize) -> Self {
        Self { album: Some(AlbumTrack { album: plain_text(album), number, count }), ..self }
    }

    pub(super) fn album(&self) -> Option<&AlbumTrack> {
        self.album.as_ref()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// A file in this folder. `name` must come from [`names`](super::names).
    pub(crate) fn child(&self, name: &str) -> Self {
        Self { path: self.path.join(name), ..self.clone() }
    }

    /// A file or folder next to this one. `name` must come from [`names`](super::names).
    pub(super) fn sibling(&self, name: &str) -> Self {
        Self { path: self.path.with_file_name(name), ..self.clone() }
    }

    /// Writes a file that fits in memory.
    pub(crate) fn write(&self, bytes: &[u8]) -> Result<Exported, ExportError> {
        commit(vec![self.prepare(bytes)?])
    }

    /// Writes a file that appears once it is committed.
    pub(crate) fn prepare(&self, bytes: &[u8]) -> Result<Finished, ExportError> {
        let mut pending = self.begin()?;
        pending.write(|file| file.write_all(bytes))?;
        pending.finish()
    }

    /// Starts the file under a hidden name in its own folder, from where renaming is atomic.
    pub(crate) fn begin(&self) -> Result<Pending, ExportError> {
        self.check_free()?;
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(|error| ExportError::Write(folder.to_owned(), error))?;
        // Opened by us, because a temporary file's own permissions would make the result private.
        let create =
            || tempfile::Builder::new().prefix(".chipdeck-").suffix(".part").make_in(unlimited(folder), hidden::create);
        let (file, listing) = unfinished::list(create).map_err(|error| self.failed(error))?;
        Ok(Pending { file, destination: self.clone(), listing })
    }

    /// Spares the work for a file that could not be kept. Only the final rename is free of races.
    pub(crate) fn check_free(&self) -> Result<(), ExportError> {
        match fs::symlink_metadata(&self.path) {
            Ok(found) if !found.is_file() && !found.is_symlink() => {
                Err(self.failed(io::Error::other("a folder or a device has this name")))
            }
            Ok(_) if !self.overwrite => Err(ExportError::Exists(self.path.clone())),
            _ => Ok(()),
        }
    }

    pub(super) fn failed(&self, error: io::Error) -> ExportError {
        ExportError::Write(self.path.clone(), error)
    }
}

/// A file that is being written. Dropping it removes it.
pub struct Pending {
    file: NamedTempFile,
    destination: Destination,
    listing: Listing,
}

impl Pending {
    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn write<T>(&mut self, write: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T, ExportError> {
        write(self.file()).map_err(|error| self.destination.failed(error))
    }

    pub fn finish(mut self) -> Result<Finished, ExportError> {
        // A power cut must not cost both the old file and the new one.
        if self.destination.path.exists() {
            self.write(|file| file.sync_all())?;
        }
        Ok(Finished { file: self.file.into_temp_path(), destination: self.destination, listing: self.listing })
    }
}

/// A whole, closed file that does not have its name yet. Dropping it removes it.
pub struct Finished {
    file: tempfile::TempPath,
    destination: Destination,
    listing: Listing,
}

/// Gives files their names, unless one of the names is taken.
pub fn commit(files: Vec<Finished>) -> Result<Exported, ExportError> {
    files.iter().try_for_each(|finished| finished.destination.check_free())?;
    let (files, _listings): (Vec<_>, Vec<_>) =
        files.into_iter().map(|it| ((it.file, it.destination), it.listing)).unzip();
    // An interruption must not leave half of a song's stems.
    let _held = unfinished::hold();
    let rename = |(file, destination): (tempfile::TempPath, Destination)| {
        let (path, name) = (destination.path.clone(), unlimited(&destination.path));
        // On Windows this also clears the attribute that hid the file.
        match if destination.overwrite { file.persist(name) } else { file.persist_noclobber(name) } {
            Ok(()) => Ok(path),
            Err(refusal) if refusal.error.kind() == io::ErrorKind::AlreadyExists => Err(ExportError::Exists(path)),
            Err(refusal) => Err(destination.failed(refusal.error)),
        }
    };
    Ok(Exported { files: files.into_iter().map(rename).collect::<Result<_, _>>()?, ..Exported::default() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_appears_meanwhile_is_kept_and_nothing_else_is() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["a", "b"].map(|name| Destination::new(folder.path()).child(name));
        let files = vec![first.prepare(b"ours").unwrap(), second.prepare(b"ours").unwrap()];
        assert!(!first.path().exists());
        fs::write(second.path(), "theirs").unwrap();
        assert!(matches!(commit(files), Err(ExportError::Exists(_))));
        assert_eq!(fs::read(second.path()).unwrap(), b"theirs");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_file_is_hidden_until_it_has_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let finished = Destination::new(folder.path().join("a")).prepare(b"ours").unwrap();
        assert!(hidden::is_hidden(&finished.file));
        // Under another name, only an attribute is left to hide it.
        let [draft, other] = [finished.file.to_path_buf(), folder.path().join("other")];
        fs::rename(&draft, &other).unwrap();
        assert_eq!(hidden::is_hidden(&other), cfg!(windows));
        fs::rename(&other, &draft).unwrap();
        assert!(!hidden::is_hidden(&commit(vec![finished]).unwrap().files[0]));
    }
}

//! Follows paths through folders and containers, and remembers them so that each is listed or unpacked once.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::listing::Target;
use super::tree::Tree;
use super::{Entry, Folder, Place};
use crate::input::container::{Layout, START_BYTES, Tally};
use crate::input::{Fault, names};

/// Beyond this, opening a container closes all but those around it.
const ROOM_BYTES: u64 = 128 << 20;

/// The folders of one command or one scan. It does not notice later changes on disk.
#[derive(Default)]
pub struct Folders {
    /// By the system's own path.
    on_disk: Mutex<HashMap<PathBuf, Folder>>,
    containers: Mutex<HashMap<PathBuf, Folder>>,
    tally: Tally,
    has_closed_some: AtomicBool,
}

impl Folders {
    pub fn entry(&self, path: &Path) -> Result<Entry, Fault> {
        let (parent, name) = (path.parent().unwrap_or(path), path.file_name());
        let missing = match path.symlink_metadata() {
            Ok(_) if path.to_str().is_some() => return Ok(self.entry_on_disk(path)),
            // Its folder's listing knows what it is called in Unicode.
            Ok(_) => return Ok(self.child(parent, name).ok().flatten().unwrap_or_else(|| self.entry_on_disk(path))),
            // How Windows refuses a wildcard that matched nothing.
            Err(error) if cfg!(windows) && error.kind() == std::io::ErrorKind::InvalidFilename => {
                Fault::Unreadable("no file has or matches this name".into())
            }
            Err(error) => Fault::Unreadable(error.to_string()),
        };
        match self.child(parent, name) {
            Ok(Some(entry)) => Ok(entry),
            Ok(None) | Err(Fault::Unreadable(_)) if parent.ancestors().all(|folder| !folder.is_file()) => Err(missing),
            Ok(None) => Err(Fault::Unreadable(format!("there is no such file in {}", parent.display()))),
            Err(fault @ (Fault::Unreadable(_) | Fault::Enclosing(..))) => Err(fault),
            Err(fault) => Err(Fault::Enclosing(parent.display().to_string(), Box::new(fault))),
        }
    }

    /// A plain folder, a container, or a folder in one.
    pub fn folder(&self, path: &Path) -> Result<Folder, Fault> {
        if path.as_os_str().is_empty() {
            return Ok(self.folder_on_disk(path, path));
        }
        let entry = self.entry(path)?;
        if let Some(folder) = self.plain(&entry).or_else(|| lock(&self.containers).get(entry.path()).cloned()) {
            return Ok(folder);
        }
        let layout = Layout::of(&entry.start(START_BYTES)?, entry.size(), |limit| entry.start(limit).ok());
        let no_folder = || Fault::Unopened("is neither a folder nor an archive or a disk image".into());
        self.container(&entry, layout.ok_or_else(no_folder)?)
    }

    /// None for a file.
    pub fn plain(&self, entry: &Entry) -> Option<Folder> {
        match (&entry.target, &entry.folder().place) {
            (Target::Disk(real), _) if real.is_dir() => Some(self.folder_on_disk(real, entry.path())),
            (Target::Subfolder(index), Place::Inside(tree, _)) => {
                Some(Folder { path: entry.path().to_owned(), place: Place::Inside(Arc::clone(tree), *index) })
            }
            _ => None,
        }
    }

    /// Opens a file whose layout is known.
    pub fn container(&self, entry: &Entry, layout: Layout) -> Result<Folder, Fault> {
        // Held throughout, so that two threads do not unpack the same container.
        let mut containers = lock(&self.containers);
        if let Some(folder) = containers.get(entry.path()) {
            return Ok(folder.clone());
        }
        if self.tally.held_bytes() > ROOM_BYTES {
            containers.retain(|path, _| entry.path().starts_with(path));
            self.has_closed_some.store(true, Ordering::Relaxed);
        }
        let tree = Arc::new(Tree::new(entry.open(layout, &self.tally)?, entry.outermost().to_owned())?);
        let folder = Folder { path: entry.path().to_owned(), place: Place::Inside(tree, Tree::ROOT) };
        containers.insert(entry.path().to_owned(), folder.clone());
        Ok(folder)
    }

    /// Whether going back to an earlier container may mean unpacking it again.
    pub fn is_short_of_room(&self) -> bool {
        self.has_closed_some.load(Ordering::Relaxed) || self.tally.held_bytes() > ROOM_BYTES
    }

    /// Opens a container that is not on disk.
    #[cfg(feature = "internals")]
    pub fn in_memory(&self, bytes: &[u8], layout: Layout) -> Result<Folder, Fault> {
        let container = crate::input::container::Container::outermost(layout, bytes.to_vec().into(), &self.tally)?;
        Ok(Folder {
            path: PathBuf::new(),
            place: Place::Inside(Arc::new(Tree::new(container, PathBuf::new())?), Tree::ROOT),
        })
    }

    #[cfg(feature = "internals")]
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// On disk a name must have its own letter case, as for any other program; in a container any will do.
    fn child(&self, parent: &Path, name: Option<&OsStr>) -> Result<Option<Entry>, Fault> {
        let Some(name) = name else { return Ok(None) };
        let (folder, decoded) = (self.folder(parent)?, names::decode_on_disk(name));
        if name.to_str().is_none() && matches!(folder.place, Place::Disk(_)) {
            return Ok(folder.entries()?.find(|entry| entry.on_disk().and_then(Path::file_name) == Some(name)));
        }
        let likeness =
            |entry: &Entry| (entry.name() == decoded, names::composed(entry.name()) == names::composed(&decoded));
        let found = folder.find(&decoded).filter(|entry| entry.on_disk().is_none() || likeness(entry).1);
        Ok(found.min_by_key(|entry| std::cmp::Reverse(likeness(entry))))
    }

    fn entry_on_disk(&self, path: &Path) -> Entry {
        let parent = path.parent().unwrap_or(path);
        let name = names::decode_on_disk(path.file_name().unwrap_or_default()).into_owned();
        Entry::new(path.to_owned(), name, self.folder_on_disk(parent, parent), Target::Disk(path.to_owned()))
    }

    fn folder_on_disk(&self, real: &Path, path: &Path) -> Folder {
        let new = || Folder { path: path.to_owned(), place: Place::Disk(Arc::new((real.to_owned(), OnceLock::new()))) };
        Folder { path: path.to_owned(), ..lock(&self.on_disk).entry(real.to_owned()).or_insert_with(new).clone() }
    }
}

/// A map is never left half changed.
fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Finds the songs in folders and containers, to any depth.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{Kind, LoadOptions, Song, has_song_extension};
use crate::input::{Entry, Fault, File, Folder, Folders, LoadError};

/// A file that may be a song.
#[derive(Clone)]
pub struct Candidate {
    pub path: PathBuf,
    /// The file on disk that it is, or that holds it.
    pub on_disk: PathBuf,
    /// For a file that was found, the folders that lead to it from the place that was named.
    pub subfolder: Option<PathBuf>,
}

/// `S` is what is known of a song so far.
pub enum Finding<S = Entry> {
    Song(Candidate, S),
    /// A file that is no song, with the reason if that is worth telling.
    Skipped(Option<LoadError>),
    /// Something about a container as a whole.
    Remark(LoadError),
    /// What was named cannot be used, or what is recognisably a song is lost.
    Failed(LoadError),
}

impl<S> Finding<S> {
    /// Learns more of a song, and leaves other findings as they are.
    pub fn and_then<T>(self, learn: impl FnOnce(Candidate, S) -> Finding<T>) -> Finding<T> {
        match self {
            Self::Song(candidate, known) => learn(candidate, known),
            Self::Skipped(reason) => Finding::Skipped(reason),
            Self::Remark(remark) => Finding::Remark(remark),
            Self::Failed(error) => Finding::Failed(error),
        }
    }
}

impl Finding {
    /// Loads a candidate, which may yet turn out to be no song.
    pub fn load(self, folders: &Folders, options: &LoadOptions) -> Finding<Song> {
        self.and_then(|candidate, entry| match Song::open_entry(folders, &entry, options) {
            Ok(song) => Finding::Song(candidate, song),
            Err(error) if candidate.subfolder.is_some() && is_no_song(&entry, &error) => {
                Finding::Skipped(has_song_extension(entry.path()).then_some(error))
            }
            Err(error) => Finding::Failed(error),
        })
    }
}

fn is_no_song(entry: &Entry, error: &LoadError) -> bool {
    error.is_about(entry.path())
        && match error.fault {
            Fault::Foreign(_) | Fault::Unrecognised(_) => true,
            Fault::OverLimit(_) => !has_song_extension(entry.path()) && File::check_size(entry.size()).is_err(),
            _ => false,
        }
}

/// Goes depth first, in the order of the names, and holds open only the containers that it is in.
pub struct Search<'a> {
    folders: &'a Folders,
    named: PathBuf,
    /// Findings that come before the next entry, the last first.
    waiting: Vec<Finding>,
    /// The entries that are left in each folder on the way down.
    levels: Vec<Box<dyn Iterator<Item = Entry> + Send>>,
    /// Folders on disk by their real paths, so that a cycle of links ends.
    visited: HashSet<PathBuf>,
    /// The last file on disk that was reported as a packing bomb. Once is enough.
    bomb: Option<PathBuf>,
}

impl<'a> Search<'a> {
    /// `path` is a song, a folder or a container.
    pub fn new(folders: &'a Folders, path: &Path) -> Self {
        let (waiting, levels) = (Vec::new(), Vec::new());
        let mut search = Self { folders, named: PathBuf::new(), waiting, levels, visited: HashSet::new(), bomb: None };
        search.look_in(path);
        search
    }

    /// Gives a finished search another place. Folders that it has been through are left out.
    pub fn look_in(&mut self, path: &Path) {
        let entry = self.folders.entry(path);
        self.named = entry.as_ref().map_or(path, Entry::path).to_owned();
        let entered = entry.and_then(|entry| match Kind::of(&entry) {
            Ok(Kind::Folder) => self.enter_plain(&entry),
            Ok(Kind::Container(layout)) => self.enter(&self.folders.container(&entry, layout)?),
            // Loading it says best what is wrong with it.
            _ => {
                self.waiting.push(song(entry, None));
                Ok(())
            }
        });
        self.waiting.extend(entered.err().map(|fault| Finding::Failed(LoadError::at(&self.named, fault))));
    }

    fn enter_plain(&mut self, entry: &Entry) -> Result<(), Fault> {
        let real = entry.on_disk().map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        let is_new = real.is_none_or(|real| self.visited.insert(real));
        self.folders.plain(entry).filter(|_| is_new).map_or(Ok(()), |folder| self.enter(&folder))
    }

    fn enter(&mut self, folder: &Folder) -> Result<(), Fault> {
        // Hidden files include the "._SONG.M" that macOS leaves on other systems' disks.
        self.levels.push(Box::new(folder.entries()?.filter(|entry| !entry.is_hidden())));
        let remarks = folder.remarks().iter().rev();
        self.waiting.extend(remarks.map(|fault| Finding::Remark(LoadError::at(folder.path(), fault.clone()))));
        Ok(())
    }

    fn examine(&mut self, entry: Entry) -> Option<Finding> {
        let is_special = entry.on_disk().is_some_and(|path| !path.is_file() && !path.is_dir());
        if is_special && !has_song_extension(entry.path()) {
            return None;
        }
        let at = |fault| LoadError::at(entry.path(), fault);
        let (fault, is_container) = match Kind::of(&entry) {
            Ok(Kind::Song) => {
                let subfolder = entry.folder().path().strip_prefix(&self.named).unwrap_or(Path::new("")).to_owned();
                return Some(song(entry, Some(subfolder)));
            }
            Ok(Kind::Other(reason)) => return Some(Finding::Skipped(reason.map(at))),
            Ok(Kind::Folder) => (self.enter_plain(&entry).err()?, false),
            Ok(Kind::Container(layout)) => {
                (self.folders.container(&entry, layout).and_then(|folder| self.enter(&folder)).err()?, true)
            }
            Err(fault) => (fault, false),
        };
        let is_failure = match fault {
            Fault::PackingBomb if self.bomb.as_deref() == Some(entry.outermost()) => {
                return Some(Finding::Skipped(None));
            }
            Fault::PackingBomb => {
                self.bomb = Some(entry.outermost().to_owned());
                true
            }
            Fault::Internal(_) => true,
            // An archive that happens to lie in a game's folder is no reason to fail.
            _ if entry.on_disk().is_some() => !is_container,
            Fault::OverLimit(_) => true,
            _ => has_song_extension(entry.path()),
        };
        Some(if is_failure { Finding::Failed(at(fault)) } else { Finding::Skipped(Some(at(fault))) })
    }
}

impl Iterator for Search<'_> {
    type Item = Finding;

    fn next(&mut self) -> Option<Finding> {
        while self.waiting.is_empty() {
            match self.levels.last_mut()?.next() {
                Some(entry) => {
                    let finding = self.examine(entry);
                    self.waiting.extend(finding);
                }
                None => _ = self.levels.pop(),
            }
        }
        self.waiting.pop()
    }
}

fn song(entry: Entry, subfolder: Option<PathBuf>) -> Finding {
    Finding::Song(Candidate { path: entry.path().to_owned(), on_disk: entry.outermost().to_owned(), subfolder }, entry)
}

/// Why a container cannot be opened as a song, and what can be instead. None if it is no container.
pub(super) fn explain_container(folders: &Folders, entry: &Entry) -> Option<LoadError> {
    let Ok(Kind::Container(layout)) = Kind::of(entry) else { return None };
    let described =
        |rest: String| LoadError::at(entry.path(), Fault::Foreign(format!("is {}{rest}", layout.description())));
    let mut failure = None;
    for finding in Search::new(folders, entry.path()) {
        match finding {
            Finding::Song(song, _) => {
                return Some(described(format!(", not a song; name a song in it, such as {}", song.path.display())));
            }
            Finding::Failed(error) | Finding::Remark(error) => _ = failure.get_or_insert(error),
            Finding::Skipped(_) => {}
        }
    }
    Some(failure.unwrap_or_else(|| described(" with no song that Chipdeck plays".into())))
}

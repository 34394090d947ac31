//! Finds the banks, tables and ROMs that a song needs, and remembers them for the saved state.

use std::cell::RefCell;

use super::{Entry, File, Folder, Warning, names};

/// The files within a loader's reach.
///
/// A loader looks at what it likes and calls [`keep`](Self::keep) on what it uses. Loading again from the kept and
/// the supplied files alone, with no folders, must give the same song: that is how a project reopens.
#[derive(Default)]
pub struct Companions {
    supplied: Vec<File>,
    stored: Vec<File>,
    /// The song's own folder, then the user's.
    folders: Vec<Folder>,
    kept: Vec<File>,
    /// For each file that was there but could not be read.
    unreadable: RefCell<Vec<Warning>>,
}

impl Companions {
    /// `stored` files were kept by an earlier load; they count as lying beside the song.
    pub fn new(supplied: Vec<File>, stored: Vec<File>, folders: Vec<Folder>) -> Self {
        Self { supplied, stored, folders, ..Self::default() }
    }

    /// Files that the user picked, the latest first. Their names may be anything: tell them by content.
    pub fn supplied(&self) -> &[File] {
        &self.supplied
    }

    /// The first readable file of this name in any letter case: supplied, beside the song, or in the user's folders.
    /// Names come from song text, so they are only ever compared with a folder's listing, never joined to a path.
    pub fn find(&self, name: &str) -> Option<File> {
        let name = names::comparable(name.rsplit(['/', '\\', ':']).next().unwrap_or(name).trim());
        let held = self.supplied.iter().chain(&self.stored).find(|file| names::comparable(&file.name) == name);
        let listed = || self.folders.iter().flat_map(|folder| folder.find(&name));
        held.cloned().or_else(|| listed().filter(|entry| !entry.is_folder()).find_map(|entry| self.read(&entry)))
    }

    fn read(&self, entry: &Entry) -> Option<File> {
        let note = |fault| {
            let (warning, mut noted) =
                (Warning::new(format!("{}: {fault}", entry.name())), self.unreadable.borrow_mut());
            if !noted.contains(&warning) {
                noted.push(warning);
            }
        };
        entry.read().map_err(note).ok()
    }

    /// The sorted names of the files beside the song that have one of these extensions, in any letter case. It is for
    /// formats whose songs do not name their companions.
    pub fn names_beside_song(&self, extensions: &[&str]) -> Vec<String> {
        let mut names = Vec::new();
        for extension in extensions.iter().map(|extension| extension.to_lowercase()) {
            let stored = self.stored.iter().map(|file| &*file.name).filter(|name| names::extension(name) == extension);
            let listed = self.folders.iter().take(1).flat_map(|folder| folder.names_with_extension(&extension));
            names.extend(stored.chain(listed).map(str::to_owned));
        }
        names.sort();
        names.dedup();
        names
    }

    /// Marks a file, supplied or found, as part of the song.
    pub fn keep(&mut self, file: &File) {
        if !self.kept.contains(file) {
            self.kept.push(file.clone());
        }
    }

    /// A warning for each file that could not be read, and for each supplied one that was not kept.
    pub fn warnings(&self) -> Vec<Warning> {
        let unused = self.supplied.iter().filter(|file| !self.kept.contains(file));
        let unused = unused.map(|file| Warning::new(format!("{} is not used: this song has no need of it", file.name)));
        self.unreadable.borrow().iter().cloned().chain(unused).collect()
    }

    /// The supplied files, and those that this load or an earlier one found and kept. A file that the present settings
    /// have no use for stays, since the next may need it when its folder is gone.
    pub fn into_files(mut self) -> (Vec<File>, Vec<File>) {
        self.kept.retain(|file| !self.stored.contains(file));
        self.stored.append(&mut self.kept);
        self.stored.retain(|file| !self.supplied.contains(file));
        (self.supplied, self.stored)
    }
}

//! Finds the banks, tables and ROMs that a song needs, and remembers them for the saved state.

use std::path::PathBuf;

use super::File;

/// The files within a loader's reach.
///
/// A loader looks at what it likes and calls [`keep`](Self::keep) on what it uses. Loading again from the kept and
/// the supplied files alone, with no folders, must give the same song: that is how a project reopens.
#[derive(Default)]
pub struct Companions {
    supplied: Vec<File>,
    stored: Vec<File>,
    /// The song's own folder, then the user's.
    folders: Vec<PathBuf>,
    kept: Vec<File>,
}

impl Companions {
    /// `stored` files were kept by an earlier load; they count as lying beside the song.
    pub fn new(supplied: Vec<File>, stored: Vec<File>, folders: Vec<PathBuf>) -> Self {
        Self { supplied, stored, folders, kept: Vec::new() }
    }

    /// Files that the user picked, the latest first. Their names may be anything: tell them by content.
    pub fn supplied(&self) -> &[File] {
        &self.supplied
    }

    /// The first readable file of this name in any letter case: supplied, beside the song, or in the user's folders.
    /// Names come from song text, so they are only ever compared with a folder's listing, never joined to a path.
    pub fn find(&self, name: &str) -> Option<File> {
        let name = name.rsplit(['/', '\\', ':']).next().unwrap_or(name).trim().to_lowercase();
        let matches = |candidate: &str| candidate.to_lowercase() == name;
        let held = self.supplied.iter().chain(&self.stored).find(|file| matches(&file.name));
        held.cloned().or_else(|| {
            let listed = self.folders.iter().flat_map(listing);
            listed.filter(|(name, _)| matches(name)).find_map(|(_, path)| File::read(&path).ok())
        })
    }

    /// The sorted names of the files beside the song, for formats whose songs do not name their companions.
    pub fn names_beside_song(&self) -> Vec<String> {
        let listed = self.folders.iter().take(1).flat_map(listing).map(|(name, _)| name);
        let mut names: Vec<String> = self.stored.iter().map(|file| file.name.clone()).chain(listed).collect();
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

    /// The supplied files that were not kept.
    pub fn unused(&self) -> impl Iterator<Item = &File> {
        self.supplied.iter().filter(|file| !self.kept.contains(file))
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

fn listing(folder: &PathBuf) -> Vec<(String, PathBuf)> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path())).collect();
    files.sort();
    files
}

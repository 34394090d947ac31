//! Where companion files are looked for.

use std::path::{Path, PathBuf};

use crate::input::{Entry, Folder, Folders};

/// A list of folders, separated as in `PATH`.
const FOLDERS_VARIABLE: &str = "CHIPDECK_PATH";

/// The folder that `file` lies in, then the user's.
pub fn search_folders(file: &Path) -> Vec<Folder> {
    let folders = Folders::default();
    folders.entry(file).map(|entry| around(&entry, &folders)).unwrap_or_default()
}

pub(super) fn around(song: &Entry, folders: &Folders) -> Vec<Folder> {
    let listed = std::env::var_os(FOLDERS_VARIABLE).unwrap_or_default();
    let listed = std::env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
    let users = listed.chain(user_folder()).filter_map(|path| folders.folder(&path).ok());
    std::iter::once(song.folder().clone()).chain(users).collect()
}

/// The folder for banks and ROMs that many songs share. It need not exist.
fn user_folder() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.data_dir().join("chipdeck"))
}

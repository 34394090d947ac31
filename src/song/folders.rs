//! Where companion files are looked for.

use std::path::{Path, PathBuf};

/// A list of folders, separated as in `PATH`.
const FOLDERS_VARIABLE: &str = "CHIPDECK_PATH";

/// The song's own folder, then the user's.
pub fn search_folders(song: &Path) -> Vec<PathBuf> {
    let beside = song.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let listed = std::env::var_os(FOLDERS_VARIABLE).unwrap_or_default();
    let listed = std::env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
    std::iter::once(beside.to_owned()).chain(listed).chain(user_folder()).collect()
}

/// The folder for banks and ROMs that many songs share. It need not exist.
fn user_folder() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.data_dir().join("chipdeck"))
}

//! File operations that treat a file and a folder alike, since a bundle may be either.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The absolute path of something that must exist.
pub fn existing(path: &Path) -> Result<PathBuf> {
    ensure!(path.exists(), "{} does not exist", path.display());
    Ok(std::path::absolute(path)?)
}

/// A folder's entries, sorted.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

pub fn remove(path: &Path) -> Result<()> {
    let removed = match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}

pub fn empty_folder(path: PathBuf) -> Result<PathBuf> {
    remove(&path)?;
    fs::create_dir_all(&path).with_context(|| format!("cannot create {}", path.display()))?;
    Ok(path)
}

/// Copies `source` into `folder` and returns the copy's path. What was there is removed, not overwritten: a running
/// host has the old library mapped, and would crash if its bytes changed.
pub fn copy_into(source: &Path, folder: &Path) -> Result<PathBuf> {
    let copy = folder.join(source.file_name().unwrap_or_default());
    remove(&copy)?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    if source.is_dir() {
        list(source)?.iter().try_for_each(|entry| copy_into(entry, &copy).map(drop))?;
    } else {
        fs::copy(source, &copy).with_context(|| format!("cannot copy {} to {}", source.display(), copy.display()))?;
    }
    Ok(copy)
}

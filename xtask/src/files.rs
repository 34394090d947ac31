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

/// Every file under a folder, sorted, by its path from there.
pub fn list_deep(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in list(folder)? {
        let name = path.strip_prefix(folder)?;
        if path.is_dir() {
            files.extend(list_deep(&path)?.iter().map(|file| name.join(file)));
        } else {
            files.push(name.into());
        }
    }
    Ok(files)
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

/// Copies `source` into `folder` and returns the copy's path.
pub fn copy_into(source: &Path, folder: &Path) -> Result<PathBuf> {
    let destination = folder.join(source.file_name().unwrap_or_default());
    copy(source, &destination)?;
    Ok(destination)
}

/// What was there is removed, not overwritten: a running host has the old library mapped, and would crash if its
/// bytes changed.
pub fn copy(source: &Path, destination: &Path) -> Result<()> {
    remove(destination)?;
    if source.is_dir() {
        return list(source)?.iter().try_for_each(|entry| copy_into(entry, destination).map(drop));
    }
    let copied = create_parent(destination).and_then(|()| fs::copy(source, destination));
    copied.map(drop).with_context(|| format!("cannot copy {} to {}", source.display(), destination.display()))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let written = create_parent(path).and_then(|()| fs::write(path, bytes));
    written.with_context(|| format!("cannot write {}", path.display()))
}

fn create_parent(path: &Path) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

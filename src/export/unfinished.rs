//! Lists the files that are being written, so that a process which has to end at once can remove them first.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// A file's place on the list, for as long as this lives.
pub struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        hold().remove(&self.0);
    }
}

/// While the result lives, no file is begun and none is discarded.
pub fn hold() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn list(create: impl FnOnce() -> io::Result<NamedTempFile>) -> io::Result<(NamedTempFile, Listing)> {
    let mut paths = hold();
    let file = create()?;
    let path = file.path().to_owned();
    paths.insert(path.clone());
    Ok((file, Listing(path)))
}

/// Removes every unfinished file, and lets no other be begun or given its name until `end` returns.
pub fn discard_all(end: impl FnOnce()) {
    let paths = hold();
    for path in paths.iter() {
        let _ = std::fs::remove_file(path);
    }
    end();
}

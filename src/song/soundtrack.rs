//! All the songs in one place, for programs.

use std::path::{Path, PathBuf};

use super::{Finding, LoadOptions, Search, Song};
use crate::input::{Folders, LoadError};

/// The songs in a folder, an archive or a disk image, and in all those within it.
///
/// ```
/// use chipdeck::{LoadOptions, Soundtrack};
///
/// let soundtrack = Soundtrack::find("demos");
/// for path in soundtrack.paths() {
///     println!("{}: {}", path.display(), soundtrack.open(path, &LoadOptions::default())?.title());
/// }
/// assert_eq!(soundtrack.paths().len(), 5);
/// # Ok::<(), chipdeck::LoadError>(())
/// ```
pub struct Soundtrack {
    folders: Folders,
    paths: Vec<PathBuf>,
    problems: Vec<LoadError>,
}

impl Soundtrack {
    /// Looks at the start of each file, and loads none.
    pub fn find(path: impl AsRef<Path>) -> Self {
        let (folders, mut paths, mut problems) = (Folders::default(), Vec::new(), Vec::new());
        for finding in Search::new(&folders, path.as_ref()) {
            match finding {
                Finding::Song(song, _) => paths.push(song.path),
                Finding::Skipped(reason) => problems.extend(reason),
                Finding::Remark(problem) | Finding::Failed(problem) => problems.push(problem),
            }
        }
        Self { folders, paths, problems }
    }

    /// The files that look like songs. A damaged one is among them, and fails when it is opened.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Why there may be fewer songs than expected: damage, a password, a limit, or music of another format.
    pub fn problems(&self) -> &[LoadError] {
        &self.problems
    }

    /// Like [`Song::open`], without listing the folder or unpacking the container again.
    pub fn open(&self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<Song, LoadError> {
        Song::open_in(&self.folders, path.as_ref(), options)
    }

    #[cfg(feature = "internals")]
    pub(crate) fn folders(&self) -> &Folders {
        &self.folders
    }
}

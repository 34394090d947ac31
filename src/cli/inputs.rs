//! Finds the songs among the files and folders on the command line.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::load::{LoadArguments, setting_keys};
use super::{Failure, console};
use crate::input::{Fault, File, LoadError};
use crate::song::{Song, has_song_extension};

/// A file that may be a song.
pub struct Candidate {
    pub path: PathBuf,
    /// For a file found in a folder, the subfolders that lead to it; none for a file that was named.
    pub subfolder: Option<PathBuf>,
}

impl Candidate {
    /// Folders also hold banks, notes and recordings. Only what is a song, or is named like one, can fail there.
    pub fn may_skip(&self, error: &LoadError) -> bool {
        let is_too_large = || fs::metadata(&self.path).is_ok_and(|file| File::check_size(file.len()).is_err());
        self.subfolder.is_some()
            && error.file == self.path.display().to_string()
            && match error.fault {
                Fault::Foreign(_) => true,
                Fault::Unrecognised(_) => !has_song_extension(&self.path),
                Fault::OverLimit(_) => !has_song_extension(&self.path) && is_too_large(),
                _ => false,
            }
    }
}

/// What was learnt of each song, in the order of the command line, and how many files have been reported as failed.
pub struct Survey<T> {
    pub songs: Vec<(Candidate, T)>,
    pub failures: usize,
}

/// Loads every song once, in parallel, and keeps what `examine` makes of it.
pub fn survey<T: Send>(
    inputs: &[PathBuf],
    load: &LoadArguments,
    examine: impl Fn(&Path, Song) -> Result<T, Failure> + Sync,
) -> Result<Survey<T>, Failure> {
    let mut search = Search::default();
    inputs.iter().for_each(|input| search.add_input(input));
    let open = |candidate: &Candidate| {
        Ok(load.open_candidate(candidate)?.map(|song| (setting_keys(&song), examine(&candidate.path, song))))
    };
    let results: Vec<Result<_, Failure>> = search.candidates.par_iter().map(open).collect();

    let (mut songs, mut skipped, mut keys, mut errors) = (Vec::new(), 0, BTreeSet::new(), search.errors);
    for (candidate, result) in search.candidates.into_iter().zip(results) {
        let Some(result) = result.transpose() else {
            skipped += 1;
            continue;
        };
        let examined = result.and_then(|(song_keys, examined)| {
            keys.extend(song_keys);
            examined
        });
        match examined {
            Ok(examined) => songs.push((candidate, examined)),
            Err(Failure::Error(message)) => errors.push(message),
            Err(failure) => return Err(failure),
        }
    }
    let failures = errors.len();
    // A companion that cannot be read fails every song in the same words.
    errors.dedup();
    errors.iter().for_each(console::error);
    if skipped > 0 {
        console::note(format_args!("skipped {} with no song that Chipdeck plays", console::count(skipped, "file")));
    }
    if !songs.is_empty() {
        load.check_keys(&keys)?;
    } else if failures == 0 {
        let folders: Vec<String> = inputs.iter().map(|input| input.display().to_string()).collect();
        return Err(Failure::Error(format!("found no songs in {}", folders.join(", "))));
    }
    Ok(Survey { songs, failures })
}

#[derive(Default)]
struct Search {
    candidates: Vec<Candidate>,
    /// Folders by their real paths, so that a cycle of links ends.
    visited: HashSet<PathBuf>,
    errors: Vec<String>,
}

impl Search {
    fn add_input(&mut self, path: &Path) {
        if path.is_dir() {
            self.add_folder(path, Path::new(""));
        } else {
            self.candidates.push(Candidate { path: path.to_owned(), subfolder: None });
        }
    }

    fn add_folder(&mut self, folder: &Path, subfolder: &Path) {
        if !self.visited.insert(folder.canonicalize().unwrap_or_else(|_| folder.to_owned())) {
            return;
        }
        let listing = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let names: BTreeSet<_> = match listing {
            Ok(names) => names,
            Err(error) => return self.errors.push(format!("{}: cannot be read: {error}", folder.display())),
        };
        // Hidden files include the "._SONG.M" that macOS leaves on other systems' disks.
        for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
            let path = folder.join(name);
            if path.is_dir() {
                self.add_folder(&path, &subfolder.join(name));
            } else if path.is_file() || has_song_extension(&path) {
                self.candidates.push(Candidate { path, subfolder: Some(subfolder.to_owned()) });
            }
        }
    }
}

//! Finds the songs among the files, folders and containers on the command line.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::load::{LoadArguments, refusal};
use super::{Failure, console};
use crate::input::{Fault, LoadError};
use crate::song::{Candidate, Finding, Search, Song};

/// What was learnt of each song, in the order of the command line, and how many files have been reported as failed.
pub struct Survey<T> {
    pub songs: Vec<(Candidate, T)>,
    pub failures: usize,
}

/// A song's setting keys, and what was made of it.
type Examined<T> = (BTreeSet<String>, Result<T, Failure>);

/// Loads every song once, in parallel, and keeps what `examine` makes of it.
pub fn survey<T: Send>(
    inputs: &[PathBuf],
    load: &LoadArguments,
    examine: impl Fn(&Path, Song) -> Result<T, Failure> + Sync,
) -> Result<Survey<T>, Failure> {
    let (mut songs, mut keys, mut errors, mut skipped) = (Vec::new(), BTreeSet::new(), Vec::new(), Skipped::default());
    let mut is_fruitful = vec![false; inputs.len()];
    for (input, finding) in load_all(inputs, load, examine) {
        is_fruitful[input] |= matches!(finding, Finding::Song(..) | Finding::Failed(_));
        let failure = match finding {
            Finding::Song(candidate, (song_keys, examined)) => {
                keys.extend(song_keys);
                examined.map(|examined| songs.push((candidate, examined))).err()
            }
            Finding::Failed(error) => Some(refusal(error)),
            Finding::Skipped(reason) => {
                skipped.count += 1;
                skipped.reasons.extend(reason);
                None
            }
            Finding::Remark(remark) => {
                skipped.reasons.push(remark);
                None
            }
        };
        match failure {
            Some(Failure::Error(message)) => errors.push(message),
            Some(failure) => return Err(failure),
            None => {}
        }
    }
    let failures = errors.len();
    // A companion that cannot be read fails every song in the same words.
    errors.dedup();
    errors.iter().for_each(console::error);
    skipped.tell();

    let fruitless = inputs.iter().zip(is_fruitful).filter(|(_, is_fruitful)| !is_fruitful).map(|(input, _)| input);
    if songs.is_empty() && failures == 0 {
        let places: Vec<String> = fruitless.map(|input| input.display().to_string()).collect();
        return Err(Failure::Error(format!("found no songs in {}", places.join(", "))));
    }
    let containers = fruitless.filter(|input| !input.is_dir());
    containers.for_each(|input| console::warning(format_args!("found no songs in {}", input.display())));
    if !songs.is_empty() {
        load.check_keys(&keys)?;
    }
    Ok(Survey { songs, failures })
}

/// Each finding, in order, with the index of its input. Songs load while the search goes on, so that a container can
/// be closed once it has been left.
fn load_all<T: Send>(
    inputs: &[PathBuf],
    load: &LoadArguments,
    examine: impl Fn(&Path, Song) -> Result<T, Failure> + Sync,
) -> impl Iterator<Item = (usize, Finding<Examined<T>>)> {
    let (options, mut search, mut input) = (load.options(), Search::new(&load.folders, &inputs[0]), 0);
    let findings = std::iter::from_fn(|| {
        loop {
            if let Some(finding) = search.next() {
                return Some((input, finding));
            }
            search.look_in(inputs.get(input + 1)?);
            input += 1;
        }
    });
    let examined = |finding: Finding| {
        finding.load(&load.folders, &options).and_then(|candidate, song| {
            let examined = (song.setting_keys(), examine(&candidate.path, song));
            Finding::Song(candidate, examined)
        })
    };
    let mut all: Vec<_> =
        findings.enumerate().par_bridge().map(|(place, (input, finding))| (place, input, examined(finding))).collect();
    all.sort_by_key(|(place, ..)| *place);
    all.into_iter().map(|(_, input, finding)| (input, finding))
}

#[derive(Default)]
struct Skipped {
    count: usize,
    reasons: Vec<LoadError>,
}

impl Skipped {
    /// Gives each kind of reason once, since a game has dozens of files of a kind.
    fn tell(&self) {
        let kind = |reason: &LoadError| match &reason.fault {
            Fault::Unrecognised(_) => String::new(),
            Fault::Damaged { format, .. } => (*format).to_owned(),
            fault => fault.to_string(),
        };
        let mut counts = HashMap::<String, usize>::new();
        self.reasons.iter().for_each(|reason| *counts.entry(kind(reason)).or_default() += 1);
        for reason in &self.reasons {
            let line = match counts.remove(&kind(reason)) {
                None => continue,
                Some(1) => reason.to_string(),
                Some(count) => format!("{reason} (and {} like it)", console::count(count - 1, "more file")),
            };
            match reason.fault {
                Fault::Foreign(_) | Fault::Unrecognised(_) => console::note(line),
                _ => console::warning(line),
            }
        }
        if self.count > 0 {
            console::note(format_args!(
                "skipped {} with no song that Chipdeck plays",
                console::count(self.count, "file")
            ));
        }
    }
}

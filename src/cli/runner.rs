//! Works through a batch's songs in parallel, with a progress bar. One song's failure does not stop the others.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::load::LoadArguments;
use super::process::Interruption;
use super::{Failure, Outcome, console};
use crate::export::{Destination, ExportError, Exported};
use crate::input::{Fault, LoadError, contain_panic, plain_text};
use crate::song::{Candidate, Song};

/// Is told how much of a job is done, from 0 to 1, and returns whether to go on.
type Progress<'a> = &'a mut dyn FnMut(f64) -> bool;

/// One subsong to export.
pub struct Job<'a> {
    pub path: &'a Path,
    pub song: &'a Song,
    /// An index that the song has.
    pub subsong: usize,
    /// Among the batch's jobs, from 0, in the order of the command line.
    pub place: usize,
    pub destination: &'a Destination,
    pub progress: Progress<'a>,
}

/// What is planned for one subsong.
pub struct Output {
    pub subsong: usize,
    pub place: usize,
    /// Its length in milliseconds.
    pub work: u64,
    pub destination: Destination,
}

pub struct Task<'a> {
    pub candidate: &'a Candidate,
    /// Loaded by the first of the song's tasks, and dropped with the last.
    pub song: Arc<OnceLock<Result<Song, LoadError>>>,
    pub output: &'a Output,
    /// Whether this is the task that shows the song's warnings.
    pub is_first: bool,
}

pub struct Runner<'a> {
    load: &'a LoadArguments,
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    interruption: &'a Interruption,
}

impl<'a> Runner<'a> {
    pub fn new(load: &'a LoadArguments, interruption: &'a Interruption) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta:>3} left  {wide_msg}");
        let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { load, bar, interruption }
    }

    /// What `measure` makes of each task, in the order of their places. One that fails is left for its export to report.
    pub fn measure<T: Send>(&self, tasks: Vec<Task>, measure: impl Fn(Job) -> Result<T, ExportError> + Sync) -> Vec<T> {
        let mut measured = self.each(tasks, |task| {
            let result = self.attempt(task, |job| Ok(measure(job)?));
            Some((task.output.place, result.ok()?))
        });
        measured.sort_by_key(|(place, _)| *place);
        measured.into_iter().map(|(_, result)| result).collect()
    }

    /// Prints the paths of the files that each task makes. Returns how many tasks failed.
    pub fn export(&self, tasks: Vec<Task>, export: impl Fn(Job) -> Result<Exported, ExportError> + Sync) -> usize {
        let failures = self.each(tasks, |task| {
            let Candidate { path, on_disk, .. } = task.candidate;
            let outcome = self.attempt(task, |job| {
                let is_source = |output| on_disk.canonicalize().is_ok_and(|source| source == output);
                if job.destination.path().canonicalize().is_ok_and(is_source) {
                    return Err(Failure::Error(format!(
                        "{}: the output would replace the song itself",
                        path.display()
                    )));
                }
                if task.is_first {
                    self.bar.suspend(|| console::warn(path, job.song.warnings()));
                }
                let exported = export(job);
                self.bar.suspend(|| report(path, exported))
            });
            if let Err(Failure::Error(message)) = &outcome {
                self.bar.suspend(|| console::error(message));
            }
            outcome.err()
        });
        failures.len()
    }

    fn each<T: Send>(&self, tasks: Vec<Task>, work: impl Fn(&Task) -> Option<T> + Sync) -> Vec<T> {
        self.bar.set_length(tasks.iter().map(|task| task.output.work).sum());
        let wanted = tasks.into_iter().take_while(|_| !self.interruption.has_happened());
        let results = wanted.par_bridge().filter_map(|task| work(&task)).collect();
        self.bar.finish_and_clear();
        self.interruption.finish();
        results
    }

    /// Loads a task's song and does `work` on it, which may panic.
    fn attempt<T>(&self, task: &Task, work: impl FnOnce(Job) -> Result<T, Failure>) -> Result<T, Failure> {
        let (path, &Output { subsong, place, work: total, ref destination }) = (&task.candidate.path, task.output);
        self.bar.set_message(plain_text(&path.to_string_lossy()));
        let mut shown = 0;
        let mut progress = |fraction: f64| {
            let done = ((fraction * total as f64) as u64).clamp(shown, total);
            self.bar.inc(done - std::mem::replace(&mut shown, done));
            !self.interruption.has_happened()
        };
        let result = contain_panic(|| {
            let song = task.song.get_or_init(|| self.load.open(path)).as_ref()?;
            let arranged = self.load.arrangement.as_ref().map(|clips| clips.of(path, song, subsong)).transpose()?;
            work(Job {
                path,
                song: arranged.as_ref().unwrap_or(song),
                subsong,
                place,
                destination,
                progress: &mut progress,
            })
        });
        progress(1.0);
        result.unwrap_or_else(|panic| Err(Failure::Error(format!("{}: {}", path.display(), Fault::Internal(panic)))))
    }
}

/// Prints the files that were made of `song`, or says why none were.
pub fn report(song: &Path, exported: Result<Exported, ExportError>) -> Outcome {
    let exported = exported.map_err(|error| match error {
        ExportError::Cancelled => Failure::Reported,
        ExportError::Exists(_) => Failure::Error(format!("{}: {error}; use --force to replace it", song.display())),
        _ => Failure::Error(format!("{}: {error}", song.display())),
    })?;
    console::warn(song, &exported.warnings);
    console::print(|out| {
        exported.files.iter().try_for_each(|file| writeln!(out, "{}", plain_text(&file.to_string_lossy())))
    })
}

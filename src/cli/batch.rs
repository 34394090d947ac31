//! Runs an export over many songs in parallel, with a progress bar. One song's failure does not stop the others.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::inputs;
use super::load::{LoadArguments, check_subsong};
use super::plan::{self, Layout, Product};
use super::process::{self, Interruption};
use super::values::{self, Subsongs};
use super::{Failure, Outcome, console};
use crate::export::{Destination, ExportError, Exported};
use crate::input::{Fault, LoadError, contain_panic, plain_text};
use crate::song::{Candidate, Kind, Song};

/// So many songs stay loaded after the survey. The others load again, so that memory does not grow with the batch.
const KEPT_SONGS: usize = 4;

#[derive(clap::Args)]
pub struct BatchArguments {
    /// Songs, and folders, archives and disk images to search for songs
    #[arg(required = true, value_name = "FILE|DIR")]
    inputs: Vec<PathBuf>,
    /// A folder, or one file if it ends in .wav, .flac, .mid or .vstpreset
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
    /// Which of a file's tunes
    #[arg(long, value_name = "N|all", default_value = "1", value_parser = values::subsongs)]
    subsong: Subsongs,
    /// How many songs to work on at once [default: one per core]
    #[arg(short, long, value_name = "N", value_parser = values::within(1..=1024usize))]
    jobs: Option<usize>,
    #[command(flatten)]
    pub load: LoadArguments,
}

/// Is told how much of a job is done, from 0 to 1, and returns whether to go on.
type Progress<'a> = &'a mut dyn FnMut(f64) -> bool;

/// One subsong to export.
pub struct Job<'a> {
    pub path: &'a Path,
    pub song: &'a Song,
    /// An index that the song has.
    pub subsong: usize,
    pub destination: &'a Destination,
    pub progress: Progress<'a>,
}

/// What the survey keeps of a song.
struct Surveyed {
    song: Option<Song>,
    /// The index of each chosen subsong, and its length in milliseconds as a measure of the work.
    subsongs: Vec<(usize, u64)>,
}

struct Task<'a> {
    candidate: &'a Candidate,
    /// Loaded by the first of the song's tasks, and dropped with the last.
    song: Arc<OnceLock<Result<Song, LoadError>>>,
    subsong: usize,
    /// Whether this is the task that shows the song's warnings.
    is_first: bool,
    work: u64,
    destination: Destination,
}

impl BatchArguments {
    /// Calls `export` for every chosen subsong of every song, and prints the paths of the files that it makes.
    pub fn run(&self, product: Product, export: impl Fn(Job) -> Result<Exported, ExportError> + Sync) -> Outcome {
        product.check(&self.output)?;
        let jobs = self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let jobs = if self.has_one_file() && self.subsong != Subsongs::All { 1 } else { jobs };
        process::allow_open_files(jobs);
        rayon::ThreadPoolBuilder::new().num_threads(jobs).use_current_thread().build_global()?;

        let seen = AtomicUsize::new(0);
        let examine = |path: &Path, song| self.examine(path, song, seen.fetch_add(1, Ordering::Relaxed) < KEPT_SONGS);
        let survey = inputs::survey(&self.inputs, &self.load, examine)?;
        let mut songs = self.plan(product, &survey.songs)?;
        // The longest first, so that no core is left with a long song at the end; but not at the price of unpacking
        // the same containers over and over.
        if jobs > 1 && !self.load.folders.is_short_of_room() {
            songs.iter_mut().for_each(|tasks| tasks.sort_by_key(|task| Reverse(task.work)));
            songs.sort_by_key(|tasks| Reverse(tasks.first().map(|task| task.work)));
        }
        let tasks: Vec<Task> = songs.into_iter().flatten().collect();
        let (runner, count) = (Runner::new(&self.load, &tasks), tasks.len());
        tasks.into_iter().par_bridge().for_each(|task| runner.run(&task, &export));
        match (survey.failures + runner.finish(), survey.failures + count) {
            (0, _) => Ok(()),
            (_, 1) => Err(Failure::Reported),
            (failed, all) => Err(Failure::Error(format!("{failed} of {all} songs failed"))),
        }
    }

    fn has_one_file(&self) -> bool {
        let is_song =
            |path| self.load.folders.entry(path).is_ok_and(|entry| matches!(Kind::of(&entry), Ok(Kind::Song)));
        matches!(&self.inputs[..], [only] if is_song(only))
    }

    fn examine(&self, path: &Path, song: Song, is_kept: bool) -> Result<Surveyed, Failure> {
        let chosen = match self.subsong {
            Subsongs::Index(index) => check_subsong(path, &song, index).map(|()| index..index + 1)?,
            Subsongs::All => 0..song.timelines().len(),
        };
        let subsongs = chosen.map(|index| (index, (song.timelines()[index].seconds() * 1000.0) as u64 + 1)).collect();
        Ok(Surveyed { subsongs, song: is_kept.then_some(song) })
    }

    /// The tasks of each song.
    fn plan<'a>(&self, product: Product, songs: &'a [(Candidate, Surveyed)]) -> Result<Vec<Vec<Task<'a>>>, Failure> {
        let is_one_file = plan::file_extension(&self.output).is_some();
        let mut layout = Layout::new(&self.output, product, songs.iter().map(|(candidate, _)| candidate));
        let mut tasks: Vec<Vec<Task>> = Vec::new();
        for (candidate, Surveyed { song, subsongs }) in songs {
            let song = Arc::new(song.clone().map_or_else(OnceLock::new, |song| Ok(song).into()));
            let task = |&(subsong, work): &(usize, u64)| {
                let number = (subsongs.len() > 1 || subsong > 0).then_some(subsong);
                let output = if is_one_file { self.output.clone() } else { layout.claim(candidate, number) };
                let destination = Destination::new(output).overwrite(self.force);
                let is_first = subsong == subsongs[0].0;
                Task { candidate, song: Arc::clone(&song), subsong, is_first, work, destination }
            };
            tasks.push(subsongs.iter().map(task).collect());
        }
        if is_one_file && tasks.iter().flatten().count().max(self.inputs.len()) > 1 {
            let output = self.output.display();
            return Err(Failure::Usage(format!("-o {output}: one file cannot hold several songs; name a folder")));
        }
        Ok(tasks)
    }
}

struct Runner<'a> {
    load: &'a LoadArguments,
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    interruption: Interruption,
    failures: AtomicUsize,
}

impl<'a> Runner<'a> {
    fn new(load: &'a LoadArguments, tasks: &[Task]) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta:>3} left  {wide_msg}");
        let bar = ProgressBar::new(tasks.iter().map(|task| task.work).sum());
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { load, bar, interruption: Interruption::watch(), failures: AtomicUsize::new(0) }
    }

    fn run(&self, task: &Task, export: &impl Fn(Job) -> Result<Exported, ExportError>) {
        if self.interruption.has_happened() {
            return;
        }
        self.bar.set_message(plain_text(&task.candidate.path.to_string_lossy()));
        let mut shown = 0;
        let mut progress = |fraction: f64| {
            let done = ((fraction * task.work as f64) as u64).clamp(shown, task.work);
            self.bar.inc(done - std::mem::replace(&mut shown, done));
            !self.interruption.has_happened()
        };
        let outcome = contain_panic(|| self.export(task, export, &mut progress)).unwrap_or_else(|panic| {
            Err(Failure::Error(format!("{}: {}", task.candidate.path.display(), Fault::Internal(panic))))
        });
        progress(1.0);
        if let Err(failure) = outcome {
            self.failures.fetch_add(1, Ordering::Relaxed);
            if let Failure::Error(message) = failure {
                self.bar.suspend(|| console::error(message));
            }
        }
    }

    fn export(
        &self,
        task: &Task,
        export: &impl Fn(Job) -> Result<Exported, ExportError>,
        progress: Progress,
    ) -> Outcome {
        let Task { candidate: Candidate { path, on_disk, .. }, subsong, destination, .. } = task;
        let is_source = |output| on_disk.canonicalize().is_ok_and(|source| source == output);
        if destination.path().canonicalize().is_ok_and(is_source) {
            return Err(Failure::Error(format!("{}: the output would replace the song itself", path.display())));
        }
        let song = task.song.get_or_init(|| self.load.open(path)).as_ref()?;
        if task.is_first {
            self.bar.suspend(|| console::warn(path, song.warnings()));
        }
        let exported = export(Job { path, song, subsong: *subsong, destination, progress });
        self.bar.suspend(|| report(path, exported))
    }

    /// The number of tasks that failed.
    fn finish(self) -> usize {
        self.bar.finish_and_clear();
        self.interruption.finish();
        self.failures.into_inner()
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

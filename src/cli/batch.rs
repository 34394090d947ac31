//! Plans an export of many songs: which subsongs, under which names, in which order.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use clap::ValueEnum;

use super::inputs;
use super::load::{LoadArguments, check_subsong};
use super::plan::{self, Layout, Product};
use super::process::{self, Interruption};
use super::runner::{Job, Output, Runner, Task};
use super::values::{self, Subsongs};
use super::{Failure, Outcome};
use crate::export::{Destination, ExportError, Exported, names};
use crate::song::{Candidate, Kind, Song};

/// So many songs stay loaded after the survey. The others load again, so that memory does not grow with the batch.
const KEPT_SONGS: usize = 4;

#[derive(clap::Args)]
pub struct BatchArguments {
    /// Songs, and folders, archives and disk images to search for songs
    #[arg(required = true, value_name = "FILE|DIR")]
    inputs: Vec<PathBuf>,
    /// A folder, or one file if it ends in .wav, .flac, .mid, .vstpreset, .dawproject or .rpp
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
    /// Which of a file's tunes
    #[arg(long, value_name = "N|all", default_value = "1", value_parser = values::subsongs)]
    pub subsong: Subsongs,
    /// What the outputs in a folder are named after
    #[arg(long, value_name = "AFTER", default_value = "files")]
    names: Names,
    /// How many songs to work on at once [default: one per core]
    #[arg(short, long, value_name = "N", value_parser = values::within(1..=1024usize))]
    jobs: Option<usize>,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Names {
    Files,
    Titles,
}

/// What the survey keeps of a song.
struct Surveyed {
    song: Option<Song>,
    title: String,
    /// The index of each chosen subsong, and its length in milliseconds as a measure of the work.
    subsongs: Vec<(usize, u64)>,
}

/// The songs that were found, with a destination for each chosen subsong.
pub struct Batch<'a> {
    load: &'a LoadArguments,
    songs: Vec<Planned>,
    album: Option<String>,
    /// The files that the survey has reported.
    failures: usize,
    is_parallel: bool,
    interruption: Interruption,
}

struct Planned {
    candidate: Candidate,
    song: Option<Song>,
    outputs: Vec<Output>,
}

impl BatchArguments {
    /// Calls `export` for every chosen subsong of every song, and prints the paths of the files that it makes.
    pub fn run(&self, product: Product, export: impl Fn(Job) -> Result<Exported, ExportError> + Sync) -> Outcome {
        self.survey(product, None)?.export(export)
    }

    /// Finds the songs and names their outputs. Nothing is written yet.
    pub fn survey(&self, product: Product, album: Option<&str>) -> Result<Batch<'_>, Failure> {
        product.check(&self.output)?;
        let jobs = self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let jobs = if self.has_one_file() && self.subsong != Subsongs::All { 1 } else { jobs };
        process::allow_open_files(jobs);
        rayon::ThreadPoolBuilder::new().num_threads(jobs).use_current_thread().build_global()?;

        let seen = AtomicUsize::new(0);
        let examine = |path: &Path, song| self.examine(path, song, seen.fetch_add(1, Ordering::Relaxed) < KEPT_SONGS);
        let inputs::Survey { songs, failures } = inputs::survey(&self.inputs, &self.load, examine)?;
        let count: usize = songs.iter().map(|(_, song)| song.subsongs.len()).sum();
        if plan::file_extension(&self.output).is_some() && count.max(self.inputs.len()) > 1 {
            let output = self.output.display();
            return Err(Failure::Usage(format!("-o {output}: one file cannot hold several songs; name a folder")));
        }
        let album = album.map(String::from).or_else(|| common_name(&self.inputs).filter(|_| count > 1));
        let album = album.filter(|album| !album.is_empty());
        let songs = self.plan(product, songs, album.as_deref(), count);
        Ok(Batch {
            load: &self.load,
            songs,
            album,
            failures,
            is_parallel: jobs > 1,
            interruption: Interruption::watch(),
        })
    }

    /// What `-o` names.
    pub fn destination(&self) -> Destination {
        Destination::new(&self.output).overwrite(self.force)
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
        Ok(Surveyed { subsongs, title: song.title().to_owned(), song: is_kept.then_some(song) })
    }

    fn plan(
        &self,
        product: Product,
        songs: Vec<(Candidate, Surveyed)>,
        album: Option<&str>,
        count: usize,
    ) -> Vec<Planned> {
        let is_named_alone = self.inputs.len() == 1 && songs.iter().all(|(song, _)| song.subfolder.is_none());
        let is_the_output =
            plan::file_extension(&self.output).is_some() || (product == Product::Files && is_named_alone);
        let mut layout = Layout::new(&self.output, product, songs.iter().map(|(candidate, _)| candidate));
        let mut places = 0..;
        let planned = |(candidate, Surveyed { song, title, subsongs }): (Candidate, Surveyed)| {
            let is_titled = self.names == Names::Titles;
            let name = if is_titled && !title.is_empty() { names::safe_name(&title) } else { layout.name(&candidate) };
            let output = |(&(subsong, work), place): (&(usize, u64), usize)| {
                // Titles would not sort in the songs' order by themselves.
                let name = if is_titled && count > 1 { names::numbered(place, count, &name) } else { name.clone() };
                let number = (subsongs.len() > 1 || subsong > 0).then_some(subsong);
                let path = if is_the_output { self.output.clone() } else { layout.claim(&candidate, &name, number) };
                let destination = Destination::new(path).overwrite(self.force);
                let destination = album.into_iter().fold(destination, |it, album| it.in_album(album, place + 1, count));
                Output { subsong, place, work, destination }
            };
            let outputs = subsongs.iter().zip(&mut places).map(output).collect();
            Planned { candidate, song, outputs }
        };
        songs.into_iter().map(planned).collect()
    }
}

/// The name of the only input, or of the deepest folder that holds them all.
fn common_name(inputs: &[PathBuf]) -> Option<String> {
    let whole = |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let paths: Vec<PathBuf> = inputs.iter().filter_map(whole).collect();
    let common = paths.first()?.ancestors().find(|above| paths.iter().all(|path| path.starts_with(above)))?;
    let name = if common.is_dir() { common.file_name() } else { common.file_stem() };
    Some(name?.to_string_lossy().into_owned())
}

impl Batch<'_> {
    pub fn album(&self) -> Option<&str> {
        self.album.as_deref()
    }

    /// A pass over the songs before their export. Those that fail are left out.
    pub fn measure<T: Send>(&self, measure: impl Fn(Job) -> Result<T, ExportError> + Sync) -> Vec<T> {
        Runner::new(self.load, &self.interruption).measure(self.tasks(), measure)
    }

    pub fn export(&self, export: impl Fn(Job) -> Result<Exported, ExportError> + Sync) -> Outcome {
        let tasks = self.tasks();
        let all = self.failures + tasks.len();
        match (self.failures + Runner::new(self.load, &self.interruption).export(tasks, export), all) {
            (0, _) => Ok(()),
            (_, 1) => Err(Failure::Reported),
            (failed, all) => Err(Failure::Error(format!("{failed} of {all} songs failed"))),
        }
    }

    fn tasks(&self) -> Vec<Task<'_>> {
        let mut songs: Vec<Vec<Task>> = self.songs.iter().map(Planned::tasks).collect();
        // The longest first, so that no core is left with a long song at the end; but not at the price of unpacking
        // the same containers over and over.
        if self.is_parallel && !self.load.folders.is_short_of_room() {
            songs.iter_mut().for_each(|tasks| tasks.sort_by_key(|task| Reverse(task.output.work)));
            songs.sort_by_key(|tasks| Reverse(tasks.first().map(|task| task.output.work)));
        }
        songs.into_iter().flatten().collect()
    }
}

impl Planned {
    fn tasks(&self) -> Vec<Task<'_>> {
        let song = Arc::new(self.song.clone().map_or_else(OnceLock::new, |song| Ok(song).into()));
        let task = |(index, output)| Task {
            candidate: &self.candidate,
            song: Arc::clone(&song),
            output,
            is_first: index == 0,
        };
        self.outputs.iter().enumerate().map(task).collect()
    }
}

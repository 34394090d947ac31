//! The browser's dealings with folders and containers. All of it may be slow, so all of it runs on workers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Purpose;
use super::item::{Item, Kind, Order, Track};
use crate::input::{Entry, Fault, Folder, Folders, LoadError};
use crate::plugin::editor::tasks::Reporter;
use crate::song::{self, LoadOptions, Search, Song, has_song_extension};

/// How much of a place is listed.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    OneFolder,
    AllSongs,
    /// All songs of a container that lies on disk, which is most likely one game; otherwise one folder.
    Fitting,
}

pub struct Listing {
    pub folder: PathBuf,
    pub has_all_songs: bool,
    /// Or why there are none. A list of all songs begins empty.
    pub items: Result<Vec<Item>, String>,
    /// Open already, so that an audition starts at once.
    pub folders: Arc<Folders>,
}

pub enum Finding {
    Listing(Listing),
    /// What the listing's item of this index turned out to be.
    Identified(usize, Kind),
    Found(Item),
    /// Something about a container as a whole.
    Remark(String),
    Finished,
    /// The path is a file's, not a folder's.
    File(PathBuf),
}

pub fn scan(path: PathBuf, reach: Reach, purpose: &Purpose, reporter: &Reporter<Finding>) {
    let folders = Arc::new(Folders::default());
    // Where containers are of no use, a path into one leads to the folder around it.
    let container = path.ancestors().find(|outer| !purpose.reads_containers() && outer.is_file());
    let is_left = |container: &&Path| *container != path || reach == Reach::OneFolder;
    let path = container.filter(is_left).and_then(Path::parent).unwrap_or(&path).to_owned();
    let Some(opened) = open(&folders, &path, purpose).transpose() else { return reporter.report(Finding::File(path)) };
    let is_game = *purpose == Purpose::Song && path.is_file();
    let has_all_songs = reach == Reach::AllSongs || (reach == Reach::Fitting && is_game);
    let report = |items| {
        let (folder, folders) = (path.clone(), Arc::clone(&folders));
        reporter.report(Finding::Listing(Listing { folder, has_all_songs, items, folders }));
    };
    match opened.and_then(|folder| Ok((visible(&folder)?, folder))) {
        Err(fault) => report(Err(format!("Cannot open {}", LoadError::at(&path, fault)))),
        Ok(_) if has_all_songs => {
            report(Ok(Vec::new()));
            find_all_songs(&folders, &path, reporter);
        }
        Ok((entries, folder)) => {
            report(Ok(entries.iter().map(|entry| listed(entry, purpose)).collect()));
            let remarks = folder.remarks().iter().map(|fault| remark(LoadError::at(&path, fault.clone())));
            remarks.for_each(|remark| reporter.report(remark));
            if purpose.reads_containers() {
                identify(&folders, &entries, *purpose == Purpose::Song, reporter);
            }
        }
    }
    reporter.report(Finding::Finished);
}

/// None for a file.
fn open(folders: &Folders, path: &Path, purpose: &Purpose) -> Result<Option<Folder>, Fault> {
    let entry = folders.entry(path)?;
    match song::Kind::of(&entry) {
        Ok(song::Kind::Container(layout)) if purpose.reads_containers() => folders.container(&entry, layout).map(Some),
        _ => Ok(folders.plain(&entry)),
    }
}

fn visible(folder: &Folder) -> Result<Vec<Entry>, Fault> {
    Ok(folder.entries()?.filter(|entry| !entry.is_hidden()).collect())
}

fn listed(entry: &Entry, purpose: &Purpose) -> Item {
    // What is not opened through `Folders` needs the system's own name.
    let path = entry.on_disk().filter(|_| !purpose.reads_containers()).unwrap_or(entry.path());
    let kind = match () {
        () if entry.is_folder() => Kind::Folder,
        () if purpose.reads_containers() => Kind::Unread,
        () => Kind::Other,
    };
    Item::new(path.to_owned(), entry.name(), Path::new(""), kind)
}

/// Probes every file before it loads any, so that the list settles quickly.
fn identify(folders: &Folders, entries: &[Entry], loads_songs: bool, reporter: &Reporter<Finding>) {
    let mut songs = Vec::new();
    for (index, entry) in entries.iter().enumerate().take_while(|_| !reporter.is_cancelled()) {
        let kind = match song::Kind::of(entry) {
            Ok(song::Kind::Folder) => continue,
            Ok(song::Kind::Container(layout)) => Kind::Container(layout.description()),
            Ok(song::Kind::Song) if loads_songs => {
                songs.push((index, entry));
                continue;
            }
            Ok(song::Kind::Other(Some(fault))) if loads_songs => unplayable(&fault),
            Err(fault) if entry.on_disk().is_none() || has_song_extension(entry.path()) => unplayable(&fault),
            _ => Kind::Other,
        };
        reporter.report(Finding::Identified(index, kind));
    }
    for (index, entry) in songs.into_iter().take_while(|_| !reporter.is_cancelled()) {
        let loaded = Song::open_entry(folders, entry, &LoadOptions::default());
        let kind = loaded.map_or_else(|error| unplayable(&error.fault), |song| Kind::Song(Track::of(&song)));
        reporter.report(Finding::Identified(index, kind));
    }
}

fn find_all_songs(folders: &Folders, root: &Path, reporter: &Reporter<Finding>) {
    let found = |path: PathBuf, kind| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let subfolder = path.parent().and_then(|folder| folder.strip_prefix(root).ok()).unwrap_or(Path::new(""));
        Finding::Found(Item::new(path.clone(), &name, subfolder, kind))
    };
    for finding in Search::new(folders, root).take_while(|_| !reporter.is_cancelled()) {
        reporter.report(match finding.load(folders, &LoadOptions::default()) {
            song::Finding::Song(candidate, song) => found(candidate.path, Kind::Song(Track::of(&song))),
            song::Finding::Skipped(None) => continue,
            song::Finding::Skipped(Some(error)) | song::Finding::Failed(error) => {
                found(error.file.into(), unplayable(&error.fault))
            }
            song::Finding::Remark(error) => remark(error),
        });
    }
}

fn unplayable(fault: &Fault) -> Kind {
    let why = crate::input::plain_text(&fault.to_string());
    if matches!(fault, Fault::Foreign(_) | Fault::Unrecognised(_)) { Kind::Foreign(why) } else { Kind::Damaged(why) }
}

fn remark(error: LoadError) -> Finding {
    let name = Path::new(&error.file).file_name().unwrap_or_default();
    Finding::Remark(LoadError::at(Path::new(name), error.fault).to_string())
}

/// The files of the folder that `song` lies in, in the order of their names.
pub fn siblings(folders: &Folders, song: &Path) -> Vec<PathBuf> {
    let entries = song.parent().and_then(|folder| visible(&folders.folder(folder).ok()?).ok()).unwrap_or_default();
    let mut items: Vec<Item> = entries.iter().map(|entry| listed(entry, &Purpose::Song)).collect();
    items.sort_by(|a, b| Order::default().compare(a, b));
    items.into_iter().filter(|item| !item.is_folder()).map(|item| item.path).collect()
}

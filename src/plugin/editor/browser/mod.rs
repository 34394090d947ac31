//! A file browser that is a soundtrack's track list. It also picks companions and export folders.

mod auditioning;
pub mod folder;
mod item;
mod keys;
mod list;
mod panes;
mod rows;
pub mod scan;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

use self::auditioning::Auditioning;
use self::folder::Place;
use self::item::{Item, Order};
use self::keys::Action;
use self::list::{List, Sieve};
use self::scan::{Finding, Listing, Reach};
use super::layout::Cut;
use super::tasks::{Task, Workers};
use super::theme::{CONTROL_HEIGHT, GAP, MARGIN};
use crate::input::Folders;
use crate::playback::InstrumentId;
use crate::plugin::shared::Shared;

/// What the user is looking for.
#[derive(Clone, PartialEq)]
pub enum Purpose {
    Song,
    /// The companion of this name.
    Companion(String),
    /// The file for a format's setting.
    Setting {
        key: String,
        label: String,
    },
    /// One of these `files`, to play an instrument's notes.
    Instrument {
        instrument: InstrumentId,
        files: &'static str,
    },
    ExportFolder,
}

impl Purpose {
    /// Songs, companions and sounds are copied into the project. Of the others only a path on disk is kept.
    fn reads_containers(&self) -> bool {
        matches!(self, Self::Song | Self::Companion(_) | Self::Instrument { .. })
    }
}

pub enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

/// What a browser opens with.
#[derive(Clone)]
pub struct View {
    folder: PathBuf,
    has_all_songs: bool,
    order: Order,
}

impl View {
    pub fn of_folder(folder: PathBuf) -> Self {
        Self { folder, has_all_songs: false, order: Order::default() }
    }

    pub fn of_all_songs(folder: PathBuf) -> Self {
        Self { has_all_songs: true, ..Self::of_folder(folder) }
    }
}

pub struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    has_all_songs: bool,
    list: List,
    sieve: Sieve,
    /// Why the last path could not be listed.
    problem: Option<String>,
    /// The first thing that was said of a container as a whole.
    remark: Option<String>,
    typed_path: String,
    places: Vec<Place>,
    folders: Arc<Folders>,
    auditioning: Auditioning,
    /// The scan of `folder` until it has finished, and that of a path which may turn out to be the next folder.
    scan: Option<Task<Finding>>,
    next_scan: Option<Task<Finding>>,
    finding_places: Task<Vec<Place>>,
}

impl Browser {
    pub fn new(
        purpose: Purpose,
        View { folder, has_all_songs, order }: View,
        shared: &Shared,
        workers: &mut Workers,
    ) -> Self {
        let (shows_files, shows_other_files) = (purpose != Purpose::ExportFolder, purpose != Purpose::Song);
        let mut browser = Self {
            sieve: Sieve { filter: String::new(), order, shows_files, shows_other_files },
            typed_path: folder.display().to_string(),
            folder: folder.clone(),
            purpose,
            has_all_songs,
            list: List::default(),
            problem: None,
            remark: None,
            places: Vec::new(),
            folders: Arc::default(),
            auditioning: Auditioning::new(shared),
            scan: None,
            next_scan: None,
            finding_places: workers.start(|reporter| reporter.report(folder::places())),
        };
        browser.go(folder, if has_all_songs { Reach::AllSongs } else { Reach::OneFolder }, workers);
        browser
    }

    /// The songs as they are listed now, and the view that lists them so. None while that is just a folder by name.
    pub fn track_list(&self) -> Option<(View, Vec<PathBuf>)> {
        let view = View { folder: self.folder.clone(), has_all_songs: self.has_all_songs, order: self.sieve.order };
        let songs = self.list.rows().filter(|item| item.track().is_some()).map(|item| item.path.clone());
        (view.has_all_songs || view.order != Order::default()).then(|| (view, songs.collect()))
    }

    /// `loaded` is the project's song.
    pub fn show(&mut self, ui: &mut Ui, loaded: Option<&Path>, workers: &mut Workers) -> Option<Outcome> {
        let file = self.take_findings(loaded);
        self.list.sift(&self.sieve);
        let mut rect = ui.max_rect();
        let (side, top, bottom) = (rect.cut_left(170.0), rect.cut_top(54.0), rect.cut_bottom(54.0));
        let mut actions = keys::take(ui, rect);
        self.show_places(ui, side, workers);
        actions.extend(self.show_toolbar(ui, top.inset(MARGIN).band(CONTROL_HEIGHT + 2.0), workers));
        actions.extend(self.show_footer(ui, bottom));
        actions.extend(self.show_items(ui, rect.inset(GAP), loaded));
        if !actions.is_empty() {
            ui.request_repaint();
        }
        let outcome = actions.into_iter().find_map(|action| self.act(action, workers));
        self.auditioning.update(&self.folders, workers);
        outcome.or(file.filter(|_| self.purpose != Purpose::ExportFolder).map(Outcome::Chosen))
    }

    fn act(&mut self, action: Action, workers: &mut Workers) -> Option<Outcome> {
        let selected = self.list.selected().map(|item| item.path.clone());
        match action {
            Action::Cancel => return Some(Outcome::Cancelled),
            Action::Open if self.purpose == Purpose::ExportFolder => {
                return self
                    .problem
                    .is_none()
                    .then(|| Outcome::Chosen(selected.unwrap_or_else(|| self.folder.clone())));
            }
            Action::Open if self.list.selected_song().is_some() => return selected.map(Outcome::Chosen),
            Action::GoIn if !self.list.selected().is_some_and(Item::is_folder) => {}
            Action::Open | Action::GoIn => self.go(selected?, Reach::Fitting, workers),
            Action::GoUp => self.go(self.folder.parent()?.to_owned(), Reach::OneFolder, workers),
            Action::Audition => match self.list.selected_song() {
                Some(song) => self.auditioning.toggle(song),
                None => self.auditioning.stop(),
            },
            Action::Move(rows) => {
                self.list.move_selection(rows);
                self.follow_selection();
            }
        }
        None
    }

    /// An audition moves along with the selection, so that a soundtrack can be heard through with one key.
    fn follow_selection(&mut self) {
        if let Some(song) = self.list.selected_song().filter(|_| self.auditioning.song().is_some()) {
            self.auditioning.play(song);
        }
    }

    /// The scan tells a folder from a file, so that every way of naming a path ends up here.
    fn go(&mut self, path: PathBuf, reach: Reach, workers: &mut Workers) {
        let purpose = self.purpose.clone();
        self.next_scan = Some(workers.start(move |reporter| scan::scan(path, reach, &purpose, reporter)));
    }

    /// Takes in what the workers have found. Returns the last path if that turned out to be a file.
    fn take_findings(&mut self, loaded: Option<&Path>) -> Option<PathBuf> {
        if let Some(places) = self.finding_places.poll() {
            self.places = places;
        }
        let poll = |scan: &Option<Task<Finding>>| scan.as_ref()?.poll();
        while let Some(finding) = poll(&self.scan).or_else(|| poll(&self.next_scan)) {
            match finding {
                Finding::File(path) => {
                    self.next_scan = None;
                    return Some(path);
                }
                Finding::Listing(listing) => self.enter(listing, loaded),
                Finding::Identified(index, kind) => self.list.identify(index, kind),
                Finding::Found(item) => self.list.add(item),
                Finding::Remark(remark) => _ = self.remark.get_or_insert(remark),
                Finding::Finished => self.scan = None,
            }
        }
        None
    }

    fn enter(&mut self, Listing { folder, has_all_songs, items, folders }: Listing, loaded: Option<&Path>) {
        self.scan = self.next_scan.take();
        (self.problem, self.remark) = (items.as_ref().err().cloned(), None);
        let came_from = Some(&*self.folder).filter(|earlier| earlier.parent() == Some(&folder));
        // A selected folder is the one that gets chosen for an export, which nobody has asked for yet.
        let awaited = came_from.or(loaded).filter(|_| self.purpose == Purpose::Song).map(Path::to_owned);
        self.list = List::new(items.unwrap_or_default(), awaited);
        if folder != self.folder {
            self.sieve.filter.clear();
        }
        self.typed_path = folder.display().to_string();
        (self.folder, self.has_all_songs, self.folders) = (folder, has_all_songs, folders);
        self.auditioning.stop();
    }

    fn is_searching(&self) -> bool {
        self.scan.is_some() || self.next_scan.is_some()
    }
}

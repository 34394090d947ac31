//! A file browser that is a soundtrack's track list. It also picks companions and export folders.

mod auditioning;
pub mod folder;
mod item;
mod keys;
mod list;
mod rows;
pub mod scan;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Rect, Ui, vec2};

use self::auditioning::Auditioning;
use self::folder::Place;
use self::item::{Item, Order};
use self::keys::Action;
use self::list::{List, Sieve};
use self::scan::{Finding, Listing, Reach};
use super::layout::{self, Cut};
use super::tasks::{Task, Workers};
use super::theme::{self, CONTROL_HEIGHT, GAP, MARGIN};
use super::widgets::{self, Button, Icon, about, text};
use crate::input::Folders;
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
    ExportFolder,
}

impl Purpose {
    /// Songs and companions are copied into the project. Of the others only a path on disk is kept.
    fn reads_containers(&self) -> bool {
        matches!(self, Self::Song | Self::Companion(_))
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

    fn show_places(&mut self, ui: &mut Ui, mut rect: Rect, workers: &mut Workers) {
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().vline(rect.right(), rect.y_range(), theme::HAIRLINE);
        text::CAPTION.paint(ui, rect.cut_top(54.0).inset(MARGIN), "Places");
        layout::list(ui, rect.inset(GAP), "places", (self.places.len(), rows::HEIGHT), |ui, row, index| {
            let place = &self.places[index];
            if rows::place(ui, row, place, place.path == self.folder) {
                self.go(place.path.clone(), Reach::OneFolder, workers);
            }
        });
    }

    fn show_toolbar(&mut self, ui: &mut Ui, mut rect: Rect, workers: &mut Workers) -> Option<Action> {
        let up = Button::symbol(about("Parent folder", "Go up one folder. (Left arrow)"), Icon::UP);
        let goes_up = up.clicked(&layout::region_if(ui, self.folder.parent().is_some(), "up"), rect.cut_left(32.0));
        rect.cut_left(GAP);
        if self.purpose == Purpose::Song {
            let help = "List the songs of all folders, archives and disk images in this one.";
            let all_songs = Button::new(about("All songs in here", help)).lit(self.has_all_songs, theme::ACCENT);
            if all_songs.clicked(ui, rect.cut_right(128.0)) {
                self.go(
                    self.folder.clone(),
                    if self.has_all_songs { Reach::OneFolder } else { Reach::AllSongs },
                    workers,
                );
            }
            rect.cut_right(GAP);
        }
        let filter = about("Filter", "List only files with these words in their name, folder, title, format or key.");
        widgets::entry(ui, rect.cut_right(160.0), filter, &mut self.sieve.filter);
        rect.cut_right(GAP);
        let path = about("Path", "Type or paste the path of a folder or a file, then press Enter.");
        if widgets::entry(ui, rect, path, &mut self.typed_path).submitted {
            self.go(folder::typed_path(&self.typed_path, &self.folder), Reach::Fitting, workers);
        }
        goes_up.then_some(Action::GoUp)
    }

    fn show_items(&mut self, ui: &mut Ui, mut rect: Rect, loaded: Option<&Path>) -> Option<Action> {
        if let Some(remark) = &self.remark {
            let mut line = rect.cut_top(rows::HEIGHT);
            Icon::ALERT.paint(ui.painter(), line.cut_left(32.0).center(), theme::WARNING);
            text::SMALL.colour(theme::WARNING).label(ui, line, remark);
        }
        let has_subfolders = self.has_all_songs && self.list.rows().any(|item| !item.subfolder.is_empty());
        let (order, lists_songs) = (self.sieve.order, self.purpose == Purpose::Song);
        if let Some(column) = rows::headings(ui, rect.cut_top(24.0), order, lists_songs, has_subfolders) {
            self.sieve.order = order.by(column);
        }
        // The filter and the order may have changed in this frame.
        self.list.sift(&self.sieve);
        if self.list.rows().len() == 0 {
            self.show_notice(ui, rect);
        }
        let selected = self.list.selected_row();
        let mut to_reveal = selected.filter(|_| std::mem::take(&mut self.list.has_moved));
        let (mut clicked, mut action) = (None, None);
        let salt = (&self.folder, &self.sieve.filter, self.has_all_songs);
        layout::list(ui, rect, salt, (self.list.rows().len(), rows::HEIGHT), |ui, row, index| {
            if let Some(wanted) = to_reveal.take() {
                let wanted = row.translate(vec2(0.0, (wanted as f32 - index as f32) * rows::HEIGHT));
                ui.scroll_to_rect_animation(wanted, None, egui::style::ScrollAnimation::none());
            }
            let (item, is_selected) = (self.list.row(index), selected == Some(index));
            let [is_loaded, is_auditioned] = [loaded, self.auditioning.song()].map(|song| song == Some(&item.path));
            let marks = rows::Marks { is_selected, is_loaded, is_auditioned, has_subfolders };
            let (response, auditions) = rows::item(ui, row, item, marks);
            if auditions {
                (clicked, action) = (Some(index), Some(Action::Audition));
            } else if is_selected && (response.double_clicked() || response.triple_clicked()) {
                action = Some(if item.is_folder() { Action::GoIn } else { Action::Open });
            } else if response.clicked() {
                (clicked, action) = (Some(index), Some(Action::Move(0)));
            }
        });
        clicked.into_iter().for_each(|row| self.list.select(row));
        action
    }

    fn show_notice(&self, ui: &Ui, rect: Rect) {
        let (notice, ink) = match &self.problem {
            Some(problem) => (problem.as_str(), theme::ERROR),
            None if self.is_searching() => ("Looking…", theme::FAINT),
            None if !self.sieve.filter.is_empty() => ("Nothing here matches the filter.", theme::FAINT),
            None if self.has_all_songs => ("No songs anywhere in here.", theme::FAINT),
            None if self.purpose == Purpose::Song => ("No songs in this folder.", theme::FAINT),
            None => ("Nothing to list in this folder.", theme::FAINT),
        };
        // A long path would push the cause out of a single line.
        let text = ui.painter().layout(notice.into(), text::BODY.font(), ink, rect.width() - 4.0 * MARGIN);
        let place = Rect::from_center_size(rect.center(), text.size());
        ui.painter().galley(place.min, text, ink);
        about(notice, "").interact(ui, place, egui::Role::Label, egui::Sense::hover());
    }

    fn show_footer(&mut self, ui: &mut Ui, rect: Rect) -> Option<Action> {
        ui.painter().hline(rect.x_range(), rect.top(), theme::HAIRLINE);
        let mut rect = rect.inset(MARGIN).band(30.0);
        let (verb, prompt) = match &self.purpose {
            Purpose::Song => ("Open", self.list.tally(self.is_searching())),
            Purpose::Companion(name) => ("Open", format!("Locate {name}. It will be stored in the project.")),
            Purpose::Setting { label, .. } => ("Open", format!("Choose the file for {label}.")),
            Purpose::ExportFolder => ("Choose", "Choose the folder to export to.".into()),
        };
        let can_open =
            self.list.selected().is_some() || (self.purpose == Purpose::ExportFolder && self.problem.is_none());
        let open = Button::new(about(verb, ""));
        let open = if can_open { open.primary() } else { open };
        let opens = open.clicked(&layout::region_if(ui, can_open, "open"), rect.cut_right(96.0));
        rect.cut_right(GAP);
        let cancels = Button::new(about("Cancel", "")).clicked(ui, rect.cut_right(84.0));
        let auditions = self.purpose == Purpose::Song && self.show_song_controls(ui, &mut rect);
        text::BODY.colour(theme::DIM).label(ui, rect, &prompt);
        let actions = [(opens, Action::Open), (cancels, Action::Cancel), (auditions, Action::Audition)];
        actions.into_iter().find_map(|(is_clicked, action)| is_clicked.then_some(action))
    }

    /// Says whether Audition was clicked.
    fn show_song_controls(&mut self, ui: &mut Ui, rect: &mut Rect) -> bool {
        rect.cut_right(GAP);
        let is_on = self.auditioning.song().is_some();
        let help = "Hear the selected song on the main output without loading it, while the DAW is stopped. (Space)";
        let button = Button::new(about("Audition", help)).icon(Icon::SPEAKER).lit(is_on, theme::WARNING);
        let is_enabled = is_on || (self.auditioning.is_possible() && self.list.selected_song().is_some());
        let auditions = button.clicked(&layout::region_if(ui, is_enabled, "audition"), rect.cut_right(104.0));
        rect.cut_right(MARGIN);
        if !self.has_all_songs {
            let all_files = about("All files", "Also list files that are not songs.");
            self.sieve.shows_other_files ^=
                widgets::switch(ui, rect.cut_right(38.0), all_files, self.sieve.shows_other_files);
            text::SMALL.right().paint(ui, rect.cut_right(60.0), all_files.name);
        }
        auditions
    }

    fn is_searching(&self) -> bool {
        self.scan.is_some() || self.next_scan.is_some()
    }
}

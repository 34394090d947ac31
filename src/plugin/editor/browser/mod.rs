//! A file browser made for soundtracks. It also picks companions and export folders.

pub mod folder;
mod rows;

use std::path::{Path, PathBuf};

use egui::{Rect, Ui};

use self::folder::{Finding, Item, Kind, Place};
use super::layout::{self, Cut};
use super::tasks::{Task, Workers};
use super::theme::{self, CONTROL_HEIGHT, GAP, MARGIN};
use super::widgets::{self, Button, Icon, about, text};
use super::wording;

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

pub enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

pub struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    items: Vec<Item>,
    /// Why the last path could not be listed.
    problem: Option<String>,
    selected: Option<PathBuf>,
    typed_path: String,
    filter: String,
    shows_all_files: bool,
    places: Vec<Place>,
    /// The scan of `folder`, and that of a path which may turn out to be the next folder.
    scan: Option<Task<Finding>>,
    next_scan: Option<Task<Finding>>,
    finding_places: Task<Vec<Place>>,
}

impl Browser {
    pub fn new(purpose: Purpose, folder: PathBuf, workers: &mut Workers) -> Self {
        Self {
            scan: None,
            next_scan: Some(start_scan(folder.clone(), &purpose, workers)),
            finding_places: workers.start(|reporter| reporter.report(folder::places())),
            shows_all_files: purpose != Purpose::Song,
            typed_path: folder.display().to_string(),
            purpose,
            folder,
            items: Vec::new(),
            problem: None,
            selected: None,
            filter: String::new(),
            places: Vec::new(),
        }
    }

    /// `loaded` is the song that is playing.
    pub fn show(&mut self, ui: &mut Ui, loaded: Option<&Path>, workers: &mut Workers) -> Option<Outcome> {
        let file = self.take_findings();
        let mut rect = ui.max_rect();
        let place = self.show_places(ui, rect.cut_left(190.0));
        let typed_path = self.show_toolbar(ui, rect.cut_top(54.0).inset(MARGIN).band(CONTROL_HEIGHT + 2.0));
        let (opens, cancels) = self.show_footer(ui, rect.cut_bottom(54.0));
        let double_clicked = self.show_items(ui, rect.inset(GAP), loaded);
        if cancels {
            return Some(Outcome::Cancelled);
        }
        let wants_folder = self.purpose == Purpose::ExportFolder;
        if opens && wants_folder {
            return Some(Outcome::Chosen(self.selected.clone().unwrap_or_else(|| self.folder.clone())));
        }
        // The scan tells a folder from a file, so that every way of naming a path ends up here.
        if let Some(path) = self.selected.clone().filter(|_| opens || double_clicked).or(place).or(typed_path) {
            self.next_scan = Some(start_scan(path, &self.purpose, workers));
        }
        file.filter(|_| !wants_folder).map(Outcome::Chosen)
    }

    /// Takes in what the workers have found. Returns the last path if that turned out to be a file.
    fn take_findings(&mut self) -> Option<PathBuf> {
        if let Some(places) = self.finding_places.poll() {
            self.places = places;
        }
        let poll = |scan: &Option<Task<Finding>>| scan.as_ref()?.poll();
        while let Some(finding) = poll(&self.scan).or_else(|| poll(&self.next_scan)) {
            match finding {
                Finding::File(path) => return Some(path),
                Finding::Identified(index, kind) => self.items[index].kind = kind,
                Finding::Listing { folder, items } => self.enter(folder, items),
            }
        }
        None
    }

    fn enter(&mut self, folder: PathBuf, items: std::io::Result<Vec<Item>>) {
        self.scan = self.next_scan.take();
        self.problem = items.as_ref().err().map(|error| format!("Cannot open {}: {error}", folder.display()));
        self.items = items.unwrap_or_default();
        self.typed_path = folder.display().to_string();
        self.folder = folder;
        self.selected = None;
        self.filter.clear();
    }

    fn show_places(&self, ui: &mut Ui, mut rect: Rect) -> Option<PathBuf> {
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().vline(rect.right(), rect.y_range(), theme::HAIRLINE);
        text::CAPTION.paint(ui, rect.cut_top(54.0).inset(MARGIN), "Places");
        let mut picked = None;
        layout::list(ui, rect.inset(GAP), "places", (self.places.len(), rows::HEIGHT), |ui, row, index| {
            let place = &self.places[index];
            if rows::place(ui, row, place, place.path == self.folder) {
                picked = Some(place.path.clone());
            }
        });
        picked
    }

    /// Returns a path to go to.
    fn show_toolbar(&mut self, ui: &mut Ui, mut rect: Rect) -> Option<PathBuf> {
        let up = Button::symbol(about("Parent folder", "Go up one folder."), Icon::UP);
        let goes_up = up.clicked(&layout::region_if(ui, self.folder.parent().is_some(), "up"), rect.cut_left(32.0));
        rect.cut_left(GAP);
        if self.purpose == Purpose::Song {
            let all_files = about("All files", "Also list files that are not songs.");
            self.shows_all_files ^= widgets::switch(ui, rect.cut_right(38.0), all_files, self.shows_all_files);
            text::SMALL.right().paint(ui, rect.cut_right(60.0), all_files.name);
        }
        let filter = about("Filter", "List only files with these words in their name, title or format.");
        widgets::entry(ui, rect.cut_right(180.0), filter, &mut self.filter);
        rect.cut_right(GAP);
        let path = about("Path", "Type or paste the path of a folder or a file, then press Enter.");
        if widgets::entry(ui, rect, path, &mut self.typed_path).submitted {
            return Some(folder::typed_path(&self.typed_path, &self.folder));
        }
        self.folder.parent().filter(|_| goes_up).map(Path::to_owned)
    }

    /// Says whether the selected item was double-clicked.
    fn show_items(&mut self, ui: &mut Ui, mut rect: Rect, loaded: Option<&Path>) -> bool {
        rows::headings(ui, rect.cut_top(24.0), self.purpose == Purpose::Song);
        let filter = self.filter.to_lowercase();
        let listed: Vec<&Item> = self.items.iter().filter(|item| self.lists(item, &filter)).collect();
        if listed.is_empty() {
            let (notice, ink) = match &self.problem {
                Some(problem) => (problem.as_str(), theme::ERROR),
                None if !filter.is_empty() => ("Nothing here matches the filter.", theme::FAINT),
                None if self.purpose == Purpose::Song => ("No songs in this folder.", theme::FAINT),
                None => ("Nothing to list in this folder.", theme::FAINT),
            };
            text::BODY.colour(ink).centred().label(ui, rect, notice);
        }
        let mut opened = false;
        layout::list(ui, rect, (&self.folder, &filter), (listed.len(), rows::HEIGHT), |ui, row, index| {
            let item = listed[index];
            let is_selected = self.selected.as_ref() == Some(&item.path);
            let response = rows::item(ui, row, item, is_selected, loaded == Some(&item.path));
            if is_selected && (response.double_clicked() || response.triple_clicked()) {
                opened = true;
            } else if response.clicked() {
                self.selected = Some(item.path.clone());
            }
        });
        opened
    }

    /// Says whether Open and whether Cancel was clicked.
    fn show_footer(&self, ui: &mut Ui, rect: Rect) -> (bool, bool) {
        ui.painter().hline(rect.x_range(), rect.top(), theme::HAIRLINE);
        let mut rect = rect.inset(MARGIN).band(30.0);
        let (verb, prompt) = match &self.purpose {
            Purpose::Song => ("Open", self.tally()),
            Purpose::Companion(name) => ("Open", format!("Locate {name}. It will be stored in the project.")),
            Purpose::Setting { label, .. } => ("Open", format!("Choose the file for {label}.")),
            Purpose::ExportFolder => ("Choose", "Choose the folder to export to.".into()),
        };
        let can_open = self.selected.is_some() || (self.purpose == Purpose::ExportFolder && self.problem.is_none());
        let open = Button::new(about(verb, ""));
        let open = if can_open { open.primary() } else { open };
        let opens = open.clicked(&layout::region_if(ui, can_open, "open"), rect.cut_right(96.0));
        rect.cut_right(GAP);
        let cancels = Button::new(about("Cancel", "")).clicked(ui, rect.cut_right(84.0));
        text::BODY.colour(theme::DIM).label(ui, rect, &prompt);
        (opens, cancels)
    }

    fn tally(&self) -> String {
        let songs = self.items.iter().filter(|item| matches!(item.kind, Kind::Song { .. })).count();
        match self.items.iter().filter(|item| item.kind == Kind::Unread).count() {
            0 => wording::count(songs, "song"),
            unread => format!("{}, {} to read…", wording::count(songs, "song"), wording::count(unread, "file")),
        }
    }

    fn lists(&self, item: &Item, filter: &str) -> bool {
        let (is_wanted, title, format) = match &item.kind {
            Kind::Folder => (true, "", ""),
            _ if self.purpose == Purpose::ExportFolder => return false,
            Kind::Song { title, format, .. } => (true, title.as_str(), format.as_str()),
            Kind::Unread | Kind::Damaged(_) => (true, "", ""),
            Kind::Other => (self.shows_all_files, "", ""),
        };
        let has = |word| [&item.name, title, format].iter().any(|text| text.to_lowercase().contains(word));
        is_wanted && filter.split_whitespace().all(has)
    }
}

fn start_scan(path: PathBuf, purpose: &Purpose, workers: &mut Workers) -> Task<Finding> {
    let finds_songs = *purpose == Purpose::Song;
    workers.start(move |reporter| folder::scan(path, finds_songs, reporter))
}

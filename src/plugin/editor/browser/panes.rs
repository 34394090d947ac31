//! Draws the parts of the browser. Each returns what the user asked for there.

use std::path::Path;

use egui::{Rect, Ui, vec2};

use super::keys::Action;
use super::scan::Reach;
use super::{Browser, Purpose, folder, rows};
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::tasks::Workers;
use crate::plugin::editor::theme::{self, GAP, MARGIN};
use crate::plugin::editor::widgets::{self, Button, Icon, about, text};

impl Browser {
    pub(super) fn show_places(&mut self, ui: &mut Ui, mut rect: Rect, workers: &mut Workers) {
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

    pub(super) fn show_toolbar(&mut self, ui: &mut Ui, mut rect: Rect, workers: &mut Workers) -> Option<Action> {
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

    pub(super) fn show_items(&mut self, ui: &mut Ui, mut rect: Rect, loaded: Option<&Path>) -> Option<Action> {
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

    pub(super) fn show_footer(&mut self, ui: &mut Ui, rect: Rect) -> Option<Action> {
        ui.painter().hline(rect.x_range(), rect.top(), theme::HAIRLINE);
        let mut rect = rect.inset(MARGIN).band(30.0);
        let (verb, prompt) = match &self.purpose {
            Purpose::Song => ("Open", self.list.tally(self.is_searching())),
            Purpose::Companion(name) => ("Open", format!("Locate {name}. It will be stored in the project.")),
            Purpose::Setting { label, .. } => ("Open", format!("Choose the file for {label}.")),
            Purpose::Instrument { files, .. } => ("Open", format!("Choose {files}. It will be stored in the project.")),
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
}

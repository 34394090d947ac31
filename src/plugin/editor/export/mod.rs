//! The dialog that exports stems, projects, MIDI and instruments.

mod choices;
mod job;

use std::path::{Path, PathBuf};

use egui::{Color32, Frame, Id, Modal, OpenUrl, Rect, Role, Sense, Ui};

use self::choices::Choices;
pub use self::choices::render_options;
use self::job::Report;
pub use self::job::{file_name, free_path};
use super::layout::{self, Cut};
use super::scene::Scene;
use super::score::Score;
use super::tasks::{Task, Workers};
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, about, text};
use super::wording;
use crate::export::ExportError;

const WIDTH: f32 = 500.0;

#[derive(Default)]
enum Stage {
    #[default]
    Idle,
    Running {
        task: Task<Report>,
        fraction: f64,
    },
    Ended {
        message: String,
        ink: Color32,
        /// The one that holds what was written.
        folder: Option<PathBuf>,
    },
}

#[derive(Default)]
pub struct ExportDialog {
    is_open: bool,
    choices: Choices,
    stage: Stage,
}

impl ExportDialog {
    pub fn open(&mut self, scene: &Scene) {
        self.is_open = true;
        self.choices.follow(scene);
        self.stage = Stage::Idle;
    }

    pub fn show(&mut self, ui: &Ui, scene: &Scene, score: &Score, folder: PathBuf, workers: &mut Workers) {
        if !self.is_open {
            return;
        }
        self.take_reports();
        let frame = Frame::popup(ui.style()).inner_margin(24.0).corner_radius(10.0);
        let modal = Modal::new(Id::unique("export")).frame(frame).backdrop_color(Color32::from_black_alpha(150));
        let is_running = matches!(self.stage, Stage::Running { .. });
        let response = modal.show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            let title = layout::row(ui, 24.0);
            text::TITLE.label(ui, title, &format!("Export {}", wording::title(&score.song)));
            ui.add_space(2.0 * GAP);
            if ui.add_enabled_ui(!is_running, |ui| self.choices.show(ui, scene, score, &folder)).inner {
                self.stage = Stage::Idle;
            }
            self.show_stage(ui);
            let buttons = layout::row(ui, 32.0);
            if self.show_buttons(ui, buttons) {
                let (song, product) = (score.song.clone(), self.choices.product(scene, score));
                let task = workers.start(move |reporter| job::run(&song, &product, &folder, reporter));
                self.stage = Stage::Running { task, fraction: 0.0 };
            }
        });
        if response.should_close() && !is_running {
            self.is_open = false;
        }
    }

    fn take_reports(&mut self) {
        while let Stage::Running { task, fraction } = &mut self.stage
            && let Some(report) = task.poll()
        {
            let mut folder = None;
            let (message, ink) = match report {
                Report::Progress(done) => {
                    *fraction = done;
                    continue;
                }
                Report::Finished(Ok((path, exported))) => {
                    folder = if exported.files == [&*path] { path.parent() } else { Some(&*path) }.map(Path::to_owned);
                    let wrote = format!("Wrote {} to {}", wording::count(exported.files.len(), "file"), path.display());
                    let lines: Vec<_> =
                        [wrote].into_iter().chain(exported.warnings.iter().map(ToString::to_string)).collect();
                    (lines.join("\n"), if exported.warnings.is_empty() { theme::ACCENT } else { theme::WARNING })
                }
                Report::Finished(Err(ExportError::Cancelled)) => ("Cancelled. Nothing was written.".into(), theme::DIM),
                Report::Finished(Err(error)) => (format!("The export failed: {error}"), theme::ERROR),
            };
            self.stage = Stage::Ended { message, ink, folder };
        }
        if matches!(&self.stage, Stage::Running { task, .. } if task.is_spent()) {
            let message = "The export failed through a fault in Chipdeck. Please report it with the song.".into();
            self.stage = Stage::Ended { message, ink: theme::ERROR, folder: None };
        }
    }

    fn show_stage(&self, ui: &mut Ui) {
        ui.add_space(GAP);
        ui.vertical(|ui| {
            ui.set_min_height(44.0);
            match &self.stage {
                Stage::Idle => {}
                Stage::Running { fraction, .. } => {
                    let mut rect = layout::row(ui, 24.0);
                    about("Export progress", "").interact(ui, rect, Role::ProgressIndicator, Sense::hover());
                    text::HINT.right().paint(ui, rect.cut_right(44.0), &format!("{:.0}%", fraction * 100.0));
                    let mut bar = rect.band(6.0);
                    ui.painter().rect_filled(bar, 3.0, theme::WELL);
                    ui.painter().rect_filled(bar.cut_left(bar.width() * *fraction as f32), 3.0, theme::ACCENT);
                }
                Stage::Ended { message, ink, .. } => text::SMALL.colour(*ink).paragraph(ui, message),
            }
        });
    }

    /// Says whether the export is to start.
    fn show_buttons(&mut self, ui: &Ui, mut rect: Rect) -> bool {
        let main = rect.cut_right(120.0);
        if let Stage::Running { task, .. } = &self.stage {
            if Button::new(about("Cancel export", "")).clicked(ui, main) {
                task.cancel();
            }
            return false;
        }
        if let Stage::Ended { folder: Some(folder), .. } = &self.stage
            && Button::new(about("Open folder", "Show the files.")).icon(Icon::FOLDER).clicked(ui, rect.cut_left(132.0))
        {
            // The window hands any address to the system's opener, and that takes a path too.
            let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.clone());
            ui.ctx().open_url(OpenUrl::same_tab(folder.to_string_lossy()));
        }
        rect.cut_right(GAP);
        if Button::new(about("Close", "")).clicked(ui, rect.cut_right(84.0)) {
            self.is_open = false;
            ui.request_repaint();
        }
        Button::new(about("Start export", "")).caption("Export").icon(Icon::EXPORT).primary().clicked(ui, main)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_export_that_panics_ends_with_a_message() {
        let mut workers = Workers::default();
        let task = workers.start(|reporter| {
            reporter.report(Report::Progress(0.5));
            panic!("a fault on purpose");
        });
        let mut dialog = ExportDialog { stage: Stage::Running { task, fraction: 0.0 }, ..ExportDialog::default() };
        drop(workers);
        dialog.take_reports();
        assert!(matches!(dialog.stage, Stage::Ended { message, .. } if message.contains("fault")));
    }
}

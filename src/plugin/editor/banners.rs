//! Errors and warnings, each with its remedy.

use egui::{Color32, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::browser::Purpose;
use super::layout::{self, Cut};
use super::scene::{Command, Scene};
use super::score::Score;
use super::theme::{self, GAP, MARGIN};
use super::widgets::{Button, Icon, about, text};
use super::wording;
use crate::input::Warning;

/// The rest come up as these are dealt with. The Info panel lists them all.
const MAX_WARNINGS: usize = 2;
const MAX_LINES: usize = 3;

#[derive(Default)]
pub struct Banners {
    /// Dismissed warnings, each with its song's file name.
    dismissed: Vec<(String, Warning)>,
}

struct Banner<'a> {
    message: &'a str,
    colour: Color32,
    missing_file: Option<&'a str>,
    can_be_dismissed: bool,
}

impl Banners {
    /// Takes the room for the banners from the top of `rect`. Warnings are shown only with a `score`.
    pub fn show(&mut self, ui: &mut Ui, rect: &mut Rect, scene: &Scene, score: Option<&Score>) {
        let error =
            |message, can_be_dismissed| Banner { message, colour: theme::ERROR, missing_file: None, can_be_dismissed };
        if let Some(notice) = &scene.status.notice {
            error(notice, false).show(ui, rect, scene);
        }
        if scene.status.error.as_ref().is_some_and(|message| error(message, true).show(ui, rect, scene)) {
            scene.shared.deck.dismiss_error();
        }

        let Some(Score { song, .. }) = score else { return };
        let name = &song.sources().song.name;
        self.dismissed.retain(|(song, _)| song == name);
        let is_dismissed = |warning: &Warning| self.dismissed.iter().any(|(_, dismissed)| dismissed == warning);
        let mut warnings: Vec<&Warning> = song.warnings().iter().filter(|warning| !is_dismissed(warning)).collect();
        warnings.sort_by_key(|warning| warning.missing_file.is_none());
        for warning in warnings.into_iter().take(MAX_WARNINGS) {
            let (message, missing_file) = (&warning.message, warning.missing_file.as_deref());
            if (Banner { message, colour: theme::WARNING, missing_file, can_be_dismissed: true }).show(ui, rect, scene)
            {
                self.dismissed.push((name.clone(), warning.clone()));
            }
        }
    }
}

impl Banner<'_> {
    /// Says whether the banner was dismissed.
    fn show(&self, ui: &mut Ui, below: &mut Rect, scene: &Scene) -> bool {
        const ICON: f32 = 28.0;
        const BUTTONS: f32 = 130.0;
        let width = below.width() - 2.0 * MARGIN - ICON - BUTTONS;
        let mut job =
            egui::text::LayoutJob::simple(wording::sentence(self.message), text::BODY.font(), theme::TEXT, width);
        job.wrap.max_rows = MAX_LINES;
        let lines = ui.painter().layout_job(job);
        let banner = below.cut_top(lines.size().y.ceil() + 20.0);
        let ui = layout::region(ui, banner, ("banner", banner.top() as i32));
        ui.painter().rect_filled(banner, 0.0, theme::tinted(theme::BACKGROUND, self.colour, 0.14));
        ui.painter().hline(banner.x_range(), banner.bottom() - 0.5, (1.0, self.colour.gamma_multiply(0.25)));
        let response = ui.interact(banner, ui.scope_id().with("message"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Alert, true, self.message));

        let mut rect = banner.inset(MARGIN);
        Icon::ALERT.paint(ui.painter(), rect.cut_left(ICON).left_center() + vec2(GAP, 0.0), self.colour);
        ui.painter().galley(rect.band(lines.size().y).min, lines, theme::TEXT);
        let dismiss = Button::symbol(about("Dismiss", ""), Icon::CLOSE).quiet();
        let is_dismissed = self.can_be_dismissed && dismiss.clicked(&ui, rect.cut_right(24.0).band(24.0));
        rect.cut_right(GAP);
        if let Some(file) = self.missing_file {
            let name = format!("Locate {file}");
            let locate =
                Button::new(about(&name, "Pick the file. It is then stored in the project.")).caption("Locate…");
            if locate.filled(self.colour).clicked(&ui, rect.cut_right(84.0).band(24.0)) {
                scene.ask(Command::Browse(Purpose::Companion(file.into())));
            }
        }
        is_dismissed
    }
}

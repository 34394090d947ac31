//! The side panel and its tabs.

mod info;
mod instruments;
mod midi;
mod settings;

use egui::{Rect, Role, Sense, Ui, WidgetInfo};

use self::instruments::Instruments;
use self::settings::Settings;
use super::layout::{self, Cut};
use super::scene::Scene;
use super::score::Score;
use super::theme::{self, MARGIN};
use super::widgets::{About, about, text};
use crate::plugin::to_audio::ToAudio;

pub const WIDTH: f32 = 256.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Instruments,
    Midi,
    Info,
    Settings,
}

const TABS: [(Tab, About); 4] = [
    (Tab::Instruments, about("Instruments", "Hear the song's instruments, and choose the one that MIDI plays.")),
    (Tab::Midi, about("MIDI", "Play the song's parts from the DAW, or send one to another instrument.")),
    (Tab::Info, about("Info", "The song's details, memo and warnings.")),
    (
        Tab::Settings,
        about("Settings", "The song's own settings, and what its stems do. They are saved with the project."),
    ),
];

pub struct Panels {
    pub is_open: bool,
    /// Whether the chosen instrument's sound is shown in the place of the tracks.
    pub shows_sound: bool,
    tab: Tab,
    instruments: Instruments,
    settings: Settings,
}

impl Default for Panels {
    fn default() -> Self {
        Self {
            is_open: true,
            shows_sound: false,
            tab: Tab::Instruments,
            instruments: Instruments::default(),
            settings: Settings::default(),
        }
    }
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score) {
        let mut rect = ui.max_rect();
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().vline(rect.left() + 0.5, rect.y_range(), theme::HAIRLINE);
        self.show_tabs(ui, rect.cut_top(44.0));
        match self.tab {
            Tab::Instruments => {
                self.instruments.show(&mut layout::region(ui, rect, "instruments"), scene, score, &mut self.shows_sound)
            }
            Tab::Midi => layout::scrolled(ui, rect, "midi", |ui| padded(ui, |ui| midi::show(ui, scene, score))),
            Tab::Info => layout::scrolled(ui, rect, "info", |ui| padded(ui, |ui| info::show(ui, score))),
            Tab::Settings => {
                layout::scrolled(ui, rect, "settings", |ui| padded(ui, |ui| self.settings.show(ui, scene, score)));
            }
        }
    }

    /// Ends an audition that has run its time. Called on every frame, whatever is shown.
    pub fn release_keys(&mut self, ui: &Ui, to_audio: &ToAudio) {
        self.instruments.release_key(ui, to_audio);
    }

    fn show_tabs(&mut self, ui: &Ui, rect: Rect) {
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, theme::HAIRLINE);
        let mut rest = rect.inset(MARGIN);
        let names: f32 = TABS.iter().map(|(_, about)| text::STRONG.width(ui, about.name)).sum();
        let gap = (rest.width() - names) / (TABS.len() - 1) as f32;
        for (tab, about) in TABS {
            let mut place = rest.cut_left(text::STRONG.width(ui, about.name));
            let response = about.interact(ui, place.expand2(egui::vec2(gap / 2.0, 0.0)), Role::Tab, Sense::CLICK);
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, self.tab == tab, about.name));
            if response.clicked() {
                self.tab = tab;
                ui.request_repaint();
            }
            let ink = if self.tab == tab || response.hovered() { theme::TEXT } else { theme::FAINT };
            text::STRONG.colour(ink).paint(ui, place, about.name);
            if self.tab == tab {
                ui.painter().rect_filled(place.cut_bottom(2.0), 0.0, theme::ACCENT);
            }
            rest.cut_left(gap);
        }
    }
}

fn padded(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    egui::Frame::NONE.inner_margin(egui::vec2(MARGIN, 10.0)).show(ui, content);
}

fn heading(ui: &mut Ui, name: &str) {
    ui.add_space(10.0);
    let row = layout::row(ui, 22.0);
    text::CAPTION.paint(ui, row, name);
}

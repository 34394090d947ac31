//! Keeps a panic in the editor from reaching the host, which it would end along with the user's unsaved project.

use egui::{Context, Ui, vec2};
use nice_plug::context::gui::GuiContext;

use super::app::App;
use super::drag;
use super::layout::{self, Cut};
use super::theme::{self, GAP};
use super::widgets::{Button, about, text};
use crate::input::contain_panic;

pub struct GuardedApp {
    app: App,
    /// There while the window is open.
    host: Option<GuiContext>,
    /// The panic's message. It is shown in place of the app, which would most likely panic again in every frame.
    fault: Option<String>,
}

impl GuardedApp {
    pub fn new(app: App) -> Self {
        Self { app, host: None, fault: None }
    }

    pub fn open(&mut self, context: &Context, host: GuiContext) {
        self.host = Some(host.clone());
        self.fault = contain_panic(|| self.app.open(context, host)).err();
    }

    pub fn set_window(&mut self, window: Option<drag::Window>) {
        self.app.set_window(window);
    }

    pub fn close(&mut self) {
        self.host = None;
        let _nowhere_to_show = contain_panic(|| self.app.close());
    }

    pub fn show(&mut self, ui: &mut Ui) {
        match &self.fault {
            None => {
                self.fault = contain_panic(|| self.app.show(ui)).err();
                if self.fault.is_some() {
                    // Closing ends the preview and any audition, which nothing could now stop.
                    let _nowhere_to_show = contain_panic(|| self.app.close());
                    ui.request_repaint();
                }
            }
            Some(cause) => {
                if let Some(host) = self.host.clone().filter(|_| show_fault(ui, cause)) {
                    self.open(&ui.ctx().clone(), host);
                    ui.request_repaint();
                }
            }
        }
    }
}

/// Says whether the user wants to try again.
fn show_fault(ui: &mut Ui, cause: &str) -> bool {
    let window = ui.content_rect();
    ui.painter().rect_filled(window, 0.0, theme::BACKGROUND);
    let mut ui = layout::region(ui, egui::Rect::from_center_size(window.center(), vec2(520.0, 200.0)), "fault");
    let title = layout::row(&mut ui, 32.0);
    text::TITLE.label(&ui, title, "The editor has a fault");
    let explanation =
        format!("Your song and settings are safe, and the DAW still plays them. Please report this: {cause}");
    text::BODY.paragraph(&mut ui, &explanation);
    ui.add_space(2.0 * GAP);
    let button = layout::row(&mut ui, 32.0).cut_left(110.0);
    Button::new(about("Try again", "")).primary().clicked(&ui, button)
}

//! The editor's own controls. Each is given its rectangle, and knows nothing of songs or parameters.

mod button;
mod choice;
mod entry;
mod icon;
mod keyboard;
mod scope;
mod slider;
pub mod text;

use egui::{Id, Rect, Response, Role, Sense, Ui, WidgetInfo};

pub use button::{Button, list_row, switch};
pub use choice::{checklist, context_menu, dropdown, menu, segments};
pub use entry::{entry, focus_entry};
pub use icon::{Icon, logo};
pub use keyboard::keyboard;
pub use scope::scope;
pub use slider::{Number, fader, knob};

/// What a control is called, for screen readers and its tooltip, and what it does. The name also identifies it.
#[derive(Clone, Copy)]
pub struct About<'a> {
    pub name: &'a str,
    pub help: &'a str,
}

pub const fn about<'a>(name: &'a str, help: &'a str) -> About<'a> {
    About { name, help }
}

impl About<'_> {
    fn id(self, ui: &Ui) -> Id {
        ui.scope_id().with(self.name)
    }

    /// Makes `rect` a control. No control but a text entry takes the keyboard, so the host keeps its shortcuts.
    pub fn interact(self, ui: &Ui, rect: Rect, role: Role, sense: Sense) -> Response {
        let response = ui.interact(rect, self.id(ui), sense);
        response.widget_info(|| WidgetInfo::labeled(role, ui.is_enabled(), self.name));
        self.explain(response, "")
    }

    /// Adds the tooltip. `usage` says how the control is worked, where that is not obvious.
    fn explain(self, response: Response, usage: &str) -> Response {
        let tooltip = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            for (style, line) in [(text::STRONG, self.name), (text::SMALL, self.help), (text::HINT, usage)] {
                if !line.is_empty() {
                    style.paragraph(ui, line);
                }
            }
        };
        if self.help.is_empty() { response } else { response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip) }
    }
}

//! The type scale, and text fitted into a rectangle.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontFamily, FontId, Galley, Label, Rect, RichText, Role, Sense, TextFormat, Ui};

use crate::plugin::editor::{fonts, theme};

#[derive(Clone, Copy)]
enum Face {
    Regular,
    Strong,
    /// Strong, spaced capitals.
    Capitals,
    /// Fixed width, so that running figures stand still.
    Monospaced,
}

#[derive(Clone, Copy)]
pub struct Text {
    size: f32,
    face: Face,
    colour: Color32,
    align: Align,
}

const fn style(size: f32, face: Face, colour: Color32) -> Text {
    Text { size, face, colour, align: Align::Min }
}

pub const DISPLAY: Text = style(34.0, Face::Strong, theme::TEXT);
pub const TITLE: Text = style(18.0, Face::Strong, theme::TEXT);
pub const STRONG: Text = style(12.5, Face::Strong, theme::TEXT);
pub const BODY: Text = style(12.5, Face::Regular, theme::TEXT);
pub const SMALL: Text = style(11.5, Face::Regular, theme::DIM);
pub const HINT: Text = style(11.0, Face::Regular, theme::FAINT);
pub const CAPTION: Text = style(9.0, Face::Capitals, theme::FAINT);
pub const READOUT: Text = style(16.0, Face::Monospaced, theme::TEXT);

impl Text {
    pub const fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub const fn size(self, size: f32) -> Self {
        Self { size, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { align: Align::Center, ..self }
    }

    pub const fn right(self) -> Self {
        Self { align: Align::Max, ..self }
    }

    pub fn font(self) -> FontId {
        let family = match self.face {
            Face::Regular => FontFamily::Proportional,
            Face::Strong | Face::Capitals => fonts::strong_family(),
            Face::Monospaced => FontFamily::Monospace,
        };
        FontId::new(self.size, family)
    }

    pub fn width(self, ui: &Ui, text: &str) -> f32 {
        self.line(ui, text, f32::INFINITY).size().x.ceil()
    }

    /// Paints one line, cut short with an ellipsis if need be, and returns the space it took.
    pub fn paint(self, ui: &Ui, rect: Rect, text: &str) -> Rect {
        let line = self.line(ui, text, rect.width());
        let taken = Align2([self.align, Align::Center]).align_size_within_rect(line.size(), rect);
        if rect.width() >= self.size {
            ui.painter().galley(taken.min, line, self.colour);
        }
        taken
    }

    /// Like `paint`, for text that stands alone: screen readers get it, and a tooltip shows what was cut off.
    pub fn label(self, ui: &Ui, rect: Rect, text: &str) -> Rect {
        let taken = self.paint(ui, rect, text);
        let place = (rect.left() as i32, rect.top() as i32);
        let response = ui.interact(taken, ui.scope_id().with(place), Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(Role::Label, true, text));
        if response.hovered() && self.width(ui, text) > rect.width() {
            response.on_hover_text(text);
        }
        taken
    }

    /// Adds wrapped text below what `ui` holds so far.
    pub fn paragraph(self, ui: &mut Ui, text: &str) {
        let spaced = RichText::new(text).font(self.font()).color(self.colour).line_height(Some(self.size * 1.4));
        ui.add(Label::new(spaced).wrap());
    }

    fn line(self, ui: &Ui, text: &str, width: f32) -> Arc<Galley> {
        let (text, spacing) = match self.face {
            Face::Capitals => (text.to_uppercase(), 0.6),
            _ => (text.to_owned(), 0.0),
        };
        let format = TextFormat { extra_letter_spacing: spacing, ..TextFormat::simple(self.font(), self.colour) };
        let job = LayoutJob::single_section(text, format);
        ui.painter().layout_job(LayoutJob { wrap: TextWrapping::truncate_at_width(width), ..job })
    }
}

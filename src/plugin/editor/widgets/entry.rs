//! A line of text to type in.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Frame, Key, Rect, Response, Stroke, StrokeKind, TextEdit, Ui};

use super::{About, text};
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::theme;

pub struct Entry {
    pub response: Response,
    /// Enter was pressed.
    pub submitted: bool,
}

/// While it is empty, the entry shows its name.
pub fn entry(ui: &mut Ui, rect: Rect, about: About, content: &mut String) -> Entry {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    let inside = rect.inset(theme::GAP);
    let edit = TextEdit::singleline(content)
        .id(about.id(ui).with("entry"))
        .font(text::BODY.font())
        .hint_text(about.name.to_owned())
        .frame(Frame::NONE)
        .align(Align2::LEFT_CENTER)
        .desired_width(inside.width());
    let response = layout::region(ui, inside, about.name).put(inside, edit).accessible_name(about.name);
    let outline = if response.has_focus() { Stroke::new(1.0, theme::ACCENT) } else { theme::HAIRLINE };
    ui.painter().rect_stroke(rect, theme::RADIUS, outline, StrokeKind::Inside);
    let submitted = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    Entry { response: about.explain(response, ""), submitted }
}

/// Gives the keyboard to an entry that is about to be shown, with all of its `content` selected.
pub fn focus_entry(ui: &Ui, about: About, content: &str) {
    let id = about.id(ui).with("entry");
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let everything = CCursorRange::two(CCursor::new(0), CCursor::new(content.chars().count()));
    state.cursor.set_char_range(Some(everything));
    state.store(ui.ctx(), id);
    ui.memory_mut(|memory| memory.request_focus(id));
}

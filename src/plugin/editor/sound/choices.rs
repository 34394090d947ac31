//! A sound that is chosen rather than drawn: a PSG's, or a General MIDI one.

use egui::Ui;

use super::form::{self, Form};
use crate::playback::timbre::{Field, FieldKind};
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::theme::{self, GAP, MARGIN};
use crate::plugin::editor::widgets::{self, about, text};

const OPTION_WIDTH: f32 = 168.0;

pub fn show(ui: &mut Ui, form: &Form) {
    let mut fields: Vec<&Field> = form.fields.iter().filter(|field| form.has_effect(field)).collect();
    if fields.is_empty() {
        return text::SMALL.paragraph(ui, "The chip plays this sound in one way only.");
    }
    let list = fields.pop_if(|field| matches!(field.kind, FieldKind::Choice(_)));
    // A choice begins a line, which the fields that depend on it share.
    for line in fields.chunk_by(|_, next| next.needs.is_some()) {
        let mut rest = layout::row(ui, form::HEIGHT);
        for field in line {
            let is_wide = matches!(field.kind, FieldKind::Choice(_));
            form.show(ui, rest.cut_left(if is_wide { OPTION_WIDTH - GAP } else { 82.0 }), field);
            rest.cut_left(GAP);
        }
        if let [only] = line {
            text::HINT.paint(ui, rest.cut_bottom(24.0).inset(GAP), only.help);
        }
        ui.add_space(MARGIN);
    }
    list.into_iter().for_each(|field| show_list(ui, form, field));
}

/// Every option is in view, so that they can be tried one click at a time.
fn show_list(ui: &mut Ui, form: &Form, field: &Field) {
    let FieldKind::Choice(options) = &field.kind else { return };
    let caption = layout::row(ui, 20.0);
    text::CAPTION.colour(if form.is_edited(field) { theme::ACCENT } else { theme::FAINT }).paint(
        ui,
        caption,
        field.label,
    );
    // General MIDI's families have eight programs each.
    let columns = if ui.available_width() >= 8.0 * OPTION_WIDTH { 8 } else { 4 };
    for line in options.chunks(columns) {
        let mut rest = layout::row(ui, 24.0);
        let width = rest.width() / columns as f32;
        for (value, name) in line {
            let (cell, is_chosen) = (rest.cut_left(width), f64::from(*value) == field.value);
            if widgets::list_row(&layout::region(ui, cell, value), cell, about(name, ""), is_chosen).clicked() {
                form.set(field, (*value).into());
            }
            if is_chosen && ui.data_mut(|data| !std::mem::replace(data.get_temp_mut_or(ui.scope_id(), false), true)) {
                ui.scroll_to_rect(cell, None);
            }
            let mut cell = cell.inset(GAP);
            text::HINT.paint(ui, cell.cut_left(26.0), &value.to_string());
            text::BODY.colour(if is_chosen { theme::TEXT } else { theme::DIM }).paint(ui, cell, name);
        }
    }
}

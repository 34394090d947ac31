//! A sample: its waveform with the loop, whose ends can be dragged, and its root and level.

use std::sync::Arc;

use egui::{CursorIcon, Rangef, Rect, Role, Sense, Ui, pos2, vec2};

use super::form::{self, Form};
use crate::playback::timbre::Sampled;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::theme::{self, GAP, RADIUS};
use crate::plugin::editor::widgets::{about, text};
use crate::plugin::editor::wording;

/// The lowest and the highest frame in each column of the drawn waveform.
#[derive(Default)]
pub struct Overview {
    frames: Arc<[i16]>,
    columns: Vec<[i16; 2]>,
}

impl Overview {
    fn columns(&mut self, frames: &Arc<[i16]>, count: usize) -> &[[i16; 2]] {
        if !Arc::ptr_eq(&self.frames, frames) || self.columns.len() != count {
            // Each column reaches into the next, so that a short sample is drawn as one line.
            let edge = |column: usize| (column as u64 * (frames.len() as u64 - 1) / count as u64) as usize;
            let extremes = |column: usize| {
                let part = frames[edge(column)..=edge(column + 1)].iter();
                part.fold([i16::MAX, i16::MIN], |[low, high], &frame| [low.min(frame), high.max(frame)])
            };
            *self = Self { frames: frames.clone(), columns: (0..count).map(extremes).collect() };
        }
        &self.columns
    }
}

/// `room` is the height that is in view.
pub fn show(ui: &mut Ui, room: f32, form: &Form, sampled: &Sampled, overview: &mut Overview) {
    let well = layout::row(ui, (room - form::HEIGHT - 40.0).clamp(120.0, 380.0));
    ui.painter().rect_filled(well, RADIUS, theme::WELL);
    if sampled.frames.is_empty() {
        let advice = "This sample is missing. Load a WAV to play its notes.";
        text::BODY.colour(theme::FAINT).centred().label(ui, well, advice);
        return;
    }
    let rect = well.shrink(GAP);
    let x = |frame: usize| egui::lerp(rect.x_range(), frame as f32 / sampled.frames.len() as f32);
    let looped = sampled.held_loop().map(|looped| Rangef::new(x(looped.frames.start), x(looped.frames.end)));
    if let Some(span) = looped {
        ui.painter().rect_filled(Rect::from_x_y_ranges(span, well.y_range()), 0.0, theme::ACCENT.gamma_multiply(0.07));
    }
    ui.painter().hline(rect.x_range(), rect.center().y, theme::HAIRLINE);
    let y =
        |frame: i16| egui::lerp(rect.y_range(), (0.5 - f32::from(frame) * sampled.gain() / 65536.0).clamp(0.0, 1.0));
    for (column, &[low, high]) in overview.columns(&sampled.frames, rect.width().max(1.0) as usize).iter().enumerate() {
        let left = rect.left() + column as f32;
        let ink = if looped.is_some_and(|span| span.contains(left + 0.5)) { theme::ACCENT } else { theme::DIM };
        ui.painter().rect_filled(Rect::from_x_y_ranges(left..=left + 1.0, y(high) - 0.6..=y(low) + 0.6), 0.0, ink);
    }
    if let Some(span) = looped {
        show_loop_ends(ui, rect, span, form, sampled);
    }

    let (frames, seconds) = (sampled.frames.len(), sampled.frames.len() as f64 / f64::from(sampled.rate));
    let facts = [
        wording::count(frames, "frame"),
        format!("{} Hz", sampled.rate),
        format!("{} s", wording::decimal(seconds, 3)),
        if sampled.right.is_empty() { "mono" } else { "stereo, the left side shown" }.into(),
    ];
    let line = layout::row(ui, 28.0);
    text::HINT.label(ui, line, &wording::dotted(&facts.each_ref().map(String::as_str)));
    ui.add_space(GAP);
    let mut rest = layout::row(ui, form::HEIGHT);
    let is_end = |name: &str| [Sampled::LOOP_START, Sampled::LOOP_END].contains(&name);
    for field in form.fields.iter().filter(|field| looped.is_some() || !is_end(field.name)) {
        form.show(ui, rest.cut_left(if field.name == Sampled::LOOP { 210.0 } else { 108.0 }), field);
        rest.cut_left(GAP);
    }
}

/// The start has its flag at the top and the end at the bottom, so that both can be reached in the shortest loop.
fn show_loop_ends(ui: &Ui, rect: Rect, span: Rangef, form: &Form, sampled: &Sampled) {
    let (Some(start), Some(end)) = (form.field(Sampled::LOOP_START, None), form.field(Sampled::LOOP_END, None)) else {
        return;
    };
    let (upper, lower) = rect.split_top_bottom_at_fraction(0.5);
    let ends = [
        ("Start of the loop", start, span.min, upper, rect.top(), 0.0..=end.value - 1.0),
        ("End of the loop", end, span.max, lower, rect.bottom(), start.value + 1.0..=f64::MAX),
    ];
    for (name, field, x, half, flag, allowed) in ends {
        let grip = Rect::from_x_y_ranges(x - 7.0..=x + 7.0, half.y_range().expand(6.0));
        let response = about(name, "Drag to move it.").interact(ui, grip, Role::Slider, Sense::DRAG);
        let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::ACCENT };
        ui.painter().vline(x, rect.y_range(), (1.0, ink));
        ui.painter().rect_filled(Rect::from_center_size(pos2(x, flag), vec2(9.0, 12.0)), 2.0, ink);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0) {
            let frame = f64::from((pointer.x - rect.left()) / rect.width()) * sampled.frames.len() as f64;
            form.set(field, frame.round().clamp(*allowed.start(), *allowed.end()));
        }
    }
}

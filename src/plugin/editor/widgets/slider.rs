//! Controls that are dragged: number boxes, knobs and faders. Each returns the value that it was given in this frame.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use egui::{Color32, CursorIcon, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2};

use super::{About, entry, focus_entry, text};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme;

const USAGE: &str = "Drag; hold Shift for fine steps. Double-click resets.";
const USAGE_WITH_TYPING: &str = "Drag; hold Shift for fine steps. Right-click to type. Double-click resets.";
/// How much slower a drag is with Shift.
const FINE: f64 = 0.1;

/// A value for a control to show and change.
pub struct Number<'a> {
    pub about: About<'a>,
    pub value: f64,
    pub default: f64,
    pub range: RangeInclusive<f64>,
    /// The value for people, with its unit.
    pub text: &'a str,
}

impl Number<'_> {
    /// A box with the value in it, which moves by `step` every few points of a drag. `parse` reads a typed value.
    pub fn field(&self, ui: &mut Ui, rect: Rect, step: f64, parse: impl Fn(&str) -> Option<f64>) -> Option<f64> {
        const POINTS_PER_STEP: f64 = 4.0;
        let typing = self.about.id(ui).with("typing");
        if let Some(mut typed) = ui.data_mut(|data| data.remove_temp::<String>(typing)) {
            let entry = entry(ui, rect, self.about, &mut typed);
            if entry.submitted {
                return parse(typed.trim()).filter(|value| value.is_finite()).map(|value| self.clamp(value));
            }
            if entry.response.has_focus() {
                ui.data_mut(|data| data.insert_temp(typing, typed));
            }
            return None;
        }

        let (response, dragged) = self.drag(ui, rect, step / POINTS_PER_STEP, USAGE_WITH_TYPING);
        if response.secondary_clicked() {
            ui.data_mut(|data| data.insert_temp(typing, self.text.to_owned()));
            focus_entry(ui, self.about, self.text);
        }
        let is_active = response.hovered() || response.dragged();
        ui.painter().rect_filled(rect, theme::RADIUS, if is_active { theme::RAISED } else { theme::WELL });
        let ink = if self.value == self.default { theme::TEXT } else { theme::ACCENT };
        text::BODY.colour(ink).centred().paint(ui, rect, self.text);

        let step = if ui.input(|input| input.modifiers.shift) { step * FINE } else { step };
        let snapped = |value: f64| if response.dragged() { self.clamp((value / step).round() * step) } else { value };
        dragged.map(snapped)
    }

    /// Up and right both raise the value. The drag keeps its own unrounded value, so that small moves add up.
    fn drag(&self, ui: &Ui, rect: Rect, per_point: f64, usage: &str) -> (Response, Option<f64>) {
        let id = self.about.id(ui);
        let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), self.value, self.about.name));
        let title = format!("{}: {}", self.about.name, self.text);
        let response = About { name: &title, ..self.about }.explain(response, usage);
        if response.double_clicked() {
            return (response, Some(self.default));
        }
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(id, self.value));
        }
        let Vec2 { x, y } = response.drag_delta();
        let moved = (x != y).then(|| {
            let speed = if ui.input(|input| input.modifiers.shift) { per_point * FINE } else { per_point };
            ui.data_mut(|data| {
                let value = data.get_temp_mut_or(id, self.value);
                *value = self.clamp(*value + f64::from(x - y) * speed);
                *value
            })
        });
        (response.on_hover_and_drag_cursor(CursorIcon::Grab), moved)
    }

    /// A drag over the whole range in `travel` points, for controls that show their value only while they are held.
    fn sweep(&self, ui: &Ui, rect: Rect, travel: f32) -> (bool, Option<f64>) {
        let (response, moved) = self.drag(ui, rect, (self.range.end() - self.range.start()) / f64::from(travel), USAGE);
        if response.dragged() {
            response.show_tooltip_text(self.text);
        }
        (response.hovered() || response.dragged(), moved)
    }

    fn clamp(&self, value: f64) -> f64 {
        value.clamp(*self.range.start(), *self.range.end())
    }

    fn fraction(&self, value: f64) -> f32 {
        egui::remap_clamp(value, self.range.clone(), 0.0..=1.0) as f32
    }
}

/// A knob whose arc grows from the default value.
pub fn knob(ui: &Ui, rect: Rect, number: &Number, colour: Color32) -> Option<f64> {
    const SWEEP: f32 = 1.5 * PI;
    let (is_active, moved) = number.sweep(ui, rect, 160.0);
    let radius = rect.size().min_elem() / 2.0 - 1.0;
    let at = |fraction: f32, radius| rect.center() + Vec2::angled((fraction - 0.5) * SWEEP - PI / 2.0) * radius;
    let arc = |from: f32, to: f32, colour| {
        let points = (0..=20).map(|step| at(egui::lerp(from..=to, step as f32 / 20.0), radius));
        ui.painter().add(Shape::line(points.collect(), Stroke::new(2.0, colour)));
    };
    let value = number.fraction(number.value);
    arc(0.0, 1.0, theme::HOVERED);
    if number.value != number.default {
        arc(number.fraction(number.default), value, colour);
    }
    let pointer = Stroke::new(1.6, if is_active { theme::TEXT } else { theme::DIM });
    ui.painter().line_segment([at(value, 1.0), at(value, radius)], pointer);
    moved
}

/// A horizontal fader whose track is a stereo meter. `levels` run from 0 to 1.
pub fn fader(ui: &Ui, rect: Rect, number: &Number, levels: [f32; 2], colour: Color32) -> Option<f64> {
    let (is_active, moved) = number.sweep(ui, rect, rect.width());
    let track = rect.band(9.0);
    ui.painter().rect_filled(track, 2.0, theme::WELL);
    for (level, top) in levels.into_iter().zip([1.0, 5.0]).filter(|(level, _)| *level > 0.0) {
        let bar = Rect::from_min_size(track.min + vec2(1.0, top), vec2((track.width() - 2.0) * level.min(1.0), 3.0));
        ui.painter().rect_filled(bar, 0.0, if level >= 1.0 { theme::ERROR } else { colour });
    }
    let x = egui::lerp(track.inset(2.0).x_range(), number.fraction(number.value));
    let thumb = Rect::from_center_size(pos2(x, track.center().y), vec2(4.0, 15.0));
    ui.painter().rect_filled(thumb.expand(1.0), 2.5, theme::PANEL);
    ui.painter().rect_filled(thumb, 1.5, if is_active { theme::TEXT } else { theme::DIM });
    moved
}

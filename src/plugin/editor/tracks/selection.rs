//! The stretch of the song that the user has marked, to hear, to add as a clip or to drag out.

use std::ops::Range;

use egui::{PointerButton, Rect, Response, Ui};

use super::ruler::Ruler;
use super::view::Scale;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme;

/// The least width, in points, of a beat or a sixteenth that can be aimed at.
const SMALLEST_STEP: f64 = 12.0;

/// What is selected now, if `response` has changed it. A drag selects all that it touches, and a click on a section's
/// tab selects that. Any other click selects nothing.
pub fn made_by(response: &Response, is_ruler: bool, scale: Scale, score: &Score) -> Option<Option<Range<u64>>> {
    let (pointer, timeline) = (response.interact_pointer_pos()?, score.timeline());
    if response.clicked() {
        let tick = scale.tick(pointer.x) as u64;
        let section = timeline.sections.list().partition_point(|section| section.tick <= tick).checked_sub(1);
        let is_on_tab = is_ruler && Ruler::tabs(response.rect).contains(pointer);
        return Some(section.filter(|_| is_on_tab).map(|index| timeline.section(index)));
    }
    let is_dragged = response.dragged_by(PointerButton::Primary);
    let origin = response.ctx.input(|input| input.pointer.press_origin()).filter(|_| is_dragged)?;
    let [first, last] =
        [origin.x.min(pointer.x), origin.x.max(pointer.x)].map(|x| step_at(scale.tick(x), scale, score));
    Some(Some(first.start..last.end))
}

/// The bar of the song in which a tick falls, or its beat or sixteenth where the scale leaves room for those.
pub fn step_at(tick: f64, scale: Scale, score: &Score) -> Range<u64> {
    let ticks = score.timeline().ticks.max(1);
    let tick = (tick as u64).min(ticks - 1);
    let (bar, beat) = (score.counting.bars.at(tick), score.counting.beat);
    let is_wide = |parts: &u64| beat / *parts as f64 * scale.points_per_tick >= SMALLEST_STEP && *parts as f64 <= beat;
    let Some(parts) = [4, 1].into_iter().find(is_wide) else { return bar.start..bar.end().min(ticks) };
    let line = |index: u64| (bar.start + index * beat as u64 / parts).min(bar.end()).min(ticks);
    let index = ((tick - bar.start + 1) * parts - 1) / beat as u64;
    line(index)..line(index + 1)
}

pub fn paint(ui: &Ui, lanes: Rect, scale: Scale, ticks: &Range<u64>) {
    let [left, right] = [ticks.start, ticks.end].map(|tick| scale.x(tick as f64));
    let marked = Rect::from_x_y_ranges(left..=right, lanes.y_range());
    ui.painter().rect_filled(marked, 0.0, theme::TEXT.gamma_multiply(0.1));
    for x in [left, right] {
        ui.painter().vline(x, lanes.y_range(), (1.0, theme::DIM));
    }
}

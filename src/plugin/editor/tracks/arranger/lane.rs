//! The clips side by side, under the arrangement's own bars. They are chosen, moved and trimmed here.

use egui::{CursorIcon, Rect, Response, Role, Sense, StrokeKind, Ui};

use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme;
use crate::plugin::editor::tracks::ruler::section_colour;
use crate::plugin::editor::tracks::selection::step_at;
use crate::plugin::editor::tracks::view::Scale;
use crate::plugin::editor::widgets::{about, text};
use crate::song::{Clip, Terms};

/// In points. A clip that is narrower than three grips has none.
const GRIP: f32 = 6.0;

pub enum Gesture {
    Chosen(usize),
    /// The clips as a finished drag leaves them, and where the dragged one is.
    Edited(Vec<Clip>, usize),
}

pub struct Lane<'a> {
    pub rect: Rect,
    pub scale: Scale,
    pub score: &'a Score,
    pub terms: &'a Terms<'a>,
    pub clips: &'a [Clip],
    pub chosen: Option<usize>,
}

impl Lane<'_> {
    pub fn show(&self, ui: &Ui) -> Option<Gesture> {
        let boxes = self.boxes(self.clips);
        let (mut gesture, mut trimmed) = (None, None);
        let in_view = boxes.iter().enumerate().filter(|(_, rect)| rect.intersects(self.rect));
        for (index, &rect) in in_view {
            let name = format!("Clip {}", index + 1);
            let help =
                format!("{}. Drag it to move it, or an edge to trim it.", self.terms.write(&self.clips[index..=index]));
            let body =
                about(&name, &help).interact(ui, rect.intersect(self.rect), Role::Button, Sense::CLICK | Sense::DRAG);
            gesture = gesture.or_else(|| self.follow_move(ui, &body, index, &boxes));
            for (edge, x, is_start) in [("Start", rect.left(), true), ("End", rect.right() - GRIP, false)] {
                if rect.width() < 3.0 * GRIP || !self.rect.x_range().contains(x) {
                    continue;
                }
                let place = Rect::from_x_y_ranges(x..=x + GRIP, rect.y_range());
                let grip = about(&format!("{edge} of clip {}", index + 1), "").interact(
                    ui,
                    place,
                    Role::Splitter,
                    Sense::DRAG,
                );
                let grip = grip.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
                let Some(pointer) = grip.interact_pointer_pos() else { continue };
                let mut clips = self.clips.to_vec();
                let ticks = f64::from(pointer.x - place.center().x) / self.scale.points_per_tick;
                clips[index] = self.trimmed(clips[index], is_start, ticks);
                if grip.drag_stopped() {
                    gesture = Some(Gesture::Edited(clips.clone(), index));
                }
                trimmed = Some(clips);
            }
        }
        let shown = trimmed.as_deref().unwrap_or(self.clips);
        for (index, (clip, rect)) in shown.iter().zip(self.boxes(shown)).enumerate() {
            if rect.intersects(self.rect) {
                self.paint(ui, rect, clip, self.chosen == Some(index));
            }
        }
        gesture
    }

    fn boxes(&self, clips: &[Clip]) -> Vec<Rect> {
        let place = |start: &mut u64, clip: &Clip| {
            let ticks = [std::mem::replace(start, *start + clip.ticks_with_repeats()), *start];
            let [left, right] = ticks.map(|tick| self.scale.x(tick as f64));
            Some(Rect::from_x_y_ranges(left..=right, self.rect.y_range()))
        };
        clips.iter().scan(0, place).collect()
    }

    fn follow_move(&self, ui: &Ui, body: &Response, index: usize, boxes: &[Rect]) -> Option<Gesture> {
        let pointer = body.interact_pointer_pos()?;
        let gap = boxes.partition_point(|other| other.center().x < pointer.x);
        let to = if gap > index { gap - 1 } else { gap };
        if body.dragged() && to != index {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
            let x = boxes.get(gap).map_or(boxes[boxes.len() - 1].right(), Rect::left);
            ui.painter().vline(x, self.rect.y_range().expand(4.0), (3.0, theme::ACCENT));
        }
        if !body.drag_stopped() {
            return (body.clicked() || body.drag_started()).then_some(Gesture::Chosen(index));
        }
        let mut clips = self.clips.to_vec();
        let clip = clips.remove(index);
        clips.insert(to, clip);
        Some(Gesture::Edited(clips, to))
    }

    /// With one edge moved by about `ticks`, to a line of the song. The end of the last repeat follows the pointer.
    fn trimmed(&self, clip: Clip, is_start: bool, ticks: f64) -> Clip {
        let (ticks, step) = (ticks / f64::from(clip.repeats), |tick: f64| step_at(tick, self.scale, self.score));
        let Some(stretch) = clip.stretch() else {
            let unit = step(self.score.counting.bars.numbered(1).start as f64);
            let (unit, length) =
                ((unit.end - unit.start) as f64, f64::from(clip.ticks) + if is_start { -ticks } else { ticks });
            return Clip { ticks: ((length / unit).round().max(1.0) * unit) as u32, ..clip };
        };
        let nearest_line = |tick: f64| {
            let around = step(tick);
            if tick - (around.start as f64) < around.end as f64 - tick { around.start } else { around.end }
        };
        let stretch = match is_start {
            true => nearest_line(stretch.start as f64 + ticks).min(step(stretch.end as f64 - 1.0).start)..stretch.end,
            false => stretch.start..nearest_line(stretch.end as f64 + ticks).max(step(stretch.start as f64).end),
        };
        if stretch.is_empty() { clip } else { Clip { repeats: clip.repeats, effect: clip.effect, ..Clip::of(stretch) } }
    }

    /// In the colour of the section that it comes from.
    fn paint(&self, ui: &Ui, rect: Rect, clip: &Clip, is_chosen: bool) {
        let sections = self.score.timeline().sections.iter();
        let section = clip.stretch().map(|stretch| sections.take_while(|section| section.0 <= stretch.start).last());
        let fill = section.map_or(theme::PANEL, |section| section_colour(section.map_or("", |section| section.1)));
        let face = rect.with_max_x((rect.right() - 1.0).max(rect.left() + 1.0));
        ui.painter().rect_filled(face, 3.0, fill);
        let repeat = rect.width() / clip.repeats as f32;
        let seams = (1..clip.repeats).take_while(|_| repeat >= 3.0).map(|count| rect.left() + count as f32 * repeat);
        for x in seams.filter(|&x| self.rect.x_range().contains(x)) {
            ui.painter().vline(x, rect.bottom() - 5.0..=rect.bottom(), (1.0, theme::DIM));
        }
        if is_chosen {
            ui.painter().rect_stroke(face, 3.0, (1.5, theme::TEXT), StrokeKind::Inside);
        }
        let mut words = face.intersect(self.rect).inset(3.0).band(30.0);
        if words.width() >= text::SMALL.width(ui, "…") {
            let ink = if clip.first.is_some() { theme::TEXT } else { theme::FAINT };
            text::SMALL.size(10.5).colour(ink).paint(ui, words.cut_top(15.0), &self.terms.source_text(clip));
            let changes = self.terms.changes(clip).collect::<Vec<_>>().join(" ");
            text::SMALL.size(10.0).paint(ui, words, &changes);
        }
    }
}

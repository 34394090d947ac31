//! Which part of the song the timeline shows, and the bar that scrolls and zooms it.

use egui::{Context, Rangef, Rect, Role, Sense, Ui};

use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{Button, Icon, about};

/// Between ticks and places in the window.
#[derive(Clone, Copy)]
pub struct Scale {
    left: f32,
    first_tick: f64,
    pub points_per_tick: f64,
}

impl Scale {
    pub fn x(self, tick: f64) -> f32 {
        self.left + ((tick - self.first_tick) * self.points_per_tick) as f32
    }

    pub fn tick(self, x: f32) -> f64 {
        self.first_tick + f64::from(x - self.left) / self.points_per_tick
    }
}

/// In ticks.
pub struct View {
    first: f64,
    span: f64,
    shortest_span: f64,
    length: f64,
    /// Whether the playhead was in view when last seen. Scrolling away from it stops the view from following.
    follows: bool,
}

impl View {
    /// Shows the whole song.
    pub fn new(ticks: u64, ticks_per_beat: u32) -> Self {
        let length = ticks.max(1) as f64;
        Self {
            first: 0.0,
            span: length,
            shortest_span: length.min(f64::from(ticks_per_beat) * 4.0),
            length,
            follows: true,
        }
    }

    /// For music that has grown or shrunk. A view of the whole stays one.
    pub fn resize(&mut self, length: f64, shortest_span: f64) {
        let span = if self.span < self.length { self.span.min(length) } else { length };
        *self = Self {
            first: self.first.min(length - span),
            span,
            shortest_span: shortest_span.min(length),
            length,
            ..*self
        };
    }

    /// The wheel scrolls sideways, and zooms about `x` with Ctrl, or where it `has_no_rows` to scroll by itself too.
    pub fn follow_wheel(&mut self, context: &Context, scale: Scale, x: f32, has_no_rows: bool) {
        const ZOOM_PER_POINT: f32 = 0.01;
        let (wheel, pinch) = context.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
        let zoom = if has_no_rows { pinch * (wheel.y * ZOOM_PER_POINT).exp() } else { pinch };
        if zoom != 1.0 || wheel.x != 0.0 {
            self.zoom(zoom.into(), scale.tick(x));
            self.scroll(f64::from(-wheel.x) / scale.points_per_tick);
            context.request_repaint();
        }
    }

    pub fn scale(&self, across: Rangef) -> Scale {
        Scale {
            left: across.min,
            first_tick: self.first,
            points_per_tick: f64::from(across.span().max(1.0)) / self.span,
        }
    }

    /// Magnifies by `factor`, keeping the tick `anchor` in its place.
    pub fn zoom(&mut self, factor: f64, anchor: f64) {
        let span = (self.span / factor).clamp(self.shortest_span, self.length);
        let first = anchor - (anchor - self.first) * span / self.span;
        self.span = span;
        self.scroll(first - self.first);
    }

    pub fn scroll(&mut self, ticks: f64) {
        self.first = (self.first + ticks).clamp(0.0, self.length - self.span);
        self.follows = false;
    }

    /// Turns the page when the playhead leaves it.
    pub fn follow(&mut self, playhead: f64) {
        if self.follows && !self.shows(playhead) {
            self.scroll(playhead - self.first);
        }
        self.follows = self.shows(playhead);
    }

    fn shows(&self, tick: f64) -> bool {
        (self.first..=self.first + self.span).contains(&tick)
    }

    pub fn show_bar(&mut self, ui: &Ui, mut rect: Rect, playhead: f64) {
        let anchor = if self.shows(playhead) { playhead } else { self.first + self.span / 2.0 };
        for (about, icon, factor) in [
            (about("Zoom to fit", "Show the whole song."), Icon::FIT, f64::MIN_POSITIVE),
            (about("Zoom in", "Or turn the wheel over the ruler, or with Ctrl over the notes."), Icon::PLUS, 2.0),
            (about("Zoom out", "Or turn the wheel over the ruler, or with Ctrl over the notes."), Icon::MINUS, 0.5),
        ] {
            if Button::symbol(about, icon).quiet().clicked(ui, rect.cut_right(26.0).band(22.0)) {
                self.zoom(factor, anchor);
            }
        }
        if self.span < self.length {
            self.show_scroll_bar(ui, rect.inset(theme::GAP));
        }
    }

    fn show_scroll_bar(&mut self, ui: &Ui, rect: Rect) {
        let response = about("Scroll the timeline", "").interact(ui, rect, Role::ScrollBar, Sense::CLICK | Sense::DRAG);
        let whole =
            Scale { left: rect.left(), first_tick: 0.0, points_per_tick: f64::from(rect.width()) / self.length };
        if let Some(pointer) = response.interact_pointer_pos() {
            let tick = whole.tick(pointer.x);
            let dragged = f64::from(response.drag_delta().x) / whole.points_per_tick;
            self.scroll(if self.shows(tick - dragged) { dragged } else { tick - self.span / 2.0 - self.first });
        }
        let track = rect.band(6.0);
        let thumb = Rangef::new(whole.x(self.first), whole.x(self.first + self.span)).expand(2.0);
        ui.painter().rect_filled(track, 3.0, theme::WELL);
        let ink = if response.hovered() || response.dragged() { theme::DIM } else { theme::FAINT };
        ui.painter().rect_filled(Rect::from_x_y_ranges(thumb, track.y_range()), 3.0, ink);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_anchor_and_stays_in_the_song() {
        let (mut view, across) = (View::new(1000, 24), Rangef::new(0.0, 500.0));
        view.zoom(4.0, 600.0);
        assert_eq!((view.scale(across).x(600.0), view.span), (300.0, 250.0));
        view.zoom(f64::MIN_POSITIVE, 600.0);
        assert_eq!((view.first, view.span), (0.0, 1000.0));
    }

    #[test]
    fn the_view_follows_the_playhead_until_it_is_scrolled_away() {
        let mut view = View::new(1000, 24);
        view.zoom(10.0, 0.0);
        [50.0, 101.0].into_iter().for_each(|tick| view.follow(tick));
        assert_eq!(view.first, 101.0);
        view.scroll(500.0);
        view.follow(110.0);
        assert_eq!(view.first, 601.0);
    }
}

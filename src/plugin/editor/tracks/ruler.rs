//! Sections, bar numbers and the loop above the lanes, and the grid behind them.

use egui::{Color32, Rangef, Rect, Shape, Stroke, Ui, pos2, vec2};

use super::view::Scale;
use crate::music::{Bar, Section};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::score::Counting;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::text;
use crate::song::Timeline;

pub const HEIGHT: f32 = 44.0;
/// The least room, in points, for a bar's number and between grid lines.
const NUMBER_SPACING: f64 = 40.0;
const LINE_SPACING: f64 = 12.0;

pub struct Ruler<'a> {
    pub timeline: &'a Timeline,
    pub counting: &'a Counting,
    pub scale: Scale,
}

impl Ruler<'_> {
    /// The part of the ruler that the sections are in.
    pub fn tabs(ruler: Rect) -> Rect {
        Rect::from_x_y_ranges(ruler.x_range(), ruler.top() + 4.0..=ruler.top() + HEIGHT / 2.0)
    }

    pub fn paint(&self, ui: &Ui, rect: Rect) {
        let tabs = Self::tabs(rect);
        let rect = rect.with_min_y(tabs.bottom());
        self.paint_sections(ui, tabs);
        self.paint_loop(ui, rect, tabs);
        self.paint_numbers(ui, rect);
    }

    pub fn paint_numbers(&self, ui: &Ui, rect: Rect) {
        let across = rect.x_range();
        for (bar, x) in self.bar_lines(across, NUMBER_SPACING).filter(|&(_, x)| x >= across.min) {
            ui.painter().vline(x, rect.center().y - 5.0..=rect.bottom(), Stroke::new(1.0, theme::HOVERED));
            let place = Rect::from_x_y_ranges(x + 4.0..=x + 60.0, rect.y_range());
            text::HINT.colour(theme::DIM).paint(ui, place, &bar.number.to_string());
        }
        self.paint_odd_bars(ui, rect);
    }

    pub fn paint_grid(&self, ui: &Ui, rect: Rect) {
        let line = |x: f32, alpha| ui.painter().vline(x, rect.y_range(), (1.0, Color32::from_white_alpha(alpha)));
        for (_, x) in self.bar_lines(rect.x_range(), NUMBER_SPACING) {
            line(x, 9);
        }
        let beat = self.counting.beat;
        for (bar, x) in self.bar_lines(rect.x_range(), LINE_SPACING) {
            line(x, 6);
            if beat * self.scale.points_per_tick >= LINE_SPACING {
                let beats = (1..).map(|index| bar.start as f64 + f64::from(index) * beat);
                let in_view = beats.take_while(|&tick| tick < (bar.end() as f64).min(self.scale.tick(rect.right())));
                in_view.for_each(|tick| _ = line(self.scale.x(tick), 4));
            }
        }
        if self.timeline.loop_ticks > 0 && self.timeline.loop_start() > 0 {
            let x = self.scale.x(self.timeline.loop_start() as f64);
            ui.painter().vline(x, rect.y_range(), (1.0, theme::ACCENT.gamma_multiply(0.35)));
        }
    }

    /// Shades what Offset skips. `tick` is where the song enters.
    pub fn paint_offset(&self, ui: &Ui, lanes: Rect, tick: f64) {
        if tick <= 0.0 {
            return;
        }
        let x = self.scale.x(tick);
        let skipped = lanes.with_max_x(x.clamp(lanes.left(), lanes.right()));
        ui.painter().rect_filled(skipped, 0.0, theme::BACKGROUND.gamma_multiply(0.65));
        ui.painter().vline(x, lanes.y_range(), (1.5, theme::ACCENT));
        let place = Rect::from_min_size(pos2(x + 5.0, lanes.bottom() - 18.0), vec2(60.0, 16.0));
        text::CAPTION.colour(theme::ACCENT).label(ui, place, "From here");
    }

    /// The numbers of the bars in view. The pickup has no line to show.
    fn bars_in_view(&self, across: Rangef) -> [u64; 2] {
        [across.min, across.max].map(|x| self.counting.bar_at(self.scale.tick(x)).number.max(1))
    }

    /// Every bar in view, or every 2nd, 4th and so on, such that they are about `spacing` apart or more.
    fn bar_lines(&self, across: Rangef, spacing: f64) -> impl Iterator<Item = (Bar, f32)> {
        let [first, last] = self.bars_in_view(across).map(|number| number - 1);
        let stride = ((last - first).max(1) as f64 * spacing / f64::from(across.span().max(1.0))).ceil() as u64;
        let stride = stride.next_power_of_two();
        let bars = (first / stride..=last / stride).map(move |index| self.counting.bars.numbered(index * stride + 1));
        bars.map(|bar| (bar, self.scale.x(bar.start as f64)))
    }

    /// The pickup and each bar that differs from both its neighbours are marked, since they put a song off the DAW's bars.
    fn paint_odd_bars(&self, ui: &Ui, rect: Rect) {
        let ([first, last], bars) = (self.bars_in_view(rect.x_range()), &self.counting.bars);
        let is_odd = |bar: &Bar| {
            [bar.number.saturating_sub(1), bar.number + 1].iter().all(|&other| bars.numbered(other).ticks != bar.ticks)
        };
        let in_view = (first..=last).take(rect.width() as usize).map(|number| bars.numbered(number));
        for bar in in_view.filter(is_odd).chain([bars.numbered(0)]).filter(|bar| bar.ticks > 0) {
            let across = self.scale.x(bar.start as f64)..=self.scale.x(bar.end() as f64);
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(across, rect.y_range()),
                0.0,
                theme::WARNING.gamma_multiply(0.25),
            );
        }
    }

    fn paint_sections(&self, ui: &Ui, rect: Rect) {
        let sections = self.timeline.sections.list();
        let x_of = |section: &Section| self.scale.x(section.tick as f64);
        let mut x = rect.left();
        while x < rect.right() && !sections.is_empty() {
            // Found by place, so that the work is bounded by the width however many sections there are.
            let next = sections.partition_point(|section| x_of(section) <= x + 0.5);
            let end = sections.get(next).map_or(rect.right(), x_of).max(x + 3.0);
            if let Some(Section { name, .. }) = sections[..next].last() {
                let tab = Rect::from_x_y_ranges(x..=end.min(rect.right()) - 1.0, rect.y_range());
                ui.painter().rect_filled(tab, 3.0, section_colour(name));
                text::SMALL.size(10.5).colour(theme::TEXT).paint(ui, tab.inset(4.0), name);
            }
            x = end;
        }
    }

    /// A band along the bar numbers, which is named in the upper row where there are no sections.
    fn paint_loop(&self, ui: &Ui, rect: Rect, upper: Rect) {
        if self.timeline.loop_ticks == 0 {
            return;
        }
        let start = self.scale.x(self.timeline.loop_start() as f64).max(rect.left());
        let mut band = rect.with_min_x(start.min(rect.right()));
        ui.painter().rect_filled(band.cut_bottom(2.0), 0.0, theme::ACCENT.gamma_multiply(0.7));
        ui.painter().rect_filled(band, 0.0, theme::ACCENT.gamma_multiply(0.07));
        if self.timeline.sections.list().is_empty() {
            let place = upper.with_min_x(band.left()).translate(vec2(4.0, 0.0));
            text::CAPTION.colour(theme::ACCENT).paint(ui, place, "Loop");
        }
    }
}

/// Repeats share a colour.
pub fn section_colour(name: &str) -> Color32 {
    let hue = name.bytes().fold(0, |sum: usize, byte| sum.wrapping_add(4 * usize::from(byte)));
    theme::tinted(theme::RAISED, theme::stem_colour(hue), 0.22)
}

/// Through `lanes`, with its tip above them.
pub fn paint_playhead(ui: &Ui, lanes: Rect, x: f32) {
    let tip = lanes.top();
    ui.painter().vline(x, tip - 2.0..=lanes.bottom(), (1.5, theme::TEXT));
    let marker = vec![pos2(x - 5.5, tip - 9.0), pos2(x + 5.5, tip - 9.0), pos2(x, tip)];
    ui.painter().add(Shape::convex_polygon(marker, theme::TEXT, Stroke::NONE));
}

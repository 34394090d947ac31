//! Sections, bar numbers and the loop above the lanes, and the grid behind them.

use egui::{Color32, Rangef, Rect, Stroke, Ui, vec2};

use super::view::Scale;
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::score::Bars;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::text;
use crate::song::Timeline;

pub const HEIGHT: f32 = 44.0;
/// The least room, in points, for a bar's number and between grid lines.
const NUMBER_SPACING: f64 = 40.0;
const LINE_SPACING: f64 = 12.0;

pub struct Ruler<'a> {
    pub timeline: &'a Timeline,
    pub section_names: &'a [String],
    pub bars: &'a Bars,
    pub scale: Scale,
}

impl Ruler<'_> {
    pub fn paint(&self, ui: &Ui, mut rect: Rect) {
        let across = rect.x_range();
        let mut upper = rect.cut_top(HEIGHT / 2.0);
        upper.cut_top(4.0);
        self.paint_sections(ui, upper);
        self.paint_loop(ui, rect, upper);
        for (bar, x) in self.bar_lines(across, NUMBER_SPACING).filter(|&(_, x)| x >= across.min) {
            ui.painter().vline(x, rect.center().y - 5.0..=rect.bottom(), Stroke::new(1.0, theme::HOVERED));
            let place = Rect::from_x_y_ranges(x + 4.0..=x + 60.0, rect.y_range());
            text::HINT.colour(theme::DIM).paint(ui, place, &(bar + 1).to_string());
        }
    }

    pub fn paint_grid(&self, ui: &Ui, rect: Rect) {
        let line = |x: f32, alpha| ui.painter().vline(x, rect.y_range(), (1.0, Color32::from_white_alpha(alpha)));
        for (_, x) in self.bar_lines(rect.x_range(), NUMBER_SPACING) {
            line(x, 9);
        }
        for (bar, x) in self.bar_lines(rect.x_range(), LINE_SPACING) {
            line(x, 6);
            let (beat, next_bar) = (self.bars.beat_ticks(bar), self.bars.start(bar + 1));
            if beat * self.scale.points_per_tick >= LINE_SPACING {
                let beats = (1..).map(|index| self.bars.start(bar) + f64::from(index) * beat);
                beats.take_while(|&tick| tick < next_bar).for_each(|tick| _ = line(self.scale.x(tick), 4));
            }
        }
        if self.timeline.loop_ticks > 0 && self.timeline.loop_start() > 0 {
            let x = self.scale.x(self.timeline.loop_start() as f64);
            ui.painter().vline(x, rect.y_range(), (1.0, theme::ACCENT.gamma_multiply(0.35)));
        }
    }

    /// Every bar in view, or every 2nd, 4th and so on, such that they are about `spacing` apart or more.
    fn bar_lines(&self, across: Rangef, spacing: f64) -> impl Iterator<Item = (u64, f32)> {
        let [first, last] = [across.min, across.max].map(|x| self.bars.at(self.scale.tick(x)).0);
        let stride = ((last - first).max(1) as f64 * spacing / f64::from(across.span().max(1.0))).ceil() as u64;
        let stride = stride.next_power_of_two();
        let bars = (first / stride..=last / stride).map(move |index| index * stride);
        bars.map(|bar| (bar, self.scale.x(self.bars.start(bar))))
    }

    fn paint_sections(&self, ui: &Ui, rect: Rect) {
        let sections = &self.timeline.sections;
        let mut x = rect.left();
        while x < rect.right() && !sections.is_empty() {
            // Found by place, so that the work is bounded by the width however many sections there are.
            let next = sections.partition_point(|&(tick, _)| self.scale.x(tick as f64) <= x + 0.5);
            let end = sections.get(next).map_or(rect.right(), |&(tick, _)| self.scale.x(tick as f64)).max(x + 3.0);
            if let Some(&(_, name)) = sections[..next].last() {
                let tab = Rect::from_x_y_ranges(x..=end.min(rect.right()) - 1.0, rect.y_range());
                ui.painter().rect_filled(tab, 3.0, theme::RAISED);
                self.paint_section_name(ui, tab, self.section_names.get(usize::from(name)).map_or("", String::as_str));
            }
            x = end;
        }
    }

    /// In a narrow tab a numbered name such as "Pattern 12" shrinks to its number.
    fn paint_section_name(&self, ui: &Ui, tab: Rect, name: &str) {
        let style = text::SMALL.size(10.5);
        let number = name.rsplit(' ').next().filter(|word| word.parse::<u32>().is_ok());
        match number {
            _ if style.width(ui, name) <= tab.width() - 10.0 => _ = style.paint(ui, tab.inset(4.0), name),
            Some(number) if style.width(ui, number) <= tab.width() - 4.0 => _ = style.centred().paint(ui, tab, number),
            None if tab.width() > 30.0 => _ = style.paint(ui, tab.inset(3.0), name),
            _ => {}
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
        if self.timeline.sections.is_empty() {
            let place = upper.with_min_x(band.left()).translate(vec2(4.0, 0.0));
            text::CAPTION.colour(theme::ACCENT).paint(ui, place, "Loop");
        }
    }
}

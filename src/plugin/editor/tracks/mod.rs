//! The song as a multitrack: a row for each stem, with its mixer strip at the left and its notes at the right.

mod form_editor;
mod meters;
mod notes;
mod ruler;
mod strip;
mod view;

use egui::{Rangef, Rect, Response, Role, Sense, Shape, Stroke, Ui, pos2, vec2};

use self::form_editor::FormEditor;
use self::meters::Meters;
use self::ruler::Ruler;
use self::strip::Strip;
use self::view::{Scale, View};
use super::layout::{self, Cut};
use super::scene::Scene;
use super::score::Score;
use super::theme::{self, GAP};
use super::widgets::{self, About, Button, Icon, about, text};
use super::wording;

/// Rows share the height, within these bounds.
const ROW_HEIGHTS: Rangef = Rangef { min: 21.0, max: 140.0 };
const FOOTER_HEIGHT: f32 = 28.0;

const RULER: About = about("Ruler", "Right-click to correct the bars and sections. Drag a section's start to move it.");

#[derive(Default)]
pub struct Tracks {
    /// The view, and the file name, subsong and length that it was made for. A changed setting keeps the view.
    view: Option<((String, usize, u64), View)>,
    shows_unused: bool,
    meters: Meters,
    form_editor: FormEditor,
}

impl Tracks {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, panel_is_open: &mut bool) {
        let timeline = score.timeline();
        let subject = (score.song.sources().song.name.clone(), score.edition.subsong, timeline.ticks);
        let kept = self.view.take().filter(|(earlier, _)| *earlier == subject);
        let mut view = kept.map_or_else(|| View::new(timeline.ticks, timeline.ticks_per_beat), |(_, view)| view);
        self.meters.update(ui, &scene.shared.from_audio);

        let mut rows = ui.max_rect();
        ui.painter().rect_filled(rows.with_max_x(rows.left() + strip::WIDTH), 0.0, theme::PANEL);
        let mut footer = rows.cut_bottom(FOOTER_HEIGHT);
        let lanes = rows.with_min_x(rows.left() + strip::WIDTH);
        let top = rows.cut_top(ruler::HEIGHT);
        view.follow(scene.playhead());
        let scale = view.scale(lanes.x_range());

        let mut clipped = layout::region(ui, lanes, "timeline");
        clipped.shrink_clip_rect(lanes);
        let ruler = Ruler { timeline, counting: &score.counting, scale };
        ui.painter().rect_filled(top, 0.0, theme::PANEL);
        ruler.paint(&clipped, top.intersect(lanes));
        ruler.paint_grid(&clipped, rows.intersect(lanes));
        show_corner(ui, top.with_max_x(lanes.left()), scene, score);
        let response = RULER.interact(ui, top.intersect(lanes), Role::Canvas, Sense::CLICK | Sense::DRAG);
        navigate(&response, true, &mut view, scale, scene, score);
        layout::scrolled(ui, rows, "rows", |ui| {
            let response = self.show_rows(ui, rows.height(), scale, scene, score);
            navigate(&response, false, &mut view, scale, scene, score);
        });
        let controls = scene.shared.params.controls();
        ruler.paint_offset(&clipped, rows.intersect(lanes), score.tick_of_offset(controls.sync, controls.offset_beats));
        self.form_editor.show(&mut clipped, &response, scale, scene, score);
        paint_playhead(&clipped, lanes, scale.x(scene.playhead()));
        ui.painter().hline(top.x_range(), top.bottom() - 0.5, theme::HAIRLINE);

        ui.painter().rect_filled(footer, 0.0, theme::PANEL);
        ui.painter().hline(footer.x_range(), footer.top() + 0.5, theme::HAIRLINE);
        ui.painter().vline(lanes.left() - 0.5, ui.max_rect().y_range(), theme::HAIRLINE);
        self.show_footer(ui, footer.cut_left(strip::WIDTH).inset(GAP).band(20.0), scene, score);
        footer.cut_right(GAP);
        let panel =
            Button::symbol(about("Side panel", "Show or hide the instruments, info and settings."), Icon::PANEL);
        *panel_is_open ^= panel.marked(*panel_is_open, theme::TEXT).clicked(ui, footer.cut_right(28.0).band(22.0));
        footer.cut_right(GAP);
        view.show_bar(ui, footer, scene.playhead());
        self.view = Some((subject, view));
    }

    /// Returns the response of the area that the notes are in.
    fn show_rows(&self, ui: &mut Ui, room: f32, scale: Scale, scene: &Scene, score: &Score) -> Response {
        let params = &scene.shared.params.stems;
        let is_shown =
            |stem: usize| self.shows_unused || !score.stems[stem].lane.is_empty() || params[stem].solo.value();
        let stems: Vec<usize> = (0..score.stems.len()).filter(|&stem| is_shown(stem)).collect();
        let height = ROW_HEIGHTS.clamp((room / stems.len().max(1) as f32).floor());
        let mut rest = layout::row(ui, room.max(height * stems.len() as f32));
        let lanes = rest.with_min_x(rest.left() + strip::WIDTH);
        let response = about("Timeline", "").interact(ui, lanes, Role::Canvas, Sense::CLICK | Sense::DRAG);
        if stems.is_empty() {
            text::BODY.colour(theme::FAINT).centred().label(ui, lanes, "This song has no notes.");
        }

        let gains = scene.shared.params.controls().gains(score.stems.len());
        for stem in stems {
            let mut row = rest.cut_top(height);
            if !ui.is_rect_visible(row) {
                continue;
            }
            let is_heard = gains[stem] > 0.0 && !score.stems[stem].lane.is_empty();
            let colour =
                if is_heard { theme::stem_colour(stem) } else { theme::tinted(theme::HOVERED, theme::FAINT, 0.6) };
            ui.painter().hline(row.x_range(), row.bottom() - 0.5, (1.0, theme::LINE.gamma_multiply(0.7)));
            let strip = Strip { scene, score, stem, colour, is_heard, peaks: self.meters.decibels(stem) };
            strip.show(&mut layout::region(ui, row.cut_left(strip::WIDTH), stem));
            ui.painter().rect_filled(row, 0.0, colour.gamma_multiply(0.035));
            let playhead = (is_heard && scene.is_playing()).then(|| scene.playhead());
            let inside = row.shrink2(vec2(0.0, (height / 9.0).round().max(3.0)));
            notes::paint(ui, inside, &score.stems[stem].lane, scale, colour, playhead);
        }
        response
    }

    fn show_footer(&mut self, ui: &Ui, mut rect: Rect, scene: &Scene, score: &Score) {
        let unused = score.stems.len() - score.used_stems().count();
        if unused > 0 {
            let verb = if self.shows_unused { "Hide" } else { "Show" };
            let name = format!("{verb} {}", wording::count(unused, "unused stem"));
            let fold = Button::new(about(&name, "Stems that have no notes in this song.")).quiet();
            self.shows_unused ^= fold.clicked(ui, rect.cut_left(136.0));
        }
        // All stems count: a mute or a solo from an earlier song may be on one that this song lacks.
        let switches = scene.shared.params.stems.iter().flat_map(|stem| [&stem.mute, &stem.solo]);
        let switched: Vec<_> = switches.filter(|switch| switch.value()).collect();
        let clear = Button::new(about("Clear mutes and solos", "Let every stem sound.")).quiet();
        if !switched.is_empty() && clear.clicked(ui, rect.cut_right(136.0)) {
            switched.into_iter().for_each(|switch| scene.automation.set(switch, false));
        }
    }
}

/// Above the strips: the choice of subsong, and the headings of the columns.
fn show_corner(ui: &Ui, rect: Rect, scene: &Scene, score: &Score) {
    let subsongs = &score.song.metadata().subsongs;
    let first_column = strip::headings(ui, rect, subsongs.len() == 1, scene.shared.params.midi_in.value());
    if subsongs.len() == 1 {
        return;
    }
    let name = |(index, subsong): (usize, &crate::playback::Subsong)| {
        let length = wording::duration(score.song.timelines()[index].seconds());
        wording::dotted(&[&format!("{} of {}", index + 1, subsongs.len()), &subsong.name, &length])
    };
    let names: Vec<String> = subsongs.iter().enumerate().map(name).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let (control, chosen) = (about("Subsong", "This file holds several songs."), score.edition.subsong);
    let place = first_column.band(theme::CONTROL_HEIGHT);
    if let Some(index) = widgets::dropdown(ui, place, control, (names[chosen], theme::TEXT), &names, Some(chosen)) {
        scene.automation.set(&scene.shared.params.subsong, index as i32 + 1);
        scene.shared.to_audio.seek(0.0);
    }
}

/// A click moves the preview to the nearest beat. The ruler also scrubs, and zooms with the plain wheel; the notes
/// are dragged along, and leave the plain wheel to the rows.
fn navigate(response: &Response, is_ruler: bool, view: &mut View, scale: Scale, scene: &Scene, score: &Score) {
    const ZOOM_PER_POINT: f32 = 0.01;
    let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
    let tick = scale.tick(pointer.x);
    if response.clicked() || (is_ruler && response.drag_delta().x != 0.0) {
        let last_tick = score.timeline().ticks.saturating_sub(1) as f64;
        scene.shared.to_audio.seek(score.counting.snapped(tick, 1.0).min(last_tick));
        response.ctx.request_repaint();
    }
    let (wheel, pinch) = response.ctx.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
    let (zoom, moved) = match is_ruler {
        true => (pinch * (wheel.y * ZOOM_PER_POINT).exp(), wheel.x),
        false => (pinch, wheel.x + response.drag_delta().x),
    };
    if zoom != 1.0 || moved != 0.0 {
        view.zoom(zoom.into(), tick);
        view.scroll(f64::from(-moved) / scale.points_per_tick);
        response.ctx.request_repaint();
    }
}

fn paint_playhead(ui: &Ui, lanes: Rect, x: f32) {
    let tip = lanes.top() + ruler::HEIGHT;
    ui.painter().vline(x, tip - 2.0..=lanes.bottom(), (1.5, theme::TEXT));
    let marker = vec![pos2(x - 5.5, tip - 9.0), pos2(x + 5.5, tip - 9.0), pos2(x, tip)];
    ui.painter().add(Shape::convex_polygon(marker, theme::TEXT, Stroke::NONE));
}

//! The song as a multitrack: a row for each stem, with its mixer strip at the left and its notes at the right.

mod arranger;
mod form_editor;
mod meters;
mod notes;
mod outlet;
mod ruler;
mod selection;
mod slices;
mod strip;
mod view;

use std::ops::Range;
use std::sync::Arc;

use egui::{Rangef, Rect, Response, Role, Sense, Ui, vec2};

use self::arranger::Arranger;
use self::form_editor::FormEditor;
use self::meters::Meters;
use self::outlet::{Outlets, Places};
use self::ruler::Ruler;
use self::slices::SliceKeys;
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

const RULER: About = about(
    "Ruler",
    "Drag across bars, or click a section, to select. Right-click to correct the bars and sections, or drag a section's \
     start.",
);

/// The song's file, subsong and length. A changed setting keeps them.
type Subject = (Arc<[u8]>, usize, u64);

#[derive(Default)]
pub struct Tracks {
    /// What the user has done with one subject.
    work: Option<(Subject, View, Arranger)>,
    shows_unused: bool,
    meters: Meters,
    form_editor: FormEditor,
    outlets: Outlets,
}

impl Tracks {
    /// The song's own ticks that the user has selected on the timeline, and not by choosing a clip.
    pub fn selected_bars(&self) -> Option<Range<u64>> {
        self.work.as_ref().filter(|work| !work.2.has_chosen_clip())?.2.selection()
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, panel_is_open: &mut bool) {
        let timeline = score.timeline();
        let subject = (Arc::clone(&score.song.sources().song.bytes), score.edition.subsong, timeline.ticks);
        let (_, mut view, mut arranger) = self.work.take().filter(|work| work.0 == subject).unwrap_or_else(|| {
            (subject.clone(), View::new(timeline.ticks, timeline.ticks_per_beat), Arranger::new(score))
        });
        let slice_keys = SliceKeys::of(scene, score);
        self.meters.update(ui, &scene.shared.from_audio);

        let mut rows = ui.max_rect();
        ui.painter().rect_filled(rows.with_max_x(rows.left() + strip::WIDTH), 0.0, theme::PANEL);
        arranger.show(ui, &mut rows, slice_keys.as_ref(), scene, score);
        let mut footer = rows.cut_bottom(FOOTER_HEIGHT);
        let lanes = rows.with_min_x(rows.left() + strip::WIDTH);
        let top = rows.cut_top(ruler::HEIGHT);
        let playhead = scene.playhead();
        playhead.into_iter().for_each(|tick| view.follow(tick));
        let scale = view.scale(lanes.x_range());

        let mut clipped = layout::region(ui, lanes, "timeline");
        clipped.shrink_clip_rect(lanes);
        let ruler = Ruler { timeline, counting: &score.counting, scale };
        ui.painter().rect_filled(top, 0.0, theme::PANEL);
        ruler.paint(&clipped, top.intersect(lanes));
        if let Some(keys) = &slice_keys {
            let mut row = rows.cut_top(slices::HEIGHT);
            text::SMALL.label(ui, row.cut_left(strip::WIDTH).inset(GAP), &keys.summary());
            if !score.sequence().is_arranged() {
                keys.show(&clipped, row, scale, score);
            }
        }
        ruler.paint_grid(&clipped, rows.intersect(lanes));
        show_corner(ui, top.with_max_x(lanes.left()), scene, score);
        let response = RULER.interact(ui, top.intersect(lanes), Role::Canvas, Sense::CLICK | Sense::DRAG);
        let mut navigate = |response: &Response, is_ruler: bool| {
            selection::made_by(response, is_ruler, scale, score).into_iter().for_each(|ticks| arranger.select(ticks));
            seek_to_click(response, scale, scene, score);
            response.hover_pos().into_iter().for_each(|at| view.follow_wheel(&response.ctx, scale, at.x, is_ruler));
        };
        navigate(&response, true);
        layout::scrolled(ui, rows, "rows", |ui| {
            navigate(&self.show_rows(ui, rows.height(), scale, scene, score), false)
        });
        if !score.sequence().is_arranged() {
            ruler.paint_offset(&clipped, rows.intersect(lanes), score.offset_tick(&scene.shared.params.controls()));
        }
        arranger.selection().iter().for_each(|ticks| selection::paint(&clipped, lanes, scale, ticks));
        self.form_editor.show(&mut clipped, &response, scale, scene, score);
        playhead
            .into_iter()
            .for_each(|tick| ruler::paint_playhead(&clipped, lanes.with_min_y(top.bottom()), scale.x(tick)));
        ui.painter().hline(top.x_range(), top.bottom() - 0.5, theme::HAIRLINE);

        ui.painter().rect_filled(footer, 0.0, theme::PANEL);
        ui.painter().hline(footer.x_range(), footer.top() + 0.5, theme::HAIRLINE);
        ui.painter().vline(lanes.left() - 0.5, lanes.y_range(), theme::HAIRLINE);
        self.show_footer(ui, footer.cut_left(strip::WIDTH).inset(GAP).band(20.0), scene, score);
        footer.cut_right(GAP);
        let panel =
            Button::symbol(about("Side panel", "Show or hide the instruments, info and settings."), Icon::PANEL);
        *panel_is_open ^= panel.marked(*panel_is_open, theme::TEXT).clicked(ui, footer.cut_right(28.0).band(22.0));
        footer.cut_right(GAP);
        arranger.show_switch(ui, footer.cut_right(68.0).band(22.0));
        footer.cut_right(GAP);
        view.show_bar(ui, footer, arranger.selection().map(|ticks| ticks.start as f64).or(playhead).unwrap_or(0.0));
        self.work = Some((subject, view, arranger));
    }

    /// Returns the response of the area that the notes are in.
    fn show_rows(&mut self, ui: &mut Ui, room: f32, scale: Scale, scene: &Scene, score: &Score) -> Response {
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
            let head = row.cut_left(strip::WIDTH);
            strip.show(&mut layout::region(ui, head, stem));
            ui.painter().rect_filled(row, 0.0, colour.gamma_multiply(0.035));
            let playhead = scene.playhead().filter(|_| is_heard && scene.is_playing());
            let inside = row.shrink2(vec2(0.0, (height / 9.0).round().max(3.0)));
            notes::paint(ui, inside, &score.stems[stem].lane, scale, colour, playhead);
            let places = Places { strip: head, name: strip::name_in(head), lane: row };
            self.outlets.show(&mut layout::region(ui, head.union(row), ("outlet", stem)), &places, scene, score, stem);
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
    outlet::show_handles(ui, rect, scene);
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

/// Moves the preview to the nearest beat; in an arrangement, to where that is first played.
fn seek_to_click(response: &Response, scale: Scale, scene: &Scene, score: &Score) {
    let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) else { return };
    let last_tick = score.timeline().ticks.saturating_sub(1) as f64;
    let tick = score.counting.snapped(scale.tick(pointer.x), 1.0).min(last_tick);
    score.sequence().first_playing(tick).into_iter().for_each(|place| scene.shared.to_audio.seek(place));
    response.ctx.request_repaint();
}

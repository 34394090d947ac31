//! The panel under the stems in which the song is rearranged: a row of tools, the lane of clips, and their text.

mod history;
mod lane;
mod tools;

use std::ops::Range;

use egui::{Rect, Role, Sense, Ui};

use self::history::History;
use self::lane::{Gesture, Lane};
use super::ruler::{self, Ruler};
use super::slices::{self, SliceKeys};
use super::view::View;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, GAP};
use crate::plugin::editor::widgets::{self, About, Button, Icon, about, text};
use crate::plugin::editor::wording;
use crate::song::{Clip, Terms};

const ROW: f32 = 34.0;
const BARS: f32 = 18.0;
const CLIPS: f32 = 40.0;
const CONTROL: f32 = 24.0;
/// The lane shows at least this many beats, and this much more than the clips fill.
const FEWEST_BEATS: f64 = 64.0;
const SPARE: f64 = 1.1;

const TEXT: About = about(
    "Clips as text",
    "Type or paste, and press Enter: Intro, B x2, 17-24 only 1 11 12, 25.4 x4, rest 2, B +2. It is what --arrange takes.",
);

pub struct Arranger {
    /// Of the song's own ticks.
    selection: Option<Range<u64>>,
    is_open: bool,
    history: History,
    chosen: Option<usize>,
    view: View,
    /// What the user has typed, until it is taken.
    typed: Option<String>,
}

impl Arranger {
    pub fn new(score: &Score) -> Self {
        let (history, view) = (History::of(score), View::new(0, score.edition.ticks_per_beat));
        Self { selection: None, is_open: !history.clips.is_empty(), history, chosen: None, view, typed: None }
    }

    pub fn selection(&self) -> Option<Range<u64>> {
        self.selection.clone()
    }

    pub fn has_chosen_clip(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn select(&mut self, ticks: Option<Range<u64>>) {
        (self.selection, self.chosen) = (ticks, None);
    }

    /// Takes the room that it needs from the bottom of `rect`: none until there is a selection or an arrangement.
    pub fn show(&mut self, ui: &mut Ui, rect: &mut Rect, slices: Option<&SliceKeys>, scene: &Scene, score: &Score) {
        let had_clips = !self.history.clips.is_empty();
        self.history.follow(ui, scene, score);
        self.is_open |= !had_clips && !self.history.clips.is_empty();
        self.chosen.take_if(|index| *index >= self.history.clips.len());
        if self.selection.is_none() && scene.shared.to_audio.excerpt().is_some() {
            scene.shared.to_audio.set_previewing(false);
        }
        if !self.is_open && self.selection.is_none() {
            return;
        }
        let slices = slices.filter(|_| score.sequence().is_arranged());
        let lane_height = BARS + CLIPS + slices.map_or(0.0, |_| slices::HEIGHT);
        let error_height = self.history.error.as_ref().map_or(0.0, |_| ROW);
        let mut panel = rect.cut_bottom(ROW + if self.is_open { lane_height + ROW + error_height } else { 0.0 });
        let ui = &mut layout::region(ui, panel, "arranger");
        ui.painter().rect_filled(panel, 0.0, theme::PANEL);
        ui.painter().hline(panel.x_range(), panel.top() + 0.5, (1.0, theme::HOVERED));
        panel = panel.inset(GAP);

        let terms =
            Terms::new(&score.song, score.edition.subsong, score.edition.ticks_per_beat, score.edition.stems_by);
        self.show_tools(ui, panel.cut_top(ROW).band(CONTROL), &terms, scene, score);
        if self.is_open {
            self.show_lane(ui, panel.cut_top(lane_height), &terms, slices, scene, score);
            self.show_text(ui, panel.cut_top(ROW).band(CONTROL), &terms, scene, score);
        }
        if let Some(error) = &self.history.error {
            let mut place = layout::region(ui, panel, "error");
            place.shrink_clip_rect(panel);
            layout::scrolled(&mut place, panel, 0, |ui| {
                text::SMALL.colour(theme::ERROR).paragraph(ui, &wording::sentence(error))
            });
        }
    }

    /// It stays green while an arrangement plays out of sight.
    pub fn show_switch(&mut self, ui: &Ui, rect: Rect) {
        let control = about("Arrange", "Show or hide the lane in which you cut the song into clips.");
        let button = match self.history.clips.is_empty() {
            true => Button::new(control).marked(self.is_open, theme::TEXT),
            false => Button::new(control).marked(true, theme::ACCENT),
        };
        self.is_open ^= button.clicked(ui, rect);
    }

    fn show_tools(&mut self, ui: &mut Ui, mut rect: Rect, terms: &Terms, scene: &Scene, score: &Score) {
        if self.is_open {
            self.show_history(ui, &mut rect, scene, score);
            let add_rest =
                Button::new(about("Add rest", "A bar of silence, at the end. Drag its edge to lengthen it."));
            if add_rest.quiet().clicked(ui, rect.cut_right(72.0)) {
                let bar = score.counting.bars.usual_ticks(score.timeline().ticks);
                self.append(ui, Clip::rest(bar.into()), scene, score);
            }
        }
        match self.selection.clone() {
            Some(ticks) => {
                tools::show_listening(ui, &mut rect, &ticks, scene);
                let clip = self.chosen.map_or(Clip::of(ticks), |index| self.history.clips[index]);
                let add =
                    Button::new(about("Add clip", "Put the selection, or a copy of the chosen clip, at the end."));
                if add.primary().clicked(ui, rect.cut_left(76.0)) {
                    self.append(ui, clip, scene, score);
                }
                text::BODY.label(ui, rect.cut_left(124.0).inset(GAP), &terms.source_text(&clip));
            }
            None if self.chosen.is_none() => {
                text::SMALL.label(ui, rect, "Drag across bars above, or click a section, to select a clip.");
            }
            None => {}
        }
        let Some(index) = self.chosen else { return };
        let left = tools::show_clip(ui, &mut rect, self.history.clips[index], score);
        if left != Some(self.history.clips[index]) {
            let mut clips = self.history.clips.clone();
            clips.splice(index..=index, left);
            self.edit(ui, clips, left.map(|_| index), scene, score);
        }
    }

    fn show_history(&mut self, ui: &mut Ui, rect: &mut Rect, scene: &Scene, score: &Score) {
        for (control, icon, backwards) in [
            (about("Redo", "Make the edit of the clips again."), Icon::REDO, false),
            (about("Undo", "Take back the last edit of the clips."), Icon::UNDO, true),
        ] {
            let ui = layout::region_if(ui, self.history.can_go(backwards), control.name);
            if Button::symbol(control, icon).quiet().clicked(&ui, rect.cut_right(28.0)) {
                self.history.go(backwards, scene, score);
                self.typed = None;
                self.choose(self.chosen);
            }
        }
    }

    fn show_lane(
        &mut self,
        ui: &mut Ui,
        whole: Rect,
        terms: &Terms,
        slices: Option<&SliceKeys>,
        scene: &Scene,
        score: &Score,
    ) {
        let ui = &mut layout::region(ui, whole, "lane");
        ui.shrink_clip_rect(whole);
        ui.painter().rect_filled(whole, theme::RADIUS, theme::WELL);
        if self.history.clips.is_empty() {
            text::HINT.centred().label(ui, whole, "With no clips, the song plays straight through.");
            return;
        }
        let ticks: u64 = self.history.clips.iter().map(Clip::ticks_with_repeats).sum();
        let beat = score.counting.beat;
        self.view.resize((SPARE * ticks as f64).max(FEWEST_BEATS * beat), 4.0 * beat);
        self.view.follow(scene.place());
        let (mut rect, scale) = (whole, self.view.scale(whole.x_range()));

        let (bars, ruler) = (rect.cut_top(BARS), Ruler { timeline: score.timeline(), counting: &score.played, scale });
        ruler.paint_numbers(ui, bars.with_max_x(scale.x(ticks as f64).min(bars.right())));
        let control =
            about("Bars of the arrangement", "Click to move the preview. The wheel zooms; with Shift it scrolls.");
        let response = control.interact(ui, bars, Role::Canvas, Sense::CLICK | Sense::DRAG);
        if let Some(pointer) = response.interact_pointer_pos() {
            scene.shared.to_audio.seek(score.played.snapped(scale.tick(pointer.x), 1.0).min(ticks as f64 - 1.0));
        }
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(whole)) {
            self.view.follow_wheel(ui, scale, pointer.x, true);
        }
        slices.into_iter().for_each(|keys| keys.show(ui, rect.cut_top(slices::HEIGHT), scale, score));

        match (Lane { rect, scale, score, terms, clips: &self.history.clips, chosen: self.chosen }).show(ui) {
            Some(Gesture::Chosen(index)) => self.choose(Some(index)),
            Some(Gesture::Edited(clips, index)) => self.edit(ui, clips, Some(index), scene, score),
            None => {}
        }
        if score.sequence().is_arranged() {
            ruler.paint_offset(ui, rect, score.offset_tick(&scene.shared.params.controls()));
            ruler::paint_playhead(ui, whole.with_min_y(bars.bottom()), scale.x(scene.place()));
        }
    }

    fn show_text(&mut self, ui: &mut Ui, mut rect: Rect, terms: &Terms, scene: &Scene, score: &Score) {
        let written = terms.write(&self.history.clips);
        let copying = layout::region_if(ui, !written.is_empty(), "copy");
        if Button::new(about("Copy", "Copy the clips as text.")).quiet().clicked(&copying, rect.cut_right(56.0)) {
            ui.copy_text(written.clone());
        }
        rect.cut_right(4.0);
        let mut content = self.typed.take().unwrap_or_else(|| written.clone());
        let entry = widgets::entry(ui, rect, TEXT, &mut content);
        if entry.submitted {
            match terms.read(&content) {
                Ok(clips) => self.edit(ui, clips, None, scene, score),
                Err(error) => self.history.error = Some(error.to_string()),
            }
        }
        // A refused text stays, to be mended.
        let is_in_hand = entry.response.has_focus() || self.history.error.is_some();
        self.typed = Some(content).filter(|content| is_in_hand && *content != written);
    }

    fn append(&mut self, ui: &Ui, clip: Clip, scene: &Scene, score: &Score) {
        let clips = [&self.history.clips[..], &[clip]].concat();
        self.is_open = true;
        self.edit(ui, clips, Some(self.history.clips.len()), scene, score);
    }

    fn edit(&mut self, ui: &Ui, clips: Vec<Clip>, chosen: Option<usize>, scene: &Scene, score: &Score) {
        if self.history.edit(ui, clips, scene, score) {
            self.typed = None;
            self.choose(chosen);
        }
        ui.request_repaint();
    }

    /// The song's timeline then shows where the clip comes from.
    fn choose(&mut self, index: Option<usize>) {
        self.chosen = index.filter(|&index| index < self.history.clips.len());
        self.selection = self.chosen.and_then(|index| self.history.clips[index].stretch());
    }
}

//! Corrects bars and sections on the ruler: by its menu, and by dragging and renaming the sections' tabs.

use egui::{CursorIcon, Rect, Response, Role, Sense, Ui};

use super::ruler::Ruler;
use super::view::Scale;
use crate::music::corrections::{BARS, SECTIONS};
use crate::plugin::editor::correct::Correction;
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{self, about};

/// In points: the width of a tab's edge, the least distance between places to snap to, and the room to type a name.
const GRIP: f32 = 8.0;
const SNAP_SPACING: f64 = 10.0;
const NAME_WIDTH: f32 = 120.0;

#[derive(Clone, Copy)]
enum Action {
    FirstBar,
    Bar,
    EvenBars,
    GuessBars,
    AddSection,
    RenameSection,
    RemoveSection,
    GuessSections,
}

const ACTIONS: [(&str, Action); 8] = [
    ("Bar 1 is here", Action::FirstBar),
    ("A bar begins here", Action::Bar),
    ("Even bars from here on", Action::EvenBars),
    ("Bars back to the guess", Action::GuessBars),
    ("Add a section here", Action::AddSection),
    ("Rename this section", Action::RenameSection),
    ("Remove this section", Action::RemoveSection),
    ("Sections back to the guess", Action::GuessSections),
];

#[derive(Default)]
pub struct FormEditor {
    /// The tick at which the menu was opened.
    menu_tick: f64,
    /// The first tick of the section whose name is being typed, and that name so far.
    renaming: Option<(u64, String)>,
}

impl FormEditor {
    /// `ruler` is the response of all of it.
    pub fn show(&mut self, ui: &mut Ui, ruler: &Response, scale: Scale, scene: &Scene, score: &Score) {
        let [bars, sections] = [BARS, SECTIONS].map(|key| Correction::of_subsong(scene, score, key));
        let tabs = Ruler::tabs(ruler.rect);
        // First, so that a new entry appears a frame after the click that asked for it, which would take its focus.
        self.show_name_entry(ui, tabs, scale, score, &sections);
        if let Some(pointer) = ruler.interact_pointer_pos() {
            if ruler.secondary_clicked() {
                self.menu_tick = scale.tick(pointer.x);
            } else if ruler.double_clicked() && tabs.contains(pointer) {
                self.start_renaming(ui, section_at(score, scale.tick(pointer.x)));
            }
        }
        let section = section_at(score, self.menu_tick);
        let is_offered = |(_, action): &(&str, Action)| match action {
            Action::GuessBars => bars.is_made,
            Action::GuessSections => sections.is_made,
            Action::RenameSection | Action::RemoveSection => section.is_some(),
            _ => true,
        };
        let (names, actions): (Vec<&str>, Vec<Action>) = ACTIONS.into_iter().filter(is_offered).unzip();
        let here = snapped(score, scale, self.menu_tick);
        if ruler.context_menu_opened() {
            ui.painter().vline(scale.x(here as f64), ui.clip_rect().y_range(), (1.0, theme::WARNING));
        }

        let (map, list) = (&score.counting.bars, &score.timeline().sections);
        let usual = map.usual_ticks(score.timeline().ticks);
        match widgets::context_menu(ruler, &names).map(|index| actions[index]) {
            Some(Action::FirstBar) => bars.make(map.with_first_line(here as u32, usual)),
            Some(Action::Bar) => bars.make(map.with_line(here as u32, usual)),
            Some(Action::EvenBars) => bars.make(map.regular_from(here as u32, usual)),
            Some(Action::GuessBars) => bars.undo(),
            Some(Action::AddSection) => {
                let line = nearest_line(score, self.menu_tick);
                let existing = section_at(score, line as f64).filter(|section| section.0 == line);
                let name = existing.map_or_else(|| list.unused_name(), |section| section.1.to_owned());
                sections.make(list.with(line, &name));
                self.start_renaming(ui, Some((line, &name)));
            }
            Some(Action::RenameSection) => self.start_renaming(ui, section),
            Some(Action::RemoveSection) => section.into_iter().for_each(|(tick, _)| sections.make(list.without(tick))),
            Some(Action::GuessSections) => sections.undo(),
            None => {}
        }
        show_grips(ui, tabs, scale, score, &sections);
    }

    fn start_renaming(&mut self, ui: &Ui, section: Option<(u64, &str)>) {
        self.renaming = section.map(|(tick, name)| (tick, name.to_owned()));
        section.into_iter().for_each(|(_, name)| widgets::focus_entry(ui, NAME, name));
        ui.request_repaint();
    }

    fn show_name_entry(&mut self, ui: &mut Ui, tabs: Rect, scale: Scale, score: &Score, sections: &Correction) {
        let Some((tick, mut name)) = self.renaming.take() else { return };
        let left = scale.x(tick as f64).min(tabs.right() - NAME_WIDTH).max(tabs.left());
        let entry =
            widgets::entry(ui, Rect::from_x_y_ranges(left..=left + NAME_WIDTH, tabs.y_range()), NAME, &mut name);
        if entry.submitted {
            sections.make(score.timeline().sections.with(tick, &name));
        } else if entry.response.has_focus() {
            self.renaming = Some((tick, name));
        }
    }
}

const NAME: widgets::About = about("Section name", "");

/// A section's first bar line is dragged. It stays between its neighbours, so that no drag removes one.
fn show_grips(ui: &Ui, tabs: Rect, scale: Scale, score: &Score, sections: &Correction) {
    let (list, mut last_x) = (&score.timeline().sections, f32::MIN);
    for (index, (tick, name)) in list.iter().enumerate() {
        let x = scale.x(tick as f64);
        if !tabs.x_range().expand(1.0).contains(x) || x - last_x < GRIP {
            continue;
        }
        last_x = x;
        let name_of_grip = format!("Start of section {}, {name}", index + 1);
        let place = Rect::from_x_y_ranges(x - GRIP / 2.0..=x + GRIP / 2.0, tabs.y_range());
        let grip = about(&name_of_grip, "").interact(ui, place, Role::Splitter, Sense::DRAG);
        let Some(pointer) = grip.clone().on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() else {
            continue;
        };
        let earliest = index.checked_sub(1).map_or(0, |before| list.list()[before].tick + 1);
        let latest = list.list().get(index + 1).map_or(score.timeline().ticks, |after| after.tick);
        let line = Some(nearest_line(score, scale.tick(pointer.x))).filter(|line| (earliest..latest).contains(line));
        let Some(line) = line.filter(|&line| line != tick) else { continue };
        ui.painter().vline(scale.x(line as f64), ui.clip_rect().y_range(), (1.0, theme::WARNING));
        if grip.drag_stopped() {
            sections.make(list.without(tick).with(line, name));
        }
    }
}

fn section_at(score: &Score, tick: f64) -> Option<(u64, &str)> {
    score.timeline().sections.iter().take_while(|section| section.0 as f64 <= tick).last()
}

/// Within the song.
fn nearest_line(score: &Score, tick: f64) -> u64 {
    let (bars, last_tick) = (&score.counting.bars, score.timeline().ticks.saturating_sub(1));
    bars.at(bars.nearest_line(tick as u64).min(last_tick)).start
}

/// To a beat, or to its half or quarter where those are far enough apart to aim at.
fn snapped(score: &Score, scale: Scale, tick: f64) -> u64 {
    let is_wide = |beats: &f64| beats * score.counting.beat * scale.points_per_tick >= SNAP_SPACING;
    let beats = [0.25, 0.5].into_iter().find(is_wide).unwrap_or(1.0);
    (score.counting.snapped(tick, beats).round() as u64).min(score.timeline().ticks.saturating_sub(1))
}

//! Which key plays which slice, and the one that is sounding.

use egui::{Rect, Role, Sense, Ui};

use super::view::Scale;
use crate::engine::{Controls, FIRST_SLICE_KEY, Route, SyncMode};
use crate::playback::MIDI_KEYS;
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{about, text};
use crate::plugin::editor::wording;

pub const HEIGHT: f32 = 18.0;
const KEYS: usize = MIDI_KEYS - FIRST_SLICE_KEY as usize;

/// In the ticks of the song or of its arrangement.
pub struct SliceKeys {
    /// Where each slice begins, and where the last ends.
    lines: Vec<u64>,
    sounding: Option<u8>,
}

impl SliceKeys {
    /// `None` unless keys play slices.
    pub fn of(scene: &Scene, score: &Score) -> Option<Self> {
        let controls = scene.shared.params.controls();
        let route =
            Route::new(&score.song, &Controls { ignores_alignment: controls.sync != SyncMode::Grid, ..controls });
        let course = route.course_in_ticks(&score.song);
        let lines = course.slices(controls.slices?).chain([course.sequence.ticks]).take(KEYS + 1).collect();
        Some(Self { lines, sounding: scene.shared.from_audio.slice_key() })
    }

    pub fn summary(&self) -> String {
        let name = |key: usize| format!("{} ({key})", wording::note(key as f32));
        let first = usize::from(FIRST_SLICE_KEY);
        match (self.sounding, self.lines.len() - 1) {
            (Some(key), _) => format!("Key {} is playing", name(key.into())),
            (None, 0) => "No slice begins after Offset".into(),
            (None, count) => format!("Silent until a key from {} to {} is down", name(first), name(first + count - 1)),
        }
    }

    pub fn show(&self, ui: &Ui, rect: Rect, scale: Scale, score: &Score) {
        let mut free_from = f32::MIN;
        let mut names = Vec::new();
        for (key, &[start, end]) in (FIRST_SLICE_KEY..).zip(self.lines.array_windows()) {
            let cell = Rect::from_x_y_ranges(scale.x(start as f64)..=scale.x(end as f64), rect.y_range()).shrink(0.5);
            if !cell.intersects(rect) {
                continue;
            }
            let is_black = wording::note(key.into()).contains('#');
            let fill = if is_black { theme::RAISED } else { theme::tinted(theme::HOVERED, theme::DIM, 0.25) };
            ui.painter().rect_filled(cell, 2.0, if self.sounding == Some(key) { theme::ACCENT } else { fill });
            let (note, place) = (wording::note(key.into()), score.played.beat_text(start as f64));
            let (name, help) = (format!("Slice on {note}"), format!("Key {key} plays from bar {place}."));
            about(&name, &help).interact(ui, cell.intersect(rect), Role::Cell, Sense::hover());
            // Narrow keys are named at each C.
            let is_wide = cell.width() >= text::HINT.width(ui, "C#4");
            if cell.left() >= free_from && (is_wide || key % 12 == 0) {
                free_from = cell.left() + text::HINT.width(ui, &note);
                names.push((cell, note, is_wide && self.sounding == Some(key)));
            }
        }
        for (cell, note, is_lit) in names {
            let place = cell.with_min_x(cell.left().max(rect.left()) + 2.0).with_max_x(rect.right());
            text::HINT.size(10.0).colour(if is_lit { theme::WELL } else { theme::TEXT }).paint(ui, place, &note);
        }
    }
}

//! The buttons for the selection and the fields of the chosen clip.

use std::ops::Range;

use egui::{Rect, Ui};

use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, GAP};
use crate::plugin::editor::widgets::{self, Button, Icon, Number, about};
use crate::plugin::editor::wording;
use crate::song::{Clip, MAX_COUNT, MAX_SEMITONES, Only};

/// Plays the selection once or in a loop, and follows it while it is changed.
pub fn show_listening(ui: &mut Ui, rect: &mut Rect, selection: &Range<u64>, scene: &Scene) {
    let to_audio = &scene.shared.to_audio;
    let playing = to_audio.excerpt();
    if let Some(old) = playing.filter(|old| old.ticks() != *selection && ui.dragged_id().is_none()) {
        to_audio.preview_excerpt(selection.clone(), old.is_looped);
    }
    let ui = layout::region_if(ui, !scene.shared.from_audio.host().playing, "listening");
    for (control, icon, is_looped) in [
        (about("Audition the selection", "Play it once, while the DAW is stopped."), Icon::PLAY, false),
        (about("Loop the selection", "Play it over and over, while the DAW is stopped."), Icon::LOOP, true),
    ] {
        let is_on = playing.is_some_and(|excerpt| excerpt.is_looped == is_looped);
        if Button::symbol(control, icon).lit(is_on, theme::ACCENT).clicked(&ui, rect.cut_left(30.0)) {
            if is_on { to_audio.set_previewing(false) } else { to_audio.preview_excerpt(selection.clone(), is_looped) }
        }
        rect.cut_left(4.0);
    }
}

/// Returns the clip as it is left; `None` once it is deleted.
pub fn show_clip(ui: &mut Ui, rect: &mut Rect, mut clip: Clip, score: &Score) -> Option<Clip> {
    let mut field = |ui: &mut Ui, number: Number, step: f64| {
        let parse = |typed: &str| typed.trim_matches(|each: char| !each.is_ascii_digit() && each != '-').parse().ok();
        let value = number.field(ui, rect.cut_left(52.0), step, parse);
        rect.cut_left(4.0);
        value.unwrap_or(number.value).round()
    };
    let (control, text) = (about("Repeats", "How often the clip plays."), &format!("×{}", clip.repeats));
    let repeats =
        Number { about: control, value: clip.repeats.into(), default: 1.0, range: 1.0..=MAX_COUNT.into(), text };
    clip.repeats = field(ui, repeats, SLOW_STEP) as u32;
    if clip.first.is_some() {
        let control = about("Transpose the clip", "In semitones. Drums and stems whose T is off stay.");
        let (semitones, most) = (clip.effect.transpose, f64::from(MAX_SEMITONES));
        let text = &format!("{semitones:+} st").replace("+0", "0");
        let transpose = Number { about: control, value: semitones.into(), default: 0.0, range: -most..=most, text };
        clip.effect.transpose = field(ui, transpose, SLOW_STEP) as i8;
        clip.effect.only = show_stems(ui, rect.cut_left(96.0), clip.effect.only, score);
        rect.cut_left(GAP / 2.0);
    }
    let delete = Button::symbol(about("Delete the clip", "The later clips move up."), Icon::CLOSE).quiet();
    (!delete.clicked(ui, rect.cut_left(26.0))).then_some(clip)
}

/// A whole number for every 16 points of a drag.
const SLOW_STEP: f64 = 0.25;

/// The first stem that is picked plays alone, and others are added to it.
fn show_stems(ui: &Ui, rect: Rect, only: Option<Only>, score: &Score) -> Option<Only> {
    let by = score.edition.stems_by;
    let ours = only.filter(|only| only.by == by).unwrap_or(Only { by, stems: 0 });
    let stems: Vec<usize> =
        (0..score.stems.len()).filter(|&stem| ours.has(stem) || !score.stems[stem].lane.is_empty()).collect();
    let name = |stem: usize| format!("{} {}", stem + 1, score.song.lineup(by)[stem].title);
    let items = stems.iter().map(|&stem| (name(stem), ours.has(stem)));
    let items: Vec<(String, bool)> = [("All stems".to_owned(), only.is_none())].into_iter().chain(items).collect();
    let (shown, ink) = match only {
        Some(only) => (wording::count(only.stems.count_ones() as usize, "stem"), theme::ACCENT),
        None => (items[0].0.clone(), theme::TEXT),
    };
    match widgets::checklist(ui, rect, about("Stems of the clip", "Those that sound in it."), (&shown, ink), &items) {
        Some(0) => None,
        Some(item) => Some(Only { by, stems: ours.stems ^ 1 << stems[item - 1] }).filter(|only| only.stems != 0),
        None => only,
    }
}

//! The parameters that act on the whole song, in four groups: time, ending, outputs and sound.

use egui::{Rect, Ui};

use super::layout::{self, Cut};
use super::scene::Scene;
use super::score::Score;
use super::theme::{self, CONTROL_HEIGHT, MARGIN};
use super::widgets::{About, about, text};

pub const HEIGHT: f32 = 62.0;

/// Widths at the smallest window size, by group. A wider window stretches them alike, up to a point.
const WIDTHS: [&[f32]; 4] = [&[110.0, 64.0, 64.0, 68.0], &[60.0, 50.0], &[152.0, 142.0], &[66.0, 50.0, 62.0]];
const MAX_STRETCH: f32 = 1.3;
/// The share of spare width that goes to the controls. The rest parts the groups.
const CONTROLS_SHARE: f32 = 0.7;
const BETWEEN_CONTROLS: f32 = 5.0;
const BETWEEN_GROUPS: f32 = 14.0;

const SYNC: About = about(
    "Sync",
    "Grid locks the song to the DAW's beats, at any tempo. Original keeps the song's own timing, rubato and all.",
);
const START: About = about("Start", "The beat of the DAW's timeline at which the song begins.");
const OFFSET: About = about("Offset", "Beats to skip into the song.");
const LOOPS: About = about("Loops", "How many times a looping song plays before it ends.");
const FADE: About = about("Fade", "How long the song takes to fade out after its last loop.");
const ROUTING: About = about(
    "Routing",
    "Stereo puts the mix on the main output. Stems puts each stem on its own output and leaves the main one silent.",
);
const STEMS_BY: About = about("Stems by", "A stem for each of the song's channels, or for each of its instruments.");
const TRANSPOSE: About = about("Transpose", "Shifts the pitch in semitones. Drums and stems whose T is off stay.");
const WIDTH: About = about("Width", "From mono to the song's own stereo width.");
const GAIN: About = about("Gain", "The level of all outputs.");

pub fn show(ui: &mut Ui, scene: &Scene, score: &Score) {
    let rect = ui.max_rect();
    ui.painter().rect_filled(rect, 0.0, theme::PANEL);
    ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, theme::HAIRLINE);
    let (params, automation) = (&scene.shared.params, scene.automation);
    let mut slots = slots(ui, rect.inset(MARGIN).band(44.0)).into_iter();
    let captions = layout::region(ui, rect, "captions");
    let mut next = |about: About| {
        let mut slot = slots.next().unwrap_or(Rect::ZERO);
        let control = slot.cut_bottom(CONTROL_HEIGHT);
        text::CAPTION.paint(&captions, slot.with_max_x(slot.right() + BETWEEN_CONTROLS), about.name);
        control
    };
    let detected = format!("How many of the song's ticks make a beat. Auto is {}.", score.timeline().ticks_per_beat);
    let ticks_per_beat = about("Ticks/beat", &detected);

    automation.segments(ui, next(SYNC), SYNC, &params.sync);
    automation.field(ui, next(START), START, &params.start, 1.0);
    automation.field(ui, next(OFFSET), OFFSET, &params.offset, 1.0);
    automation.field(ui, next(ticks_per_beat), ticks_per_beat, &params.ticks_per_beat, 1.0);
    automation.field(ui, next(LOOPS), LOOPS, &params.loops, 1.0);
    automation.field(ui, next(FADE), FADE, &params.fade, 0.5);
    automation.segments(ui, next(ROUTING), ROUTING, &params.routing);
    automation.segments(ui, next(STEMS_BY), STEMS_BY, &params.stems_by);
    automation.field(ui, next(TRANSPOSE), TRANSPOSE, &params.transpose, 1.0);
    automation.field(ui, next(WIDTH), WIDTH, &params.width, 2.0);
    automation.field(ui, next(GAIN), GAIN, &params.gain, 0.5);
}

/// A place for each control, from left to right. Draws the lines between the groups.
fn slots(ui: &Ui, mut rect: Rect) -> Vec<Rect> {
    let group_gaps = (WIDTHS.len() - 1) as f32;
    let controls = WIDTHS.concat();
    let room = rect.width() - (controls.len() - WIDTHS.len()) as f32 * BETWEEN_CONTROLS;
    let needed: f32 = controls.iter().sum();
    let spare = (room - group_gaps * BETWEEN_GROUPS) / needed - 1.0;
    let stretch = (1.0 + spare.min(spare * CONTROLS_SHARE)).min(MAX_STRETCH);
    let group_gap = (room - needed * stretch) / group_gaps;
    let mut slots = Vec::new();
    for (group, widths) in WIDTHS.iter().enumerate() {
        if group > 0 {
            let gap = rect.cut_left(group_gap - BETWEEN_CONTROLS);
            ui.painter().vline(gap.center().x - BETWEEN_CONTROLS / 2.0, gap.shrink(3.0).y_range(), theme::HAIRLINE);
        }
        for width in *widths {
            slots.push(rect.cut_left(width * stretch));
            rect.cut_left(BETWEEN_CONTROLS);
        }
    }
    slots
}

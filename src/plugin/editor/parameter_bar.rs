//! The parameters that act on the whole song, in four groups: time, ending, outputs and sound.

use egui::{Rect, Ui};
use nice_plug::prelude::Param;

use super::layout::{self, Cut};
use super::scene::Scene;
use super::score::{Score, counting};
use super::theme::{self, CONTROL_HEIGHT, MARGIN};
use super::widgets::{About, Button, about, text};

pub const HEIGHT: f32 = 62.0;

/// Widths at the smallest window size, by group. A wider window stretches them alike, up to a point.
const WIDTHS: [&[f32]; 4] = [&[104.0, 52.0, 52.0, 66.0], &[58.0, 46.0], &[142.0, 134.0], &[64.0, 62.0, 46.0, 60.0]];
const MAX_STRETCH: f32 = 1.3;
/// The share of spare width that goes to the controls. The rest parts the groups.
const CONTROLS_SHARE: f32 = 0.7;
const BETWEEN_CONTROLS: f32 = 5.0;
const BETWEEN_GROUPS: f32 = 14.0;

const SYNC: About = about(
    "Sync",
    "Grid locks the song to the DAW's beats, at any tempo. Original keeps the song's own timing, rubato and all.",
);
const START: About = about("Start", "The bar and beat of the DAW's timeline at which the song begins.");
const OFFSET: About = about("Offset", "The bar and beat of the song, or of its arrangement, to begin from.");
const LOOPS: About = about("Loops", "How many times a looping song plays before it ends.");
const FADE: About = about("Fade", "How long the song takes to fade out after its last loop.");
const ROUTING: About = about(
    "Routing",
    "Stereo puts the mix on the main output. Stems puts each stem on its own output and leaves the main one silent.",
);
const STEMS_BY: About = about("Stems by", "A stem for each of the song's channels, or for each of its instruments.");
const TRANSPOSE: About = about("Transpose", "Shifts the pitch in semitones. Drums and stems whose T is off stay.");
const TUNE: About = about("Tune", "Shifts the pitch of all but drums, in cents.");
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
    show_start(ui, next(START), scene);
    show_offset(ui, next(OFFSET), scene, score);
    automation.field(ui, next(ticks_per_beat), ticks_per_beat, &params.ticks_per_beat, 1.0);
    automation.field(ui, next(LOOPS), LOOPS, &params.loops, 1.0);
    automation.field(ui, next(FADE), FADE, &params.fade, 0.5);
    automation.segments(ui, next(ROUTING), ROUTING, &params.routing);
    automation.segments(ui, next(STEMS_BY), STEMS_BY, &params.stems_by);
    automation.field(ui, next(TRANSPOSE), TRANSPOSE, &params.transpose, 1.0);
    show_tune(ui, next(TUNE), scene, score);
    automation.field(ui, next(WIDTH), WIDTH, &params.width, 2.0);
    automation.field(ui, next(GAIN), GAIN, &params.gain, 0.5);
}

/// Its button shares the caption's line, and is there while it would change something.
fn show_tune(ui: &mut Ui, rect: Rect, scene: &Scene, score: &Score) {
    let tune = &scene.shared.params.tune;
    let cents = i32::from(score.song.cents_to_standard_pitch(score.edition.subsong));
    scene.automation.field(ui, rect, TUNE, tune, 1.0);
    let help = format!("The song is tuned {:+} cents from A 440. Undo that, and it fits other music.", -cents);
    let button = Button::new(about("Tune to A 440", &help)).caption("440");
    let place = Rect::from_min_max(rect.right_top() - egui::vec2(28.0, 17.0), rect.right_top() - egui::vec2(0.0, 3.0));
    if tune.value() != cents && button.clicked(ui, place) {
        scene.automation.set(tune, cents);
    }
}

/// Hosts do not share their map of bars, so all count as bars of the present time signature.
fn show_start(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let (count, unit) = scene.shared.from_audio.host().metre.unwrap_or((4, 4));
    let (parameter, bar) = (&scene.shared.params.start, 4.0 * f64::from(count) / f64::from(unit));
    let beats = f64::from(parameter.unmodulated_plain_value());
    let text = counting::text(beats.div_euclid(bar) as i64 + 1, beats.rem_euclid(bar));
    let parse = |typed: &str| counting::parse(typed).map(|(number, beats)| (f64::from(number) - 1.0) * bar + beats);
    scene.automation.worded_field(ui, rect, START, parameter, 1.0, (&text, parse));
}

fn show_offset(ui: &mut Ui, rect: Rect, scene: &Scene, score: &Score) {
    let (parameter, sync) = (&scene.shared.params.offset, scene.shared.params.sync.value());
    let text = score.played.text(score.tick_of_offset(sync, parameter.unmodulated_plain_value().into()));
    // The song's very beginning keeps the rest before its pickup.
    let place = |tick: f64| if tick > 0.0 { score.alignment(sync).place_of_tick(tick) } else { 0.0 };
    let parse = |typed: &str| Some(place(score.played.tick_of(typed)?) / score.counting.beat);
    scene.automation.worded_field(ui, rect, OFFSET, parameter, 1.0, (&text, parse));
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

//! An FM voice: its algorithm, and each operator's envelope beside its controls.

use egui::{Color32, Mesh, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::algorithm::Algorithm;
use super::form::{self, Form};
use crate::playback::timbre::Field;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::theme::{self, GAP, RADIUS};
use crate::plugin::editor::widgets::{about, text};
use crate::sound::fm::FmOperator;

const CARD_HEIGHTS: egui::Rangef = egui::Rangef { min: 2.0 * form::HEIGHT + 10.0, max: 136.0 };
const CARD_GAP: f32 = 6.0;
const LEAST_HEIGHT: f32 = 4.0 * CARD_HEIGHTS.min + 3.0 * CARD_GAP;

/// An operator's two lines of controls, of which each chip has some.
const LINES: [&[&str]; 2] = [
    &["level", "multiple", "detune", "coarse-detune", "wave", "level-scale", "vibrato", "tremolo"],
    &["attack", "decay", "sustain", "fade", "hold", "release", "key-scale"],
];
const COLUMNS: f32 = 6.0;

/// The drawn note is held for the first time, and followed for the second after that.
const HELD_SECONDS: f32 = 2.0;
const RELEASED_SECONDS: f32 = 1.0;
const HELD_SHARE: f32 = 0.72;
const DRAWN_DB: f32 = 72.0;

/// `room` is the height that is in view.
pub fn show(ui: &mut Ui, room: f32, form: &Form, operators: &[FmOperator]) {
    let (Some(number), Some(feedback)) = (form.field("algorithm", None), form.field("feedback", None)) else { return };
    let algorithms = Algorithm::all(operators.len());
    let algorithm = algorithms[number.value as usize];
    let mut rect = layout::row(ui, room.max(LEAST_HEIGHT));
    let card_height = CARD_HEIGHTS.clamp(((rect.height() + CARD_GAP) / operators.len() as f32 - CARD_GAP).floor());

    let mut side = rect.cut_left((rect.width() * 0.22).clamp(156.0, 220.0));
    rect.cut_left(12.0);
    let diagram = side.cut_top(side.width() + 20.0);
    ui.painter().rect_filled(diagram, RADIUS, theme::WELL);
    algorithm.paint(ui, diagram.shrink(GAP), feedback.value > 0.0);
    side.cut_top(GAP);
    show_algorithms(ui, &mut side, form, number, &algorithms);
    side.cut_top(GAP);
    form.show(ui, side.cut_top(form::HEIGHT), feedback);

    for (index, operator) in operators.iter().enumerate() {
        show_operator(ui, rect.cut_top(card_height), form, (index, operator), algorithm);
        rect.cut_top(CARD_GAP);
    }
}

fn show_algorithms(ui: &Ui, rect: &mut Rect, form: &Form, field: &Field, algorithms: &[Algorithm]) {
    let ink = if form.is_edited(field) { theme::ACCENT } else { theme::FAINT };
    text::CAPTION.colour(ink).paint(ui, rect.cut_top(18.0), &format!("{} {}", field.label, field.value));
    let width = rect.width() / algorithms.len().min(4) as f32;
    for (line, algorithms) in algorithms.chunks(4).enumerate() {
        let mut rest = rect.cut_top(48.0);
        for (number, algorithm) in (4 * line..).zip(algorithms) {
            let (cell, name) = (rest.cut_left(width).shrink(1.5), format!("{} {number}", field.label));
            let is_chosen = number == field.value as usize;
            let response = about(&name, field.help).interact(ui, cell, Role::RadioButton, Sense::CLICK);
            response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, &name));
            ui.painter().rect_filled(
                cell,
                RADIUS,
                if is_chosen || response.hovered() { theme::HOVERED } else { theme::PANEL },
            );
            algorithm.paint_small(ui, cell.shrink(3.0), if is_chosen { theme::TEXT } else { theme::FAINT });
            if response.clicked() {
                form.set(field, number as f64);
            }
        }
    }
}

fn show_operator(ui: &mut Ui, card: Rect, form: &Form, (index, operator): (usize, &FmOperator), algorithm: Algorithm) {
    ui.painter().rect_filled(card, RADIUS, theme::PANEL);
    let mut rect = card.shrink2(vec2(GAP, 5.0));
    let gap = (rect.height() - 2.0 * form::HEIGHT).min(GAP);
    let mut controls = rect.cut_right((rect.width() * 0.64).max(396.0)).band(2.0 * form::HEIGHT + gap);
    let width = controls.width() / COLUMNS;
    for names in LINES {
        let mut line = controls.cut_top(form::HEIGHT + gap).cut_top(form::HEIGHT);
        for field in names.iter().filter_map(|name| form.field(name, Some(index))) {
            form.show(ui, line.cut_left(width).cut_right(width - 5.0), field);
        }
    }
    let (colour, duty) = (algorithm.colour(index), if algorithm.is_carrier(index) { "Carrier" } else { "Modulator" });
    rect.cut_right(3.0);
    text::STRONG.size(11.0).colour(colour).paint(ui, rect.cut_top(18.0), &format!("{}  {duty}", index + 1));
    paint_envelope(ui, rect, operator, colour);
}

/// Level in dB against the square root of time, which leaves room for both a click and a long fade.
fn paint_envelope(ui: &Ui, well: Rect, operator: &FmOperator, colour: Color32) {
    const POINTS: usize = 100;
    ui.painter().rect_filled(well, RADIUS, theme::WELL);
    let rect = well.shrink(5.0);
    let point = |step: usize| {
        let along = step as f32 / POINTS as f32;
        let held = HELD_SECONDS * (along / HELD_SHARE).min(1.0).powi(2);
        let released = RELEASED_SECONDS * ((along - HELD_SHARE) / (1.0 - HELD_SHARE)).max(0.0).powi(2);
        let depth = if step == 0 { 1.0 } else { (operator.envelope_db(held, released) / DRAWN_DB).min(1.0) };
        rect.lerp_inside(vec2(along, depth))
    };
    let points: Vec<Pos2> = (0..=POINTS).map(point).collect();
    let mut area = Mesh::default();
    for (point, index) in points.iter().zip((0..).step_by(2)) {
        [*point, pos2(point.x, rect.bottom())]
            .into_iter()
            .for_each(|at| area.colored_vertex(at, colour.gamma_multiply(0.14)));
        if index > 0 {
            area.indices.extend([index - 2, index - 1, index, index - 1, index, index + 1]);
        }
    }
    ui.painter().vline(egui::lerp(rect.x_range(), HELD_SHARE), well.y_range(), theme::HAIRLINE);
    ui.painter().extend([Shape::mesh(area), Shape::line(points, Stroke::new(1.5, colour))]);
}

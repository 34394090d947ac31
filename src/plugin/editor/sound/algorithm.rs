//! An FM algorithm as a diagram: modulators above what they modulate, and carriers on the output's line.

use egui::{Color32, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, pos2, vec2};

use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::text;
use crate::sound::fm::{ALGORITHMS, PAIRS, Routing};

/// For each operator, half columns from the middle and rows from the bottom.
type Places = &'static [(i8, i8)];

const PLACES_OF_FOUR: [Places; 8] = [
    &[(0, 3), (0, 2), (0, 1), (0, 0)],
    &[(-1, 2), (1, 2), (0, 1), (0, 0)],
    &[(-1, 1), (1, 2), (1, 1), (0, 0)],
    &[(-1, 2), (-1, 1), (1, 1), (0, 0)],
    &[(-1, 1), (-1, 0), (1, 1), (1, 0)],
    &[(0, 1), (-2, 0), (0, 0), (2, 0)],
    &[(-2, 1), (-2, 0), (0, 0), (2, 0)],
    &[(-3, 0), (-1, 0), (1, 0), (3, 0)],
];
const PLACES_OF_TWO: [Places; 2] = [&[(0, 1), (0, 0)], &[(-1, 0), (1, 0)]];

#[derive(Clone, Copy)]
pub struct Algorithm {
    routing: &'static Routing,
    places: Places,
}

impl Algorithm {
    /// Those of a voice with two operators, or with four.
    pub fn all(operators: usize) -> Vec<Self> {
        let (routings, places): (&'static [Routing], &[Places]) =
            if operators == 2 { (&PAIRS, &PLACES_OF_TWO) } else { (&ALGORITHMS, &PLACES_OF_FOUR) };
        routings.iter().zip(places).map(|(routing, &places)| Self { routing, places }).collect()
    }

    pub fn is_carrier(self, operator: usize) -> bool {
        self.routing.carriers.iter().any(|tap| tap.operator == operator)
    }

    pub fn colour(self, operator: usize) -> Color32 {
        if self.is_carrier(operator) { theme::ACCENT } else { theme::stem_colour(7) }
    }

    /// With the operators' numbers, and the first one's loop if it has feedback.
    pub fn paint(self, ui: &Ui, rect: Rect, has_feedback: bool) {
        let wire = Stroke::new(1.5, theme::DIM);
        let (centres, size) = self.paint_wires(ui, rect, wire);
        if has_feedback {
            let corners = [(0.0, 0.0), (-0.75, 0.0), (-0.75, -0.8), (0.0, -0.8), (0.0, 0.0)];
            let points = corners.map(|(x, y)| centres[0] + vec2(x, y) * size);
            ui.painter().add(Shape::line(points.into(), wire));
        }
        for (operator, centre) in centres.into_iter().enumerate() {
            let (face, colour) = (Rect::from_center_size(centre, vec2(size, size)), self.colour(operator));
            ui.painter().rect(face, 4.0, theme::tinted(theme::WELL, colour, 0.2), (1.5, colour), StrokeKind::Inside);
            text::STRONG.colour(colour).centred().paint(ui, face, &(operator + 1).to_string());
        }
    }

    pub fn paint_small(self, ui: &Ui, rect: Rect, ink: Color32) {
        let (centres, size) = self.paint_wires(ui, rect, Stroke::new(1.0, ink));
        centres
            .into_iter()
            .for_each(|at| _ = ui.painter().rect_filled(Rect::from_center_size(at, vec2(size, size)), 1.0, ink));
    }

    /// Returns where the operators go, and their size.
    fn paint_wires(self, ui: &Ui, rect: Rect, wire: Stroke) -> (Vec<Pos2>, f32) {
        let pitch = (rect.width() / 4.2).min(rect.height() / 4.6);
        let rows = f32::from(self.places.iter().map(|place| place.1).max().unwrap_or(0));
        let bottom = rect.center() + vec2(0.0, (rows / 2.0 - 0.2) * pitch);
        let place = |&(x, y): &(i8, i8)| bottom + vec2(f32::from(x) / 2.0, -f32::from(y)) * pitch;
        let centres: Vec<Pos2> = self.places.iter().map(place).collect();
        for (inputs, &to) in self.routing.inputs.iter().zip(&centres[1..]) {
            inputs.iter().for_each(|tap| _ = ui.painter().line_segment([centres[tap.operator], to], wire));
        }
        let output = bottom + vec2(0.0, 0.6 * pitch);
        for from in self.routing.carriers.iter().map(|tap| centres[tap.operator]) {
            let points = [from, pos2(from.x, output.y), output, output + vec2(0.0, 0.25 * pitch)];
            points.windows(2).for_each(|ends| _ = ui.painter().line_segment([ends[0], ends[1]], wire));
        }
        (centres, 0.64 * pitch)
    }
}

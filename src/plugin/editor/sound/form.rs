//! A control for each of a sound's fields, and the change that the user makes with them in one frame.

use std::cell::Cell;

use egui::{Rect, Ui};

use crate::playback::timbre::{Edits, Field, FieldKind, Timbre};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{self, About, Number, about, text};
use crate::plugin::editor::wording;

const CAPTION_HEIGHT: f32 = 16.0;
/// Of a control with its caption.
pub const HEIGHT: f32 = CAPTION_HEIGHT + 24.0;

pub struct Form {
    pub fields: Vec<Field>,
    /// The same fields before any edit.
    unedited: Vec<Field>,
    change: Cell<Option<(usize, f64)>>,
}

impl Form {
    pub fn new(unedited: &Timbre, timbre: &Timbre) -> Self {
        Self { fields: timbre.fields(), unedited: unedited.fields(), change: Cell::new(None) }
    }

    pub fn field(&self, name: &str, operator: Option<usize>) -> Option<&Field> {
        self.fields.iter().find(|field| (field.name, field.operator) == (name, operator))
    }

    pub fn has_effect(&self, field: &Field) -> bool {
        field.needs.is_none_or(|(name, value)| self.field(name, None).is_some_and(|it| it.value == f64::from(value)))
    }

    pub fn is_edited(&self, field: &Field) -> bool {
        field.value != self.unedited[self.index(field)].value
    }

    pub fn set(&self, field: &Field, value: f64) {
        let value = value.clamp(*field.range().start(), *field.range().end());
        if value != field.value {
            self.change.set(Some((self.index(field), value)));
        }
    }

    /// `edits` with this frame's change, if there was one.
    pub fn finish(self, edits: &Edits) -> Option<Edits> {
        let ((index, value), mut edits) = (self.change.get()?, edits.clone());
        edits.set(&self.unedited[index], value);
        Some(edits)
    }

    /// A caption, and below it the control.
    pub fn show(&self, ui: &mut Ui, mut rect: Rect, field: &Field) {
        let ink = if self.is_edited(field) { theme::ACCENT } else { theme::FAINT };
        text::CAPTION.colour(ink).paint(ui, rect.cut_top(CAPTION_HEIGHT), field.label);
        let name = field.operator.map_or(field.label.into(), |at| format!("{} of operator {}", field.label, at + 1));
        let control = about(&name, field.help);
        let value = match &field.kind {
            FieldKind::Choice(_) if is_switch(field) => {
                widgets::switch(ui, rect.cut_left(32.0), control, field.value == 1.0).then_some(1.0 - field.value)
            }
            FieldKind::Choice(options) => {
                let names: Vec<&str> = options.iter().map(|option| option.1.as_str()).collect();
                let chosen = options.iter().position(|option| f64::from(option.0) == field.value).unwrap_or(0);
                widgets::segments(ui, rect, control, &names, chosen).map(|picked| options[picked].0.into())
            }
            _ => self.show_number(ui, rect, control, field),
        };
        value.into_iter().for_each(|value| self.set(field, value));
    }

    /// The control counts steps from the unedited value, upwards for louder, so that a root keeps its cents.
    fn show_number(&self, ui: &mut Ui, rect: Rect, control: About, field: &Field) -> Option<f64> {
        let (own, range) = (self.unedited[self.index(field)].value, field.range());
        let db_per_step = decibels_per_step(field);
        let direction = db_per_step.map_or(1.0, f64::signum);
        let steps = |value: f64| (value - own) * direction;
        let text = match (db_per_step, &field.kind) {
            (Some(db), _) => format!("{} dB", wording::decimal(field.value * db + 0.0, 1)),
            (None, FieldKind::Pitch) => match (100.0 * (field.value - field.value.round())).round() {
                0.0 => wording::note(field.value as f32),
                cents => format!("{} {cents:+} ct", wording::note(field.value as f32)),
            },
            _ => field.value.to_string(),
        };
        let parse = |typed: &str| match field.kind {
            FieldKind::Pitch => parse_pitch(typed),
            _ => Some(typed.trim_end_matches("dB").trim().parse::<f64>().ok()? / db_per_step.unwrap_or(1.0)),
        };
        let [first, last] = [*range.start(), *range.end()].map(steps);
        let range = first.min(last)..=first.max(last);
        let number = Number { about: control, value: steps(field.value), default: 0.0, range, text: &text };
        let value = own + direction * number.field(ui, rect, 1.0, |typed| parse(typed).map(steps))?;
        Some(if matches!(field.kind, FieldKind::Whole(_)) { value.round() } else { (100.0 * value).round() / 100.0 })
    }

    fn index(&self, field: &Field) -> usize {
        self.fields.iter().position(|it| (it.name, it.operator) == (field.name, field.operator)).unwrap_or(0)
    }
}

fn is_switch(field: &Field) -> bool {
    matches!(&field.kind, FieldKind::Choice(options) if options.last().is_some_and(|option| option.1 == "On"))
}

/// An operator's registers count attenuation.
fn decibels_per_step(field: &Field) -> Option<f64> {
    match (&field.kind, field.operator, field.name) {
        (FieldKind::Decibels(_), ..) => Some(1.0),
        (_, Some(_), "level") => Some(-0.75),
        (_, Some(_), "sustain") => Some(-3.0),
        _ => None,
    }
}

/// `A4`, `A4 +12 ct` or `69.12`.
fn parse_pitch(typed: &str) -> Option<f64> {
    let mut words = typed.trim_end_matches("ct").split_whitespace();
    let (note, cents) = (words.next()?, words.next().map_or(Some(0.0), |cents| cents.parse::<f64>().ok())?);
    let by_name = (0..128_u8).find(|&key| wording::note(key.into()).eq_ignore_ascii_case(note)).map(f64::from);
    Some(by_name.or_else(|| note.parse().ok())? + cents / 100.0)
}

//! How an instrument sounds, in terms that the user can change and that its format can take back.

mod field;
mod fm;
mod sampled;

pub use field::{Edits, Field, FieldKind};
pub use fm::{COARSE_DETUNE_COLUMN, DETUNE_COLUMN, FOUR_OPERATOR_COLUMNS, TWO_OPERATOR_COLUMNS, TwoOperatorPatch};
pub use sampled::Sampled;

use crate::sound::fm::FmPatch;
use crate::sound::general_midi::{DRUM_KEYS, Sound};

/// An instrument can only be given a timbre of its own [`kind`](Self::kind).
#[derive(Clone, Debug, PartialEq)]
pub enum Timbre {
    Sample(Sampled),
    /// Only the YM2151 has a coarse detune.
    FourOperator {
        patch: FmPatch,
        has_coarse_detune: bool,
    },
    /// PMD's driver leaves the YM3812's waveforms out of its voices.
    TwoOperator {
        patch: TwoOperatorPatch,
        has_waveforms: bool,
    },
    GeneralMidi(Sound),
    /// A sound that only its own format understands. Without fields it cannot be changed at all.
    Choices {
        kind: &'static str,
        fields: Vec<Field>,
    },
}

impl Timbre {
    /// What it is, with its article.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Sample(_) => Sampled::KIND,
            Self::FourOperator { .. } => "a four-operator FM voice",
            Self::TwoOperator { .. } => "a two-operator FM voice",
            Self::GeneralMidi(Sound::Program(_)) => "a General MIDI program",
            Self::GeneralMidi(Sound::Drum(_)) => "a General MIDI drum",
            Self::Choices { kind, .. } => kind,
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        let mut fields = Vec::new();
        self.clone().visit(&mut |field| {
            fields.push(field.clone());
            field.value
        });
        fields
    }

    /// The value of one of the fields of [`Choices`](Self::Choices); 0 if there is no such field.
    pub fn choice(&self, name: &str) -> i32 {
        let Self::Choices { fields, .. } = self else { return 0 };
        fields.iter().find(|field| field.name == name).map_or(0, |field| field.value as i32)
    }

    /// Fails with what is wrong with the edits.
    pub fn edited(&self, edits: &Edits) -> Result<Self, String> {
        let fields = self.fields();
        let mut values = Vec::new();
        for (key, text) in edits.iter() {
            let field = fields.iter().find(|field| field.key() == key).ok_or_else(|| self.unknown(key, &fields))?;
            values.push((key, field.parse(text).map_err(|wanted| format!("{key} must be {wanted}, not {text:?}"))?));
        }
        let mut edited = self.clone();
        edited.visit(&mut |field| values.iter().find(|(key, _)| *key == field.key()).map_or(field.value, |it| it.1));
        match &edited {
            Self::Sample(sampled) if sampled.held_loop().is_some_and(|looped| looped.frames.is_empty()) => {
                Err("loop-start must lie before loop-end".into())
            }
            _ => Ok(edited),
        }
    }

    fn unknown(&self, key: &str, fields: &[Field]) -> String {
        let name = |field: &Field| format!("{}{}", field.name, if field.operator.is_some() { "-N" } else { "" });
        let names: Vec<String> = fields.iter().filter(|field| field.operator.unwrap_or(0) == 0).map(name).collect();
        let known = if names.is_empty() { "nothing to edit".into() } else { names.join(", ") };
        format!("{} has no {key}; it has {known}", self.kind())
    }

    /// Shows `visitor` each field, and takes on the value that it returns, which must be one of the field's.
    fn visit(&mut self, visitor: Visitor) {
        match self {
            Self::Sample(sampled) => sampled.visit(visitor),
            Self::FourOperator { patch, has_coarse_detune } => fm::visit_four(patch, *has_coarse_detune, visitor),
            Self::TwoOperator { patch, has_waveforms } => fm::visit_two(patch, *has_waveforms, visitor),
            Self::GeneralMidi(Sound::Program(program)) => {
                let programs = (0..128).map(|program| (i32::from(program) + 1, Sound::Program(program).name()));
                let about = ["program", "Program", "The General MIDI program, from 1 to 128."];
                *program = visitor(&Field::choice(about, programs, i32::from(*program) + 1)) as u8 - 1;
            }
            Self::GeneralMidi(Sound::Drum(key)) => {
                let keys = DRUM_KEYS.chain(Some(*key).filter(|key| !DRUM_KEYS.contains(key)));
                let drums = keys.map(|key| (key.into(), Sound::Drum(key).name()));
                *key = visitor(&Field::choice(["drum", "Drum", "The key of the drum kit."], drums, *key)) as u8;
            }
            Self::Choices { fields, .. } => fields.iter_mut().for_each(|field| field.value = visitor(field)),
        }
    }
}

type Visitor<'a> = &'a mut dyn FnMut(&Field) -> f64;

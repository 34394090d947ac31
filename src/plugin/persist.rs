//! The state that the host saves with a project: the parameters, and fields for all the rest.

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};

use super::deck::Fields;
use super::params::{Outputs, Parameters};
use super::shared::Shared;

const LIVE_INSTRUMENT_FIELD: &str = "live_instrument";
const PARTS_FIELD: &str = "parts";

// Not derived, because a derived field that fails to parse is dropped, and we must keep it.
// SAFETY: the pointers lead into `self.params`, which lives as long as `self` and never moves.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.params.param_map()
    }

    fn serialize_fields(&self) -> Fields {
        // Groups go by the guessed roles.
        let needs_analysis =
            self.params.outputs.value() == Outputs::Groups || self.params.midi_in.value().slices().is_some();
        let mut fields = self.deck.save(needs_analysis);
        match self.to_audio.live_instrument() {
            0 => fields.remove(LIVE_INSTRUMENT_FIELD),
            instrument => fields.insert(LIVE_INSTRUMENT_FIELD.into(), instrument.to_string()),
        };
        match self.to_audio.parts.save() {
            None => fields.remove(PARTS_FIELD),
            Some(choices) => fields.insert(PARTS_FIELD.into(), choices),
        };
        fields
    }

    fn deserialize_fields(&self, fields: &Fields) {
        let instrument = fields.get(LIVE_INSTRUMENT_FIELD).and_then(|number| number.parse().ok());
        self.to_audio.set_live_instrument(instrument.unwrap_or(0));
        self.to_audio.parts.restore(fields.get(PARTS_FIELD).map(String::as_str));
        self.deck.restore(fields);
    }
}

/// Gives every parameter a valid value. nice-plug would leave one that the state lacks as it was, so that a preset
/// inherited the last song's mutes, and would take one that is out of range as it is.
pub fn complete(state: &mut PluginState) {
    let defaults = Parameters::default();
    for (id, parameter, _) in defaults.param_map() {
        // SAFETY: `parameter` points into `defaults`, which outlives it.
        let plain = unsafe {
            let normalized = match state.params.get(&id) {
                Some(&ParamValue::F32(value)) if !value.is_nan() => Some(parameter.preview_normalized(value)),
                Some(&ParamValue::I32(value)) => Some(parameter.preview_normalized(value as f32)),
                Some(&ParamValue::Bool(value)) => Some(value.into()),
                Some(ParamValue::String(word)) => parameter.string_to_normalized_value(word),
                _ => None,
            };
            parameter.preview_plain(normalized.unwrap_or(parameter.default_normalized_value()))
        };
        let value = match parameter {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::IntParam(_) | ParamPtr::EnumParam(_) => ParamValue::I32(plain as i32),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
        };
        state.params.insert(id, value);
    }
}

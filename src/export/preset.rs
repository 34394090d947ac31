//! A `.vstpreset` with the song inside.

use serde_json::{Map, Value, json};

use crate::state::{SONG_FIELD, SavedSong, VST3_CLASS_ID};

/// The magic, the version, the class ID in hexadecimal and the offset of the chunk list.
const HEADER_BYTES: u64 = 4 + 4 + 32 + 8;

/// A parameter's plain value, in the form in which nice-plug saves it.
#[derive(Clone, Debug, serde::Serialize)]
pub enum Parameter {
    #[serde(rename = "string")]
    Choice(String),
    #[serde(rename = "i32")]
    Integer(i32),
    #[serde(rename = "f32")]
    Number(f32),
    #[serde(rename = "bool")]
    Switch(bool),
}

impl From<f32> for Parameter {
    fn from(value: f32) -> Self {
        Self::Number(value)
    }
}

impl From<bool> for Parameter {
    fn from(value: bool) -> Self {
        Self::Switch(value)
    }
}

impl From<i8> for Parameter {
    fn from(value: i8) -> Self {
        Self::Integer(value.into())
    }
}

impl From<u32> for Parameter {
    fn from(value: u32) -> Self {
        Self::Integer(value.try_into().unwrap_or(i32::MAX))
    }
}

/// The file's bytes. Parameters that are left out take their defaults when it is loaded.
pub fn preset(song: &SavedSong, parameters: &[(String, Parameter)]) -> Vec<u8> {
    let parameters: Map<String, Value> = parameters.iter().map(|(id, value)| (id.clone(), json!(value))).collect();
    let state = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "params": parameters,
        "fields": { SONG_FIELD: song.to_json() },
    });
    container(state.to_string().as_bytes())
}

/// The header, the component's state, and a list of chunks with that state as its only entry.
fn container(state: &[u8]) -> Vec<u8> {
    let class_id = format!("{:032X}", u128::from_be_bytes(VST3_CLASS_ID));
    let length = state.len() as u64;
    let one = 1u32.to_le_bytes();
    let header = [b"VST3", &one[..], class_id.as_bytes(), &(HEADER_BYTES + length).to_le_bytes()].concat();
    let list = [b"List", &one[..], b"Comp", &HEADER_BYTES.to_le_bytes(), &length.to_le_bytes()].concat();
    [&header, state, &list].concat()
}

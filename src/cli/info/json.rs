//! Songs described for programs. The keys are permanent.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Description;
use crate::music::Role;
use crate::playback::{Setting, SettingKind, Suggestion};
use crate::song::SubsongInfo;

pub fn write(songs: &[Description], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:#}", Value::from_iter(songs.iter().map(song)))
}

fn song(song: &Description) -> Value {
    let metadata = &song.metadata;
    let described = json!({
        "file": song.path.to_string_lossy(),
        "format": metadata.format,
        "variant": metadata.variant,
        "chip": metadata.chip,
        "title": metadata.title,
        "composer": metadata.composer,
        "arranger": metadata.arranger,
        "memo": metadata.memo,
        "subsong": song.chosen + 1,
        "subsongs": song.subsongs.len(),
        "subsong_list": Value::from_iter(song.subsongs.iter().map(|each| timed(json!({ "name": each.name }), each))),
        "stems": song.stems,
        "stem_roles": Value::from_iter(song.analysis.stem_roles.iter().map(role)),
        "instrument_stems": song.instrument_stems,
        "instruments": Value::from_iter((0..metadata.instruments.len()).map(|index| instrument(song, index))),
        "settings": Value::from_iter(metadata.settings.iter().map(setting)),
        "suggestions": Value::from_iter(metadata.suggestions.iter().map(suggestion)),
        "companions": song.companions,
        "warnings": Value::from_iter(song.warnings.iter().map(ToString::to_string)),
    });
    timed(described, &song.subsongs[song.chosen])
}

/// Adds a subsong's tempo, length and form to an object.
fn timed(mut object: Value, subsong: &SubsongInfo) -> Value {
    // Turns 124.99999999999999 back into 125.
    let tidy = |number: f64| json!((number * 1e9).round() / 1e9);
    object["bpm"] = tidy(subsong.bpm);
    object["ticks_per_beat"] = json!(subsong.ticks_per_beat);
    object["metre"] = json!(subsong.metre);
    object["ticks"] = json!(subsong.ticks);
    object["seconds"] = tidy(subsong.seconds);
    object["loop_ticks"] = json!(subsong.loop_ticks);
    object["loop_seconds"] = tidy(subsong.loop_seconds);
    object["bars"] = json!(subsong.bars);
    object["sections"] = subsong.sections.iter().map(|it| json!({ "name": it.name, "tick": it.tick })).collect();
    object["key"] = json!(subsong.key.map(|key| key.to_string()).unwrap_or_default());
    object["tuning_cents"] = json!(subsong.tuning_cents);
    object
}

fn instrument(song: &Description, index: usize) -> Value {
    let voicing = &song.analysis.instruments[index];
    json!({
        "name": song.metadata.instruments[index].name,
        "label": song.instrument_labels[index],
        "drum": voicing.is_drum,
        "octave": voicing.octave(),
        "role": role(&voicing.role),
    })
}

fn role(role: &Option<Role>) -> String {
    role.map(|role| role.to_string()).unwrap_or_default()
}

fn suggestion(suggestion: &Suggestion) -> Value {
    json!({ "key": suggestion.key, "value": suggestion.value, "reason": suggestion.reason })
}

fn setting(setting: &Setting) -> Value {
    let mut object = json!({ "key": setting.key, "value": setting.value, "help": setting.help });
    match &setting.kind {
        SettingKind::Choice(choices) => object["choices"] = choices.iter().map(|choice| choice.0.as_str()).collect(),
        SettingKind::Number { min, max, unit } => {
            [object["min"], object["max"], object["unit"]] = [json!(min), json!(max), json!(unit)];
        }
        SettingKind::Path => {}
    }
    object
}

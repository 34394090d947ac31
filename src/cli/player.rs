//! The plugin's parameters as `--set` keys: the same IDs with hyphens, and the same units and ranges.

use super::values::{switch, within};
use crate::engine::Controls;
use crate::export::preset::Parameter;
use crate::playback::MAX_STEMS;
use crate::song::Song;

/// The keys that change how a song sounds. `N` stands for a stem's number.
pub const FOR_AUDIO: &[&str] = FOR_PRESETS.split_at(6).1;

/// The first three mean nothing to `render`, and it has options of its own for the next three.
pub const FOR_PRESETS: &[&str] = &[
    "midi-in",
    "midi-out",
    "outputs",
    "start",
    "loops",
    "fade",
    "offset",
    "ticks-per-beat",
    "gain",
    "width",
    "transpose",
    "tune",
    "stem-gain-N",
    "stem-pan-N",
    "stem-mute-N",
    "stem-solo-N",
    "stem-transpose-N",
    "stem-shift-N",
];

/// The keys that change a song's MIDI.
pub const FOR_MIDI: &[&str] = &["ticks-per-beat", "midi-out", "transpose", "tune", "stem-transpose-N", "stem-shift-N"];

/// The key that changes how a song's beats are counted.
pub const FOR_TEMPO: &[&str] = &["ticks-per-beat"];

const MIDI_INPUTS: [&str; 5] = ["instrument", "parts", "sections", "bars", "beats"];
const OUTPUTS: [&str; 3] = ["fixed", "packed", "groups"];

/// The bottom of a gain's range, which stands for silence.
const SILENT_DB: f32 = -60.0;

/// The same choices, for the engine and for a preset.
#[derive(Default)]
pub struct PlayerSettings {
    pub controls: Controls,
    /// The one stem that MIDI holds, from 0.
    pub midi_out: Option<usize>,
    parameters: Vec<(String, Parameter)>,
    /// `tune=auto`, whose value depends on the song.
    tunes_to_standard: bool,
}

pub fn help(keys: &[&str]) -> String {
    format!(
        "Player settings for --set, in the plugin's units (dB, percent, semitones, cents, beats): {}",
        keys.join(", ")
    )
}

/// A key's entry in the lists above, and the index of its stem if it has one.
pub fn pattern(key: &str) -> (String, usize) {
    let numbered = key.rsplit_once('-').and_then(|(name, number)| {
        let stem = (0..MAX_STEMS).find(|stem| (stem + 1).to_string() == number)?;
        Some((format!("{name}-N"), stem))
    });
    numbered.unwrap_or_else(|| (key.to_owned(), 0))
}

impl PlayerSettings {
    pub fn controls_for(&self, song: &Song, subsong: usize) -> Controls {
        let tune = if self.tunes_to_standard { song.cents_to_standard_pitch(subsong) } else { self.controls.tune };
        Controls { subsong, tune, ..self.controls }
    }

    /// Of two with one ID, the later counts.
    pub fn parameters_for(&self, song: &Song, subsong: usize) -> Vec<(String, Parameter)> {
        let tune = self.tunes_to_standard.then(|| ("tune".into(), song.cents_to_standard_pitch(subsong).into()));
        self.parameters.iter().cloned().chain(tune).collect()
    }

    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let (pattern, stem) = pattern(key);
        let controls = &mut self.controls;
        let stem = &mut controls.stems[stem];
        let number = |min: f32, max: f32| within(min..=max)(text);
        let count = |zero: &str, max: u32| if text == zero { Ok(0) } else { within(0..=max)(text) };
        let decibels = || number(SILENT_DB, 12.0);
        let parameter = match pattern.as_str() {
            "start" => store(number(-1024.0, 15360.0)?, &mut controls.start_beat, f64::from),
            "loops" => store(count("for ever", 99)?, &mut controls.loops, above_zero),
            "fade" => store(number(0.0, 60.0)?, &mut controls.fade_seconds, f64::from),
            "offset" => store(number(0.0, 16384.0)?, &mut controls.offset_beats, f64::from),
            "ticks-per-beat" => store(count("auto", 1536)?, &mut controls.ticks_per_beat, above_zero),
            "gain" => store(decibels()?, &mut controls.gain, linear),
            "width" => store(number(0.0, 100.0)?, &mut controls.width, |percent| percent / 100.0),
            "transpose" => store(within(-24..=24i8)(text)?, &mut controls.transpose, i8::from),
            "tune" => {
                self.tunes_to_standard = text.eq_ignore_ascii_case("auto");
                let cents = if self.tunes_to_standard { Ok(0) } else { within(-100..=100i8)(text) };
                store(cents.map_err(|expected| format!("{expected}, or \"auto\""))?, &mut controls.tune, i8::from)
            }
            "midi-in" => choice(&MIDI_INPUTS, text)?,
            "outputs" => choice(&OUTPUTS, text)?,
            "midi-out" => {
                store(count("all", MAX_STEMS as u32)?, &mut self.midi_out, |number| (number as usize).checked_sub(1))
            }
            "stem-shift-N" => store(within(-24..=24i8)(text)?, &mut stem.shift, i8::from),
            "stem-gain-N" => store(decibels()?, &mut stem.gain, linear),
            "stem-pan-N" => store(number(-1.0, 1.0)?, &mut stem.pan, f32::from),
            "stem-mute-N" => store(switch(text)?, &mut stem.mute, bool::from),
            "stem-solo-N" => store(switch(text)?, &mut stem.solo, bool::from),
            "stem-transpose-N" => store(switch(text)?, &mut stem.transposed, bool::from),
            _ => return Err("the player has no such setting".into()),
        };
        self.parameters.push((key.replace('-', "_"), parameter));
        Ok(())
    }
}

/// Sets a control from a parameter's value, and returns the parameter.
fn store<T: Copy + Into<Parameter>, C>(value: T, control: &mut C, convert: impl Fn(T) -> C) -> Parameter {
    *control = convert(value);
    value.into()
}

fn choice(words: &[&str], text: &str) -> Result<Parameter, String> {
    words.contains(&text).then(|| Parameter::Choice(text.into())).ok_or(format!("expected one of {}", words.join(", ")))
}

fn above_zero(count: u32) -> Option<u32> {
    (count > 0).then_some(count)
}

fn linear(decibels: f32) -> f32 {
    if decibels <= SILENT_DB { 0.0 } else { 10f32.powf(decibels / 20.0) }
}

#[cfg(all(test, feature = "plugin"))]
mod tests {
    use nice_plug::prelude::{Enum, ParamPtr, Params};

    use super::*;
    use crate::plugin::{MidiIn, Outputs, Parameters};

    #[test]
    fn every_key_is_a_parameter_of_the_plugin_with_the_same_type_and_range() {
        let plugin = Parameters::default();
        let known = plugin.param_map();
        assert_eq!(MIDI_INPUTS, MidiIn::variants());
        assert_eq!(OUTPUTS, Outputs::variants());
        for key in
            FOR_PRESETS.iter().filter(|key| !["midi-in", "outputs"].contains(key)).map(|key| key.replace('N', "32"))
        {
            let (_, pointer, _) = known.iter().find(|(id, ..)| *id == key.replace('-', "_")).expect(&key);
            // SAFETY: the pointer is into `plugin`, which is still alive.
            let [min, max] = [0.0, 1.0].map(|normalised| unsafe { pointer.preview_plain(normalised) });
            let mut settings = PlayerSettings::default();
            let accepted = [min - 1.0, min, max, max + 1.0].map(|value| settings.set(&key, &value.to_string()).is_ok());
            assert_eq!(accepted, [false, true, true, false], "{key}");
            let is_same_type = matches!(
                (pointer, &settings.parameters[0].1),
                (ParamPtr::FloatParam(_), Parameter::Number(_))
                    | (ParamPtr::IntParam(_), Parameter::Integer(_))
                    | (ParamPtr::BoolParam(_), Parameter::Switch(_))
            );
            assert!(is_same_type, "{key}");
        }
    }
}

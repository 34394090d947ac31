//! What can be chosen for a sound: any instrument of the table or wave of the chip's envelope, or any other effect.

use std::collections::BTreeMap;

use super::bank::Program;
use super::instruments::{Sound, StandIn, envelope_name};
use super::track::{EnvelopeMode, Version};
use super::tune::Tune;
use crate::playback::timbre::{Field, Timbre};

pub fn of(sound: Sound, tune: &Tune) -> Timbre {
    let (bank, version) = (&tune.bank, tune.module.version);
    let (steps, wave) = match sound {
        Sound::Effect(number) => {
            let about = ["effect", "Sound", "One of the effects of the song's table."];
            let fields = vec![Field::choice(about, options(&bank.effects, "Effect", number), number)];
            return Timbre::Choices { kind: "a PSG effect", fields };
        }
        Sound::Instrument(number) => (number, None),
        Sound::Envelope(mode) => (bank.instruments.keys().next().copied().unwrap_or(0), Some(mode)),
    };
    // Only v3 can keep the tone, and it plays the first ratio like the second.
    let is_playable = |mode: &EnvelopeMode| if version == Version::V3 { mode.ratio() > 0 } else { mode.0 & 1 == 0 };
    let waves = (0..=EnvelopeMode::BITS).map(EnvelopeMode).filter(|mode| is_playable(mode) || wave == Some(*mode));
    let waves = waves.map(|mode| (mode.0.into(), envelope_name(mode, version)));
    let source = ["source", "Source", "A square wave that the player shapes, or the chip's one envelope as a wave."];
    let about_steps = ["instrument", "Instrument", "One of the instruments of the song's table."];
    let about_wave = ["wave", "Wave", "The envelope's shape, and its frequency against the note's."];
    let fields = vec![
        Field::named(source, &["Square", "Envelope"], wave.is_some()),
        Field::whole(["volume", "Volume", "Added to each step's volume."], -15..=15, 0).needing("source", 0),
        Field::choice(about_steps, options(&bank.instruments, "Instrument", steps), steps).needing("source", 0),
        Field::choice(about_wave, waves, wave.unwrap_or(EnvelopeMode::FIRST).0).needing("source", 1),
    ];
    Timbre::Choices { kind: "a PSG instrument", fields }
}

pub fn stand_in(written: Sound, timbre: &Timbre) -> StandIn {
    let value = |name| timbre.choice(name) as u8;
    let sound = match written {
        Sound::Effect(_) => Sound::Effect(value("effect")),
        _ if value("source") == 0 => Sound::Instrument(value("instrument")),
        _ => Sound::Envelope(EnvelopeMode(value("wave"))),
    };
    StandIn { sound, volume: value("volume") as i8 }
}

/// A table's programs, and the sound's own even if the table lacks it. A lost table has one program many times over.
fn options(programs: &BTreeMap<u8, Program>, kind: &str, own: u8) -> BTreeMap<i32, String> {
    let is_repeat = |number: u8| number.checked_sub(1).and_then(|last| programs.get(&last)) == programs.get(&number);
    let name = |number: u8| programs.get(&number).map(|it| it.name.clone()).filter(|name| !name.is_empty());
    let numbers = programs.keys().copied().filter(|&number| !is_repeat(number)).chain([own]);
    numbers.map(|number| (number.into(), name(number).unwrap_or_else(|| format!("{kind} {number}")))).collect()
}

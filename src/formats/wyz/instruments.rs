//! The sounds that a song uses, as the rest of Chipdeck lists them.

use std::collections::{BTreeMap, BTreeSet};

use super::bank::{Bank, Program};
use super::module::Module;
use super::player::effect::Effect;
use super::track::{Command, EnvelopeMode, Version};
use crate::playback::{Instrument, InstrumentId};

/// General MIDI percussion keys.
const KICK: u8 = 36;
const SNARE: u8 = 38;
const CLAP: u8 = 39;
const CLOSED_HAT: u8 = 42;
const TOM: u8 = 45;
const CRASH: u8 = 49;
const BONGO: u8 = 60;

/// Words in the names of drums, in English and Spanish. The first match counts.
const DRUM_NAMES: [(&[&str], u8); 7] = [
    (&["bass", "kick", "bombo"], KICK),
    (&["hat", "charles"], CLOSED_HAT),
    (&["crash", "cymbal", "plato"], CRASH),
    (&["clap"], CLAP),
    (&["bongo"], BONGO),
    (&["tom"], TOM),
    (&["snare", "caja", "drum", "tambor"], SNARE),
];

/// A longer effect is more likely a game's sound than a drum.
const MAX_DRUM_FRAMES: usize = 12;

/// General MIDI programs.
const SQUARE_LEAD: u8 = 80;
const SYNTH_BASS: u8 = 38;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    Instrument(u8),
    Envelope(EnvelopeMode),
    Effect(u8),
}

impl Sound {
    pub fn envelope(mode: EnvelopeMode) -> Self {
        Self::Envelope(EnvelopeMode(mode.0 & EnvelopeMode::BITS))
    }

    pub fn is_in(self, bank: &Bank) -> bool {
        match self {
            Self::Instrument(number) => bank.instruments.contains_key(&number),
            Self::Envelope(_) => true,
            Self::Effect(number) => bank.effects.contains_key(&number),
        }
    }

    /// The command that selects it.
    pub fn command(self) -> Command {
        match self {
            Self::Instrument(number) => Command::Instrument { number, volume_offset: 0, tempo_change: 0 },
            Self::Envelope(mode) => Command::Envelope(mode),
            Self::Effect(number) => Command::Effect(number),
        }
    }

    fn describe(self, bank: &Bank, version: Version) -> Instrument {
        let name = |kind: &str, number: u8, program: Option<&Program>| match program {
            Some(program) if !program.name.is_empty() => program.name.clone(),
            Some(_) => format!("{kind} {number}"),
            None => format!("{kind} {number} (missing)"),
        };
        let melodic = |name, program| Instrument { name, program: Some(program), ..Instrument::default() };
        match self {
            Self::Instrument(number) => {
                let program = bank.instruments.get(&number);
                let tag = program.filter(|it| it.name.is_empty()).map(|_| format!("PSG {number}"));
                Instrument { tag, ..melodic(name("Instrument", number, program), SQUARE_LEAD) }
            }
            Self::Envelope(mode) => melodic(envelope_name(mode, version), SYNTH_BASS),
            Self::Effect(number) => {
                let program = bank.effects.get(&number);
                let name = name("Effect", number, program);
                let tag = program.filter(|it| it.name.is_empty()).map(|_| name.clone());
                let drum_key = drum_by_name(&name).or_else(|| drum_by_sound(Effect::new(bank, number), bank, version));
                Instrument { name, tag, is_drum: true, drum_key, ..Instrument::default() }
            }
        }
    }
}

pub fn envelope_name(mode: EnvelopeMode, version: Version) -> String {
    let wave = match mode.shape() {
        8 => "Falling sawtooth",
        10 => "Falling triangle",
        12 => "Rising sawtooth",
        _ => "Rising triangle",
    };
    format!("{wave} x{}{}", 2 << mode.ratio(), if mode.keeps_tone(version) { " with tone" } else { "" })
}

fn drum_by_name(name: &str) -> Option<u8> {
    let name = name.to_lowercase();
    DRUM_NAMES.iter().find(|(words, _)| words.iter().any(|word| name.contains(word))).map(|&(_, key)| key)
}

/// A short effect is a kick if it is all tone and falls, a hi-hat if it is all noise, and a snare if it has both.
fn drum_by_sound(mut effect: Effect, bank: &Bank, version: Version) -> Option<u8> {
    let steps: Vec<_> = std::iter::from_fn(|| effect.next_step(bank, version)).take(MAX_DRUM_FRAMES + 1).collect();
    let tones = steps.iter().filter(|step| step.noise == 0 || version < Version::V3);
    let periods: Vec<u16> = tones.map(|step| step.period).filter(|&period| period > 0).collect();
    match (periods.as_slice(), steps.iter().any(|step| step.noise != 0)) {
        _ if steps.len() > MAX_DRUM_FRAMES => None,
        ([], true) => Some(CLOSED_HAT),
        (_, true) => Some(SNARE),
        ([first, .., last], false) if first < last => Some(KICK),
        _ => None,
    }
}

/// The instruments with which a module plays a note, and its effects. It may select others and never use them.
pub fn played_by(module: &Module) -> BTreeSet<Sound> {
    let mut played = BTreeSet::new();
    for track in 0..module.tracks.len() {
        let mut selected = module.first_instruments().get(track).copied().map(Sound::Instrument);
        for entry in module.entries(track) {
            match entry.command {
                Command::Instrument { number, .. } => selected = Some(Sound::Instrument(number)),
                Command::Envelope(_) => selected = None,
                Command::Note(_) if track < module.tone_tracks() => played.extend(selected),
                Command::Effect(number) => played.extend([Sound::Effect(number)]),
                _ => {}
            }
        }
    }
    played
}

/// What plays in the place of a sound.
#[derive(Clone, Copy, Debug)]
pub struct StandIn {
    pub sound: Sound,
    /// Added to an instrument's volume.
    pub volume: i8,
}

#[derive(Clone, Debug)]
pub struct Sounds {
    /// Sorted and never empty. A sound's place is its [`InstrumentId`].
    written: Vec<Sound>,
    stand_ins: BTreeMap<Sound, StandIn>,
}

impl Sounds {
    pub fn used_by(module: &Module) -> Self {
        let mut sounds: BTreeSet<Sound> = module.first_instruments().iter().copied().map(Sound::Instrument).collect();
        let effects = module.entries(module.tone_tracks()).map(|entry| entry.command);
        for command in module.tone_commands().chain(effects.filter(|command| matches!(command, Command::Effect(_)))) {
            sounds.extend(match command {
                Command::Instrument { number, .. } => Some(Sound::Instrument(number)),
                Command::Envelope(mode) => Some(Sound::envelope(mode)),
                Command::Effect(number) => Some(Sound::Effect(number)),
                _ => None,
            });
        }
        let written = if sounds.is_empty() { vec![Sound::Instrument(0)] } else { sounds.into_iter().collect() };
        Self { written, stand_ins: BTreeMap::new() }
    }

    pub fn all(&self) -> &[Sound] {
        &self.written
    }

    pub fn replace(&mut self, id: InstrumentId, stand_in: StandIn) {
        self.stand_ins.insert(self.written[usize::from(id)], stand_in);
    }

    pub fn heard(&self, written: Sound) -> StandIn {
        self.stand_ins.get(&written).copied().unwrap_or(StandIn { sound: written, volume: 0 })
    }

    pub fn id(&self, sound: Sound) -> InstrumentId {
        self.written.binary_search(&sound).unwrap_or(0) as InstrumentId
    }

    pub fn get(&self, id: InstrumentId) -> Option<Sound> {
        self.written.get(usize::from(id)).copied()
    }

    pub fn describe(&self, bank: &Bank, version: Version) -> Vec<Instrument> {
        self.written.iter().map(|sound| sound.describe(bank, version)).collect()
    }
}

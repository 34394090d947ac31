//! FM voices: the song's own, or those of a separate `.FF` or `.FFL` file.

use super::module::{Module, Target};
use super::sequencer::REGISTER_ORDER;
use super::text;
use crate::input::names::with_extension;
use crate::input::{File, Input, Warning};
use crate::sound::fm::{FmOperator, FmPatch};

const FOUR_OPERATOR_BYTES: usize = 25;
const TWO_OPERATOR_BYTES: usize = 9;
const NAME_BYTES: usize = 7;
const END_OF_LIST: [u8; 2] = [0x00, 0xff];
/// 256 four-operator voices, and some padding.
const MAX_FILE_BYTES: usize = 16 << 10;

/// Six groups of four operator registers, then feedback and algorithm.
#[derive(Clone, Copy)]
pub struct FourOperatorVoice([u8; FOUR_OPERATOR_BYTES]);

impl FourOperatorVoice {
    pub fn register(&self, group: u8, operator: usize) -> u8 {
        self.0[4 * usize::from(group) + REGISTER_ORDER[operator]]
    }

    pub fn connection(&self) -> u8 {
        self.0[FOUR_OPERATOR_BYTES - 1]
    }
}

#[derive(Clone)]
struct Record {
    bytes: [u8; FOUR_OPERATOR_BYTES],
    name: String,
}

#[derive(Clone)]
pub struct Voices {
    target: Target,
    by_number: Vec<Option<Record>>,
    /// The file that they came from, when it was only a guess among several.
    guessed_file: Option<String>,
}

impl Voices {
    pub fn load(module: &Module, input: &mut Input) -> Self {
        let mut voices = Self { target: module.target, by_number: vec![None; 256], guessed_file: None };
        let size = if module.target == Target::Ibm { TWO_OPERATOR_BYTES } else { FOUR_OPERATOR_BYTES };
        if let Some(list) = module.voice_list() {
            let records = module.from(list).chunks_exact(1 + size);
            for record in records.take_while(|record| !record.starts_with(&END_OF_LIST)) {
                voices.define(record[0], &record[1..], &[]);
            }
        } else if let Some(file) = voices.find_file(input) {
            input.companions.keep(&file);
            for (record, number) in file.bytes.chunks_exact(size + NAME_BYTES).zip(0..=u8::MAX) {
                voices.define(number, &record[..size], &record[size..]);
            }
        }
        voices
    }

    /// The first definition of a number wins.
    fn define(&mut self, number: u8, bytes: &[u8], name: &[u8]) {
        let bytes = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        self.by_number[usize::from(number)].get_or_insert_with(|| Record { bytes, name: text::decode(name) });
    }

    /// Gives a voice other registers, defined or not.
    pub fn set(&mut self, number: u8, bytes: &[u8]) {
        self.by_number[usize::from(number)] = None;
        self.define(number, bytes, &[]);
    }

    pub fn set_patch(&mut self, number: u8, patch: &FmPatch) {
        let mut bytes = [patch.feedback << 3 | patch.algorithm; FOUR_OPERATOR_BYTES];
        for (operator, place) in patch.operators.iter().zip(REGISTER_ORDER) {
            let groups = [
                operator.detune << 4 | operator.multiple,
                operator.total_level,
                operator.key_scale << 6 | operator.attack_rate,
                u8::from(operator.tremolo) << 7 | operator.decay_rate,
                operator.coarse_detune << 6 | operator.sustain_rate,
                operator.sustain_level << 4 | operator.release_rate,
            ];
            groups.into_iter().enumerate().for_each(|(group, value)| bytes[4 * group + place] = value);
        }
        self.set(number, &bytes);
    }

    fn extension(&self) -> &'static str {
        if self.target == Target::Ibm { "FFL" } else { "FF" }
    }

    /// Nothing in a song names its voice file, so this takes the user's, the song's namesake, or any beside it.
    fn find_file(&mut self, input: &Input) -> Option<File> {
        let (companions, extension) = (&input.companions, self.extension());
        let is_voice_file = |name: &str| super::banks::has_extension(name, extension);
        let could_be = |file: &&File| file.bytes.len() <= MAX_FILE_BYTES && !super::banks::is_known_companion(file);
        let supplied = companions.supplied().iter();
        let supplied =
            supplied.clone().find(|file| is_voice_file(&file.name)).or_else(|| supplied.clone().find(could_be));
        supplied.cloned().or_else(|| companions.find(&with_extension(&input.song.name, extension))).or_else(|| {
            let name = companions.names_beside_song(&[extension]).into_iter().next()?;
            companions.find(self.guessed_file.insert(name))
        })
    }

    /// What the user should know, given the voices that the song plays.
    pub fn warning(&self, module: &Module, played: &[u8], song_name: &str) -> Option<Warning> {
        let missing = played.iter().filter(|&&number| self.record(number).is_none());
        let missing: Vec<String> = missing.map(u8::to_string).collect();
        let file = with_extension(song_name, self.extension());
        match &self.guessed_file {
            _ if played.is_empty() => None,
            Some(guess) => Some(Warning::missing(
                &file,
                format!(
                    "the song has no FM voices of its own and does not name a voice file; using {guess}, which may be wrong"
                ),
            )),
            None if missing.is_empty() => None,
            None if module.voice_list().is_none() && self.record(0).is_none() => Some(Warning::missing(
                &file,
                format!(
                    "the song has no FM voices of its own, and no voice file such as {file} was found; its FM parts are silent"
                ),
            )),
            None => {
                Some(Warning::new(format!("notes with these undefined FM voices are silent: {}", missing.join(", "))))
            }
        }
    }

    fn record(&self, number: u8) -> Option<&Record> {
        self.by_number[usize::from(number)].as_ref()
    }

    /// Only a voice file has names.
    pub fn name(&self, number: u8) -> &str {
        self.record(number).map_or("", |record| &record.name)
    }

    /// An undefined voice is all zeros, which never attacks. (The original reads on past the list.)
    pub fn four_operator(&self, number: u8) -> FourOperatorVoice {
        FourOperatorVoice(self.record(number).map_or([0; FOUR_OPERATOR_BYTES], |record| record.bytes))
    }

    /// Four pairs of modulator and carrier registers, then feedback and connection.
    pub fn two_operator(&self, number: u8) -> [u8; TWO_OPERATOR_BYTES] {
        let bytes = self.four_operator(number).0;
        std::array::from_fn(|index| bytes[index])
    }

    pub fn patch(&self, number: u8) -> Option<FmPatch> {
        let voice = FourOperatorVoice(self.record(number)?.bytes);
        let operator = |operator| {
            let [tuning, level, attack, decay, sustain, release] =
                std::array::from_fn(|group| voice.register(group as u8, operator));
            FmOperator {
                detune: tuning >> 4 & 7,
                coarse_detune: if self.target == Target::X68000 { sustain >> 6 } else { 0 },
                multiple: tuning & 15,
                total_level: level & 127,
                key_scale: attack >> 6,
                attack_rate: attack & 31,
                tremolo: decay & 0x80 != 0,
                decay_rate: decay & 31,
                sustain_rate: sustain & 31,
                sustain_level: release >> 4,
                release_rate: release & 15,
                ssg_envelope: 0,
            }
        };
        let connection = voice.connection();
        Some(FmPatch {
            number,
            algorithm: connection & 7,
            feedback: connection >> 3 & 7,
            operators: std::array::from_fn(operator),
        })
    }
}

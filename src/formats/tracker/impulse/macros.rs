//! The MIDI macros that Zxx sends. Only those that reach Impulse Tracker's own filter have an effect.

use arrayvec::ArrayVec;

use super::super::score::{Note, Pan};
use super::channel::Turn;
use super::{RIGHT, SURROUND};
use crate::input::fields::until_zero;

const TEXT_BYTES: usize = 32;

/// A file begins its table with the macros for starting, stopping and notes.
const SKIPPED: usize = 9;
/// SFx chooses one of these for Z00 to Z7F. One for each of Z80 to ZFF follows.
const WITH_PARAMETER: usize = 16;
const FIXED: usize = 128;

pub const TABLE_BYTES: usize = (SKIPPED + WITH_PARAMETER + FIXED) * TEXT_BYTES;

/// Hexadecimal digits in capitals, and small letters that stand for a byte.
pub struct Macros(Vec<Vec<u8>>);

impl Macros {
    pub const NONE: Self = Self(Vec::new());

    pub fn read(table: &[u8]) -> Self {
        Self(table.chunks(TEXT_BYTES).skip(SKIPPED).map(|text| until_zero(text).to_vec()).collect())
    }

    /// Z00 to Z7F set the cutoff, and Z80 to Z8F the resonance.
    pub fn standard() -> Self {
        let mut texts = vec![Vec::new(); WITH_PARAMETER];
        texts[0] = b"F0F000z".to_vec();
        texts.extend((0..16).map(|step| format!("F0F001{:02X}", 8 * step).into_bytes()));
        Self(texts)
    }
}

impl Turn<'_> {
    pub fn run_macro(&mut self, parameter: u8) {
        let number = match parameter.checked_sub(0x80) {
            Some(fixed) => WITH_PARAMETER + usize::from(fixed),
            None => self.channel.memory.active_macro.into(),
        };
        let Some(text) = self.tracker.macros.0.get(number) else { return };
        let bytes = self.expand(text, parameter);
        let mut rest = &bytes[..];
        while let [_, after @ ..] = rest {
            rest = match *rest {
                [0xF0, 0xF0, which, value, ..] => {
                    match (which, value) {
                        (0, ..0x80) => self.channel.cutoff = value,
                        (1, ..0x80) => self.channel.resonance = value,
                        _ => {}
                    }
                    &rest[4..]
                }
                // Start, stop and reset.
                [0xFA | 0xFC | 0xFF, ..] => {
                    self.globals.opens_filters = true;
                    after
                }
                _ => after,
            };
        }
    }

    fn expand(&mut self, text: &[u8], parameter: u8) -> ArrayVec<u8, TEXT_BYTES> {
        let (mut bytes, mut pending) = (ArrayVec::new(), None);
        for &character in text {
            let digit = char::from(character).to_digit(16).filter(|_| !character.is_ascii_lowercase());
            // The letter c is the MIDI channel, which is one digit.
            match (digit.or((character == b'c').then_some(0)), pending.take()) {
                (Some(low), Some(high)) => bytes.push(high << 4 | low as u8),
                (Some(high), None) => pending = Some(high as u8),
                (None, lone_digit) => bytes.extend(lone_digit.into_iter().chain(self.letter(character, parameter))),
            }
        }
        bytes.extend(pending);
        bytes
    }

    fn letter(&mut self, letter: u8, parameter: u8) -> Option<u8> {
        let seven_bits = |share: f32| (128.0 * share).min(127.0) as u8;
        let pan = |pan: u8| if pan == SURROUND { RIGHT } else { (2 * pan).min(127) };
        let playing = self.sounding_voice().map(|voice| (self.voices[voice], self.outputs[voice]));
        Some(match (letter, playing) {
            (b'z', _) => parameter,
            (b'o', _) => *self.channel.memory.of(b'O'),
            (b'h', _) => self.channel.number,
            (b'n', _) => match self.channel.mapped_note {
                Note::Key(key) => key,
                _ => 0,
            },
            (b'v', Some((voice, _))) => {
                let volumes = f32::from(voice.volume) * f32::from(self.channel.fader) * f32::from(self.globals.volume);
                seven_bits(volumes * voice.gain / (64.0 * 64.0 * 128.0)).max(1)
            }
            (b'u', Some((_, output))) => seven_bits(output.level).max(1),
            (b'x', Some((voice, _))) => pan(voice.sounding_pan),
            (b'y', Some((_, output))) => match output.pan {
                Pan::At(position) => pan((position / 4) as u8),
                Pan::Surround => pan(SURROUND),
            },
            (b'm', Some((_, output))) => output.frame(self.score).1.into(),
            (b'a'..=b'z', _) => 0,
            _ => return None,
        })
    }
}

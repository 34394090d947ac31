//! Live notes of FM voices.

use crate::formats::pmd::Loaded;
use crate::formats::pmd::arithmetic::bits;
use crate::formats::pmd::channels::IBM_DRUMS;
use crate::formats::pmd::ibm::{self, KEY_ON, PITCH_HIGH, PITCH_LOW, RHYTHM, RHYTHM_MODE};
use crate::formats::pmd::instruments::Entry;
use crate::formats::pmd::score::Board;
use crate::formats::pmd::sequence::{amplitude, hz_of};
use crate::formats::pmd::sequencer::{CARRIERS, OPM_A440, opm_pitch_writes};
use crate::formats::pmd::sound::Sound;
use crate::sound::fm::FmPatch;
use crate::sound::fm::{Channel, Engine, Frequency, Opl2, Timing, Workspace};

/// The level that a voice's loudest carrier has by itself. The driver's levels hold it already.
pub fn own_level(entry: &Entry, song: &Loaded) -> f32 {
    let steps = match (entry.sound, entry.patch(&song.score), &entry.usage.setup) {
        (_, Some(patch), _) => {
            let carriers = bits(CARRIERS[usize::from(patch.algorithm & 7)]);
            carriers.map(|operator| patch.operators[operator].total_level).min().unwrap_or(0)
        }
        (Sound::IbmFm(number), ..) => song.score.voices.two_operator(number)[3] & 63,
        (Sound::IbmDrum(drum), _, Some(registers)) => {
            registers[usize::from(ibm::LEVEL + ibm::DRUM_OPERATORS[usize::from(drum)])] & 63
        }
        _ => 0,
    };
    amplitude(steps)
}

pub struct FourOperatorNote {
    engine: Engine,
    channel: [Channel; 1],
    patch: FmPatch,
    board: Board,
}

impl FourOperatorNote {
    pub fn new(patch: FmPatch, board: Board) -> Self {
        let mut channel = Channel::default();
        channel.set_keys(Channel::ALL_KEYS);
        Self { engine: Engine::new(Timing::HARDWARE), channel: [channel], patch, board }
    }

    /// The engine has the YM2608's level, which is half the YM2151's.
    pub fn scale(&self) -> f32 {
        if self.board == Board::X68000 { 2.0 } else { 1.0 }
    }

    pub fn set_pitch(&mut self, pitch: f32) {
        let frequency = if self.board == Board::X68000 {
            let key = (OPM_A440 + 64.0 * (pitch - 69.0)).round() as u16;
            let [(_, code), _] = opm_pitch_writes(0, key.into());
            Frequency::Opm { key: key.min(8 * 768 - 1), key_code: code >> 2 }
        } else {
            Frequency::from_hz(hz_of(pitch).into(), self.board.rate().hz())
        };
        self.channel[0].set_patch(&self.patch, frequency, 0);
    }

    pub fn release(&mut self) {
        self.channel[0].set_keys(0);
    }

    pub fn render(&mut self, out: &mut [f32], workspace: &mut Workspace) -> bool {
        self.engine.render(&mut self.channel, out.len(), workspace, |_, samples| out.copy_from_slice(samples));
        !self.channel[0].is_silent()
    }
}

/// Waveforms and drums are set up by a song's own register writes, so the chip is set as for the song's first such note.
pub struct TwoOperatorNote {
    chip: Opl2,
    /// The chip's voice: a channel or a drum.
    voice: u8,
    /// The register that holds the key, its value without the key, and the key's bit while it is down.
    key: (u8, u8, u8),
}

impl TwoOperatorNote {
    pub fn new(entry: &Entry, song: &Loaded) -> Option<Self> {
        let (mut registers, voice) = (**entry.usage.setup.as_ref()?, entry.usage.channel);
        (PITCH_HIGH..PITCH_HIGH + IBM_DRUMS).for_each(|register| registers[usize::from(register)] &= !KEY_ON);
        let depths = registers[usize::from(RHYTHM)] & 0xc0;
        registers[usize::from(RHYTHM)] = depths;
        let key = match entry.sound {
            Sound::IbmFm(number) => {
                let [_, _, modulator, carrier, ..] = song.score.voices.two_operator(number);
                let level = usize::from(ibm::LEVEL + ibm::operator_offset(voice));
                (registers[level], registers[level + 3]) = (modulator, carrier);
                (PITCH_HIGH + voice, 0, KEY_ON)
            }
            _ => (RHYTHM, depths | RHYTHM_MODE, 0x10 >> (voice - IBM_DRUMS)),
        };
        let mut note = Self { chip: Opl2::new(Timing::HARDWARE), voice, key };
        (0..=u8::MAX).zip(registers).for_each(|(register, value)| note.chip.write(register, value));
        note.write_key();
        Some(note)
    }

    pub fn set_hz(&mut self, hz: f64) {
        if self.voice < IBM_DRUMS {
            let [low, high] = ibm::pitch_registers(hz * f64::from(1 << 20) / Opl2::RATE.hz());
            self.chip.write(PITCH_LOW + self.voice, low);
            self.key.1 = high;
            self.write_key();
        }
    }

    pub fn release(&mut self) {
        self.key.2 = 0;
        self.write_key();
    }

    fn write_key(&mut self) {
        let (register, value, key) = self.key;
        self.chip.write(register, value | key);
    }

    pub fn render(&mut self, out: &mut [f32], workspace: &mut Workspace) -> bool {
        self.chip.render(out.len(), workspace, |voice, samples| {
            if voice == usize::from(self.voice) {
                out.copy_from_slice(samples);
            }
        });
        !self.chip.is_silent(self.voice.into())
    }
}

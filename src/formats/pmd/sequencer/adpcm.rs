//! Part J on the YM2608's ADPCM channel.

use super::commands::switched_pan;
use super::part::Part;
use super::{ADPCM_SLOT, PCM_PART, Run};
use crate::formats::pmd::arithmetic::{Note, nudge, scale};
use crate::formats::pmd::command::*;
use crate::formats::pmd::sound::Mixer;
use crate::sound::fm::sides_of;

const CONTROL_REGISTER: u16 = 0x100;
pub const OUTPUTS: u16 = 0x101;
const START: u16 = 0x102;
const STOP: u16 = 0x104;
pub const DELTA: u16 = 0x109;
const LEVEL: u16 = 0x10b;

const RESET: u8 = 0x01;
const FROM_MEMORY: u8 = 0x20;
const PLAY: u8 = 0x80 | FROM_MEMORY;
const REPEAT: u8 = 0x10;
const EIGHT_BIT_MEMORY: u8 = 0x02;

/// For octave 5.
const DELTAS: [u32; 12] =
    [0x6264, 0x6840, 0x6e74, 0x7506, 0x7bfc, 0x835e, 0x8b2e, 0x9376, 0x9c3c, 0xa588, 0xaf62, 0xb9d0];

/// The rate that half of the highest delta gives, which is a slot's unity pitch.
const HALF_CHIP_RATE: u16 = 27_733;

/// As a release point: there is none.
pub const NO_RELEASE: i16 = i16::MIN;

/// In the chip's units of 32 bytes.
#[derive(Clone, Copy, Default)]
pub struct Addresses {
    sample: [u16; 2],
    /// Both 0 for none.
    looped: [u16; 2],
    release: Option<u16>,
}

impl Addresses {
    /// The loop in frames from the sample's start, 64 to a unit.
    pub fn loop_frames(&self) -> Option<(u32, u32)> {
        let [from, to] = self.looped.map(|address| 64 * u32::from(address.wrapping_sub(self.sample[0])));
        (self.looped != [0; 2]).then_some((from, to + 64))
    }
}

/// Notes above the chip's range fall back by octaves.
pub fn base_pitch(note: Note) -> u32 {
    let delta = DELTAS[note.semitone()];
    match note.octave() {
        octave @ ..=5 => delta >> (5 - octave),
        _ if delta < 0x8000 => 2 * delta,
        _ => delta,
    }
}

/// Applies the envelope and LFOs to a PCM part's volume, and notes its loudness.
pub fn shaped_volume(part: &mut Part, volume: u8) -> u8 {
    part.loudness = if volume == 0 { 0 } else { nudge(volume, part.volume_lfo(), 255) };
    part.envelope.shape_pcm(volume).map_or(0, |level| nudge(level, part.volume_lfo(), 255))
}

impl Run<'_> {
    pub(super) fn execute_adpcm(&mut self, command: Command) {
        match command.code {
            VOICE => {
                self.parts[PCM_PART].voice = command.byte(0);
                let sample = self.score.banks.adpcm().map_or([0; 2], |bank| bank.addresses(command.byte(0)));
                self.adpcm = Addresses { sample, ..Addresses::default() };
            }
            SAMPLE_LOOP => {
                let [start, stop] = self.adpcm.sample;
                let [from, to, release] = [0, 2, 4].map(|at| command.word(at) as i16);
                let place =
                    |offset: i16, from_end: bool| if from_end { stop } else { start }.wrapping_add_signed(offset);
                self.adpcm.looped = [place(from, from < 0), place(to, to <= 0)];
                self.adpcm.release = (release != NO_RELEASE).then(|| place(release, release < 0));
            }
            PAN | FINE_PAN => self.parts[PCM_PART].pan = switched_pan(command),
            START_PPZ_PARTS => self.start_ppz_parts(command),
            _ => {}
        }
    }

    pub(super) fn write_adpcm_pitch(&mut self) {
        let part = &self.parts[PCM_PART];
        let delta = (part.base_pitch as u16).wrapping_add_signed(part.glide.offset);
        let delta = delta.saturating_add_signed(part.pitch_lfo().wrapping_mul(4).wrapping_add(part.detune));
        self.write_word(DELTA, delta);
        (self.slots[ADPCM_SLOT].rate, self.slots[ADPCM_SLOT].pitch) = (HALF_CHIP_RATE, delta.into());
    }

    pub(super) fn write_adpcm_volume(&mut self) {
        // The chip's level is linear, so the fade is squared to keep pace with the FM channels.
        let fade = (256 - u32::from(self.fade.depth)).pow(2) >> 8;
        let volume = (u32::from(scale(self.parts[PCM_PART].note_volume(), self.volume_down.pcm)) * fade) >> 8;
        let level = shaped_volume(&mut self.parts[PCM_PART], volume as u8);
        self.write(LEVEL, level);
        self.slots[ADPCM_SLOT].volume = level;
    }

    pub(super) fn start_adpcm(&mut self) {
        let Addresses { sample, looped, .. } = self.adpcm;
        let loops = looped != [0; 2];
        self.write(OUTPUTS, EIGHT_BIT_MEMORY);
        self.play_adpcm(sample, if loops { PLAY | REPEAT } else { PLAY });
        self.write(OUTPUTS, self.parts[PCM_PART].pan << 6 | EIGHT_BIT_MEMORY);
        // The chip has taken the start address, so the registers are free for the loop's.
        if loops {
            self.write_addresses(looped);
        }
        let (Part { voice, pan, .. }, looped) = (self.parts[PCM_PART], self.adpcm.loop_frames());
        let slot = &mut self.slots[ADPCM_SLOT];
        (slot.looped, slot.sides) = (looped, sides_of(pan << 6).map(|is_on| u8::from(is_on).into()));
        slot.play(Mixer::Adpcm, voice);
    }

    pub(super) fn release_adpcm(&mut self) {
        if let Some(release) = self.adpcm.release {
            self.play_adpcm([release, self.adpcm.sample[1]], PLAY);
            self.slots[ADPCM_SLOT].started_at =
                Some((64 * u32::from(release.wrapping_sub(self.adpcm.sample[0]))).max(1));
        }
    }

    pub(super) fn silence_adpcm(&mut self) {
        self.write_all(&[(OUTPUTS, EIGHT_BIT_MEMORY), (CONTROL_REGISTER, RESET)]);
        self.slots[ADPCM_SLOT].sound = None;
    }

    fn play_adpcm(&mut self, addresses: [u16; 2], control: u8) {
        self.write(CONTROL_REGISTER, FROM_MEMORY | RESET);
        self.write_addresses(addresses);
        self.write(CONTROL_REGISTER, control);
    }

    fn write_addresses(&mut self, [start, stop]: [u16; 2]) {
        self.write_word(START, start);
        self.write_word(STOP, stop);
    }
}

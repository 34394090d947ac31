//! FM parts: voices, pitch, volume and keys.

use super::commands::switched_pan;
use super::fm_registers::{CARRIERS, REGISTER_ORDER, RELEASE, TOTAL_LEVEL};
use super::part::{Delay, Fm};
use super::registers::CHIP_LFO;
use super::{FM3_PARTS, Run};
use crate::formats::pmd::arithmetic::{Note, bits, nudge, scale};
use crate::formats::pmd::command::*;
use crate::formats::pmd::score::Board;
use crate::formats::pmd::voices::FourOperatorVoice;

const F_NUMBERS: [u32; 12] = [0x26a, 0x28f, 0x2b6, 0x2df, 0x30b, 0x339, 0x36a, 0x39e, 0x3d5, 0x410, 0x44e, 0x48f];
/// The F-number of C, which the driver also takes for the width of an octave.
const OCTAVE: i16 = F_NUMBERS[0] as i16;

const OPM_NOISE: u16 = 0x0f;
const OPM_NOISE_CHANNEL: u8 = 7;

/// The block in bits 13-11 and the F-number below, as in the registers.
pub fn base_pitch(note: Note) -> u32 {
    u32::from(note.octave() & 7) << 11 | F_NUMBERS[note.semitone()]
}

pub fn linear_pitch(pitch: u32) -> i32 {
    (pitch >> 11) as i32 * i32::from(OCTAVE) + (pitch & 0x7ff) as i32
}

/// Adds to the F-number, changing the block to keep it within its octave.
pub fn offset_pitch(base: u32, offset: i16) -> u16 {
    let (mut block, mut f_number) = ((base >> 11) as u16, ((base & 0x7ff) as i16).wrapping_add(offset));
    while f_number < OCTAVE && block > 0 {
        (block, f_number) = (block - 1, f_number + OCTAVE);
    }
    while f_number >= 2 * OCTAVE && block < 7 {
        (block, f_number) = (block + 1, f_number - OCTAVE);
    }
    block << 11 | f_number.clamp(8, 0x7ff) as u16
}

fn in_register_order(operators: u8) -> impl Iterator<Item = usize> {
    REGISTER_ORDER.into_iter().filter(move |operator| operators >> operator & 1 != 0)
}

pub fn last_to_first(operators: u8) -> impl Iterator<Item = usize> {
    (0..4).rev().filter(move |operator| operators >> operator & 1 != 0)
}

impl Run<'_> {
    pub(super) fn execute_fm(&mut self, index: usize, command: Command) {
        let argument = command.byte(0);
        let fm = &mut self.parts[index].fm;
        match command.code {
            OPERATOR_DELAY => {
                fm.undelayed_operators = !argument & 15;
                fm.key_delay = Delay { ticks: command.byte(1), left: command.byte(1) };
            }
            LFO_OPERATORS | LFO2_OPERATORS => {
                let chosen = if argument & 15 == 0 { (fm.carriers, false) } else { (argument & 15, true) };
                fm.lfo_operators[usize::from(command.code == LFO2_OPERATORS)] = chosen;
            }
            CHIP_LFO_DELAY => fm.chip_lfo_delay.ticks = argument,
            CHIP_LFO_SWITCH => self.write_opn(CHIP_LFO, argument),
            PAN | FINE_PAN | CHIP_LFO_DEPTHS => self.change_outputs(index, command),
            VOICE => self.select_fm_voice(index, argument),
            OPERATORS => self.assign_operators(index, argument),
            OPERATOR_LEVEL => self.change_levels(index, command),
            FEEDBACK => self.change_feedback(index, argument),
            _ => {}
        }
        match self.score.board {
            Board::X68000 => self.execute_opm(index, command),
            _ => self.execute_fm3(index, command),
        }
    }

    fn execute_opm(&mut self, index: usize, command: Command) {
        match command.code {
            OPM_LFO_RATE => self.write(0x18, command.byte(0)),
            OPM_LFO_DEPTH => self.write(0x19, command.byte(0)),
            OPM_LFO_WAVEFORM => self.write(0x1b, command.byte(0)),
            TONE_NOISE_MIX | NOISE_PERIOD | NOISE_PERIOD_BY if self.parts[index].channel == OPM_NOISE_CHANNEL => {
                self.execute_ssg(index, command);
                let enable = if self.parts[index].mix & 0x38 != 0 { 0x80 } else { 0 };
                // The song gives a period, and the chip takes a rate.
                self.write(OPM_NOISE, enable | !self.noise.period & 31);
            }
            _ => {}
        }
    }

    fn voice(&self, index: usize) -> FourOperatorVoice {
        self.score.voices.four_operator(self.parts[index].voice)
    }

    fn select_fm_voice(&mut self, index: usize, number: u8) {
        self.parts[index].voice = number;
        let voice = self.voice(index);
        let connection = self.share_connection(index, voice.connection());
        let fm = &mut self.parts[index].fm;
        fm.connection = connection;
        fm.levels = std::array::from_fn(|operator| voice.register(TOTAL_LEVEL, operator));
        if !self.parts[index].is_masked() {
            self.write_fm_voice(index);
        }
    }

    fn write_fm_voice(&mut self, index: usize) {
        self.silence_fm(index);
        let (voice, channel, connection) = (self.voice(index), self.parts[index].channel, self.connection(index));
        self.write_connection(channel, connection);
        let fm = &mut self.parts[index].fm;
        (fm.connection, fm.carriers) = (connection, CARRIERS[usize::from(connection & 7)]);
        fm.lfo_operators = fm.lfo_operators.map(|set| if set.1 { set } else { (fm.carriers, false) });
        let Fm { operators, carriers, .. } = *fm;
        for group in 0..=RELEASE {
            // The carriers' levels wait for the next note's volume.
            for operator in in_register_order(if group == TOTAL_LEVEL { operators & !carriers } else { operators }) {
                self.write_operator(channel, group, operator, voice.register(group, operator));
            }
        }
    }

    /// Brings the chip up to date with a part that has been masked.
    pub(super) fn restore_fm_voice(&mut self, index: usize) {
        self.write_fm_voice(index);
        let (fm, channel) = (self.parts[index].fm, self.parts[index].channel);
        for operator in last_to_first(fm.operators & !fm.carriers) {
            self.write_operator(channel, TOTAL_LEVEL, operator, fm.levels[operator]);
        }
        self.write_fm_outputs(index);
    }

    pub(super) fn silence_fm(&mut self, index: usize) {
        let channel = self.parts[index].channel;
        for operator in in_register_order(self.parts[index].fm.operators) {
            self.write_operator(channel, TOTAL_LEVEL, operator, 0x7f);
            self.write_operator(channel, RELEASE, operator, 0x7f);
        }
        self.key_fm_off(index);
    }

    fn assign_operators(&mut self, index: usize, argument: u8) {
        let connection = if self.is_fm3(index) { self.connection(index) } else { self.voice(index).connection() };
        let fm = &mut self.parts[index].fm;
        fm.carriers = if argument & 15 == 0 { CARRIERS[usize::from(connection & 7)] } else { argument & 15 };
        if std::mem::replace(&mut fm.operators, argument >> 4) != argument >> 4 && self.is_fm3(index) {
            self.regroup_fm3(index);
        }
    }

    fn change_levels(&mut self, index: usize, command: Command) {
        let (is_relative, channel) = (command.byte(0) & 0x80 != 0, self.parts[index].channel);
        for operator in bits(command.byte(0) & self.parts[index].fm.operators) {
            let old = self.parts[index].fm.levels[operator];
            let level = if is_relative { nudge(old, command.signed(1), 127) } else { command.byte(1) & 127 };
            self.parts[index].fm.levels[operator] = level;
            if !self.parts[index].is_masked() {
                self.write_operator(channel, TOTAL_LEVEL, operator, level);
            }
        }
    }

    fn change_feedback(&mut self, index: usize, argument: u8) {
        if self.is_fm3(index) && self.parts[index].fm.operators & 1 == 0 {
            return;
        }
        let old = self.connection(index);
        let feedback = match argument {
            ..0x80 => argument & 7,
            0x80..0xc0 => nudge(old >> 3 & 7, argument & 7, 7),
            0xc0.. => nudge(old >> 3 & 7, argument as i8, 7),
        };
        let connection = self.share_connection(index, feedback << 3 | old & 7);
        self.parts[index].fm.connection = connection;
        self.write_connection(self.parts[index].channel, connection);
    }

    fn change_outputs(&mut self, index: usize, command: Command) {
        let sharing = if self.is_fm3(index) { FM3_PARTS } else { index..index + 1 };
        let (mut pan, mut depths) = (self.parts[index].pan, self.parts[index].fm.chip_lfo_depths);
        match command.code {
            CHIP_LFO_DEPTHS => depths = command.byte(0) & 0x3f,
            _ => pan = switched_pan(command),
        }
        self.parts[sharing].iter_mut().for_each(|part| (part.pan, part.fm.chip_lfo_depths) = (pan, depths));
        if !self.parts[index].is_masked() {
            self.write_fm_outputs(index);
        }
    }

    fn write_fm_outputs(&mut self, index: usize) {
        let part = &self.parts[index];
        let depths = if part.fm.chip_lfo_delay.left == 0 { part.fm.chip_lfo_depths } else { 0 };
        let (channel, pan) = (part.channel, part.pan);
        self.write_outputs(channel, pan, depths);
    }

    pub(super) fn restart_fm_delays(&mut self, index: usize) {
        let fm = &mut self.parts[index].fm;
        (fm.chip_lfo_delay.left, fm.key_delay.left) = (fm.chip_lfo_delay.ticks, fm.key_delay.ticks);
        if fm.chip_lfo_delay.left != 0 {
            self.write_fm_outputs(index);
        }
    }

    pub(super) fn count_fm_delays(&mut self, index: usize) {
        if self.parts[index].fm.chip_lfo_delay.count_down() {
            self.write_fm_outputs(index);
        }
        if self.parts[index].fm.key_delay.count_down() {
            self.repeat_key_on(index);
        }
    }

    pub(super) fn repeat_key_on(&mut self, index: usize) {
        if self.parts[index].key != super::part::Key::Released && self.parts[index].fm.operators != 0 {
            self.key_on(index);
        }
    }

    pub(super) fn write_fm_pitch(&mut self, index: usize) {
        let part = &self.parts[index];
        let offset = part.glide.offset.wrapping_add(part.detune);
        if self.is_fm3(index) && self.fm3.is_special {
            return self.write_operator_pitches(index, offset);
        }
        let (channel, pitch) = (part.channel, offset_pitch(part.base_pitch, offset.wrapping_add(part.pitch_lfo())));
        self.write_channel_pitch(channel, pitch);
    }

    pub(super) fn write_fm_volume(&mut self, index: usize) {
        let part = &self.parts[index];
        let (fm, channel) = (part.fm, part.channel);
        let volume = scale(scale(part.note_volume(), self.volume_down.fm), self.fade.depth >> 1);
        // Each operator's attenuation, plus 128.
        let mut amounts: [u8; 4] = std::array::from_fn(|at| if fm.carriers >> at & 1 != 0 { !volume } else { 128 });
        let mut touched = fm.carriers;
        for (lfo, (operators, _)) in part.lfos.iter().zip(fm.lfo_operators) {
            if lfo.moves_volume() && volume != 0 {
                touched |= operators;
                bits(operators).for_each(|at| amounts[at] = nudge(amounts[at], -i32::from(lfo.value as i8), 255));
            }
        }
        for operator in last_to_first(touched & fm.operators) {
            let level = amounts[operator].saturating_add(fm.levels[operator]).saturating_sub(128);
            self.write_operator(channel, TOTAL_LEVEL, operator, level);
        }
    }

    pub(super) fn key_fm_on(&mut self, index: usize) {
        let (fm, channel) = (self.parts[index].fm, self.parts[index].channel);
        let allowed = if fm.key_delay.left == 0 { 15 } else { fm.undelayed_operators };
        self.write_keys(channel, (self.fm_keys[usize::from(channel)] | fm.operators) & allowed);
    }

    pub(super) fn key_fm_off(&mut self, index: usize) {
        let channel = self.parts[index].channel;
        self.write_keys(channel, self.fm_keys[usize::from(channel)] & !self.parts[index].fm.operators);
    }
}

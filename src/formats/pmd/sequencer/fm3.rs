//! Channel 3, whose four operators can be shared out among four parts, each with a pitch of its own.

use super::fm::{last_to_first, offset_pitch};
use super::fm_registers::SPECIAL_PITCH;
use super::part::{ALL_OPERATORS, Part};
use super::registers::{MODE, SPECIAL_MODE, TIMERS_RUN};
use super::{FM3_PARTS, PART_C, Run};
use crate::formats::pmd::arithmetic::bits;
use crate::formats::pmd::command::*;
use crate::formats::pmd::score::Board;
use crate::formats::pmd::stream::Stream;

#[derive(Clone, Copy, Default)]
pub struct Shared {
    pub is_special: bool,
    /// Per part, whether it needs the special mode.
    needs: [bool; 4],
    connection: u8,
    operator_detunes: [i16; 4],
}

impl Shared {
    pub fn mode(&self) -> u8 {
        TIMERS_RUN | if self.is_special { SPECIAL_MODE } else { 0 }
    }
}

fn needs_special_mode(part: &Part) -> bool {
    let [(_, first_is_chosen), (_, second_is_chosen)] = part.fm.lfo_operators;
    let bends_chosen_operators = part.lfos[0].moves_pitch() || (second_is_chosen && part.lfos[1].moves_pitch());
    match part.fm.operators {
        0 => false,
        ALL_OPERATORS => first_is_chosen && bends_chosen_operators,
        _ => true,
    }
}

impl Run<'_> {
    pub(super) fn is_fm3(&self, index: usize) -> bool {
        FM3_PARTS.contains(&index) && self.score.board != Board::X68000
    }

    pub(super) fn execute_fm3(&mut self, index: usize, command: Command) {
        match command.code {
            START_FM3_PARTS => self.start_extra_parts(command),
            _ if !self.is_fm3(index) => {}
            LFO_SWITCH | LFO2_SWITCH | LFO_OPERATORS | LFO2_OPERATORS => self.choose_mode(index),
            OPERATOR_DETUNE | OPERATOR_DETUNE_BY => {
                for operator in bits(command.byte(0) & ALL_OPERATORS) {
                    let detune = &mut self.fm3.operator_detunes[operator];
                    let from = if command.code == OPERATOR_DETUNE { 0 } else { *detune };
                    *detune = from.wrapping_add(command.word(1) as i16);
                }
                self.choose_mode(index);
            }
            _ => {}
        }
    }

    fn start_extra_parts(&mut self, command: Command) {
        for (index, address) in FM3_PARTS.skip(1).zip([0, 2, 4].map(|at| command.word(at))) {
            if address != 0 {
                let mut part = Part::extra_fm3(None);
                (part.stream, part.pan) = (Stream::new(Some(address)), self.parts[PART_C].pan);
                part.fm.chip_lfo_depths = self.parts[PART_C].fm.chip_lfo_depths;
                self.parts[index] = part;
            }
        }
    }

    /// The feedback and algorithm in force for a part.
    pub(super) fn connection(&self, index: usize) -> u8 {
        if self.is_fm3(index) { self.fm3.connection } else { self.parts[index].fm.connection }
    }

    /// What a part gets when it asks for a connection. On channel 3 only operator 1's owner changes the feedback.
    pub(super) fn share_connection(&mut self, index: usize, wanted: u8) -> u8 {
        let operators = self.parts[index].fm.operators;
        if !self.is_fm3(index) || operators == 0 {
            return wanted;
        }
        self.fm3.connection = if operators & 1 != 0 { wanted } else { self.fm3.connection & 0x38 | wanted & 7 };
        self.fm3.connection
    }

    /// Follows a change of a part's operators, which may have taken keys from parts that have already run.
    pub(super) fn regroup_fm3(&mut self, index: usize) {
        self.choose_mode(index);
        (PART_C..index).for_each(|earlier| self.repeat_key_on(earlier));
    }

    fn choose_mode(&mut self, index: usize) {
        self.fm3.needs[index - PART_C] = needs_special_mode(&self.parts[index]);
        let is_special = self.fm3.needs.contains(&true) || self.fm3.operator_detunes != [0; 4];
        if std::mem::replace(&mut self.fm3.is_special, is_special) == is_special {
            return;
        }
        self.write(MODE, self.fm3.mode());
        for earlier in PART_C..index {
            if is_special && !self.parts[earlier].is_masked() {
                self.write_pitch(earlier);
            }
        }
    }

    pub(super) fn write_operator_pitches(&mut self, index: usize, offset: i16) {
        let Part { fm, lfos, base_pitch, .. } = self.parts[index];
        for (place, operator) in last_to_first(fm.operators).enumerate() {
            let mut offset = offset.wrapping_add(self.fm3.operator_detunes[operator]);
            for (lfo, (operators, is_chosen)) in lfos.iter().zip(fm.lfo_operators) {
                // The original deals an LFO's bits out to the owned operators in turn, without matching their numbers.
                if !is_chosen || operators & 8 >> place != 0 {
                    offset = offset.wrapping_add(lfo.pitch_offset());
                }
            }
            self.write_pitch_pair(SPECIAL_PITCH[operator], offset_pitch(base_pitch, offset));
        }
    }
}

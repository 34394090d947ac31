//! Notices what only the YM2608 can play. A song that asks for none of it was probably written for the YM2203.

use super::part::ALL_OPERATORS;
use super::{PARTS_D_TO_F, PCM_PART, Run};
use crate::formats::pmd::command::*;

impl Run<'_> {
    /// The rhythm's total level does not count: nearly every arrangement for the YM2203 sets it.
    pub(super) fn note_demand_of_command(&mut self, command: Command) {
        self.needs_ym2608 |= match command.code {
            CHIP_LFO_SWITCH | CHIP_LFO_DEPTHS | RHYTHM_KEY => true,
            PAN | FINE_PAN => super::commands::switched_pan(command) != super::part::BOTH_SIDES,
            START_PPZ_PARTS => command.arguments.iter().any(|&byte| byte != 0),
            _ => false,
        };
    }

    /// On the YM2203 parts D to F are further parts of FM3, each with only some of its operators.
    pub(super) fn note_demand_of_note(&mut self, index: usize) {
        let part = &self.parts[index];
        let has_own_channel = PARTS_D_TO_F.contains(&index) && part.fm.operators == ALL_OPERATORS;
        self.needs_ym2608 |= part.has_note && (has_own_channel || index == PCM_PART);
    }
}

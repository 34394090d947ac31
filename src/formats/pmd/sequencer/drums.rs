//! Part K with its patterns, and the YM2608's six rhythm voices.

use super::registers::{self, RHYTHM_KEYS, RHYTHM_STOP};
use super::{DRUM_PART, Run};
use crate::formats::pmd::arithmetic::{bits, nudge, scale};
use crate::formats::pmd::command::*;
use crate::formats::pmd::stream::{Item, MAX_COMMANDS_PER_READ};

const PATTERN_END: u8 = 0xff;
const FIRST_PATTERN_COMMAND: u8 = 0xc0;

/// For each drum of a pattern, the rhythm voice that doubles it and that voice's pan and level.
const KIT: [(u8, u8); 11] = [
    (0, 0xdf), // bass drum
    (1, 0xdf), // snare
    (4, 0x5f), // low tom
    (4, 0xdf), // middle tom
    (4, 0x9f), // high tom
    (5, 0xd3), // rim shot
    (1, 0xdf), // second snare
    (3, 0x9c), // closed hi-hat
    (2, 0x9d), // open hi-hat
    (2, 0xdf), // crash
    (2, 0x5e), // ride
];
const CLOSED_HI_HAT: usize = 7;
const CYMBAL_KEY: u8 = 1 << 2;

#[derive(Clone, Copy)]
pub struct Drums {
    /// The place in the pattern that is playing.
    pattern: Option<u16>,
    pub total_level: u8,
    /// Pan and level of each rhythm voice, as the rhythm commands last set them.
    levels: [u8; 6],
}

impl Default for Drums {
    fn default() -> Self {
        Self { pattern: None, total_level: 48, levels: [0xcf; 6] }
    }
}

impl Run<'_> {
    pub(super) fn run_drum_part(&mut self) {
        let part = &mut self.parts[DRUM_PART];
        part.length = part.length.wrapping_sub(1);
        if part.length == 0 && !(0..MAX_COMMANDS_PER_READ).any(|_| self.read_drum_item()) {
            self.drums.pattern = None;
            self.state.parts[DRUM_PART].stream.abandon(&mut self.state.progress);
        }
    }

    /// True when the part has found something that takes time, or its end.
    fn read_drum_item(&mut self) -> bool {
        let Some(position) = self.drums.pattern else {
            match self.next_drum_item() {
                Item::Note(number) => self.drums.pattern = self.score.module.pattern(number),
                Item::End => return true,
                _ => {}
            }
            return false;
        };
        // Loops and commands work in a pattern as they do in the part, so the part's stream reads both.
        let in_part = std::mem::replace(&mut self.parts[DRUM_PART].stream.position, position);
        let first = self.parts[DRUM_PART].stream.peek(&self.score.module).unwrap_or(PATTERN_END);
        let goes_on = match first {
            PATTERN_END => false,
            FIRST_PATTERN_COMMAND.. => matches!(self.next_drum_item(), Item::Command(_) | Item::Handled),
            _ => {
                self.play_pattern_step();
                true
            }
        };
        let position = std::mem::replace(&mut self.parts[DRUM_PART].stream.position, in_part);
        self.drums.pattern = goes_on.then_some(position);
        first < FIRST_PATTERN_COMMAND
    }

    /// Reads an item, and executes it if it is a command.
    fn next_drum_item(&mut self) -> Item<'_> {
        let item = self.state.parts[DRUM_PART].stream.next(&self.score.module, &mut self.state.progress);
        if let Item::Command(command) = item {
            self.execute(DRUM_PART, command);
        }
        item
    }

    /// A rest is one byte below `80`; a hit is two, with a bit for each of 14 drums. A length follows either.
    fn play_pattern_step(&mut self) {
        let (part, module) = (&mut self.state.parts[DRUM_PART], &self.score.module);
        let first = part.stream.byte(module);
        let drums = if first < 0x80 { 0 } else { u16::from_be_bytes([first & 0x3f, part.stream.byte(module)]) };
        part.length = part.stream.byte(module);
        if drums != 0 && !part.is_masked() {
            self.hit(drums);
        }
        self.clear_note_flags();
    }

    fn hit(&mut self, drums: u16) {
        if self.score.banks.pps.is_some() {
            return bits(drums).for_each(|sample| self.hit_pps(sample as u8));
        }
        for drum in bits(drums).take_while(|&drum| drum < KIT.len()) {
            let (voice, level) = KIT[drum];
            self.write_opn(registers::RHYTHM_LEVEL + u16::from(voice), level);
            if drum == CLOSED_HI_HAT {
                self.write_opn(RHYTHM_KEYS, RHYTHM_STOP | CYMBAL_KEY);
            }
            self.write_opn(RHYTHM_KEYS, 1 << voice);
        }
        // SSG drums have no volume, so a fade leaves them out.
        if self.fade.depth == 0 {
            self.start_effect(drums.trailing_zeros() as u8);
        } else {
            self.write_rhythm_total();
        }
    }

    pub(super) fn execute_rhythm(&mut self, command: Command) {
        let argument = command.byte(0);
        match command.code {
            RHYTHM_KEY if argument != 0 => self.key_rhythm(argument),
            RHYTHM_LEVEL => self.change_rhythm_voice(argument >> 5, |old| old & 0xc0 | argument & 31),
            RHYTHM_PAN => self.change_rhythm_voice(argument >> 5, |old| argument << 6 | old & 31),
            RHYTHM_LEVEL_BY => {
                self.change_rhythm_voice(argument, |old| old & 0xe0 | nudge(old & 31, command.signed(1), 31))
            }
            RHYTHM_TOTAL => self.set_rhythm_total(scale(argument, self.volume_down.rhythm)),
            RHYTHM_TOTAL_BY => self.set_rhythm_total(nudge(self.drums.total_level, argument as i8, 63)),
            _ => {}
        }
    }

    fn key_rhythm(&mut self, keys: u8) {
        if self.fade.depth != 0 {
            self.write_rhythm_total();
        }
        if keys & RHYTHM_STOP == 0 {
            bits(keys & 0x3f).for_each(|voice| self.change_rhythm_voice(voice as u8 + 1, |level| level));
        }
        self.write(RHYTHM_KEYS, keys);
    }

    /// Songs number the voices from 1.
    fn change_rhythm_voice(&mut self, number: u8, change: impl FnOnce(u8) -> u8) {
        let voice = number.wrapping_sub(1);
        let Some(level) = self.drums.levels.get_mut(usize::from(voice)) else { return };
        *level = change(*level);
        let level = *level;
        self.write(registers::RHYTHM_LEVEL + u16::from(voice), level);
    }

    fn set_rhythm_total(&mut self, level: u8) {
        self.drums.total_level = level;
        self.write_rhythm_total();
    }

    pub(super) fn write_rhythm_total(&mut self) {
        self.write_opn(registers::RHYTHM_TOTAL, scale(self.drums.total_level, self.fade.depth));
    }
}

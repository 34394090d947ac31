//! One part of the IBM driver.

use super::registers::*;
use super::{INITIAL_VOICE, Shared};
use crate::formats::pmd::arithmetic::{Glide, Note, nudge, scale};
use crate::formats::pmd::command::{self, Command};
use crate::formats::pmd::lfo::Lfo;
use crate::formats::pmd::score::Score;
use crate::formats::pmd::sequence::Bus;
use crate::formats::pmd::stream::{Item, MAX_COMMANDS_PER_READ, Stream};

/// Semitone 12, which repeats a note on the PC-98, reads past this driver's table.
const F_NUMBERS: [i16; 13] = [345, 365, 387, 410, 434, 460, 488, 517, 547, 580, 615, 651, 256];
const OCTAVE: i16 = F_NUMBERS[0];
const MAX_VOLUME: u8 = 63;

#[derive(Clone, Copy, Default)]
struct Pitch {
    block: u8,
    f_number: i16,
}

#[derive(Clone, Copy, Default)]
pub struct Part {
    pub stream: Stream,
    pub voice: u8,
    channel: u8,
    length: u8,
    cut: u8,
    gate_ticks: u8,
    gate_fraction: u8,
    is_held: bool,
    pitch: Option<Pitch>,
    /// The high pitch register as last written, without the key.
    pitch_high: u8,
    transpose: i8,
    detune: i16,
    glide: Glide,
    volume: u8,
    accent: Option<u8>,
    voice_bytes: [u8; 9],
    lfo: Lfo,
    /// Bit 0 the carrier, bit 1 the modulator; 0 for whichever are heard.
    lfo_operators: u8,
}

impl Part {
    pub fn new(channel: u8, start: Option<u16>) -> Self {
        Self {
            stream: Stream::new(start),
            channel,
            length: 1,
            volume: 44,
            voice_bytes: INITIAL_VOICE,
            ..Self::default()
        }
    }

    fn pitch_of(&self, note: Note) -> Option<Pitch> {
        let note = note.transposed(self.transpose);
        Some(Pitch { block: note.octave() & 7, f_number: *F_NUMBERS.get(note.semitone())? })
    }
}

pub struct PartRun<'a> {
    pub part: &'a mut Part,
    pub shared: &'a mut Shared,
    pub score: &'a Score,
    pub bus: &'a mut dyn Bus,
}

impl PartRun<'_> {
    pub fn tick(&mut self) {
        let part = &mut *self.part;
        part.length = part.length.wrapping_sub(1);
        if part.is_held && part.length <= part.cut && part.stream.peek(&self.score.module) != Some(command::TIE) {
            part.is_held = false;
            if part.pitch.is_some() {
                self.key_off();
            }
        }
        if self.part.length == 0 { self.read_to_note() } else { self.between_notes() }
    }

    fn read_to_note(&mut self) {
        self.part.glide.is_on = false;
        let mut accent_is_fresh = false;
        for _ in 0..MAX_COMMANDS_PER_READ {
            match self.part.stream.next(&self.score.module, &mut self.shared.progress) {
                Item::Note(note) => return self.play(Note(note), false, accent_is_fresh),
                Item::Command(command) if command.code == command::PORTAMENTO => {
                    return self.play(Note(command.byte(0)), true, accent_is_fresh);
                }
                Item::Command(command) => {
                    accent_is_fresh |= matches!(command.code, command::ACCENT_UP | command::ACCENT_DOWN);
                    self.execute(command);
                }
                Item::Handled | Item::Repeated => {}
                Item::End => return self.between_notes(),
            }
        }
        self.part.stream.abandon(&mut self.shared.progress);
    }

    fn play(&mut self, note: Note, glides: bool, accent_is_fresh: bool) {
        let (part, module) = (&mut *self.part, &self.score.module);
        let tie = std::mem::take(&mut self.shared.tie);
        if !note.is_rest() {
            part.glide.offset = 0;
            if part.lfo.restarts_with_notes() && !tie {
                part.lfo.reset_on_ibm(self.shared.events, &mut self.shared.random);
            }
        }
        part.pitch = part.pitch_of(note);
        let target = glides.then(|| Note(part.stream.byte(module)));
        part.length = part.stream.byte(module);
        part.cut = part.gate_ticks.wrapping_add(((u16::from(part.length) * u16::from(part.gate_fraction)) >> 8) as u8);
        if let Some(target) = target {
            let linear =
                |pitch: Option<Pitch>| pitch.map_or(0, |pitch| i16::from(pitch.block) * OCTAVE + pitch.f_number);
            part.glide.start(linear(part.pitch_of(target)) - linear(part.pitch), part.length);
        }
        self.write_volume();
        self.part.is_held = true;
        self.write_pitch();
        if self.part.pitch.is_some() && !accent_is_fresh && self.part.accent.take().is_some() {
            self.write_volume();
        }
    }

    /// Unlike the PC-98's, this driver writes whether or not anything has changed.
    fn between_notes(&mut self) {
        let part = &mut *self.part;
        part.lfo.step_on_ibm(self.shared.events, &mut self.shared.random);
        if part.glide.is_on {
            part.glide.advance();
        }
        if part.glide.is_on || part.lfo.moves_pitch() {
            self.write_pitch();
        }
        if self.shared.fade.speed != 0 || self.part.lfo.moves_volume() {
            self.write_volume();
        }
    }

    fn execute(&mut self, command: Command) {
        use command::*;
        let (part, argument) = (&mut *self.part, command.byte(0));
        let amount = if command.arguments.is_empty() { 4 } else { argument };
        let (raised, lowered) = (part.volume.wrapping_add(amount).min(MAX_VOLUME), part.volume.saturating_sub(amount));
        match command.code {
            VOICE => self.select_voice(argument),
            GATE_TICKS => part.gate_ticks = argument,
            GATE_FRACTION => part.gate_fraction = argument,
            TIE => self.shared.tie = true,
            DETUNE => part.detune = command.word(0) as i16,
            DETUNE_BY => part.detune = part.detune.wrapping_add(command.word(0) as i16),
            TRANSPOSE => part.transpose = argument as i8,
            TRANSPOSE_BY => part.transpose = part.transpose.wrapping_add(argument as i8),
            VOLUME => part.volume = argument.saturating_sub(64),
            VOLUME_UP | VOLUME_UP_BY => part.volume = raised,
            VOLUME_DOWN | VOLUME_DOWN_BY => part.volume = lowered,
            ACCENT_UP => part.accent = Some(raised),
            ACCENT_DOWN => part.accent = Some(lowered),
            // The other forms, MML's `t` among them, came after this driver.
            TEMPO if argument <= MAX_TIMER_B => self.shared.timer_b = argument,
            FADE => self.shared.fade.speed = argument as i8,
            LFO_SHAPE | LFO_SWITCH => {
                if command.code == LFO_SHAPE {
                    part.lfo.set_shape(command)
                } else {
                    part.lfo.set_switches(argument)
                }
                part.lfo.reset_on_ibm(self.shared.events, &mut self.shared.random);
            }
            LFO_WAVEFORM => part.lfo.waveform = argument,
            LFO_CLOCK => part.lfo.on_timer_a = argument & 1 != 0,
            LFO_SWELL => part.lfo.set_swell(command),
            LFO_OPERATORS => part.lfo_operators = argument & 3,
            CHIP_LFO_SWITCH => self.write(RHYTHM, argument << 6),
            WRITE_REGISTER => self.write(argument, command.byte(1)),
            _ => {}
        }
    }

    fn write(&mut self, register: u8, value: u8) {
        self.shared.registers.write(register, value, self.bus);
    }

    fn key_off(&mut self) {
        self.write(PITCH_HIGH + self.part.channel, self.part.pitch_high);
    }

    fn select_voice(&mut self, number: u8) {
        let modulator = operator_offset(self.part.channel);
        for (group, value) in [(LEVEL, 0x3f), (ATTACK_DECAY, 0x0f), (SUSTAIN_RELEASE, 0x0f)] {
            self.write(group + modulator, value);
            self.write(group + modulator + 3, value);
        }
        self.key_off();
        (self.part.voice, self.part.voice_bytes) = (number, self.score.voices.two_operator(number));
        self.shared.registers.load_voice(self.part.channel, self.part.voice_bytes, self.bus);
    }

    /// This is also what keys a note on.
    fn write_pitch(&mut self) {
        let part = &mut *self.part;
        let Some(Pitch { mut block, f_number }) = part.pitch else { return };
        let mut f_number =
            [part.glide.offset, part.detune, part.lfo.pitch_offset()].into_iter().fold(f_number, i16::wrapping_add);
        while f_number < OCTAVE && block > 0 {
            (block, f_number) = (block - 1, f_number + OCTAVE);
        }
        while f_number >= 2 * OCTAVE && block < 7 {
            (block, f_number) = (block + 1, f_number - OCTAVE);
        }
        let [low, high] = f_number.clamp(OCTAVE, 2 * OCTAVE).to_le_bytes();
        part.pitch_high = block << 2 | high;
        let (channel, high) = (part.channel, part.pitch_high | if part.is_held { KEY_ON } else { 0 });
        self.write(PITCH_LOW + channel, low);
        self.write(PITCH_HIGH + channel, high);
    }

    fn write_volume(&mut self) {
        let (part, fade) = (*self.part, self.shared.fade.depth);
        let volume = scale(part.accent.unwrap_or(part.volume), if fade >= 2 { fade } else { 0 });
        for (operator, is_heard) in (0..2).zip(outputs(&part.voice_bytes)) {
            let is_chosen = if part.lfo_operators == 0 { is_heard } else { part.lfo_operators & 2 >> operator != 0 };
            let has_lfo = is_chosen && part.lfo.moves_volume() && volume != 0;
            let register = LEVEL + operator_offset(part.channel) + 3 * operator;
            let voice_level = part.voice_bytes[2 + usize::from(operator)];
            let level = (voice_level & 63) + if is_heard { MAX_VOLUME - (volume & 63) } else { 0 };
            if has_lfo && level <= 63 {
                // The original ORs in the register's number instead of the key scaling. Composers heard it so.
                self.write(register, nudge(level, -i32::from(part.lfo.value), 63) | register);
            } else if has_lfo || is_heard {
                self.write(register, level.min(63) | voice_level & 0xc0);
            }
        }
    }
}

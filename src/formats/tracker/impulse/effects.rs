//! Impulse Tracker's effects and its volume column.

use super::super::loading::MIN_TEMPO;
use super::super::score::{Cell, MAX_VOLUME, Note};
use super::super::sequencer::{nibbles, remember, retriggered_volume};
use super::channel::Turn;
use super::instrument::Action;
use super::{MAX_GLOBAL_VOLUME, RIGHT, SURROUND, pitch};

/// The speeds that the column's portamento stands for.
const COLUMN_SPEEDS: [u8; 10] = [0, 1, 4, 8, 16, 32, 64, 96, 128, 255];

/// The parameters that a zero repeats.
#[derive(Clone, Copy, Default)]
pub struct Memory {
    /// By letter. K and L use D's, F uses E's, and G does too unless it is compatible.
    effects: [u8; 26],
    column_volume_slide: u8,
    high_offset: u8,
    pub active_macro: u8,
}

impl Memory {
    pub fn of(&mut self, letter: u8) -> &mut u8 {
        &mut self.effects[usize::from(letter - b'A')]
    }
}

/// The commands of the volume column other than volume and pan.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    FineVolumeSlide(i8),
    VolumeSlide(i8),
    Slide(i8),
    Portamento,
    Vibrato,
}

impl Column {
    /// With its argument, from 0 to 9.
    fn of(cell: Cell) -> Option<(Self, u8)> {
        use Column::{FineVolumeSlide, Slide, VolumeSlide};
        const SLIDES: [Column; 6] =
            [FineVolumeSlide(1), FineVolumeSlide(-1), VolumeSlide(1), VolumeSlide(-1), Slide(-1), Slide(1)];
        match cell.volume? {
            byte @ 65..=124 => Some((SLIDES[usize::from((byte - 65) / 10)], (byte - 65) % 10)),
            byte @ 193..=202 => Some((Self::Portamento, byte - 193)),
            byte @ 203..=212 => Some((Self::Vibrato, byte - 203)),
            _ => None,
        }
    }
}

/// What a slide of the kind Dxy adds on this tick: x up or y down, and once only if the other nibble is F.
fn slide_step(parameter: u8, is_first: bool) -> i8 {
    match (nibbles(parameter), is_first) {
        ((up, 0), false) | ((up @ 1.., 0xF), true) => up as i8,
        ((0, down), false) | ((0xF, down @ 1..), true) => -(down as i8),
        _ => 0,
    }
}

impl Turn<'_> {
    pub fn begin_row(&mut self, cell: Cell) {
        (self.channel.effect_runs, self.channel.column_runs) = (false, false);
        self.channel.cell = if self.map(cell) { cell } else { Cell::default() };
        if !self.channel.cell.is_empty() {
            self.first_tick(cell);
        }
    }

    /// Tick 0 of a row that is delayed. Only the effect begins again.
    pub fn repeat_row(&mut self) {
        let Cell { effect, parameter, .. } = self.channel.cell;
        self.first_tick(Cell { effect, parameter, ..Cell::default() });
    }

    pub fn later_tick(&mut self) {
        if self.channel.cell.is_empty() {
            return;
        }
        if let Some((command, _)) = Column::of(self.channel.cell).filter(|_| self.channel.column_runs) {
            self.run_column(command, false);
        }
        self.run_effect(self.channel.cell);
    }

    fn first_tick(&mut self, cell: Cell) {
        match cell.effect {
            b'G' => self.set_portamento_speed(cell.parameter),
            b'L' => self.set_portamento_speed(0),
            b'H' => self.channel.vibrato.set(cell.parameter, [4, self.vibrato_unit(4)]),
            b'U' => self.channel.vibrato.set(cell.parameter, [4, self.vibrato_unit(1)]),
            _ => {}
        }
        if matches!(cell.effect, b'H' | b'K' | b'U') && cell.key().is_some() {
            self.channel.vibrato.rewind();
        }
        if cell.effect != b'S' || remember(self.channel.memory.of(b'S'), cell.parameter) >> 4 != 0xD {
            self.play_cell(cell);
        }
        self.channel.effect_runs = self.sounding_voice().is_some();
        self.run_effect(cell);
    }

    fn play_cell(&mut self, cell: Cell) {
        let column = Column::of(cell);
        self.read_note(cell, matches!(cell.effect, b'G' | b'L') || matches!(column, Some((Column::Portamento, _))));
        let Some((command, argument)) = column else { return };
        match command {
            Column::FineVolumeSlide(_) | Column::VolumeSlide(_) => {
                remember(&mut self.channel.memory.column_volume_slide, argument);
            }
            Column::Slide(_) => _ = remember(self.channel.memory.of(b'E'), 4 * argument),
            Column::Portamento => self.set_portamento_speed(COLUMN_SPEEDS[usize::from(argument)]),
            Column::Vibrato => self.channel.vibrato.set(argument, [4, self.vibrato_unit(4)]),
        }
        self.channel.column_runs = self.sounding_voice().is_some();
        if self.channel.column_runs {
            self.run_column(command, true);
        }
    }

    fn run_column(&mut self, command: Column, is_first: bool) {
        let volume_step = self.channel.memory.column_volume_slide as i8;
        match (command, is_first) {
            (Column::FineVolumeSlide(way), true) | (Column::VolumeSlide(way), false) => {
                self.slide_volume(way * volume_step);
            }
            (Column::Slide(way), false) => {
                let step = 4 * i32::from(*self.channel.memory.of(b'E'));
                self.slide(i32::from(way) * step);
            }
            (Column::Portamento, false) => {
                let speed = *self.portamento_memory();
                self.portamento(speed);
            }
            (Column::Vibrato, _) => self.vibrato(is_first),
            _ => {}
        }
    }

    fn run_effect(&mut self, cell: Cell) {
        let memory = match cell.effect {
            b'D' | b'K' | b'L' => Some(b'D'),
            b'E' | b'F' => Some(b'E'),
            letter @ (b'I' | b'J' | b'N'..=b'Q' | b'S' | b'T' | b'W') => Some(letter),
            _ => None,
        };
        let parameter =
            memory.map_or(cell.parameter, |letter| remember(self.channel.memory.of(letter), cell.parameter));
        if self.clock.tick == 0 {
            self.set_up(cell.effect, parameter);
        }
        self.steer_channel(cell.effect, parameter);
        if self.channel.effect_runs {
            self.steer_voice(cell, parameter);
        }
    }

    /// What acts on tick 0 alone, with or without a voice.
    fn set_up(&mut self, effect: u8, parameter: u8) {
        match effect {
            b'A' if parameter > 0 => self.clock.speed = parameter,
            b'B' => self.globals.flow.jump(parameter),
            b'C' => self.globals.flow.break_to(parameter),
            b'R' => self.channel.tremolo.set(parameter, [4, 2]),
            b'Y' => self.channel.panbrello.set(parameter, [1, 2]),
            b'M' if parameter <= MAX_VOLUME => self.channel.fader = parameter,
            b'S' => self.extended_effect(parameter),
            b'T' if parameter >= MIN_TEMPO => self.clock.tempo = parameter,
            b'V' if parameter <= MAX_GLOBAL_VOLUME => self.globals.volume = parameter,
            b'X' => self.set_wide_pan(parameter),
            b'Z' => self.run_macro(parameter),
            _ => {}
        }
    }

    /// What acts through the row, with or without a voice.
    fn steer_channel(&mut self, effect: u8, parameter: u8) {
        let (tick, step) = (self.clock.tick, slide_step(parameter, self.clock.tick == 0));
        match (effect, nibbles(parameter)) {
            (b'N', _) => self.channel.fader = self.channel.fader.saturating_add_signed(step).min(MAX_VOLUME),
            (b'W', _) => self.globals.volume = self.globals.volume.saturating_add_signed(step).min(MAX_GLOBAL_VOLUME),
            (b'P', _) => {
                let pan = self.sounding_voice().map_or(self.channel.pan, |voice| self.voices[voice].pan);
                if pan != SURROUND && step != 0 {
                    self.set_pan(pan.saturating_add_signed(-step).min(RIGHT));
                }
            }
            (b'T', (0, y)) if tick > 0 => self.clock.tempo = (self.clock.tempo - y).max(MIN_TEMPO),
            (b'T', (1, y)) if tick > 0 => self.clock.tempo = self.clock.tempo.saturating_add(y),
            (b'S', (0xC, y)) if tick == u16::from(y.max(1)) => {
                self.own_voice().into_iter().for_each(|voice| self.outputs[voice].stop());
            }
            (b'S', (0xD, y)) if tick == u16::from(y.max(1)) => self.play_cell(self.channel.cell),
            _ => {}
        }
    }

    fn steer_voice(&mut self, cell: Cell, parameter: u8) {
        let Some(voice) = self.sounding_voice() else { return };
        let (is_first, (x, y)) = (self.clock.tick == 0, nibbles(parameter));
        match cell.effect {
            b'E' | b'F' => {
                let step = match (x, is_first) {
                    (0xE, true) => y.into(),
                    (0xF, true) => 4 * i32::from(y),
                    (..0xE, false) => 4 * i32::from(parameter),
                    _ => 0,
                };
                self.slide(if cell.effect == b'E' { -step } else { step });
            }
            b'G' | b'L' if !is_first => self.portamento(self.channel.portamento_speed),
            b'H' | b'K' | b'U' => self.vibrato(is_first),
            b'I' => self.tremor(voice, x, y),
            b'J' => {
                let (voice, semitones) = (&mut self.voices[voice], [0, x, y][usize::from(self.clock.tick % 3)]);
                voice.sounding_hz = pitch::transposed(voice.sounding_hz, semitones.into());
            }
            b'O' if is_first && (cell.note.is_some() || cell.instrument != 0) => self.offset(voice, parameter),
            b'Q' if is_first && cell.note.is_some() => self.channel.retrigger_ticks_left = y,
            b'Q' => self.retrigger(voice, x, y),
            b'R' => self.tremolo(voice, is_first),
            b'Y' => self.panbrello(voice),
            _ => {}
        }
        if matches!(cell.effect, b'D' | b'K' | b'L') {
            // A slide by 15 acts on tick 0 as well.
            self.slide_volume(slide_step(parameter, is_first && !matches!(parameter, 0x0F | 0xF0)));
        }
    }

    fn extended_effect(&mut self, parameter: u8) {
        let (score, channel) = (self.score, &mut *self.channel);
        match nibbles(parameter) {
            (3, shape @ ..=3) => channel.vibrato.shape = shape,
            (4, shape @ ..=3) => channel.tremolo.shape = shape,
            (5, shape @ ..=3) => (channel.panbrello.shape, channel.panbrello.phase) = (shape, 0),
            (6, ticks) => self.clock.extra_ticks += u16::from(ticks),
            (7, y @ ..=2) => {
                self.past_voices().for_each(|(voice, output)| voice.take(Action::on_past_note(y), score, output));
            }
            (7, y @ 3..=6) => self.voice().into_iter().for_each(|it| it.new_note_action = Action::on_new_note(y - 3)),
            (7, y @ 7..=12) => {
                self.voice().into_iter().for_each(|voice| voice.envelope_runs[usize::from(y - 7) / 2] = y % 2 == 0);
            }
            (8, position) => self.set_wide_pan(17 * position),
            (9, 1) => self.set_pan(SURROUND),
            (0xA, high) => channel.memory.high_offset = high,
            (0xB, times) => self.globals.flow.pattern_loop(&mut channel.pattern_loop, times, self.clock.place.row),
            (0xE, repeats) => self.globals.flow.delay(repeats),
            (0xF, number) => channel.memory.active_macro = number,
            _ => {}
        }
    }

    fn set_wide_pan(&mut self, position: u8) {
        self.set_pan(((u16::from(position) + 2) / 4) as u8);
    }

    fn portamento_memory(&mut self) -> &mut u8 {
        self.channel.memory.of(if self.tracker.has_compatible_portamento { b'G' } else { b'E' })
    }

    fn set_portamento_speed(&mut self, speed: u8) {
        self.channel.portamento_speed = remember(self.portamento_memory(), speed);
    }

    fn vibrato_unit(&self, unit: u8) -> u8 {
        unit << u8::from(self.tracker.has_old_effects)
    }

    fn slide_volume(&mut self, step: i8) {
        if let Some(voice) = self.sounding_voice().filter(|_| step != 0) {
            self.set_volume(self.voices[voice].volume.saturating_add_signed(step));
        }
    }

    /// It starts from the pitch that sounds, so what vibrato has added on this tick stays.
    fn slide(&mut self, step: i32) {
        if let Some(index) = self.sounding_voice().filter(|_| step != 0) {
            let voice = &mut self.voices[index];
            voice.bend(self.tracker.slides, step, &mut self.outputs[index]);
            voice.hz = voice.sounding_hz;
        }
    }

    fn portamento(&mut self, speed: u8) {
        let step = 4 * i32::from(speed);
        let Some((target, index)) = self.channel.target.zip(self.sounding_voice()).filter(|_| step != 0) else {
            return;
        };
        let voice = &mut self.voices[index];
        let is_rising = target > voice.hz;
        let slid = self.tracker.slides.slid(voice.sounding_hz, if is_rising { step } else { -step });
        let on_the_way = slid.filter(|&hz| if is_rising { hz < target } else { hz > target });
        voice.set_hz(on_the_way.unwrap_or(target));
        self.channel.target = on_the_way.and(Some(target));
    }

    fn vibrato(&mut self, is_first: bool) {
        let Some(voice) = self.sounding_voice() else { return };
        let (wave, is_old) = (&mut self.channel.vibrato, self.tracker.has_old_effects);
        if !(is_old && is_first) {
            wave.step(&mut self.globals.chance);
        }
        let step = if is_old { -wave.amount() } else { wave.amount() };
        self.voices[voice].bend(self.tracker.slides, step, &mut self.outputs[voice]);
    }

    fn tremolo(&mut self, voice: usize, is_first: bool) {
        if !(self.tracker.has_old_effects && is_first) {
            self.channel.tremolo.step(&mut self.globals.chance);
        }
        let volume = &mut self.voices[voice].sounding_volume;
        *volume = volume.saturating_add_signed(self.channel.tremolo.amount() as i8).min(MAX_VOLUME);
    }

    fn panbrello(&mut self, voice: usize) {
        self.channel.panbrello.step_or_hold(&mut self.globals.chance);
        let voice = &mut self.voices[voice];
        if voice.pan != SURROUND {
            voice.sounding_pan = voice.pan.saturating_add_signed(self.channel.panbrello.amount() as i8).min(RIGHT);
        }
    }

    fn tremor(&mut self, voice: usize, on: u8, off: u8) {
        let channel = &mut *self.channel;
        channel.tremor_ticks_left = channel.tremor_ticks_left.saturating_sub(1);
        if channel.tremor_ticks_left == 0 {
            channel.tremor_is_on = !channel.tremor_is_on;
            let ticks = if channel.tremor_is_on { on } else { off };
            channel.tremor_ticks_left = ticks + u8::from(self.tracker.has_old_effects);
        }
        if !channel.tremor_is_on {
            self.voices[voice].sounding_volume = 0;
        }
    }

    fn offset(&mut self, voice: usize, parameter: u8) {
        let output = &mut self.outputs[voice];
        let (Note::Key(_), Some(sample)) = (self.channel.mapped_note, output.sample) else { return };
        let frame = u32::from_be_bytes([0, self.channel.memory.high_offset, parameter, 0]);
        let end = self.score.sample(sample).end_while(!output.is_released);
        if frame < end || self.tracker.has_old_effects {
            output.start(self.score, sample, frame.min(end.saturating_sub(1)));
        }
    }

    fn retrigger(&mut self, voice: usize, x: u8, every: u8) {
        let ticks_left = &mut self.channel.retrigger_ticks_left;
        *ticks_left = ticks_left.saturating_sub(1);
        if let (0, Some(sample)) = (*ticks_left, self.outputs[voice].sample) {
            *ticks_left = every;
            self.outputs[voice].start(self.score, sample, 0);
            let volume = self.voices[voice].volume;
            self.set_volume(retriggered_volume(volume, x, 2 * volume / 3));
        }
    }
}

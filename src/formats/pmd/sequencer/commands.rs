//! The commands that several kinds of part share. Each kind's own are in its module.

use super::Run;
use super::part::{BOTH_SIDES, Kind, Part};
use crate::formats::pmd::command::*;
use crate::formats::pmd::envelope::Shape;
use crate::formats::pmd::score::Board;

/// How far each kind of sound is turned down for the whole song, in 256ths.
#[derive(Clone, Copy, Default)]
pub struct VolumeDown {
    pub fm: u8,
    pub ssg: u8,
    pub pcm: u8,
    pub rhythm: u8,
    pub ppz: u8,
}

impl VolumeDown {
    pub fn initial(board: Board) -> Self {
        Self { fm: if board == Board::Ym2203 { 16 } else { 0 }, ..Self::default() }
    }

    /// The forms come in pairs: an odd one sets the amount, and the even one below it adds to it.
    fn amount(&mut self, form: u8) -> &mut u8 {
        match form {
            0xfe.. => &mut self.fm,
            0xfc.. => &mut self.ssg,
            0xfa.. => &mut self.pcm,
            0xf8.. => &mut self.rhythm,
            _ => &mut self.ppz,
        }
    }
}

const IMITATE_ADPCM: u8 = 0xf7;
const SET_PPZ_VOLUME_DOWN: u8 = 0xf6;

impl Run<'_> {
    /// Every command is offered to each group that the part has. One that none of them knows does nothing.
    pub(super) fn execute(&mut self, index: usize, command: Command) {
        self.note_demand_of_command(command);
        self.execute_shared(index, command);
        self.change_volume(index, command);
        if self.score.board == Board::Ym2608 {
            self.execute_rhythm(command);
        }
        let part = &mut self.parts[index];
        if part.kind != Kind::Drums {
            shape_notes(part, command);
            shape_lfos(part, command);
        }
        match part.kind {
            Kind::Fm => self.execute_fm(index, command),
            Kind::Ssg => self.execute_ssg(index, command),
            Kind::Drums => self.execute_pps(command),
            Kind::Adpcm => self.execute_adpcm(command),
            Kind::Pcm86 => self.execute_pcm86(command),
            Kind::Ppz => self.execute_ppz(index, command),
            Kind::Unplayed if command.code == VOICE => part.voice = command.byte(0),
            Kind::Unplayed => {}
        }
    }

    fn execute_shared(&mut self, index: usize, command: Command) {
        let part = &mut self.parts[index];
        match command.code {
            DETUNE => part.detune = command.word(0) as i16,
            DETUNE_BY => part.detune = part.detune.wrapping_add(command.word(0) as i16),
            SSG_EFFECT if !part.is_masked() => self.request_effect(command.byte(0)),
            TIE => self.tie = true,
            TEMPO => self.clock.change_tempo(command),
            FADE => self.fade.speed = command.signed(0),
            WRITE_REGISTER => self.write_for_song(index, command.byte(0), command.byte(1)),
            CONTROL => self.control(index, command),
            _ => {}
        }
    }

    fn change_volume(&mut self, index: usize, command: Command) {
        let part = &mut self.parts[index];
        let (max, is_pcm) = (part.kind.max_volume(), part.kind.max_volume() == u8::MAX);
        let amount = if command.arguments.is_empty() { part.kind.volume_step() } else { command.byte(0) };
        let raised =
            if is_pcm { part.volume.saturating_add(amount) } else { part.volume.wrapping_add(amount).min(max) };
        let lowered = part.volume.saturating_sub(amount);
        match command.code {
            VOLUME => part.volume = amount,
            VOLUME_UP | VOLUME_UP_BY => part.volume = raised,
            VOLUME_DOWN | VOLUME_DOWN_BY => part.volume = lowered,
            ACCENT_UP | ACCENT_DOWN if part.kind != Kind::Drums => {
                // The original stores it plus one, so that 0 means none, and PCM parts forget to take that off.
                let accent = if command.code == ACCENT_UP { raised.min(254) } else { lowered };
                part.accent = accent.checked_add(1).map(|stored| if is_pcm { stored } else { accent });
                self.accent_is_fresh = true;
            }
            _ => {}
        }
    }

    fn control(&mut self, index: usize, command: Command) {
        let (form, value) = (command.byte(0), command.byte(1));
        let initial = *VolumeDown::initial(self.score.board).amount(form);
        let amount = self.volume_down.amount(form);
        match form {
            0 | 1 => self.set_mask(index, form == 1),
            IMITATE_ADPCM => self.pcm86.imitates_adpcm = value & 1 != 0,
            0xff | 0xfd | 0xfb | 0xf9 | SET_PPZ_VOLUME_DOWN => *amount = value,
            _ if value == 0 => *amount = initial,
            _ => *amount = amount.saturating_add_signed(value as i8),
        }
    }

    fn set_mask(&mut self, index: usize, masked: bool) {
        let part = &mut self.parts[index];
        part.masked_by_song = false;
        let silences = masked && !part.is_masked();
        part.masked_by_song = masked;
        match part.kind {
            Kind::Fm if !part.is_masked() => self.restore_fm_voice(index),
            _ if !silences => {}
            Kind::Fm => self.silence_fm(index),
            Kind::Ssg => self.silence_ssg(index),
            Kind::Adpcm => self.silence_adpcm(),
            Kind::Pcm86 => self.stop_pcm86(),
            Kind::Ppz => self.stop_ppz(index),
            Kind::Drums | Kind::Unplayed => {}
        }
    }
}

fn shape_notes(part: &mut Part, command: Command) {
    let argument = command.byte(0);
    match command.code {
        GATE_TICKS => (part.gate.ticks, part.gate.random) = (argument, 0),
        GATE_FRACTION => part.gate.fraction = argument,
        GATE_MINIMUM => part.gate.minimum = argument,
        GATE_RANDOM => part.gate.random = argument,
        TRANSPOSE => part.transposes[0] = argument as i8,
        TRANSPOSE_BY => part.transposes[0] = part.transposes[0].wrapping_add(argument as i8),
        MASTER_TRANSPOSE => part.transposes[1] = argument as i8,
        SIMPLE_ENVELOPE => part.envelope.set_shape(Shape::simple(command)),
        EXTENDED_ENVELOPE => part.envelope.set_shape(Shape::extended(command)),
        ENVELOPE_CLOCK => part.envelope.set_clock(argument & 1 != 0),
        _ => {}
    }
}

fn shape_lfos(part: &mut Part, command: Command) {
    let argument = command.byte(0);
    let lfo = &mut part.lfos[usize::from((LFO2_DELAY..=LFO2_SHAPE).contains(&command.code))];
    match command.code {
        LFO_SHAPE | LFO2_SHAPE => lfo.set_shape(command),
        LFO_SWITCH => lfo.set_switches(argument),
        LFO2_SWITCH if part.kind != Kind::Pcm86 => lfo.set_switches(argument & 7),
        LFO_DELAY | LFO2_DELAY => lfo.set_delay(argument),
        LFO_WAVEFORM | LFO2_WAVEFORM => return lfo.waveform = argument,
        LFO_CLOCK | LFO2_CLOCK => return lfo.on_timer_a = argument & 1 != 0,
        LFO_SWELL | LFO2_SWELL => return lfo.set_swell(command),
        LFO_SWELL_COUNT => return part.lfos[usize::from(argument >> 7)].limit_swell(argument & 0x7f),
        _ => return,
    }
    lfo.reset();
}

/// The output switches that either pan command asks for, on hardware that has nothing finer.
pub fn switched_pan(command: Command) -> u8 {
    match (command.code, command.signed(0)) {
        (PAN, _) => command.byte(0) & BOTH_SIDES,
        (_, ..0) => 1,
        (_, 0) => BOTH_SIDES,
        (_, 1..) => 2,
    }
}

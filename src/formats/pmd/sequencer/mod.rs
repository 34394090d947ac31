//! The PC-98 driver, version 4.8s. With only its FM parts it also stands in for the X68000's and the FM Towns'.
//!
//! Timer B gives the ticks. Timer A fires 54.17 times a second whatever the tempo; it drives the SSG drums, the fade,
//! and the LFOs and envelopes that are switched to it. The original computes in 8 and 16 bits, and songs rely on how
//! that wraps.

mod adpcm;
mod commands;
mod demands;
mod drums;
mod effect_table;
mod effects;
mod fm;
mod fm3;
mod fm_registers;
mod mixers;
mod notes;
mod part;
mod pcm86;
mod ppz;
mod readings;
mod registers;
mod ssg;
mod tempo;
#[cfg(test)]
mod tests;

use std::ops::{Deref, DerefMut};

pub use adpcm::DELTA as ADPCM_DELTA;
pub use effect_table::EFFECT_COUNT;
pub use effects::EffectPlayer;
pub use fm_registers::{CARRIERS, OPM_A440, REGISTER_ORDER, SPECIAL_PITCH, channel_register, opm_pitch_writes};
pub use mixers::{ADPCM_SLOT, PCM86_SLOT, PPS_SLOTS, SLOTS, Slot};
pub use registers::Registers;

use self::part::{Kind, Part};
use super::arithmetic::{Fade, Random};
use super::channels;
use super::module::{PART_J, PART_K};
use super::score::{Board, Score};
use super::sequence::{Bus, Reading, Sequence};
use super::sound::{Mixer, Sound};
use super::stream::{self, Progress};
use crate::playback::{Flow, Tick};

/// Parts are kept in the order in which a tick runs them: G to I, D to F, A to C, then these.
const PART_I: usize = 2;
const PARTS_D_TO_F: std::ops::Range<usize> = 3..6;
const PART_C: usize = 8;
const FM3_PARTS: std::ops::Range<usize> = PART_C..12;
const DRUM_PART: usize = 12;
const PCM_PART: usize = 13;
const FIRST_PPZ_PART: usize = 14;
const PARTS: usize = 22;

#[derive(Clone)]
pub struct Sequencer {
    parts: [Part; PARTS],
    progress: Progress,
    pub registers: Registers,
    clock: tempo::Clock,
    random: Random,
    fade: Fade,
    is_stopped: bool,
    /// A tie has been read. One flag serves all parts.
    tie: bool,
    /// A one-note volume has been read since the last note of any part.
    accent_is_fresh: bool,
    volume_down: commands::VolumeDown,
    /// Per FM channel, the operators that the driver has keyed on.
    fm_keys: [u8; 8],
    fm3: fm3::Shared,
    noise: ssg::Noise,
    drums: drums::Drums,
    effect: effects::Effect,
    adpcm: adpcm::Addresses,
    pcm86: pcm86::Settings,
    /// The voices of the software mixers.
    pub slots: [Slot; SLOTS],
    newest_pps_slot: usize,
    needs_ym2608: bool,
}

impl Sequence for Sequencer {
    fn start(score: &Score, bus: &mut dyn Bus) -> Self {
        let mut state = Self {
            parts: std::array::from_fn(|index| initial_part(index, score)),
            progress: Progress::default(),
            registers: Registers::default(),
            clock: tempo::Clock::default(),
            random: Random::default(),
            fade: Fade::default(),
            is_stopped: false,
            tie: false,
            accent_is_fresh: false,
            volume_down: commands::VolumeDown::initial(score.board),
            fm_keys: [0; 8],
            fm3: fm3::Shared::default(),
            noise: ssg::Noise::default(),
            drums: drums::Drums::default(),
            effect: effects::Effect::default(),
            adpcm: adpcm::Addresses::default(),
            pcm86: pcm86::Settings::default(),
            slots: [Slot::default(); SLOTS],
            newest_pps_slot: 0,
            needs_ym2608: false,
        };
        Run { state: &mut state, score, bus }.reset_chip();
        state
    }

    fn tick(&mut self, score: &Score, bus: &mut dyn Bus) -> Tick {
        let seconds = self.clock.begin_tick();
        let flow = Run { state: self, score, bus }.tick();
        Tick { seconds, flow }
    }

    fn wait(&mut self, score: &Score, bus: &mut dyn Bus) {
        for _ in 0..self.clock.pass_gap() {
            Run { state: self, score, bus }.timer_a();
        }
    }

    fn pass(&mut self, frames: usize, score: &Score, bus: &mut dyn Bus) -> usize {
        if self.clock.take_due_event() {
            Run { state: self, score, bus }.timer_a();
        }
        self.clock.pass_samples(frames, score.board)
    }

    fn read(&self, score: &Score, visit: &mut dyn FnMut(Reading)) {
        self.read_parts(score, visit);
        self.read_drums(visit);
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn fits_ym2203(&self) -> bool {
        !self.needs_ym2608
    }

    fn ssg_envelopes(&self, score: &Score, channel: u8) -> [u8; 4] {
        const ENABLE: u8 = 8;
        let channel = if channel >= channels::EXTRA_FM3 { channels::FM3 } else { channel };
        let register = |operator| score.board.operator_register(channel, fm_registers::SSG_ENVELOPE, operator);
        let modes = std::array::from_fn(|operator| self.registers.get(register(operator)) & 15);
        modes.map(|mode| if mode & ENABLE != 0 && score.board != Board::X68000 { mode } else { 0 })
    }

    fn operators(&self, channel: u8) -> u8 {
        match channel {
            channels::FM3 => self.parts[PART_C].fm.operators,
            channels::EXTRA_FM3.. => self.parts[PART_C + 1 + usize::from(channel - channels::EXTRA_FM3)].fm.operators,
            _ => 15,
        }
    }

    fn sequel(&self) -> Option<Sound> {
        let slot = &self.slots[PCM86_SLOT];
        slot.sound.and(slot.looped).map(|_| slot.selected(Mixer::Pcm86))
    }
}

fn initial_part(index: usize, score: &Score) -> Part {
    let (board, number) = (score.board, index as u8);
    let (kind, channel, letter) = match index {
        0..=1 if board == Board::X68000 => (Kind::Fm, number + 6, Some(index + 6)),
        // The compiler puts the tempo in part G even so.
        0..=2 if board == Board::Towns => (Kind::Unplayed, 0, Some(index + 6)),
        0..=2 => (Kind::Ssg, number, (board != Board::X68000).then_some(index + 6)),
        3..=5 => (Kind::Fm, number, (board != Board::Ym2203).then_some(index)),
        6..=PART_C => (Kind::Fm, number - 6, Some(index - 6)),
        DRUM_PART if board == Board::Towns => (Kind::Unplayed, 0, Some(PART_K)),
        DRUM_PART => (Kind::Drums, 0, (board != Board::X68000).then_some(PART_K)),
        PCM_PART if !board.has_ssg() => (Kind::Unplayed, 0, Some(PART_J)),
        PCM_PART if score.banks.pcm86().is_some() => (Kind::Pcm86, 0, (board == Board::Ym2608).then_some(PART_J)),
        PCM_PART => (Kind::Adpcm, 0, (board == Board::Ym2608).then_some(PART_J)),
        FIRST_PPZ_PART.. => (Kind::Ppz, (index - FIRST_PPZ_PART) as u8, None),
        // The YM2203 has no channels 4 to 6, so its driver gives parts D to F to channel 3.
        _ => return Part::extra_fm3((board == Board::Ym2203).then(|| score.module.part(index - 6)).flatten()),
    };
    Part::new(kind, channel, letter.and_then(|letter| score.module.part(letter)))
}

/// The sequencer during one interrupt, with what it reads and what it writes to.
struct Run<'a> {
    state: &'a mut Sequencer,
    score: &'a Score,
    bus: &'a mut dyn Bus,
}

impl Deref for Run<'_> {
    type Target = Sequencer;

    fn deref(&self) -> &Sequencer {
        self.state
    }
}

impl DerefMut for Run<'_> {
    fn deref_mut(&mut self) -> &mut Sequencer {
        self.state
    }
}

impl Run<'_> {
    fn tick(&mut self) -> Flow {
        self.forget_onsets();
        self.acknowledge_interrupt();
        if self.fade.is_complete && !self.is_stopped {
            self.stop();
        }
        if self.is_stopped {
            return Flow::Ended;
        }
        for index in 0..PARTS {
            match self.parts[index].kind {
                _ if !self.parts[index].stream.is_present() => continue,
                Kind::Drums => self.run_drum_part(),
                _ => self.run_part(index),
            }
            self.progress.work += 1;
        }
        self.stop_unpanned_ppz();
        self.end_tick();
        stream::flow(&mut self.parts, |part| &mut part.stream)
    }

    fn timer_a(&mut self) {
        self.acknowledge_interrupt();
        self.clock.count_event();
        if self.fade.count_event() {
            self.write_rhythm_total();
        }
        self.step_effect();
    }

    fn stop(&mut self) {
        self.is_stopped = true;
        self.silence_chip();
        if self.score.board.has_ssg() {
            self.stop_mixers();
        }
    }
}

//! The IBM PC driver, version 4.6a, for the YM3812: an older and much smaller relative of the PC-98's.

mod part;
mod registers;

pub use registers::{
    KEY_ON, LEVEL, OplRegisters, PITCH_HIGH, PITCH_LOW, RHYTHM, RHYTHM_MODE, operator_offset, pitch_registers,
    set_up_voice,
};

use self::part::{Part, PartRun};
use super::arithmetic::{Fade, Random, bits};
use super::channels::IBM_DRUMS;
use super::score::Score;
use super::sequence::{Bus, Onset, Reading, Sequence, amplitude, hz_of};
use super::sound::Sound;
use super::stream::{self, Progress};
use crate::playback::{Flow, Tick};

const CHANNELS: usize = 9;

/// Time is in counts of the PC's timer.
const COUNTS_PER_SECOND: f64 = 1_193_182.0;
const COUNTS_PER_SAMPLE: u32 = 24;
const COUNTS_PER_TIMER_B_STEP: u32 = 344;
/// The PC has no second timer. The driver makes up a Timer A event whenever this much time has passed.
const COUNTS_PER_TIMER_A_EVENT: u32 = 21_307;
const INITIAL_TIMER_B: u8 = 200;

/// What each channel is loaded with at the start.
const INITIAL_VOICE: [u8; 9] = [0x22, 0x21, 0x1b, 0x00, 0xf0, 0xf0, 0x0f, 0x0f, 0x0e];

/// The operator that each drum is heard through.
pub const DRUM_OPERATORS: [u8; 5] = [0x13, 0x14, 0x12, 0x15, 0x11];

/// What the parts share.
#[derive(Clone)]
pub struct Shared {
    pub registers: OplRegisters,
    progress: Progress,
    random: Random,
    fade: Fade,
    timer_b: u8,
    /// Timer A events since the previous tick.
    events: u8,
    tie: bool,
}

#[derive(Clone)]
pub struct IbmSequencer {
    parts: [Part; CHANNELS],
    pub shared: Shared,
    is_stopped: bool,
    /// Time since the latest tick.
    elapsed: u32,
    /// Time that has not yet made a Timer A event.
    spare: u32,
}

/// A tick's length. Timer B 0 overflows the timer's 16 bits to 0, which the timer takes for 65536.
fn timer_count(timer_b: u8) -> u16 {
    (COUNTS_PER_TIMER_B_STEP * u32::from(timer_b.wrapping_neg())).min(0xffff) as u16
}

impl IbmSequencer {
    fn tick_counts(&self) -> u32 {
        u32::from(timer_count(self.shared.timer_b).wrapping_sub(1)) + 1
    }

    /// Makes the Timer A events of the time since the latest tick.
    fn catch_up(&mut self) {
        let elapsed = std::mem::take(&mut self.elapsed);
        // At the song's own tempo the time differs from the timer's count only by being rounded to samples.
        let at_own_tempo = elapsed.abs_diff(self.tick_counts()) <= 2 * COUNTS_PER_SAMPLE;
        self.spare =
            self.spare.saturating_add(if at_own_tempo { timer_count(self.shared.timer_b).into() } else { elapsed });
        self.shared.events = (self.spare / COUNTS_PER_TIMER_A_EVENT).min(255) as u8;
        self.spare %= COUNTS_PER_TIMER_A_EVENT;
        for _ in 0..self.shared.events {
            self.shared.fade.count_event();
        }
    }

    fn announce_timer(&self, bus: &mut dyn Bus) {
        bus.remark(format_args!("pit {}", self.tick_counts()));
    }

    fn run_parts(&mut self, score: &Score, bus: &mut dyn Bus) -> Flow {
        if self.shared.fade.is_complete && !std::mem::replace(&mut self.is_stopped, true) {
            self.shared.registers.silence(bus);
        }
        if self.is_stopped {
            return Flow::Ended;
        }
        for part in self.parts.iter_mut().filter(|part| part.stream.is_present()) {
            self.shared.progress.work += 1;
            PartRun { part, shared: &mut self.shared, score, bus }.tick();
        }
        stream::flow(&mut self.parts, |part| &mut part.stream)
    }
}

impl Sequence for IbmSequencer {
    fn start(score: &Score, bus: &mut dyn Bus) -> Self {
        let mut registers = OplRegisters::default();
        registers.silence(bus);
        [(0x04, 0x80), (0x08, 0), (RHYTHM, 0)]
            .into_iter()
            .for_each(|(register, value)| registers.write(register, value, bus));
        (0..CHANNELS as u8).for_each(|channel| registers.load_voice(channel, INITIAL_VOICE, bus));
        let shared = Shared {
            registers,
            progress: Progress::default(),
            random: Random::default(),
            fade: Fade::default(),
            timer_b: INITIAL_TIMER_B,
            events: 0,
            tie: false,
        };
        let parts = std::array::from_fn(|channel| Part::new(channel as u8, score.module.part(channel)));
        let sequencer = Self { parts, shared, is_stopped: false, elapsed: 0, spare: 0 };
        sequencer.announce_timer(bus);
        sequencer
    }

    fn tick(&mut self, score: &Score, bus: &mut dyn Bus) -> Tick {
        self.catch_up();
        self.shared.registers.forget_onsets();
        let counts = self.tick_counts();
        let flow = self.run_parts(score, bus);
        if self.tick_counts() != counts {
            self.announce_timer(bus);
        }
        Tick { seconds: f64::from(self.tick_counts()) / COUNTS_PER_SECOND, flow }
    }

    fn wait(&mut self, _score: &Score, _bus: &mut dyn Bus) {
        self.elapsed = self.tick_counts();
    }

    fn pass(&mut self, frames: usize, _score: &Score, _bus: &mut dyn Bus) -> usize {
        let counts = u32::try_from(frames).unwrap_or(u32::MAX).saturating_mul(COUNTS_PER_SAMPLE);
        self.elapsed = self.elapsed.saturating_add(counts);
        frames
    }

    fn read(&self, score: &Score, visit: &mut dyn FnMut(Reading)) {
        let registers = &self.shared.registers;
        for (part, channel) in self.parts.iter().zip(0..).filter(|&(_, channel)| registers.is_keyed(channel)) {
            let onset = Onset::struck_if(registers.newly_keyed >> channel & 1 != 0);
            let hz = registers.frequency(channel) as f32 * (score.board.rate().hz() as f32 / (1 << 20) as f32);
            let level = amplitude(registers.level(operator_offset(channel) + 3));
            visit(Reading { channel, sound: Sound::IbmFm(part.voice), onset, hz, level, pan: 0.0 });
        }
        for bit in bits(registers.drum_hits) {
            let (drum, level) = (4 - bit as u8, amplitude(registers.level(DRUM_OPERATORS[4 - bit])));
            let sound = Sound::IbmDrum(drum);
            visit(Reading {
                channel: IBM_DRUMS + drum,
                sound,
                onset: Onset::Hit,
                hz: hz_of(sound.root_key()),
                level,
                pan: 0.0,
            });
        }
    }

    fn progress(&self) -> &Progress {
        &self.shared.progress
    }

    fn setup(&self) -> Option<&[u8; 256]> {
        Some(&self.shared.registers.values)
    }
}

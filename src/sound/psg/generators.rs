//! The chip's digital half: its registers and its tone, noise and envelope generators.
//!
//! ```text
//! 0-5  tone periods of A, B, C: low byte, high 4 bits     8-A  bit 4 follow the envelope, bits 3-0 volume
//! 6    noise period, 5 bits                               B-C  envelope period: low byte, high byte
//! 7    bits 2-0 tone off, bits 5-3 noise off              D    bits 3-0 continue, attack, alternate, hold
//! ```

use super::CHANNELS;
use super::noise::Noise;

pub const NOISE_PERIOD: u8 = 0x6;
pub const MIXER: u8 = 0x7;
pub const VOLUME_A: u8 = 0x8;
pub const ENVELOPE_PERIOD: u8 = 0xb;
pub const ENVELOPE_SHAPE: u8 = 0xd;

/// In a volume register: the envelope sets the level.
pub const FOLLOW_ENVELOPE: u8 = 0x10;

/// Steps in one ramp of the envelope, and entries in a level curve.
pub const STEPS: usize = 32;

/// What a channel hands to its converter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    /// An index into the level curve.
    pub step: u8,
    /// False while tone or noise pulls the channel to zero.
    pub is_open: bool,
}

/// Time is counted in parts of a tick, so that a retuned period need not be a whole number of ticks.
pub const TICK: u32 = 1024;

/// Keeps sums of periods within 32 bits.
const MAX_PERIOD: u32 = 1 << 29;

/// The time since a generator last fired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Counter(u32);

impl Counter {
    const RESET: Self = Self(TICK);

    /// The time until it fires. A new period leaves the count alone: if that is already past, the next tick fires.
    #[inline(always)]
    fn next(self, period: u32, next_tick: u32) -> u32 {
        period.checked_sub(self.0).unwrap_or(next_tick)
    }

    /// Returns how often it fired.
    fn advance(&mut self, time: u64, period: u32, next_tick: u32) -> u64 {
        let Some(after_first) = time.checked_sub(u64::from(self.next(period, next_tick)) + 1) else {
            self.0 += time as u32;
            return 0;
        };
        self.0 = (after_first % u64::from(period)) as u32 + 1;
        after_first / u64::from(period) + 1
    }
}

/// A period of 0 acts as 1. Drivers use it to switch a tone off, so no tuning may bring it into hearing.
fn tuned(period: u32, tuning: f64) -> u32 {
    ((f64::from(period * TICK) / tuning + 0.5) as u32).clamp(TICK, MAX_PERIOD)
}

/// The value of the envelope's shape register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub u8);

impl Shape {
    const HOLD: u8 = 1;
    const ALTERNATE: u8 = 2;
    const ATTACK: u8 = 4;
    const CONTINUE: u8 = 8;

    fn has(self, bit: u8) -> bool {
        self.0 & bit != 0
    }

    /// Steps in one cycle of a sawtooth or triangle; none for a shape that comes to rest after one ramp.
    pub fn cycle(self) -> Option<u32> {
        let ramps = if self.has(Self::ALTERNATE) { 2 } else { 1 };
        (self.has(Self::CONTINUE) && !self.has(Self::HOLD)).then_some(ramps * STEPS as u32)
    }

    #[inline(always)]
    fn is_resting(self, position: u8) -> bool {
        usize::from(position) >= STEPS && self.cycle().is_none()
    }

    #[inline(always)]
    fn moved(self, position: u8, steps: u64) -> u8 {
        let position = u64::from(position) + steps;
        (if self.cycle().is_some() { position % (2 * STEPS as u64) } else { position.min(STEPS as u64) }) as u8
    }

    #[inline(always)]
    fn step(self, position: u8) -> u8 {
        const TOP: u8 = STEPS as u8 - 1;
        let rises = self.has(Self::ATTACK) != (self.has(Self::ALTERNATE) && position > TOP);
        match (self.is_resting(position), rises) {
            (true, true) if self.has(Self::CONTINUE) => TOP,
            (true, _) => 0,
            (false, true) => position & TOP,
            (false, false) => !position & TOP,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Generators {
    /// Factors on the frequencies, which the real chip does not have.
    pub tone_tunings: [f64; CHANNELS],
    pub envelope_tuning: f64,
    /// The time until the next whole tick.
    next_tick: u32,
    registers: [u8; ENVELOPE_SHAPE as usize + 1],
    tone_counters: [Counter; CHANNELS],
    squares: [bool; CHANNELS],
    noise_counter: Counter,
    noise: Noise,
    envelope_counter: Counter,
    envelope_position: u8,
}

impl Generators {
    pub fn new() -> Self {
        Self {
            tone_tunings: [1.0; CHANNELS],
            envelope_tuning: 1.0,
            next_tick: 0,
            registers: [0; _],
            tone_counters: [Counter::RESET; CHANNELS],
            squares: [false; CHANNELS],
            noise_counter: Counter::RESET,
            noise: Noise::default(),
            envelope_counter: Counter::RESET,
            envelope_position: 0,
        }
    }

    /// Registers beyond the envelope shape are I/O ports, and are ignored.
    pub fn write(&mut self, register: u8, value: u8) {
        if let Some(stored) = self.registers.get_mut(usize::from(register)) {
            *stored = value;
        }
        if register == ENVELOPE_SHAPE {
            self.envelope_position = 0;
        }
    }

    pub fn clear_envelope_counter(&mut self) {
        self.envelope_counter = Counter(TICK - self.next_tick);
    }

    fn register(&self, register: u8) -> u8 {
        self.registers[usize::from(register)]
    }

    fn word(&self, low: u8) -> u32 {
        u32::from(u16::from_le_bytes([self.register(low), self.register(low + 1)]))
    }

    /// Half a cycle.
    pub fn tone_period(&self, channel: usize) -> u32 {
        tuned(self.word(2 * channel as u8) & 0xfff, self.tone_tunings[channel])
    }

    fn noise_period(&self) -> u32 {
        2 * TICK * u32::from(self.register(NOISE_PERIOD) & 0x1f).max(1)
    }

    /// One step.
    pub fn envelope_period(&self) -> u32 {
        tuned(self.word(ENVELOPE_PERIOD), self.envelope_tuning)
    }

    pub fn shape(&self) -> Shape {
        Shape(self.register(ENVELOPE_SHAPE))
    }

    pub fn has_tone(&self, channel: usize) -> bool {
        self.register(MIXER) >> channel & 1 == 0
    }

    pub fn has_noise(&self, channel: usize) -> bool {
        self.register(MIXER) >> (CHANNELS + channel) & 1 == 0
    }

    pub fn follows_envelope(&self, channel: usize) -> bool {
        self.register(VOLUME_A + channel as u8) & FOLLOW_ENVELOPE != 0
    }

    fn step(&self, channel: usize) -> u8 {
        match self.register(VOLUME_A + channel as u8) & 0xf {
            _ if self.follows_envelope(channel) => self.shape().step(self.envelope_position),
            0 => 0,
            volume => 2 * volume + 1,
        }
    }

    fn is_level_moving(&self, channel: usize) -> bool {
        self.follows_envelope(channel) && !self.shape().is_resting(self.envelope_position)
    }

    /// Whether the channel stays at zero until the next write.
    pub fn is_silent(&self, channel: usize) -> bool {
        self.step(channel) == 0 && !self.is_level_moving(channel)
    }

    pub fn advance(&mut self, time: u64) {
        for channel in 0..CHANNELS {
            let period = self.tone_period(channel);
            self.squares[channel] ^= self.tone_counters[channel].advance(time, period, self.next_tick) & 1 == 1;
        }
        self.noise.shift(self.noise_counter.advance(time, self.noise_period(), self.next_tick));
        let steps = self.envelope_counter.advance(time, self.envelope_period(), self.next_tick);
        self.envelope_position = self.shape().moved(self.envelope_position, steps);
        self.next_tick = self.next_tick.wrapping_sub(time as u32) % TICK;
    }

    /// A channel's coming changes. Without `with_tone` its square counts as always high.
    #[inline(always)]
    pub fn changes(&self, channel: usize, with_tone: bool) -> Changes {
        let (with_tone, with_noise) = (with_tone && self.has_tone(channel), self.has_noise(channel));
        let schedule = |is_heard: bool, counter: Counter, period: u32| Schedule {
            next: if is_heard { counter.next(period, self.next_tick) } else { NEVER },
            period,
        };
        Changes {
            tone: schedule(with_tone, self.tone_counters[channel], self.tone_period(channel)),
            is_square_high: self.squares[channel] || !with_tone,
            noise: schedule(with_noise, self.noise_counter, self.noise_period()),
            is_noise_high: self.noise.is_high() || !with_noise,
            noise_register: self.noise,
            envelope: schedule(self.is_level_moving(channel), self.envelope_counter, self.envelope_period()),
            shape: self.shape(),
            envelope_position: self.envelope_position,
            step: self.step(channel),
        }
    }
}

const NEVER: u32 = u32::MAX;

struct Schedule {
    next: u32,
    period: u32,
}

/// Runs one channel ahead of the chip, from change to change instead of from tick to tick.
pub struct Changes {
    tone: Schedule,
    is_square_high: bool,
    noise: Schedule,
    is_noise_high: bool,
    noise_register: Noise,
    envelope: Schedule,
    shape: Shape,
    envelope_position: u8,
    step: u8,
}

impl Changes {
    #[inline(always)]
    pub fn output(&self) -> Output {
        Output { step: self.step, is_open: self.is_square_high & self.is_noise_high }
    }

    /// Moves to the next time at which the output may change, if that comes before `end`.
    #[inline(always)]
    pub fn next_before(&mut self, end: u32) -> Option<u32> {
        let time = self.tone.next.min(self.noise.next).min(self.envelope.next);
        if time >= end {
            return None;
        }
        if self.tone.next == time {
            self.is_square_high = !self.is_square_high;
            self.tone.next += self.tone.period;
        }
        if self.noise.next == time {
            let shifts;
            (self.is_noise_high, shifts) = self.noise_register.take_run();
            self.noise.next += shifts * self.noise.period;
        }
        if self.envelope.next == time {
            self.envelope_position = self.shape.moved(self.envelope_position, 1);
            self.step = self.shape.step(self.envelope_position);
            let is_resting = self.shape.is_resting(self.envelope_position);
            self.envelope.next = if is_resting { NEVER } else { time + self.envelope.period };
        }
        Some(time)
    }
}

//! The software envelope of SSG and PCM parts.

use super::command::Command;

/// Where a simple envelope's level ends up.
const SILENT: i8 = -15;
const FULL: i8 = 15;

/// The arguments of the two envelope commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// The level is added to the volume. It holds at 0 for `attack` steps, jumps to `drop`, then falls by one every
    /// `sustain` steps, and every `release` steps after key-off.
    Simple { attack: u8, drop: i8, sustain: u8, release: u8 },
    /// The level scales the volume, and the rates are like an FM operator's, in the order of [`Phase`].
    Extended { rates: [u8; 4], sustain_level: i8, start_level: i8 },
}

impl Shape {
    pub const FLAT: Self = Self::Simple { attack: 0, drop: 0, sustain: 0, release: 0 };

    pub fn simple(command: Command) -> Self {
        let [attack, drop, sustain, release] = command.bytes();
        Self::Simple { attack, drop: drop as i8, sustain, release }
    }

    pub fn extended(command: Command) -> Self {
        let [attack, decay, sustain, release, start_level] = command.bytes();
        Self::Extended {
            rates: [attack & 31, decay & 31, sustain & 31, release & 15],
            sustain_level: FULL - (release >> 4) as i8,
            start_level: (start_level & 15) as i8,
        }
    }

    fn counters(self) -> [u8; 4] {
        match self {
            Self::Simple { attack, sustain, release, .. } => [attack, 0, sustain, release],
            Self::Extended { rates: [attack, decay, sustain, release], .. } => {
                let falling = |rate: u8| (rate as i8 - 16) * if rate < 16 { 2 } else { 1 };
                [attack as i8 - 16, falling(decay), falling(sustain), 2 * release as i8 - 16].map(|count| count as u8)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Attack,
    Decay,
    Sustain,
    Release,
    /// An SSG part before its first note, whose volume is not written.
    Unused,
}

#[derive(Clone, Copy)]
pub struct Envelope {
    on_timer_a: bool,
    shape: Shape,
    /// Those two as the song has set them. They differ while the user's choice plays.
    written: (Shape, bool),
    phase: Phase,
    level: i8,
    /// One per phase.
    counters: [u8; 4],
}

impl Envelope {
    pub const FOR_PCM: Self = Self {
        on_timer_a: false,
        shape: Shape::FLAT,
        written: (Shape::FLAT, false),
        phase: Phase::Attack,
        level: 0,
        counters: [0; 4],
    };
    pub const FOR_SSG: Self = Self { phase: Phase::Unused, ..Self::FOR_PCM };

    /// The shape, and whether it is on Timer A.
    pub fn written(&self) -> (Shape, bool) {
        self.written
    }

    /// Only for just before a restart.
    pub fn play_as(&mut self, shape: Shape, on_timer_a: bool) {
        (self.shape, self.on_timer_a) = (shape, on_timer_a);
    }

    pub fn set_clock(&mut self, on_timer_a: bool) {
        (self.on_timer_a, self.written.1) = (on_timer_a, on_timer_a);
    }

    /// Changing between the two kinds silences the part until its next note.
    pub fn set_shape(&mut self, shape: Shape) {
        let is_simple = matches!(shape, Shape::Simple { .. });
        if is_simple != matches!(self.shape, Shape::Simple { .. }) {
            (self.phase, self.level) = (Phase::Release, if is_simple { SILENT } else { 0 });
        }
        (self.shape, self.written.0) = (shape, shape);
        if is_simple {
            self.counters = shape.counters();
        }
    }

    pub fn is_unused(&self) -> bool {
        self.phase == Phase::Unused
    }

    pub fn is_released(&self) -> bool {
        self.phase == Phase::Release
    }

    pub fn restart(&mut self) {
        self.counters = self.shape.counters();
        (self.phase, self.level) = match self.shape {
            Shape::Simple { attack: 0, drop, .. } => (Phase::Sustain, drop),
            Shape::Simple { .. } => (Phase::Attack, 0),
            Shape::Extended { start_level, .. } => (Phase::Attack, start_level),
        };
        if matches!(self.shape, Shape::Extended { .. }) {
            self.run();
        }
    }

    pub fn release(&mut self) {
        self.phase = Phase::Release;
    }

    /// One tick. True if the level changed.
    pub fn step(&mut self, timer_a_events: u8) -> bool {
        let runs = if self.on_timer_a { timer_a_events } else { 1 };
        (0..runs).fold(false, |changed, _| {
            let before = self.level;
            self.run();
            changed || self.level != before
        })
    }

    /// Applies the level to an SSG volume. `None` is silence that not even an LFO lifts.
    pub fn shape_ssg(&self, volume: u8) -> Option<u8> {
        match self.shape {
            _ if volume == 0 => None,
            Shape::Simple { .. } => {
                Some((volume as i8).wrapping_add(self.level)).filter(|&sum| sum > 0).map(|sum| sum.min(15) as u8)
            }
            Shape::Extended { .. } if self.level == 0 => None,
            Shape::Extended { .. } => Some(((u16::from(volume.wrapping_mul(self.level as u8 + 1)) + 8) >> 4) as u8),
        }
    }

    /// Likewise for the 8-bit volume of a PCM part.
    pub fn shape_pcm(&self, volume: u8) -> Option<u8> {
        let (volume, level) = (i32::from(volume), i32::from(self.level));
        match self.shape {
            _ if volume == 0 => None,
            Shape::Simple { .. } => Some(volume + 16 * level).filter(|&sum| sum >= 0).map(|sum| sum.min(255) as u8),
            Shape::Extended { .. } if level == 0 => None,
            Shape::Extended { .. } => Some(((volume * (level + 1) + 8) >> 4) as u8),
        }
    }

    fn run(&mut self) {
        match self.shape {
            _ if self.is_unused() => {}
            Shape::Simple { drop, .. } => self.run_simple(drop),
            Shape::Extended { rates, sustain_level, .. } => self.run_extended(rates, sustain_level),
        }
    }

    fn run_simple(&mut self, drop: i8) {
        let counter = &mut self.counters[self.phase as usize];
        match (self.phase, *counter) {
            (Phase::Attack, 1) => (self.phase, self.level) = (Phase::Sustain, drop),
            (Phase::Attack, _) | (_, 2..) => *counter = counter.wrapping_sub(1),
            (Phase::Release, 0) => self.level = SILENT,
            (_, 0) => {}
            (_, 1) => {
                *counter = self.shape.counters()[self.phase as usize];
                self.level =
                    Some(self.level.wrapping_sub(1)).filter(|level| (SILENT..FULL).contains(level)).unwrap_or(SILENT);
            }
        }
    }

    /// A slow rate's counter starts below 1 and counts up to it; a fast one's is itself the size of each move.
    fn run_extended(&mut self, rates: [u8; 4], sustain_level: i8) {
        let phase = self.phase as usize;
        let counter = self.counters[phase] as i8;
        if counter <= 0 {
            self.counters[phase] = (counter + i8::from(rates[phase] != 0)) as u8;
            return;
        }
        self.counters[phase] = self.shape.counters()[phase];
        let (raised, lowered) = (self.level.saturating_add(counter), self.level - counter);
        (self.phase, self.level) = match self.phase {
            Phase::Attack if raised < FULL => (Phase::Attack, raised),
            Phase::Attack if sustain_level == FULL => (Phase::Sustain, FULL),
            Phase::Attack => (Phase::Decay, FULL),
            Phase::Decay if lowered < sustain_level => (Phase::Sustain, sustain_level),
            phase => (phase, lowered.max(0)),
        };
    }
}

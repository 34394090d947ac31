//! The chip's analogue half: the level that a channel's output stands for.

use super::generators::{Generators, Output, STEPS, TICK};

/// A member of the family. They differ in their level curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The part of the YM2203 and YM2608.
    Ssg,
    Ay38910,
    Ym2149,
}

/// As in ymfm.
pub const SSG_LEVELS: [u16; STEPS] = [
    0, 32, 78, 141, 178, 222, 262, 306, 369, 441, 509, 585, 701, 836, 965, 1112, 1334, 1595, 1853, 2146, 2576, 3081,
    3576, 4135, 5000, 6006, 7023, 8155, 9963, 11976, 14132, 16382,
];

/// As in ayumi, like the next. The AY has 16 levels, so each lasts two envelope steps.
const AY_LEVELS: [u16; STEPS / 2] =
    [0, 655, 947, 1380, 2012, 2985, 4227, 7036, 8296, 13434, 19150, 24434, 32278, 41636, 52794, 65535];

const YM_LEVELS: [u16; STEPS] = [
    0, 0, 305, 506, 718, 915, 1114, 1312, 1597, 1946, 2298, 2647, 3181, 3823, 4460, 5097, 6063, 7280, 8503, 9731,
    11578, 13864, 16147, 18422, 21871, 26242, 30630, 35024, 41626, 49676, 57666, 65535,
];

/// Levels from 0 to 1.
struct Curve {
    levels: [f32; STEPS],
    mean: f32,
}

impl Curve {
    const fn new(table: &[u16]) -> Self {
        let mut curve = Self { levels: [0.0; STEPS], mean: 0.0 };
        let mut step = 0;
        while step < STEPS {
            curve.levels[step] = table[step * table.len() / STEPS] as f32 / table[table.len() - 1] as f32;
            curve.mean += curve.levels[step] / STEPS as f32;
            step += 1;
        }
        curve
    }
}

impl Model {
    fn curve(self) -> &'static Curve {
        match self {
            Self::Ssg => const { &Curve::new(&SSG_LEVELS) },
            Self::Ay38910 => const { &Curve::new(&AY_LEVELS) },
            Self::Ym2149 => const { &Curve::new(&YM_LEVELS) },
        }
    }

    /// The amplitude, from 0 to 1, of a fixed volume from 0 to 15.
    pub fn amplitude(self, volume: u8) -> f32 {
        match usize::from(volume & 0xf) {
            0 => 0.0,
            volume => self.curve().levels[2 * volume + 1],
        }
    }
}

/// The range of hearing, as lengths of a cycle in the generators' time.
#[derive(Clone, Copy, Debug)]
pub struct Hearing {
    shortest_cycle: u32,
    longest_cycle: u32,
}

impl Hearing {
    const LOWEST_HZ: f64 = 12.0;
    const HIGHEST_HZ: f64 = 22_000.0;

    pub fn new(tick_hz: f64, sample_hz: f64) -> Self {
        let second = tick_hz * f64::from(TICK);
        Self {
            shortest_cycle: (second / Self::HIGHEST_HZ.min(sample_hz / 2.0)).ceil() as u32,
            longest_cycle: (second / Self::LOWEST_HZ) as u32,
        }
    }
}

/// Turns one channel's output into a level, for as long as no register changes.
///
/// The chip swings between zero and the level, so each note would begin with a thump of DC. Where the registers tell
/// the mean of the wave, it is left out. A channel without tone, noise or a repeating envelope is left as it is,
/// since its volume register may be playing a sample.
pub struct Converter {
    levels: &'static [f32; STEPS],
    /// While closed, and while open.
    gains: [f32; 2],
    offset: f32,
    /// False for a tone above hearing, which is not followed edge by edge: it only halves the level.
    pub follows_tone: bool,
}

impl Converter {
    #[inline(always)]
    pub fn new(model: Model, hearing: Hearing, chip: &Generators, channel: usize) -> Self {
        let curve = model.curve();
        let half_if = |condition: bool| if condition { 0.5 } else { 1.0 };
        let follows_tone = chip.has_tone(channel) && 2 * chip.tone_period(channel) >= hearing.shortest_cycle;
        let open = half_if(chip.has_tone(channel) && !follows_tone);
        let mean = half_if(chip.has_tone(channel)) * half_if(chip.has_noise(channel));
        let is_gated = follows_tone || chip.has_noise(channel);
        let envelope_is_the_wave = chip.follows_envelope(channel)
            && chip
                .shape()
                .cycle()
                .is_some_and(|steps| !is_gated || chip.envelope_period() <= hearing.longest_cycle / steps);
        let (gains, offset) = match (envelope_is_the_wave, is_gated) {
            (true, _) => ([0.0, open], mean * curve.mean),
            (false, true) => ([-mean, open - mean], 0.0),
            (false, false) => ([0.0, open], 0.0),
        };
        Self { levels: &curve.levels, gains, offset, follows_tone }
    }

    #[inline(always)]
    pub fn level(&self, output: Output) -> f32 {
        self.levels[usize::from(output.step) % STEPS] * self.gains[usize::from(output.is_open)] - self.offset
    }
}

//! The driver's 40 built-in SSG sounds. The first 11 are part K's drums.

/// The bits that a step clears in the mixer register, to turn channel C's sources on.
const TONE: u8 = 0x04;
const NOISE: u8 = 0x20;
pub const BOTH: u8 = TONE | NOISE;
/// The level that hands the volume to the chip's envelope.
const SHAPED: u8 = 16;

#[derive(Clone, Copy)]
pub struct Step {
    /// In Timer A events.
    pub duration: u8,
    pub sources: u8,
    pub tone_period: u16,
    /// Added to the tone period at each event.
    pub tone_sweep: i8,
    pub noise_period: u8,
    /// An amount for the noise period, and the events from one addition to the next.
    pub noise_sweep: (i8, u8),
    pub level: u8,
    pub envelope_period: u16,
    pub envelope_shape: u8,
}

/// A step that dies away over `envelope_period`.
const fn step(duration: u8, sources: u8, tone_period: u16, noise_period: u8, envelope_period: u16) -> Step {
    Step {
        duration,
        sources,
        tone_period,
        tone_sweep: 0,
        noise_period,
        noise_sweep: (0, 0),
        level: SHAPED,
        envelope_period,
        envelope_shape: 0,
    }
}

impl Step {
    const fn steady(self, level: u8) -> Self {
        Self { level, ..self }
    }

    const fn swelling(self) -> Self {
        Self { envelope_shape: 13, ..self }
    }

    const fn sweep(self, tone_sweep: i8) -> Self {
        Self { tone_sweep, ..self }
    }

    const fn sweep_noise(self, amount: i8, interval: u8) -> Self {
        Self { noise_sweep: (amount, interval), ..self }
    }
}

pub const EFFECT_COUNT: u8 = 40;

pub const EFFECTS: [&[Step]; EFFECT_COUNT as usize] = [
    &[step(1, BOTH, 1500, 31, 0).steady(15).sweep(127), step(8, TONE, 1700, 0, 1200).sweep(127)],
    &[step(14, BOTH, 400, 7, 3000).sweep(93).sweep_noise(-1, 2)],
    &[step(2, BOTH, 700, 0, 0).steady(15).sweep(100), step(14, BOTH, 900, 0, 2500).sweep(100)],
    &[step(2, BOTH, 500, 5, 0).steady(15).sweep(60), step(14, BOTH, 620, 0, 2500).sweep(60)],
    &[step(2, BOTH, 300, 0, 0).steady(15).sweep(50), step(14, BOTH, 400, 0, 2500).sweep(50)],
    &[step(2, TONE, 55, 0, 300).sweep(100)],
    &[step(16, NOISE, 0, 15, 3000).sweep_noise(-1, 1)],
    &[step(6, BOTH, 39, 0, 500)],
    &[step(32, BOTH, 39, 0, 5000)],
    &[step(31, BOTH, 40, 31, 5000).sweep_noise(-1, 1)],
    &[step(31, BOTH, 30, 0, 5000)],
    &[step(3, NOISE, 477, 15, 1000).sweep_noise(7, 1), step(2, NOISE, 477, 0, 1000)],
    &[step(1, TONE, 300, 0, 300).swelling(), step(6, TONE, 300, 0, 10000).sweep(80)],
    &[step(4, NOISE, 477, 0, 10000).steady(14).sweep_noise(5, 1), step(4, NOISE, 477, 10, 2000).sweep_noise(-1, 1)],
    &[step(3, NOISE, 477, 0, 500).swelling(), step(8, NOISE, 477, 15, 2000)],
    &[step(3, NOISE, 477, 10, 100).swelling(), step(16, NOISE, 477, 5, 10000)],
    &[step(2, TONE, 400, 0, 500)],
    &[step(4, NOISE, 477, 15, 1000)],
    &[step(2, NOISE, 477, 31, 10000).steady(15), step(12, NOISE, 477, 0, 5000).sweep_noise(1, 1)],
    &[step(2, TONE, 400, 0, 1000), step(2, TONE, 200, 0, 1000)],
    &[step(4, TONE, 400, 0, 2000), step(8, TONE, 200, 0, 3000)],
    &[
        step(3, TONE, 400, 0, 2000),
        step(3, TONE, 100, 0, 2000),
        step(3, TONE, 200, 0, 2000),
        step(3, TONE, 400, 0, 2000),
        step(8, TONE, 100, 0, 3000),
    ],
    &[step(16, TONE, 2000, 0, 10000).steady(15)],
    &[step(4, NOISE, 477, 31, 5000), step(8, BOTH, 477, 31, 3000).sweep(127).sweep_noise(-1, 1)],
    &[step(4, NOISE, 477, 25, 2000), step(32, NOISE, 477, 20, 6000).sweep_noise(1, 3)],
    &[step(6, BOTH, 200, 0, 5000).sweep(20)],
    &[step(4, BOTH, 40, 20, 10000).sweep(20), step(16, BOTH, 20, 5, 5000)],
    &[step(6, TONE, 600, 0, 1000)],
    &[step(4, TONE, 1000, 0, 10000).sweep(127), step(16, BOTH, 477, 0, 10000).sweep(64)],
    &[step(4, BOTH, 1000, 31, 10000).steady(15)],
    &[step(4, BOTH, 4095, 31, 10000).steady(15)],
    &[step(4, TONE, 477, 0, 1000).sweep(-50), step(16, TONE, 242, 0, 6000).sweep(-8)],
    &[step(4, TONE, 100, 0, 500), step(4, BOTH, 10, 0, 1000)],
    &[step(8, NOISE, 477, 5, 500).swelling(), step(24, BOTH, 30, 0, 10000)],
    &[
        step(4, TONE, 300, 0, 5000),
        step(4, TONE, 180, 0, 5000),
        step(4, TONE, 200, 0, 5000),
        step(24, TONE, 150, 0, 5000),
    ],
    &[step(3, TONE, 238, 0, 2000).steady(14)],
    &[step(4, TONE, 200, 0, 5000), step(16, TONE, 100, 0, 5000)],
    &[
        step(16, BOTH, 0, 0, 500).swelling().sweep(1).sweep_noise(1, 1),
        step(16, BOTH, 16, 16, 5500).sweep(1).sweep_noise(1, 1),
    ],
    &[step(1, TONE, 200, 0, 1000).steady(14)],
    &[step(2, TONE, 200, 0, 800), step(2, TONE, 100, 0, 800), step(2, TONE, 50, 0, 800), step(2, TONE, 25, 0, 800)],
];

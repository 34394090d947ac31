//! The programmable sound generator: the AY-3-8910, the YM2149, and the SSG inside Yamaha's FM chips.
//!
//! Its output is a staircase whose edges lie on a grid of ticks, far finer than samples. Each edge is drawn as a
//! band-limited step, so the cost is per edge, and passing time without sound is a few divisions.

mod converter;
mod generators;
mod noise;
mod steps;
#[cfg(test)]
mod tests;

pub use converter::Model;
pub use generators::{ENVELOPE_SHAPE, FOLLOW_ENVELOPE, MIXER, NOISE_PERIOD, Shape, VOLUME_A};
pub use steps::LATENCY;

use super::simd::vectorised;
use super::{MAX_FRAMES, Rate};
use converter::{Converter, Hearing};
use generators::{Generators, TICK};
use steps::{Canvas, Kernel, Pen, Wave};

pub const CHANNELS: usize = 3;

/// Samples to render after [`Psg::advance`] until the output is what rendering throughout would give.
pub const WARM_UP: usize = steps::TAPS;

/// One chip. Each channel's sound goes to an `Owner` of the caller's choice, such as a stem.
#[derive(Clone)]
pub struct Psg<Owner> {
    chip: Chip,
    outlets: [Outlet<Owner>; CHANNELS],
}

impl<Owner: Copy + Default + PartialEq> Psg<Owner> {
    /// A chip after reset. It ticks at its clock / 8 (AY-3-8910, YM2149), / 16 (YM2203) or / 32 (YM2608).
    /// The first call in a process builds a table, so it is not for the audio thread.
    pub fn new(model: Model, tick_rate: Rate, sample_rate: Rate) -> Self {
        let chip = Chip {
            model,
            generators: Generators::new(),
            grid: Grid::new(tick_rate, sample_rate),
            hearing: Hearing::new(tick_rate.hz(), sample_rate.hz()),
            kernel: Kernel::shared(),
        };
        let silent = (Owner::default(), Wave::SILENT);
        Self { chip, outlets: [Outlet { next_owner: Owner::default(), present: silent, former: silent }; CHANNELS] }
    }

    /// Takes effect at the next sample. Every write to the envelope's shape restarts it.
    pub fn write(&mut self, register: u8, value: u8) {
        self.chip.generators.write(register, value);
        if register == ENVELOPE_SHAPE && self.chip.model != Model::Ssg {
            self.chip.generators.clear_envelope_counter();
        }
    }

    /// Multiplies the frequency of a channel's tone, far more finely than its register can.
    pub fn tune_tone(&mut self, channel: usize, ratio: f64) {
        self.chip.generators.tone_tunings[channel] = ratio;
    }

    pub fn tune_envelope(&mut self, ratio: f64) {
        self.chip.generators.envelope_tuning = ratio;
    }

    /// Hands a channel over at the next sample. The last owner's wave ends, and the new one's begins, with a
    /// band-limited step, so that each is clean alone and they add up to the channel.
    pub fn set_owner(&mut self, channel: usize, owner: Owner) {
        self.outlets[channel].next_owner = owner;
    }

    /// Gives `sink` the next `frames` samples (at most [`MAX_FRAMES`]) of everything that sounds, [`LATENCY`] late.
    /// A square at full volume measures 1 from trough to crest. Some DC can remain.
    pub fn render(&mut self, frames: usize, mut sink: impl FnMut(Owner, &[f32])) {
        let frames = frames.min(MAX_FRAMES);
        if frames == 0 {
            return;
        }
        let mut canvas = Canvas::BLANK;
        let grid = self.chip.grid;
        let time = self.chip.grid.advance(frames);
        let block = Block { frames, time: time as u32, grid };
        for (channel, outlet) in self.outlets.iter_mut().enumerate() {
            outlet.hand_over();
            let sounding = Some(channel).filter(|&channel| !self.chip.generators.is_silent(channel));
            for ((owner, wave), channel) in [(&mut outlet.former, None), (&mut outlet.present, sounding)] {
                if channel.is_some() || !wave.is_silent() {
                    draw(&self.chip, channel, &block, wave, &mut canvas);
                    sink(*owner, canvas.samples(frames));
                }
            }
        }
        self.chip.generators.advance(time);
    }

    /// Lets any number of samples pass, exactly and in constant time. See [`WARM_UP`].
    pub fn advance(&mut self, frames: usize) {
        if frames == 0 {
            return;
        }
        let time = self.chip.grid.advance(frames);
        self.chip.generators.advance(time);
        for outlet in &mut self.outlets {
            outlet.present = (outlet.next_owner, Wave::SILENT);
            outlet.former = outlet.present;
        }
    }
}

#[derive(Clone)]
struct Chip {
    model: Model,
    generators: Generators,
    grid: Grid,
    hearing: Hearing,
    kernel: &'static Kernel,
}

/// Where a channel's sound goes.
#[derive(Clone, Copy)]
struct Outlet<Owner> {
    next_owner: Owner,
    present: (Owner, Wave),
    /// Sounds only until its last step has died away.
    former: (Owner, Wave),
}

impl<Owner: Copy + PartialEq> Outlet<Owner> {
    fn hand_over(&mut self) {
        if self.present.0 != self.next_owner {
            self.former.0 = std::mem::replace(&mut self.present.0, self.next_owner);
            self.former.1.take_over(&mut self.present.1);
        }
    }
}

/// Places the generators' time (in parts of a tick) among samples without rounding, in a unit that divides both.
#[derive(Clone, Copy)]
struct Grid {
    sample: u64,
    part: u64,
    /// From the next sample to the next part.
    lead: u64,
}

impl Grid {
    fn new(ticks: Rate, samples: Rate) -> Self {
        let product = |a: u32, b: u32| (u64::from(a) * u64::from(b)).max(1);
        Self {
            sample: product(ticks.clock, samples.divider * TICK),
            part: product(samples.clock, ticks.divider),
            lead: 0,
        }
    }

    /// Returns the number of parts that pass.
    fn advance(&mut self, frames: usize) -> u64 {
        let (span, part, lead) =
            (frames as u128 * u128::from(self.sample), u128::from(self.part), u128::from(self.lead));
        let parts = span.saturating_sub(lead).div_ceil(part);
        self.lead = (lead + parts * part - span) as u64;
        parts as u64
    }

    /// The frame in which a coming time falls, and how far into it.
    #[inline(always)]
    fn place(&self, time: u32) -> (usize, f32) {
        let span = self.lead + u64::from(time) * self.part;
        ((span / self.sample) as usize, (span % self.sample) as i64 as f32 * (self.sample as f32).recip())
    }
}

/// The stretch of time that one call renders.
struct Block {
    frames: usize,
    time: u32,
    grid: Grid,
}

vectorised! {
    /// Continues `wave` with a channel's output, or with silence.
    fn draw(chip: &Chip, channel: Option<usize>, block: &Block, wave: &mut Wave, canvas: &mut Canvas) {
        let mut pen = Pen::new(chip.kernel, canvas, wave, block.frames);
        if let Some(channel) = channel {
            let converter = Converter::new(chip.model, chip.hearing, &chip.generators, channel);
            let mut changes = chip.generators.changes(channel, converter.follows_tone);
            let level = converter.level(changes.output());
            if level != pen.level() {
                pen.step(0, 0.0, level);
            }
            while let Some(time) = changes.next_before(block.time) {
                let level = converter.level(changes.output());
                if level != pen.level() {
                    let (frame, fraction) = block.grid.place(time);
                    pen.step(frame, fraction, level);
                }
            }
        } else if pen.level() != 0.0 {
            pen.step(0, 0.0, 0.0);
        }
        pen.finish(wave);
    }
}

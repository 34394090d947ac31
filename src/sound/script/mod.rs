//! Timed register writes, for testing and timing a chip apart from any driver.
//!
//! ```text
//! # samples 1000          the length; other lines that start with # are comments
//! 0 a4=22 a0=69 28=f0     the sample before which the writes take effect, then register=value in hexadecimal
//! ```

#[cfg(test)]
mod tests;

use super::fm::{Opl2, Opm, Sides, Workspace};
use super::simd::vectorised;
use super::ym2608::{Memory, Ym2608};

/// Over two hours of any of the chips.
const MAX_SAMPLES: usize = 500_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Write { register: u16, value: u8 },
    Run { frames: usize },
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    steps: Vec<Step>,
    samples: usize,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ScriptError {
    #[error("line {line}: expected {expected}, but found `{found:.40}`")]
    Unexpected { line: usize, expected: &'static str, found: String },
    #[error("the length is missing: put a line `# samples N` before the first write")]
    NoLength,
}

impl Script {
    pub fn parse(text: &str) -> Result<Self, ScriptError> {
        let (mut script, mut length) = (Self::default(), None);
        for (text, line) in text.lines().zip(1..) {
            let unexpected = |expected, found: &str| ScriptError::Unexpected { line, expected, found: found.into() };
            let mut words = text.split_whitespace();
            match words.next() {
                Some("#") if length.is_none() && words.next() == Some("samples") => {
                    let word = words.next().unwrap_or_default();
                    let samples = word.parse().ok().filter(|&samples| samples <= MAX_SAMPLES);
                    length = Some(samples.ok_or_else(|| unexpected("a length of at most 500,000,000 samples", word))?);
                }
                Some(word) if !word.starts_with('#') => {
                    let allowed = script.samples..=length.ok_or(ScriptError::NoLength)?;
                    let sample = word.parse().ok().filter(|sample| allowed.contains(sample));
                    script.run_until(
                        sample.ok_or_else(|| unexpected("a sample number, in order and within the length", word))?,
                    );
                    for word in words {
                        let (register, value) =
                            parse_write(word).ok_or_else(|| unexpected("a write from 0=00 to 1ff=ff", word))?;
                        script.write(register, value);
                    }
                }
                _ => {}
            }
        }
        script.run_until(length.ok_or(ScriptError::NoLength)?);
        Ok(script)
    }

    pub fn write(&mut self, register: u16, value: u8) {
        self.steps.push(Step::Write { register, value });
    }

    /// Does nothing if the script is already that long.
    pub fn run_until(&mut self, sample: usize) {
        if sample > self.samples {
            self.steps.push(Step::Run { frames: sample - std::mem::replace(&mut self.samples, sample) });
        }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// The steps, with no run longer than `block`.
    pub fn steps(&self, block: usize) -> impl Iterator<Item = Step> {
        self.steps.iter().flat_map(move |&step| {
            let length = if let Step::Run { frames } = step { frames } else { 1 };
            (0..length).step_by(block).map(move |start| match step {
                Step::Run { frames } => Step::Run { frames: (frames - start).min(block) },
                write => write,
            })
        })
    }

    /// Gives `output` the left and right side, unclipped, in blocks of at most `block` frames. Stops at its first error.
    pub fn play<E>(
        &self,
        chip: &mut impl Scripted,
        block: usize,
        mut output: impl FnMut([&[f32]; 2]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut workspace, mut mix) = (Workspace::new(), [vec![0.0; block], vec![0.0; block]]);
        for step in self.steps(block) {
            match step {
                Step::Write { register, value } => chip.write(register, value),
                Step::Run { frames } => {
                    mix.iter_mut().for_each(|side| side[..frames].fill(0.0));
                    chip.render(frames, &mut workspace, &mut |samples, sides| add(&mut mix, samples, sides));
                    output(mix.each_ref().map(|side| &side[..frames]))?;
                }
            }
        }
        Ok(())
    }
}

fn parse_write(word: &str) -> Option<(u16, u8)> {
    let (register, value) = word.split_once('=')?;
    let register = u16::from_str_radix(register, 16).ok().filter(|&register| register < 0x200)?;
    Some((register, u8::from_str_radix(value, 16).ok()?))
}

vectorised! {
    fn add(mix: &mut [Vec<f32>; 2], samples: &[f32], sides: Sides) {
        for (side, _) in mix.iter_mut().zip(sides).filter(|&(_, is_on)| is_on) {
            side.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
    }
}

/// A chip as a script sees it.
pub trait Scripted {
    fn write(&mut self, register: u16, value: u8);

    fn render(&mut self, frames: usize, workspace: &mut Workspace, sink: &mut impl FnMut(&[f32], Sides));
}

impl Scripted for (Ym2608, Memory<'_>) {
    fn write(&mut self, register: u16, value: u8) {
        self.0.write(register, value);
    }

    fn render(&mut self, frames: usize, workspace: &mut Workspace, sink: &mut impl FnMut(&[f32], Sides)) {
        self.0.render(frames, self.1, workspace, |_, samples, sides| sink(samples, sides));
    }
}

impl Scripted for Opm {
    fn write(&mut self, register: u16, value: u8) {
        Opm::write(self, register as u8, value);
    }

    fn render(&mut self, frames: usize, workspace: &mut Workspace, sink: &mut impl FnMut(&[f32], Sides)) {
        Opm::render(self, frames, workspace, |_, samples, sides| sink(samples, sides));
    }
}

/// Its one output is the left side.
impl Scripted for Opl2 {
    fn write(&mut self, register: u16, value: u8) {
        Opl2::write(self, register as u8, value);
    }

    fn render(&mut self, frames: usize, workspace: &mut Workspace, sink: &mut impl FnMut(&[f32], Sides)) {
        Opl2::render(self, frames, workspace, |_, samples| sink(samples, [true, false]));
    }
}

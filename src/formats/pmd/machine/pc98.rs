//! The PC-98's sound: the YM2608, and the software mixers beside it.

use std::ops::Range;

use super::samples::SampleVoices;
use super::{Hardware, Mode, Transposed, gains};
use crate::formats::pmd::Loaded;
use crate::formats::pmd::channels::{self, EXTRA_FM3, FM3};
use crate::formats::pmd::driver::Performance;
use crate::formats::pmd::recordings::Recording;
use crate::formats::pmd::score::SSG_TICK_RATE;
use crate::formats::pmd::sequencer::{ADPCM_DELTA, Registers, SPECIAL_PITCH, Sequencer, channel_register};
use crate::playback::{Source, Transpose};
use crate::sound::fm::{Timing, Workspace};
use crate::sound::psg::{self, Model, Psg};
use crate::sound::ym2608::{Memory, Part, Ym2608};

const SSG_REGISTERS: u16 = 0x10;
const PCM: usize = channels::PCM as usize;

#[derive(Clone)]
pub struct Pc98 {
    chip: Ym2608,
    ssg: Psg<Source>,
    samples: SampleVoices,
    /// By channel, up to ADPCM's.
    sources: [Source; PCM + 1],
    transposed: Transposed,
}

/// Rounds a register's value, halving it until it fits.
fn folded(value: f64, max: u16) -> u16 {
    let octaves = (value / f64::from(max)).log2().ceil().max(0.0);
    (value / octaves.exp2()).round() as u16
}

/// `pitch` has the block in bits 13-11 and the F-number below.
fn shifted_fm_pitch(pitch: u16, ratio: f64) -> u16 {
    if ratio == 1.0 {
        return pitch;
    }
    let frequency = f64::from(u32::from(pitch & 0x7ff) << (pitch >> 11 & 7)) * ratio;
    // Like the driver, keep the F-number in the octave from 618 up.
    let block = ((frequency / 618.0) as u32).max(1).ilog2().min(7);
    (block as u16) << 11 | folded(frequency / f64::from(1 << block), 0x7ff)
}

impl Pc98 {
    fn retune_fm(&mut self, channel: u8, registers: &Registers, ratio: f64) {
        let own = [channel_register(0xa0, channel)];
        for &register in if channel == FM3 { &SPECIAL_PITCH[..] } else { &own } {
            let [low, high] = shifted_fm_pitch(registers.pair(register, register + 4), ratio).to_le_bytes();
            self.chip.write(register + 4, high);
            self.chip.write(register, low);
        }
    }
}

impl Hardware for Pc98 {
    type Sequence = Sequencer;

    /// The loudest known game songs pass the chip's own 16 bits by 2 dB.
    const GAIN: f32 = 1.0 / 42_500.0;
    const LATENCY: usize = psg::LATENCY;
    const WARM_UP: usize = psg::WARM_UP;

    fn new() -> Self {
        Self {
            chip: Ym2608::new(Timing::HARDWARE),
            ssg: Psg::new(Model::Ssg, SSG_TICK_RATE, Ym2608::RATE),
            samples: SampleVoices::default(),
            sources: Default::default(),
            transposed: Transposed::default(),
        }
    }

    fn lags(register: u16) -> bool {
        register < SSG_REGISTERS
    }

    fn write(&mut self, register: u16, value: u8) {
        if register < SSG_REGISTERS { self.ssg.write(register as u8, value) } else { self.chip.write(register, value) }
    }

    fn lead(&mut self, performance: &Performance<Sequencer>, transpose: &Transpose) {
        let registers = &performance.sequence.registers;
        // A repeating envelope is a tone of its own, so it moves with a channel that listens to it.
        let envelope_repeats = registers.get(psg::ENVELOPE_SHAPE.into()) & 0b1001 == 0b1000;
        self.ssg.tune_envelope(1.0);
        for channel in 0..3 {
            let has_drums = channel == 2 && performance.sequence.drums_have_ssg();
            let source = performance.source(if has_drums { channels::SSG_DRUMS } else { channels::SSG + channel });
            let ratio = if has_drums { 1.0 } else { transpose.ratio(source) };
            self.ssg.set_owner(channel.into(), source);
            self.ssg.tune_tone(channel.into(), ratio);
            if envelope_repeats && registers.get((psg::VOLUME_A + channel).into()) & psg::FOLLOW_ENVELOPE != 0 {
                self.ssg.tune_envelope(ratio);
            }
        }
    }

    fn follow(&mut self, performance: &Performance<Sequencer>, transpose: &Transpose, song: &Loaded) {
        self.sources = std::array::from_fn(|channel| performance.source(channel as u8));
        // FM3's parts cannot be heard apart, so the first of them that has played stands for all.
        let first_of_fm3 =
            [FM3, EXTRA_FM3, EXTRA_FM3 + 1, EXTRA_FM3 + 2].into_iter().find_map(|part| performance.instrument(part));
        self.sources[usize::from(FM3)].instrument = first_of_fm3.unwrap_or(0);

        let registers = &performance.sequence.registers;
        for channel in 0..channels::SSG {
            if let Some(ratio) = self.transposed.ratio(self.sources[usize::from(channel)], transpose, false) {
                self.retune_fm(channel, registers, ratio);
            }
        }
        let speed = song.instruments.recording(self.sources[PCM].instrument).map_or(1.0, Recording::speed);
        let ratio = self.transposed.ratio(self.sources[PCM], transpose, false);
        if let Some(ratio) = if speed == 1.0 { ratio } else { Some(ratio.unwrap_or(1.0) * speed) } {
            let delta = f64::from(registers.pair(ADPCM_DELTA, ADPCM_DELTA + 1)) * ratio;
            (ADPCM_DELTA..).zip(folded(delta, u16::MAX).to_le_bytes()).for_each(|(at, value)| self.write(at, value));
        }
        self.samples.follow(&performance.sequence.slots, transpose, song);
    }

    fn run_lagging(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded) {
        let Mode::Render(stems) = mode else { return self.ssg.advance(frames.len()) };
        let gain = Self::GAIN * song.ssg_swing;
        self.ssg.render(frames.len(), |source, samples| stems.add(source, frames.start, samples, [gain; 2]));
    }

    fn run(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded, workspace: &mut Workspace) {
        let memory = Memory { kit: &song.kit, adpcm: song.score.banks.adpcm().map_or(&[], |bank| &bank.memory) };
        let adpcm_gain = song.instruments.recording(self.sources[PCM].instrument).and_then(Recording::gain_on_chip);
        match mode {
            Mode::Advance => self.chip.advance(frames.len(), memory, workspace),
            Mode::Skim => self.chip.skim(frames.len(), memory),
            Mode::Render(stems) => self.chip.render(frames.len(), memory, workspace, |part, samples, sides| {
                let (channel, gain) = match (part, adpcm_gain) {
                    (Part::Fm(channel), _) => (channel, 1.0),
                    (Part::Rhythm(drum), _) => (usize::from(channels::RHYTHM) + drum, 1.0),
                    (Part::Adpcm, Some(gain)) => (PCM, gain),
                    // Without its sample the chip decodes empty memory, which is not silence.
                    (Part::Adpcm, None) => return,
                };
                stems.add(self.sources[channel], frames.start, samples, gains(sides, gain * Self::GAIN));
            }),
        }
        self.samples.run(frames, mode, song, workspace);
    }
}

//! Epic MegaGames' PSM: the chunked format of the MASI sound system, its Sinaria variant and the older PSM16.

mod analysis;
mod load;
mod play;
mod probe;
mod score;
mod sounds;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

pub use probe::probe;

use super::common::{choose_interpolation, choose_surround};
use crate::input::{Fault, Input};
use crate::playback::timbre::Timbre;
use crate::playback::{Channel, Clocking, Driver, Format, InstrumentId, Machine, Metadata, PanLaw, SampleData, Voice};
use crate::sound::Rate;
use crate::sound::sampler::Interpolation;
use analysis::Analysis;
use play::{PsmDriver, PsmMachine, PsmVoice};
use score::{Score, Variant};
use sounds::Sounds;

/// The level of one channel at full volume.
const CHANNEL_GAIN: f32 = 0.15;

struct Psm {
    metadata: Metadata,
    module: Arc<Module>,
}

/// What all the players of a song share.
#[derive(Clone)]
struct Module {
    score: Arc<Score>,
    sounds: Sounds,
    interpolation: Interpolation,
    centres_surround: bool,
}

impl Module {
    fn gain(&self) -> f32 {
        CHANNEL_GAIN * self.score.gain
    }
}

pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    let Some(score) = load::read(&input.song.bytes)? else { return Ok(None) };
    let interpolation = choose_interpolation(&mut input.settings)?;
    let centres_surround = choose_surround(&mut input.settings)?;
    let Analysis { subsongs, instruments, sounds } = analysis::analyse(&score, input.settings.guesses.rules)?;
    let metadata = Metadata { subsongs, instruments, settings: input.settings.declared(), ..describe(&score) };
    let module = Arc::new(Module { score: Arc::new(score), sounds, interpolation, centres_surround });
    Ok(Some(Box::new(Psm { metadata, module })))
}

/// What the file itself says.
fn describe(score: &Score) -> Metadata {
    let variant = match score.variant {
        Variant::Masi => "Epic MASI PSM",
        Variant::Sinaria => "Epic MASI PSM (Sinaria)",
        Variant::Psm16 => "Epic MASI PSM16",
    };
    let channel = |stem: u8| Channel { name: format!("Ch{}", stem + 1), stem, is_drums: false };
    Metadata {
        format: "psm",
        variant: variant.into(),
        chip: "Sampler".into(),
        pan_law: PanLaw::Balance,
        title: score.title.clone(),
        channels: (0..score.channels as u8).map(channel).collect(),
        sections: score.patterns.iter().map(|pattern| format!("Pattern {}", pattern.number)).collect(),
        ..Metadata::default()
    }
}

impl Format for Psm {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn driver(&self, subsong: usize) -> Box<dyn Driver> {
        Box::new(PsmDriver::new(self.module.clone(), subsong))
    }

    fn clocking(&self, output_rate: u32) -> Clocking {
        Clocking { rate: Rate::whole(output_rate), latency: 0, warm_up: 0, dc_window: None }
    }

    fn machine(&self, subsong: usize, output_rate: u32) -> Box<dyn Machine> {
        Box::new(PsmMachine::new(self.module.clone(), subsong, output_rate))
    }

    fn voice(&self, output_rate: u32) -> Box<dyn Voice> {
        Box::new(PsmVoice::new(self.module.clone(), output_rate))
    }

    fn timbre(&self, instrument: InstrumentId) -> Timbre {
        let sound = &self.module.sounds[instrument];
        let sample = &self.module.score.samples[usize::from(sound.number)];
        let data = SampleData {
            frames: sample.frames.clone(),
            rate: sample.rate,
            root_pitch: sound.root_pitch,
            looped: sample.looped.as_ref().map(|looped| looped.frames.clone()),
            ping_pong: sample.looped.as_ref().is_some_and(|looped| looped.ping_pong),
        };
        Timbre::Sample(data.into())
    }

    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format> {
        let mut module = Module::clone(&self.module);
        if let Timbre::Sample(sampled) = timbre {
            module.sounds.replace(instrument, sampled);
        }
        Box::new(Self { metadata: self.metadata.clone(), module: Arc::new(module) })
    }

    fn trace(&self, subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
        play::write_trace(&self.module.score, subsong, last_tick, out)
    }
}

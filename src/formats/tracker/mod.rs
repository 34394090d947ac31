//! MOD, S3M, XM and IT, with MultiTracker's MTM and Unreal's UMX.
//!
//! The four trackers contradict each other, so each has its own loader and sequencer: [`protracker`], [`scream`],
//! [`fast`] and [`impulse`]. They read a common [`Score`] and write a common [`Output`](output::Output) for each voice,
//! which [`play`] turns into events, sound or a trace.

mod amiga_flow;
mod clock;
mod envelope;
mod fast;
mod impulse;
mod kind;
mod lanes;
mod loading;
mod output;
mod periods;
mod play;
mod protracker;
mod score;
mod scream;
mod sequencer;
mod sounds;
mod survey;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

use crate::input::{Fault, Input};
use crate::playback::timbre::Timbre;
use crate::playback::{BeatSource, Clocking, Driver, Format, InstrumentId, Machine, Metadata, Subsong, Voice};
use kind::Kind;
use loading::Loading;
use play::{Mixing, TrackerDriver, TrackerMachine, TrackerVoice};
use score::Score;
use sequencer::Tracker;
use sounds::Sounds;
use survey::{Survey, Tune};

struct Loaded<T> {
    metadata: Metadata,
    tracker: Arc<T>,
    /// As the file has it. The module's has the lengths and loops of the sounds that the user has swapped in.
    written: Arc<Score>,
    module: Arc<Module>,
}

/// What all the players of a song share.
#[derive(Clone)]
struct Module {
    score: Arc<Score>,
    tunes: Vec<Tune>,
    /// How many a sequencer is given.
    voices: usize,
    /// Each channel's place in [`Metadata::channels`].
    lanes: Vec<u8>,
    sounds: Sounds,
    mixing: Mixing,
}

pub fn probe(start: &[u8]) -> bool {
    kind::find(start).is_some()
}

pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    let file = input.song.bytes.clone();
    let Some((kind, offset)) = kind::find(&file) else { return Ok(None) };
    let (bytes, loading) = (&file[offset..], &mut Loading::default());
    let format = match kind {
        Kind::Mod => prepare(protracker::read(bytes, loading)?, input),
        Kind::Soundtracker => prepare(protracker::read_soundtracker(bytes, loading)?, input),
        Kind::Mtm => prepare(protracker::read_multitracker(bytes, loading)?, input),
        Kind::S3m => match scream::read(bytes, loading)? {
            (scream::Loaded::Scream(tracker), score) => prepare((tracker, score), input),
            (scream::Loaded::Impulse(tracker), score) => prepare((tracker, score), input),
        },
        Kind::Xm => prepare(fast::read(bytes, loading)?, input),
        Kind::It => prepare(impulse::read(bytes, loading)?, input),
    };
    input.warnings.extend(loading.warning());
    format.map(Some)
}

fn prepare<T: Tracker>((tracker, score): (T, Score), input: &mut Input) -> Result<Box<dyn Format>, Fault> {
    let survey = Survey::of(&tracker, &score)?;
    let mixing = Mixing::choose(&score, &survey, &mut input.settings)?;
    let (sounds, instruments) = Sounds::new(&score, &survey.uses)?;
    let (channels, lanes) = lanes::list_channels(&survey.notes);
    let metadata = Metadata {
        format: score.format,
        variant: score.variant.clone(),
        chip: if mixing.has_fm { "Sampler and YM3812" } else { "Sampler" }.into(),
        pan_law: score.pan_law,
        title: score.title.clone(),
        memo: score.message.clone(),
        subsongs: survey.tunes.iter().map(|tune| subsong(&score, tune)).collect(),
        channels,
        instruments,
        sections: score.patterns.iter().map(|pattern| format!("Pattern {}", pattern.number)).collect(),
        settings: input.settings.declared(),
        ..Metadata::default()
    };
    let written = Arc::new(score);
    let module = Module { score: written.clone(), tunes: survey.tunes, voices: survey.voices, lanes, sounds, mixing };
    Ok(Box::new(Loaded { metadata, tracker: Arc::new(tracker), written, module: Arc::new(module) }))
}

fn subsong(score: &Score, tune: &Tune) -> Subsong {
    let Some((rows, beats)) = score.beat else { return Subsong::default() };
    let ticks_per_beat = u32::from(rows) * u32::from(tune.usual_speed);
    Subsong { ticks_per_beat, beat_source: BeatSource::Notation, metre: (beats, 4), ..Subsong::default() }
}

impl<T: Tracker> Loaded<T> {
    fn own_driver(&self, subsong: usize) -> TrackerDriver<T> {
        TrackerDriver::new(self.tracker.clone(), self.module.clone(), subsong)
    }
}

impl<T: Tracker> Format for Loaded<T> {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn driver(&self, subsong: usize) -> Box<dyn Driver> {
        Box::new(self.own_driver(subsong))
    }

    fn clocking(&self, output_rate: u32) -> Clocking {
        self.module.mixing.clocking(output_rate)
    }

    fn machine(&self, subsong: usize, output_rate: u32) -> Box<dyn Machine> {
        Box::new(TrackerMachine::new(self.own_driver(subsong), output_rate))
    }

    fn voice(&self, output_rate: u32) -> Box<dyn Voice> {
        Box::new(TrackerVoice::new(self.module.clone(), output_rate))
    }

    fn timbre(&self, instrument: InstrumentId) -> Timbre {
        self.module.sounds[instrument].timbre(&self.written)
    }

    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format> {
        let (mut module, written) = (Module::clone(&self.module), self.written.clone());
        module.sounds.replace(instrument, timbre, &written, Arc::make_mut(&mut module.score));
        Box::new(Self {
            metadata: self.metadata.clone(),
            tracker: self.tracker.clone(),
            written,
            module: Arc::new(module),
        })
    }

    fn trace(&self, subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
        play::write_trace(self.own_driver(subsong), last_tick, out)
    }
}

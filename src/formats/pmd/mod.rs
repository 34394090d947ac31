//! PMD, KAJA's Professional Music Driver, for the PC-98, the IBM PC, the X68000 and the FM Towns.
//!
//! A [`Sequence`] reads the [`Score`] and writes chip registers, just as the original driver does. Events are read
//! back from what it wrote, and a machine puts the emulated chips on its bus.

mod arithmetic;
mod banks;
mod channels;
mod command;
mod driver;
mod envelope;
mod ibm;
mod instruments;
mod lfo;
mod live;
mod loader;
mod machine;
mod module;
mod probe;
mod recordings;
mod score;
mod sequence;
mod sequencer;
mod sound;
mod stream;
mod survey;
mod tags;
#[cfg(test)]
mod tests;
mod text;
mod timbres;
mod trace;
mod voices;

use std::collections::BTreeMap;
use std::io;
use std::marker::PhantomData;
use std::sync::Arc;

pub use loader::load;
pub use probe::probe;

use self::driver::SilentDriver;
use self::instruments::Instruments;
use self::live::LiveVoice;
use self::machine::{Computer, Hardware};
use self::score::Score;
use self::sound::Sound;
use crate::playback::timbre::Timbre;
use crate::playback::{Clocking, Driver, Format, InstrumentId, Machine, Metadata, Voice};
use crate::sound::dc_blocker;
use crate::sound::rhythm::Kit;

/// What a song's drivers, machines and voices share.
#[derive(Clone)]
pub struct Loaded {
    score: Score,
    metadata: Metadata,
    instruments: Instruments,
    kit: Kit,
    /// An SSG channel at full volume, from trough to crest, in the FM chip's units.
    ssg_swing: f32,
    /// The tick length that prevails, at which live notes step their envelopes.
    tick_seconds: f64,
    /// Of each FM voice that the user has changed, the level of its loudest carrier before and after. Events leave the
    /// change out, as they do a sample's, so that MIDI from before it and from after it play alike.
    voice_levels: BTreeMap<Sound, [f32; 2]>,
}

/// A song on one kind of hardware.
struct Pmd<H>(Arc<Loaded>, PhantomData<H>);

impl<H: Hardware> Format for Pmd<H> {
    fn metadata(&self) -> &Metadata {
        &self.0.metadata
    }

    fn driver(&self, _subsong: usize) -> Box<dyn Driver> {
        Box::new(SilentDriver::<H::Sequence>::new(self.0.clone()))
    }

    fn clocking(&self, _output_rate: u32) -> Clocking {
        Clocking {
            rate: self.0.score.board.rate(),
            latency: H::LATENCY,
            warm_up: H::WARM_UP,
            dc_window: Some(dc_blocker::FULL_WINDOW),
        }
    }

    fn machine(&self, _subsong: usize, _output_rate: u32) -> Box<dyn Machine> {
        Box::new(Computer::<H>::new(self.0.clone()))
    }

    fn voice(&self, _output_rate: u32) -> Box<dyn Voice> {
        Box::new(LiveVoice::new(self.0.clone(), H::LATENCY, H::GAIN))
    }

    fn timbre(&self, instrument: InstrumentId) -> Timbre {
        self.0.timbre(instrument)
    }

    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format> {
        Box::new(Self(self.0.with_timbre(instrument, timbre), PhantomData))
    }

    fn trace(&self, _subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
        trace::write::<H::Sequence>(&self.0.score, last_tick, out)
    }
}

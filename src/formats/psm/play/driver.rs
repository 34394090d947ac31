//! Reports the sequencer's output as events.

use std::sync::Arc;

use super::super::Module;
use super::super::score::{MAX_VOLUME, Pan};
use super::{Output, Sequencer};
use crate::playback::{Driver, Event, Events, Flow, Note, Reporter, Tick};

#[derive(Clone)]
pub struct PsmDriver {
    pub(super) module: Arc<Module>,
    pub(super) state: DriverState,
}

#[derive(Clone)]
pub struct DriverState {
    pub sequencer: Sequencer,
    lines: Vec<Line>,
}

impl DriverState {
    pub fn copy_from(&mut self, other: &Self) {
        self.sequencer.copy_from(&other.sequencer);
        self.lines.clone_from(&other.lines);
    }

    pub fn heap_bytes(&self) -> usize {
        self.sequencer.heap_bytes() + size_of_val(&self.lines[..])
    }
}

impl PsmDriver {
    pub fn new(module: Arc<Module>, subsong: usize) -> Self {
        let sequencer = Sequencer::new(&module.score, subsong);
        let lines = vec![Line::default(); module.score.channels];
        Self { module, state: DriverState { sequencer, lines } }
    }
}

impl Driver for PsmDriver {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let DriverState { sequencer, lines } = &mut self.state;
        let tick = sequencer.tick(&self.module.score);
        if let Some(pattern) = sequencer.began_pattern() {
            events.push(Event::Section(pattern));
        }
        for ((line, output), channel) in lines.iter_mut().zip(sequencer.outputs()).zip(0..) {
            if tick.flow == Flow::Ended {
                line.reporter.stop(channel, events);
            } else {
                line.report(channel, output, &self.module, events);
                line.frames_left -= f64::from(output.hz) * tick.seconds;
            }
        }
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.state.lines.iter().zip(0..).for_each(|(line, channel)| line.reporter.chase(channel, events));
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    reporter: Reporter,
    /// The rate behind the reported pitch, which saves a logarithm on most ticks.
    hz: u32,
    /// Until the sample runs out at the song's own tempo, so that events do not depend on the host's.
    frames_left: f64,
}

impl Line {
    fn report(&mut self, channel: u8, output: &Output, module: &Module, events: &mut dyn Events) {
        let Some((instrument, sound)) = output.sample.and_then(|number| module.sounds.by_number(number)) else {
            return self.reporter.stop(channel, events);
        };
        let level = f32::from(output.volume) / f32::from(MAX_VOLUME);
        if let Some(offset) = output.started_at {
            self.frames_left = sound.frames_from(offset);
            self.reporter.set_pan(channel, position(output.pan), events);
            self.reporter.start(channel, Note { pitch: sound.pitch_at(output.hz), level, instrument }, events);
        } else if self.frames_left <= 0.0 {
            self.reporter.stop(channel, events);
        } else if let Some(note) = self.reporter.note() {
            let pitch = if output.hz == self.hz { note.pitch } else { sound.pitch_at(output.hz) };
            self.reporter.update(channel, pitch, level, events);
        }
        self.hz = output.hz;
    }
}

fn position(pan: Pan) -> f32 {
    match pan {
        Pan::At(position) => (f32::from(position) / 127.0).max(-1.0),
        Pan::Surround => 0.0,
    }
}

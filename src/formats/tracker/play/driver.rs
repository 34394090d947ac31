//! Reports the voice in the foreground of each channel as events.

use std::sync::Arc;

use super::super::Module;
use super::super::clock::Arrival;
use super::super::output::Output;
use super::super::score::Pan;
use super::super::sequencer::{State, Tracker};
use crate::playback::{Driver, Event, Events, Flow, Note, Reporter, Tick};

pub struct TrackerDriver<T: Tracker> {
    tracker: Arc<T>,
    pub(super) module: Arc<Module>,
    pub(super) state: DriverState<T>,
}

pub struct DriverState<T: Tracker> {
    pub sequencer: State<T>,
    /// Until the song loops, and from then until it does so again.
    rows_left: u32,
    loop_rows: u32,
    lines: Vec<Line>,
}

impl<T: Tracker> DriverState<T> {
    pub fn copy_from(&mut self, other: &Self) {
        self.sequencer.copy_from(&other.sequencer);
        (self.rows_left, self.loop_rows) = (other.rows_left, other.loop_rows);
        self.lines.clone_from(&other.lines);
    }

    pub fn heap_bytes(&self) -> usize {
        self.sequencer.heap_bytes() + size_of_val(&self.lines[..])
    }

    /// Counts the row that the last tick may have begun.
    fn flow(&mut self) -> Flow {
        let clock = &self.sequencer.clock;
        if clock.has_ended {
            return Flow::Ended;
        }
        let rows_left = self.rows_left.checked_sub(clock.arrival.is_some().into());
        self.rows_left = rows_left.unwrap_or(self.loop_rows - 1);
        if rows_left.is_some() { Flow::Playing } else { Flow::Looped }
    }
}

impl<T: Tracker> Clone for DriverState<T> {
    fn clone(&self) -> Self {
        Self { sequencer: self.sequencer.clone(), lines: self.lines.clone(), ..*self }
    }
}

impl<T: Tracker> TrackerDriver<T> {
    pub(in super::super) fn new(tracker: Arc<T>, module: Arc<Module>, subsong: usize) -> Self {
        let tune = module.tunes[subsong.min(module.tunes.len() - 1)];
        let state = DriverState {
            sequencer: State::new(&*tracker, &module.score, tune.first_order, module.voices),
            rows_left: tune.first_pass_rows,
            loop_rows: tune.loop_rows,
            lines: vec![Line::default(); module.lanes.len()],
        };
        Self { tracker, module, state }
    }
}

impl<T: Tracker> Driver for TrackerDriver<T> {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        self.state.sequencer.tick(&self.tracker, &self.module.score);
        let flow = self.state.flow();
        let DriverState { sequencer: State { clock, outputs, .. }, lines, .. } = &mut self.state;
        if clock.arrival == Some(Arrival::Pattern) && flow != Flow::Ended {
            events.push(Event::Section(clock.pattern.into()));
        }
        let mut sounding = 0u64;
        for output in outputs.iter().filter(|it| it.is_sounding() && !it.is_background && flow != Flow::Ended) {
            sounding |=
                u64::from(lines[usize::from(output.channel)].report(output, &self.module, events)) << output.channel;
        }
        for (channel, (line, &lane)) in lines.iter_mut().zip(&self.module.lanes).enumerate() {
            if sounding >> channel & 1 == 0 {
                line.reporter.stop(lane, events);
            }
        }
        Tick { seconds: clock.tick_seconds(), flow }
    }

    fn chase(&self, events: &mut dyn Events) {
        self.state.lines.iter().zip(&self.module.lanes).for_each(|(line, &lane)| line.reporter.chase(lane, events));
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    reporter: Reporter,
    /// The rate behind the reported pitch, which saves a logarithm on most ticks.
    hz: f32,
}

impl Line {
    /// False if the voice, though it runs, is no note: it is empty, stands still, or has been released and died away.
    fn report(&mut self, output: &Output, module: &Module, events: &mut dyn Events) -> bool {
        let Some(sound) = output.sample.and_then(|sample| module.sounds.of_sample(sample)) else { return false };
        let (lane, level, instrument) = (module.lanes[usize::from(output.channel)], output.level, sound.instrument);
        let is_fm = || module.score.sample(sound.sample).fm.is_some();
        if output.hz == 0.0 || output.is_released && (level == 0.0 || is_fm()) {
            return false;
        }
        self.reporter.set_pan(lane, position(output.pan), events);
        match self.reporter.note().filter(|note| note.instrument == instrument && output.started_at.is_none()) {
            Some(note) => {
                let pitch = if output.hz == self.hz { note.pitch } else { sound.pitch_at(output.hz) };
                self.reporter.update(lane, pitch, level, events);
            }
            None => self.reporter.start(lane, Note { pitch: sound.pitch_at(output.hz), level, instrument }, events),
        }
        self.hz = output.hz;
        true
    }
}

fn position(pan: Pan) -> f32 {
    match pan {
        Pan::At(position) => f32::from(position) / 128.0 - 1.0,
        Pan::Surround => 0.0,
    }
}

//! The sequencer with a General MIDI module at the end of its cable.

use std::sync::Arc;

use super::driver::{Position, Sequencer};
use crate::playback::{
    ChannelEvent, Control, Driver, Event, Events, Flow, Machine, Snapshot, Source, Stems, Tick, Transpose,
};
use crate::sound::general_midi::{Fidelity, Generator, Origin, Sound, State, Synth};

pub struct Studio<G: Generator> {
    sequencer: Sequencer,
    synth: Synth<G>,
    sounds: Arc<[Sound]>,
    transpose: Transpose,
    has_ended: bool,
}

struct Saved<Tone> {
    position: Position,
    synth: State<Tone>,
    has_ended: bool,
}

impl<G: Generator> Studio<G> {
    pub fn new(sequencer: Sequencer, sounds: Arc<[Sound]>, generator: G) -> Self {
        Self { sequencer, synth: Synth::new(generator), sounds, transpose: Transpose::default(), has_ended: false }
    }
}

impl<G: Generator> Driver for Studio<G> {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let tick = self.sequencer.tick(&mut |event| {
            if let Event::Channel(channel, event) = event {
                send(&mut self.synth, channel, event, &self.sounds, &self.transpose);
            }
            events.push(event);
        });
        // A song may stop with a pedal down.
        if tick.flow == Flow::Ended && !std::mem::replace(&mut self.has_ended, true) {
            self.synth.lift_pedals();
        }
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.sequencer.chase(events);
    }
}

/// Program changes are not passed on: each note names its instrument, which allows for the user's settings.
fn send<G: Generator>(synth: &mut Synth<G>, channel: u8, event: ChannelEvent, sounds: &[Sound], transpose: &Transpose) {
    match event {
        ChannelEvent::KeyOn { key, velocity, instrument } => {
            let origin = Origin { channel, instrument };
            synth.key_on(origin, sounds[usize::from(instrument)], key, velocity, semitones(transpose, origin));
        }
        ChannelEvent::KeyOff { key, .. } => synth.key_off(channel, key),
        ChannelEvent::Control(Control::Controller { number, value }) => synth.controller(channel, number, value),
        ChannelEvent::Control(Control::Bend(bend)) => synth.bend(channel, bend),
        _ => {}
    }
}

fn source(Origin { channel, instrument }: Origin) -> Source {
    Source { channel, instrument }
}

fn semitones(transpose: &Transpose, origin: Origin) -> f32 {
    transpose.semitones(source(origin)) as f32
}

impl<G: Generator> Machine for Studio<G> {
    fn render(&mut self, frames: usize, stems: &mut Stems) {
        self.synth.render(frames, |origin, at, samples, gains| stems.add(source(origin), at, samples, gains));
    }

    fn advance(&mut self, frames: usize) {
        self.synth.pass(frames, Fidelity::Exact);
    }

    fn skim(&mut self, frames: usize) {
        self.synth.pass(frames, Fidelity::Rough);
    }

    fn is_next_tick_idle(&self) -> bool {
        self.sequencer.is_next_tick_idle()
    }

    fn set_transpose(&mut self, transpose: &Transpose) {
        self.transpose = *transpose;
        self.synth.transpose(|origin| semitones(transpose, origin));
    }

    fn save(&self) -> Snapshot {
        let position = self.sequencer.position.clone();
        Snapshot::new(Saved { position, synth: *self.synth.state(), has_ended: self.has_ended }, 0)
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        if let Some(saved) = snapshot.downcast_ref::<Saved<G::Tone>>() {
            self.sequencer.position.clone_from(&saved.position);
            self.synth.restore(&saved.synth);
            self.has_ended = saved.has_ended;
        }
    }
}

//! FastTracker 2.09.

mod channel;
mod effects;
mod instrument;
mod load;
mod tuning;

pub use load::{has_signature, read};

use super::amiga_flow::AmigaFlow;
use super::clock::Clock;
use super::loading::MIN_TEMPO;
use super::score::{MAX_VOLUME, Score};
use super::sequencer::{State, Tracker, nibbles, remember};
use channel::{Channel, Turn};
use instrument::{Instrument, SampleSetup};
use tuning::Tuning;

pub struct FastTracker {
    tuning: Tuning,
    instruments: Vec<Instrument>,
    /// One for each of the score's samples.
    samples: Vec<SampleSetup>,
}

#[derive(Clone, Copy)]
pub struct Globals {
    flow: AmigaFlow,
    volume: u8,
}

impl Tracker for FastTracker {
    type Globals = Globals;
    type Channel = Channel;
    type Voice = ();

    fn globals(&self, first_order: u16) -> Globals {
        Globals { flow: AmigaFlow::new(first_order, true), volume: MAX_VOLUME }
    }

    fn channel(&self, _score: &Score, _index: usize) -> Channel {
        Channel::new()
    }

    fn tick(&self, score: &Score, State { clock, globals, channels, outputs, .. }: &mut State<Self>) {
        let is_new_row = clock.step() && !globals.flow.repeats();
        let mut cells = if is_new_row { clock.enter(score, globals.flow.next) } else { &[] }.iter().peekable();
        if is_new_row {
            globals.flow.arrive(clock);
        }
        for (channel, output) in channels.iter_mut().zip(outputs.iter_mut()) {
            let cell = cells.next_if(|cell| cell.channel == output.channel).copied().unwrap_or_default();
            let turn = &mut Turn { tracker: self, score, output, tick: clock.tick, speed: clock.speed };
            if is_new_row {
                channel.begin_row(cell, turn);
                globals.steer(channel, clock);
            } else {
                channel.later_tick(turn);
                globals.slide_volume(channel);
            }
            channel.finish_tick(globals.volume, turn);
        }
        if channels.iter().any(|channel| channel.cell.effect == if is_new_row { b'G' } else { b'H' }) {
            channels.iter().zip(outputs).for_each(|(channel, output)| output.level = channel.level);
        }
        if clock.tick == 0 {
            globals.flow.settle(score, clock);
        }
    }

    fn loop_counts(state: &State<Self>) -> impl Iterator<Item = u8> {
        state.channels.iter().map(|channel| channel.pattern_loop.count)
    }
}

impl FastTracker {
    /// Numbered from 1. One that the file does not have is empty.
    fn instrument(&self, number: u8) -> &Instrument {
        static MISSING: Instrument = Instrument::EMPTY;
        self.instruments.get(usize::from(number).wrapping_sub(1)).unwrap_or(&MISSING)
    }
}

impl Globals {
    /// The effects of a new row that act on the whole song.
    fn steer(&mut self, channel: &mut Channel, clock: &mut Clock) {
        let parameter = channel.cell.parameter;
        match (channel.cell.effect, nibbles(parameter)) {
            (b'B', _) => self.flow.jump(parameter),
            (b'D', _) => self.flow.break_to(parameter),
            (b'E', (6, times)) => self.flow.pattern_loop(&mut channel.pattern_loop, times),
            (b'E', (0xE, repeats)) => self.flow.delay(repeats),
            (b'F', (0, 0)) => clock.has_ended = true,
            (b'F', _) if parameter < MIN_TEMPO => clock.speed = parameter,
            (b'F', _) => clock.tempo = parameter,
            (b'G', _) => self.volume = parameter.min(MAX_VOLUME),
            _ => {}
        }
    }

    fn slide_volume(&mut self, channel: &mut Channel) {
        if channel.cell.effect == b'H' {
            let parameter = remember(&mut channel.memory.global_volume_slide, channel.cell.parameter);
            self.volume = effects::slid(self.volume, parameter).min(MAX_VOLUME);
        }
    }
}

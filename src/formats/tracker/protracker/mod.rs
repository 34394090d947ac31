//! ProTracker 2.3, and the formats that took its effects without its accidents: other MODs, and MultiTracker's.

mod channel;
mod load;
mod multitracker;
mod soundtracker;
mod tuning;

pub use load::{has_tag, read};
pub use multitracker::{SIGNATURE as MULTITRACKER_SIGNATURE, read as read_multitracker};
pub use soundtracker::{is_plausible as is_soundtracker, read as read_soundtracker};

use super::amiga_flow::AmigaFlow;
use super::loading::{DEFAULT_TEMPO, MIN_TEMPO};
use super::output::Tone;
use super::score::{Cell, Score};
use super::sequencer::{State, Tracker, nibbles};
use channel::{Channel, Turn};

const DEFAULT_SPEED: u8 = 6;

pub struct ProTracker {
    dialect: Dialect,
    timing: Timing,
    /// A period counts cycles of this clock.
    clock_hz: f32,
    /// Each sample's row of the table of periods.
    finetunes: Vec<u8>,
    pans: PanCommands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dialect {
    /// On an Amiga, with its limits and all that follows from how its sound chip is fed.
    Original,
    Generic,
}

/// What Fxx sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Timing {
    SpeedOrTempo,
    /// The player ran once per video frame.
    AlwaysSpeed,
    /// MultiTracker puts the other of the two back to its default.
    Exclusive,
}

/// How 8xx and E8x are read. Amiga songs often use them as cues for a demo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PanCommands {
    Ignored,
    SevenBits,
    EightBits,
}

#[derive(Clone, Copy)]
pub struct Globals {
    flow: AmigaFlow,
    /// The Amiga's timer takes a new tempo only when it next runs out.
    next_tempo: Option<u8>,
    tone: Tone,
}

impl Tracker for ProTracker {
    type Globals = Globals;
    type Channel = Channel;
    type Voice = ();

    fn globals(&self, first_order: u16) -> Globals {
        Globals { flow: AmigaFlow::new(first_order, false), next_tempo: None, tone: Tone::Plain }
    }

    fn channel(&self, score: &Score, index: usize) -> Channel {
        Channel::new(score.channels[index].pan)
    }

    fn tick(&self, score: &Score, state: &mut State<Self>) {
        let State { clock, globals, channels, outputs, .. } = state;
        clock.tempo = globals.next_tempo.take().unwrap_or(clock.tempo);
        let is_new_row = clock.step() && !globals.flow.repeats();
        let mut cells = if is_new_row { clock.enter(score, globals.flow.next) } else { &[] }.iter().peekable();
        for (channel, output) in channels.iter_mut().zip(outputs.iter_mut()) {
            let cell = cells.next_if(|cell| cell.channel == output.channel).copied().unwrap_or_default();
            let turn = &mut Turn { tracker: self, score, output, tick: clock.tick };
            if is_new_row {
                channel.begin_row(cell, turn);
            } else {
                channel.later_tick(turn);
            }
            channel.finish_tick(turn);
        }
        if is_new_row {
            globals.flow.arrive(clock);
        }
        if clock.tick == 0 {
            (0..channels.len()).for_each(|index| self.steer(state, index, is_new_row));
            state.globals.flow.settle(score, &state.clock);
            state.outputs.iter_mut().for_each(|output| output.tone = state.globals.tone);
        }
    }

    fn loop_counts(state: &State<Self>) -> impl Iterator<Item = u8> {
        state.channels.iter().map(|channel| channel.pattern_loop.count)
    }
}

impl ProTracker {
    fn is_original(&self) -> bool {
        self.dialect == Dialect::Original
    }

    /// The effects that act on the whole song. Those of the E family act again on each repeat of a row.
    fn steer(&self, state: &mut State<Self>, channel: usize, is_new_row: bool) {
        let (channel, Globals { flow, tone, .. }) = (&mut state.channels[channel], &mut state.globals);
        let Cell { effect, parameter, .. } = channel.cell;
        match (effect, nibbles(parameter)) {
            (b'B', _) if is_new_row => flow.jump(parameter),
            (b'D', _) if is_new_row => flow.break_to(parameter),
            (b'F', _) if is_new_row => self.set_pace(state, parameter),
            (b'E', (0, off)) => *tone = if off & 1 == 0 { Tone::Muffled } else { Tone::Plain },
            (b'E', (6, times)) if is_new_row || self.is_original() => {
                flow.pattern_loop(&mut channel.pattern_loop, times);
            }
            (b'E', (0xE, repeats)) => flow.delay(repeats),
            _ => {}
        }
    }

    fn set_pace(&self, State { clock, globals, .. }: &mut State<Self>, value: u8) {
        match (value, self.timing) {
            (0, _) => clock.has_ended |= self.is_original(),
            (..MIN_TEMPO, Timing::Exclusive) => (clock.speed, clock.tempo) = (value, DEFAULT_TEMPO),
            (_, Timing::Exclusive) => (clock.speed, clock.tempo) = (DEFAULT_SPEED, value),
            (..MIN_TEMPO, _) | (_, Timing::AlwaysSpeed) => clock.speed = value,
            _ if self.is_original() => globals.next_tempo = Some(value),
            _ => clock.tempo = value,
        }
    }
}

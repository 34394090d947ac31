//! Scream Tracker 3.21.

mod channel;
mod load;
mod tuning;

pub use load::{Loaded, has_signature, read};

use super::clock::{Clock, Destination};
use super::score::{MAX_VOLUME, Score};
use super::sequencer::{State, Tracker, decimal, nibbles};
use channel::{Channel, Turn};

/// Slower tempos are ignored.
const MIN_TEMPO: u8 = 33;

pub struct ScreamTracker {
    card: Card,
    /// The channels in the order in which they run: left, right, AdLib. Muted ones are left out.
    running_order: Vec<usize>,
    global_volume: u8,
    has_amiga_limits: bool,
    /// Volume slides act on tick 0 too, as in version 3.00.
    has_fast_slides: bool,
    /// Vibrato is twice as deep, as in Scream Tracker 2.
    has_old_vibrato: bool,
    /// S6x lengthens a row. Only OpenMPT's files mean that by it.
    has_tick_delay: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Card {
    SoundBlaster,
    Ultrasound,
}

#[derive(Clone, Copy)]
pub struct Globals {
    volume: u8,
    /// Where the song begins, until it has.
    first_order: Option<u16>,
    repeats_left: u8,
    jump_to_order: Option<u8>,
    break_to_row: Option<u8>,
    /// There is one pattern loop for all channels.
    loop_row: u16,
    loop_count: u8,
    loops_back: bool,
}

impl Tracker for ScreamTracker {
    type Globals = Globals;
    type Channel = Channel;
    type Voice = ();

    fn globals(&self, first_order: u16) -> Globals {
        Globals {
            volume: self.global_volume,
            first_order: Some(first_order),
            repeats_left: 0,
            jump_to_order: None,
            break_to_row: None,
            loop_row: 0,
            loop_count: 0,
            loops_back: false,
        }
    }

    fn channel(&self, score: &Score, index: usize) -> Channel {
        Channel::new(score.channels[index].pan)
    }

    fn tick(&self, score: &Score, State { clock, globals, channels, outputs, .. }: &mut State<Self>) {
        let is_new_row = clock.step() && globals.repeats_left == 0;
        if is_new_row {
            let destination = globals.next_row(score, clock);
            channels.iter_mut().for_each(|channel| channel.cell = Default::default());
            clock.enter(score, destination).iter().for_each(|cell| channels[usize::from(cell.channel)].cell = *cell);
        }
        for &index in &self.running_order {
            let (channel, output) = (&mut channels[index], &mut outputs[index]);
            let turn = &mut Turn { tracker: self, score, output, tick: clock.tick, global_volume: globals.volume };
            if is_new_row {
                channel.begin_row(turn);
            }
            let parameter = channel.run_effect(turn);
            match (channel.cell.effect, clock.tick) {
                (b'V', 1..) if parameter <= MAX_VOLUME => globals.volume = parameter,
                (effect, 0) => self.steer(globals, clock, effect, parameter, is_new_row),
                _ => {}
            }
        }
        if clock.tick == 0 && !is_new_row {
            globals.repeats_left -= 1;
        }
    }

    fn loop_counts(state: &State<Self>) -> impl Iterator<Item = u8> {
        std::iter::once(state.globals.loop_count)
    }
}

impl ScreamTracker {
    /// The effects of tick 0 that act on the whole song.
    fn steer(&self, globals: &mut Globals, clock: &mut Clock, effect: u8, parameter: u8, is_new_row: bool) {
        match (effect, nibbles(parameter)) {
            (b'A', _) if parameter > 0 => clock.speed = parameter,
            (b'T', _) if parameter >= MIN_TEMPO => clock.tempo = parameter,
            (b'B', _) => globals.jump_to_order = Some(parameter),
            (b'C', (..=9, ..=9)) => globals.break_to_row = Some(decimal(parameter)),
            (b'S', (6, ticks)) if self.has_tick_delay => clock.extra_ticks += u16::from(ticks),
            (b'S', (0xB, 0)) => globals.loop_row = clock.place.row,
            (b'S', (0xB, times)) => {
                globals.loop_count = globals.loop_count.checked_sub(1).unwrap_or(times);
                globals.loops_back |= globals.loop_count > 0;
                if !globals.loops_back {
                    globals.loop_row = clock.place.row + 1;
                }
            }
            (b'S', (0xE, repeats)) if is_new_row && globals.repeats_left == 0 => globals.repeats_left = repeats,
            _ => {}
        }
    }
}

impl Globals {
    fn next_row(&mut self, score: &Score, clock: &Clock) -> Destination {
        if let Some(order) = self.first_order.take() {
            return Destination::pattern(order, 0);
        }
        let row = if std::mem::take(&mut self.loops_back) { self.loop_row } else { clock.place.row + 1 };
        let onwards = clock.on_to_row(score, row);
        let leaves = self.loop_count == 0 && (self.jump_to_order.is_some() || self.break_to_row.is_some());
        if !leaves && onwards.place.order == clock.place.order {
            return onwards;
        }
        self.loop_row = 0;
        let order = self.jump_to_order.take().map_or(clock.place.order + 1, u16::from);
        clock.on_to_order(score, order, self.break_to_row.take().unwrap_or(0).into())
    }
}

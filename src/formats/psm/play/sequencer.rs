//! MASI's sequencer: counts ticks and rows, and hands each row's entries to the channels.

use super::super::score::{Effect, Pan, Score, Step};
use super::channel::{Channel, Output};
use super::cursor::{Arrival, Cursor};
use crate::playback::{Flow, Tick};

const DEFAULT_SPEED: u8 = 6;
const DEFAULT_TEMPO: u8 = 125;
const MIN_TEMPO: u8 = 32;

/// A tick lasts this long divided by the tempo, which makes the tempo a BPM at 24 ticks a beat.
const TEMPO_SECONDS: f64 = 2.5;

#[derive(Clone, Debug)]
pub struct Sequencer {
    clock: Clock,
    channels: Vec<Channel>,
}

#[derive(Clone, Copy, Debug)]
struct Clock {
    subsong: usize,
    cursor: Cursor,
    /// Ticks in a row.
    speed: u8,
    tempo: u8,
    /// The next tick's number within the row, and how many the row has.
    tick: u32,
    row_ticks: u32,
    /// Set on a row's first tick.
    arrival: Option<Arrival>,
    has_ended: bool,
}

impl Clock {
    fn set_speed(&mut self, speed: u8) {
        if speed != 0 {
            self.speed = speed;
        }
    }

    fn set_tempo(&mut self, tempo: u8) {
        if tempo >= MIN_TEMPO {
            self.tempo = tempo;
        }
    }
}

impl Sequencer {
    pub fn new(score: &Score, subsong: usize) -> Self {
        let subsong = subsong.min(score.subsongs.len() - 1);
        let playlist = &score.subsongs[subsong];
        let mut clock = Clock {
            subsong,
            cursor: Cursor::default(),
            speed: DEFAULT_SPEED,
            tempo: DEFAULT_TEMPO,
            tick: 0,
            row_ticks: 0,
            arrival: None,
            has_ended: false,
        };
        clock.set_speed(playlist.speed);
        clock.set_tempo(playlist.tempo);
        let channel = |n| Channel::new(playlist.pans.get(n).copied().unwrap_or(Pan::CENTRE));
        Self { clock, channels: (0..score.channels).map(channel).collect() }
    }

    /// Takes on the state of another sequencer of the same score, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.clock = other.clock;
        self.channels.clone_from(&other.channels);
    }

    pub fn tick(&mut self, score: &Score) -> Tick {
        self.channels.iter_mut().for_each(|channel| channel.output.started_at = None);
        self.clock.arrival = None;
        let flow = if self.clock.has_ended {
            Flow::Ended
        } else if self.clock.tick < self.clock.row_ticks {
            self.channels.iter_mut().for_each(|channel| channel.later_tick(self.clock.tick, score));
            self.clock.tick += 1;
            Flow::Playing
        } else {
            self.next_row(score)
        };
        Tick { seconds: TEMPO_SECONDS / f64::from(self.clock.tempo), flow }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.channels[..])
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Output> {
        self.channels.iter().map(|channel| &channel.output)
    }

    pub fn tempo(&self) -> u8 {
        self.clock.tempo
    }

    pub fn began_row(&self) -> bool {
        self.clock.arrival.is_some()
    }

    /// The index of the pattern that the last tick began, if it began one.
    pub fn began_pattern(&self) -> Option<u16> {
        self.clock.arrival.filter(|arrival| arrival.begins_pattern).map(|_| self.clock.cursor.pattern)
    }

    fn next_row(&mut self, score: &Score) -> Flow {
        let mut cursor = self.clock.cursor;
        let arrival = cursor.next_row(&score.subsongs[self.clock.subsong], score.variant, |step| self.set_up(step));
        self.clock.cursor = cursor;
        if arrival.flow == Flow::Ended {
            self.clock.has_ended = true;
        } else {
            self.clock.arrival = Some(arrival);
            self.play_row(score);
        }
        arrival.flow
    }

    fn set_up(&mut self, step: &Step) {
        let mut change = |channel: u8, change: &dyn Fn(&mut Channel)| {
            self.channels.get_mut(usize::from(channel)).into_iter().for_each(change);
        };
        match *step {
            Step::Speed(speed) => self.clock.set_speed(speed),
            Step::Tempo(tempo) => self.clock.set_tempo(tempo),
            Step::Pan { channel, pan } => change(channel, &|channel| channel.pan = pan),
            Step::ChannelVolume { channel, volume } => change(channel, &|channel| channel.fader = volume),
            Step::FreezeVolume { channel, frozen } => change(channel, &|channel| channel.volume_is_frozen = frozen),
            Step::Play { .. } | Step::Restart { .. } | Step::Nothing => {}
        }
    }

    fn play_row(&mut self, score: &Score) {
        let clock = &mut self.clock;
        let channels = &mut self.channels[..score.subsongs[clock.subsong].channels];
        channels.iter_mut().for_each(Channel::begin_row);
        let mut stretch = 1;
        for entry in score.patterns[usize::from(clock.cursor.pattern)].row(clock.cursor.row) {
            let Some(channel) = channels.get_mut(usize::from(entry.channel)) else { continue };
            channel.enter(entry, score);
            match entry.effect {
                Some(Effect::Speed(speed)) => clock.set_speed(speed),
                Some(Effect::Tempo(tempo)) => clock.set_tempo(tempo),
                Some(Effect::Stretch { rows }) => stretch = rows,
                Some(effect) => clock.cursor.steer(effect),
                None => {}
            }
        }
        (clock.tick, clock.row_ticks) = (1, u32::from(clock.speed) * u32::from(stretch));
    }
}

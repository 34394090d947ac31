//! The performance as one list of cues, in the order in which they are sent.

use super::band::Band;
use super::chase::Lanes;
use super::file::SongFile;
use super::performance::{Change, Note, Performance};
use crate::input::Fault;
use crate::playback::{ChannelEvent, Control, Event};

/// The most events on one tick, and the most keys down at once. It bounds the work of a tick.
const MAX_AT_ONCE: usize = 4096;

#[derive(Clone, Copy)]
pub enum Cue {
    Tempo { bpm: u8 },
    Event(Event),
}

pub struct Score {
    pub cues: Vec<(u64, Cue)>,
    /// For each cue, the index of its track among those of the performance.
    pub tracks: Vec<u16>,
    pub lanes: Lanes,
    pub ticks: u64,
    pub ticks_per_quarter: u32,
    pub bpm: f64,
}

/// The order within a tick: a repeated key is released before it is struck, and a note finds its program set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Release,
    Change,
    Strike,
    ReleaseOfInstantNote,
}

impl Score {
    pub fn new(song: &SongFile, performance: &Performance, band: &mut Band) -> Result<Self, Fault> {
        let Performance { notes, changes, ticks, .. } = performance;
        let mut turns: Vec<_> = (0..).zip(changes).map(|(index, &(tick, _))| (tick, Turn::Change, index)).collect();
        for (index, note) in notes.iter().enumerate() {
            let release = if note.length == 0 { Turn::ReleaseOfInstantNote } else { Turn::Release };
            turns.extend([(note.tick, Turn::Strike, index), (note.tick + note.length, release, index)]);
        }
        turns.sort_unstable();
        check_density(&turns)?;

        let played = performance.tracks();
        let track = |&(_, turn, index): &(u64, Turn, usize)| {
            let track = if turn == Turn::Change {
                changes[index].1.track()
            } else {
                Some((notes[index].pattern, notes[index].track))
            };
            track.and_then(|track| played.binary_search(&track).ok()).unwrap_or(0) as u16
        };
        let tracks = turns.iter().map(track).collect();
        let mut cue = |turn, index: usize| match turn {
            Turn::Change => change_cue(changes[index].1, song, band),
            Turn::Strike => {
                let Note { channel, key, velocity, .. } = notes[index];
                let instrument = band.instrument(channel, key);
                Cue::Event(Event::Channel(channel, ChannelEvent::KeyOn { key, velocity, instrument }))
            }
            Turn::Release | Turn::ReleaseOfInstantNote => {
                let Note { channel, key, release_velocity: velocity, .. } = notes[index];
                Cue::Event(Event::Channel(channel, ChannelEvent::KeyOff { key, velocity }))
            }
        };
        let cues: Vec<_> = turns.into_iter().map(|(tick, turn, index)| (tick, cue(turn, index))).collect();
        let lanes = Lanes::new(&cues, band.channels.len());
        Ok(Self { cues, tracks, lanes, ticks: *ticks, ticks_per_quarter: song.ticks_per_quarter, bpm: song.bpm })
    }
}

fn check_density(turns: &[(u64, Turn, usize)]) -> Result<(), Fault> {
    let mut keys_down = 0;
    for of_tick in turns.chunk_by(|a, b| a.0 == b.0) {
        let count = |wanted: Turn| of_tick.iter().filter(|&&(_, turn, _)| turn == wanted).count();
        keys_down = keys_down + count(Turn::Strike) - count(Turn::Release);
        if of_tick.len().max(keys_down) > MAX_AT_ONCE {
            let tick = of_tick[0].0;
            return Err(Fault::OverLimit(format!("tick {tick} has more than {MAX_AT_ONCE} events or held notes")));
        }
        keys_down -= count(Turn::ReleaseOfInstantNote);
    }
    Ok(())
}

fn change_cue(change: Change, song: &SongFile, band: &mut Band) -> Cue {
    match change {
        Change::Tempo { bpm } => Cue::Tempo { bpm },
        Change::Section(index) => Cue::Event(Event::Section(index)),
        Change::Metre { numerator } => Cue::Event(Event::Metre { numerator, denominator: song.metre.1 }),
        Change::Control { channel, control, .. } => {
            if let Control::Program(program) = control {
                band.change_program(channel, program);
            }
            Cue::Event(Event::Channel(channel, ChannelEvent::Control(control)))
        }
    }
}

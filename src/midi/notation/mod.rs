//! Rewrites what the lines play as a musician would write it down, for MIDI that can be edited.
//!
//! Each note lies on a key and has one level. Detune and vibrato go, arpeggios and stepped slides become notes, real
//! slides stay as bends of at most two semitones, and a drum that two channels strike together is struck once.

mod contour;
mod strokes;
#[cfg(test)]
mod tests;

use super::Timed;
use crate::playback::{ChannelEvent, Event, InstrumentId, MAX_CHANNELS, Metadata};
use strokes::Stroke;

/// One key-on of a line, as the driver played it.
struct Played {
    channel: u8,
    instrument: InstrumentId,
    start: u64,
    /// One for each tick on which either changes: the tick, the pitch and the level.
    moves: Vec<(u64, f32, f32)>,
}

/// `events` are in order, and every note among them ends. `tuning` is the song's, in semitones.
pub fn notate(events: Vec<Timed>, metadata: &Metadata, tuning: f32) -> Vec<Timed> {
    let mut writer = Writer { metadata, tuning, written: Vec::new(), hits: (0, Vec::new()) };
    let mut lines: [Option<Played>; MAX_CHANNELS] = [const { None }; _];
    for timed @ Timed { tick, event, .. } in events {
        let Event::Channel(channel, event) = event else { continue };
        let line = &mut lines[usize::from(channel) % MAX_CHANNELS];
        match (event, &mut *line) {
            (ChannelEvent::NoteOn { pitch, level, instrument }, _) => {
                writer.write(line.take(), tick);
                if !writer.is_doubling(tick, channel, instrument, level) {
                    *line = Some(Played { channel, instrument, start: tick, moves: vec![(tick, pitch, level)] });
                }
            }
            (ChannelEvent::NoteOff, _) => writer.write(line.take(), tick),
            (ChannelEvent::Pitch(pitch), Some(played)) => played.at(tick).1 = pitch,
            (ChannelEvent::Level(level), Some(played)) => played.at(tick).2 = level,
            (ChannelEvent::Pitch(_) | ChannelEvent::Level(_), None) => {}
            _ => writer.written.push(timed),
        }
    }
    // Stable, so that on each channel a note still ends before the next begins.
    writer.written.sort_by_key(|timed| timed.tick);
    writer.written
}

impl Played {
    fn at(&mut self, tick: u64) -> &mut (u64, f32, f32) {
        let (last, pitch, level) = self.moves[self.moves.len() - 1];
        if last != tick {
            self.moves.push((tick, pitch, level));
        }
        let latest = self.moves.len() - 1;
        &mut self.moves[latest]
    }
}

struct Writer<'a> {
    metadata: &'a Metadata,
    tuning: f32,
    written: Vec<Timed>,
    /// A tick, and the channels and keys of the drums that have been struck on it.
    hits: (u64, Vec<(u8, u8)>),
}

impl Writer<'_> {
    /// Takes note of a drum hit, and says whether another channel has just made it.
    fn is_doubling(&mut self, tick: u64, channel: u8, instrument: InstrumentId, level: f32) -> bool {
        let key = self.metadata.instruments.get(usize::from(instrument)).and_then(|instrument| instrument.drum_key);
        let Some(key) = key.filter(|_| level > 0.0) else { return false };
        if std::mem::replace(&mut self.hits.0, tick) != tick {
            self.hits.1.clear();
        }
        let is_doubling = self.hits.1.iter().any(|&(other, struck)| other != channel && is_same_drum(struck, key));
        self.hits.1.push((channel, key));
        is_doubling
    }

    fn write(&mut self, played: Option<Played>, end: u64) {
        let Some(Played { channel, instrument, start, mut moves }) = played else { return };
        // The translator adds the offset again.
        let offset = self.metadata.pitch_offset(instrument);
        let is_drum = self.metadata.instruments.get(usize::from(instrument)).is_some_and(|it| it.is_drum);
        let struck_at = moves[0].1;
        for (_, pitch, _) in &mut moves {
            let heard = if is_drum { struck_at } else { *pitch + offset - self.tuning };
            *pitch = heard.clamp(0.0, 127.0);
        }
        let mut push =
            |tick: u64, event| self.written.push(Timed { tick, track: 0, event: Event::Channel(channel, event) });
        // A drum sounds however short its note.
        for Stroke { ticks, key, level, bends } in strokes::of(&moves, if is_drum { end.max(start + 1) } else { end }) {
            push(ticks.start, ChannelEvent::NoteOn { pitch: key - offset, level: on_a_velocity(level), instrument });
            bends.into_iter().for_each(|(tick, pitch)| push(tick, ChannelEvent::Pitch(pitch - offset)));
            push(ticks.end.min(end), ChannelEvent::NoteOff);
        }
    }
}

/// A kit of six sounds, such as the YM2608's, has one snare, one tom and one cymbal to double all kinds with.
fn is_same_drum(a: u8, b: u8) -> bool {
    let stand_in = |key: u8| match key {
        40 => 38,
        41 | 43 | 47 | 48 | 50 => 45,
        46 | 49 => 51,
        _ => key,
    };
    a == b || stand_in(a) == b || a == stand_in(b)
}

/// A level that a velocity gives exactly, so that nothing is left over for expression.
fn on_a_velocity(level: f32) -> f32 {
    ((127.0 * level.sqrt()).round().clamp(1.0, 127.0) / 127.0).powi(2)
}

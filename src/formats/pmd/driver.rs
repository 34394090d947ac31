//! A sequencer with its event stream.

use std::sync::Arc;

use super::Loaded;
use super::channels::MAX_CHANNELS;
use super::sequence::{Bus, Onset, Reading, Sequence, Unplugged, key_of};
use super::survey::metre;
use crate::playback::{Driver, Event, Events, InstrumentId, Note, Reporter, Source, Tick};

/// Drums have no key-off, so their notes are given this length.
const DRUM_TICKS: u8 = 3;

#[derive(Clone, Copy, Default)]
struct Line {
    reporter: Reporter,
    /// Saves a logarithm while the pitch stands still.
    hz: f32,
    /// That of the latest note, which its release still belongs to. `None` before the first.
    instrument: Option<InstrumentId>,
    /// Ticks until the note ends, unless it is read again.
    lease: u8,
}

#[derive(Clone)]
pub struct Performance<S> {
    pub sequence: S,
    lines: [Line; MAX_CHANNELS],
    bar_ticks: u8,
}

impl<S: Sequence> Performance<S> {
    pub fn start(song: &Loaded, bus: &mut dyn Bus) -> Self {
        let sequence = S::start(&song.score, bus);
        Self { bar_ticks: sequence.progress().bar_ticks, sequence, lines: [Line::default(); MAX_CHANNELS] }
    }

    pub fn tick(&mut self, song: &Loaded, bus: &mut dyn Bus, events: &mut dyn Events) -> Tick {
        let tick = self.sequence.tick(&song.score, bus);
        self.report_metre(song, events);
        self.sequence.read(&song.score, &mut |reading| {
            if reading.sound.is_played() {
                self.lines[usize::from(reading.channel)].report(reading, song, events);
            }
        });
        for (line, channel) in self.lines.iter_mut().zip(0..) {
            match line.lease.checked_sub(1) {
                Some(lease) => line.lease = lease,
                None => line.reporter.stop(channel, events),
            }
        }
        tick
    }

    fn report_metre(&mut self, song: &Loaded, events: &mut dyn Events) {
        let bar_ticks = self.sequence.progress().bar_ticks;
        if std::mem::replace(&mut self.bar_ticks, bar_ticks) != bar_ticks
            && let Some((numerator, denominator)) = metre(bar_ticks, song.metadata.subsongs[0].ticks_per_beat)
        {
            events.push(Event::Metre { numerator, denominator });
        }
    }

    pub fn chase(&self, song: &Loaded, events: &mut dyn Events) {
        let lines = self.lines.iter().take(song.metadata.channels.len());
        lines.zip(0..).for_each(|(line, channel)| line.reporter.chase(channel, events));
    }

    /// The instrument that a channel last played.
    pub fn instrument(&self, channel: u8) -> Option<InstrumentId> {
        self.lines[usize::from(channel)].instrument
    }

    pub fn source(&self, channel: u8) -> Source {
        Source { channel, instrument: self.instrument(channel).unwrap_or(0) }
    }
}

impl Line {
    fn report(&mut self, reading: Reading, song: &Loaded, events: &mut dyn Events) {
        let Reading { channel, sound, onset, hz, level, pan } = reading;
        let pitch = self.reporter.note().filter(|_| hz == self.hz).map_or_else(|| key_of(hz), |note| note.pitch);
        let level = song.voice_levels.get(&sound).map_or(level, |[own, edited]| (level * own / edited).min(1.0));
        (self.hz, self.lease) = (hz, if onset == Onset::Hit { DRUM_TICKS } else { 1 });
        self.reporter.set_pan(channel, pan, events);
        if onset == Onset::Held {
            return self.reporter.update(channel, pitch, level, events);
        }
        // A sound that first turns up after the passes that were surveyed counts as the one before it.
        self.instrument = song.instruments.id(sound).or(self.instrument);
        if let Some(instrument) = self.instrument {
            self.reporter.start(channel, Note { pitch, level, instrument }, events);
        }
    }
}

/// Plays at the song's own tempo, with no hardware.
pub struct SilentDriver<S> {
    song: Arc<Loaded>,
    performance: Performance<S>,
}

impl<S: Sequence> SilentDriver<S> {
    pub fn new(song: Arc<Loaded>) -> Self {
        Self { performance: Performance::start(&song, &mut Unplugged), song }
    }
}

impl<S: Sequence> Driver for SilentDriver<S> {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let tick = self.performance.tick(&self.song, &mut Unplugged, events);
        self.performance.sequence.wait(&self.song.score, &mut Unplugged);
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.performance.chase(&self.song, events);
    }
}

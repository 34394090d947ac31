//! Unrolls the arrange list into what it plays.
//!
//! A track's delay can be negative and a note can be cut by the entry after it, so this is done once, at load.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

use super::arrange::{Entry, STOP};
use super::file::{Pattern, SongFile, TRACKS};
use super::text;
use super::track::{DEFAULT_RELEASE_VELOCITY, Message, Track, TrackEvent};
use crate::input::{Fault, Warning};
use crate::playback::Control;
use crate::sound::general_midi::CHANNELS;

/// The most events and loop passes that unrolling may visit.
const MAX_STEPS: usize = 2_000_000;
const MAX_ENTRIES: usize = 10_000;

/// The fields are in the order of the trace's columns, by which it is sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub tick: u64,
    pub pattern: u8,
    /// From 0, as is the channel.
    pub track: u8,
    pub channel: u8,
    pub key: u8,
    pub velocity: u8,
    pub length: u64,
    pub release_velocity: u8,
}

/// Anything but a note.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    Section(u16),
    Tempo { bpm: u8 },
    Metre { numerator: u8 },
    Control { pattern: u8, track: u8, channel: u8, control: Control },
}

impl Change {
    pub fn track(self) -> Option<(u8, u8)> {
        if let Self::Control { pattern, track, .. } = self { Some((pattern, track)) } else { None }
    }
}

#[derive(Default)]
pub struct Performance {
    pub notes: Vec<Note>,
    pub changes: Vec<(u64, Change)>,
    pub sections: Vec<String>,
    pub ticks: u64,
}

impl Performance {
    pub fn new(song: &SongFile, warnings: &mut Vec<Warning>) -> Result<Self, Fault> {
        let arranged = perform(song, &song.arrangement)?;
        if !arranged.notes.is_empty() {
            return Ok(arranged);
        }
        let in_order = perform(song, &patterns_in_order(song))?;
        warnings.push(Warning::new(if !in_order.notes.is_empty() {
            "the song has no usable arrangement, so its patterns play in order"
        } else if song.tracks().any(|track| track.notes().next().is_some()) {
            "the song holds no notes but on muted tracks"
        } else {
            "the song holds no notes"
        }));
        Ok(in_order)
    }

    /// The pattern and number of each track that sends anything, in order.
    pub fn tracks(&self) -> Vec<(u8, u8)> {
        let of_notes = self.notes.iter().map(|note| (note.pattern, note.track));
        let of_changes = self.changes.iter().filter_map(|(_, change)| change.track());
        BTreeSet::from_iter(of_notes.chain(of_changes)).into_iter().collect()
    }
}

fn patterns_in_order(song: &SongFile) -> Vec<Entry> {
    let mut tick = 0;
    let mut entries = Vec::new();
    for (number, pattern) in (0..).zip(&song.patterns) {
        if audible_tracks(pattern, 0).any(|(_, track)| !track.events.is_empty()) {
            let extent = extent(song, pattern);
            entries.push(Entry { pattern: number, tick, pattern_tick: extent.start, ..Entry::default() });
            tick += extent.end - extent.start;
        }
    }
    entries
}

fn audible_tracks(pattern: &Pattern, mutes: u16) -> impl Iterator<Item = (u8, &Track)> {
    let tracks = (0..).zip(&pattern.tracks).filter_map(|(number, track)| Some((number, track.as_ref()?)));
    tracks.filter(move |(number, track)| !track.muted && mutes >> number & 1 == 0)
}

/// The whole bars that hold a pattern's events, with one pass of each loop.
fn extent(song: &SongFile, pattern: &Pattern) -> Range<i64> {
    let (mut start, mut end) = (0i64, 0i64);
    for (_, track) in audible_tracks(pattern, 0) {
        let (Some(first), Some(last)) = (track.events.first(), track.events.last()) else { continue };
        let needs_its_tick = !matches!(last.message, Message::NoteOff { .. });
        start = start.min(first.tick.into());
        end = end.max(loop_ticks(song, track).unwrap_or(i64::from(last.tick) + i64::from(needs_its_tick)));
    }
    let bar = song.bar_ticks();
    start.div_euclid(bar) * bar..(end + bar - 1) / bar * bar
}

fn loop_ticks(song: &SongFile, track: &Track) -> Option<i64> {
    Some(i64::from(track.loop_quarters) * i64::from(song.ticks_per_quarter)).filter(|&ticks| ticks > 0)
}

fn perform(song: &SongFile, entries: &[Entry]) -> Result<Performance, Fault> {
    if entries.len() > MAX_ENTRIES {
        return Err(Fault::OverLimit(format!("the arrange list has more than {MAX_ENTRIES} entries")));
    }
    let pattern = |entry: &Entry| song.patterns.get(usize::from(entry.pattern));
    let stop = entries.last().filter(|entry| entry.pattern == STOP).map(|entry| entry.tick);
    let played_out = |entry: &Entry| {
        entry.tick + pattern(entry).map_or(0, |pattern| extent(song, pattern).end - entry.pattern_tick).max(0)
    };
    let next_on_chain = |index: usize| entries[index + 1..].iter().find(|next| next.chain == entries[index].chain);
    let last_on_chains = (0..entries.len()).filter(|&index| next_on_chain(index).is_none());
    let end = stop.or_else(|| last_on_chains.map(|index| played_out(&entries[index])).max()).unwrap_or(0);

    // An upbeat to bar 1 moves the whole song by whole bars, since nothing can come before tick 0.
    let first_bar = entries.first().map_or(0, |entry| entry.tick.min(0).div_euclid(song.bar_ticks()));
    let mut performer = Performer { song, origin: first_bar * song.bar_ticks(), steps: 0, out: Performance::default() };
    for (index, entry) in entries.iter().enumerate() {
        performer.out.changes.push((performer.place(entry.tick), Change::Section(index as u16)));
        performer.out.sections.push(section_name(entry, pattern(entry)));
        if let Some(pattern) = pattern(entry) {
            performer.play_entry(entry, pattern, next_on_chain(index).map_or(end, |next| next.tick) - entry.tick)?;
        }
    }
    Ok(performer.finish(stop))
}

fn section_name(entry: &Entry, pattern: Option<&Pattern>) -> String {
    let given = text::if_given(&entry.name).or_else(|| pattern?.given_name());
    given.map_or_else(|| format!("Pattern {}", entry.pattern), String::from)
}

/// One pass through a track: its events, what to add to their ticks for song ticks, and the song tick that ends it.
struct Pass<'a> {
    events: &'a [TrackEvent],
    shift: i64,
    end: i64,
}

/// For each track of a pattern, the song ticks from which pseudo events mute or unmute it.
type Mutes = [BTreeMap<i64, bool>; TRACKS];

struct Performer<'a> {
    song: &'a SongFile,
    /// The song tick that becomes tick 0.
    origin: i64,
    steps: usize,
    out: Performance,
}

impl<'a> Performer<'a> {
    fn place(&self, song_tick: i64) -> u64 {
        (song_tick - self.origin).max(0).cast_unsigned()
    }

    fn play_entry(&mut self, entry: &Entry, pattern: &'a Pattern, duration: i64) -> Result<(), Fault> {
        let mut passes = Vec::new();
        let mut mutes = Mutes::default();
        for (number, track) in audible_tracks(pattern, entry.mutes) {
            for pass in self.passes(entry, track, duration)? {
                for event in pass.events {
                    if let Message::Mute { track: target, muted } = event.message {
                        let tick = i64::from(event.tick) + pass.shift + i64::from(track.delay);
                        mutes[usize::from(target)].insert(tick, muted);
                    }
                }
                passes.push((number, track, pass));
            }
        }
        for (number, track, pass) in passes {
            self.play_pass(entry, (number, track), &pass, &mutes[usize::from(number)]);
        }
        Ok(())
    }

    /// Loops repeat from pattern tick 0, so only the first pass has the upbeat.
    fn passes(&mut self, entry: &Entry, track: &'a Track, duration: i64) -> Result<Vec<Pass<'a>>, Fault> {
        let (mut from, end) = (entry.pattern_tick, entry.pattern_tick + duration);
        let mut passes = Vec::new();
        while from < end {
            let (pass_start, to) = loop_ticks(self.song, track).map_or((0, end), |length| {
                let start = from.max(0) / length * length;
                (start, end.min(start + length))
            });
            let index = |tick| track.events.partition_point(|event| i64::from(event.tick) + pass_start < tick);
            let events = &track.events[index(from)..index(to)];
            self.steps += events.len() + 1;
            if self.steps > MAX_STEPS {
                return Err(Fault::OverLimit("the arrangement plays more than 2 million events".into()));
            }
            let shift = entry.tick - entry.pattern_tick;
            passes.push(Pass { events, shift: shift + pass_start, end: shift + to });
            from = to;
        }
        Ok(passes)
    }

    /// A note-off ends the oldest open note of its key and own channel. The end of the pass cuts the rest.
    fn play_pass(&mut self, entry: &Entry, (number, track): (u8, &Track), pass: &Pass, mutes: &BTreeMap<i64, bool>) {
        let delay = i64::from(track.delay);
        let cut = self.place(pass.end + delay);
        // Each open note's place in the performance; none for one that does not sound.
        let mut open = BTreeMap::<(u8, u8), VecDeque<Option<usize>>>::new();
        for event in pass.events {
            let song_tick = i64::from(event.tick) + pass.shift + delay;
            let (tick, channel) = (self.place(song_tick), track.channel_of(event));
            let change = |control| (tick, Change::Control { pattern: entry.pattern, track: number, channel, control });
            match event.message {
                Message::NoteOn { key, velocity } => {
                    let is_muted = mutes.range(..=song_tick).next_back().is_some_and(|(_, &muted)| muted);
                    let note = self.sounding_key(entry, track, channel, key).filter(|_| !is_muted).map(|key| Note {
                        tick,
                        pattern: entry.pattern,
                        track: number,
                        channel,
                        key,
                        velocity: velocity.saturating_add_signed(track.velocity_offset).clamp(1, 127),
                        length: cut - tick,
                        release_velocity: DEFAULT_RELEASE_VELOCITY,
                    });
                    open.entry((event.own_channel, key)).or_default().push_back(note.map(|_| self.out.notes.len()));
                    self.out.notes.extend(note);
                }
                Message::NoteOff { key, velocity } => {
                    if let Some(Some(index)) = open.get_mut(&(event.own_channel, key)).and_then(VecDeque::pop_front) {
                        let note = &mut self.out.notes[index];
                        (note.length, note.release_velocity) = (tick - note.tick, velocity);
                    }
                }
                Message::Control(Control::KeyPressure { key, pressure }) => {
                    let control =
                        self.sounding_key(entry, track, channel, key).map(|key| Control::KeyPressure { key, pressure });
                    self.out.changes.extend(control.map(change));
                }
                Message::Control(control) => self.out.changes.push(change(control)),
                Message::Tempo { bpm } => self.out.changes.push((tick, Change::Tempo { bpm })),
                Message::Metre { numerator } => self.out.changes.push((tick, Change::Metre { numerator })),
                Message::Mute { .. } => {}
            }
        }
    }

    fn sounding_key(&self, entry: &Entry, track: &Track, channel: u8, stored: u8) -> Option<u8> {
        let exempt = self.song.untransposed_channels.get(usize::from(track.port)).copied().unwrap_or(0);
        let entry_transpose = if exempt >> (usize::from(channel) % CHANNELS) & 1 == 1 { 0 } else { entry.transpose };
        let key = i16::from(stored) + i16::from(track.transpose) + i16::from(entry_transpose);
        ((0..=127).contains(&key) && track.keys.contains(&stored)).then_some(key as u8)
    }

    /// Without a stop entry the song ends with its last note. A delayed note may end after the stop, but not begin.
    fn finish(mut self, stop: Option<i64>) -> Performance {
        let notes = self.out.notes.iter();
        let after_last_start = notes.clone().map(|note| note.tick + 1).max().unwrap_or(0);
        let last_end = notes.map(|note| note.tick + note.length).max().unwrap_or(0);
        let ticks = stop.map_or(last_end, |stop| self.place(stop)).max(after_last_start);
        self.out.notes.sort_unstable();
        self.out.changes.retain(|&(tick, _)| tick <= ticks);
        self.out.changes.sort_by_key(|&(tick, _)| tick);
        Performance { ticks, ..self.out }
    }
}

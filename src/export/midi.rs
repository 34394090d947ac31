//! A Standard MIDI File of type 1: a conductor track, then a track for each stem, instrument or original track that plays.

mod conductor;
mod parts;
mod take;
#[cfg(test)]
mod tests;
mod track;
mod transcript;

use std::time::Duration;

use conductor::Conductor;
use midly::{Header, Smf, Timing};
use parts::TracksBy;
use take::Take;

use super::{Destination, ExportError, Exported};
use crate::engine::{Controls, Route, Shifts};
use crate::midi::{Layout, Translator, notate};
use crate::song::Song;

/// What goes into a MIDI file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MidiOptions {
    /// From 0.
    pub subsong: usize,
    /// How many times a looping song plays its loop.
    pub loops: u32,
    /// Replaces the detected number of the song's ticks in a quarter note.
    pub ticks_per_beat: Option<u32>,
    /// Writes tempo, metre and markers alone, for a DAW's grid to follow.
    pub tempo_only: bool,
    /// Gives a song that is MIDI already the programs that Chipdeck plays it with, and moves its drums to channel 10.
    pub general_midi: bool,
    /// Writes a track for each that the author worked in, where the song has such tracks, instead of one for each stem.
    pub original_tracks: bool,
    /// Writes a track for each instrument instead. It goes before `original_tracks`.
    pub instrument_tracks: bool,
    /// Writes plain notes, to edit: no detune, vibrato or envelopes, arpeggios as notes, and each drum hit once.
    pub notes: bool,
    /// Writes this stem alone, counted from 0 among those of the controls given to [`pitched_like`](Self::pitched_like).
    pub stem: Option<usize>,
    /// Puts that stem on channel 1, drums and all.
    pub one_channel: bool,
    /// The length of a beat, if it replaces the song's own tempo.
    pub(crate) beat: Option<Duration>,
    pub(crate) shifts: Shifts,
}

impl Default for MidiOptions {
    fn default() -> Self {
        Self {
            subsong: 0,
            loops: 1,
            ticks_per_beat: None,
            tempo_only: false,
            general_midi: false,
            original_tracks: false,
            instrument_tracks: false,
            notes: false,
            stem: None,
            one_channel: false,
            beat: None,
            shifts: Shifts::default(),
        }
    }
}

impl MidiOptions {
    /// Moves the notes as these controls move the audio: by `transpose`, `tune` and each stem's `shift`.
    #[must_use]
    pub fn pitched_like(self, controls: &Controls) -> Self {
        Self { shifts: Shifts::of(controls), ..self }
    }

    /// Replaces the song's tempo map with one tempo, from 1 to 9999 quarter notes a minute. `None` keeps it.
    #[must_use]
    pub fn at_bpm(self, bpm: Option<f64>) -> Self {
        let bpm = bpm.filter(|bpm| !bpm.is_nan());
        Self { beat: bpm.map(|bpm| Duration::from_secs_f64(60.0 / bpm.clamp(1.0, 9999.0))), ..self }
    }

    /// Plain notes lie on keys, so they follow the cents only where those take the song's `tuning` to another key.
    fn written_shifts(&self, tuning: i16) -> Shifts {
        let mut shifts = self.shifts;
        if self.notes && shifts.cents != 0 {
            let keys = (f32::from(tuning + i16::from(shifts.cents)) / 100.0).round();
            shifts.cents = 100 * keys.clamp(-1.0, 1.0) as i8;
        }
        shifts
    }
}

/// Writes a song's notes, tempo map, bars and markers as a MIDI file in which a tick is one of the song's own.
pub fn midi(song: &Song, options: &MidiOptions, destination: &Destination) -> Result<Exported, ExportError> {
    destination.check_free()?;
    destination.write(&encode(song, options)?)
}

/// A MIDI file, with what a project needs to know more exactly than the file says.
pub(super) struct Composition {
    pub bytes: Vec<u8>,
    /// For each track after the first, the index of its channel, instrument or original track.
    pub owners: Vec<u16>,
    /// From which of the file's ticks each length of a tick holds at the song's own tempo, in seconds.
    pub tempos: Vec<(u64, f64)>,
}

pub(crate) fn encode(song: &Song, options: &MidiOptions) -> Result<Vec<u8>, ExportError> {
    compose(song, options).map(|composition| composition.bytes)
}

pub(super) fn compose(song: &Song, options: &MidiOptions) -> Result<Composition, ExportError> {
    let missing = || ExportError::Refused(format!("there is no subsong {}", options.subsong.saturating_add(1)));
    let timeline = song.timelines().get(options.subsong).ok_or_else(missing)?;
    let stems = song.stems(options.shifts.stems_by);
    if let Some(stem) = options.stem.filter(|&stem| stem >= stems.names.len()) {
        let (number, count) = (stem.saturating_add(1), stems.names.len());
        return Err(ExportError::Refused(format!("there is no stem {number}; the song has {count}")));
    }
    let ticks_per_beat = options.ticks_per_beat.unwrap_or(timeline.ticks_per_beat).max(1);
    let (subsong, loops) = (options.subsong, Some(options.loops));
    let route =
        Route::new(song, &Controls { subsong, loops, ticks_per_beat: Some(ticks_per_beat), ..Controls::default() });
    let course = route.course_in_ticks(song);
    let end = course.end_tick().unwrap_or(u64::MAX);
    let tick_seconds = options.beat.map(|beat| beat.as_secs_f64() / f64::from(ticks_per_beat));
    let key = timeline.key.map(|key| key.transposed(options.shifts.transpose));
    let conductor = Conductor { song, course, ticks_per_beat, end, tick_seconds, key };
    let take = Take::new(song, subsong, &course, conductor.place_of_end(end), &options.shifts)?;

    let by = match options {
        _ if options.instrument_tracks => TracksBy::Instrument,
        _ if options.original_tracks && !song.metadata().tracks.is_empty() => TracksBy::Original,
        _ => TracksBy::Stem,
    };
    let (names, mut tracks) = (by.names(song), vec![conductor.track(&take)]);
    let mut owners = Vec::new();
    if !options.tempo_only {
        let tuning = f32::from(timeline.tuning_cents) / 100.0;
        let events = if options.notes { notate(take.events, song.metadata(), tuning) } else { take.events };
        let layout = Layout {
            many_ports: true,
            general_midi: options.general_midi,
            names_sounds: true,
            is_plain: options.notes,
        };
        let transpose = options.written_shifts(timeline.tuning_cents.into()).transposition(song);
        let mut translator = Translator::for_file(song, &events, layout, &transpose);
        translator.set_solo(options.stem.map(|stem| (stem, &stems.map)), options.one_channel);
        for (owner, track) in parts::tracks(song, by, &names, &events, translator) {
            owners.push(owner);
            tracks.push(track);
        }
    }

    let timing = Timing::Metrical((conductor.resolution() as u16).into());
    let mut file = Smf::new(Header::new(midly::Format::Parallel, timing));
    file.tracks.extend(tracks.into_iter().map(|track| track.finish(conductor.place_of_end(end))));
    let mut bytes = Vec::new();
    file.write_std(&mut bytes).map_err(|error| ExportError::Refused(error.to_string()))?;
    Ok(Composition { bytes, owners, tempos: take.tempos })
}

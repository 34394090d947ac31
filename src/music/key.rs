//! Estimates a song's key from how long each pitch class sounds.

use std::f64::consts::TAU;
use std::fmt;

use crate::playback::{MAX_STEMS, Metadata};
use crate::song::{NoteSpan, Timeline};

/// The share of its time that music in a major and in a minor key spends on each degree, from the tonic up, as
/// measured by Albrecht and Shanahan (Music Perception 31, 2013).
const MAJOR: [f64; 12] = [0.238, 0.006, 0.111, 0.006, 0.137, 0.094, 0.016, 0.214, 0.009, 0.080, 0.008, 0.081];
const MINOR: [f64; 12] = [0.220, 0.006, 0.104, 0.123, 0.019, 0.103, 0.012, 0.214, 0.062, 0.022, 0.061, 0.052];

/// Chips have no note-off where a sound dies away by itself, so a long note may be mostly silence.
const LONGEST_NOTE_BEATS: u32 = 4;
/// Fewer pitch classes than this fit too many keys.
const FEWEST_PITCH_CLASSES: usize = 4;
/// Below this correlation the music is chromatic, or changes key all the time.
const WEAKEST_FIT: f64 = 0.5;

/// Keys a fifth or a third apart share all their notes but one. Between such near equals, the bass's first note decides.
const OPENING_BONUS: f64 = 0.1;

/// Each tonic is spelt as in the key signature with the fewest accidentals.
const MAJOR_NAMES: [&str; 12] = ["C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const MINOR_NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// Semitones above C.
    pub tonic: u8,
    pub is_minor: bool,
}

impl Key {
    /// The one key that fits a whole pass best, drums aside. None where no key fits.
    pub fn estimate(timeline: &Timeline, metadata: &Metadata) -> Option<Self> {
        let is_drum = |note: &NoteSpan| {
            metadata.channels.get(usize::from(note.channel)).is_some_and(|channel| channel.is_drums)
                || metadata.instruments.get(usize::from(note.instrument)).is_some_and(|instrument| instrument.is_drum)
        };
        let longest = LONGEST_NOTE_BEATS.saturating_mul(timeline.ticks_per_beat);
        let pitched = timeline.notes.iter().filter(|note| note.pitch.is_finite() && !is_drum(note));
        let note = |note: &NoteSpan| {
            let ticks = note.end.saturating_sub(note.start).min(longest);
            Note { pitch: note.pitch.into(), ticks: ticks.into(), channel: usize::from(note.channel) % MAX_STEMS }
        };
        let notes: Vec<Note> = pitched.map(note).collect();
        let tuning = tuning(&notes);
        let pitch_class = |note: &Note| (note.pitch - tuning).round().rem_euclid(12.0) as usize;
        let mut durations = [0.0; 12];
        notes.iter().for_each(|note| durations[pitch_class(note)] += note.ticks);
        Self::best_fit(&durations, pitch_class(first_bass_note(&notes)?))
    }

    fn best_fit(durations: &[f64; 12], opening: usize) -> Option<Self> {
        if durations.iter().filter(|&&ticks| ticks > 0.0).count() < FEWEST_PITCH_CLASSES {
            return None;
        }
        let keys = (0..12).flat_map(|tonic| [false, true].map(|is_minor| Self { tonic, is_minor }));
        let scores = keys.filter_map(|key| {
            let tonic = usize::from(key.tonic);
            let degrees = std::array::from_fn(|degree| durations[(tonic + degree) % 12]);
            let fit = correlation(degrees, if key.is_minor { MINOR } else { MAJOR });
            (fit >= WEAKEST_FIT).then_some((key, if tonic == opening { fit + OPENING_BONUS } else { fit }))
        });
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(key, _)| key)
    }
}

struct Note {
    pitch: f64,
    ticks: f64,
    channel: usize,
}

/// The bass is the lowest channel on average, of those that play more than a few notes.
fn first_bass_note(notes: &[Note]) -> Option<&Note> {
    let (mut ticks, mut weighted_pitch) = ([0.0; MAX_STEMS], [0.0; MAX_STEMS]);
    for note in notes {
        ticks[note.channel] += note.ticks;
        weighted_pitch[note.channel] += note.ticks * note.pitch;
    }
    let least_ticks = ticks.iter().sum::<f64>() / MAX_STEMS as f64;
    let mean_pitch = |channel: usize| weighted_pitch[channel] / ticks[channel];
    let busy = (0..MAX_STEMS).filter(|&channel| ticks[channel] >= least_ticks);
    let bass = busy.min_by(|&a, &b| mean_pitch(a).total_cmp(&mean_pitch(b)))?;
    notes.iter().find(|note| note.channel == bass)
}

/// How far the notes lie from A 440's semitones, from -0.5 to 0.5. It is a mean on the circle, since a song that is
/// tuned a quarter tone off has notes on both sides of the rounding.
fn tuning(notes: &[Note]) -> f64 {
    let sum = |part: fn(f64) -> f64| notes.iter().map(|note| note.ticks * part(TAU * note.pitch)).sum::<f64>();
    sum(f64::sin).atan2(sum(f64::cos)) / TAU
}

/// Pearson's. Not a number if either is flat.
fn correlation(a: [f64; 12], b: [f64; 12]) -> f64 {
    let [a, b] = [a, b].map(|values| values.map(|value| value - values.iter().sum::<f64>() / 12.0));
    let dot = |a: [f64; 12], b: [f64; 12]| a.into_iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (names, mode) = if self.is_minor { (MINOR_NAMES, "minor") } else { (MAJOR_NAMES, "major") };
        write!(formatter, "{} {mode}", names[usize::from(self.tonic)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::demos::DEMOS;
    use crate::playback::Instrument;
    use crate::song::Song;

    #[test]
    fn the_demos_are_in_the_keys_of_their_sources_however_transposed_and_tuned() {
        const D: u8 = 2;
        const E: u8 = 4;
        let tonics = [("Copper Comet", D), ("Midnight Harbour", E), ("Lantern Run", E), ("Night Ferry", D)];
        for (title, tonic) in tonics {
            let demo = DEMOS.iter().find(|demo| demo.title == title).unwrap();
            let song = Song::load(demo.sources(), Vec::new()).unwrap();
            for (semitones, detune) in (0..12).flat_map(|semitones| [-0.3, 0.0, 0.3].map(|detune| (semitones, detune)))
            {
                let mut timeline = song.timelines()[0].clone();
                timeline.notes.iter_mut().for_each(|note| note.pitch += f32::from(semitones) + detune);
                let expected = Key { tonic: (tonic + semitones) % 12, is_minor: true };
                assert_eq!(Key::estimate(&timeline, song.metadata()), Some(expected), "{title} +{semitones} {detune}");
            }
        }
    }

    /// A beat for each note. Instrument 1 is a drum.
    fn key_of(notes: impl IntoIterator<Item = (f32, u16)>) -> Option<String> {
        let note = |((pitch, instrument), start)| NoteSpan { start, end: start + 1, pitch, instrument, channel: 0 };
        let notes = notes.into_iter().zip(0..).map(note).collect();
        let instruments = [false, true].map(|is_drum| Instrument { is_drum, ..Instrument::default() }).into();
        let timeline = Timeline { notes, ticks_per_beat: 1, ..Timeline::default() };
        Key::estimate(&timeline, &Metadata { instruments, ..Metadata::default() }).map(|key| key.to_string())
    }

    /// The chords I, IV, V and I of E flat major.
    const CADENCE: [f32; 12] = [63.0, 67.0, 70.0, 68.0, 72.0, 75.0, 70.0, 74.0, 77.0, 63.0, 67.0, 70.0];

    #[test]
    fn drums_have_no_say() {
        let drums = [(42.0, 1), (37.0, 1), (45.0, 1)].repeat(20);
        assert_eq!(key_of(CADENCE.map(|pitch| (pitch, 0)).into_iter().chain(drums)).as_deref(), Some("Eb major"));
    }

    #[test]
    fn notes_on_both_sides_of_a_quarter_tone_stay_together() {
        let detuned = CADENCE.into_iter().zip([0.53, 0.4, 0.53, 0.38].into_iter().cycle());
        assert_eq!(key_of(detuned.map(|(pitch, detune)| (pitch + detune, 0))).as_deref(), Some("Eb major"));
    }

    #[test]
    fn silence_a_bare_fifth_and_a_chromatic_scale_have_no_key() {
        assert_eq!(key_of([]), None);
        assert_eq!(key_of([(60.0, 0), (67.0, 0)]), None);
        assert_eq!(key_of((60..72_u8).map(|key| (key.into(), 0))), None);
    }
}

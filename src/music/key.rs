//! Estimates a song's key from how long each pitch class sounds.

use std::fmt;
use std::str::FromStr;

use super::piece::{Note, Piece};

/// The share of its time that music in a major and in a minor key spends on each degree, from the tonic up, as
/// measured by Albrecht and Shanahan (Music Perception 31, 2013).
const MAJOR: [f64; 12] = [0.238, 0.006, 0.111, 0.006, 0.137, 0.094, 0.016, 0.214, 0.009, 0.080, 0.008, 0.081];
const MINOR: [f64; 12] = [0.220, 0.006, 0.104, 0.123, 0.019, 0.103, 0.012, 0.214, 0.062, 0.022, 0.061, 0.052];
/// Theirs is classical music, with a leading note. Games mostly use the natural minor, which it takes for a major key.
/// This profile is our own.
const NATURAL_MINOR: [f64; 12] = [0.20, 0.0, 0.11, 0.14, 0.0, 0.12, 0.0, 0.18, 0.10, 0.0, 0.14, 0.01];

/// Fewer pitch classes than this fit too many keys.
const FEWEST_PITCH_CLASSES: usize = 4;
/// Below this correlation the music is chromatic, or changes key all the time.
const WEAKEST_FIT: f64 = 0.5;

/// Keys a fifth or a third apart share all their notes but one. Between such near equals, the bass's first note decides.
const OPENING_BONUS: f64 = 0.1;

/// Each tonic is spelt as in the key signature with the fewest accidentals.
const MAJOR_NAMES: [&str; 12] = ["C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const MINOR_NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B"];

/// A major or minor key. It is shown as in "F# minor".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Key {
    /// Semitones above C.
    pub tonic: u8,
    /// Otherwise it is major.
    pub is_minor: bool,
}

impl Key {
    /// All 24, by tonic.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..12).flat_map(|tonic| [false, true].map(|is_minor| Self { tonic, is_minor }))
    }

    pub(crate) fn transposed(self, semitones: i8) -> Self {
        Self { tonic: (self.tonic + semitones.rem_euclid(12) as u8) % 12, ..self }
    }

    /// The one key that fits a whole pass best, drums aside. None where no key fits.
    pub(super) fn estimate(piece: &Piece) -> Option<Self> {
        let mut durations = [0.0; 12];
        piece.pitched().for_each(|note| durations[note.pitch_class()] += f64::from(note.ticks()));
        Self::best_fit(&durations, first_bass_note(piece)?.pitch_class())
    }

    fn best_fit(durations: &[f64; 12], opening: usize) -> Option<Self> {
        if durations.iter().filter(|&&ticks| ticks > 0.0).count() < FEWEST_PITCH_CLASSES {
            return None;
        }
        let scores = Self::all().filter_map(|key| {
            let tonic = usize::from(key.tonic);
            let degrees = std::array::from_fn(|degree| durations[(tonic + degree) % 12]);
            let fit_of = |profile| correlation(degrees, profile);
            let fit = if key.is_minor { fit_of(MINOR).max(fit_of(NATURAL_MINOR)) } else { fit_of(MAJOR) };
            (fit >= WEAKEST_FIT).then_some((key, if tonic == opening { fit + OPENING_BONUS } else { fit }))
        });
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(key, _)| key)
    }
}

/// The bass is the lowest part on average, of those that play more than a few notes.
fn first_bass_note(piece: &Piece) -> Option<&Note> {
    const LEAST_SHARE: f64 = 1.0 / 32.0;
    let ticks = |note: &Note| f64::from(note.ticks());
    let mean_key = |part: &[Note]| {
        part.iter().map(|note| ticks(note) * f64::from(note.key)).sum::<f64>() / part.iter().map(ticks).sum::<f64>()
    };
    let least_ticks = LEAST_SHARE * piece.pitched().map(ticks).sum::<f64>();
    let busy =
        piece.parts.iter().filter(|part| part[0].is_pitched() && part.iter().map(ticks).sum::<f64>() >= least_ticks);
    busy.map(|part| (mean_key(part), &part[0])).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, first)| first)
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

impl FromStr for Key {
    type Err = String;

    /// Takes "F# minor", "gbm" and "C" alike.
    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |text: &str| {
            let natural = "c d ef g a b".find(text.chars().next().filter(|&letter| letter != ' ')?)?;
            let (accidental, mode) = match text[1..].split_at_checked(1) {
                Some(("#", mode)) => (1, mode),
                Some(("b", mode)) => (11, mode),
                _ => (0, &text[1..]),
            };
            let is_minor = match mode.trim_start_matches([' ', '-']) {
                "m" | "min" | "minor" => true,
                "" | "maj" | "major" => false,
                _ => return None,
            };
            Some(Self { tonic: ((natural + accidental) % 12) as u8, is_minor })
        };
        parse(&text.trim().to_lowercase()).ok_or_else(|| "a key such as \"F# minor\" or \"Eb major\", or none".into())
    }
}

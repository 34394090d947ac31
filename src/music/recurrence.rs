//! How much of the music comes again after a given number of ticks.

use std::ops::Range;

use super::piece::{Note, Piece};

/// From 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recurrence {
    /// The share of notes that are followed by any note of their part.
    pub rhythm: f64,
    /// The share that are followed by the same note.
    pub melody: f64,
}

impl Recurrence {
    pub fn mean(self) -> f64 {
        (self.rhythm + self.melody) / 2.0
    }
}

/// Looks at the notes that begin within `span`. Parts count by the square root of their notes, so that a sparse snare
/// drum is heard beside a busy arpeggio.
pub fn recurrence(piece: &Piece, span: Range<u32>, lag: u32) -> Recurrence {
    let (mut sum, mut weights) = (Recurrence::default(), 0.0);
    for part in &piece.parts {
        let notes = &part[part.partition_point(|note| note.start < span.start)..];
        let earlier = &notes[..notes.partition_point(|note| note.start.saturating_add(lag) < span.end)];
        if earlier.is_empty() {
            continue;
        }
        let weight = (earlier.len() as f64).sqrt();
        sum.rhythm += matches(earlier, notes, lag, |_| 0) / weight;
        sum.melody += matches(earlier, notes, lag, |note| note.key) / weight;
        weights += weight;
    }
    Recurrence { rhythm: sum.rhythm / weights.max(1.0), melody: sum.melody / weights.max(1.0) }
}

/// Both lists are sorted by start and key.
fn matches(earlier: &[Note], later: &[Note], lag: u32, key: impl Fn(&Note) -> u8) -> f64 {
    let mut later = later.iter().map(|note| (note.start, key(note))).peekable();
    let is_matched = |note: &&Note| {
        let wanted = (note.start + lag, key(note));
        while later.next_if(|&next| next < wanted).is_some() {}
        later.peek() == Some(&wanted)
    };
    earlier.iter().filter(is_matched).count() as f64
}

//! The notes of one stem, found by time.

use egui::Rangef;

use crate::playback::NoteSpan;

/// How many notes back to look for those that still sound.
const MAX_OVERLAP: usize = 128;
/// A lane spans at least this many semitones, so that a small step does not look like a leap.
const SMALLEST_SPAN: f32 = 12.0;

pub struct Lane {
    /// In order of their starts.
    notes: Vec<NoteSpan>,
    /// The latest end of each note and those before it, by which the first note in view is found.
    reach: Vec<u32>,
    pub pitches: Rangef,
}

impl Lane {
    pub fn new(notes: Vec<NoteSpan>) -> Self {
        let reach = notes.iter().scan(0, |latest: &mut u32, note| {
            *latest = note.end.max(*latest);
            Some(*latest)
        });
        let widened =
            |range: Rangef, note: &NoteSpan| Rangef::new(range.min.min(note.pitch), range.max.max(note.pitch));
        let used = notes.iter().fold(Rangef::NOTHING, widened);
        let pitches = used.expand(((SMALLEST_SPAN - used.span()) / 2.0).clamp(0.0, SMALLEST_SPAN));
        Self { reach: reach.collect(), notes, pitches }
    }

    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    /// The notes that sound at a tick, the latest first.
    pub fn sounding(&self, tick: f64) -> impl Iterator<Item = &NoteSpan> {
        self.between(tick, tick).iter().rev().take(MAX_OVERLAP).filter(move |note| f64::from(note.end) > tick)
    }

    /// The last note to have begun by a tick, or else the first.
    pub fn latest(&self, tick: f64) -> Option<&NoteSpan> {
        self.notes.get(self.begun_by(tick).saturating_sub(1))
    }

    /// Every note that touches these ticks, among some that have ended.
    pub fn between(&self, first: f64, last: f64) -> &[NoteSpan] {
        let end = self.begun_by(last);
        &self.notes[self.reach[..end].partition_point(|&reach| f64::from(reach) < first)..end]
    }

    fn begun_by(&self, tick: f64) -> usize {
        self.notes.partition_point(|note| f64::from(note.start) <= tick)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_note_is_found_behind_shorter_ones() {
        let note = |(start, end)| NoteSpan { start, end, ..NoteSpan::default() };
        let lane = Lane::new([(0, 4), (4, 100), (10, 12), (20, 30), (200, 210)].map(note).into());
        let starts = |tick| lane.sounding(tick).map(|note| note.start).collect::<Vec<_>>();
        assert_eq!([starts(4.0), starts(25.0), starts(30.0), starts(150.0)], [vec![4], vec![20, 4], vec![4], vec![]]);
    }
}

//! How much each place in a song sounds like the beginning of a bar.

use super::grid::{Grid, PLACES_PER_BEAT};
use super::piece::{Note, Piece, Sound};

/// For each place. The weights are rounded from a logistic fit to model-labelled bar lines.
pub fn salience(piece: &Piece, grid: &Grid, bar: u32) -> Vec<f64> {
    let count = |ticks: Vec<u32>| root_of_sums(grid, ticks.into_iter().map(|tick| (tick, 1.0)));
    let hits = |drum: Sound| -> Vec<f64> {
        let starts = piece.notes.iter().filter(|note| note.sound == drum).map(|note| note.start);
        count(starts.collect()).into_iter().map(|hits| hits.min(1.0)).collect()
    };
    let length = |note: &Note| (note.start, (f64::from(note.ticks()) / f64::from(bar)).min(1.0).powi(2));
    let ((chords, basses), snare, landmarks) = (chromas(piece, grid), hits(Sound::Snare), &piece.landmarks);
    let commands = landmarks.tempo_changes.iter().chain(&landmarks.loop_start).copied().collect();
    let backbeats = snare.iter().copied().skip(PLACES_PER_BEAT).collect();
    let clues: [(f64, Vec<f64>); 10] = [
        (2.5, changes(&basses)),
        (2.5, hits(Sound::Kick)),
        (1.8, count(repeats(piece, bar))),
        (1.7, root_of_sums(grid, piece.pitched().map(length))),
        (1.0, changes(&chords)),
        (0.9, count(entrances(piece, bar))),
        (0.8, fills(&snare)),
        (0.5, backbeats),
        (0.5, count(commands)),
        (0.3, hits(Sound::Crash)),
    ];
    let mut sums = vec![0.0; grid.ticks.len()];
    for (weight, clue) in clues {
        sums.iter_mut().zip(clue).for_each(|(sum, clue)| *sum += weight * clue);
    }
    sums
}

/// Ten parts that agree say more than one, but not ten times as much.
fn root_of_sums(grid: &Grid, weighted_ticks: impl Iterator<Item = (u32, f64)>) -> Vec<f64> {
    let mut sums = vec![0.0; grid.ticks.len()];
    for (tick, weight) in weighted_ticks {
        if let Some(place) = grid.place_on(tick) {
            sums[place] += weight;
        }
    }
    sums.into_iter().map(f64::sqrt).collect()
}

/// How many more snare hits come in the beat before a place than in the beat from it.
fn fills(snare: &[f64]) -> Vec<f64> {
    let hits = |first: usize, end: usize| snare[first..end.min(snare.len())].iter().sum::<f64>();
    let fill = |place: usize| hits(place.saturating_sub(PLACES_PER_BEAT), place) - hits(place, place + PLACES_PER_BEAT);
    (0..snare.len()).map(|place| (fill(place) - 1.0).max(0.0)).collect()
}

/// Where a part comes in after a bar's rest, or takes up another instrument.
fn entrances(piece: &Piece, bar: u32) -> Vec<u32> {
    let is_new = |[last, next]: &&[Note; 2]| next.start > last.end + bar || last.instrument != next.instrument;
    let later = piece.parts.iter().flat_map(|part| part.array_windows().filter(is_new).map(|[_, next]| next));
    piece.parts.iter().map(|part| &part[0]).chain(later).map(|note| note.start).collect()
}

/// Where a part begins, or ceases, to repeat what it played one, two or four bars before, for a bar or more.
fn repeats(piece: &Piece, bar: u32) -> Vec<u32> {
    let mut ticks = Vec::new();
    for (part, lag) in piece.parts.iter().flat_map(|part| [1, 2, 4].map(|bars| (part, bars * bar))) {
        let mut earlier = part.iter().map(|note| (note.start + lag, note.key)).peekable();
        let mut since: Option<u32> = None;
        for note in part {
            while earlier.next_if(|&next| next < (note.start, note.key)).is_some() {}
            if earlier.peek() == Some(&(note.start, note.key)) {
                since.get_or_insert(note.start);
            } else if let Some(start) = since.take().filter(|start| note.start - start >= bar) {
                ticks.extend([start, note.start]);
            }
        }
        ticks.extend(since);
    }
    ticks
}

type Chroma = [f32; 12];

/// For each place, the pitch classes that sound until the next: all of them, and the lowest alone.
fn chromas(piece: &Piece, grid: &Grid) -> (Vec<Chroma>, Vec<Chroma>) {
    let mut chords = vec![[0.0; 12]; grid.ticks.len()];
    let mut lowest: Vec<Option<u8>> = vec![None; grid.ticks.len()];
    for note in piece.pitched() {
        for place in grid.places_under(note) {
            chords[place][note.pitch_class()] += 1.0;
            lowest[place] = Some(lowest[place].map_or(note.key, |key| key.min(note.key)));
        }
    }
    let alone =
        |key: Option<u8>| std::array::from_fn(|class| f32::from(key.is_some_and(|key| key % 12 == class as u8)));
    (chords, lowest.into_iter().map(alone).collect())
}

/// How far the two beats from each place differ from the two before it, from 0 to 1.
fn changes(chromas: &[Chroma]) -> Vec<f64> {
    const WIDTH: usize = 2 * PLACES_PER_BEAT;
    let sum = |chromas: &[Chroma]| -> Chroma { std::array::from_fn(|class| chromas.iter().map(|it| it[class]).sum()) };
    let dot = |a: &Chroma, b: &Chroma| f64::from(a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>());
    let change = |place: usize| {
        let before = sum(&chromas[place.saturating_sub(WIDTH)..place]);
        let after = sum(&chromas[place..(place + WIDTH).min(chromas.len())]);
        let norm = (dot(&before, &before) * dot(&after, &after)).sqrt();
        if norm > 0.0 { 1.0 - dot(&before, &after) / norm } else { 0.0 }
    };
    (0..chromas.len()).map(change).collect()
}

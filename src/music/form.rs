//! Divides a song into sections, where its material or its scoring changes, and gives repeats one name.

use std::ops::Range;

use super::likeness::{Sketch, Sketches};
use super::piece::Piece;
use super::sections::{Sections, letters};

/// In bars. These keep the work in proportion to the song's length.
const LONGEST_SECTION: usize = 64;
const FARTHEST_REPEAT: usize = 192;
/// Two hours hold fewer, unless the beat is wrong.
const MOST_BARS: usize = 20_000;
/// A section is compared with no more of the earlier ones.
const MOST_MODELS: usize = 52;

const PHRASE: usize = 4;

/// A boundary must stand out from the song's other bar lines by this many standard deviations.
const THRESHOLD: f64 = 0.75;
/// Where all bar lines are much alike, none stands out.
const LEAST_DEVIATION: f64 = 0.3;

/// Sections are one if their bars have this share of their notes in common, or, in another key, of their intervals.
const SAME_NOTES: f64 = 0.55;
const SAME_INTERVALS: f64 = 0.7;

/// `lines` are the bar lines, at least one.
pub fn find(piece: &Piece, lines: &[u32], ticks_per_beat: u32) -> Sections {
    if piece.notes.is_empty() || lines.len() > MOST_BARS {
        return Sections::default();
    }
    let sketches = Sketches::new(piece, lines, ticks_per_beat);
    let spans = divide(&standardised(&novelties(piece, lines, &sketches)));
    let names = names(piece, lines, &sketches, &spans);
    Sections::new(spans.iter().zip(&names).map(|(span, name)| (lines[span.start].into(), name.as_str())))
}

/// How much of a new beginning each bar is.
fn novelties(piece: &Piece, lines: &[u32], sketches: &Sketches) -> Vec<f64> {
    let repeats = edges_of_repeats(&sketches.notes);
    let novelty = |bar: usize| {
        let begins_pattern = piece.landmarks.patterns.binary_search(&lines[bar]).is_ok();
        3.0 * change(&sketches.rhythm, bar, 2)
            + 2.5 * change(&sketches.scoring, bar, 2)
            + 2.5 * change(&sketches.keys, bar, PHRASE)
            + 3.5 * repeats[bar].phrase_begins
            + 1.0 * repeats[bar].phrase_ends
            + 2.0 * repeats[bar].passage
            + 3.0 * f64::from(begins_pattern)
            + 1.0 * f64::from(is_loop_start(piece, lines, bar))
    };
    (0..lines.len()).map(novelty).collect()
}

/// An echo part can put the loop's start a little way into its bar.
fn is_loop_start(piece: &Piece, lines: &[u32], bar: usize) -> bool {
    piece.landmarks.loop_start.is_some_and(|tick| lines.partition_point(|&line| line <= tick) == bar + 1)
}

/// How far the `width` bars from `bar` differ from those before it, from 0 to 1.
fn change(sketches: &[Sketch], bar: usize, width: usize) -> f64 {
    let before = Sketch::union(&sketches[bar.saturating_sub(width)..bar]);
    1.0 - before.likeness(&Sketch::union(&sketches[bar..(bar + width).min(sketches.len())]))
}

/// How clearly, from 0 to 1, something that is heard twice has an edge at a bar line.
#[derive(Clone, Copy, Default)]
struct Edges {
    /// Of a phrase that is played over, within eight bars.
    phrase_begins: f64,
    phrase_ends: f64,
    /// Either edge of a passage that returns later.
    passage: f64,
}

fn edges_of_repeats(bars: &[Sketch]) -> Vec<Edges> {
    let mut edges = vec![Edges::default(); bars.len()];
    for lag in 1..bars.len().min(FARTHEST_REPEAT + 1) {
        let alike: Vec<f64> = bars.iter().zip(&bars[lag..]).map(|(bar, later)| bar.likeness(later).powi(2)).collect();
        let sum = |span: Range<usize>| alike[span.start..span.end.min(alike.len())].iter().sum::<f64>();
        for bar in 0..=alike.len() {
            let rise = (sum(bar..bar + PHRASE) - sum(bar.saturating_sub(PHRASE)..bar)) / PHRASE as f64;
            let mut raise = |bar: usize, edge: fn(&mut Edges) -> &mut f64, to: f64| {
                edges.get_mut(bar).map(edge).into_iter().for_each(|edge| *edge = edge.max(to));
            };
            if lag <= 2 * PHRASE {
                raise(bar, |edges| &mut edges.phrase_begins, rise);
                raise(bar + lag, |edges| &mut edges.phrase_ends, -rise);
            } else {
                raise(bar, |edges| &mut edges.passage, rise.abs());
                raise(bar + lag, |edges| &mut edges.passage, rise.abs());
            }
        }
    }
    edges
}

/// The first bar is always new, and has no say.
fn standardised(novelties: &[f64]) -> Vec<f64> {
    let mean_of = |value: &dyn Fn(&f64) -> f64| novelties[1..].iter().map(value).sum::<f64>() / novelties.len() as f64;
    let mean = mean_of(&|&novelty| novelty);
    let deviation = mean_of(&|novelty| (novelty - mean).powi(2)).sqrt().max(LEAST_DEVIATION);
    novelties.iter().map(|novelty| (novelty - mean) / deviation).collect()
}

/// Sections are mostly whole phrases, and seldom shorter than one or longer than four.
fn cost_of_section(bars: usize) -> f64 {
    let uneven = if bars.is_multiple_of(PHRASE) { 0.0 } else { 1.2 };
    let short = if bars < PHRASE { 1.0 } else { 0.0 };
    uneven + short + 0.05 * bars.saturating_sub(4 * PHRASE) as f64
}

/// The division into spans of bars that gains most from its boundaries, less the costs of its lengths.
fn divide(novelties: &[f64]) -> Vec<Range<usize>> {
    let count = novelties.len();
    let mut best = vec![(0.0, 0)];
    for end in 1..=count {
        let gain = novelties.get(end).map_or(0.0, |novelty| novelty - THRESHOLD);
        let way = |start: usize| {
            // Intros and endings take liberties.
            let strictness = if start == 0 || end == count { 0.5 } else { 1.0 };
            (best[start].0 + gain - strictness * cost_of_section(end - start), start)
        };
        // One bar alone is a fill or a break, and belongs to the section before it.
        let ways = (end.saturating_sub(LONGEST_SECTION)..(end - 1).max(1)).map(way);
        best.push(ways.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default());
    }
    let before = |span: &Range<usize>| (span.start > 0).then(|| best[span.start].1..span.start);
    let mut spans: Vec<Range<usize>> = std::iter::successors(Some(best[count].1..count), before).collect();
    spans.reverse();
    spans
}

fn names(piece: &Piece, lines: &[u32], sketches: &Sketches, spans: &[Range<usize>]) -> Vec<String> {
    let kinds = kinds(sketches, spans);
    let is_unique = |index: usize| kinds.iter().filter(|&&kind| kind == kinds[index]).count() == 1;
    let parts = |span: &Range<usize>| Sketch::union(&sketches.scoring[span.clone()]).facts();
    let last = spans.len() - 1;
    let has_intro = last >= 2
        && is_unique(0)
        && (spans[0].len() < 2 * PHRASE
            || parts(&spans[0]) < parts(&spans[1])
            || is_loop_start(piece, lines, spans[1].start));
    let has_outro =
        last >= 2 && is_unique(last) && piece.landmarks.loop_start.is_none() && spans[last].len() < 2 * PHRASE;
    let name = |(index, kind): (usize, &usize)| match index {
        0 if has_intro => "Intro".to_owned(),
        _ if index == last && has_outro => "Outro".to_owned(),
        _ => letters(kind - usize::from(has_intro)),
    };
    kinds.iter().enumerate().map(name).collect()
}

/// Numbers the sections by their material, in order of first appearance.
fn kinds(sketches: &Sketches, spans: &[Range<usize>]) -> Vec<usize> {
    let mut models: Vec<&Range<usize>> = Vec::new();
    let kind = |span| {
        // From 1 up, they are the same.
        let sameness = |model: &&Range<usize>| {
            f64::max(
                likeness(&sketches.notes, model, span) / SAME_NOTES,
                likeness(&sketches.intervals, model, span) / SAME_INTERVALS,
            )
        };
        let closest = models.iter().take(MOST_MODELS).map(sameness).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        closest.filter(|&(_, sameness)| sameness >= 1.0).map(|(kind, _)| kind).unwrap_or_else(|| {
            models.push(span);
            models.len() - 1
        })
    };
    spans.iter().map(kind).collect()
}

/// A section may be cut short or played twice over, but a bar or two is no repeat of sixteen.
fn likeness(bars: &[Sketch], a: &Range<usize>, b: &Range<usize>) -> f64 {
    let compared = a.len().min(b.len()).max(a.len().max(b.len()) / 2);
    a.clone().zip(b.clone()).map(|(a, b)| bars[a].likeness(&bars[b])).sum::<f64>() / compared as f64
}

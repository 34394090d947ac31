//! What a list of clips comes to: the spans that sound, and the bars and sections of the whole.

use super::clip::{Clip, Effect, MAX_SEMITONES};
use super::places::Places;
use crate::music::{Bars, Countings, Sections};
use crate::song::Timeline;

const MAX_CLIPS: usize = 1000;
const MAX_PLAYS: u64 = 20_000;
const MAX_SECONDS: f64 = 2.0 * 3600.0;

/// Ticks of the song that are played straight through.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    /// Where it begins in the arrangement, in ticks and at the song's own tempo.
    pub start: u64,
    pub start_seconds: f64,
    /// Where it begins in the song.
    pub first: u64,
    pub ticks: u64,
    pub effect: Effect,
}

impl Span {
    pub fn end(&self) -> u64 {
        self.start.saturating_add(self.ticks)
    }

    /// The arrangement's time, this many ticks after the span's start. A rest passes at the song's usual tempo.
    pub fn seconds_after(&self, ticks: f64, timeline: &Timeline) -> f64 {
        let (first, played) = (self.first as f64, ticks.clamp(0.0, self.ticks as f64));
        let sounding = timeline.seconds_at(first + played) - timeline.seconds_at(first);
        self.start_seconds + sounding + (ticks - played) * timeline.tick_seconds
    }

    /// The inverse of [`seconds_after`](Self::seconds_after).
    pub fn ticks_until(&self, seconds: f64, timeline: &Timeline) -> f64 {
        let within = seconds.min(self.seconds_after(self.ticks as f64, timeline)).max(self.start_seconds);
        let first = self.first as f64;
        let played = timeline.tick_at(timeline.seconds_at(first) + within - self.start_seconds) - first;
        played + (seconds - within) / timeline.tick_seconds
    }
}

pub struct Assembly {
    /// In order. Between them are rests. Clips that continue each other are one span, and so have no seam.
    pub spans: Vec<Span>,
    pub ticks: u64,
    /// Where a clip or one of the song's sections begins.
    pub sections: Sections,
    pub countings: Countings,
}

impl Assembly {
    /// Fails with the limit that the clips pass.
    pub fn new(clips: &[Clip], timeline: &Timeline) -> Result<Self, String> {
        check(clips)?;
        let places = Places::new(timeline, timeline.ticks_per_beat);
        let (mut spans, mut ticks) = (Vec::<Span>::new(), 0);
        let mut names: Vec<(u64, String)> = Vec::new();
        let seconds_at = |spans: &[Span], tick: u64| {
            let last = spans.last().copied().unwrap_or_default();
            last.seconds_after((tick - last.start) as f64, timeline)
        };
        for clip in clips {
            // A setting can shorten the song under a clip.
            let Some(stretch) = clip.stretch().filter(|stretch| stretch.start < timeline.ticks) else {
                ticks += clip.ticks_with_repeats();
                continue;
            };
            names.push((ticks, places.text_of(&stretch)));
            for _ in 0..clip.repeats {
                let span = Span {
                    start: ticks,
                    start_seconds: seconds_at(&spans, ticks),
                    first: stretch.start,
                    ticks: clip.ticks.into(),
                    effect: clip.effect,
                };
                let goes_on = |last: &&mut Span| {
                    (last.end(), last.first + last.ticks, last.effect) == (span.start, span.first, span.effect)
                };
                match spans.last_mut().filter(goes_on) {
                    Some(last) => last.ticks += span.ticks,
                    None => spans.push(span),
                }
                ticks = span.end();
            }
        }
        if seconds_at(&spans, ticks) > MAX_SECONDS || ticks > u32::MAX.into() {
            return Err("the arrangement lasts more than 2 hours".into());
        }
        let countings = timeline.countings.of_another(ticks, loop_ticks(ticks, timeline), |beat| {
            Self::bars(&spans, ticks, &timeline.bars(beat), timeline.ticks)
        });
        Ok(Self { sections: sections(&spans, &names, timeline), spans, ticks, countings })
    }

    pub fn loop_ticks(&self, timeline: &Timeline) -> u64 {
        loop_ticks(self.ticks, timeline)
    }

    /// A bar that is played whole stays a bar. What lies between such bars is counted in the song's usual ones.
    pub fn bars(spans: &[Span], ticks: u64, of_song: &Bars, song_ticks: u64) -> Bars {
        let usual = of_song.usual_ticks(song_ticks);
        let (mut lines, mut counted) = (Vec::new(), spans.first().map_or(0, |span| pickup(span, of_song)));
        let mut count_until = |start: u64, end: u64| {
            lines.extend((counted..start).step_by(usual as usize).chain([start]).map(|line| line as u32));
            counted = end;
        };
        for span in spans {
            let (end, place) = (span.first + span.ticks, |tick: u64| span.start + tick - span.first);
            let bars = (of_song.at(span.first).number.max(1)..).map(|number| of_song.numbered(number));
            let whole = bars.take_while(|bar| bar.start < end && bar.end().min(song_ticks) <= end);
            for bar in whole.filter(|bar| bar.start >= span.first) {
                count_until(place(bar.start), place(bar.end().min(end)));
            }
        }
        count_until(ticks, ticks);
        Bars::of_lines(&lines, usual)
    }
}

/// An arrangement loops as a whole, if its song loops.
fn loop_ticks(ticks: u64, timeline: &Timeline) -> u64 {
    if timeline.loop_ticks > 0 { ticks } else { 0 }
}

/// The ticks before bar 1: those of the song's own pickup, or of a clip that runs up to a bar line and on.
fn pickup(opening: &Span, bars: &Bars) -> u64 {
    let (bar, end) = (bars.at(opening.first), opening.first + opening.ticks);
    let is_pickup = if bar.number == 0 { bar.end() <= end } else { bar.start < opening.first && bar.end() < end };
    if opening.start == 0 && is_pickup { bar.end() - opening.first } else { 0 }
}

/// The song's own name goes before a clip's.
fn sections(spans: &[Span], clips: &[(u64, String)], timeline: &Timeline) -> Sections {
    let all = timeline.sections.list();
    let of_song = spans.iter().flat_map(|span| {
        let from = all[all.partition_point(|section| section.tick < span.first)..].iter();
        let within = from.take_while(move |section| section.tick < span.first + span.ticks);
        within.map(move |section| (span.start + section.tick - span.first, section.name.as_str()))
    });
    Sections::new(clips.iter().map(|(tick, name)| (*tick, name.as_str())).chain(of_song))
}

fn check(clips: &[Clip]) -> Result<(), String> {
    let is_sound = |clip: &Clip| {
        clip.ticks > 0 && clip.repeats > 0 && (-MAX_SEMITONES..=MAX_SEMITONES).contains(&clip.effect.transpose)
    };
    let plays: u64 = clips.iter().map(|clip| u64::from(clip.repeats)).sum();
    match clips.len() {
        0 => Err("the arrangement has no clips".into()),
        count if count > MAX_CLIPS => Err(format!("the arrangement has {count} clips, and the limit is 1,000")),
        _ if plays > MAX_PLAYS => {
            Err(format!("with its repeats the arrangement has {plays} clips; the limit is 20,000"))
        }
        _ if !clips.iter().all(is_sound) => Err("the arrangement has a damaged clip".into()),
        _ => Ok(()),
    }
}

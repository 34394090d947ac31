//! Where the audio files lie among a project's beats.
//!
//! The notes have the rests of `align`. Where the files do not, the clips make room for them.

use std::ops::Range;

use super::sheet::Sheet;
use crate::engine::{RenderOptions, Route};
use crate::export::AudioOptions;
use crate::music::Alignment;
use crate::song::Song;

/// A cut in mid-sound is faded for this long.
const CUT_FADE_SECONDS: f64 = 0.002;

/// A stretch of each audio file.
pub struct Clip {
    pub beats: Range<f64>,
    /// In seconds from the file's beginning.
    pub file: Range<f64>,
    /// In and out, in seconds.
    pub fades: [f64; 2],
}

/// The options with which a project's files are rendered: with no silence before a pickup, unless there are rests in
/// mid-song too. Those are better made by the engine, which can only do so on a grid.
pub fn without_needless_rests(song: &Song, options: &AudioOptions) -> AudioOptions {
    let mut options = *options;
    let route = Route::new(song, &options.render.controls);
    let has_later_rests = song.sequence(route.subsong).alignment(route.ticks_per_beat).run_of_tick(0.0).end.is_some();
    options.render.controls.ignores_alignment = options.render.bpm.is_none() || !has_later_rests;
    options
}

pub struct Placement<'a> {
    /// The rests that the files lack.
    missing_rests: &'a Alignment,
    /// The tick with which the files begin, counting the rests that they have.
    first: f64,
    seconds: f64,
    /// The tick of the sheet from which nothing is heard, and the passes of the loop that reach it.
    silent_from: f64,
    passes: u32,
}

impl<'a> Placement<'a> {
    /// For files that last `seconds`.
    pub fn new(song: &'a Song, options: &RenderOptions, seconds: f64) -> Self {
        let RenderOptions { bpm, controls, start, length, .. } = *options;
        let route = Route::new(song, &controls);
        let sequence = song.sequence(route.subsong);
        let rests = sequence.alignment(route.ticks_per_beat);
        let (missing_rests, held_rests) =
            if controls.ignores_alignment { (rests, Alignment::NONE) } else { (Alignment::NONE, rests) };
        let later = |tick: f64, seconds: f64| match bpm {
            _ if seconds <= 0.0 => tick,
            Some(bpm) => tick + seconds * bpm * f64::from(route.ticks_per_beat) / 60.0,
            None => sequence.tick_at(sequence.seconds_at(tick) + seconds),
        };
        let first = later(route.skipped, start);

        let loops = controls.loops.or(length.is_none().then_some(1)).filter(|_| sequence.loop_ticks > 0);
        let after_fade = loops.map(|loops| later(sequence.end_tick(loops) as f64, controls.fade_seconds));
        let after_length = length.map(|_| held_rests.tick_at_place(later(first, seconds)));
        let last = after_fade.into_iter().chain(after_length).fold(f64::INFINITY, f64::min).round();
        let repeats = (last as u64).saturating_sub(sequence.ticks).div_ceil(sequence.loop_ticks.max(1));
        let passes = if sequence.loop_ticks == 0 { 1 } else { u32::try_from(repeats + 1).unwrap_or(u32::MAX) };
        let silent_from = if last.is_finite() { rests.place_of_tick(last) } else { last };
        Self { missing_rests, first, seconds, silent_from, passes }
    }

    pub fn passes(&self) -> u32 {
        self.passes
    }

    /// One clip, or one for each stretch between two rests that the files lack.
    pub fn clips(&self, sheet: &Sheet) -> Vec<Clip> {
        // What is left of a file that ends on a rest, since its length is rounded to frames.
        const SLIVER_SECONDS: f64 = 0.001;
        let (mut clips, mut run) = (Vec::new(), self.missing_rests.run_of_tick(self.first));
        let (mut tick, mut from) = (self.first, 0.0);
        loop {
            let place = tick + run.delay as f64;
            let start = sheet.seconds(place);
            let cut = run.end.map(|end| from + sheet.seconds((end + run.delay) as f64) - start);
            let cut = cut.filter(|cut| cut + SLIVER_SECONDS < self.seconds);
            let until = cut.unwrap_or(self.seconds);
            let fades = [from > 0.0, cut.is_some()].map(|is_cut| if is_cut { CUT_FADE_SECONDS } else { 0.0 });
            let beats = sheet.beat(place)..sheet.tempo_map.beat_at(start + until - from);
            clips.push(Clip { beats, file: from..until, fades });
            let Some(next) = cut.and(run.end) else { return clips };
            (run, tick, from) = (self.missing_rests.run_of_tick(next as f64), next as f64, until);
        }
    }

    /// The ticks of the sheet whose notes are in these clips.
    pub fn heard(&self, sheet: &Sheet, clips: &[Clip]) -> Range<u32> {
        let tick = |beat: f64| (beat * f64::from(sheet.ticks_per_beat)).round();
        let end = clips.last().map_or(0.0, |clip| tick(clip.beats.end)).min(self.silent_from);
        clips.first().map_or(0.0, |clip| tick(clip.beats.start)) as u32..end as u32
    }
}

//! Turns a playhead into stems at the output's rate.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::cues::Cues;
use super::filters::{Conversion, Filters};
use super::playhead::{Gait, Playhead};
use super::schedule::Schedule;
use crate::playback::{MAX_STEMS, Placement, Shape, StemMap, Stems};
use crate::song::Song;
use crate::sound::MAX_FRAMES;

/// The time in which pan or width moves by 1.
const GLIDE_SECONDS: f32 = 0.01;

/// For how many more samples a stem's filters hold sound, and hold two different sides.
#[derive(Clone, Copy, Default)]
struct Ringing {
    sound: usize,
    stereo: usize,
}

impl Ringing {
    fn shape(self) -> Shape {
        match (self.sound, self.stereo) {
            (0, _) => Shape::Silent,
            (_, 0) => Shape::Mono,
            _ => Shape::Stereo,
        }
    }

    fn after(self, shape: Shape, samples: usize, memory: usize) -> Self {
        let count = |left: usize, renewed: bool| if renewed { memory } else { left.saturating_sub(samples) };
        Self { sound: count(self.sound, shape >= Shape::Mono), stereo: count(self.stereo, shape == Shape::Stereo) }
    }
}

pub struct Renderer {
    pub playhead: Playhead,
    pub stems: Stems,
    pub cues: Cues,
    pub placement_targets: [Placement; MAX_STEMS],
    placements: [Placement; MAX_STEMS],
    conversion: Conversion,
    filters: Filters,
    ringing: [Ringing; MAX_STEMS],
}

impl Renderer {
    pub fn new(song: &Song, subsong: usize, rate: u32) -> Self {
        let conversion = Conversion::new(song.format().clocking(rate), rate);
        Self {
            playhead: Playhead::new(song, subsong, rate),
            stems: Stems::new(StemMap::by_channel(song.metadata())),
            cues: Cues::new(),
            placement_targets: [Placement::AS_WRITTEN; MAX_STEMS],
            placements: [Placement::AS_WRITTEN; MAX_STEMS],
            filters: Filters::new(&conversion, 2 * MAX_STEMS),
            conversion,
            ringing: [Ringing::default(); MAX_STEMS],
        }
    }

    pub fn max_frames(&self) -> usize {
        self.conversion.max_frames()
    }

    /// The sample from which the machine must render for `frame` to be exact.
    pub fn run_up_start(&self, frame: i64) -> i64 {
        let clocking = self.conversion.clocking;
        let run_up = self.filters.memory() + clocking.warm_up + clocking.latency + 1;
        (self.conversion.samples_for(frame) - run_up as i64).max(0)
    }

    /// Fills the filters, from a playhead at [`run_up_start`](Self::run_up_start), so that `frame` is next.
    pub fn run_up(&mut self, frame: i64, schedule: &Schedule) {
        self.filters.reset();
        self.ringing.fill(Ringing::default());
        self.placements = self.placement_targets;
        self.cues.chase_at = Some(frame);
        let end = self.conversion.samples_for(frame);
        while self.playhead.cursor.sample < end {
            self.render_samples(end.min(self.playhead.cursor.sample + MAX_FRAMES as i64), frame..frame, schedule);
        }
        self.playhead.finish_chase(&mut self.cues);
    }

    /// Leaves the next frames, at most [`max_frames`](Self::max_frames), in the stems.
    pub fn render(&mut self, frames: Range<i64>, schedule: &Schedule) {
        self.render_samples(self.conversion.samples_for(frames.end), frames, schedule);
    }

    fn render_samples(&mut self, end: i64, frames: Range<i64>, schedule: &Schedule) {
        let samples = self.playhead.cursor.sample..end;
        let count = (samples.end - samples.start) as usize;
        self.glide(count);
        self.stems.begin(count);
        self.playhead.run(end, schedule, Gait::Render(&mut self.stems), Some(&mut self.cues));

        let mut lanes = ArrayVec::<_, { 2 * MAX_STEMS }>::new();
        for ((index, stem), ringing) in self.stems.iter_mut().enumerate().zip(&mut self.ringing) {
            let (rendered, held) = (stem.shape(), ringing.shape());
            if rendered == Shape::Stereo && held != Shape::Stereo {
                self.filters.copy_lane(2 * index, 2 * index + 1);
            }
            *ringing = ringing.after(rendered, count, self.filters.memory());
            stem.widen(held, count);
            lanes.extend((2 * index..).zip(stem.sides_mut()));
        }
        self.filters.process(&mut lanes, samples, frames.clone());
        drop(lanes);
        self.stems.set_length((frames.end - frames.start) as usize);
    }

    fn glide(&mut self, samples: usize) {
        let reach = samples as f32 / (GLIDE_SECONDS * self.conversion.clocking.rate.hz() as f32);
        let towards = |from: f32, to: f32| to.clamp(from - reach, from + reach);
        for (stem, (now, target)) in self.placements.iter_mut().zip(&self.placement_targets).enumerate() {
            let next = Placement { pan: towards(now.pan, target.pan), width: towards(now.width, target.width) };
            self.stems.place(stem, std::mem::replace(now, next), next);
        }
    }
}

//! A playhead with the filters that turn its sound into stems at the output's rate.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::controls::Controls;
use super::cues::{Cues, on_the_seam_frames};
use super::filters::{Conversion, Filters};
use super::playhead::Playhead;
use super::schedule::Schedule;
use super::shifts::Shifts;
use super::units::{ChipSample, Frame};
use crate::playback::{MAX_STEMS, Placement, Shape, StemMap, Stems, Treatment};
use crate::song::{Effect, Song, StemsBy};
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

pub struct Reel {
    pub playhead: Playhead,
    pub stems: Stems,
    /// With the transposition of the clip that it is wound to.
    shifts: Shifts,
    clip_semitones: i8,
    treatment: Treatment,
    stems_by: StemsBy,
    placement_targets: [Placement; MAX_STEMS],
    placements: [Placement; MAX_STEMS],
    /// Whether the filters hold sound that was placed otherwise than is now asked.
    has_moved: bool,
    conversion: Conversion,
    filters: Filters,
    ringing: [Ringing; MAX_STEMS],
    on_the_seam: i64,
}

impl Reel {
    pub fn new(song: &Song, subsong: usize, rate: u32) -> Self {
        Self::with_conversion(song, subsong, rate, Conversion::new(song.format().clocking(rate), rate))
    }

    /// A second reel for the same song and rate. It shares this one's resampling kernel.
    pub fn spare(&self, song: &Song, rate: u32) -> Self {
        Self::with_conversion(song, 0, rate, self.conversion.clone())
    }

    fn with_conversion(song: &Song, subsong: usize, rate: u32, conversion: Conversion) -> Self {
        Self {
            playhead: Playhead::new(song, subsong, rate),
            stems: Stems::new(StemMap::by_channel(song.metadata())),
            shifts: Shifts::default(),
            clip_semitones: 0,
            treatment: Treatment::default(),
            stems_by: StemsBy::Channel,
            placement_targets: [Placement::AS_WRITTEN; MAX_STEMS],
            placements: [Placement::AS_WRITTEN; MAX_STEMS],
            has_moved: false,
            filters: Filters::new(&conversion, 2 * MAX_STEMS),
            conversion,
            ringing: [Ringing::default(); MAX_STEMS],
            on_the_seam: on_the_seam_frames(rate),
        }
    }

    pub fn configure(&mut self, song: &Song, controls: &Controls) {
        let placements = std::array::from_fn(|stem| controls.placement(stem));
        self.has_moved |= std::mem::replace(&mut self.placement_targets, placements) != placements;
        if std::mem::replace(&mut self.stems_by, controls.stems_by) != controls.stems_by {
            self.stems.set_map(&song.stems(controls.stems_by).map);
        }
        let shifts = Shifts::of(controls).raised(self.clip_semitones);
        if std::mem::replace(&mut self.shifts, shifts) != shifts {
            self.playhead.set_transpose(shifts.transposition(song));
        }
    }

    /// Comes before a seek into a clip.
    pub fn take_effect(&mut self, song: &Song, controls: &Controls, effect: Effect) {
        self.clip_semitones = effect.transpose;
        self.treatment =
            if effect == Effect::NONE { Treatment::default() } else { Shifts::of(controls).treatment(song, effect) };
        self.stems.selection.clone_from(&self.treatment.selection);
        self.configure(song, controls);
    }

    pub fn max_frames(&self) -> usize {
        self.conversion.max_frames()
    }

    /// Whether pan and width have stayed as they were when the filters were emptied.
    pub fn has_its_placements(&self) -> bool {
        !self.has_moved
    }

    /// The samples from whose start the machine must render for `frame` to be exact. They stop short of any tick
    /// that is on a seam there.
    pub fn run_up_for(&self, frame: Frame) -> Range<ChipSample> {
        let end = (self.playhead.sample_at(frame - self.on_the_seam) - 1).max(ChipSample(0));
        (self.samples_for(frame) - self.longest_run_up()).clamp(ChipSample(0), end)..end
    }

    /// In samples.
    pub fn longest_run_up(&self) -> i64 {
        let clocking = self.conversion.clocking;
        (self.filters.memory() + clocking.warm_up + clocking.latency + 1) as i64
    }

    pub fn empty_filters(&mut self) {
        self.filters.reset();
        self.ringing.fill(Ringing::default());
        (self.placements, self.has_moved) = (self.placement_targets, false);
    }

    /// Renders one block of the samples up to `end` into the filters, unheard.
    pub fn fill_towards(&mut self, end: ChipSample, schedule: &Schedule, cues: Option<&mut Cues>) {
        let end = end.min(self.playhead.cursor.sample + MAX_FRAMES as i64);
        self.render_samples(end, Frame::ZERO..Frame::ZERO, schedule, cues);
    }

    /// Goes on from the end of a run-up, so that `now` is the next frame. `cues` gets the events from `seam` on.
    pub fn arrive(&mut self, seam: Frame, now: Frame, schedule: &Schedule, cues: &mut Cues) {
        cues.open(seam, &self.treatment);
        let end = self.samples_for(now);
        while self.playhead.cursor.sample < end {
            self.fill_towards(end, schedule, Some(cues));
        }
        self.playhead.settle(cues, seam, now, schedule);
    }

    /// Leaves the next frames, at most [`max_frames`](Self::max_frames), in the stems.
    pub fn render(&mut self, frames: Range<Frame>, schedule: &Schedule, cues: &mut Cues) {
        self.render_samples(self.samples_for(frames.end), frames, schedule, Some(cues));
    }

    fn samples_for(&self, end: Frame) -> ChipSample {
        ChipSample(self.conversion.samples_for(end.0))
    }

    fn render_samples(&mut self, end: ChipSample, frames: Range<Frame>, schedule: &Schedule, cues: Option<&mut Cues>) {
        let start = self.playhead.cursor.sample;
        let count = (end - start) as usize;
        self.glide(count);
        self.stems.begin(count);
        self.playhead.render(end, schedule, &mut self.stems, cues);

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
        self.filters.process(&mut lanes, start.0..end.0, frames.start.0..frames.end.0);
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
